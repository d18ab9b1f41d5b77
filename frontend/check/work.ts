import { BytecodeError } from '../../bytecode-spec/errors.ts';
import { SOURCE_LIMITS } from '../limits.ts';

/** Counts the work on one program that is not linear in its source, so that any program gets an answer soon. */
export class Work {
  instructions = 0;
  private steps = 0;
  private carried = 0;

  get exhausted(): boolean {
    return this.steps > SOURCE_LIMITS.checkerSteps;
  }

  charge(steps: number): void {
    this.steps += steps;
    if (!this.exhausted) return;
    throw new BytecodeError('limit', 'this program takes too much work to check; split its longest processes');
  }

  /** Inferred drops can make the code far longer than its source, so it has a limit of its own. */
  countInstruction(): void {
    if (++this.instructions <= SOURCE_LIMITS.instructions) return;
    this.giveUp();
    throw new BytecodeError('limit', `a program has at most ${SOURCE_LIMITS.instructions} actions and operations`);
  }

  /** Counts the names that are listed where paths meet, which can be the product of the names and those places. */
  countCarried(count: number): void {
    this.carried += count;
    if (this.carried <= SOURCE_LIMITS.carriedNames) return;
    this.giveUp();
    const message = `a program carries at most ${SOURCE_LIMITS.carriedNames} names past its blocks and loops in all`;
    throw new BytecodeError('limit', message);
  }

  /** Whether to leave the rest of that limit to blocks and loops, which have no other way. */
  get carriesMuch(): boolean {
    return this.carried > SOURCE_LIMITS.carriedNames / 8;
  }

  giveUp(): void {
    this.steps = Infinity;
  }

  reset(): void {
    this.steps = 0;
    this.instructions = 0;
    this.carried = 0;
  }
}
