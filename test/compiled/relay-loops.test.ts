import { expect, test } from 'vitest';
import { build, runChecked } from '../machine.ts';
import { agreed, irOf } from './support.ts';

/** A sorted set as a chain of processes. Each key goes in where it belongs, so the order of the keys places the frames. */
const SET = `type corec Set { offer of { |#add: recv ~int; Set |#rank: recv ~int; send int; Set |#stop: close } };;
  proc unsafe_rec empty(s: Set) { case s of {
    |#add: recv s(key); letc rest { empty(rest) }; node(s, rest, key)
    |#rank: recv s(x); send s(0); empty(s)
    |#stop: close s } }
  and node(s: Set, rest: ~Set, key: ~int) { case s of {
    |#add: recv s(x);
      if x < key { letc moved { node(moved, rest, key) }; node(s, moved, x) }
      else { #add rest; send rest(x); node(s, rest, key) }
    |#rank: recv s(x);
      if x / (key - 777) < 0 and x == 0 { send s(0); node(s, rest, key) }
      else { #rank rest; send rest(x); recv rest(n); send s(n * 3 + key); node(s, rest, key) }
    |#stop: #stop rest; wait rest; close s } };;
  proc unsafe_rec fill(s: ~Set, n: ~int, step: ~int, hash: ~int) {
    if n == 0 { #stop s; wait s; println(hash); () } else {
      #add s; send s(n * step % 1009); #rank s; send s(n); recv s(rank); fill(s, n - 1, step, hash + rank) } };;
  proc main() { letc step: int { scan(step) }; letc s { empty(s) }; fill(s, 60, step, 0) };;`;

function hashFor(step: number) {
  const keys: number[] = [];
  let hash = 0;
  for (let n = 60; n > 0; n--) {
    keys.push((n * step) % 1009);
    const rank = keys.sort((a, b) => b - a).reduce((sum, key) => (Math.imul(sum, 3) + key) | 0, 0);
    hash = (hash + rank) | 0;
  }
  return hash;
}

test('a chain has a relay loop', async () => {
  expect(await irOf(SET)).toContain('procedure relay');
});

test.each([
  ['in order', 1],
  ['in reverse', -1],
  ['anywhere', 400],
])('it passes every link of a chain whose frames lie %s', async (_, step) => {
  expect(await agreed(SET, `${step}`)).toBe(`${hashFor(step)}\n`);
});

test('a link that fails in the middle of the loop has its own position', async () => {
  const failure = { kind: 'division', position: { line: 11 } };
  await expect(runChecked(await build(SET), { engine: 'compiled', input: '21' })).rejects.toMatchObject(failure);
});

test('a chain that relays for ever can be stopped', async () => {
  const source = `type corec Rally { offer of { |#ball: choice of { |#ball: Rally } } };;
    proc unsafe_rec last(r: Rally) { case r of { |#ball: #ball r; last(r) } };;
    proc unsafe_rec link(r: Rally, next: ~Rally) { case r of { |#ball: #ball next; case next of { |#ball: #ball r; link(r, next) } } };;
    proc unsafe_rec play(r: ~Rally) { #ball r; case r of { |#ball: play(r) } };;
    proc unsafe_rec grow(r: ~Rally, n: ~int) { if n == 0 { play(r) } else { letc s { link(s, r) }; grow(s, n - 1) } };;
    proc main() { letc r { last(r) }; grow(r, 1000) };;`;
  expect(await irOf(source)).toContain('procedure relay');
  const run = runChecked(await build(source), { engine: 'compiled', maxSteps: 1_000_000 });
  await expect(run).rejects.toMatchObject({ kind: 'steps' });
});
