import { SyntaxError as GrammarError, parse as parseFile } from '../../generated/parser.js';
import { type Diagnostic, diagnostic } from '../diagnostics.ts';
import type { Source } from '../source.ts';
import { type Item, SyntaxFault } from '../syntax.ts';
import { explain } from './syntax-errors.ts';

const MOST_SYNTAX_ERRORS = 10;

/** Parses a file. After a syntax error it goes on from the next `;;`, but only to report further ones. */
export function parse(source: Source): { items: Item[]; errors: Diagnostic[] } {
  const errors: Diagnostic[] = [];
  for (let from = 0; errors.length < MOST_SYNTAX_ERRORS; ) {
    const text = source.text.slice(from);
    try {
      const items: Item[] = parseFile(text);
      return { items: errors.length === 0 ? items : [], errors };
    } catch (error) {
      const fault = error instanceof GrammarError ? explain(error, text) : error;
      if (!(fault instanceof SyntaxFault)) throw fault;
      const { message, span, hint } = fault;
      errors.push(diagnostic('error', source, { start: from + span.start, end: from + span.end }, message, { hint }));
      const next = text.indexOf(';;', span.start);
      if (next < 0 || message.endsWith('never closed')) break;
      from += next + 2;
    }
  }
  return { items: [], errors };
}
