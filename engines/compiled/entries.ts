import { KIND } from '../layout.ts';
import type { Compilation, FrameLayout, Message } from './compilation.ts';
import type { Block, Expression, Target } from './ir.ts';
import { hasWord, isTerminal, type Protocol } from './protocols.ts';
import type { Trace } from './trace.ts';
import { type Environment, type Field, inflate, messagesOf, type Point } from './values.ts';
import { load } from './wasm.ts';

// A frame has an entry for each kind of message that some code sends at its protocol state, and for no other. So a
// switch to the far side passes its messages in registers, and lands on code that knows their labels.

/** The steps of code that an entry may copy, so that the path to the next switch is one block. */
const ENTRY_FUEL = 48;
const RARE_ENTRY_FUEL = 8;

export const entryOf = (message: Message): number => (typeof message === 'number' ? message + 1 : 0);

function accepts({ role, kind }: Point, message: Message): boolean {
  if (message === 'demand') return role !== 'reader';
  return role !== 'writer' && (message !== 'turn' || kind !== KIND.blocked);
}

/** Makes a new layout known to the code that may resume it. */
export function register(compilation: Compilation, layout: FrameLayout): void {
  const { point } = layout;
  // The scheduler resumes a frame at its first entry.
  if (!point.protocol || point.protocol.concurrent) entry(compilation, layout, 0);
  if (!point.protocol) return;
  const traffic = compilation.at(point.protocol);
  traffic.frames.push(layout);
  if (accepts(point, 'turn')) traffic.establish('owedReader');
  if (accepts(point, 'demand') && point.kind === KIND.frame) traffic.establish('owedWriter');
  for (const [message, targets] of traffic.targets) addTarget(compilation, layout, message, targets);
}

/** The entries that a message can reach. The list grows as long as code is being generated. */
export function targetsOf(compilation: Compilation, protocol: Protocol, message: Message): readonly Target[] {
  const traffic = compilation.at(protocol);
  let targets = traffic.targets.get(message);
  if (!targets) {
    targets = [];
    traffic.targets.set(message, targets);
    for (const layout of traffic.frames) addTarget(compilation, layout, message, targets);
  }
  return targets;
}

function addTarget(compilation: Compilation, layout: FrameLayout, message: Message, targets: Target[]): void {
  if (accepts(layout.point, message))
    targets.push({ header: layout.header, block: entry(compilation, layout, entryOf(message)) });
}

/** Its parameters are the frame, what follows the messages if anything does, and their words. */
function entry(compilation: Compilation, layout: FrameLayout, index: number): Block {
  const { point, header, entries } = layout;
  if (entries[index]) return entries[index];
  const run = point.protocol?.runs[index - 1];
  const goesOn = !run || !isTerminal(run[run.length - 1]);
  const count = 1 + Number(goesOn) + (run?.filter(hasWord).length ?? 0);
  const block = compilation.entryBlock(count, point.step?.site, (header >>> 8) + index);
  entries[index] = block;
  const generate = (): void => {
    const trace = compilation.trace(block);
    // A reader that gets no messages goes the long way round in any case.
    trace.cold = index === 0 && point.kind === KIND.blocked;
    trace.fuel = { left: layout.isUsual ? ENTRY_FUEL : RARE_ENTRY_FUEL };
    const [frame, ...words] = block.parameters;
    const rest = goesOn ? words.shift() : undefined;
    trace.environment = open(compilation, trace, layout, frame);
    compilation.specialiser.resume(trace, point, run ? messagesOf(point.protocol as Protocol, run, words, rest) : rest);
  };
  // A frame that only rare paths make may yet turn out to be made by others.
  compilation.later(() => (layout.isUsual ? generate() : compilation.last(generate)));
  return block;
}

/**
 * The variables in a frame, which becomes the trace's spare. A server stays as it is: its variables are copied, and a
 * reference to it is given up unless it is only `borrowed`.
 */
export function open(
  compilation: Compilation,
  trace: Trace,
  layout: FrameLayout,
  frame: Expression,
  borrowed = false,
): Environment {
  const { point, size, offsets, environment } = layout;
  if (point.kind !== KIND.server) {
    const fields = offsets.map((offset): Field => ({ kind: 'field', offset }));
    trace.freeSpare();
    trace.spare = { address: frame, size, fields };
    return inflate(environment, fields);
  }
  const words = offsets.map((offset) => trace.let(load(frame, offset)));
  for (const [at, name] of [...environment.keys()].entries()) {
    if (compilation.isReference(name)) trace.do(compilation.heap.retain(words[at]));
  }
  if (!borrowed) trace.do(compilation.heap.release(frame));
  return inflate(environment, words);
}
