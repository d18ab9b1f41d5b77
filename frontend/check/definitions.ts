import { LIMITS } from '../../bytecode-spec/limits.ts';
import { type Process as CoreProcess, instruction, type Parameter } from '../../bytecode-spec/program.ts';
import { type Diagnostic, diagnostic } from '../diagnostics.ts';
import { SOURCE_LIMITS } from '../limits.ts';
import { parse } from '../parse/parse.ts';
import { LOOP, LOOP_KINDS, type LoopKind, PRELUDE, PRELUDE_NAMES } from '../prelude.ts';
import { type ItemInSource, Namespace } from '../resolve/namespace.ts';
import type { Resolution } from '../resolve/resolution.ts';
import { resolveProcess, resolveType } from '../resolve/resolve.ts';
import type { ProcessSymbol, TypeSymbol } from '../resolve/symbols.ts';
import { Source, type Span } from '../source.ts';
import type { Item, Name, Process, ProcessDeclaration, Recursion, TypeDeclaration } from '../syntax.ts';
import { checkBody } from './bodies.ts';
import { Environment, type Signature } from './environment.ts';
import type { Findings } from './findings.ts';
import { withinLimits } from './limit-errors.ts';
import { expectDistinct, Log, refuse } from './log.ts';
import { WrittenTypes } from './written-types.ts';

/** Holds a process's place until its body is checked, and for ever if that has an error. */
const UNCHECKED: CoreProcess = { name: '', typeParameters: 0, parameters: [], code: [instruction('unreachable')] };

function checkParameterNames(names: readonly Name[], what: string): void {
  expectDistinct(names, what);
  const extra = names[LIMITS.registers];
  if (extra) refuse(extra, `a definition has at most ${LIMITS.registers} ${what}s`);
}

/** A process whose parameters are checked, and whose body is not yet. */
interface Heading {
  readonly declaration: ProcessDeclaration;
  readonly resolution: Resolution;
  /** Undefined if the names of the parameters are at fault, so that the body makes no sense. */
  readonly parameters: readonly (Parameter | undefined)[] | undefined;
  readonly signature: Signature | undefined;
}

/** Resolves and checks definitions one after the other, and collects their core terms in the environment. */
export class Definitions {
  readonly environment = new Environment();
  /** The names that the next definition sees. */
  namespace = new Namespace((text) => this.predefined(text));
  diagnostics: Diagnostic[] = [];
  private findings: Findings | undefined;
  private prelude: { readonly source: Source; readonly namespace: Namespace } | undefined;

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

  /** Does nothing with an item that defines nothing. */
  define(source: Source, item: Item): void {
    if (item.kind === 'types') this.defineTypes(source, item.recursion, item.group);
    if (item.kind === 'processes') this.defineProcesses(source, item.recursion, item.group);
    if (item.kind === 'broken') this.namespace.defineBroken(source, item.names);
  }

  /** Checks a top-level process, and gives its index. */
  defineCommand(source: Source, span: Span, body: Process): number {
    const name = { text: '', start: span.start, end: span.end };
    const declaration = { name, typeParameters: [], linear: [], unrestricted: [], body };
    const heading = this.heading({ kind: 'process', name, source, declaration }, declaration, new Set());
    this.body(heading, new Set());
    return heading.signature?.index ?? 0;
  }

  /** Undefined if it has an error. */
  signatureOf(symbol: ProcessSymbol): Signature | undefined {
    return this.environment.signatures.get(symbol);
  }

  /** The index of each process that a name means now. */
  exports(): Map<string, number> {
    const exports = new Map<string, number>();
    for (const [name, symbol] of this.namespace.processes) {
      const signature = this.signatureOf(symbol);
      if (signature) exports.set(name, signature.index);
    }
    return exports;
  }

