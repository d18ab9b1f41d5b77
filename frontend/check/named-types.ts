import type { Type, TypeTable } from '../../bytecode-spec/types.ts';
import type { TypeSymbol } from '../resolve/symbols.ts';
import type { Work } from './work.ts';

/**
 * The program's type definitions, each with its number in the table of types. A definition may name a type that the
 * program defines later. That type gets its number at once, and is awaited until it has its body.
 */
export class NamedTypes {
  private readonly numbers = new Map<TypeSymbol, number>();
  private readonly symbols = new Map<number, TypeSymbol>();
  private readonly defined = new Set<number>();
  private readonly broken = new Set<TypeSymbol>();
  private readonly recursive = new Set<number>();
  private readonly awaited = new Set<number>();
  private readonly unfoldings = new Map<Type, boolean>();

  constructor(
    private readonly types: TypeTable,
    private readonly work: Work,
  ) {}

  /** Starts on another text, which cannot keep the promises of the last. */
  forgetAwaited(): void {
    this.awaited.clear();
  }

  numberOf(symbol: TypeSymbol): number {
    let number = this.numbers.get(symbol);
    if (number === undefined) {
      const arity = symbol.declaration?.parameters.length ?? 0;
      number = this.types.definitions.push({ name: symbol.name.text, arity, body: 0 }) - 1;
      this.numbers.set(symbol, number);
      this.symbols.set(number, symbol);
    }
    return number;
  }

  symbolOf(number: number): TypeSymbol | undefined {
    return this.symbols.get(number);
  }

  /** The number of a type that is being named, perhaps ahead of its definition. */
  refer(symbol: TypeSymbol): number {
    const number = this.numberOf(symbol);
    if (!this.defined.has(number) && !this.recursive.has(number)) this.awaited.add(number);
    return number;
  }

  declareRecursive(symbol: TypeSymbol): void {
    this.recursive.add(this.numberOf(symbol));
  }

  isRecursive(number: number): boolean {
    return this.recursive.has(number);
  }

  /** Gives a type its body. If it was awaited and leads back to itself, it is recursive. */
  define(symbol: TypeSymbol, body: Type): void {
    const number = this.numberOf(symbol);
    this.types.definitions[number].body = body;
    this.defined.add(number);
    if (!this.awaited.delete(number) || this.recursive.has(number)) return;
    if (this.find(body, (other) => other === number) !== undefined) this.recursive.add(number);
  }

  /** Notes that a definition has an error. The types that have named it wait for ever. */
  break(symbol: TypeSymbol): void {
    this.broken.add(symbol);
  }

  isBroken(symbol: TypeSymbol): boolean {
    return !symbol.declaration || this.broken.has(symbol);
  }

  /** A type that `type` needs and that has no body yet. */
  missingFrom(type: Type): TypeSymbol | undefined {
    if (this.awaited.size === 0) return undefined;
    const found = this.find(type, (number) => this.awaited.has(number));
    return found === undefined ? undefined : this.symbols.get(found);
  }

  /** Whether getting at the type's next action unfolds a recursive definition. */
  startsUnfolding(type: Type): boolean {
    const { types } = this;
    const passed: Type[] = [];
    let answer: boolean | undefined;
    for (let current = type; types.node(current).kind === 'named'; current = types.unfold(current)) {
      answer = this.recursive.has(types.node(current).index) || this.unfoldings.get(current);
      if (answer !== undefined) break;
      passed.push(current);
      types.charge(1);
    }
    for (const name of passed) this.unfoldings.set(name, answer ?? false);
    return answer ?? false;
  }

  /** A definition that the type leads to and that passes the test. */
  private find(root: Type, test: (number: number) => boolean): number | undefined {
    const { types } = this;
    const reached = new Set([root & ~1]);
    for (const type of reached) {
      const { kind, index, parts } = types.node(type);
      this.work.charge(1 + parts.length);
      for (const part of parts) reached.add(part & ~1);
      if (kind !== 'named') continue;
      if (test(index)) return index;
      if (this.defined.has(index)) reached.add(types.definitions[index].body & ~1);
    }
    return undefined;
  }
}
