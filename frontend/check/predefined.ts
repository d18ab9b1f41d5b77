import { type Instruction, instruction, type Site } from '../../bytecode-spec/program.ts';
import type { Environment } from './environment.ts';

/** Further calls share the process as it was defined, so that the code stays linear in the source. */
const MOST_COPIES = 10_000;

/**
 * A copy of a predefined process in which every instruction stands at `site`, the place of a call. The user has no
 * file with its source, so an error inside it must point at their own line. Gives the number of the copy.
 */
export function placedCopy(environment: Environment, original: number, site: Site): number {
  const { processes, predefinedCopies } = environment;
  if (predefinedCopies.size >= MOST_COPIES) return original;
  const copies = new Map<number, number>();
  const copyProcess = (index: number): number => {
    const known = copies.get(index);
    if (known !== undefined) return known;
    const copy = processes.push(processes[index]) - 1;
    copies.set(index, copy);
    predefinedCopies.set(copy, index);
    processes[copy] = { ...processes[index], code: copyCode(processes[index].code) };
    return copy;
  };
  const copyCode = (code: readonly Instruction[]): Instruction[] =>
    code.map((each) =>
      instruction(each.op, {
        ...each,
        imm: each.op === 'jump' ? copyProcess(each.imm) : each.imm,
        blocks: each.blocks.map((block) => ({ ...block, code: copyCode(block.code) })),
        site: { ...site, binds: each.site?.binds ?? '' },
      }),
    );
  return copyProcess(original);
}
