import { makeInstance } from '#threads';

/** What the machine exports to its host. assembly/ documents each. */
export interface MachineExports {
  attach(worker: number): void;
  start(code: number, frameSize: number): void;
  run(slices: number): number;
  flush(locking: number): void;
  inputSpace(length: number): number;
  supplyInput(length: number): void;
  wakeTime(): number;
  nextRequest(): number;
  answer(request: number, payload: number, tag: number): void;
  newString(length: number, points: number): number;
  moveEndpoint(giver: number, taker: number): void;
  newHandle(key: number, number: number): number;
  newTuple(type: number): number;
  tupleFill(tuple: number, index: number, value: bigint): number;
  newArray(type: number, capacity: number): number;
  arrayPush(array: number, value: bigint): number;
  newMap(type: number, capacity: number): number;
  mapSet(map: number, key: bigint, value: bigint): number;
  liveBytes(): number;
  peakBytes(): number;
}

/** All that one worker needs to join a run. It can be posted to another thread. */
export interface MachineParts {
  readonly machine: WebAssembly.Module;
  readonly program: WebAssembly.Module | undefined;
  readonly memory: WebAssembly.Memory;
}

export interface MachineCalls {
  write(bytes: number, length: number, descriptor: number): void;
  /** Milliseconds, on a clock that all workers share. */
  now(): number;
  abandon(): void;
  request(request: number, key: number, posted: number): number | undefined;
  trace(rule: number, pc: number, frame: number, subject: number): void;
}

/** Links the machine with a compiled program. */
export async function instantiate(parts: MachineParts, calls: MachineCalls): Promise<MachineExports> {
  const env = { memory: parts.memory };
  let engine: WebAssembly.Exports = {};
  const host = {
    ...calls,
    enter(budget: number): number {
      return (engine.enter as (budget: number) => number)(budget);
    },
  };
  const { exports } = await makeInstance(parts.machine, { env, host });
  const imports = { env, machine: exports };
  if (parts.program) engine = (await makeInstance(parts.program, imports)).exports;
  return exports as unknown as MachineExports;
}
