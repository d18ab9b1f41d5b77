import { branches } from '../../bytecode-spec/opcodes.ts';
import { isComputation, type Routine, type Step } from './steps.ts';
import type { Variables } from './variables.ts';

// Looks ahead for take-outs.ts: is an element sure to be overwritten before anything could see that it is missing?

/** The steps that the searches may look at: a start, and more for each step of the code. It keeps the pass linear. */
const ALLOWANCE = { start: 10_000, perStep: 32 };

/** Where an element is. */
export interface Place {
  readonly container: number;
  readonly key: number;
}

/** A way on from `first`, and what the place is called there. */
interface Way {
  readonly first: Step;
  readonly container: number;
  /** After a jump, the parameters that have the key. */
  readonly keys?: readonly number[];
}

export const isSet = ({ applies }: Step): boolean => applies === 'arraySet' || applies === 'mapSet';

/** These put an end to the element at their key without reading it. */
const OVERWRITING = new Set<Step['applies']>(['arraySet', 'mapSet', 'mapRemove', 'arrayVacate', 'mapVacate']);

/** Whether a step could see a hole in the container, or give it to something that could. */
export function looksInto({ op, applies, args, bodies }: Step, container: number): boolean {
  if (op === 'length' || (applies === 'mapHas' && args[0] === container)) return false;
  return args.includes(container) || (!branches(op) && bodies.some(({ captures }) => captures.includes(container)));
}

export class Overwrites {
  private allowance = ALLOWANCE.start;

  constructor(
    private readonly routines: readonly Routine[],
    private readonly variables: Variables,
  ) {}

  /** Adds what one step of the code allows. */
  earn(): void {
    this.allowance += ALLOWANCE.perStep;
  }

  /** Pays for a look at a step, if the allowance lasts. */
  afford({ args, bodies }: Step): boolean {
    this.allowance -= 1 + (args.length >> 2) + bodies.length + ((bodies[0]?.captures.length ?? 0) >> 2);
    return this.allowance > 0;
  }

  /** Whether, on every way on from `firsts`, the first thing to look into the container overwrites the key, or is a `drop`. */
  areSure(firsts: readonly Step[], { container, key }: Place): boolean {
    const entered = new Set<string>();
    const ways = firsts.map((first): Way => ({ first, container }));
    for (const way of ways) {
      let step: Step | undefined = way.first;
      for (; step && !looksInto(step, way.container); step = step.next) {
        if (!this.afford(step)) return false;
        if (branches(step.op)) for (const { first } of step.bodies) ways.push({ ...way, first });
      }
      if (!step || step.op === 'drop') continue;
      if (!this.afford(step)) return false;
      const { op, args } = step;
      if (op === 'cut' && step.dying.includes(way.container)) {
        ways.push({ ...way, first: step.bodies[0].first });
      } else if (op === 'jump') {
        const { first, parameters } = this.routines[step.imm];
        const inner = parameters[args.indexOf(way.container)];
        const keys = parameters.filter((_, at) => this.hasKey(way, args[at], key));
        const state = `${inner} ${keys}`;
        if (!entered.has(state)) ways.push({ first, container: inner, keys });
        entered.add(state);
      } else if (!(OVERWRITING.has(step.applies) && args[0] === way.container && this.hasKey(way, args[1], key))) {
        return false;
      }
    }
    return true;
  }

  /** A jump may lead to the same routine with other values, so after one only a literal is known to be equal. */
  private hasKey({ keys }: Way, variable: number, key: number): boolean {
    if (keys?.includes(variable)) return true;
    const definition = this.variables.definitions[key];
    const isLiteral = definition?.args.length === 0 && isComputation(definition.op);
    return (!keys || isLiteral) && this.variables.areEqual(variable, key);
  }
}
