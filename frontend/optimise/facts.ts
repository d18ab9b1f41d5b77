import type { Constant } from '../../bytecode-spec/fold.ts';
import type { Op } from '../../bytecode-spec/opcodes.ts';
import { canFail, isComputation } from '../../bytecode-spec/operations.ts';
import type { Instruction } from '../../bytecode-spec/program.ts';

const MAKES_ENDPOINT = new Set<Op>(['cut', 'ccut', 'recv', 'serve', 'call', 'take']);

/** These reuse their first operand if nothing else refers to it at the time. */
const UPDATES = new Set<Op>(['set', 'push', 'remove', 'concat']);

/** What is known of the variables of a process that is being written. One that is no endpoint or server is a value. */
export class Facts {
  readonly endpoints = new Set<number>();
  readonly servers = new Set<number>();
  /** The instruction that computes a value. */
  readonly definitions = new Map<number, Instruction>();
  private variables = 0;

  fresh(sort?: string): number {
    if (sort === 'endpoint') this.endpoints.add(this.variables);
    if (sort === 'server') this.servers.add(this.variables);
    return this.variables++;
  }

  /** A variable for the result of an operation. */
  resultOf(op: Op): number {
    return this.fresh(MAKES_ENDPOINT.has(op) ? 'endpoint' : op === 'why' ? 'server' : undefined);
  }

  constant(variable: number): Constant | undefined {
    const definition = this.definitions.get(variable);
    if (!definition) return undefined;
    const { op, imm, bits } = definition;
    if (op === 'long') return { sort: op, value: bits };
    return op === 'int' || op === 'bool' || op === 'float' ? { sort: op, value: imm } : undefined;
  }

  /** Whether nothing can tell if the instruction ran. */
  isSilent({ op, args }: Instruction): boolean {
    if (op !== 'div' && op !== 'rem') return isComputation(op) && !canFail(op);
    const divisor = this.constant(args[1]);
    return !!divisor && (divisor.sort === 'float' || !!divisor.value);
  }

  /** Whether nothing can tell when it ran either. Done early, an update might find its operand shared, and copy it. */
  mayRunEarly(instruction: Instruction): boolean {
    return this.isSilent(instruction) && !UPDATES.has(instruction.op);
  }
}
