import { printable } from '../../bytecode-spec/errors.ts';
import type { Module } from '../../bytecode-spec/program.ts';
import { verify } from '../../bytecode-spec/verify.ts';
import { lower } from '../../engines/lower/lower.ts';
import { type InnerOptions, Runner } from '../run/runner.ts';
import { type Endpoint, ProtocolError, type Run, type StartOptions } from './api.ts';
import { ENTRY_KEY, withDrivers } from './drivers.ts';
import { checkGiven, give, SessionEndpoint } from './endpoint.ts';
import { Exchange } from './exchange.ts';
import { Protocol, type Side } from './protocol.ts';

/** Where a browser lacks these symbols, compilers of `using` fall back on the registered ones. */
const DISPOSE: typeof Symbol.dispose = Symbol.dispose ?? Symbol.for('Symbol.dispose');
const ASYNC_DISPOSE: typeof Symbol.asyncDispose = Symbol.asyncDispose ?? Symbol.for('Symbol.asyncDispose');

interface Driven {
  readonly protocol: Protocol;
  readonly sides: readonly Side[];
  readonly runner: Runner;
}

/** Checks the arguments, queues the answers to the entry's questions, and gives the endpoints. */
function connect(exchange: Exchange, name: string, sides: readonly Side[], args: readonly unknown[]): Endpoint[] {
  const wanted = sides.filter(({ isArgument }) => isArgument);
  if (!Array.isArray(args) || args.length !== wanted.length) {
    const names = wanted.map(({ parameter }) => printable(parameter.name) || '_').join(', ');
    const found = Array.isArray(args) ? args.length : 'no array';
    throw new ProtocolError(`start(): expected the arguments [${names}] for \`${name}\`, but got ${found}`);
  }
  for (const [at, { state }] of wanted.entries())
    checkGiven(exchange, state, args[at], `argument ${at + 1} of \`${name}\``);
  const endpoints: Endpoint[] = [];
  let given = 0;
  exchange.open(ENTRY_KEY);
  for (const { state, isArgument } of sides) {
    const answer = isArgument ? give(exchange, state, args[given++]) : exchange.open();
    if (!isArgument) endpoints.push(new SessionEndpoint(exchange, answer as number, state));
    exchange.reply(ENTRY_KEY, () => answer);
  }
  return endpoints;
}

/** Starts the processes of one program. It makes and verifies the drivers of each once. */
export class Starter {
  private readonly driven = new Map<string, Driven>();

  constructor(private readonly module: Module) {}

  async start(
    name: string,
    args: readonly unknown[] = [],
    options: StartOptions = {},
    inner: InnerOptions = {},
  ): Promise<Run> {
    const { protocol, sides, runner } = this.drive(name);
    const { signal } = options;
    signal?.throwIfAborted();
    const controller = new AbortController();
    let ended = false;
    const abort = (reason: unknown): void => {
      if (ended) return;
      exchange.fail(reason);
      controller.abort(reason);
    };
    const exchange = new Exchange(protocol, abort);
    const endpoints = connect(exchange, printable(name), sides, args);
    const onAbort = (): void => abort(signal?.reason);
    signal?.addEventListener('abort', onAbort);
    let beforeCommand = (): void => {};
    const started = new Promise<void>((resolve) => {
      beforeCommand = resolve;
    });
    const finished = runner.run(
      { ...options, entry: undefined, signal: controller.signal },
      { ...inner, beforeCommand: () => beforeCommand(), onRequest: (request) => exchange.onRequest(request) },
    );
    // This also handles a rejection of `finished`, which the caller may have seen at an endpoint instead.
    const freed = finished.catch(abort).then(() => {
      ended = true;
      exchange.clear();
      signal?.removeEventListener('abort', onAbort);
    });
    await Promise.race([started, finished]);
    const dispose = (): Promise<void> => {
      abort(new DOMException('the run was disposed of', 'AbortError'));
      return freed;
    };
    return { endpoints, finished, dispose, [DISPOSE]: dispose, [ASYNC_DISPOSE]: dispose };
  }

  private drive(name: string): Driven {
    let driven = this.driven.get(name);
    if (!driven) {
      const process = this.module.exports.get(name);
      if (process === undefined) throw new RangeError(`the program has no process \`${printable(String(name))}\``);
      const protocol = new Protocol(this.module);
      const sides = protocol.sidesOf(process);
      driven = { protocol, sides, runner: new Runner(lower(verify(withDrivers(protocol, process, sides)))) };
      this.driven.set(name, driven);
    }
    return driven;
  }
}
