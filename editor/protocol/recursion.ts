import type { Environment } from '../../frontend/check/environment.ts';
import type { Type } from '../../frontend/type-tools.ts';
import type { Endpoint, Recur } from './skeleton.ts';

/** The process that a skeleton is written into. */
export interface Heading {
  /** Its name, with its type parameters in angle brackets. */
  readonly callee: string;
  readonly linear: readonly Parameter[];
  readonly unrestricted: readonly Parameter[];
  /** Whether it is a `proc rec`, which may call itself only on what is left of its first parameter. */
  readonly mustDescend: boolean;
}

export interface Parameter {
  readonly name: string;
  readonly type: Type;
  /** Whether the name can be passed on as it is, however often. */
  readonly isCopyable: boolean;
}

/** Writes the calls by which a skeleton goes round again, and notes which kind of recursion they are. */
export class Recursion {
  needs: 'rec' | 'unsafe_rec' | undefined;

  constructor(
    private readonly environment: Environment,
    private readonly heading: Heading,
  ) {}

  readonly recur: Recur = (endpoint, all) => {
    const { callee, linear, unrestricted, mustDescend } = this.heading;
    let left = [endpoint, ...all.filter((other) => other !== endpoint)];
    const given = linear.map(({ name, type, isCopyable }): Pick<Endpoint, 'name' | 'descends'> | undefined => {
      if (isCopyable) return { name, descends: false };
      const fitting = left.filter((each) => this.environment.equality.equal(each.type, type));
      const chosen = fitting.includes(endpoint) ? endpoint : (fitting.find((each) => each.name === name) ?? fitting[0]);
      left = left.filter((each) => each !== chosen);
      return chosen;
    });
    if (left.includes(endpoint) || !given.every((each) => !!each)) return undefined;
    const { descends } = given[0];
    if ((mustDescend && !descends) || !unrestricted.every(({ isCopyable }) => isCopyable)) return undefined;
    this.needs = descends && this.needs !== 'unsafe_rec' ? 'rec' : 'unsafe_rec';
    const lists = [given, unrestricted].map((list) => list.map(({ name }) => name).join(', '));
    return { call: `${callee}(${lists.filter(Boolean).join('; ')})`, left };
  };
}
