import { readFileSync } from 'node:fs';
import type { Program } from '../../host/index.ts';
import { serveClients } from './clients.ts';

// Runs in a process of its own, with --expose-gc, and prints its figures as JSON.
// Usage: node measure.mjs LIBRARY SOURCE ROUND_TRIPS REQUESTS SAMPLES

export interface Figures {
  /** Nanoseconds of user processor time for one round trip, which a busy machine disturbs less than the clock. */
  readonly generator: number;
  readonly engines: Record<string, { roundTrip: number } & Served>;
}

interface Served {
  readonly requestsPerSecond: number;
  /** The peak of the machine's heap, and what JavaScript's holds, with a tenth of the requests and with all. */
  readonly machineBytes: readonly number[];
  readonly javascriptBytes: readonly number[];
}

const CLIENTS = 1000;

const [library, source, ...numbers] = process.argv.slice(2);
const [roundTrips, requests, samples] = numbers.map(Number);

async function* counter(): AsyncGenerator<number, void, number> {
  for (let sum = 0; ; ) sum += yield sum;
}

async function withGenerator(): Promise<number> {
  const generator = counter();
  let { value: sum } = await generator.next();
  for (let round = 0; round < roundTrips; round++) ({ value: sum } = await generator.next(1));
  return sum as number;
}

async function withSession(program: Program, engine: 'interpreter' | 'compiled'): Promise<number> {
  const run = await program.start('counter', [0], { engine });
  let [session] = run.endpoints;
  let sum = 0;
  for (let round = 0; round < roundTrips; round++)
    [sum, session] = await session.select('add').send(1).receive<number>();
  await session.select('stop').wait();
  return sum;
}

/** The median for each contender. They take turns, after a first turn that is not counted. */
async function timeRoundTrips(contenders: (() => Promise<number>)[]): Promise<number[]> {
  const times = contenders.map((): number[] => []);
  for (let sample = 0; sample <= samples; sample++) {
    for (const [at, contender] of contenders.entries()) {
      const before = process.cpuUsage();
      if ((await contender()) !== roundTrips) throw new Error('a counter has given a wrong sum');
      if (sample > 0) times[at].push((process.cpuUsage(before).user * 1000) / roundTrips);
    }
  }
  return times.map((each) => each.sort((a, b) => a - b)[each.length >> 1]);
}

/** Some of the garbage is freed only after the finalizers of the first collection have run. */
async function heldBytes(): Promise<number> {
  globalThis.gc?.();
  await new Promise((resolve) => setTimeout(resolve));
  globalThis.gc?.();
  return process.memoryUsage().heapUsed;
}

async function serve(program: Program, engine: 'interpreter' | 'compiled'): Promise<Served> {
  const [machineBytes, javascriptBytes]: number[][] = [[], []];
  let requestsPerSecond = 0;
  for (const count of [requests / 10, requests]) {
    const before = process.cpuUsage();
    const onLastRequest = async (): Promise<void> => {
      requestsPerSecond = (count * 1e6) / process.cpuUsage(before).user;
      javascriptBytes.push(await heldBytes());
    };
    machineBytes.push(
      (await serveClients(program, { clients: CLIENTS, requests: count, onLastRequest }, { engine })).peakBytes,
    );
  }
  return { requestsPerSecond, machineBytes, javascriptBytes };
}

const { compile }: typeof import('../../host/index.ts') = await import(library);
const program = (await compile(readFileSync(source))).program as Program;
const engines = ['compiled', 'interpreter'] as const;
const [generator, ...times] = await timeRoundTrips([
  withGenerator,
  ...engines.map((engine) => () => withSession(program, engine)),
]);
const figures: Figures = { generator, engines: {} };
for (const [at, engine] of engines.entries()) {
  figures.engines[engine] = { roundTrip: times[at], ...(await serve(program, engine)) };
}
console.log(JSON.stringify(figures));
