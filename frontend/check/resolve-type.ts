import { LIMITS } from '../../bytecode-spec/limits.ts';
import { dual, type Type, type TypeKind } from '../../bytecode-spec/types.ts';
import { type Details, diagnostic, Refusal } from '../diagnostics.ts';
import type { Source, Span } from '../source.ts';
import { suggest } from '../suggest.ts';
import type { Name, TypeAtom, TypeDeclaration, TypePrefix, TypeSyntax } from '../syntax.ts';
import { BROKEN, COPYABLE, type Environment, UNSHARED } from './environment.ts';

export const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

/** Each word's node, its index, and whether the word is the dual of that node. */
const CONSTANTS: Record<string, [TypeKind, number, boolean]> = {
  close: ['close', 0, false],
  wait: ['close', 0, true],
  int: ['int', COPYABLE, false],
  coint: ['int', COPYABLE, true],
  lint: ['int', 0, false],
  colint: ['int', 0, true],
  lbool: ['bool', 0, false],
  colbool: ['bool', 0, true],
  lstring: ['string', 0, false],
  colstring: ['string', 0, true],
};

const MODALITIES: typeof CONSTANTS = {
  '!': ['bang', 0, false],
  '?': ['bang', 0, true],
  affine: ['affine', 0, false],
  coaffine: ['affine', 0, true],
  state: ['state', 0, false],
  usage: ['state', 0, true],
  statel: ['statel', 0, false],
  usagel: ['statel', 0, true],
  lstate: ['state', UNSHARED, false],
  lusage: ['state', UNSHARED, true],
  lstatel: ['statel', UNSHARED, false],
  lusagel: ['statel', UNSHARED, true],
};

const MOVE_UP = 'move its definition above this one';

/** May put another type in place of a named one, which `written` resolves. */
export type Mend = (name: Name, definition: number, written: () => Type) => Type;

/** Turns the types that one file writes into types of the table. */
export class TypeResolver {
  /** The names bound by the `sendty` and `recvty` around the current place, innermost last. */
  private binders: string[] = [];
  private variables: readonly string[] = [];
  private mend: Mend | undefined;
  private defining = false;

  constructor(
    private readonly environment: Environment,
    readonly source: Source,
  ) {}

  fail(span: Span, message: string, details?: Details): never {
    throw new Refusal(() => diagnostic('error', this.source, span, message, details));
  }

  /** Refuses a list in which a name comes twice. */
  expectDistinct(names: readonly Name[], what: string, prefix = ''): void {
    const seen = new Map<string, Name>();
    for (const name of names) {
      const first = seen.get(name.text);
      const related = first && { span: first, label: 'it first comes here' };
      if (related) this.fail(name, `the ${what} \`${prefix}${name.text}\` comes twice`, { related });
      seen.set(name.text, name);
    }
  }

  /** `variables` are the names of the type variables in scope, by number. */
  resolve(syntax: TypeSyntax, variables: readonly string[], mend?: Mend): Type {
    this.mend = mend;
    this.binders = [];
    this.variables = variables;
    const type = this.type(syntax);
    const { forwardTypes, typeNames } = this.environment;
    const missing = this.defining ? undefined : forwardTypes.missingFrom(type);
    if (missing === undefined) return type;
    if (typeNames.get(missing) === BROKEN) throw new Refusal();
    return this.fail(syntax, `this type needs \`${missing}\`, which is not defined yet`, { hint: MOVE_UP });
  }

  /** The body of a definition, which may name types that come later. */
  resolveBody({ parameters, body }: TypeDeclaration): Type {
    const variables = parameters.map(({ text }) => text);
    this.defining = true;
    try {
      return this.resolve(body, variables);
    } finally {
      this.defining = false;
    }
  }

