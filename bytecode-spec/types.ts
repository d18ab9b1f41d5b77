import type { TypeKind } from './codes.ts';
import { BytecodeError } from './errors.ts';
import { LIMITS } from './limits.ts';
import { NodeIndex } from './node-index.ts';

/** Twice the index of a node, plus 1 for the dual of that node. Every node but a variable or a name is positive. */
export type Type = number;

export type { TypeKind };

export interface TypeNode {
  readonly kind: TypeKind;
  /**
   * The number of a variable, the de Bruijn index of a bound variable, or the definition of a name. On `int`, `bool`,
   * `string`, `state` and `statel`, the compiler keeps here what only the source distinguishes; a file always has 0.
   */
  readonly index: number;
  readonly parts: readonly Type[];
  /** The labels of a choice in increasing order, one for each part. */
  readonly labels: readonly string[];
  /** One more than the highest variable inside. */
  readonly variables: number;
  /** How many `sendty` binders the node needs around it. */
  readonly binders: number;
}

/** A named type. Its parameters are the variables of its body. */
export interface TypeDefinition {
  readonly name: string;
  readonly arity: number;
  body: Type;
}

const NOTHING: readonly never[] = [];

export const dual = (type: Type): Type => type ^ 1;
export const isDual = (type: Type): boolean => (type & 1) === 1;

/** The types of one program. Equal nodes are stored once, so a type that doubles at each step stays small. */
export class TypeTable {
  readonly definitions: TypeDefinition[] = [];
  private readonly index = new NodeIndex<TypeNode>();
  private readonly nodes = this.index.nodes;
  private readonly heads = new Map<Type, Type>();
  private steps = 0;

  make(kind: TypeKind, parts: readonly Type[] = NOTHING, index = 0, labels: readonly string[] = NOTHING): Type {
    let variables = kind === 'variable' ? index + 1 : 0;
    let binders = kind === 'bound' ? index + 1 : 0;
    for (let at = 0; at < parts.length; at++) {
      const part = this.node(parts[at]);
      variables = Math.max(variables, part.variables);
      binders = Math.max(binders, part.binders - (kind === 'sendty' ? 1 : 0));
    }
    const number = this.index.numberOf({ kind, index, parts, labels, variables, binders }, !this.isFull);
    if (number !== undefined) return number * 2;
    throw new BytecodeError('limit', `the program has more than ${LIMITS.types} distinct types`);
  }

  variable(index: number): Type {
    return this.make('variable', NOTHING, index);
  }

  /** The first `count` variables, with which generic code passes on its own type parameters. */
  variables(count: number): Type[] {
    const variables: Type[] = [];
    for (let index = 0; index < count; index++) variables.push(this.variable(index));
    return variables;
  }

  node(type: Type): TypeNode {
    return this.nodes[type >> 1];
  }

  /** A part as the holder of `type` sees it: the parts of a dual are dual too. */
  part(type: Type, index: number): Type {
    return this.node(type).parts[index] ^ (type & 1);
  }

  get isFull(): boolean {
    return this.nodes.length >= LIMITS.types;
  }

  get work(): number {
    return this.steps;
  }

  get exhausted(): boolean {
    return this.steps > LIMITS.typeSteps;
  }

  /** Starts the count of work again, for another pass over the program. */
  resetWork(): void {
    this.steps = 0;
  }

  /** Counts work, so that types which grow as they unfold end in a refusal. */
  charge(steps: number): void {
    this.steps += steps;
    if (this.exhausted) {
      throw new BytecodeError('limit', 'these types keep growing as they unfold, so they cannot be checked');
    }
  }

  /** Replaces a name by its definition, once. */
  unfold(type: Type): Type {
    const { index, parts } = this.node(type);
    return this.substitute(this.definitions[index].body, parts) ^ (type & 1);
  }

  /** Unfolds names until a constructor or a variable shows. */
  head(type: Type): Type {
    if (this.node(type).kind !== 'named') return type;
    const known = this.heads.get(type);
    if (known !== undefined) return known;
    const passed = new Set<Type>();
    let current = type;
    while (this.node(current).kind === 'named') {
      if (passed.has(current)) throw new BytecodeError('invalid', 'a type unfolds to itself without any action');
      passed.add(current);
      this.charge(1);
      current = this.heads.get(current) ?? this.unfold(current);
    }
    for (const name of passed) this.heads.set(name, current);
    return current;
  }

  /** What is under the `!`, `?`, `affine` or `coaffine` that the type starts with. */
  inside(type: Type): Type {
    return this.part(this.head(type), 0);
  }

  /** Whether the type starts with `kind` (positive) or with its dual. */
  is(type: Type, kind: TypeKind, positive: boolean): boolean {
    const head = this.head(type);
    return this.node(head).kind === kind && isDual(head) !== positive;
  }

  /** Whether the next action is a write that does not end the session. */
  isWritable(type: Type): boolean {
    return this.is(type, 'send', true) || this.is(type, 'choice', true) || this.is(type, 'sendty', true);
  }

  /** Undefined for a variable, whose polarity is known only at run time. */
  isPositive(type: Type): boolean | undefined {
    const head = this.head(type);
    return this.node(head).kind === 'variable' ? undefined : !isDual(head);
  }

  /** Replaces variable `i` by `values[i]`. There is a value for every variable of the type. */
  substitute(type: Type, values: readonly Type[]): Type {
    const { kind, index, variables } = this.node(type);
    if (variables === 0) return type;
    if (kind === 'variable') return values[index] ^ (type & 1);
    return this.rewrite(type, (node, self) => {
      if (node.variables === 0) return self;
      return node.kind === 'variable' ? values[node.index] : undefined;
    });
  }

  /** The continuation of a `sendty` or `recvty` type, with `value` for its bound variable. */
  open(type: Type, value: Type): Type {
    return this.rewrite(this.part(type, 0), (node, self, depth) => {
      if (node.binders <= depth) return self;
      return node.kind === 'bound' ? value : undefined;
    });
  }

  /** Rebuilds a type from the leaves up. It keeps its own stack, since a protocol may be 100,000 actions long. */
  private rewrite(root: Type, replace: (node: TypeNode, self: Type, depth: number) => Type | undefined): Type {
    const done = new Map<number, Type>();
    const keyOf = (type: Type, depth: number): number => depth * LIMITS.types + (type >> 1);
    /** What a positive type becomes, if that is known by now. */
    const known = (type: Type, depth: number): Type | undefined =>
      replace(this.node(type), type, depth) ?? done.get(keyOf(type, depth));
    // Pairs of a positive type and the number of `sendty` binders around it.
    const stack = [root & ~1, 0];
    while (stack.length > 0) {
      const height = stack.length;
      const type = stack[height - 2];
      const depth = stack[height - 1];
      if (known(type, depth) === undefined) {
        const node = this.node(type);
        this.charge(1 + node.parts.length);
        const inner = node.kind === 'sendty' ? depth + 1 : depth;
        const parts = node.parts.map((part) => {
          const rewritten = known(part & ~1, inner);
          if (rewritten === undefined) stack.push(part & ~1, inner);
          return (rewritten ?? 0) ^ (part & 1);
        });
        if (stack.length > height) continue;
        done.set(keyOf(type, depth), this.make(node.kind, parts, node.index, node.labels));
      }
      stack.pop();
      stack.pop();
    }
    return (known(root & ~1, 0) as Type) ^ (root & 1);
  }
}
