import type { Site } from '../../../bytecode-spec/program.ts';

// The intermediate representation (IR) between the specialiser and WebAssembly. A program is a set of blocks with
// parameters. A block is a tree of statements, every branch of which ends by leaving the block. A variable is set once,
// and is seen only by what follows it in its own block.

/** What a word is. Addresses, integers and booleans are `i32`. */
export type Width = 'i32' | 'i64' | 'f64';

export const bytesOf = (width: Width): number => (width === 'i32' ? 4 : 8);

export type Expression = Constant | Variable | Operation | Choice;

export interface Constant {
  readonly kind: 'constant';
  readonly width: Width;
  /** A bigint for `i64`. */
  readonly value: number | bigint;
}

export interface Variable {
  readonly kind: 'variable';
  readonly width: Width;
  /** Its name in the source, if it has one. Only for listings. */
  name: string;
  /** What a `set` sets it to. */
  definition: Expression | undefined;
  /** Whether it has the only reference to an array, at the time when it is set. */
  isUnique: boolean;
  /** Its WebAssembly local, in the code that is being written. */
  local: number;
}

export interface Operator {
  /**
   * An `instruction` is WebAssembly's own, and an `immediate` one also takes a number, such as an offset. A `machine`
   * operator calls the export of that name. A `macro` stands for code that depends on the build of the machine.
   */
  readonly kind: 'instruction' | 'immediate' | 'machine' | 'macro';
  readonly name: string;
  readonly operands: readonly Width[];
  readonly result: Width | undefined;
  /** Whether it has to run even if nothing reads its result. */
  readonly hasEffect: boolean;
  /** Whether it may look at a count of references, give one up, or let another worker do so. */
  readonly mindsCounts: boolean;
  readonly code: readonly number[];
}

export interface Operation {
  readonly kind: 'operation';
  /** Undefined if it gives nothing. */
  readonly width: Width | undefined;
  readonly operator: Operator;
  readonly operands: Expression[];
  readonly immediate: number;
  /** For the release of a tuple that holds counted values: its size, and where they are. */
  readonly tuple?: { readonly size: number; readonly countedOffsets: readonly number[] };
}

/** Evaluates the condition, then only the side that it chooses. A choice between effects needs no second side. */
export interface Choice {
  readonly kind: 'choice';
  readonly width: Width | undefined;
  readonly operands:
    | [condition: Expression, yes: Expression]
    | [condition: Expression, yes: Expression, no: Expression];
}

/** An entry that a frame may be resumed at, and the header by which such a frame is known. */
export interface Target {
  readonly header: number;
  readonly block: Block;
}

/** A statement that passes control, after it has taken `steps` transitions off the budget. */
interface Transfer {
  operands: Expression[];
  steps: number;
}

export interface Goto extends Transfer {
  readonly kind: 'goto';
  block: Block;
}

/** Goes to entry `entry` of the frame that is the first operand. `targets` has every such entry, if that is known. */
export interface Resume extends Transfer {
  readonly kind: 'resume';
  readonly entry: number;
  targets: readonly Target[] | undefined;
}

/** Runs a procedure. What follows has its `results`, unless it comes back `unwinding`. That is empty if it cannot. */
export interface Call extends Transfer {
  readonly kind: 'call';
  readonly procedure: Procedure;
  readonly results: readonly Variable[];
  unwinding: Statement[];
}

/** Starts to unwind the procedures, after which `block` runs. The operand `HOLE` is left for the caller to fill. */
export interface Bail extends Transfer {
  readonly kind: 'bail';
  readonly block: Block;
}

/**
 * `return` gives a procedure's results. `unwind` goes on unwinding: to the caller, or from the outermost one to the
 * block that `bail` named. `exit` goes back to the machine.
 */
export interface Exit extends Transfer {
  readonly kind: 'return' | 'unwind' | 'exit';
}

/** Ends the run. The operand is a call of the machine, which does not come back. */
export interface Fail extends Transfer {
  readonly kind: 'fail';
  /** Whether this is only here because the analysis could not rule out what the types do. */
  readonly isImpossible: boolean;
}

export type Leave = Goto | Resume | Bail | Exit | Fail;

export type Statement =
  | { readonly kind: 'set'; readonly variable: Variable; readonly operands: [definition: Expression] }
  | { readonly kind: 'do'; readonly operands: [effect: Expression] }
  /** The specialiser leaves the body empty for a case that never arises, and `merge` removes the statement. */
  | { readonly kind: 'if'; readonly operands: [condition: Expression]; body: Statement[] }
  | { readonly kind: 'switch'; readonly operands: [index: Expression]; bodies: Statement[][] }
  | Call
  | Leave;

