import { LIMITS } from '../../bytecode-spec/limits.ts';
import { dual, type Type, type TypeKind } from '../../bytecode-spec/types.ts';
import { plural } from '../diagnostics.ts';
import type { BuiltInType } from '../resolve/built-ins.ts';
import type { Resolution } from '../resolve/resolution.ts';
import { MOVE_UP } from '../resolve/unknown-names.ts';
import type { Name, TypeAtom, TypePrefix, TypeSyntax } from '../syntax.ts';
import { type Environment, UNSHARED } from './environment.ts';
import { expectDistinct, Refusal, refuse, refuseUnknown } from './log.ts';
import { COPYABLE, KEY_RULE } from './values/value-table.ts';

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

const VALUE_TYPES = 'those are `int`, `long`, `float`, `bool`, `string`, and tuples, arrays and maps of them';

/** May put another type in place of a named one, which `written` works out. */
export type Mend = (name: Name, definition: number, written: () => Type) => Type;

/** Turns the types that one definition writes into types of the table. */
export class WrittenTypes {
  /** How many `sendty` and `recvty` are around the current place. */
  private binders = 0;
  private mend: Mend | undefined;
  /** The tuples, arrays and maps in the last type, innermost first, each with its parts as they are written. */
  private compounds: [Type, readonly TypeSyntax[]][] = [];
  /** What each type parameter stands for. Those that range over sessions are numbered among themselves. */
  private readonly parameters: readonly Type[];
  private readonly valueParameters: number;

  /** `valueArguments` has the type for each type parameter that ranges over values. Without it, all are variables. */
  constructor(
    private readonly environment: Environment,
    private readonly resolution: Resolution,
    valueArguments: readonly (Type | undefined)[] = [],
  ) {
    let variables = 0;
    this.parameters = valueArguments.map((type) => type ?? environment.types.variable(variables++));
    this.valueParameters = valueArguments.length - variables;
  }

  /** A type that a process writes. All that it needs must be defined. */
  of(syntax: TypeSyntax, mend?: Mend): Type {
    const type = this.ofDefinition(syntax, mend);
    const { named } = this.environment;
    const missing = named.missingFrom(type);
    if (!missing) {
      this.checkCompounds();
      return type;
    }
    if (named.isBroken(missing)) throw new Refusal();
    return refuse(syntax, `this type needs \`${missing.name.text}\`, which is not defined yet`, { hint: MOVE_UP });
  }

  /** The type of a value, in its plain form. */
  value(syntax: TypeSyntax): Type {
    const type = this.valueWithVariables(syntax);
    if (this.environment.types.node(type).variables === 0) return type;
    const hint = 'a type parameter of a process ranges over values if it is written `value A`';
    return refuse(syntax, 'this has a type variable that may be any session type, so it is not the type of a value', {
      hint,
    });
  }

  /** The same, where each type variable is known to range over values. */
  valueWithVariables(syntax: TypeSyntax): Type {
    const { types, values } = this.environment;
    const type = this.expectValue(syntax, this.of(syntax), 'this is not the type of a value');
    if (types.node(type).variables > 0 || values.of(type) !== undefined) return type;
    return refuse(syntax, 'this type has a map with keys that a map cannot have', { hint: KEY_RULE });
  }

  /** Checks the parts of the compounds in the last type. One that needs a later type is checked where it is read. */
  checkCompounds(): void {
    const { types, values, named } = this.environment;
    for (const [type, written] of this.compounds) {
      if (named.missingFrom(type)) continue;
      const { kind, parts } = types.node(type);
      const message = `a part of ${kind === 'array' ? 'an' : 'a'} ${kind} must be the type of a value`;
      const [first] = parts.map((part, at) => this.expectValue(written[at], part, message));
      if (kind === 'map' && !values.isKey(first))
        refuse(written[0], 'this cannot be the key of a map', { hint: KEY_RULE });
      values.of(type);
    }
  }

  private expectValue(syntax: TypeSyntax, type: Type, message: string): Type {
    const { values } = this.environment;
    const plain = values.withVariables(type);
    if (plain !== undefined) return plain;
    const hint =
      values.withVariables(dual(type)) === undefined ? VALUE_TYPES : 'write it without `~`, as `int` or `string`';
    return refuse(syntax, message, { hint });
  }

  /** The body of a type's definition, which may name types that come later. */
  ofDefinition(syntax: TypeSyntax, mend?: Mend): Type {
    this.mend = mend;
    this.binders = 0;
    this.compounds = [];
    return this.type(syntax);
  }

  private type({ prefixes, atom }: TypeSyntax): Type {
    const outer = this.binders;
    const payloads = prefixes.map((prefix) => {
      if ('binder' in prefix && ++this.binders > LIMITS.registers) {
        refuse(prefix.binder, `a type binds at most ${LIMITS.registers} type variables`);
      }
      return 'payload' in prefix ? this.type(prefix.payload) : 0;
    });
    const inner = this.atom(atom);
    this.binders = outer;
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
    expectDistinct(labels, 'label', '#');
    const long = labels.find(({ text }) => text.length > LIMITS.nameLength);
    if (long) refuse(long, `a label has at most ${LIMITS.nameLength} characters`);
    const arms = atom.arms.map(({ label, type }) => ({ label: label.text, type: this.type(type) }));
    arms.sort((a, b) => (a.label < b.label ? -1 : 1));
    const [parts, sorted] = [arms.map(({ type }) => type), arms.map(({ label }) => label)];
    return this.make('choice', parts, atom.kind === 'offer', 0, sorted);
  }

  private named(name: Name, args: readonly TypeSyntax[]): Type {
    const { types, named } = this.environment;
    const symbol = this.resolution.symbolOf(name);
    if (symbol.kind === 'unknown') refuseUnknown(name, symbol);
    if (symbol.kind === 'type variable' || symbol.kind === 'bound type') {
      expectArguments(name, 0, args);
      if (symbol.kind === 'type variable')
        return this.parameters[symbol.level] ?? types.variable(symbol.level - this.valueParameters);
      return types.make('bound', [], this.binders - 1 - symbol.level);
    }
    if (symbol.kind === 'built-in type') return this.builtIn(name, symbol.word, args);
    if (symbol.kind !== 'type' || named.isBroken(symbol)) throw new Refusal();
    const definition = named.refer(symbol);
    expectArguments(name, types.definitions[definition].arity, args);
    const written = (): Type => {
      const parts = args.map((argument) => this.type(argument));
      return types.make('named', parts, definition);
    };
    if (!this.mend) return written();
    const { binders } = this;
    const mended = this.mend(name, definition, written);
    // `written` may have been given up halfway.
    this.binders = binders;
    return mended;
  }

  private builtIn(name: Name, word: BuiltInType, args: readonly TypeSyntax[]): Type {
    const { types, values } = this.environment;
    if (word !== 'tuple' && word !== 'array' && word !== 'map') {
      expectArguments(name, 0, args);
      return values.scalars[word];
    }
    if (word !== 'tuple') expectArguments(name, word === 'map' ? 2 : 1, args);
    else if (args.length < 2)
      refuse(name, `the type \`tuple\` takes at least 2 arguments, but is given ${args.length}`);
    const parts = args.map((argument) => this.type(argument));
    const type = types.make(word, parts);
    this.compounds.push([type, args]);
    return type;
  }
}

function expectArguments(name: Name, count: number, args: readonly TypeSyntax[]): void {
  if (args.length === count) return;
  refuse(name, `the type \`${name.text}\` takes ${plural(count, 'argument')}, but is given ${args.length}`);
}
