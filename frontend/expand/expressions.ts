import type { Span } from '../source.ts';
import type { Expression, Iteration, Local, Name, Pattern } from '../syntax.ts';
import type * as Written from '../written.ts';
import { expandType } from './types.ts';

export type Warn = (span: Span, message: string, hint: string) => void;

const ESCAPES: Record<string, string> = { n: '\n', t: '\t', r: '\r', '\\': '\\', '"': '"' };

/** What a string literal stands for. A backslash that starts no escape stays. */
export function stringValue(literal: string): string {
  const text = literal.slice(1, -1).toWellFormed();
  return text.includes('\\') ? text.replace(/\\([ntr\\"])/g, (_, letter: string) => ESCAPES[letter]) : text;
}

function expandPattern(pattern: Written.Pattern): Pattern {
  const annotation = pattern.annotation && expandType(pattern.annotation);
  if (pattern.kind === 'tuple') return { ...pattern, parts: pattern.parts.map(expandPattern), annotation };
  return { ...pattern, annotation };
}

/** Drops parentheses, and gives literals their values. */
export class ExpressionExpander {
  constructor(private readonly warn: Warn) {}

  readonly expression = (written: Written.Expression): Expression => {
    const { expression } = this;
    const { start, end } = written;
    switch (written.kind) {
      case 'int':
        return { kind: 'int', value: Number(written.text), text: written.text, start, end };
      case 'float':
        return { kind: 'float', value: Number(written.text), start, end };
      case 'bool':
        return { kind: 'bool', value: written.text === 'true', start, end };
      case 'string':
        if (written.text.includes('\\u')) this.warnOfCodeEscape(written.text, start);
        return { kind: 'string', value: stringValue(written.text), start, end };
      case 'name':
        return written;
      case 'group':
        return expression(written.value);
      case 'unary':
        return { kind: 'unary', operators: written.operators, operand: expression(written.operand), start, end };
      case 'chain':
        return this.chain(written.operators, written.operands.map(expression));
      case 'tuple':
      case 'array':
        return { kind: written.kind, parts: written.parts.map(expression), start, end };
      case 'map': {
        const entries = written.entries.map(({ key, value }) => ({ key: expression(key), value: expression(value) }));
        return { kind: 'map', entries, start, end };
      }
      case 'index':
        return { kind: 'index', target: expression(written.target), keys: written.keys.map(expression), start, end };
      case 'call': {
        const types = written.types?.map(expandType) ?? null;
        return { kind: 'call', callee: written.callee, types, args: written.args.map(expression), start, end };
      }
      case 'conditional': {
        const arms = written.arms.map((arm) => ({
          condition: expression(arm.condition),
          value: expression(arm.value),
        }));
        return { kind: 'conditional', arms, otherwise: expression(written.otherwise), start, end };
      }
      case 'locals': {
        const locals = written.locals.map((local) => this.local(local));
        return { kind: 'locals', locals, body: expression(written.body), start, end };
      }
      case 'fold': {
        const iteration = this.iteration(written.iteration) as Iteration & { carried: Local };
        return { kind: 'fold', ...iteration, body: expression(written.body.value), start, end };
      }
    }
  };

  local({ pattern, value }: Written.Local): Local {
    return { pattern: expandPattern(pattern), value: this.expression(value) };
  }

  iteration({ item, over, upTo, carried }: Written.Iteration): Iteration {
    return {
      item: expandPattern(item),
      over: this.expression(over),
      upTo: upTo && this.expression(upTo),
      carried: carried && this.local(carried),
    };
  }

  /** Other languages write a character by its code, as `\u00e9` or `\u{e9}`. */
  private warnOfCodeEscape(literal: string, start: number): void {
    for (const { 0: text, 1: short, 2: braced, index } of literal.matchAll(
      /\\(?:u([\da-fA-F]{4})|u{([\da-fA-F]+)}|.)/g,
    )) {
      const code = short ?? braced;
      if (code === undefined) continue;
      const hint = `write the character itself or \`chr(0x${code})\`, or double the backslash if it is meant`;
      const span = { start: start + index, end: start + index + text.length };
      return this.warn(span, '`\\u` is no escape, so this stays as it is written', hint);
    }
  }

  private chain(operators: readonly Name[], operands: readonly Expression[]): Expression {
    const first = operators[0].text;
    const other = first === 'and' || first === 'or' ? operators.find(({ text }) => text !== first) : undefined;
    if (other) {
      const hint = `they have one precedence and group to the right, so this means \`a ${first} (b ${other.text} c)\``;
      this.warn(other, '`and` and `or` are mixed without parentheses', hint);
    }
    return { kind: 'chain', operators, operands, start: operands[0].start, end: operands[operators.length].end };
  }
}
