import { disassemble as list } from '../bytecode-spec/disassemble.ts';
import { type Program, partsOf } from './program.ts';

/** A listing of the program's types and instructions, for people. */
export function disassemble(program: Program): string {
  return list(partsOf(program).module);
}
