import { namesByCode, SCANS } from './codes.ts';
import { endpoint, type FrameTyping, type Held, SCALAR } from './frame-typing.ts';
import { firstMisfit, resultType, type SIGNATURES } from './operations.ts';
import type { Instruction } from './program.ts';
import { SCALARS, type ValueType } from './value-types.ts';

// The typing rules of values.md, for the instructions that involve no session.

type Operation = keyof typeof SIGNATURES;
type Effect = 'print' | 'println' | 'eprint' | 'eprintln' | 'scan' | 'eof' | 'args' | 'sleep' | 'pause' | 'ask';

const SCAN_NAMES = namesByCode(SCANS);

export function typeValueInstruction(
  frame: FrameTyping,
  op: Operation | Effect | 'tuple' | 'part' | 'array' | 'map',
  instruction: Instruction,
): void {
  const { values, module } = frame.shared;
  const { dst, args, imm, types } = instruction;
  switch (op) {
    case 'print':
    case 'println':
    case 'eprint':
    case 'eprintln':
      frame.takeValue(args[0]);
      return;
    case 'scan': {
      const scan = SCAN_NAMES[imm] && SCANS[SCAN_NAMES[imm]];
      if (!scan || scan.since > (module.version ?? scan.since)) frame.fail(`there is no kind of input ${imm}`);
      return frame.put(dst, SCALAR[scan.gives]);
    }
    case 'eof':
      return frame.put(dst, SCALAR.bool);
    case 'args':
      return frame.put(dst, frame.holding(values.compound('array', [SCALARS.string])));
    case 'sleep':
      return;
    case 'pause':
      frame.takeSort(args[0], 'int');
      return;
    case 'ask': {
      frame.takeSort(args[0], 'int');
      const posted = frame.take(args[1]);
      if (posted.sort === 'server') frame.wrongType(args[1], posted);
      if (types.length === 0) return frame.put(dst, SCALAR.int);
      return frame.put(dst, imm === 1 ? endpoint(frame.closed(types[0])) : frame.holding(frame.valueType(types[0])));
    }

    case 'tuple': {
      if (args.length < 2) frame.fail('a tuple has at least two parts');
      const parts = args.map((register) => frame.takeValue(register));
      return frame.put(dst, frame.holding(values.compound('tuple', parts)));
    }
    case 'part': {
      const { kind, parts } = frame.takeValue(args[0]);
      if (kind !== 'tuple') misfit(frame, args[0]);
      if (imm >= parts.length) frame.fail(`the tuple has no part ${imm}`);
      return frame.put(dst, frame.holding(parts[imm]));
    }
    case 'array':
    case 'map': {
      const type = frame.valueType(types[0]);
      if (type.kind !== op) frame.fail(`its type is no ${op}`);
      // The registers have the types of the parts in turn: each the element's, or the key's and the value's.
      if (args.length % type.parts.length !== 0) frame.fail('the last key has no value');
      for (const [at, register] of args.entries()) {
        if (frame.takeValue(register) !== type.parts[at % type.parts.length]) misfit(frame, register);
      }
      return frame.put(dst, frame.holding(type));
    }
    case 'bool':
      if (imm > 1) frame.fail('a boolean is 0 or 1');
      return frame.put(dst, SCALAR.bool);
    default:
      return frame.put(dst, frame.holding(typeOperation(frame, op, args)));
  }
}

function typeOperation(frame: FrameTyping, op: Operation, args: readonly number[]): ValueType {
  const operands = args.map((register) => frame.takeValue(register));
  return resultType(op, operands, frame.shared.values) ?? misfit(frame, args[firstMisfit(op, operands)]);
}

function misfit(frame: FrameTyping, register: number): never {
  return frame.wrongType(register, frame.peek(register) as Held);
}
