import { printableName } from '../../../bytecode-spec/errors.ts';
import {
  type Block,
  type Code,
  type Expression,
  HOLE,
  incomingEdges,
  type Operation,
  type Statement,
  type Variable,
} from './ir.ts';

// The IR as text, for people. `[a + 8]` is the word at that address, and `-- 3` counts the transitions of a path.

const SYMBOLS: Record<string, string> = {
  eq: '==',
  ne: '!=',
  lt: '<',
  gt: '>',
  le: '<=',
  ge: '>=',
  add: '+',
  sub: '-',
  mul: '*',
  div: '/',
  rem: '%',
  quotient: '/',
  remainder: '%',
  longQuotient: '/',
  longRemainder: '%',
  and: '&',
  or: '|',
  xor: '^',
  shl: '<<',
  shr: '>>',
  ushr: '>>>',
};

const LISTED_TARGETS = 6;

class Printer {
  readonly lines: string[] = [];
  private readonly labels = new Map<Block, string>();
  private readonly names = new Map<Variable, string>();
  private readonly uses = new Map<string, number>();

  constructor(blocks: Iterable<Block>) {
    for (const block of blocks) this.labels.set(block, `${printableName(block.title)}@${this.labels.size}`);
  }

  block(block: Block, isCalled: boolean): void {
    const { site, isEntry, parameters } = block;
    this.uses.clear();
    const role = isCalled ? 'procedure' : isEntry ? 'entry' : 'block';
    const place = site ? `  -- ${printableName(site.file)}:${site.line}:${site.column}` : '';
    const declared = parameters.map((parameter) => this.declare(parameter)).join(', ');
    this.lines.push(`${role} ${this.labels.get(block)}(${declared})${place}`);
    this.body(block.body, '  ');
    this.lines.push('');
  }

  private declare(variable: Variable): string {
    const base = printableName(variable.name) || 't';
    const count = this.uses.get(base) ?? (variable.name ? 0 : 1);
    this.uses.set(base, count + 1);
    this.names.set(variable, count === 0 ? base : `${base}.${count}`);
    return `${this.names.get(variable)}${variable.width === 'i32' ? '' : `: ${variable.width}`}`;
  }

  private list(operands: readonly Expression[]): string {
    return operands.map((operand) => this.expression(operand)).join(', ');
  }

  private body(body: readonly Statement[], indent: string): void {
    for (const statement of body) {
      if (statement.kind === 'if' && statement.body.length === 0) continue;
      const steps = 'steps' in statement && statement.steps > 0 ? `  -- ${statement.steps}` : '';
      this.lines.push(indent + this.statement(statement) + steps);
      if (statement.kind === 'if') this.body(statement.body, `${indent}  `);
      if (statement.kind === 'call' && statement.unwinding.length > 0)
        this.labelled('if unwinding', statement.unwinding, indent);
      if (statement.kind !== 'switch') continue;
      for (const [at, inner] of statement.bodies.entries()) this.labelled(`case ${at}`, inner, `${indent}  `);
    }
  }

  private labelled(label: string, body: readonly Statement[], indent: string): void {
    this.lines.push(indent + label);
    this.body(body, `${indent}  `);
  }

  private statement(statement: Statement): string {
    const operands = this.list(statement.operands);
    switch (statement.kind) {
      case 'set':
        return `${this.declare(statement.variable)} = ${operands}`;
      case 'do':
        return operands;
      case 'goto':
      case 'bail':
        return `${statement.kind} ${this.labels.get(statement.block)}(${operands})`;
      case 'call': {
        const results = statement.results.map((result) => this.declare(result)).join(', ');
        return `${results && `${results} = `}call ${this.labels.get(statement.procedure.start)}(${operands})`;
      }
      case 'resume': {
        const { targets, entry } = statement;
        const named = targets && targets.length <= LISTED_TARGETS && targets.map(({ block }) => this.labels.get(block));
        return `resume (${operands}) at ${named ? named.join(' or ') || 'no entry' : `entry ${entry}`}`;
      }
      case 'fail':
        return statement.isImpossible ? 'impossible' : `fail ${operands}`;
      default:
        return `${statement.kind} ${operands}`.trimEnd();
    }
  }

  private expression(expression: Expression, isNested = false): string {
    if (expression.kind === 'variable') return this.names.get(expression) ?? '?';
    if (expression.kind === 'constant') return expression === HOLE ? 'hole' : String(expression.value);
    const bracketed = (text: string): string => (isNested ? `(${text})` : text);
    const inner = (at: number): string => this.expression(expression.operands[at], true);
    if (expression.kind === 'choice') {
      return bracketed(`when ${inner(0)} then ${inner(1)}${expression.operands[2] ? ` else ${inner(2)}` : ''}`);
    }
    const symbol = SYMBOLS[expression.operator.name];
    return symbol ? bracketed(`${inner(0)} ${symbol} ${inner(1)}`) : this.application(expression);
  }

  private application({ operator: { kind, name }, operands, immediate }: Operation): string {
    if (kind === 'immediate' || name === 'peek') {
      const word = `[${this.expression(operands[0])}${immediate === 0 ? '' : ` + ${immediate}`}]`;
      if (name === 'store') return `${word} = ${this.expression(operands[1])}`;
      return `${name === 'load' ? '' : name.replace('loadByte', 'byte')}${word}`;
    }
    const given = [this.list(operands), immediate === 0 ? '' : String(immediate)].filter(Boolean).join(', ');
    if (kind === 'machine') return `machine.${name}(${given})`;
    return given === '' ? name : `${name}(${given})`;
  }
}

export function printCode(code: Code): string {
  const incoming = incomingEdges(code);
  const blocks = [...[...incoming.keys()].filter((block) => !code.common.includes(block)), ...code.common];
  const printer = new Printer(blocks);
  for (const block of blocks) printer.block(block, !!incoming.get(block)?.some(({ kind }) => kind === 'call'));
  return printer.lines.join('\n');
}
