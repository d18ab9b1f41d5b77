import { BytecodeError } from '../../bytecode-spec/errors.ts';
import { LIMITS } from '../../bytecode-spec/limits.ts';
import { NOTHING, type Sort } from '../../bytecode-spec/program.ts';
import type { Type } from '../../bytecode-spec/types.ts';
import type { LocalSymbol } from '../resolve/symbols.ts';
import type { Span } from '../source.ts';
import type { Name } from '../syntax.ts';
import type { Work } from './work.ts';

/**
 * How a name is related to the first parameter of its process, for `proc rec`. A cell that was only taken from and put
 * into is `refilled`, which leaves it no smaller.
 */
export type Descent = 'none' | 'same' | 'refilled' | 'smaller';

/** What a name is at one point of a process. An action on the name makes a new binding. */
export interface Binding {
  /** A binding of the checker's own has no symbol, and its name has no text. */
  readonly symbol: LocalSymbol | undefined;
  readonly name: Name;
  readonly variable: number;
  readonly sort: Sort;
  /** What is left of an endpoint's protocol, or what a call of a server gives, or the end that reads a value. */
  readonly type: Type;
  /** For a value that a pattern or a function binds, its own type. That may have unknowns, and `type` has none. */
  readonly valueType?: Type;
  readonly descent: Descent;
  /** A usage that came from a `share` is released if its side leaves it unused. */
  readonly shared?: boolean;
  /** The last action on it was a write, and it is now the far side's turn, which has not had it yet. */
  readonly flipped?: boolean;
  /** The statement for which a `use` was inferred, to make the name copyable. */
  readonly usedAt?: Span;
  /** What an error about the name should say of the place that binds it. */
  readonly note?: string;
}

/** Where a linear name went. It is `busy` while the payload of an action on it is checked. */
export type Fate = 'used' | 'busy' | 'moved' | 'moved by share' | 'kept from server';

/** A linear name that is no longer there. */
export interface Spent {
  readonly last: Binding;
  readonly fate: Fate;
  readonly place: Span;
}

export const isSpent = (entry: Binding | Spent): entry is Spent => 'fate' in entry;

/** The descent of what an action on `binding` leaves or binds. */
export const below = ({ descent }: Binding): Descent => (descent === 'none' ? 'none' : 'smaller');

/** The account of linearity: what each name is in one block of a process, and which endpoints the block must finish. */
export class Bindings {
  /** What has changed in this block. For any other name, the block around it knows. */
  private readonly entries = new Map<LocalSymbol, Binding | Spent>();
  /** By variable. */
  private linear = new Map<number, Binding>();
  /** The endpoints that the current statement has taken or made, for an instruction that is yet to come. */
  inFlight: Binding[] = [];

  constructor(
    private readonly work: Work,
    private readonly outer?: Bindings,
  ) {}

  /** The bindings of a closure, which starts with no endpoint. */
  closure(): Bindings {
    return new Bindings(this.work, this);
  }

  /** The bindings of a branch, which gets every endpoint. */
  branch(): Bindings {
    const inner = this.closure();
    this.work.charge(this.linear.size);
    inner.linear = new Map(this.linear);
    return inner;
  }

  /** How many endpoints there are, those in flight included. */
  get count(): number {
    return this.linear.size + this.inFlight.length;
  }

  entry(symbol: LocalSymbol): Binding | Spent | undefined {
    return this.entries.get(symbol) ?? this.outer?.entry(symbol);
  }

  /** What the name is now, unless it is spent or not bound yet. */
  find(symbol: LocalSymbol | undefined): Binding | undefined {
    const entry = symbol && this.entry(symbol);
    return entry && !isSpent(entry) ? entry : undefined;
  }

  /** The endpoint in a variable, if this block holds it. */
  endpoint(variable: number): Binding | undefined {
    return this.linear.get(variable);
  }

  /** The endpoints that this block holds, oldest first. Those whose names are hidden count too. */
  endpoints(): readonly Binding[] {
    if (this.linear.size === 0) return NOTHING;
    this.work.charge(this.linear.size);
    return [...this.linear.values()].sort((a, b) => a.variable - b.variable);
  }

  /** What a name can mean here: the latest binding of each text, unless that is spent. */
  visible(): Binding[] {
    const latest = new Map<string, LocalSymbol>();
    for (let block: Bindings | undefined = this; block; block = block.outer) {
      for (const symbol of block.entries.keys()) {
        if (symbol.order > (latest.get(symbol.name.text)?.order ?? -1)) latest.set(symbol.name.text, symbol);
      }
    }
    return [...latest.values()].sort((a, b) => a.order - b.order).flatMap((symbol) => this.find(symbol) ?? []);
  }

  add(binding: Binding): Binding {
    if (binding.symbol) this.entries.set(binding.symbol, binding);
    if (binding.sort === 'endpoint' && this.linear.set(binding.variable, binding).size > LIMITS.registers) {
      throw new BytecodeError('limit', `more than ${LIMITS.registers} names and values are in use at once here`);
    }
    return binding;
  }

  /** Replaces a binding by what an action has made of it. */
  update(before: Binding, changes: Partial<Binding>): Binding {
    this.linear.delete(before.variable);
    return this.add({ ...before, ...changes });
  }

  /** Moves an endpoint on to its next type. */
  advance(binding: Binding, type: Type, descent = below(binding)): Binding {
    return this.update(binding, { type, descent, flipped: false });
  }

  /** Takes a linear name away. A copyable one stays. */
  spend(last: Binding, place: Span, fate: Fate): void {
    if (!this.linear.delete(last.variable)) return;
    this.inFlight.push(last);
    if (last.symbol) this.entries.set(last.symbol, { last, fate, place });
  }
}
