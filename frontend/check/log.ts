import { type Details, type Diagnostic, plural } from '../diagnostics.ts';
import { SOURCE_LIMITS } from '../limits.ts';
import type { UnknownSymbol } from '../resolve/symbols.ts';
import type { Span } from '../source.ts';
import type { Name } from '../syntax.ts';

/** A diagnostic whose hint and excerpts are not worked out yet, since it may never be shown. */
export interface Problem extends Details {
  readonly severity: Diagnostic['severity'];
  readonly span: Span;
  readonly message: string;
  /** Whether it is enough to say this once in a definition, however many places it holds for. */
  readonly once?: boolean;
  readonly isLimit?: boolean;
}

/** Ends the checking of one statement or type. Without a problem, it follows from an error that is reported already. */
export class Refusal {
  constructor(readonly problem?: Problem) {}
}

export function refuse(span: Span, message: string, details?: Details): never {
  throw new Refusal({ severity: 'error', span, message, ...details });
}

export function refuseUnknown(name: Name, { message, hint }: UnknownSymbol): never {
  throw new Refusal({ severity: 'error', span: name, message, hint, once: true });
}

/** Refuses a list in which a name comes twice. */
export function expectDistinct(names: readonly Name[], what: string, prefix = ''): void {
  if (names.length < 2) return;
  const seen = new Map<string, Name>();
  for (const name of names) {
    const first = seen.get(name.text);
    const related = first && { span: first, label: 'it first comes here' };
    if (related) refuse(name, `the ${what} \`${prefix}${name.text}\` comes twice`, { related });
    seen.set(name.text, name);
  }
}

/** Refuses a call that has the wrong number of some kind of argument. */
export function expectCount(callee: Name, noun: string, wanted: number, given: number, details?: Details): void {
  if (given !== wanted)
    refuse(callee, `\`${callee.text}\` takes ${plural(wanted, noun)}, but is given ${given}`, details);
}

/** The result of a check whose refusal is of no interest. */
export function unlessRefused<Result>(check: () => Result): Result | undefined {
  try {
    return check();
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}

/** What one check of one definition has to say. */
export class Log {
  readonly problems: Problem[] = [];
  /** Whether anything was refused, even in silence. The definition then has no code. */
  failed = false;
  errors = 0;
  private readonly said = new Set<string>();

  /** Whether no further error would be shown. */
  get isFull(): boolean {
    return this.errors >= SOURCE_LIMITS.errors;
  }

  add(problem: Problem): void {
    const isError = problem.severity === 'error';
    this.failed ||= isError;
    const key = problem.once ? problem.message : `${problem.span.start} ${problem.message}`;
    const count = isError ? this.errors : this.problems.length - this.errors;
    if (count >= SOURCE_LIMITS.errors || this.said.has(key)) return;
    this.said.add(key);
    this.problems.push(problem);
    if (isError) this.errors++;
  }

  error(span: Span, message: string, details?: Details): void {
    this.add({ severity: 'error', span, message, ...details });
  }

  warn(span: Span, message: string, details?: Details): void {
    this.add({ severity: 'warning', span, message, ...details });
  }

  /** Runs a check, and gives its result. If it is refused, notes why and gives nothing. */
  attempt<Result>(check: () => Result): Result | undefined {
    try {
      return check();
    } catch (error) {
      this.noteRefusal(error);
      return undefined;
    }
  }

  /** Runs a check, and says whether it got to its end. */
  passes(check: () => void): boolean {
    try {
      check();
      return true;
    } catch (error) {
      this.noteRefusal(error);
      return false;
    }
  }

  /** Throws anything else on. */
  noteRefusal(error: unknown): void {
    if (!(error instanceof Refusal)) throw error;
    this.failed = true;
    if (error.problem) this.add(error.problem);
  }
}
