import type { Held } from '../../bytecode-spec/frame-typing.ts';
import type { Op } from '../../bytecode-spec/opcodes.ts';
import { type Instruction, NONE, NOTHING } from '../../bytecode-spec/program.ts';
import { compoundType, SCALARS, type ValueKind, type ValueType } from '../../bytecode-spec/value-types.ts';
import type { ValueFunctionName } from '../value-functions.ts';
import { PRINT } from '../value-layout.ts';
import type { BlockWriter } from './block-writer.ts';
import { constantsOf } from './constants.ts';
import { isWide, type Step, type StepOp } from './steps.ts';

// Makes steps of the instructions on values. This is the one place that chooses a function of the machine for them.

/** The function for an operation, by the kind of its first operand. Any other operation is a step of its own name. */
const FUNCTIONS: Partial<Record<Op, Partial<Record<ValueKind, ValueFunctionName>>>> = {
  rem: { float: 'floatRem' },
  exp: { float: 'exp' },
  log: { float: 'log' },
  pow: { float: 'pow' },
  sin: { float: 'sin' },
  cos: { float: 'cos' },
  atan2: { float: 'atan2' },
  fixed: { float: 'fixed' },
  chr: { int: 'chr' },
  ord: { string: 'firstCodePoint' },
  show: {
    int: 'showInt',
    bool: 'showBool',
    long: 'showLong',
    float: 'showFloat',
    tuple: 'showCompound',
    array: 'showCompound',
    map: 'showCompound',
  },
  concat: { string: 'concat', array: 'arrayConcat' },
  slice: { string: 'stringSlice', array: 'arraySlice' },
  find: { string: 'stringFind', array: 'arrayFind' },
  filled: { int: 'arrayFilled' },
  set: { array: 'arraySet', map: 'mapSet' },
  push: { array: 'arrayPush' },
  has: { map: 'mapHas' },
  get: { map: 'mapGet' },
  remove: { map: 'mapRemove' },
  keys: { map: 'mapKeys' },
  values: { map: 'mapValues' },
};

/** How many steps back to look for a read of the same element. */
const LOOKBACK = 32;

const PRINT_MODES = { print: 0, println: PRINT.newline, eprint: PRINT.error, eprintln: PRINT.error + PRINT.newline };

/** `result` is what the instruction's `dst` holds afterwards. */
export function lowerValueInstruction(
  out: BlockWriter,
  op: Op,
  instruction: Instruction,
  result: Held,
  strings: readonly string[],
): void {
  const { dst, imm } = instruction;
  const args = out.takeEach(instruction.args);
  switch (op) {
    case 'print':
    case 'println':
    case 'eprint':
    case 'eprintln': {
      // The machine prints ints and strings itself.
      const kind = kindOf(out, args[0]);
      const show = kind !== 'int' && FUNCTIONS.show?.[kind];
      const printed = show ? [apply(out, show, SCALARS.string, args)] : args;
      out.emit(op.endsWith('ln') ? 'println' : 'print', printed).imm = PRINT_MODES[op];
      return;
    }
    case 'sleep':
      out.emit(op, args).imm = imm;
      return;
    case 'pause':
      out.emit(op, [out.compute('max', SCALARS.int, [args[0], out.constant(0)]).dst]);
      return;
    case 'ask':
      return ask(out, dst, args, result);
    default: {
      const made = out.variables.sorts.length;
      const variable = out.put(dst, compute(out, op, instruction, args, result.value as ValueType, strings));
      if (variable >= made) out.variables.names[variable] = out.site?.binds ?? '';
    }
  }
}

/** Gives the variable with the result of an instruction, which need not be a new one. */
function compute(
  out: BlockWriter,
  op: Op,
  { imm, bits }: Instruction,
  args: readonly number[],
  type: ValueType,
  strings: readonly string[],
): number {
  const { codePoints, literals } = out.variables;
  const [a, b] = args;
  switch (op) {
    case 'string': {
      const literal = out.compute(op, type, args, imm).dst;
      literals.set(literal, imm);
      return literal;
    }
    case 'long': {
      const step = out.compute(op, type, args);
      step.bits = bits;
      return step.dst;
    }
    case 'eq':
    case 'ne':
    case 'lt':
    case 'le':
      return compare(out, op, args, strings);
    case 'toInt':
    case 'toLong':
    case 'toFloat':
      if (kindOf(out, a) === type.kind) return a;
      break;
    case 'args':
      return apply(out, op, type, args);
    case 'array': {
      // An empty one is there to be filled, and should be unique from the start.
      const items = args.length > 0 && constantsOf(out.variables, strings, args);
      return items ? Object.assign(out.compute(op, type, NOTHING), { items }).dst : literal(out, type, args);
    }
    case 'map':
      return literal(out, type, args);
    case 'index': {
      if (kindOf(out, a) !== 'string') return element(out, type, args);
      // Most programs want only the code point of `s[i]`, so that is read, and the string is made only if it is needed.
      const codePoint = apply(out, 'codePointAt', SCALARS.int, args);
      const character = apply(out, 'chr', type, [codePoint]);
      codePoints.set(character, codePoint);
      return character;
    }
    case 'ord':
      if (codePoints.has(a)) return codePoints.get(a) as number;
      break;
    case 'concat': {
      const latest = out.steps.at(-1);
      if (!codePoints.has(b) && latest?.applies === 'chr' && latest.dst === b) {
        // The append makes the same check as that `chr`, and nothing comes between them, so it may take its place.
        codePoints.set(b, latest.args[0]);
        out.site = latest.site;
      }
      if (codePoints.has(b)) return apply(out, 'appendCodePoint', type, [a, codePoints.get(b) as number]);
      break;
    }
  }
  const applied = args.length > 0 && FUNCTIONS[op]?.[kindOf(out, a)];
  return applied ? apply(out, applied, type, args) : out.compute(op as StepOp, type, args, imm).dst;
}

