import type { Type } from '../../bytecode-spec/types.ts';
import type { TypeDeclaration } from '../syntax.ts';
import type { Environment } from './environment.ts';

/** A type definition may name a type that the program defines later. That type gets its number at once. */
export class ForwardTypes {
  /** The number of parameters of each type that the program goes on to define. */
  private readonly upcoming = new Map<string, number>();
  /** The types that have a number but no body yet. */
  private readonly promised = new Map<string, number>();
  /** The types that were named ahead of their definitions. No other can close a cycle unannounced. */
  private readonly named = new Set<number>();

  constructor(private readonly environment: Environment) {}

  /** Starts on a program that has these declarations. */
  expect(declarations: readonly TypeDeclaration[]): void {
    this.upcoming.clear();
    this.promised.clear();
    for (const { name, parameters } of declarations) {
      if (!this.upcoming.has(name.text)) this.upcoming.set(name.text, parameters.length);
    }
  }

  isUpcoming(name: string): boolean {
    return this.upcoming.has(name);
  }

  /** Names a type ahead of its definition. */
  refer(name: string): number | undefined {
    const definition = this.promise(name);
    if (definition !== undefined) this.named.add(definition);
    return definition;
  }

  /** The number that a type will have, if the program goes on to define it. */
  promise(name: string): number | undefined {
    const arity = this.upcoming.get(name);
    if (arity !== undefined && !this.promised.has(name)) {
      this.promised.set(name, this.environment.types.definitions.push({ name, arity, body: 0 }) - 1);
    }
    return this.promised.get(name);
  }

  /** Notes that a type now has its body. If it was promised and leads back to itself, it is recursive. */
  fulfil(name: string, definition: number): void {
    const { types, recursiveTypes } = this.environment;
    if (this.promised.get(name) !== definition) return;
    this.promised.delete(name);
    if (!this.named.has(definition) || recursiveTypes.has(definition)) return;
    const cycle = this.find(types.definitions[definition].body, (index) => index === definition);
    if (cycle !== undefined) recursiveTypes.add(definition);
  }

  /** The name of a type that `type` needs and that has no body yet. */
  missingFrom(type: Type): string | undefined {
    if (this.promised.size === 0 || this.named.size === 0) return undefined;
    const found = this.find(type, (index) => this.isPromised(index));
    return found === undefined ? undefined : this.environment.types.definitions[found].name;
  }

  private isPromised(definition: number): boolean {
    return this.promised.get(this.environment.types.definitions[definition].name) === definition;
  }

  /** A definition that the type leads to and that passes the test. */
  private find(root: Type, test: (definition: number) => boolean): number | undefined {
    const { types } = this.environment;
    const reached = new Set([root & ~1]);
    for (const type of reached) {
      const { kind, index, parts } = types.node(type);
      this.environment.spend(1 + parts.length);
      for (const part of parts) reached.add(part & ~1);
      if (kind !== 'named') continue;
      if (test(index)) return index;
      if (!this.isPromised(index)) reached.add(types.definitions[index].body & ~1);
    }
    return undefined;
  }
}
