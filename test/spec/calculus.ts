import type { Cll } from './code.ts';

// Closed processes of CLL and CLLB, up to structural congruence. The laws let every cut and mix that is not under an
// action move to the top, so a process is its actions, its buffered cuts and its unrestricted cuts, in any order.

export type Term = Cll<Term>;

export interface Abstraction {
  readonly z: string;
  readonly body: Term;
}

export type Message = '✓' | { readonly label: string } | (Abstraction & { readonly replicated: boolean });

/** cut {… |writer [queue] reader| …}. In CLL the queue is always empty. */
export interface Cut {
  readonly writer: string;
  readonly reader: string;
  readonly queue: readonly Message[];
}

export interface Soup {
  readonly actions: readonly Term[];
  readonly cuts: readonly Cut[];
  /** cut! {z. P |name| …}, by name. */
  readonly servers: Readonly<Record<string, Abstraction>>;
}

export const NOTHING: Soup = { actions: [], cuts: [], servers: {} };

/** Changes every name, bound or free. */
export function rename(term: Term, change: (name: string) => string): Term {
  const field = ([key, value]: [string, unknown]) => {
    if (key === 'x' || key === 'y' || key === 'z') return [key, change(value as string)];
    if (key === 'left' || key === 'next' || key === 'body') return [key, rename(value as Term, change)];
    if (key !== 'arms') return [key, value];
    return [key, Object.fromEntries(Object.entries(value as object).map(([label, P]) => [label, rename(P, change)]))];
  };
  return Object.fromEntries(Object.entries(term).map(field));
}

/** Puts processes beside those of `soup`, by the laws [par], [CM], [CC] and [CC!]. */
export function compose(soup: Soup, P?: Term, ...others: Term[]): Soup {
  if (!P) return soup;
  if (P.op === 'end') return compose(soup, ...others);
  if (P.op === 'mix') return compose(soup, P.left, P.next, ...others);
  if (P.op !== 'cut') return compose({ ...soup, actions: [...soup.actions, P] }, ...others);
  const right = rename(P.next, (name) => (name === P.z ? `${name}'` : name));
  return compose(link(soup, P.z, `${P.z}'`), P.left, right, ...others);
}

export function link(soup: Soup, writer: string, reader: string, queue: readonly Message[] = []): Soup {
  return { ...soup, cuts: [...soup.cuts, { writer, reader, queue }] };
}

export function without(soup: Soup, ...parts: (Term | Cut)[]): Soup {
  const stays = (part: Term | Cut) => !parts.includes(part);
  return { ...soup, actions: soup.actions.filter(stays), cuts: soup.cuts.filter(stays) };
}

/** The cut that binds an endpoint, and its other endpoint. */
export function cutOf(soup: Soup, name: string): [Cut, string] {
  const cut = soup.cuts.find(({ writer, reader }) => writer === name || reader === name);
  if (!cut) throw new Error(`${name} is free`);
  return [cut, cut.writer === name ? cut.reader : cut.writer];
}

/** [call], which the two calculi share. The names that the copy binds are made new with the number `fresh`. */
function call(soup: Soup, client: Term & { x: string; z: string; next: Term }, fresh: number): Soup {
  const server = soup.servers[client.x];
  const bound = new Set([server.z, ...Array.from(JSON.stringify(server).matchAll(/"z":"(.*?)"/g), ([, z]) => z)]);
  const renew = (name: string) => (bound.has(name) ? name.replace(/#\d+/, `#${fresh}`) : name);
  return compose(link(without(soup, client), client.z, renew(server.z)), client.next, rename(server.body, renew));
}

/** The same text for congruent processes that name their endpoints alike. A server that nobody names is dropped. */
export function normalForm({ actions, cuts, servers }: Soup): string {
  const oriented = cuts.map(({ writer, reader, queue }) =>
    queue.length === 0 ? [writer, reader].sort() : [writer, queue, reader],
  );
  const parts = [...actions, ...oriented].map((part) => JSON.stringify(part));
  const unnamed = new Map(Object.entries(servers));
  for (const part of parts) {
    for (const [name, server] of unnamed) {
      if (part.includes(`"${name}"`) && unnamed.delete(name)) parts.push(JSON.stringify([name, server]));
    }
  }
  return parts.sort().join('\n');
}

/** A reduction, by the name of its rule. */
export type Reduction = readonly [rule: string, result: Soup];

/** An action on a linear name. */
export type Action = Extract<Term, { x: string }>;

/** All that a process reduces to in one step, given the rules of a calculus for its linear actions. */
export function everyReduction(reduce: (soup: Soup, P: Action) => Reduction | undefined) {
  return (soup: Soup, fresh: number): Reduction[] =>
    (soup.actions as Action[])
      .map((P): Reduction | undefined => (P.op === 'call' ? ['call', call(soup, P, fresh)] : reduce(soup, P)))
      .filter((reduction) => reduction !== undefined);
}
