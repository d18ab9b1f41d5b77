import { TUNING } from '../tuning.ts';
import { type Block, eachStatement } from './ir.ts';

// To PEEL a loop is to give its later rounds a copy of its block, which may rely on what the first round has found out.

/** Whether a block goes back to itself, and is small enough to have twice. */
export function mayPeel(block: Block): boolean {
  let [size, isLoop] = [0, false];
  eachStatement(block.body, (statement) => {
    size++;
    isLoop ||= statement.kind === 'goto' && statement.block === block;
  });
  return isLoop && size <= TUNING.largestPeeledLoop;
}
