import type { Name } from '../../frontend/syntax.ts';
import { examineAt } from '../analysis/examine.ts';
import type { Program } from '../analysis/workspace.ts';
import type { SignatureHelp } from '../answers.ts';
import { regionAt, tokensBefore } from './cursor.ts';
import { isDefinition, signatureOf } from './describe.ts';

/** A bracket that is open at the cursor. */
interface Open {
  /** The end of the name that it gives arguments to, if it does. */
  readonly callee: number | undefined;
  commas: number;
  /** How many commas came before a `;`. */
  semicolon?: number;
}

/** The signature of the innermost call, or type with arguments, whose parentheses the cursor is in. */
export function signatureHelp(program: Program, offset: number): SignatureHelp | undefined {
  const tokens = tokensBefore(program.source.text, regionAt(program, offset), offset) ?? [];
  const examined = tokens.length > 0 ? examineAt(program, tokens[tokens.length - 1].start) : undefined;
  if (!examined) return undefined;
  const uses = examined.occurrences.flatMap(({ name, symbol }) =>
    isDefinition(symbol) && symbol.name !== name ? { name, symbol } : [],
  );
  const callees = new Map([...uses, ...examined.builtIns].map(({ name, symbol }) => [name.end, symbol]));
  const call = openBrackets(tokens, (token) => callees.has(token.end)).findLast(({ callee }) => callee !== undefined);
  const symbol = call?.callee === undefined ? undefined : callees.get(call.callee);
  if (!call || !symbol) return undefined;
  const { code, parameters, linear, comment } = signatureOf(symbol);
  const { commas, semicolon } = call;
  const active = linear === undefined || semicolon === undefined ? commas : linear + commas - semicolon;
  return { code, parameters, active, notes: comment ? [comment] : [] };
}

function openBrackets(tokens: readonly Name[], isCallee: (token: Name) => boolean): Open[] {
  const open: Open[] = [];
  let callee: number | undefined;
  let isInTypeArguments = false;
  for (const [at, token] of tokens.entries()) {
    const { text } = token;
    const innermost = open.at(-1);
    if (isInTypeArguments) isInTypeArguments = text !== '>' || tokens[at - 1].text === '=';
    else if (text === '<' && callee !== undefined) isInTypeArguments = true;
    else {
      if (/^[([{]$/.test(text)) open.push({ callee: text === '(' ? callee : undefined, commas: 0 });
      if (/^[)\]}]$/.test(text)) open.pop();
      if (text === ',' && innermost) innermost.commas++;
      if (text === ';' && innermost) innermost.semicolon ??= innermost.commas;
      callee = isCallee(token) ? token.end : undefined;
    }
  }
  return open;
}
