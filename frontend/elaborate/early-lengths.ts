import { NOTHING } from '../../bytecode-spec/program.ts';
import type { Label, Step } from './code.ts';

// A value is updated in place only if nothing reads it afterwards. Its length cannot fail and never changes, so that is
// read before the step that might have been the last to need the value, even if only a later branch or loop asks for it:
//
//     ys = push xs v; if c { n = length xs }
//     n = length xs; ys = push xs v; if c { }

/** The steps that update a value, or give it to something that may. */
const TAKES_OVER = new Set('set push remove concat slice tuple array map jump loop goto pass put'.split(' '));

/** A step that may take a value over. */
interface Taker {
  /** The lengths that have moved before it, by the variable that each measures. */
  lengths: Map<number, Step> | undefined;
  step: Step;
  readonly loopsAround: number;
}

/** For one sequence of steps, the last taker of each variable so far. */
interface Takers {
  readonly last: Map<number, Taker>;
  readonly outer: Takers | undefined;
}

export const withEarlyLengths = (steps: readonly Step[]): Step[] => new Mover().sequence(steps, undefined, []);

class Mover {
  private readonly loops: Label[] = [];
  /** A length is read once before a step, however often it is needed after it. */
  private readonly sameAs = new Map<number, number>();

  /** Adds to `taken` the variables that the steps may take over. */
  sequence(steps: readonly Step[], outer: Takers | undefined, taken: number[]): Step[] {
    const takers: Takers = { last: new Map(), outer };
    const kept: Taker[] = [];
    for (const step of steps) {
      if (step.op === 'length' && this.moves(step, takers)) continue;
      const taker = { lengths: undefined, step, loopsAround: this.loops.length };
      kept.push(taker);
      for (const variable of TAKES_OVER.has(step.op) ? step.args : NOTHING) {
        takers.last.set(variable, taker);
        taken.push(variable);
      }
      const first = taken.length;
      // A value that a loop has from outside is needed for its next round, so nothing in it can take that over.
      taker.step = this.inside(step, takers, step.op === 'loop' ? [] : taken);
      // What follows an `if` runs only if its branch does not.
      if (step.op !== 'if') for (let at = first; at < taken.length; at++) takers.last.set(taken[at], taker);
    }
    return kept.flatMap(({ lengths, step }) => (lengths ? [...lengths.values(), step] : step));
  }

  /** Moves a length before the last taker of its operand, and says whether there is one. */
  private moves(length: Step, takers: Takers): boolean {
    const [measured] = length.args;
    let taker: Taker | undefined;
    for (let around: Takers | undefined = takers; around && !taker; around = around.outer) {
      taker = around.last.get(measured);
    }
    if (!taker) return false;
    taker.lengths ??= new Map();
    const early = taker.lengths.get(measured) ?? length;
    taker.lengths.set(measured, early);
    if (early !== length) this.sameAs.set(length.dst, early.dst);
    for (const loop of this.loops.slice(taker.loopsAround)) {
      loop.movedOut ??= new Set();
      loop.movedOut.add(early.dst);
    }
    return true;
  }

  private inside(step: Step, takers: Takers, taken: number[]): Step {
    if (step.blocks.length === 0 && this.sameAs.size === 0) return step;
    if (step.op === 'loop') this.loops.push(step.label as Label);
    const blocks = step.blocks.map((block) => ({ ...block, code: this.sequence(block.code, takers, taken) }));
    if (step.op === 'loop') this.loops.pop();
    return { ...step, blocks, args: step.args.map((variable) => this.sameAs.get(variable) ?? variable) };
  }
}
