import { BytecodeError } from '../../bytecode-spec/errors.ts';
import { LIMITS } from '../../bytecode-spec/limits.ts';
import { type Process as CoreProcess, instruction, type Parameter } from '../../bytecode-spec/program.ts';
import { type Diagnostic, diagnostic, Refusal } from '../diagnostics.ts';
import { SOURCE_LIMITS } from '../limits.ts';
import { parse } from '../parse/parse.ts';
import { LOOP, LOOP_KINDS, type LoopKind, PRELUDE, PRELUDE_NAMES } from '../prelude.ts';
import { Source, type Span } from '../source.ts';
import type { Name, Process, ProcessDeclaration, Recursion, TypeDeclaration } from '../syntax.ts';
import { BROKEN, Environment, type Signature } from './environment.ts';
import { FreeNames } from './free-names.ts';
import { mendFromCalls } from './mend.ts';
import { checkProcess } from './processes.ts';
import { TypeResolver } from './resolve-type.ts';
import { type Definition, Scope } from './scope.ts';

const texts = (names: readonly Name[]): string[] => names.map(({ text }) => text);

/** Holds a process's place until its body is checked, and for ever if that has an error. */
const UNCHECKED: CoreProcess = { name: '', typeParameters: 0, parameters: [], code: [instruction('unreachable')] };

/**
 * Checks definitions one after the other, and collects their core terms. Core terms are bytecode instructions over
 * variables that are bound once in each process, with the parameters first. Closures do not list their captures yet.
 */
export class Definitions {
  readonly environment = new Environment((name) => this.predefined(name));
  readonly processes: CoreProcess[] = [];
  diagnostics: Diagnostic[] = [];
  private prelude: Map<string, Signature> | undefined;

  private get errors(): number {
    return this.diagnostics.filter(({ severity }) => severity === 'error').length;
  }

  /** Whether there is no point in checking further. */
  get finished(): boolean {
    return this.environment.exhausted || this.errors >= SOURCE_LIMITS.errors;
  }

  /** Runs one check. An error in it becomes a diagnostic, so that the next definition is checked all the same. */
  attempt(source: Source, place: () => Span, check: () => void): boolean {
    try {
      check();
      return true;
    } catch (error) {
      if (error instanceof BytecodeError) {
        // Once the table of types is full, every later definition would fail in the same way.
        const full = error.message.includes('distinct types');
        if (full) this.environment.giveUp();
        const hint = full ? 'the types here may keep growing as they unfold' : undefined;
        this.diagnostics.push(diagnostic('error', source, place(), error.message, { hint }));
      } else if (!(error instanceof Refusal)) throw error;
      else if (error.explain) this.diagnostics.push(error.explain());
      return false;
    }
  }

  defineTypes(source: Source, recursion: Recursion, group: readonly TypeDeclaration[]): void {
    const { types, typeNames, recursiveTypes, forwardTypes } = this.environment;
    const resolver = new TypeResolver(this.environment, source);
    let current = group[0].name;
    const indexes = group.map(({ name, parameters }) => {
      const promised = typeNames.has(name.text) ? undefined : forwardTypes.promise(name.text);
      const index = promised ?? types.definitions.push({ name: name.text, arity: parameters.length, body: 0 }) - 1;
      if (recursion) {
        typeNames.set(name.text, index);
        recursiveTypes.add(index);
      }
      return index;
    });
    const check = (): void => {
      const names = group.map(({ name }) => name);
      resolver.expectDistinct(names, 'type');
      for (const [at, declaration] of group.entries()) {
        current = declaration.name;
        this.checkParameterNames(resolver, declaration.parameters, 'type parameter');
        types.definitions[indexes[at]].body = resolver.resolveBody(declaration);
        typeNames.set(current.text, indexes[at]);
      }
      for (const [at, name] of names.entries()) forwardTypes.fulfil(name.text, indexes[at]);
      for (const [at, index] of indexes.entries()) {
        current = names[at];
        const { body } = types.definitions[index];
        // A type that has its first action in view cannot unfold to itself.
        if (recursiveTypes.has(index) && types.node(body).kind === 'named') {
          if (forwardTypes.missingFrom(body) === undefined) types.head(body);
        }
      }
    };
    if (!this.attempt(source, () => current, check)) for (const { name } of group) typeNames.set(name.text, BROKEN);
  }

  defineProcesses(source: Source, recursion: Recursion, declarations: readonly ProcessDeclaration[]): Signature[] {
    const { signatures } = this.environment;
    const resolver = new TypeResolver(this.environment, source);
    const names = declarations.map(({ name }) => name);
    this.attempt(
      source,
      () => names[0],
      () => resolver.expectDistinct(names, 'process'),
    );
    const group: Signature[] = [];
    for (const declaration of declarations) {
      if (this.finished) break;
      const sign = (): number => group.push(this.signature(resolver, declaration));
      if (!this.attempt(source, () => declaration.name, sign)) signatures.set(declaration.name.text, BROKEN);
    }
    const publish = (signature: Signature): unknown => signatures.set(signature.declaration.name.text, signature);
    if (recursion) group.forEach(publish);
    const members = new Set(group);
    for (const signature of group) {
      if (!this.finished) this.checkBody(resolver, signature, recursion, members);
      publish(signature);
    }
    return group;
  }

