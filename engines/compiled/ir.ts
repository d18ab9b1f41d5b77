import type { Site } from '../../bytecode-spec/program.ts';

// The form between the specialiser and WebAssembly: blocks with parameters, over 32-bit words that are set once.

export type Expression = Constant | Variable | Operation | Call;

export interface Constant {
  readonly kind: 'constant';
  readonly value: number;
}

export interface Variable {
  readonly kind: 'variable';
  /** What it is set to. A parameter has its block instead. */
  definition: Expression | undefined;
  block: Block | undefined;
  used: boolean;
  /** Its WebAssembly local, in the code that is being written. */
  local: number;
}

/** The operands, then these bytes. */
export interface Operation {
  readonly kind: 'operation';
  readonly code: ArrayLike<number>;
  readonly operands: readonly Expression[];
}

export interface Call {
  readonly kind: 'call';
  readonly name: MachineFunction;
  readonly operands: readonly Expression[];
}

/** The machine's exports that compiled code calls, as parameters and result: `i` is 32 bits and `l` is 64. */
export const MACHINE_FUNCTIONS = {
  refill: 'i:i',
  allocateBlock: 'i:i',
  freeBlock: 'ii:',
  release: 'i:',
  nextProcess: ':i',
  spawn: 'il:',
  sleep: 'ii:',
  newPort: 'ii:i',
  nextPort: 'i:i',
  freePort: 'i:',
  deliver: 'ii:',
  awaitPort: 'ii:',
  throttle: 'ii:',
  awaitCell: 'ii:',
  passOn: 'ii:i',
  concat: 'ii:i',
  compare: 'ii:i',
  showInt: 'i:i',
  showBool: 'i:i',
  ord: 'i:i',
  printInt: 'iii:i',
  printString: 'iii:i',
  scan: 'ii:l',
  awaitInput: 'i:',
  ask: 'iiii:',
  failAt: 'iii:',
} as const;
export type MachineFunction = keyof typeof MACHINE_FUNCTIONS;

/** A block that a suspended frame can be resumed at, and the header by which such a frame is known. */
export interface Target {
  readonly header: number;
  readonly block: Block;
}

export type Statement =
  /** Left out if the variable is never read, unless it has an `effect`. */
  | { readonly kind: 'set'; readonly variable: Variable; readonly effect: boolean }
  | { readonly kind: 'do'; readonly effect: Expression }
  /** The body leaves the block. One that stays empty stands for a case that cannot arise, and is left out. */
  | { readonly kind: 'if'; readonly condition: Expression; readonly body: Statement[] }
  | { readonly kind: 'switch'; readonly index: Expression; readonly bodies: Statement[][] }
  | { readonly kind: 'goto'; readonly block: Block; readonly operands: readonly Expression[] }
  /** Goes to entry `entry` of the frame that is the first operand. `targets` has every such entry, if that is known. */
  | {
      readonly kind: 'resume';
      readonly entry: number;
      readonly targets: readonly Target[] | undefined;
      readonly operands: readonly Expression[];
    }
  | { readonly kind: 'return' }
  | { readonly kind: 'trap' };

export interface Block {
  readonly parameters: Variable[];
  readonly body: Statement[];
  readonly site: Site | undefined;
  /** The number by which the dispatcher finds it, if it has one. The parameters of such a block are fixed. */
  code: number | undefined;
  /** The operands of each `goto` to it. */
  readonly incoming: (readonly Expression[])[];
}

export function variable(definition?: Expression): Variable {
  return { kind: 'variable', definition, block: undefined, used: false, local: -1 };
}

export function block(parameters: number, site: Site | undefined, code?: number): Block {
  const made: Block = { parameters: [], body: [], site, code, incoming: [] };
  for (let at = 0; at < parameters; at++) made.parameters.push({ ...variable(), block: made });
  return made;
}

export type Operand = Expression | number;

export const constant = (value: number): Constant => ({ kind: 'constant', value });

function expressions(operands: Operand[]): Expression[] {
  for (let at = 0; at < operands.length; at++) {
    const operand = operands[at];
    if (typeof operand === 'number') operands[at] = constant(operand);
  }
  return operands as Expression[];
}

export function operation(code: ArrayLike<number>, ...operands: Operand[]): Operation {
  return { kind: 'operation', code, operands: expressions(operands) };
}

export function call(name: MachineFunction, ...operands: Operand[]): Call {
  return { kind: 'call', name, operands: expressions(operands) };
}

/** Visits the statements of a body and of all bodies inside it. */
export function eachStatement(body: readonly Statement[], visit: (statement: Statement) => void): void {
  for (const statement of body) {
    visit(statement);
    if (statement.kind === 'if') eachStatement(statement.body, visit);
    if (statement.kind === 'switch') for (const inner of statement.bodies) eachStatement(inner, visit);
  }
}
