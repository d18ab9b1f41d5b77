import { LIMITS } from '../../bytecode-spec/limits.ts';
import { isComputation } from '../../bytecode-spec/operations.ts';
import { eachInstruction, type Module } from '../../bytecode-spec/program.ts';

/** Which limits a module might pass. Where one is false, it is certain not to. */
export interface Risks {
  readonly registers: boolean;
  readonly verifierSteps: boolean;
  readonly fileSize: boolean;
}

/** No instruction or item of a list takes more bytes in a file, with its debug information. */
const ITEM_BYTES = 64;

/**
 * One quick look at bytecode, or at core terms, whose variables are no fewer than their registers will be.
 * `otherItems` bounds what is not counted here: the types, the names and the characters of strings.
 */
export function risksOf({ processes, commands }: Module, otherItems: number): Risks {
  let widest = 0;
  let steps = 0;
  let items = commands.length + otherItems;
  for (const { typeParameters, parameters, code } of processes) {
    let registers = parameters.length;
    let typeVariables = typeParameters;
    let actions = 1;
    let blockCount = 0;
    eachInstruction(code, ({ op, dst, args, types, blocks }) => {
      registers = Math.max(registers, dst + 1);
      // Only a closure has an endpoint of its own, and an instruction has at most one of those.
      if (blocks.length > 0) registers = Math.max(registers, blocks[0].own + 1);
      if (op === 'recvty') typeVariables++;
      if (!isComputation(op)) actions++;
      blockCount += blocks.length;
      items += 1 + args.length + types.length;
    });
    widest = Math.max(widest, registers);
    // The verifier looks at a whole frame at most twice for an action or a block, and a closure may capture all of one.
    steps += 2 * (actions + blockCount) * (registers + typeVariables);
    items += (1 + blockCount) * (1 + registers);
  }
  return {
    registers: widest >= LIMITS.registers,
    verifierSteps: steps > LIMITS.verifierSteps,
    fileSize: items > Math.min(LIMITS.items, LIMITS.fileBytes / ITEM_BYTES),
  };
}
