import { now } from '#threads';
import type { Executable } from '../../engines/image.ts';
import { GLOBAL, STATUS } from '../../engines/layout.ts';
import helperSource from '../../generated/helper-source.ts';
import { messageOf } from '../realms.ts';
import { compileWasm } from '../run/builds.ts';
import type { MachineParts } from '../run/instantiate.ts';
import type { MachineMemory } from '../run/memory.ts';
import type { Assignment } from './helper.ts';
import type { StartThread, Thread } from './thread.ts';

const programs = new WeakMap<Executable, Promise<WebAssembly.Module>[]>();

/** The compiled program for a worker, which later runs use again. */
function programFor(executable: Executable, worker: number): Promise<WebAssembly.Module> | undefined {
  const write = executable.compiled?.wasmFor;
  if (!write) return undefined;
  const modules = programs.get(executable) ?? [];
  programs.set(executable, modules);
  modules[worker] ??= compileWasm(write(worker));
  return modules[worker];
}

/** Why this place cannot have workers on one memory, if it cannot. */
export function sharingObstacle(): string | undefined {
  if (typeof SharedArrayBuffer !== 'undefined' && globalThis.crossOriginIsolated !== false) return undefined;
  return 'shared memory needs a cross-origin isolated page (Cross-Origin-Opener-Policy: same-origin and Cross-Origin-Embedder-Policy: require-corp)';
}

/** The workers of a run, other than the first. The run goes on without any that fails to start. */
export class Helpers {
  started = false;
  /** The numbers of the workers that could not start. */
  readonly failed = new Set<number>();
  private readonly threads: Thread[] = [];

  constructor(
    private readonly memory: MachineMemory,
    private readonly startThread: StartThread,
    private readonly onWarning: ((message: string) => void) | undefined,
  ) {}

  async start(parts: MachineParts, executable: Executable, workers: number): Promise<void> {
    this.started = true;
    const words = { helpers: GLOBAL.helpers >> 2, stopped: GLOBAL.stopped >> 2, signal: GLOBAL.signal >> 2 };
    const clockStart = performance.timeOrigin + performance.now() - now();
    for (let index = 1; index < workers; index++) {
      try {
        const thread = await this.startThread(helperSource, (reason) => this.doWithout(index, reason));
        this.threads.push(thread);
        const program = await programFor(executable, index);
        thread.post({
          parts: { ...parts, program },
          index,
          ...words,
          idle: STATUS.idle,
          clockStart,
        } satisfies Assignment);
      } catch (error) {
        this.doWithout(index, messageOf(error));
      }
    }
  }

  private doWithout(worker: number, reason: string): void {
    if (this.failed.size === 0) this.onWarning?.(`running on fewer workers, since one could not start: ${reason}`);
    this.failed.add(worker);
  }

  /** Waits until the workers' signal is no longer `seen`, or for that many milliseconds. */
  async wait(seen: number, milliseconds: number): Promise<void> {
    if (Atomics.waitAsync) await Atomics.waitAsync(this.memory.words, GLOBAL.signal >> 2, seen, milliseconds).value;
    else await new Promise((resolve) => setTimeout(resolve, 1));
  }

  hold(keepAlive: boolean): void {
    for (const thread of this.threads) thread.hold?.(keepAlive);
  }

  wake(): void {
    Atomics.add(this.memory.words, GLOBAL.signal >> 2, 1);
    Atomics.notify(this.memory.words, GLOBAL.signal >> 2);
  }

  /** Afterwards no other thread touches the memory. */
  async stop(): Promise<void> {
    this.memory.setWord(GLOBAL.stopped, 1);
    this.wake();
    while (this.memory.word(GLOBAL.helpers) > 0) await this.wait(this.memory.word(GLOBAL.signal), 1);
    await Promise.all(this.threads.splice(0).map((thread) => thread.end()));
  }
}
