import {
  type Block,
  type Code,
  type Expression,
  incomingEdges,
  type Procedure,
  type Statement,
  type Variable,
  type Width,
} from './ir.ts';

// Checks the rules that ir.ts states. Tests run it after every pass.

const GOES_ON = new Set<Statement['kind']>(['set', 'do', 'if', 'call']);

const isAtom = ({ kind }: Expression): boolean => kind === 'constant' || kind === 'variable';

class Validator {
  /** The procedure that each block is part of, if any. */
  private readonly owners = new Map<Block, Procedure | undefined>();
  private readonly defined = new Set<Variable>();
  private readonly visible = new Set<Variable>();
  private block!: Block;

  constructor(
    private readonly pass: string,
    private readonly allowsEmptyCases: boolean,
  ) {}

  code(code: Code): void {
    for (const root of [...code.entries, ...code.common]) this.owners.set(root, undefined);
    for (const block of this.owners.keys()) {
      this.block = block;
      this.visible.clear();
      this.body(block.body, block.parameters);
    }
    this.expect(this.owners.size === incomingEdges(code).size, 'a block is not reached');
  }

  private expect(holds: boolean, fault: string): void {
    if (!holds) throw new Error(`the IR is invalid after ${this.pass}, in ${this.block.title}: ${fault}`);
  }

  private body(body: readonly Statement[], parameters: readonly Variable[] = []): void {
    const scope: Variable[] = [];
    const define = (variable: Variable): void => {
      this.expect(!this.defined.has(variable), 'a variable is set twice');
      this.defined.add(variable);
      this.visible.add(variable);
      scope.push(variable);
    };
    parameters.forEach(define);
    this.expect(body.length > 0, 'a body is empty');
    for (const [at, statement] of body.entries()) {
      this.expect(GOES_ON.has(statement.kind) === at < body.length - 1, 'a body must leave its block, at its end');
      for (const operand of statement.operands) this.expression(operand);
      this.statement(statement);
      if (statement.kind === 'set') define(statement.variable);
      if (statement.kind === 'call') statement.results.forEach(define);
    }
    for (const variable of scope) this.visible.delete(variable);
  }

  private statement(statement: Statement): void {
    const owner = this.owners.get(this.block);
    const { operands } = statement;
    switch (statement.kind) {
      case 'set':
        return this.widths(operands, [statement.variable.width]);
      case 'do':
        return this.widths(operands, [undefined]);
      case 'if':
        if (statement.body.length > 0 || !this.allowsEmptyCases) this.body(statement.body);
        return this.widths(operands, ['i32']);
      case 'switch':
        for (const body of statement.bodies) this.body(body);
        return this.widths(operands, ['i32']);
      case 'goto':
        return this.edge(operands, statement.block, owner);
      case 'resume':
        this.expect(!owner && operands[0]?.width === 'i32', 'only code outside procedures resumes, and only a frame');
        for (const { block } of statement.targets ?? []) this.edge(operands, block, undefined);
        return;
      case 'call':
        this.widths(statement.results, statement.procedure.results);
        if (statement.unwinding.length > 0) this.body(statement.unwinding);
        return this.edge(operands, statement.procedure.start, statement.procedure);
      case 'bail':
        this.expect(!!owner, 'only a procedure bails');
        return this.edge(operands, statement.block, undefined);
      case 'return':
        this.expect(!!owner, 'only a procedure returns');
        return this.widths(operands, owner?.results ?? []);
      case 'exit':
        return this.expect(!owner, 'a procedure cannot exit');
    }
  }

  private edge(operands: readonly Expression[], block: Block, owner: Procedure | undefined): void {
    if (!this.owners.has(block)) this.owners.set(block, owner);
    this.expect(this.owners.get(block) === owner, 'it goes to a block of another procedure');
    this.expect(block.isEntry || operands.every(isAtom), 'the arguments of a block must be variables or constants');
    const widths = block.parameters.map(({ width }) => width);
    this.widths(operands, widths);
  }

  private widths(operands: readonly Expression[], wanted: readonly (Width | undefined)[]): void {
    let agree = operands.length === wanted.length;
    for (let at = 0; agree && at < wanted.length; at++) agree = operands[at].width === wanted[at];
    if (!agree) this.expect(false, `(${operands.map(({ width }) => width)}) is given where (${wanted}) is wanted`);
  }

  private expression(expression: Expression): void {
    if (expression.kind === 'constant') {
      return this.expect(
        (typeof expression.value === 'bigint') === (expression.width === 'i64'),
        'a constant is malformed',
      );
    }
    if (expression.kind === 'variable') return this.expect(this.visible.has(expression), 'a variable is not in scope');
    const { operands, width } = expression;
    for (const operand of operands) this.expression(operand);
    if (expression.kind === 'choice') {
      return this.widths(operands, width || operands.length === 3 ? ['i32', width, width] : ['i32', width]);
    }
    const { kind, name } = expression.operator;
    this.widths(operands, expression.operator.operands);
    this.expect(kind !== 'macro' || name === 'setBudget' || operands.every(isAtom), 'a macro needs plain operands');
  }
}

/** Throws an error that names the pass, the block and the rule that is broken. */
export function validate(code: Code, pass: string): void {
  new Validator(pass, pass === 'specialise').code(code);
}
