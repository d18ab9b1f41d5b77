import { INSTRUCTIONS } from '../engines/interpreter/instructions.ts';
import { PARAMETERS, RESULTS, VALUE_FUNCTIONS, type ValueFunction } from '../engines/value-functions.ts';

// The interpreter's `apply` instruction, in AssemblyScript: one case for each of the machine's functions on values.

/** The arguments follow the fixed operands and their own count. */
const FIRST_ARGUMENT = INSTRUCTIONS.apply.split(' ').length;

function argument(parameter: ValueFunction['parameters'][number], index: number): string {
  if (parameter === 'position') return 'pc';
  if (parameter === 'type') return `operand(pc, ${index})`;
  if (PARAMETERS[parameter] === 'i32') return `word(frame, pc, ${index})`;
  return parameter === 'float' ? `reinterpret<f64>(held(frame, pc, ${index}))` : `held(frame, pc, ${index})`;
}

function statement(name: string, { parameters, result }: ValueFunction): string {
  const call = `values.${name}(${parameters.map((each, at) => argument(each, FIRST_ARGUMENT + at)).join(', ')})`;
  if (result === 'nothing') return `${call}; return 0;`;
  if (result === 'float') return `return reinterpret<u64>(${call});`;
  return RESULTS[result] === 'i32' ? `return ${call} as u32 as u64;` : `return ${call};`;
}

export function applyInstruction(): string {
  const cases = Object.entries(VALUE_FUNCTIONS).flatMap(([name, signature], code) =>
    // These may have to pass control, so each has an instruction of its own.
    signature.result === 'budget' || signature.result === 'input'
      ? []
      : `    case ${code}: ${statement(name, signature)}\n`,
  );
  return `import { held, operand, word } from '../assembly/operands';
import * as values from '../assembly/values';

export function applyFunction(frame: u32, pc: u32): u64 {
  switch (operand(pc, 2)) {
${cases.join('')}  }
  return unreachable();
}
`;
}