  private type({ prefixes, atom }: TypeSyntax): Type {
    const outer = this.binders.length;
    const payloads = prefixes.map((prefix) => {
      if ('binder' in prefix && this.binders.push(prefix.binder.text) > LIMITS.registers) {
        this.fail(prefix.binder, `a type binds at most ${LIMITS.registers} type variables`);
      }
      return 'payload' in prefix ? this.type(prefix.payload) : 0;
    });
    const inner = this.atom(atom);
    this.binders.length = outer;
    return prefixes.reduceRight((rest, prefix, at) => this.prefix(prefix, payloads[at], rest), inner);
  }

  /** A negative type is stored as the dual of the positive one with dual parts. */
  private make(kind: TypeKind, parts: Type[], negative: boolean, index = 0, labels?: string[]): Type {
    const { types } = this.environment;
    return negative ? dual(types.make(kind, parts.map(dual), index, labels)) : types.make(kind, parts, index, labels);
  }

  private prefix(prefix: TypePrefix, payload: Type, rest: Type): Type {
    if ('binder' in prefix) return this.make('sendty', [rest], prefix.kind === 'recvty');
    if ('payload' in prefix) {
      return this.make('send', [prefix.kind === 'function' ? dual(payload) : payload, rest], prefix.kind !== 'send');
    }
    if (prefix.word === '~') return dual(rest);
    // `state! A` is a cell of `!A`.
    const replicated = prefix.word.length > 1 && prefix.word.includes('!');
    const [kind, index, negative] = MODALITIES[replicated ? prefix.word.replace('!', '') : prefix.word];
    return this.make(kind, [replicated ? this.make('bang', [rest], negative) : rest], negative, index);
  }

  private atom(atom: TypeAtom): Type {
    if (atom.kind === 'group') return this.type(atom.type);
    if (atom.kind === 'name') return this.named(atom.name, atom.args);
    if (atom.kind === 'constant') {
      const [kind, index, negative] = CONSTANTS[atom.word];
      return this.make(kind, [], negative, index);
    }
    const labels = atom.arms.map(({ label }) => label);
    this.expectDistinct(labels, 'label', '#');
    const long = labels.find(({ text }) => text.length > LIMITS.nameLength);
    if (long) this.fail(long, `a label has at most ${LIMITS.nameLength} characters`);
    const arms = atom.arms.map(({ label, type }) => ({ label: label.text, type: this.type(type) }));
    arms.sort((a, b) => (a.label < b.label ? -1 : 1));
    const [parts, sorted] = [arms.map(({ type }) => type), arms.map(({ label }) => label)];
    return this.make('choice', parts, atom.kind === 'offer', 0, sorted);
  }

  private named(name: Name, args: readonly TypeSyntax[]): Type {
    const { types, typeNames, forwardTypes } = this.environment;
    const { binders, variables } = this;
    this.environment.spend((binders.length + variables.length) >> 4);
    const expectArguments = (count: number): void => {
      if (args.length === count) return;
      this.fail(name, `the type \`${name.text}\` takes ${plural(count, 'argument')}, but is given ${args.length}`);
    };
    const bound = binders.lastIndexOf(name.text);
    const variable = variables.lastIndexOf(name.text);
    if (bound >= 0 || variable >= 0) {
      expectArguments(0);
      return bound >= 0 ? types.make('bound', [], binders.length - 1 - bound) : types.variable(variable);
    }
    const definition = typeNames.get(name.text) ?? (this.defining ? forwardTypes.refer(name.text) : undefined);
    if (definition === BROKEN) throw new Refusal();
    if (definition === undefined) {
      const hint = (): string | undefined =>
        forwardTypes.isUpcoming(name.text)
          ? MOVE_UP
          : suggest(name.text, [...binders, ...variables, ...typeNames.keys(), ...Object.keys(CONSTANTS)]);
      this.fail(name, `there is no type \`${name.text}\``, { hint });
    }
    expectArguments(types.definitions[definition].arity);
    const written = (): Type =>
      types.make(
        'named',
        args.map((argument) => this.type(argument)),
        definition,
      );
    return this.mend ? this.mend(name, definition, written) : written();
  }
}
