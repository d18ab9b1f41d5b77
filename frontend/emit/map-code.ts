import { type Instruction, instruction } from '../../bytecode-spec/program.ts';

/** A copy of some code with what `change` makes of each instruction, whose blocks have been changed already. */
export function mapCode(
  code: readonly Instruction[],
  change: (each: Instruction) => Instruction | readonly Instruction[],
): Instruction[] {
  return code.flatMap((each) => {
    if (each.blocks.length === 0) return change(each);
    const blocks = each.blocks.map((block) => ({ ...block, code: mapCode(block.code, change) }));
    return change(instruction(each.op, { ...each, blocks }));
  });
}
