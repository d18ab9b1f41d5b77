import { COUNTED, HEAP, WORKER } from '../../layout.ts';
import { choose, constant, type Expression, type Operation } from '../ir/ir.ts';
import { apply, isZero, load, type MacroName, machine, store, THIS_WORKER, valueFunction } from '../ir/operators.ts';
import { divide } from './divide.ts';
import { atomic, getLocal, ignore, sequence, setLocal, teeLocal } from './wasm.ts';

// The code for the IR's macros. Most are the quick paths of assembly/heap.ts and assembly/state.ts.

export interface CompileTarget {
  /** Several workers share the memory. */
  readonly shared: boolean;
  /** The machine is the checked build, whose allocator must see every block. */
  readonly checked: boolean;
}

export interface MacroSetting extends CompileTarget {
  /** The index of the worker that the code is for. */
  readonly worker: number;
  /** The locals that hold the budget, and a word that lives for the time of one macro. */
  readonly budget: number;
  readonly temporary: number;
}

/** The machine's functions that macros call. */
export const MACRO_CALLS = [
  machine('refill', 0),
  machine('allocateBlock', 0),
  machine('freeBlock', 0, 0),
  machine('release', 0),
  valueFunction('releaseValue', [0]),
];

/** Where this worker's free list for a size is, unless the machine has to do it. */
const listOf = ({ checked }: MacroSetting, size: number): number | undefined =>
  checked || size > HEAP.small ? undefined : WORKER.freeLists + size / 2;

function allocate(setting: MacroSetting, size: number): Expression {
  const list = listOf(setting, size);
  if (list === undefined) return machine('allocateBlock', size);
  const block = getLocal(setting.temporary);
  const popped = sequence(store(THIS_WORKER, list, load(block)), block);
  return choose(teeLocal(setting.temporary, load(THIS_WORKER, list)), popped, machine('refill', size));
}

function free(setting: MacroSetting, block: Expression, size: number): Expression {
  const list = listOf(setting, size);
  if (list === undefined) return machine('freeBlock', block, size);
  return sequence(store(block, 0, load(THIS_WORKER, list)), store(THIS_WORKER, list, block));
}

function retain({ shared }: MacroSetting, object: Expression): Expression {
  if (shared) return ignore(atomic('add', COUNTED.count, object, 1));
  return store(object, COUNTED.count, apply('add', load(object, COUNTED.count), 1));
}

/** The last reference is the machine's to free, unless the object holds no others and its `size` is given. */
function release(setting: MacroSetting, object: Expression, size: number, byMachine: Expression): Expression {
  const { shared, temporary } = setting;
  const freed = size === 0 ? byMachine : free(setting, object, size);
  if (shared)
    return size === 0 ? byMachine : choose(apply('eq', peek(setting, object, COUNTED.count), 1), freed, byMachine);
  const less = teeLocal(temporary, apply('sub', load(object, COUNTED.count), 1));
  return choose(isZero(less), freed, store(object, COUNTED.count, getLocal(temporary)));
}

function peek({ shared }: MacroSetting, base: Expression, offset: number): Expression {
  return shared ? atomic('load', offset, base) : load(base, offset);
}

function cannotChange({ shared }: MacroSetting, offset: number, [base, from, to]: Expression[]): Expression {
  const plain = choose(apply('ne', load(base, offset), from), 1, sequence(store(base, offset, to), 0));
  if (!shared) return plain;
  const safe = apply('ne', atomic('compareExchange', offset, base, from, to), from);
  return choose(load(THIS_WORKER, WORKER.isAlone), plain, safe);
}

export function expand({ operator, operands, immediate }: Operation, setting: MacroSetting): Expression {
  const [first, second] = operands;
  switch (operator.name as MacroName) {
    case 'worker':
      return constant(WORKER.first + setting.worker * WORKER.size);
    case 'budget':
      return getLocal(setting.budget);
    case 'setBudget':
      return setLocal(setting.budget, first);
    case 'allocate':
      return allocate(setting, immediate);
    case 'free':
      return free(setting, first, immediate);
    case 'retain':
      return retain(setting, first);
    case 'release':
      return release(setting, first, 0, machine('release', first));
    case 'releaseValue':
      return release(setting, first, immediate, valueFunction('releaseValue', [first]));
    case 'isUnique':
      return apply('eq', peek(setting, first, COUNTED.count), 1);
    case 'peek':
      return peek(setting, first, immediate);
    case 'cannotChange':
      return cannotChange(setting, immediate, operands);
    case 'quotient':
    case 'longQuotient':
      return divide('div', first, second);
    case 'remainder':
    case 'longRemainder':
      return divide('rem', first, second);
  }
}
