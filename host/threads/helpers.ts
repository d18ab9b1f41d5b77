import type { Executable } from '../../engines/image.ts';
import { GLOBAL, STATUS } from '../../engines/layout.ts';
import { compileWasm } from '../run/builds.ts';
import { instantiate, type MachineParts } from '../run/instantiate.ts';
import type { MachineMemory } from '../run/memory.ts';
import type { StartThread, Thread } from './thread.ts';

interface Assignment {
  readonly parts: MachineParts;
  readonly index: number;
  readonly global: typeof GLOBAL;
  readonly idle: number;
}

/** The life of a worker other than the first. It runs as text in its own thread, so it names nothing outside itself. */
async function help(link: typeof instantiate, { parts, index, global, idle }: Assignment): Promise<void> {
  const words = new Int32Array(parts.memory.buffer);
  const [helpers, stopped, signal] = [global.helpers >> 2, global.stopped >> 2, global.signal >> 2];
  const abandoned = new Error('abandoned');
  const machine = await link(parts, {
    write(): void {},
    trace(): void {},
    abandon(): void {
      throw abandoned;
    },
  });
  Atomics.add(words, helpers, 1);
  try {
    if (Atomics.load(words, stopped) === 0) machine.attach(index);
    for (;;) {
      const seen = Atomics.load(words, signal);
      if (Atomics.load(words, stopped) !== 0) break;
      // With no limit on its slices, `run` stops only for lack of work, or until the host has emptied the output.
      if (machine.run(-1) === idle) Atomics.wait(words, signal, seen);
      else {
        Atomics.notify(words, signal);
        Atomics.wait(words, signal, seen, 1);
      }
    }
  } catch (error) {
    Atomics.store(words, stopped, 1);
    if (error !== abandoned) throw error;
  } finally {
    Atomics.sub(words, helpers, 1);
    Atomics.notify(words, signal);
  }
}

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
  private readonly threads: Thread[] = [];

  constructor(
    private readonly memory: MachineMemory,
    private readonly startThread: StartThread,
    private readonly onError: (reason: string) => void,
  ) {}

  async start(parts: MachineParts, executable: Executable, workers: number): Promise<void> {
    this.started = true;
    try {
      for (let index = 1; index < workers; index++) {
        const thread = await this.startThread(`(job) => (${help})(${instantiate}, job)`, this.onError);
        this.threads.push(thread);
        const program = await programFor(executable, index);
        thread.post({ parts: { ...parts, program }, index, global: GLOBAL, idle: STATUS.idle });
      }
    } catch (error) {
      this.onError(error instanceof Error ? error.message : String(error));
    }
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
