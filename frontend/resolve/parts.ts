import { NOTHING } from '../../bytecode-spec/program.ts';
import type { Expression, Name, Pattern, Process, Statement, StatementOf } from '../syntax.ts';

// What stands directly inside a piece of the tree, for walks that treat most kinds alike.

/** The name that a statement acts on. */
export const subjectOf = (statement: Statement): Name | undefined =>
  'subject' in statement ? statement.subject : undefined;

/** The arguments of a call, in the order of the parameters. */
export const argumentsOf = ({ linear, unrestricted }: StatementOf<'invoke'>): readonly Expression[] =>
  linear.concat(unrestricted);

export function processesIn(statement: Statement): readonly Process[] {
  if ('body' in statement) return [statement.body];
  if ('payload' in statement && statement.payload.kind === 'process') return [statement.payload.body];
  return statement.kind === 'case' ? statement.arms.map(({ body }) => body) : NOTHING;
}

export function expressionsIn(statement: Statement): readonly Expression[] {
  if ('value' in statement) return [statement.value];
  if ('payload' in statement) return statement.payload.kind === 'process' ? NOTHING : [statement.payload];
  switch (statement.kind) {
    case 'if':
      return [statement.condition];
    case 'invoke':
      return argumentsOf(statement);
    case 'continue':
      return statement.next ? [statement.next] : NOTHING;
    case 'loop':
      return [statement.over, statement.upTo, statement.carried?.value].filter((each) => !!each);
    default:
      return NOTHING;
  }
}

/** A pattern and all the patterns inside it. */
export function patternsIn(pattern: Pattern): Pattern[] {
  return pattern.kind === 'tuple' ? [pattern, ...pattern.parts.flatMap(patternsIn)] : [pattern];
}
