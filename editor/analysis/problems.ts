import { isGenericInValues } from '../../frontend/check/signatures.ts';
import { type Diagnostic, diagnostic, type Place } from '../../frontend/diagnostics.ts';
import { definedBy } from '../../frontend/expand/items.ts';
import type { PlacedItem } from '../../frontend/load/includes.ts';
import type { Item } from '../../frontend/syntax.ts';
import type { Location, Problem } from '../answers.ts';
import { rangeOfPlace } from '../positions.ts';
import { Pass } from './pass.ts';
import type { Program } from './workspace.ts';

// The errors of a program, as the compiler finds them. The `context` of an item is all that it can see of the items
// before it. A body in which the checker found nothing is not checked again while its text and its context are the same.

const MOST_REMEMBERED = 20_000;

export class ProblemFinder {
  private readonly found = new WeakMap<Program, readonly Problem[]>();
  /** A number for each context, by the number of the one before and what an item added to that. */
  private readonly contexts = new Map<string, number>();
  private readonly faultless = new Set<string>();
  /** How many items have had their bodies checked. */
  checks = 0;

  problemsOf(program: Program): readonly Problem[] {
    const problems = this.found.get(program) ?? this.check(program).map((each) => asProblem(program, each));
    this.found.set(program, problems);
    return problems;
  }

  private check(program: Program): Diagnostic[] {
    const { contexts, faultless } = this;
    if (contexts.size + faultless.size > MOST_REMEMBERED) {
      contexts.clear();
      faultless.clear();
    }
    const pass = new Pass(program);
    const elsewhere = new Map<PlacedItem, Diagnostic>();
    let latestOwn: PlacedItem | undefined;
    let context = this.extend(-1, typesAhead(program));
    pass.run((placed) => {
      const { source, item } = placed;
      if (source === program.source) latestOwn = placed;
      const key = `${context} ${textOf(placed)}`;
      const before = pass.diagnostics.length;
      const withBodies = hasBodies(item) && (isCheckedAtCalls(item) || !faultless.has(key));
      pass.define(placed, withBodies);
      this.checks += Number(withBodies);
      const found = pass.diagnostics.slice(before);
      if (withBodies && found.length === 0 && !pass.checker.finished) faultless.add(key);
      if (item.kind !== 'run') context = this.extend(context, `${source.file} ${seenByOthers(program, placed)}`);

      const error = found.find(({ severity }) => severity === 'error');
      if (error && latestOwn && source !== program.source && !elsewhere.has(latestOwn)) elsewhere.set(latestOwn, error);
    });
    return [...pass.diagnostics, ...[...elsewhere].map(([placed, error]) => leadsToError(placed, error))];
  }

  private extend(context: number, addition: string): number {
    const key = `${context} ${addition}`;
    const extended = this.contexts.get(key) ?? this.contexts.size;
    this.contexts.set(key, extended);
    return extended;
  }
}

const textOf = ({ source, item }: PlacedItem): string => source.text.slice(item.start, item.end);

const hasBodies = ({ kind }: Item): boolean => kind === 'processes' || kind === 'functions' || kind === 'run';

/** A body that is generic in values is checked again for each call, and may be what makes that call wrong. */
function isCheckedAtCalls(item: Item): boolean {
  return (item.kind === 'processes' || item.kind === 'functions') && item.group.some(isGenericInValues);
}

/** A type may name one that comes later, so these belong to every context. */
function typesAhead({ items }: Program): string {
  return items.flatMap(({ item }) => definedBy(item)?.types.map(({ text }) => text + item.kind) ?? []).join();
}

function seenByOthers(program: Program, placed: PlacedItem): string {
  const { source, item, target, module } = placed;
  if (item.kind === 'broken') return JSON.stringify(item.names, ['types', 'processes', 'functions', 'text']);
  const written = program.writtenOf(placed);
  if ((written?.kind !== 'processes' && written?.kind !== 'functions') || isCheckedAtCalls(item)) {
    return `${(target ?? module?.file)?.source.file} ${textOf(placed)}`;
  }
  const headings = written.group.map(({ start, body }) => source.text.slice(start, body.start));
  return [source.text.slice(item.start, written.group[0].start), ...headings].join(' and ');
}

/** An error in a file that may not be in view is shown at the item that reads that file too. */
function leadsToError({ source, item }: PlacedItem, error: Diagnostic): Diagnostic {
  const related = { ...error, label: error.message };
  return { ...diagnostic('error', source, item, `this file has an error: ${error.message}`), related };
}

function asProblem(program: Program, found: Diagnostic): Problem {
  const { severity, message, label, hint, related } = found;
  const locate = (place: Place): Location => ({ file: program.fileOf(place.file), range: rangeOfPlace(place) });
  const isShown = related && program.reads.has(program.fileOf(related.file));
  return {
    ...locate(found),
    severity,
    message: [message, label, hint && `help: ${hint}`].filter(Boolean).join('\n'),
    ...(isShown && { related: { ...locate(related), message: related.label } }),
  };
}
