import { printable } from '../../bytecode-spec/errors.ts';
import type { Module } from '../../bytecode-spec/program.ts';
import { verify } from '../../bytecode-spec/verify.ts';
import { lower } from '../../engines/lower/lower.ts';
import { type InnerOptions, Runner } from '../run/runner.ts';
import { type Endpoint, ProtocolError, type Run, type StartOptions } from './api.ts';
import { withDrivers } from './drivers.ts';
import { DISPOSE, endpointOf, gifts } from './endpoint.ts';
import { Exchange } from './exchange.ts';
import { Protocol, type Side } from './protocol.ts';
import { type Place, Session } from './session.ts';

const ASYNC_DISPOSE: typeof Symbol.asyncDispose = Symbol.asyncDispose ?? Symbol.for('Symbol.asyncDispose');

/** The processes that an error names. */
const MOST_LISTED = 8;

interface Driven {
  readonly protocol: Protocol;
  readonly sides: readonly Side[];
  readonly runner: Runner;
}

function noSuchProcess({ exports }: Module, name: unknown): RangeError {
  const names = [...exports.keys()].map((each) => `\`${printable(each)}\``);
  if (names.length > MOST_LISTED) names.splice(MOST_LISTED, Infinity, `and ${names.length - MOST_LISTED} more`);
  const others = names.length > 0 ? `it exports ${names.join(', ')}` : 'it exports none';
  // Bytecode has no trace of what was not exported, so this cannot say which reason holds.
  const unexported = 'a definition that is private, in a module or generic in values is never exported';
  return new RangeError(`the program has no process \`${printable(String(name))}\`; ${others} (${unexported})`);
}

/** Checks the arguments, queues the answers to the entry's questions, and gives the endpoints. */
function connect(exchange: Exchange, name: string, sides: readonly Side[], args: readonly unknown[]): Endpoint[] {
  const wanted = sides.filter(({ isArgument }) => isArgument);
  if (!Array.isArray(args) || args.length !== wanted.length) {
    const names = wanted.map(({ parameter }) => printable(parameter.name) || '_').join(', ');
    const found = Array.isArray(args) ? args.length : 'no array';
    throw new ProtocolError(`start(): expected the arguments [${names}] for \`${name}\`, but got ${found}`);
  }
  const placeOf = ({ state }: Side): Place => ({ exchange, state, choices: [] });
  const checked = wanted.map((side, at) => gifts.check(placeOf(side), args[at], `argument ${at + 1} of \`${name}\``));
  const endpoints: Endpoint[] = [];
  for (const side of sides) {
    const session = side.isArgument ? undefined : new Session(placeOf(side));
    if (session) endpoints.push(endpointOf(session));
    exchange.reply(exchange.entry, session ? session.key : checked[wanted.indexOf(side)]());
  }
  return endpoints;
}

/** Passes each warning on once, since a thousand clients may leave at the same point. */
function withoutRepeats(onWarning: (message: string) => void): (message: string) => void {
  const given = new Set<string>();
  return (message) => {
    if (!given.has(message)) queueMicrotask(() => onWarning(message));
    given.add(message);
  };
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
    const exchange = new Exchange(protocol, abort, withoutRepeats(options.onWarning ?? console.warn));
    let endpoints: Endpoint[];
    try {
      endpoints = connect(exchange, printable(name), sides, args);
    } catch (error) {
      exchange.fail(error);
      throw error;
    }
    const onAbort = (): void => abort(signal?.reason);
    signal?.addEventListener('abort', onAbort);
    let beforeCommand = (): void => {};
    const started = new Promise<void>((resolve) => {
      beforeCommand = resolve;
    });
    const finished = runner.run(
      { ...options, entry: undefined, signal: controller.signal },
      { ...inner, beforeCommand: () => beforeCommand(), partner: exchange },
    );
    // This also handles a rejection of `finished`, which the caller may have seen at an endpoint instead.
    const freed = finished.catch(abort).then(() => {
      ended = true;
      exchange.close();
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
      if (process === undefined) throw noSuchProcess(this.module, name);
      const protocol = new Protocol(this.module);
      const sides = protocol.sidesOf(process);
      driven = { protocol, sides, runner: new Runner(lower(verify(withDrivers(protocol, process, sides)))) };
      this.driven.set(name, driven);
    }
    return driven;
  }
}
