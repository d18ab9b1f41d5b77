import type { ValueType } from '../../../bytecode-spec/value-types.ts';
import type { Step } from '../../lower/steps.ts';
import { PARAMETERS, VALUE_FUNCTIONS, type ValueFunctionName } from '../../value-functions.ts';
import { SIZED } from '../../value-layout.ts';
import { constant, type Expression, type Operand } from '../ir/ir.ts';
import { loadFromValue, macro, recast, valueFunction } from '../ir/operators.ts';
import { calculate } from './arithmetic.ts';
import { asUnique, element, pushElement, setElement, shortened, vacateElement } from './arrays.ts';
import { isWord, type Known } from './known.ts';
import { materialise } from './materialise.ts';
import type { Path } from './path.ts';
import { retain } from './references.ts';
import { codePoint, withCodePoint } from './strings.ts';
import { compareTuples, partOf } from './tuples.ts';

// The steps that only make a value from values.

const typeOfResult = (path: Path, { dst }: Step): ValueType =>
  path.compilation.analysis.program.valueTypes[dst] as ValueType;

/** Calls a function of the machine. A known tuple that it only borrows is made for the time of the call. */
function callFunction(path: Path, step: Step, name: ValueFunctionName): Expression {
  const { image, analysis } = path.compilation;
  const lent: Expression[] = [];
  let next = 0;
  const operands = VALUE_FUNCTIONS[name].parameters.map((parameter): Operand => {
    if (parameter === 'type') return image.type(typeOfResult(path, step));
    if (parameter === 'position') return path.position;
    const variable = step.args[next++];
    const known = path.get(variable);
    if (isWord(known) || !parameter.startsWith('borrowed')) return materialise(path, known, PARAMETERS[parameter]);
    retain(path, variable);
    lent.push(materialise(path, known));
    return recast(lent[lent.length - 1], PARAMETERS[parameter]);
  });
  const result = path.let(recast(valueFunction(name, operands), analysis.flow.widthOf(step.dst)));
  for (const tuple of lent) path.do(macro('release', [tuple]));
  return result;
}

function applyFunction(path: Path, step: Step, name: ValueFunctionName): Expression {
  switch (name) {
    case 'arrayIndex':
    case 'arrayTakeOut':
      return element(path, step, name === 'arrayTakeOut');
    case 'arrayVacate':
      return vacateElement(path, step);
    case 'arraySet':
      return setElement(path, step);
    case 'arrayPush':
      return pushElement(path, step);
    case 'codePointAt':
      return codePoint(path, step);
    case 'appendCodePoint':
      return withCodePoint(path, step);
    case 'arraySlice':
      return shortened(path, step) ?? callFunction(path, step, name);
    case 'equalValues':
    case 'compareValues':
      return compareTuples(path, step) ?? callFunction(path, step, name);
    case 'newArray':
    case 'arrayFilled':
      return asUnique(callFunction(path, step, name));
    default:
      return callFunction(path, step, name);
  }
}

function partOfTuple(path: Path, { args, imm, dst }: Step): Known {
  const type = path.compilation.analysis.program.valueTypes[args[0]] as ValueType;
  const part = partOf(path, path.get(args[0]), type, imm);
  retain(path, dst, part);
  return part;
}

export function compute(path: Path, step: Step): Known {
  const { op, args, imm, dst, applies } = step;
  if (applies) return applyFunction(path, step, applies);
  switch (op) {
    case 'string':
    case 'array': {
      const { image, analysis } = path.compilation;
      const value = op === 'string' ? analysis.program.strings[imm] : step.items;
      const literal = constant(image.literal(value, typeOfResult(path, step)));
      retain(path, dst, literal);
      return literal;
    }
    case 'tuple':
      return { kind: 'tuple', type: typeOfResult(path, step), parts: args.map((name) => path.get(name)) };
    case 'part':
      return partOfTuple(path, step);
    case 'length':
      return path.let(loadFromValue(path.word(args[0]), SIZED.length));
    default:
      return path.let(calculate(path, step));
  }
}
