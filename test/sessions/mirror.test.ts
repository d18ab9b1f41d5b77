import fc from 'fast-check';
import { expect, test } from 'vitest';
import { partsOf } from '../../host/program.ts';
import type { Endpoint } from '../../host/runtime.ts';
import { build, CHECKED, MODES } from '../machine.ts';

// JavaScript holds both ends of a forward at a random type, which sets every driver against its dual.

type Shape =
  | { kind: 'close' | 'lint' | 'lstring' | 'lbool' }
  | { kind: '~' | '!' | 'affine' | 'state'; inner: Shape }
  | { kind: 'send' | 'choice'; first: Shape; second: Shape };

const { shape } = fc.letrec<{ shape: Shape }>((tie) => ({
  shape: fc.oneof(
    { maxDepth: 5 },
    fc.record({ kind: fc.constantFrom('close', 'lint', 'lstring', 'lbool') }),
    fc.record({ kind: fc.constantFrom('~', '~', '!', 'affine', 'state'), inner: tie('shape') }),
    fc.record({ kind: fc.constantFrom('send', 'send', 'choice'), first: tie('shape'), second: tie('shape') }),
    fc.record({ kind: fc.constant('~'), inner: tie('shape') }),
  ),
}));

function written(type: Shape): string {
  if ('inner' in type) return `${type.kind} {${written(type.inner)}}`;
  if (!('first' in type)) return type.kind;
  const [first, second] = [written(type.first), written(type.second)];
  return type.kind === 'send' ? `send {${first}}; ${second}` : `choice of { |#a: ${first} |#b: ${second} }`;
}

const VALUES: Record<string, unknown> = { lint: -7, lstring: 'é', lbool: true };

/** Takes away the duals at the top. */
const bare = (type: Shape, positive = true): [Shape, boolean] =>
  type.kind === '~' ? bare(type.inner, !positive) : [type, positive];

/** The value that the positive side of a type comes to, if that is all it is. */
function constantOf(type: Shape): unknown {
  const [head, positive] = bare(type);
  if (!positive) return undefined;
  return head.kind === '!' || head.kind === 'affine' ? constantOf(head.inner) : VALUES[head.kind];
}

/** Follows `type` on an endpoint, or its dual. Every provider that starts is added to `started`. */
function player(choose: () => boolean, started: Promise<void>[]) {
  const provider = (type: Shape) => (endpoint: Endpoint) => started.push(play(endpoint, type, true));
  const given = (type: Shape) => {
    const [head, positive] = bare(type);
    return constantOf(type) ?? provider(positive && (head.kind === '!' || head.kind === 'affine') ? head.inner : type);
  };
  const accept = async (payload: unknown, type: Shape) =>
    constantOf(type) === undefined ? play(payload as Endpoint, type, false) : expect(payload).toBe(constantOf(type));

  async function play(endpoint: Endpoint, whole: Shape, side: boolean): Promise<void> {
    const [type, positive] = bare(whole, side);
    const value = constantOf(type);
    if (value !== undefined) return positive ? endpoint.write(value) : expect(await endpoint.read()).toBe(value);
    if ('first' in type && type.kind === 'send') {
      if (positive) return play(endpoint.send(given(type.first)), type.second, true);
      const [payload, rest] = await endpoint.receive();
      await Promise.all([accept(payload, type.first), play(rest, type.second, false)]);
    } else if ('first' in type) {
      const mine = choose() ? 'a' : 'b';
      const [label, rest] = positive ? [mine, endpoint.select(mine)] : await endpoint.branch();
      await play(rest, label === 'a' ? type.first : type.second, positive);
    } else if (!('inner' in type)) return positive ? endpoint.close() : endpoint.wait();
    else if (type.kind === '!') {
      if (positive) return endpoint.serve(provider(type.inner));
      const calls = [choose(), choose()].filter(Boolean).map(() => play(endpoint.call(), type.inner, false));
      endpoint.release();
      await Promise.all(calls);
    } else if (type.kind === 'affine') {
      if (positive) return endpoint.offer(provider(type.inner));
      return choose() ? play(endpoint.use(), type.inner, false) : endpoint.discard();
    } else {
      const content: Shape = { kind: 'affine', inner: type.inner };
      if (positive) return endpoint.cell(given(content));
      const visit = async (usage: Endpoint) => {
        if (choose()) return usage.release();
        const [taken, locked] = await usage.take();
        locked.put(given(content)).release();
        await accept(taken, content);
      };
      await Promise.all(endpoint.share().map(visit));
    }
  }
  return play;
}

test.each(MODES)(
  'random protocols end with nothing live: $engine, optimised $optimize',
  async ({ engine, optimize }) => {
    const property = fc.asyncProperty(shape, fc.infiniteStream(fc.boolean()), async (inner, choices) => {
      // The outer `send` keeps a type that is only a value from becoming an argument.
      const type: Shape = { kind: 'send', first: { kind: 'lint' }, second: inner };
      const program = await build(`type T { ${written(type)} };; proc wire(a: ~T, b: T) { fwd a b };;`, { optimize });
      const run = await partsOf(program).starter.start('wire', [], { engine }, { build: CHECKED });
      const started: Promise<void>[] = [];
      const play = player(() => choices.next().value, started);
      await Promise.all(run.endpoints.map((endpoint, at) => play(endpoint, type, at === 0)));
      expect((await run.finished).liveBytes).toBe(0);
      await Promise.all(started);
    });
    await fc.assert(property, { seed: Number(optimize), numRuns: 60, timeout: 20_000 });
  },
);

/** `b` is given back to the process `hop` after one step, which then passes all on to `c`. */
const HOP = `
  proc hop(c: recv ~Rest; Rest) { recv c(given); fwd given c };;
  proc wire(a: recv ~lint; ~Rest, b: send lint; Rest) { fwd a b };;
  proc both(a: recv ~lint; ~Rest, b: send lint; Rest, c: recv ~Rest; Rest) { par { wire(a, b) || hop(c) } };;`;

test.each(MODES)(
  'an endpoint of a random protocol is given back, to its own run or another: $engine, optimised $optimize',
  async ({ engine, optimize }) => {
    const sessions = shape.filter((type) => constantOf(type) === undefined);
    const property = fc.asyncProperty(sessions, fc.infiniteStream(fc.boolean()), async (type, choices) => {
      const program = await build(`type Rest { ${written(type)} };; ${HOP}`, { optimize });
      const choose = () => choices.next().value;
      const names = written(type).includes('state') || choose() ? ['both'] : ['wire', 'hop'];
      const { starter } = partsOf(program);
      const runs = await Promise.all(names.map((name) => starter.start(name, [], { engine }, { build: CHECKED })));
      const [a, b, c] = runs.flatMap(({ endpoints }) => endpoints);
      const near = a.send(1);
      const far = c.send((await b.receive())[1]);
      const started: Promise<void>[] = [];
      const play = player(choose, started);
      await Promise.all([play(near, type, true), play(far, type, false)]);
      for (const run of runs) expect((await run.finished).liveBytes).toBe(0);
      await Promise.all(started);
    });
    await fc.assert(property, { seed: 2 + Number(optimize), numRuns: 20, timeout: 20_000 });
  },
);
