import { KIND } from '../../layout.ts';
import { goesOn, type Protocol } from '../analyse/protocol.ts';
import type { Block, Expression, Target, Width } from '../ir/ir.ts';
import { load, macro } from '../ir/operators.ts';
import { TUNING } from '../tuning.ts';
import type { Delivery, FrameLayout } from './compilation.ts';
import { type Environment, type Field, inflate, messagesOf, type Point } from './known.ts';
import type { Path } from './path.ts';
import { retain } from './references.ts';

// A frame has an entry for each delivery that some code makes at its protocol state, and for no other. So a switch to
// the far side passes its messages in registers, and lands on code that knows their labels.

export const entryOf = (delivery: Delivery): number => (typeof delivery === 'number' ? delivery + 1 : 0);

function accepts({ role, kind }: Point, delivery: Delivery): boolean {
  if (delivery === 'demand') return role !== 'reader';
  return role !== 'writer' && (delivery !== 'turn' || kind !== KIND.blocked);
}

/** Makes a new layout known to the code that may resume it. */
export function register(path: Path, layout: FrameLayout): void {
  const { point } = layout;
  // The scheduler resumes a frame at its first entry.
  if (!point.protocol || point.protocol.concurrent) entry(path, layout, 0);
  if (!point.protocol) return;
  const traffic = path.compilation.at(point.protocol);
  traffic.frames.push(layout);
  if (point.kind !== KIND.server) traffic.establish('noServer');
  if (accepts(point, 'turn')) traffic.establish('owedReader');
  if (accepts(point, 'demand') && point.kind === KIND.frame) traffic.establish('owedWriter');
  for (const [delivery, targets] of traffic.targets) addTarget(path, layout, delivery, targets);
}

/** The entries that a delivery can reach. The list grows as long as code is being generated. */
export function targetsOf(path: Path, protocol: Protocol, delivery: Delivery): readonly Target[] {
  const traffic = path.compilation.at(protocol);
  let targets = traffic.targets.get(delivery);
  if (!targets) {
    targets = [];
    traffic.targets.set(delivery, targets);
    for (const layout of traffic.frames) addTarget(path, layout, delivery, targets);
  }
  return targets;
}

function addTarget(path: Path, layout: FrameLayout, delivery: Delivery, targets: Target[]): void {
  if (!accepts(layout.point, delivery)) return;
  targets.push({ header: layout.header, block: entry(path, layout, entryOf(delivery)) });
}

/** Its parameters are the frame, what follows the messages if anything does, and their words. */
function entry(from: Path, layout: FrameLayout, index: number): Block {
  const { compilation } = from;
  const { point, header, entries } = layout;
  if (entries[index]) return entries[index];
  const { protocol } = point;
  const run = protocol?.runs[index - 1];
  const hasRest = !run || goesOn(run);
  const widths: Width[] = hasRest ? ['i32', 'i32'] : ['i32'];
  if (run) widths.push(...protocol.widthsOf(run));
  const title = run ? 'messages' : point.role === 'task' ? 'task' : 'turn';
  const block = compilation.entryBlock(title, point.step?.site, widths, (header >>> 8) + index);
  block.parameters[0].name = 'frame';
  entries[index] = block;
  const generate = (): void => {
    const path = from.startOf(block);
    // A reader that gets no messages goes the long way round in any case, and so does a thread that had to wait.
    path.cold = index === 0 && (point.kind === KIND.blocked || (point.role === 'task' && !layout.isUsual));
    if (!path.cold) path.fuel = { left: layout.isUsual ? TUNING.entryFuel : TUNING.rareEntryFuel };
    const [frame, ...words] = block.parameters;
    const rest = hasRest ? words.shift() : undefined;
    path.environment = open(path, layout, frame);
    path.specialiser.resume(path, point, run ? messagesOf(protocol, run, words, rest) : rest);
  };
  // A frame that only rare paths make may yet turn out to be made by others.
  compilation.later(() => (layout.isUsual ? generate() : compilation.afterAllElse(generate)));
  return block;
}

/**
 * The variables in a frame, which becomes the path's spare. A server stays as it is: its variables are copied, and a
 * reference to it is given up unless it is only `borrowed`.
 */
export function open(path: Path, layout: FrameLayout, frame: Expression, borrowed = false): Environment {
  const { point, size, template } = layout;
  if (point.kind !== KIND.server) {
    const fields = layout.fields.map(({ offset, width }): Field => ({ kind: 'field', width, offset }));
    path.freeSpare();
    path.spare = { address: frame, size, fields };
    return inflate(template, fields);
  }
  const words = layout.fields.map(({ offset, width }) => path.let(load(frame, offset, width)));
  const environment = inflate(template, words);
  for (const [name, word] of environment) retain(path, name, word);
  if (!borrowed) path.do(macro('release', [frame]));
  return environment;
}
