import type { Command } from '../bytecode-spec/program.ts';
import type { Definitions } from './check/definitions.ts';
import { type Diagnostic, diagnostic } from './diagnostics.ts';
import { SOURCE_LIMITS } from './limits.ts';
import type { Bindings } from './load/footprints.ts';
import type { ModuleFile, PlacedItem } from './load/includes.ts';
import { Inclusions, type Reader } from './load/inclusions.ts';
import { aliasOf } from './load/modules.ts';
import type { OutlinedItem } from './load/standard.ts';
import { parse } from './parse/parse.ts';
import type { Namespace } from './resolve/namespace.ts';
import type { Source } from './source.ts';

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
  private isPastALimit = false;
  private readonly reported = new Set<PlacedItem>();
  private readonly counts = { error: 0, warning: 0, note: 0 };

  constructor(private readonly definitions: Definitions) {}

  get bindings(): Bindings {
    return this.definitions.namespace;
  }

  get hasStopped(): boolean {
    return this.isPastALimit || this.definitions.finished;
  }

  take(placed: PlacedItem): Effect | undefined {
    if (placed.remarks.length > 0 && !this.reported.has(placed)) {
      this.reported.add(placed);
      for (const remark of placed.remarks) this.report(remark);
    }
    return this.hasStopped ? undefined : this.check(placed);
  }

  refuse({ source, item }: PlacedItem, message: string): void {
    this.report(diagnostic('error', source, item, message));
    this.isPastALimit = true;
  }

  private check({ source, item, module }: PlacedItem): Effect | undefined {
    const { definitions } = this;
    definitions.define(source, item);
    if (item.kind === 'import') {
      const alias = aliasOf(item);
      if (alias === undefined) definitions.namespace.defineBroken(source, null);
      else definitions.namespace.modules.set(alias, module ? this.namesOf(module) : this.unreadModule());
    }
    if (item.kind !== 'run') return item.kind === 'tracing' ? item : undefined;
    const repeat = Number(item.repeat?.text ?? 1);
    if (item.repeat && repeat >= 2 ** 31)
      this.report(diagnostic('error', source, item.repeat, 'this count is too large'));
    return { kind: 'run', process: definitions.defineCommand(source, item, item.body), repeat, report: item.report };
  }

  /** Stands for a module that could not be read, so that the uses of its names cause no further errors. */
  private unreadModule(): Namespace {
    return Object.assign(this.definitions.newNamespace(), { isIncomplete: true });
  }

  /** Checks a module, after those that it imports. The checker needs all of the JavaScript stack, so this keeps its own. */
  private namesOf(root: ModuleFile): Namespace {
    const { modules } = this.definitions;
    const waiting = [root];
    for (let module = waiting.pop(); module; module = waiting.pop()) {
      if (modules.has(module)) continue;
      const needed = module.items.flatMap((placed) => placed.module ?? []).filter((each) => !modules.has(each));
      if (needed.length > 0) waiting.push(module, ...[...new Set(needed)].reverse());
      else modules.set(module, this.checkModule(module));
    }
    return modules.get(root) as Namespace;
  }

  /** Its commands are checked too, and what they would do is left out. */
  private checkModule({ file, items, hasRepeats, deferred = [] }: ModuleFile): Namespace {
    const namespace = this.definitions.newNamespace();
    namespace.begin(items);
    this.definitions.within(namespace, () => new Inclusions(this, hasRepeats).read(file));
    for (const outlined of deferred) this.defer(namespace, file.source, outlined);
    return namespace;
  }

  /** A standard module's definitions can be made in any order, since none has the name of another or of a built-in. */
  private defer(namespace: Namespace, source: Source, outlined: OutlinedItem): void {
    const { definitions } = this;
    const { kind, names, isPrivate } = outlined;
    const define = (): void => {
      for (const name of names) namespace.deferred[kind].delete(name);
      definitions.within(namespace, () => definitions.define(source, parse(source, outlined).items[0]));
    };
    for (const name of names) namespace.deferred[kind].set(name, { define, isPrivate });
  }

  private report(remark: Diagnostic): void {
    const { finished, diagnostics } = this.definitions;
    if (!finished && this.counts[remark.severity]++ < SOURCE_LIMITS.errors) diagnostics.push(remark);
  }
}