  /** The predefined loops and their copies, by their index. */
  get loops(): Map<number, LoopKind> {
    const loops = new Map<number, LoopKind>();
    for (const kind of LOOP_KINDS) {
      const symbol = this.prelude?.namespace.processes.get(kind);
      const signature = symbol && this.signatureOf(symbol);
      if (signature) loops.set(signature.index, kind);
    }
    for (const [copy, original] of this.environment.predefinedCopies) {
      const kind = loops.get(original);
      if (kind) loops.set(copy, kind);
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

  private defineTypes(source: Source, recursion: Recursion, group: readonly TypeDeclaration[]): void {
    const { environment, namespace } = this;
    const { types, named } = environment;
    const log = new Log();
    const symbols = group.map((declaration) => namespace.typeSymbol(source, declaration));
    const publish = (symbol: TypeSymbol): unknown => namespace.types.set(symbol.name.text, symbol);
    for (const symbol of symbols) {
      if (recursion) named.declareRecursive(symbol);
      // Without `rec`, a name of the group keeps its earlier meaning until its own definition is over.
      if (recursion || !namespace.types.has(symbol.name.text)) publish(symbol);
    }
    const names = group.map(({ name }) => name);
    log.passes(() => expectDistinct(names, 'type'));
    for (const [at, declaration] of group.entries()) {
      const resolution = resolveType(namespace, symbols[at], declaration);
      const check = (): void => {
        checkParameterNames(declaration.parameters, 'type parameter');
        named.define(symbols[at], new WrittenTypes(environment, resolution).ofDefinition(declaration.body));
      };
      if (!environment.exhausted) withinLimits(environment, log, () => names[at], check);
      publish(symbols[at]);
      this.findings?.add(resolution);
    }
    for (const symbol of symbols) {
      const number = named.numberOf(symbol);
      const { body } = types.definitions[number];
      const expectAction = (): void => {
        // A type that has its first action in view cannot unfold to itself.
        if (named.isRecursive(number) && types.node(body).kind === 'named' && !named.missingFrom(body))
          types.head(body);
      };
      if (!log.failed) withinLimits(environment, log, () => symbol.name, expectAction);
    }
    if (log.failed) for (const symbol of symbols) named.break(symbol);
    this.report(source, log);
  }

  private defineProcesses(source: Source, recursion: Recursion, group: readonly ProcessDeclaration[]): void {
    const log = new Log();
    const names = group.map(({ name }) => name);
    log.passes(() => expectDistinct(names, 'process'));
    this.report(source, log);
    const texts = new Set(names.map(({ text }) => text));
    const symbols = group.map(
      (declaration): ProcessSymbol => ({ kind: 'process', name: declaration.name, source, declaration }),
    );
    const publish = (symbol: ProcessSymbol): unknown => this.namespace.processes.set(symbol.name.text, symbol);
    if (recursion) symbols.forEach(publish);
    const headings: Heading[] = [];
    for (const [at, symbol] of symbols.entries()) {
      if (!this.finished) headings.push(this.heading(symbol, group[at], texts));
      publish(symbol);
    }
    const descending = new Set(recursion === 'rec' ? headings.flatMap(({ signature }) => signature ?? []) : []);
    for (const heading of headings) if (!this.finished) this.body(heading, descending);
  }

  private heading(symbol: ProcessSymbol, declaration: ProcessDeclaration, group: ReadonlySet<string>): Heading {
    const { environment } = this;
    const { source } = symbol;
    const resolution = resolveProcess(this.namespace, symbol, declaration, group);
    const written = new WrittenTypes(environment, resolution);
    const { typeParameters, linear, unrestricted } = declaration;
    const all = [...linear, ...unrestricted];
    const log = new Log();
    let parameters: (Parameter | undefined)[] | undefined;
    const check = (): void => {
      checkParameterNames(typeParameters, 'type parameter');
      const names = all.map(({ name }) => name);
      checkParameterNames(names, 'parameter');
      parameters = all.map(({ name, type: syntax }, at) =>
        log.attempt((): Parameter => {
          const type = written.of(syntax);
          const sort = at >= linear.length ? 'server' : environment.isCopyableValue(type) ? 'int' : 'endpoint';
          return { name: name.text, sort, type };
        }),
      );
    };
    withinLimits(environment, log, () => declaration.name, check);
    this.report(source, log);
    if (log.failed) return { declaration, resolution, parameters, signature: undefined };
    const index = environment.processes.push(UNCHECKED) - 1;
    const checked = parameters?.filter((parameter) => !!parameter) ?? [];
    const isPredefined = source === this.prelude?.source;
    const signature = { index, source, declaration, resolution, parameters: checked, isPredefined };
    environment.signatures.set(symbol, signature);
    return { declaration, resolution, parameters, signature };
  }

  private body({ declaration, resolution, parameters, signature }: Heading, descending: ReadonlySet<Signature>): void {
    const { environment, namespace, findings } = this;
    if (!parameters) return findings?.add(resolution);
    const takesNotes = !!findings;
    const checked = checkBody({ environment, namespace, resolution, declaration, parameters, descending, takesNotes });
    if (signature && checked.process) environment.processes[signature.index] = checked.process;
    this.report(resolution.source, checked.log);
    findings?.add(resolution, checked.notes);
  }

  /** The predefined processes have a namespace of their own, which is filled when a program first names one. */
  private predefined(text: string): ProcessSymbol | undefined {
    if (text === LOOP) return this.predefined('iters');
    if (!PRELUDE_NAMES.includes(text)) return undefined;
    if (!this.prelude) {
      const { namespace, findings } = this;
      const source = new Source('prelude.clls', PRELUDE);
      this.prelude = { source, namespace: new Namespace() };
      [this.namespace, this.findings] = [this.prelude.namespace, undefined];
      for (const item of parse(source).items) this.define(source, item);
      [this.namespace, this.findings] = [namespace, findings];
    }
    return this.prelude.namespace.processes.get(text);
  }
}
