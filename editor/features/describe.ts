import type { Environment } from '../../frontend/check/environment.ts';
import type { BuiltInSymbol, DefinedSymbol, TypeSymbol } from '../../frontend/resolve/symbols.ts';
import type { Source, Span } from '../../frontend/source.ts';
import type { ParameterSyntax, TypeParameter } from '../../frontend/syntax.ts';
import { startOfLine } from '../positions.ts';
import type { State } from '../protocol/moves.ts';
import { aboutBuiltIn } from './built-ins.ts';

// How a definition is shown: its signature and its comment.

export interface Signature {
  readonly code: string;
  /** Where each parameter starts and ends in `code`. */
  readonly parameters: readonly (readonly [number, number])[];
  /** How many parameters of a process stand before its `;`. */
  readonly linear?: number;
  readonly comment: string;
}

/** The kind of symbol that each kind of item defines. */
export const SYMBOL_KINDS = { types: 'type', processes: 'process', functions: 'function' } as const;

export const isDefinition = (symbol: { kind: string }): symbol is DefinedSymbol =>
  symbol.kind === 'type' || symbol.kind === 'process' || symbol.kind === 'function';

/** `before(a, b; c)after`, with the `;` after the `linear` parameters. */
function withParameters(
  before: string,
  list: readonly string[],
  after = '',
  linear?: number,
): Omit<Signature, 'comment'> {
  let code = `${before}(`;
  const parameters = list.map((parameter, at): [number, number] => {
    code += (at === linear ? '; ' : at > 0 ? ', ' : '') + parameter;
    return [code.length - parameter.length, code.length];
  });
  return { code: `${code})${after}`, parameters, linear };
}

function onOneLine({ text }: Source, { start, end }: Span): string {
  return text
    .slice(start, end)
    .replace(/\/\/.*|\/\*[\s\S]*?\*\//g, ' ')
    .replace(/\s+/g, ' ');
}

/** A name that completes a broken heading takes no room. */
const isWritten = ({ start, end }: Span): boolean => end > start;

function angled(all: readonly TypeParameter[]): string {
  const parameters = all.filter(isWritten);
  return parameters.length > 0
    ? `<${parameters.map(({ text, isValue }) => (isValue ? 'value ' : '') + text).join(', ')}>`
    : '';
}

function headingOf(symbol: DefinedSymbol): Omit<Signature, 'comment'> {
  const { source, name } = symbol;
  const start = `${{ type: 'type', process: 'proc', function: 'fun' }[symbol.kind]} ${name.text}`;
  const texts = (list: readonly ParameterSyntax[]): string[] =>
    list.filter(({ name }) => isWritten(name)).map(({ name, type }) => `${name.text}: ${onOneLine(source, type)}`);
  if (symbol.kind === 'process' && symbol.declaration) {
    const { typeParameters, linear, unrestricted } = symbol.declaration;
    return withParameters(start + angled(typeParameters), texts([...linear, ...unrestricted]), '', linear.length);
  }
  if (symbol.kind === 'function' && symbol.declaration) {
    const { typeParameters, parameters, result } = symbol.declaration;
    return withParameters(start + angled(typeParameters), texts(parameters), `: ${onOneLine(source, result)}`);
  }
  const parameters =
    symbol.kind === 'type' ? symbol.declaration?.parameters.filter(isWritten).map(({ text }) => text) : undefined;
  return parameters?.length ? withParameters(start, parameters) : { code: start, parameters: [] };
}

export function signatureOf(symbol: DefinedSymbol | BuiltInSymbol): Signature {
  if ('name' in symbol) return { ...headingOf(symbol), comment: commentAbove(symbol.source.text, symbol.name.start) };
  const { parameters, result, comment } = aboutBuiltIn(symbol);
  if (!parameters) return { code: symbol.word, parameters: [], comment };
  return { ...withParameters(symbol.word, parameters, result && `: ${result}`), comment };
}

/** The comment that ends on the line above that of `offset`, without its delimiters. */
function commentAbove(text: string, offset: number): string {
  const lines: string[] = [];
  for (let end = startOfLine(text, offset) - 1; end > 0; end = startOfLine(text, end) - 1) {
    const line = text.slice(startOfLine(text, end), end).trim();
    if (lines.length === 0 && line.endsWith('*/')) return blockComment(text, end);
    if (!line.startsWith('//')) break;
    lines.unshift(line.replace(/^\/+ ?/, ''));
  }
  return lines.join('\n').trim();
}

function blockComment(text: string, end: number): string {
  const start = text.lastIndexOf('/*', end);
  if (start < 0 || text.slice(startOfLine(text, start), start).trim()) return '';
  const inside = text.slice(start, end).replace(/^\/\*+|\*+\/\s*$/g, '');
  return inside.replace(/^[ \t]*(\* ?)?/gm, '').trim();
}

const MOST_LINES = 24;

/** The body of a type as it is written. */
export function bodyOf({ source, declaration }: TypeSymbol): string {
  const lines = declaration ? source.text.slice(declaration.body.start, declaration.body.end).split('\n') : [];
  return (lines.length > MOST_LINES ? [...lines.slice(0, MOST_LINES), '    …'] : lines).join('\n');
}

/** The protocol that a definition names, with its parameters as variables, unless it has an error. */
export function definedState({ types, named }: Environment, symbol: TypeSymbol): State | undefined {
  if (!symbol.declaration || named.isBroken(symbol)) return undefined;
  const variables = symbol.declaration.parameters.map(({ text }) => text);
  const parts = variables.map((_, at) => types.variable(at));
  const type = types.make('named', parts, named.numberOf(symbol));
  return named.missingFrom(type) ? undefined : { type, variables };
}
