import { applyFunction } from '../generated/calls';
import { Op, Size } from '../generated/instructions';
import { BOX_SIZE, BOX_VALUE, KIND_BOX, SIZED_LENGTH, TAG_OBJECT, TUPLE_PARTS, TUPLE_SLOT } from '../generated/layout';
import { calculate } from './calculations';
import { release } from './objects';
import { held, operand, result, word, write } from './operands';
import { get, slot } from './state';
import { newTuple, tuplePart } from './values';
import { newObject } from './values/counts';

/** `list` is the address of a count, which that many words follow. */
// @inline
function pastList(list: u32): u32 {
  return list + 4 + (get(list) << 2);
}

/**
 * Carries out an instruction on longs, floats or counted values, and gives the address of the next. None of them passes
 * control. This is an export of the machine only so that the optimiser does not move it into the dispatch loop.
 */
export function valueInstruction(frame: u32, pc: u32): u32 {
  switch (get(pc)) {
    case Op.Wide:
      write(frame, pc, 0, load<u64>(pc, 8));
      return pc + Size.Wide;
    case Op.Calculate:
      write(frame, pc, 0, calculate(operand(pc, 3), held(frame, pc, 1), held(frame, pc, 2), pc));
      return pc + Size.Calculate;
    case Op.Box: {
      const box = newObject(KIND_BOX | (operand(pc, 2) << 8), BOX_SIZE);
      store<u64>(box + BOX_VALUE, held(frame, pc, 1));
      write(frame, pc, 0, slot(box, TAG_OBJECT));
      return pc + Size.Box;
    }
    case Op.Unbox: {
      const box = word(frame, pc, 0);
      write(frame, pc, 0, load<u64>(box + BOX_VALUE));
      release(box);
      return pc + Size.Unbox;
    }
    case Op.Tuple: {
      const tuple = newTuple(operand(pc, 1));
      for (let index: u32 = 0; index < operand(pc, 2); index++) {
        store<u64>(tuple + TUPLE_PARTS + index * TUPLE_SLOT, held(frame, pc, 3 + index));
      }
      write(frame, pc, 0, slot(tuple, TAG_OBJECT));
      return pastList(pc + Size.Tuple);
    }
    case Op.Part:
      write(frame, pc, 0, tuplePart(word(frame, pc, 1), operand(pc, 2)) | slot(0, operand(pc, 3)));
      return pc + Size.Part;
    case Op.Length:
      result(frame, pc, get(word(frame, pc, 1) + SIZED_LENGTH));
      return pc + Size.Length;
    case Op.Apply:
      write(frame, pc, 0, applyFunction(frame, pc) | slot(0, operand(pc, 1)));
      return pastList(pc + Size.Apply);
  }
  return unreachable();
}
