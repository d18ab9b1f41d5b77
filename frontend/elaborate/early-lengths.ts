import { NOTHING } from '../../bytecode-spec/program.ts';
import type { Step } from './code.ts';

// A value is updated in place only if nothing reads it afterwards. Its length cannot fail and never changes, so that is
// read before the update or the call that might have been the last to need the value:
//
//     ys = push xs v; n = length xs
//     n = length xs; ys = push xs v

const UPDATES = new Set(['set', 'push', 'remove', 'concat', 'slice']);

/** The variables that a step may update, itself or by the function that it calls. */
function updatedBy({ op, args, blocks }: Step): readonly number[] {
  if (UPDATES.has(op)) return args;
  const last = op === 'cut' ? blocks[0].code.at(-1) : undefined;
  return last?.op === 'jump' ? last.args : NOTHING;
}

export function withEarlyLengths(steps: readonly Step[]): Step[] {
  /** Each step that stays, after the lengths that have moved before it. */
  const groups: Step[][] = [];
  const lastUpdates = new Map<number, Step[]>();
  for (const step of steps) {
    const update = step.op === 'length' ? lastUpdates.get(step.args[0]) : undefined;
    if (update) {
      update.splice(-1, 0, step);
      continue;
    }
    const group = [step.blocks.length === 0 ? step : withEarlyLengthsInside(step)];
    groups.push(group);
    for (const variable of updatedBy(step)) lastUpdates.set(variable, group);
  }
  return groups.flat();
}

function withEarlyLengthsInside(step: Step): Step {
  return { ...step, blocks: step.blocks.map((block) => ({ ...block, code: withEarlyLengths(block.code) })) };
}
