import { type Diagnostic, diagnostic } from '../diagnostics.ts';
import { SOURCE_LIMITS } from '../limits.ts';
import type { ModuleFile } from '../load/includes.ts';
import { parse } from '../parse/parse.ts';
import { LOOP, LOOP_KINDS, type LoopKind, PRELUDE, PRELUDE_FILE } from '../prelude.ts';
import { type ItemInSource, Namespace } from '../resolve/namespace.ts';
import type { Resolution } from '../resolve/resolution.ts';
import { resolveFunction, resolveProcess } from '../resolve/resolve.ts';
import type { FunctionSymbol, ProcessSymbol } from '../resolve/symbols.ts';
import { Source, type Span, START } from '../source.ts';
import type { Expression, FunctionDeclaration, Item, Process, ProcessDeclaration } from '../syntax.ts';
import { checkBody } from './bodies.ts';
import { type Callable, Environment, type Request, type Signature } from './environment.ts';
import type { Findings } from './findings.ts';
import { checkInstances } from './instances.ts';
import { withinLimits } from './limit-errors.ts';
import { expectDistinct, Log } from './log.ts';
import { RecursiveGroup } from './recursive-group.ts';
import {
  checkNamesOfHeading,
  type Declaration,
  functionHeading,
  isGenericInValues,
  processHeading,
} from './signatures.ts';
import { defineTypes } from './type-definitions.ts';

/** A process or a function whose heading is checked, and whose body is not yet. */
interface Heading<Signed extends Callable = Callable> {
  readonly declaration: Declaration;
  readonly resolution: Resolution;
  /** False if the heading is so wrong that the body makes no sense. */
  readonly hasBody: boolean;
  /** Undefined if the heading has an error. */
  readonly signature: Signed | undefined;
}

const NO_BODY: Expression = { kind: 'bool', value: false, ...START };

/** Resolves and checks definitions one after the other, and collects their core terms in the environment. */
export class Definitions {
  readonly environment = new Environment();
  /** The names that the next definition sees. */
  namespace = this.newNamespace();
  /** The names of each module that has been imported. */
  readonly modules = new WeakMap<ModuleFile, Namespace>();
  diagnostics: Diagnostic[] = [];
  findings: Findings | undefined;
  /** For an editor that needs only the headings of the next definitions. No program can be built after that. */
  skipsBodies = false;
  /** The predefined processes that have been named. */
  private prelude: Namespace | undefined;

  private get errors(): number {
    return this.diagnostics.filter(({ severity }) => severity === 'error').length;
  }

  /** Whether there is no point in checking further. */
  get finished(): boolean {
    return this.environment.exhausted || this.errors >= SOURCE_LIMITS.errors;
  }

  /** Starts on a text that has these items. Gives a function that forgets its definitions, for when it has an error. */
  begin(items: readonly ItemInSource[], diagnostics: Diagnostic[], findings?: Findings): () => void {
    const { types, work, named } = this.environment;
    types.resetWork();
    work.reset();
    named.forgetAwaited();
    this.diagnostics = diagnostics;
    this.findings = findings;
    return this.namespace.begin(items);
  }

  newNamespace(): Namespace {
    return new Namespace((text) => this.predefined(text));
  }

  /** Has the definitions that `define` makes go to another namespace. */
  within(namespace: Namespace, define: () => void): void {
    const outer = this.namespace;
    this.namespace = namespace;
    define();
    this.namespace = outer;
  }

  /** Does nothing with an item that defines nothing. */
  define(source: Source, item: Item): void {
    if (item.kind === 'types') {
      const resolutions = this.reporting(source, (log) =>
        defineTypes(this.environment, this.namespace, source, item, log),
      );
      for (const resolution of resolutions) this.findings?.add(resolution);
    }
    if (item.kind === 'processes') this.defineProcesses(source, item);
    if (item.kind === 'functions') this.defineFunctions(source, item);
    if (item.kind === 'broken') this.namespace.defineBroken(source, item.names);
  }

  /** Checks a top-level process, and gives its index. */
  defineCommand(source: Source, span: Span, body: Process): number {
    const name = { text: '', start: span.start, end: span.end };
    const declaration = { name, typeParameters: [], linear: [], unrestricted: [], body };
    const heading = this.processHeading({ kind: 'process', name, source, declaration }, declaration, new Set());
    this.checkBodies(source, [heading]);
    return heading.signature?.index ?? 0;
  }

  /** Undefined if it has an error. */
  signatureOf(symbol: ProcessSymbol): Signature | undefined {
    return this.environment.signatures.get(symbol);
  }

  /** The index of the code for each name that is not private. Of a process and a function with one name, the later is exported. */
  exports(): Map<string, number> {
    const { namespace, environment } = this;
    const exports = new Map<string, number>();
    const add = (name: string, callable: Callable | undefined): void => {
      if (!callable || isGenericInValues(callable.declaration)) return;
      exports.set(name, Math.max(callable.index, exports.get(name) ?? 0));
    };
    for (const [name, symbol] of namespace.processes)
      if (!symbol.isPrivate) add(name, environment.signatures.get(symbol));
    for (const [name, symbol] of namespace.functions)
      if (!symbol.isPrivate) add(name, environment.functions.get(symbol));
    return exports;
  }

  get usesPrelude(): boolean {
    return this.prelude !== undefined;
  }

  /** The predefined loops, by their index. */
  get loops(): Map<number, LoopKind> {
    const loops = new Map<number, LoopKind>();
    for (const kind of LOOP_KINDS) {
      const symbol = this.prelude?.processes.get(kind);
      const signature = symbol && this.signatureOf(symbol);
      if (signature) loops.set(signature.index, kind);
    }
    return loops;
  }

