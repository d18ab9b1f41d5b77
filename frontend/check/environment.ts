import { TypeEquality } from '../../bytecode-spec/equality.ts';
import { BytecodeError } from '../../bytecode-spec/errors.ts';
import type { Parameter } from '../../bytecode-spec/program.ts';
import { type Type, TypeTable } from '../../bytecode-spec/types.ts';
import { SOURCE_LIMITS } from '../limits.ts';
import type { Source } from '../source.ts';
import type { ProcessDeclaration } from '../syntax.ts';
import { ForwardTypes } from './forward-types.ts';

/** The `index` of an `int` node that is copyable, and of a `state` node that cannot be shared. */
export const COPYABLE = 1;
export const UNSHARED = 1;

export interface Signature {
  /** Its place among the program's processes. */
  readonly index: number;
  readonly source: Source;
  readonly declaration: ProcessDeclaration;
  readonly parameters: readonly Parameter[];
}

/** Stands for a definition that had an error, so that its uses cause no further ones. */
export const BROKEN = 'broken';

/** The definitions that are in force at some point of a program. */
export class Environment {
  readonly types = new TypeTable();
  readonly equality = new TypeEquality(this.types);
  readonly typeNames = new Map<string, number | typeof BROKEN>();
  readonly recursiveTypes = new Set<number>();
  readonly forwardTypes = new ForwardTypes(this);
  readonly signatures = new Map<string, Signature | typeof BROKEN>();
  readonly strings: string[] = [];
  private readonly stringIndexes = new Map<string, number>();
  private readonly unfoldings = new Map<Type, boolean>();
  private steps = 0;
  private instructions = 0;

  constructor(readonly predefined: (name: string) => Signature | undefined) {}

  /** Counts work that is not linear in the source, so that any program gets an answer soon. */
  spend(steps: number): void {
    this.steps += steps;
    if (this.steps <= SOURCE_LIMITS.checkerSteps) return;
    throw new BytecodeError('limit', 'this program takes too much work to check; split its longest processes');
  }

  /** Inferred drops can make the code far longer than its source, so it has a limit of its own. */
  countInstruction(): void {
    if (++this.instructions <= SOURCE_LIMITS.instructions) return;
    this.giveUp();
    throw new BytecodeError('limit', `a program has at most ${SOURCE_LIMITS.instructions} actions and operations`);
  }

  get exhausted(): boolean {
    return this.types.exhausted || this.steps > SOURCE_LIMITS.checkerSteps;
  }

  giveUp(): void {
    this.steps = Infinity;
  }

  resetWork(): void {
    this.steps = 0;
    this.instructions = 0;
    this.types.resetWork();
  }

  string(text: string): number {
    if (!this.stringIndexes.has(text)) this.stringIndexes.set(text, this.strings.push(text) - 1);
    return this.stringIndexes.get(text) as number;
  }

  /** Whether the type is the reading end of an `int`, which may be copied. */
  isCopyableInt(type: Type): boolean {
    return this.types.is(type, 'int', false) && this.types.node(this.types.head(type)).index === COPYABLE;
  }

  /** Whether the holder of such an endpoint can give it up without running it. */
  isDisposable(type: Type): boolean {
    return this.types.is(type, 'affine', false) || this.types.is(type, 'state', false);
  }

  /** The type under any number of `coaffine`. */
  afterUses(type: Type): Type {
    const passed = new Set<Type>();
    let current = type;
    while (this.types.is(current, 'affine', false) && !passed.has(current)) {
      passed.add(current);
      this.types.charge(1);
      current = this.types.part(this.types.head(current), 0);
    }
    return current;
  }

  /** Whether inferred actions can turn such an endpoint into a name that may be copied. */
  isPromotable(type: Type): boolean {
    const inner = this.afterUses(type);
    return this.types.is(inner, 'bang', false) || this.isCopyableInt(inner);
  }

  /** Whether getting at the type's next action unfolds a recursive definition. */
  startsUnfolding(type: Type): boolean {
    const passed: Type[] = [];
    let answer: boolean | undefined;
    for (let current = type; this.types.node(current).kind === 'named'; current = this.types.unfold(current)) {
      answer = this.recursiveTypes.has(this.types.node(current).index) || this.unfoldings.get(current);
      if (answer !== undefined) break;
      passed.push(current);
      this.types.charge(1);
    }
    for (const name of passed) this.unfoldings.set(name, answer ?? false);
    return answer ?? false;
  }
}
