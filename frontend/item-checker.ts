import type { Command } from '../bytecode-spec/program.ts';
import type { Definitions } from './check/definitions.ts';
import { type Diagnostic, diagnostic } from './diagnostics.ts';
import { SOURCE_LIMITS } from './limits.ts';
import type { PlacedItem } from './load/includes.ts';
import type { Bindings, Reader } from './load/inclusions.ts';
import type { Source } from './source.ts';
import type { Item } from './syntax.ts';

/** What an item does when the program runs. A command with no `report` of its own is traced if tracing is on. */
export type Effect =
  | {
      readonly kind: 'run';
      readonly process: number;
      readonly repeat: number;
      readonly report: Command['report'] | null;
    }
  | { readonly kind: 'tracing'; readonly on: boolean };

/** Gives the checker one item after another, and puts the errors of reading each among the checker's own. */
export class ItemChecker implements Reader<Effect> {
  readonly bindings: Bindings;
  private isPastALimit = false;
  private readonly reported = new Set<PlacedItem>();
  private readonly counts = { error: 0, warning: 0, note: 0 };

  constructor(private readonly definitions: Definitions) {
    this.bindings = definitions.namespace;
  }

  get hasStopped(): boolean {
    return this.isPastALimit || this.definitions.finished;
  }

  take(placed: PlacedItem): Effect | undefined {
    if (placed.remarks.length > 0 && !this.reported.has(placed)) {
      this.reported.add(placed);
      for (const remark of placed.remarks) this.report(remark);
    }
    return this.hasStopped ? undefined : this.check(placed.source, placed.item);
  }

  refuse({ source, item }: PlacedItem, message: string): void {
    this.report(diagnostic('error', source, item, message));
    this.isPastALimit = true;
  }

  private check(source: Source, item: Item): Effect | undefined {
    const { definitions } = this;
    definitions.define(source, item);
    if (item.kind === 'import') {
      this.report(diagnostic('error', source, item, 'modules are not supported', { hint: 'write `include`' }));
      definitions.namespace.defineBroken(source, null);
    }
    if (item.kind !== 'run') return item.kind === 'tracing' ? item : undefined;
    const repeat = Number(item.repeat?.text ?? 1);
    if (item.repeat && repeat >= 2 ** 31)
      this.report(diagnostic('error', source, item.repeat, 'this count is too large'));
    return { kind: 'run', process: definitions.defineCommand(source, item, item.body), repeat, report: item.report };
  }

  private report(remark: Diagnostic): void {
    const { finished, diagnostics } = this.definitions;
    if (!finished && this.counts[remark.severity]++ < SOURCE_LIMITS.errors) diagnostics.push(remark);
  }
}