  private report(source: Source, { problems }: Log): void {
    for (const problem of problems) {
      const { severity, span, message } = problem;
      const count = severity === 'error' ? this.errors : this.diagnostics.length - this.errors;
      if (count < SOURCE_LIMITS.errors) this.diagnostics.push(diagnostic(severity, source, span, message, problem));
    }
  }

  /** Runs a check with a log of its own, and reports what that has to say. */
  private reporting<Result>(source: Source, check: (log: Log) => Result): Result {
    const log = new Log();
    const result = check(log);
    this.report(source, log);
    return result;
  }

  private expectDistinctNames(source: Source, group: readonly Declaration[], what: string): void {
    if (group.length === 1) return;
    const names = group.map(({ name }) => name);
    this.reporting(source, (log) => log.passes(() => expectDistinct(names, what)));
  }

  private defineProcesses(source: Source, { recursion, group, isPrivate }: Item & { kind: 'processes' }): void {
    this.expectDistinctNames(source, group, 'process');
    const texts = new Set(group.map(({ name }) => name.text));
    const symbols = group.map(
      (declaration): ProcessSymbol => ({ kind: 'process', name: declaration.name, source, declaration, isPrivate }),
    );
    const publish = (symbol: ProcessSymbol): unknown => this.namespace.processes.set(symbol.name.text, symbol);
    if (recursion) symbols.forEach(publish);
    const headings: Heading<Signature>[] = [];
    for (const [at, symbol] of symbols.entries()) {
      if (!this.finished) headings.push(this.processHeading(symbol, group[at], texts));
      publish(symbol);
    }
    const descending = recursion === 'rec' ? new RecursiveGroup(group.map(({ name }) => name)) : undefined;
    this.checkBodies(source, headings, descending);
  }

  private defineFunctions(source: Source, { group, isPrivate }: Item & { kind: 'functions' }): void {
    this.expectDistinctNames(source, group, 'function');
    const symbols = group.map(
      (declaration): FunctionSymbol => ({ kind: 'function', name: declaration.name, source, declaration, isPrivate }),
    );
    for (const symbol of symbols) this.namespace.functions.set(symbol.name.text, symbol);
    const headings = symbols.flatMap((symbol, at) => (this.finished ? [] : this.functionHeading(symbol, group[at])));
    this.checkBodies(source, headings);
  }

  private processHeading(
    symbol: ProcessSymbol,
    declaration: ProcessDeclaration,
    group: ReadonlySet<string>,
  ): Heading<Signature> {
    const { environment } = this;
    const needed = this.skipsBodies ? { ...declaration, body: [] } : declaration;
    const resolution = resolveProcess(this.namespace, symbol, needed, group);
    const heading = this.heading(resolution, declaration, (log) =>
      processHeading(environment, resolution, declaration, log),
    );
    if (heading.signature) environment.signatures.set(symbol, heading.signature);
    return heading;
  }

  private functionHeading(symbol: FunctionSymbol, declaration: FunctionDeclaration): Heading {
    const { environment } = this;
    const needed = this.skipsBodies ? { ...declaration, body: NO_BODY } : declaration;
    const resolution = resolveFunction(this.namespace, symbol, needed);
    const heading = this.heading(resolution, declaration, (log) =>
      functionHeading(environment, resolution, declaration, log),
    );
    if (heading.signature) environment.functions.set(symbol, heading.signature);
    return heading;
  }

  private heading<Declared extends Declaration, Types>(
    resolution: Resolution,
    declaration: Declared,
    checkTypes: (log: Log) => Types | undefined,
  ): Heading<Callable & Types & { readonly declaration: Declared }> {
    const { environment } = this;
    const { source } = resolution;
    const log = new Log();
    const checked = withinLimits(environment, log, declaration.name, () => {
      checkNamesOfHeading(declaration);
      return { types: checkTypes(log) };
    });
    this.report(source, log);
    const types = checked?.types;
    const signature = types && { index: environment.reserve(), source, declaration, resolution, ...types };
    return { declaration, resolution, hasBody: !!checked, signature: signature || undefined };
  }

  /** Checks the bodies of a group, and then the instances that they call, which may be of the group itself. */
  private checkBodies(source: Source, headings: readonly Heading[], group?: RecursiveGroup): void {
    if (this.skipsBodies) return;
    const { environment, namespace, findings } = this;
    const requests: Request[] = [];
    for (const { declaration, resolution, hasBody, signature } of headings) {
      const body = { environment, namespace, resolution, declaration, group, findings };
      const checked = hasBody && !this.finished ? checkBody(body) : undefined;
      findings?.add(resolution, checked?.notes);
      if (!checked) continue;
      this.report(source, checked.log);
      if (!signature || checked.log.failed) continue;
      if (checked.process) environment.processes[signature.index] = checked.process;
      else environment.soundGenerics.add(signature);
      for (const request of checked.requests) requests.push(request);
    }
    for (const request of requests) {
      if (!this.finished) this.reporting(source, (log) => checkInstances(environment, namespace, request, log));
    }
  }

  /** A predefined process is defined when a program first names it, in a namespace that they have to themselves. */
  private predefined(name: string): ProcessSymbol | undefined {
    if (name === LOOP) return this.predefined('iters');
    const text = PRELUDE.get(name);
    if (text === undefined) return undefined;
    this.prelude ??= new Namespace();
    if (!this.prelude.processes.has(name)) {
      const { findings } = this;
      const source = new Source(PRELUDE_FILE, text);
      this.findings = undefined;
      this.within(this.prelude, () => this.define(source, parse(source).items[0]));
      this.findings = findings;
    }
    return this.prelude.processes.get(name);
  }
}
