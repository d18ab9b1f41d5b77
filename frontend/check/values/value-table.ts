import { BytecodeError } from '../../../bytecode-spec/errors.ts';
import { LIMITS } from '../../../bytecode-spec/limits.ts';
import type { Parameter, ValueSort } from '../../../bytecode-spec/program.ts';
import { dual, isDual, type Type, type TypeTable } from '../../../bytecode-spec/types.ts';
import {
  isCompoundKind,
  isValueKind,
  type ScalarKind,
  tooDeep,
  type ValueKind,
  ValueTypes,
} from '../../../bytecode-spec/value-types.ts';

// The type of a value is the session type that provides it, in its plain form: with no names in it, and with `int`,
// `bool` and `string` for their linear kin. The table of types stores equal nodes once, so `===` compares plain types.

/** The `index` of an `int`, `bool` or `string` node whose reader may copy it. */
export const COPYABLE = 1;

/** A value is `opaque` if its type is a parameter of the definition that is being checked. */
export type Kind = ValueKind | 'opaque';

export const KEY_RULE = 'the key of a map can be any value that holds no `float` and no `map`';

/** Which of a program's types are those of values. */
export class ValueTable {
  readonly scalars: Readonly<Record<ScalarKind, Type>>;
  private readonly measured: ValueTypes;
  private readonly plain = new Map<Type, Type | undefined>();
  /** For what each opaque type unfolds to, that type. */
  private readonly opaques = new Map<Type, Type>();

  constructor(private readonly types: TypeTable) {
    this.measured = new ValueTypes(types);
    this.scalars = {
      int: types.make('int', [], COPYABLE),
      bool: types.make('bool', [], COPYABLE),
      string: types.make('string', [], COPYABLE),
      long: types.make('long'),
      float: types.make('float'),
    };
  }

  /**
   * A new value type that equals no other. It is a name for a tuple with no parts and a number of its own, so the rules
   * of sessions need no case for it. It never gets into code that is kept.
   */
  opaque(name: string): Type {
    const { types } = this;
    const body = types.make('tuple', [], this.opaques.size + 1);
    const type = types.make('named', [], types.definitions.push({ name, arity: 0, body }) - 1);
    this.opaques.set(body, type);
    return type;
  }

  /** The plain type of the value that a session provides, if it does. */
  of(type: Type): Type | undefined {
    const plain = this.withVariables(type);
    return plain !== undefined && this.measured.of(plain) ? plain : undefined;
  }

  /** The same, where any variable is taken to be a value type, and any type to be a key. */
  withVariables(type: Type): Type | undefined {
    return this.plain.get(type) ?? this.expand(type, []);
  }

  kindOf(plain: Type): Kind {
    const { kind } = this.types.node(plain);
    return isValueKind(kind) ? kind : 'opaque';
  }

  sortOf(plain: Type): ValueSort {
    const kind = this.kindOf(plain);
    return kind === 'opaque' || isCompoundKind(kind) ? 'compound' : kind;
  }

  /** A parameter that takes a value of this type. */
  parameter(name: string, plain: Type): Parameter {
    const sort = this.sortOf(plain);
    return { name, sort, type: sort === 'compound' ? plain : dual(plain) };
  }

  /** An opaque type passes both tests. Each instance of its definition is tested again. */
  isOrdered(plain: Type): boolean {
    return this.measured.of(plain)?.isOrdered ?? true;
  }

  isKey(plain: Type): boolean {
    return this.measured.of(plain)?.isKey ?? true;
  }

  /** `path` has the compounds around this type. */
  private expand(type: Type, path: readonly Type[]): Type | undefined {
    if (!this.plain.has(type)) this.plain.set(type, this.expandHead(this.types.head(type), path));
    return this.plain.get(type);
  }

  private expandHead(head: Type, path: readonly Type[]): Type | undefined {
    const { types } = this;
    const { kind, parts } = types.node(head);
    if (isDual(head)) return undefined;
    if (kind === 'variable' || kind === 'bound') return head;
    if (!isValueKind(kind)) return undefined;
    if (!isCompoundKind(kind)) return this.scalars[kind];
    if (parts.length === 0) return this.opaques.get(head);
    if (path.includes(head)) {
      throw new BytecodeError(
        'invalid',
        'the type of a value cannot contain itself; for a list or a tree, use a `choice`',
      );
    }
    if (path.length >= LIMITS.valueDepth) tooDeep();
    types.charge(parts.length);
    const inside = [...path, head];
    const plain = parts.map((part) => this.expand(part, inside));
    return plain.every((part) => part !== undefined) ? types.make(kind, plain) : undefined;
  }
}