  /** Checks a top-level process, and gives its index. */
  defineCommand(source: Source, span: Span, body: Process): number {
    const name = { text: '', start: span.start, end: span.end };
    const resolver = new TypeResolver(this.environment, source);
    const signature = this.signature(resolver, { name, typeParameters: [], linear: [], unrestricted: [], body });
    this.checkBody(resolver, signature, null, new Set());
    return signature.index;
  }

  private checkParameterNames(resolver: TypeResolver, names: readonly Name[], what: string): void {
    resolver.expectDistinct(names, what);
    const extra = names[LIMITS.registers];
    if (extra) resolver.fail(extra, `a definition has at most ${LIMITS.registers} ${what}s`);
  }

  private signature(resolver: TypeResolver, declaration: ProcessDeclaration): Signature {
    const { typeParameters, linear, unrestricted } = declaration;
    const all = [...linear, ...unrestricted];
    const names = all.map(({ name }) => name);
    this.checkParameterNames(resolver, typeParameters, 'type parameter');
    this.checkParameterNames(resolver, names, 'parameter');
    const variables = texts(typeParameters);
    const parameters = all.map(({ name, type: written }, at): Parameter => {
      const type = resolver.resolve(written, variables);
      const sort = at >= linear.length ? 'server' : this.environment.isCopyableInt(type) ? 'int' : 'endpoint';
      return { name: name.text, sort, type };
    });
    return { index: this.processes.push(UNCHECKED) - 1, source: resolver.source, declaration, parameters };
  }

  /** A body with an error gets a second try, in case the fault is only in a cut's annotation. */
  private checkBody(resolver: TypeResolver, signature: Signature, recursion: Recursion, group: Set<Signature>): void {
    const start = this.diagnostics.length;
    if (this.tryBody(resolver, signature, recursion, group, false)) return;
    const errors = this.diagnostics.splice(start);
    if (!this.environment.exhausted && this.tryBody(resolver, signature, recursion, group, true)) return;
    this.diagnostics.splice(start, Infinity, ...errors);
  }

  private tryBody(
    resolver: TypeResolver,
    signature: Signature,
    recursion: Recursion,
    group: Set<Signature>,
    mendsCuts: boolean,
  ): boolean {
    const { index, declaration, parameters } = signature;
    const { name, typeParameters, body } = declaration;
    const definition: Definition = {
      environment: this.environment,
      resolver,
      free: new FreeNames(),
      name: name.text,
      recursion,
      group,
      mend: mendsCuts ? mendFromCalls(body) : undefined,
      report: (remark) => {
        if (this.diagnostics.length - this.errors < SOURCE_LIMITS.errors) this.diagnostics.push(remark);
      },
      check: checkProcess,
      spellings: new Map(),
      notes: new Map(),
      variables: parameters.length,
    };
    const scope = new Scope(definition, body[0], texts(typeParameters));
    const check = (): void => {
      for (const [variable, written] of [...declaration.linear, ...declaration.unrestricted].entries()) {
        const { sort, type } = parameters[variable];
        definition.spellings.set(type, written.type);
        scope.bind({ name: written.name, variable, sort, type, descent: variable === 0 ? 'same' : 'none' });
      }
      checkProcess(scope, body);
      this.processes[index] = { name: name.text, typeParameters: typeParameters.length, parameters, code: scope.code };
    };
    return this.attempt(resolver.source, () => scope.statement, check);
  }

  /** The predefined loops by their index, once a program has named one. */
  get loops(): Map<number, LoopKind> {
    const { prelude } = this;
    return new Map(prelude && LOOP_KINDS.map((kind) => [(prelude.get(kind) as Signature).index, kind]));
  }

  private predefined(name: string): Signature | undefined {
    if (name === LOOP) return this.predefined('iters');
    if (!PRELUDE_NAMES.includes(name)) return undefined;
    if (!this.prelude) {
      const { signatures } = this.environment;
      const own = PRELUDE_NAMES.map((each) => signatures.get(each));
      const source = new Source('prelude.clls', PRELUDE);
      const defined = parse(source).items.flatMap((item) =>
        item.kind === 'processes' ? this.defineProcesses(source, item.recursion, item.group) : [],
      );
      this.prelude = new Map(defined.map((signature) => [signature.declaration.name.text, signature]));
      // The program's own definitions of these names stay in force.
      for (const [at, each] of PRELUDE_NAMES.entries()) {
        const signature = own[at];
        if (signature) signatures.set(each, signature);
        else signatures.delete(each);
      }
    }
    return this.prelude.get(name);
  }
}