function kindOf(out: BlockWriter, variable: number): ValueKind {
  return (out.variables.valueTypes[variable] as ValueType).kind;
}

function apply(out: BlockWriter, applies: ValueFunctionName, type: ValueType, args: readonly number[]): number {
  const step = out.compute('apply', type, args);
  step.applies = applies;
  return step.dst;
}

/**
 * `container[key]`. A compound that was just read is not read again: `set(t, i, j, push(t[i][j], v))` names `t[i]` twice,
 * and only with one variable for both can take-outs.ts see that the element of the one is overwritten in the other.
 */
function element(out: BlockWriter, type: ValueType, args: readonly number[]): number {
  const [container, key] = args;
  const applies = kindOf(out, container) === 'array' ? 'arrayIndex' : 'mapIndex';
  const isSameRead = (step: Step): boolean =>
    step.applies === applies && step.args[0] === container && out.variables.areEqual(step.args[1], key);
  const earlier = type.parts.length > 0 ? out.steps.slice(-LOOKBACK).findLast(isSameRead) : undefined;
  return earlier?.dst ?? apply(out, applies, type, args);
}

/** An array or a map, filled one element or entry at a time. */
function literal(out: BlockWriter, type: ValueType, items: readonly number[]): number {
  const [make, add] = type.kind === 'array' ? (['newArray', 'arrayPush'] as const) : (['newMap', 'mapSet'] as const);
  const each = type.parts.length;
  let container = apply(out, make, type, [out.constant(items.length / each)]);
  for (let at = 0; at < items.length; at += each) {
    container = apply(out, add, type, [container].concat(items.slice(at, at + each)));
  }
  return container;
}

/** The steps `eq`, `ne`, `lt` and `le` compare numbers and booleans only. */
function compare(
  out: BlockWriter,
  op: 'eq' | 'ne' | 'lt' | 'le',
  args: readonly number[],
  strings: readonly string[],
): number {
  const { sorts } = out.variables;
  const sort = sorts[args[0]];
  if (sort !== 'string' && sort !== 'compound') return out.compute(op, SCALARS.bool, args).dst;
  const characters = codePointsOf(out, args, strings);
  if (characters) return out.compute(op, SCALARS.bool, characters).dst;
  if (op === 'eq' || op === 'ne') {
    const equal = apply(out, 'equalValues', SCALARS.bool, args);
    return op === 'eq' ? equal : out.compute('not', SCALARS.bool, [equal]).dst;
  }
  const order = apply(out, 'compareValues', SCALARS.int, args);
  return out.compute(op, SCALARS.bool, [order, out.constant(0)]).dst;
}

/** If one string came from indexing and the other did too, or is a literal of one character: their code points. */
function codePointsOf(out: BlockWriter, pair: readonly number[], strings: readonly string[]): number[] | undefined {
  const { codePoints, literals } = out.variables;
  const ofLiteral = (variable: number): number => {
    const text = strings[literals.get(variable) ?? NONE] ?? '';
    return text.length <= 2 && /^\P{Cs}$/u.test(text) ? (text.codePointAt(0) as number) : NONE;
  };
  const others = pair.filter((variable) => !codePoints.has(variable));
  if (others.length === 2 || others.some((variable) => ofLiteral(variable) === NONE)) return undefined;
  return pair.map((variable) => codePoints.get(variable) ?? out.constant(ofLiteral(variable)));
}

/** A request has room for 32 bits each way, so a long or a float travels as an array of one. */
function ask(out: BlockWriter, dst: number, [key, posted]: readonly number[], result: Held): void {
  const { sorts, valueTypes } = out.variables;
  const arrayOf = (type: ValueType | undefined): ValueType => compoundType('array', [type as ValueType]);
  const args = [key, isWide(sorts[posted]) ? literal(out, arrayOf(valueTypes[posted]), [posted]) : posted];
  if (isWide(result.sort)) {
    const answer = out.compute('ask', arrayOf(result.value), args).dst;
    out.put(dst, apply(out, 'arrayIndex', result.value as ValueType, [answer, out.constant(0)]));
  } else {
    const answer = out.define(dst, result);
    if (result.sort === 'endpoint') out.variables.unforced.add(answer);
    out.emit('ask', args, answer);
  }
}
