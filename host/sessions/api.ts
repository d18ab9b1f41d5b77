/// <reference lib="esnext.disposable" preserve="true" />
import type { RunOptions, RunResult } from '../run/options.ts';

/** A step against the protocol, or on a spent endpoint. Nothing has happened, and the run can go on. */
export class ProtocolError extends Error {
  override readonly name = 'ProtocolError';
}

export type StartOptions = Omit<RunOptions, 'entry' | 'onInfo'>;

/** A process that is running, with JavaScript at the other end of its sessions. */
export interface Run<Endpoints = Endpoint[]> extends Disposable, AsyncDisposable {
  /** The other ends of the parameters that were not arguments, in order. */
  readonly endpoints: Endpoints;
  /** Resolves once every session has ended. Rejects if the program fails, or the run is aborted or disposed of. */
  readonly finished: Promise<RunResult>;
  /** Ends the run and frees its machine. What is pending rejects. It does nothing after the end. */
  dispose(): Promise<void>;
}

/**
 * What provides a session: a function that gets JavaScript's end of it, an endpoint that JavaScript holds for its other
 * end, or the items of a stream. An error from a function or an iterable ends the run.
 */
export type Provider = ((endpoint: Endpoint) => unknown) | Endpoint | Iterable<unknown> | AsyncIterable<unknown>;

/** A value, or a provider where the protocol has a session. Any value can stand for a type variable. */
export type Given = Provider | number | boolean | string | bigint | symbol | object | null | undefined;

/**
 * JavaScript's end of a session, at one point of its protocol. It allows only the step that the type has there. The
 * step spends it, and gives the endpoint for the rest of the session. Writes return at once, and reads give promises.
 */
export interface Endpoint extends Disposable {
  /** The rest of the protocol as JavaScript follows it, in the syntax of CLASS. */
  readonly type: string;
  send(payload: Given): Endpoint;
  /** The payload is a value, or the endpoint of a nested session. */
  receive<Payload = unknown>(): Promise<[payload: Payload, next: Endpoint]>;
  /** The label goes without its `#`. */
  select(label: string): Endpoint;
  branch(): Promise<[label: string, next: Endpoint]>;
  close(): void;
  wait(): Promise<void>;
  /** Ends a session whose type is a value, or one of an opaque type with an endpoint that the program gave. */
  write(value: unknown): void;
  read<Value = unknown>(): Promise<Value>;
  /** Starts a session with a replicated server. It does not spend this endpoint. */
  call(): Endpoint;
  /** Gives up a server or a cell. */
  release(): void;
  /** Provides a replicated server: each call of it starts `provider`. */
  serve(provider: Provider): void;
  use(): Endpoint;
  discard(): void;
  /** Provides an affine session: `provider` is started if the program uses it. */
  offer(provider: Provider): void;
  /** Locks a cell. The content is a value, or the endpoint of an affine session. */
  take<Content = unknown>(): Promise<[content: Content, locked: Endpoint]>;
  put(content: Given): Endpoint;
  /** Two usages of the same cell, or two endpoints of the same server. */
  share(): [Endpoint, Endpoint];
  /** Provides a full cell. */
  cell(content: Given): void;
  /** Provides an empty cell. */
  empty(): void;
  /** Meets the program's `recvty`. Any JavaScript value then stands for that type. */
  sendType(): Endpoint;
  /** Meets the program's `sendty`. A session of that type is opaque: its endpoint can only be given back. */
  receiveType(): Endpoint;
  /** Reads a stream to its end. A loop that exits early leaves the session. */
  [Symbol.asyncIterator](): AsyncGenerator<unknown, void>;
  /** Writes a stream to its end, no faster than the program reads it. */
  sendAll(items: Iterable<unknown> | AsyncIterable<unknown>): Promise<void>;
  /**
   * Ends the session from wherever it is by now, as far as its type allows, as does `using`. Any of its endpoints will do,
   * even a spent one. It does nothing to a session that has ended or has been given away.
   */
  leave(): void;
}