export interface Block {
  /** What it is for. Only for listings. */
  readonly title: string;
  readonly site: Site | undefined;
  parameters: Variable[];
  body: Statement[];
  /** The number by which the dispatcher finds it, if it has one. */
  code: number | undefined;
  /** Whether frames or the machine lead here, which fixes its parameters. No `goto` does, but to the scheduler. */
  readonly isEntry: boolean;
}

/** Blocks that are called, and return, on WebAssembly's own stack. */
export interface Procedure {
  readonly start: Block;
  readonly results: readonly Width[];
  /** Whether it is given no reference of its own, and so can free nothing that its caller holds. */
  readonly onlyBorrows?: boolean;
}

/** A whole program, as it goes from pass to pass. */
export interface Code {
  readonly entries: readonly Block[];
  /** The blocks that everything goes to, which are laid out after all others. */
  readonly common: readonly Block[];
}

/** Stands for the frame of a caller that is still on the WebAssembly stack. */
export const HOLE: Constant = { kind: 'constant', width: 'i32', value: 0 };

export const constant = (value: number | bigint, width: Width = 'i32'): Constant => ({
  kind: 'constant',
  width,
  value: width === 'i64' ? BigInt(value) : value,
});

export function variable(width: Width, definition?: Expression): Variable {
  return { kind: 'variable', width, name: '', definition, isUnique: false, local: -1 };
}

export function block(title: string, site: Site | undefined, parameters: readonly Width[], code?: number): Block {
  const variables = parameters.map((width) => variable(width));
  return { title, site, parameters: variables, body: [], code, isEntry: code !== undefined };
}

/** A number stands for a constant of the width that is wanted. */
export type Operand = Expression | number;

export function operation(operator: Operator, given: Operand[], immediate = 0): Operation {
  for (let at = 0; at < given.length; at++) {
    const operand = given[at];
    if (typeof operand === 'number') given[at] = constant(operand, operator.operands[at]);
  }
  return { kind: 'operation', width: operator.result, operator, operands: given as Expression[], immediate };
}

export function choose(condition: Expression, yes: Operand, no?: Operand): Choice {
  const word = (side: Operand): Expression => (typeof side === 'number' ? constant(side) : side);
  const first = word(yes);
  return {
    kind: 'choice',
    width: first.width,
    operands: no === undefined ? [condition, first] : [condition, first, word(no)],
  };
}

export const isSameWord = (a: Expression, b: Expression): boolean =>
  a === b || (a.kind === 'constant' && b.kind === 'constant' && Object.is(a.value, b.value));

export function hasEffect(expression: Expression): boolean {
  if (expression.kind === 'constant' || expression.kind === 'variable') return false;
  return (expression.kind === 'operation' && expression.operator.hasEffect) || expression.operands.some(hasEffect);
}

const NO_BODIES: readonly Statement[][] = [];

export function bodiesOf(statement: Statement): readonly Statement[][] {
  if (statement.kind === 'if') return [statement.body];
  if (statement.kind === 'call') return [statement.unwinding];
  return statement.kind === 'switch' ? statement.bodies : NO_BODIES;
}

export const isBudgetCheck = (statement: Statement): boolean =>
  statement.kind === 'if' && statement.body.at(-1)?.kind === 'bail';

export function replaceBody(body: Statement[], statements: readonly Statement[]): void {
  body.length = statements.length;
  for (let at = 0; at < statements.length; at++) body[at] = statements[at];
}

/** Visits the statements of a body and of all bodies inside it. */
export function eachStatement(body: readonly Statement[], visit: (statement: Statement) => void): void {
  // The passes run once, before JavaScript has warmed up, where an indexed loop is several times quicker than `for of`.
  for (let at = 0; at < body.length; at++) {
    visit(body[at]);
    const bodies = bodiesOf(body[at]);
    for (let inner = 0; inner < bodies.length; inner++) eachStatement(bodies[inner], visit);
  }
}

/** The block whose parameters a statement gives, unless that depends on the run. */
export function destinationOf(statement: Statement): Block | undefined {
  if (statement.kind === 'call') return statement.procedure.start;
  return statement.kind === 'goto' || statement.kind === 'bail' ? statement.block : undefined;
}

export type Edge = Goto | Bail | Call;

/** Every block that the entries lead to, with the statements that go to it. */
export function incomingEdges({ entries, common }: Code): Map<Block, Edge[]> {
  const incoming = new Map<Block, Edge[]>();
  for (const root of [...entries, ...common]) incoming.set(root, []);
  const visit = (statement: Statement): void => {
    const destination = destinationOf(statement);
    if (destination && !incoming.get(destination)?.push(statement as Edge))
      incoming.set(destination, [statement as Edge]);
  };
  for (const { body } of incoming.keys()) eachStatement(body, visit);
  return incoming;
}
