import type { Endpoint, Program, RunResult, StartOptions } from '../../host/runtime.ts';

export interface Load {
  readonly clients: number;
  readonly requests: number;
  /** Is called when all the requests have been made, while the machine still runs. */
  readonly onLastRequest?: () => Promise<void>;
}

/** A visit is at most this many requests, after which the client leaves and another comes. */
const LONGEST_VISIT = 40;

function expectAnswer(what: string, found: unknown, expected: number): void {
  if (found !== expected) throw new Error(`${what} is ${found}, not ${expected}`);
}

/** Has clients use `service` of service.clls all at once, and checks every answer. */
export async function serveClients(program: Program, load: Load, options: StartOptions = {}): Promise<RunResult> {
  const run = await program.start('service', [], options);
  let [total, door] = run.endpoints;
  let [requests, visits, added] = [0, 0, 0];

  async function visit(number: number): Promise<void> {
    let usage: Endpoint;
    [usage, total] = total.share();
    let client = door.call().send(usage);
    for (let [round, sum] = [0, 0]; round <= number % LONGEST_VISIT && requests < load.requests; round++) {
      const amount = ++requests % 7;
      added += amount;
      sum += amount;
      const answer = client.use().send(amount).receive();
      // Every third client goes away in the middle of its last request.
      if (number % 3 === 0 && round === number % LONGEST_VISIT) {
        answer.catch(() => {});
        break;
      }
      const [found, next] = await answer;
      expectAnswer("a client's sum", found, sum);
      client = next;
    }
    client.leave();
  }

  const seats = Array.from({ length: load.clients }, async () => {
    while (requests < load.requests) await visit(visits++);
  });
  await Promise.all(seats);
  await load.onLastRequest?.();
  door.release();
  // Requests whose clients have left may still be on their way.
  await new Promise((resolve) => setTimeout(resolve));
  const [found, locked] = await total.take();
  expectAnswer('the total', found, added);
  locked.put(0).release();
  return run.finished;
}
