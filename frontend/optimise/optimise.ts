import type { Module } from '../../bytecode-spec/program.ts';
import { joinBranches } from './join-branches.ts';
import { simplify } from './simplify.ts';

/** Core terms to better ones. A join is a process like any other, so a second round may inline it. */
export function optimise(core: Module): Module {
  const simplified = simplify(core);
  const joined = joinBranches(simplified);
  return joined ? simplify(joined) : simplified;
}
