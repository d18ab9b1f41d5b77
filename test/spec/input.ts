import type { ScalarKind } from '../generate/value-types.ts';
import { Failure, type Value } from './values.ts';

const TOKENS = {
  int: [/^[+-]?\d+$/, (text) => Number(text) | 0],
  long: [/^[+-]?\d+$/, BigInt],
  float: [/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/, Number],
  bool: [/^(true|false)$/, (text) => text === 'true'],
} satisfies Record<string, [RegExp, (text: string) => Value]>;

/** Standard input, whose numbers fit their types. */
export class Input {
  private afterToken = false;

  constructor(private left: string) {}

  scan(unit: ScalarKind | 'character'): Value {
    this.afterToken = unit !== 'string' && unit !== 'character';
    if (unit === 'string') return this.take(/^(.*)\n?/);
    if (unit === 'character') return this.take(/^(.?)/su);
    const [pattern, parse] = TOKENS[unit];
    const token = this.take(/^\s*(\S*)/);
    if (!pattern.test(token)) throw new Failure('input', token);
    return parse(token);
  }

  /** Whether nothing is left, or only the blank rest of the line that a number or a boolean stood on. */
  get hasEnded(): boolean {
    return this.left === '' || (this.afterToken && /^[ \t]*\n?$/.test(this.left));
  }

  private take(pattern: RegExp): string {
    const [all, wanted] = pattern.exec(this.left) as RegExpExecArray;
    this.left = this.left.slice(all.length);
    return wanted;
  }
}
