import { namesByCode, SCANS } from './codes.ts';
import type { FrameTyping } from './frame-typing.ts';
import type { Op } from './opcodes.ts';
import type { Instruction, ValueSort } from './program.ts';

type Signature = readonly [result: ValueSort, ...operands: ValueSort[]];

const ARITHMETIC: Signature = ['int', 'int', 'int'];
const LOGIC: Signature = ['bool', 'bool', 'bool'];

const SIGNATURES: Partial<Record<Op, Signature>> = {
  int: ['int'],
  bool: ['bool'],
  string: ['string'],
  add: ARITHMETIC,
  sub: ARITHMETIC,
  mul: ARITHMETIC,
  div: ARITHMETIC,
  rem: ARITHMETIC,
  and: LOGIC,
  or: LOGIC,
  not: ['bool', 'bool'],
  concat: ['string', 'string', 'string'],
  ord: ['int', 'string'],
};

/** Types an instruction that involves no session. */
export function typeValueInstruction(frame: FrameTyping, { op, dst, args, imm, types }: Instruction): void {
  switch (op) {
    case 'eq':
    case 'ne':
    case 'lt':
    case 'le': {
      const left = frame.takeValue(args[0]);
      let operands = [left.variable, frame.takeSort(args[1], left.sort).variable];
      if (left.sort === 'string') {
        operands = [frame.temporary('compare', 'int', { args: operands }), frame.temporary('int', 'int', {})];
      }
      frame.emit(op, { args: operands, dst: frame.define(dst, 'bool') });
      return;
    }
    case 'show': {
      const value = frame.takeValue(args[0]);
      if (value.sort === 'string') frame.wrongType(args[0], value);
      frame.emit(op, { args: [value.variable], dst: frame.define(dst, 'string') });
      return;
    }
    case 'print':
    case 'println':
      frame.emit(op, { args: [frame.takeValue(args[0]).variable] });
      return;
    case 'scan': {
      const kind =
        namesByCode(SCANS, frame.shared.module.version)[imm] ?? frame.fail(`there is no kind of input ${imm}`);
      frame.emit(op, { imm, dst: frame.define(dst, SCANS[kind].gives) });
      return;
    }
    case 'sleep':
      frame.emit(op, { imm });
      return;
    case 'ask': {
      const operands = [frame.takeSort(args[0], 'int').variable, frame.takeValue(args[1]).variable];
      frame.emit(op, {
        args: operands,
        dst: frame.define(dst, types.length > 0 ? (frame.shared.module.types.node(types[0]).kind as ValueSort) : 'int'),
      });
      return;
    }
    default: {
      const [result, ...sorts] = SIGNATURES[op] ?? frame.fail('this operation has no typing rule');
      if (op === 'bool' && imm > 1) frame.fail('a boolean is 0 or 1');
      const operands = sorts.map((sort, at) => frame.takeSort(args[at], sort).variable);
      frame.emit(op as 'int', { imm, args: operands, dst: frame.define(dst, result) });
    }
  }
}
