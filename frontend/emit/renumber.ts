import { type Instruction, instruction, NONE } from '../../bytecode-spec/program.ts';

/** Makes core terms the body of a new process, by numbering their variables afresh with `parameters` first. */
export function renumbered(body: readonly Instruction[], parameters: readonly number[]): Instruction[] {
  const numbers = new Map(parameters.map((variable, at) => [variable, at]));
  const numberOf = (variable: number): number => {
    if (variable === NONE) return NONE;
    if (!numbers.has(variable)) numbers.set(variable, numbers.size);
    return numbers.get(variable) as number;
  };
  const renumber = (code: readonly Instruction[]): Instruction[] =>
    code.map((each) => {
      const args = each.args.map(numberOf);
      const blocks = each.blocks.map((block) => ({ ...block, own: numberOf(block.own), code: renumber(block.code) }));
      return instruction(each.op, { ...each, args, blocks, dst: numberOf(each.dst) });
    });
  return renumber(body);
}
