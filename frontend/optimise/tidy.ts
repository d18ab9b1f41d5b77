import type { Instruction } from '../../bytecode-spec/program.ts';
import { eachRead } from '../emit/free-variables.ts';
import type { Facts } from './facts.ts';

// The two rewrites that need to know what follows, and so look at a whole block once it is written.

export function tidy(code: readonly Instruction[], facts: Facts): Instruction[] {
  return dropAffineOfAValue(dropUnread(code, facts), facts);
}

/**
 *     a = add b c; print b
 *     print b
 */
function dropUnread(code: readonly Instruction[], facts: Facts): Instruction[] {
  const needed = new Set<number>();
  const kept: Instruction[] = [];
  const need = (variable: number): unknown => needed.add(variable);
  for (let at = code.length - 1; at >= 0; at--) {
    const each = code[at];
    if (!needed.has(each.dst) && facts.isSilent(each)) continue;
    eachRead(each, need);
    kept.push(each);
  }
  return kept.reverse();
}

/**
 *     affine x; a = add b c; let x a
 *     a = add b c; let x a
 */
function dropAffineOfAValue(code: Instruction[], facts: Facts): Instruction[] {
  const last = code[code.length - 1];
  if (last.op !== 'let') return code;
  const isItsAffine = ({ op, args }: Instruction): boolean => op === 'affine' && args[0] === last.args[0];
  const barrier = code.findLastIndex((each) => each !== last && !isItsAffine(each) && !facts.mayRunEarly(each));
  return code.filter((each, at) => at <= barrier || !isItsAffine(each));
}
