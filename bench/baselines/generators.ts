import { readFileSync } from 'node:fs';

// Three workloads as a JavaScript user would write them, with an async generator for each process.

async function* mixer(seed: number): AsyncGenerator<number, never, number> {
  let asked = yield 0;
  for (;;) {
    const answer = (seed * 31 + asked) % 65521;
    seed = (seed + asked) % 65521;
    asked = yield answer;
  }
}

async function pingpong(rounds: number): Promise<number> {
  const server = mixer(7);
  let last = (await server.next()).value;
  for (let round = 0; round < rounds; round++) last = (await server.next(last + 1)).value;
  return last;
}

type Endless = AsyncGenerator<number, never>;

async function* count(from: number): Endless {
  for (;;) yield from++;
}

async function* without(source: Endless, factor: number): Endless {
  for (;;) {
    const { value } = await source.next();
    if (value % factor !== 0) yield value;
  }
}

async function sieve(n: number): Promise<number> {
  let source = count(2);
  for (let found = 1; found < n; found++) source = without(source, (await source.next()).value);
  return (await source.next()).value;
}

async function* countdown(n: number): AsyncGenerator<number> {
  while (n > 0) yield n--;
}

async function* stage(source: AsyncIterable<number>, k: number): AsyncGenerator<number> {
  for await (const value of source) yield (value * 3 + k) % 10007;
}

async function pipeline(n: number): Promise<number> {
  let source = countdown(n);
  for (let k = 50; k > 0; k--) source = stage(source, k);
  let sum = 0;
  for await (const value of source) sum = (sum + value) % 1000003;
  return sum;
}

const programs: Record<string, (n: number) => Promise<number>> = { pingpong, sieve, pipeline };
process.stdout.write(`${await programs[process.argv[2]](Number(readFileSync(0, 'utf8')))}\n`);
