import type { Literal, Step } from './steps.ts';
import type { Variables } from './variables.ts';

// A table that a function gives, such as `[(0, 1), (1, 0)]`, should not be built again at each call.

/** The values of the variables, if all are constants. */
export function constantsOf(
  variables: Variables,
  strings: readonly string[],
  items: readonly number[],
): Literal[] | undefined {
  const values: Literal[] = [];
  for (const item of items) {
    const { constants, definitions } = variables;
    if (!constants.has(item)) constants.set(item, constantMadeBy(variables, strings, definitions[item]));
    const value = constants.get(item);
    if (value === undefined) return undefined;
    values.push(value);
  }
  return values;
}

function constantMadeBy(variables: Variables, strings: readonly string[], step: Step | undefined): Literal | undefined {
  switch (step?.op) {
    case 'int':
    case 'bool':
    case 'float':
      return step.imm;
    case 'long':
      return step.bits;
    case 'string':
      return strings[step.imm];
    case 'array':
      return step.items;
    case 'tuple':
      return constantsOf(variables, strings, step.args);
    default:
      return undefined;
  }
}
