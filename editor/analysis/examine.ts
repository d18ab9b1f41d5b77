import type { Environment } from '../../frontend/check/environment.ts';
import {
  type FileFindings,
  Findings,
  type NamesInScope,
  noFindings,
  type Occurrence,
} from '../../frontend/check/findings.ts';
import type { PlacedItem } from '../../frontend/load/includes.ts';
import type { Namespace } from '../../frontend/resolve/namespace.ts';
import type { Source, Span } from '../../frontend/source.ts';
import type * as Written from '../../frontend/written.ts';
import { isAt, overlap } from '../positions.ts';
import { Draft } from './draft.ts';
import { type MendedItem, mend } from './mend.ts';
import { Pass } from './pass.ts';
import type { Program } from './workspace.ts';

// What the checker finds out about the names of an item. Here every item with a syntax error is checked as `mend`
// completes it, so no error of such a pass is ever shown.

export interface Examined extends FileFindings {
  readonly program: Program;
  readonly span: Span;
  /** Broken text may turn out to be several items, or none. */
  readonly written: readonly Written.Item[];
  /** The table that the types of the findings are in. */
  readonly environment: Environment;
}

const examinations = new WeakMap<PlacedItem, Examined>();
const mendings = new WeakMap<Written.Item, readonly MendedItem[] | undefined>();

/** What is to be checked in place of an item, if it is broken and can be mended. */
export function mendedOf(program: Program, placed: PlacedItem): readonly MendedItem[] | undefined {
  const { source, item } = placed;
  const written = program.writtenOf(placed);
  if (item.kind !== 'broken' || !item.names || !written) return undefined;
  if (!mendings.has(written)) {
    const mended = mend(Draft.of(source.text, { start: written.start, end: written.next }));
    // What seems to be a definition is better left broken than lost.
    const seemsToDefine = Object.values(item.names).some((names) => names.length > 0);
    mendings.set(written, seemsToDefine && !mended?.some((each) => 'group' in each.item) ? undefined : mended);
  }
  return mendings.get(written);
}

/** Takes an item for its headings alone. */
function passOver(pass: Pass, program: Program, placed: PlacedItem): void {
  const mended = mendedOf(program, placed);
  for (const each of mended ? placedItems(placed.source, mended) : [placed]) pass.define(each, false);
  // The checker stops after many errors.
  pass.diagnostics.length = 0;
}

function placedItems(source: Source, mended: readonly MendedItem[]): PlacedItem[] {
  return mended.map(({ item }) => ({ source, item, remarks: [] }));
}

/** The places at which a code action may write: a `case`, a `()`, or a hole. */
function mayBeWrittenAt(place: Span): boolean {
  return place.start === place.end || ('kind' in place && (place.kind === 'case' || place.kind === 'end'));
}

function findingsOf(pass: Pass, source: Source, items: readonly PlacedItem[], findings: Findings): FileFindings {
  pass.checker.findings = findings;
  for (const placed of items) pass.define(placed, true);
  pass.checker.findings = undefined;
  pass.diagnostics.length = 0;
  return findings.files.get(source.file) ?? noFindings(source);
}

/** Examines some items of a program, all in one pass. */
export function examine(program: Program, items: readonly PlacedItem[]): Examined[] {
  const wanted = new Set(items.filter((placed) => !examinations.has(placed)));
  if (wanted.size > 0) {
    const pass = new Pass(program);
    const { environment } = pass.checker;
    pass.run((placed) => {
      if (!wanted.delete(placed)) return passOver(pass, program, placed);
      const mended = mendedOf(program, placed);
      const { source } = placed;
      const checked = mended ? placedItems(source, mended) : [placed];
      const findings = findingsOf(pass, source, checked, new Findings(mayBeWrittenAt));
      const written = (mended ?? [{ written: program.writtenOf(placed) }]).flatMap((each) => each.written ?? []);
      examinations.set(placed, { ...findings, program, span: placed.item, written, environment });
      if (wanted.size === 0) pass.stop();
    });
  }
  const examined = items.flatMap((placed) => examinations.get(placed) ?? []);
  // Each question may unfold types as far as the limit, whatever earlier ones have spent.
  for (const { environment } of examined) environment.types.resetWork();
  return examined;
}

/** Examines the items of the main file that touch a span. */
export function examineWithin(program: Program, span: Span): Examined[] {
  const touched = program.main.items.filter(({ item }) => overlap(item, span));
  return examine(program, touched);
}

export function examineAt(program: Program, offset: number): Examined | undefined {
  return examineWithin(program, { start: offset, end: offset }).at(-1);
}

/** The span of some statements ends before their subject does, but not by more than this. */
const NEAR = 100;

/** Examines other items in place of a span of the main file, for the names that can be used at `offset`. */
export function examineInstead(
  program: Program,
  span: Span,
  mended: readonly MendedItem[],
  offset: number,
): Examined & { readonly namespace: Namespace } {
  const pass = new Pass(program);
  pass.run((placed) => {
    if (placed.source === program.source && placed.item.start >= span.start) pass.stop();
    else passOver(pass, program, placed);
  });
  const { source } = program;
  const near = { start: offset - NEAR, end: offset };
  const findings = findingsOf(pass, source, placedItems(source, mended), new Findings((place) => overlap(place, near)));
  const { environment, namespace } = pass.checker;
  return { ...findings, program, span, written: mended.map(({ written }) => written), environment, namespace };
}

export function occurrenceAt({ occurrences }: FileFindings, offset: number): Occurrence | undefined {
  return occurrences.find(({ name }) => isAt(name, offset));
}

/** The names at the smallest place that has the offset, or else at the last statement that starts before it. */
export function scopeAt({ scopes }: FileFindings, offset: number): NamesInScope | undefined {
  const size = ({ place }: NamesInScope): number => place.end - place.start;
  const around = scopes.filter(({ place }) => isAt(place, offset)).sort((a, b) => size(a) - size(b));
  const before = scopes.filter(({ place }) => place.start <= offset).sort((a, b) => b.place.start - a.place.start);
  return around[0] ?? before[0];
}
