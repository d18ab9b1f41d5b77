import { nextTurn, startThread } from '#threads';
import type { Command } from '../../bytecode-spec/program.ts';
import { countPoints, type Executable } from '../../engines/image.ts';
import { GLOBAL, OUTPUT, REQUEST, STATUS, TAG } from '../../engines/layout.ts';
import { STRING } from '../../engines/value-layout.ts';
import { isThenable } from '../realms.ts';
import { Helpers } from '../threads/helpers.ts';
import type { StartThread } from '../threads/thread.ts';
import { explainFailure, RunError } from './errors.ts';
import { type Input, readInput } from './input.ts';
import { instantiate, type MachineExports, type MachineParts } from './instantiate.ts';
import { MachineMemory, type MemorySettings } from './memory.ts';

export type Value = number | string;

/** What a process posted with `ask`. It is blocked until `answer` is called, once. */
export interface Request {
  readonly key: number;
  readonly value: Value;
  answer(value: Value): void;
}

export interface ExecutionSettings extends MemorySettings {
  readonly input?: Input;
  readonly onOutput: (text: string) => unknown;
  readonly onWarning?: (message: string) => void;
  readonly signal?: AbortSignal;
  readonly onRequest?: (request: Request) => void;
  /** The checked build calls this before each transition of a traced command. */
  readonly onTransition?: (rule: number, pc: number, frame: number, subject: number) => void;
  /** For tests: threads of their own, which all join before the program starts. */
  readonly startThread?: StartThread;
}

/** The steps between two looks at the clock, and the milliseconds between two turns of the event loop. */
const QUANTUM_STEPS = 320_000;
const TURN_MILLISECONDS = 8;

/** Thrown through the machine when it gives up. */
const ABANDONED = new Error('the machine was abandoned');

const utf8 = new TextEncoder();

/** One run of a program: a machine with a memory of its own, and the loop that does its I/O. */
export class Execution {
  private machine!: MachineExports;
  private output = '';
  private readonly input: AsyncGenerator<Uint8Array, undefined>;
  private readonly helpers: Helpers | undefined;
  private readonly answers: [number, Value][] = [];
  /** Ends the current wait. */
  private interrupt: (() => void) | undefined;
  private turnEnds = 0;

  private constructor(
    readonly memory: MachineMemory,
    private readonly executable: Executable,
    private readonly parts: MachineParts,
    private readonly settings: ExecutionSettings,
  ) {
    this.input = readInput(settings.input);
    if (settings.workers > 1)
      this.helpers = new Helpers(memory, settings.startThread ?? startThread, settings.onWarning);
  }

  static async create(
    executable: Executable,
    modules: Pick<MachineParts, 'machine' | 'program'>,
    settings: ExecutionSettings,
  ): Promise<Execution> {
    const memory = await MachineMemory.create(executable, settings);
    const parts = { ...modules, memory: memory.wasm };
    const execution = new Execution(memory, executable, parts, settings);
    execution.machine = await instantiate(parts, {
      write(bytes: number, length: number): void {
        execution.output += memory.text(bytes, length);
      },
      trace: (rule, pc, frame, subject) => settings.onTransition?.(rule, pc, frame, subject),
      abandon(): void {
        throw ABANDONED;
      },
    });
    return execution;
  }

  /** Those that were asked for, less any that could not start. */
  get workers(): number {
    return this.settings.workers - (this.helpers?.failed.size ?? 0);
  }

  get peakBytes(): number {
    return this.machine.peakBytes();
  }

  /** Only once the run has ended. */
  get liveBytes(): number {
    return this.machine.liveBytes();
  }

  /** Runs the commands in order, each until all its threads have ended. `around` may wrap each one. */
  async run(
    commands: readonly Command[],
    around?: (command: Command, run: () => Promise<void>) => Promise<void>,
  ): Promise<void> {
    const { signal } = this.settings;
    const onAbort = (): void => this.interrupt?.();
    signal?.addEventListener('abort', onAbort);
    this.turnEnds = performance.now() + TURN_MILLISECONDS;
    try {
      signal?.throwIfAborted();
      this.machine.attach(0);
      if (this.settings.startThread) await this.gatherHelpers();
      for (const command of commands)
        await (around ? around(command, () => this.repeat(command)) : this.repeat(command));
      await this.flush();
    } catch (error) {
      await this.helpers?.stop();
      if (error !== ABANDONED) throw error;
      await this.flush(false);
      throw this.failure(commands);
    } finally {
      signal?.removeEventListener('abort', onAbort);
      await this.helpers?.stop();
      // A read that is still waiting must not hold up the end of the run.
      this.input.return(undefined).catch(() => {});
    }
  }

  /** Gives what the program has printed since the last time, for a host that cannot wait for `onOutput`. */
  takeOutput(locking = true): string {
    this.machine.flush(Number(locking));
    const { output } = this;
    this.output = '';
    return output;
  }

  private async gatherHelpers(): Promise<void> {
    await this.helpers?.start(this.parts, this.executable, this.settings.workers);
    while (this.helpers?.failed.size === 0 && this.memory.word(GLOBAL.hungry) < this.settings.workers) {
      if (this.memory.word(GLOBAL.stopped)) throw ABANDONED;
      await nextTurn();
    }
  }

  private async repeat({ process, repeat }: Command): Promise<void> {
    const { machine, memory, helpers, settings } = this;
    const entry = this.executable.entries.get(process) as { code: number; frameSize: number };
    const slices = Math.ceil((settings.onTransition ? 1000 : QUANTUM_STEPS) / settings.slice);
    for (let round = 0; round < repeat; round++) {
      machine.start(entry.code, entry.frameSize);
      for (let status: number = STATUS.budget; status !== STATUS.finished; ) {
        const seen = helpers ? memory.word(GLOBAL.signal) : 0;
        status = machine.run(slices);
        const answered = settings.onRequest !== undefined && this.exchangeRequests(settings.onRequest);
        if (status === STATUS.finished || status === STATUS.budget || answered) {
          // Workers take a while to start, so only a program that has threads and runs for some time gets them.
          if (helpers && !helpers.started && status === STATUS.budget && memory.word(GLOBAL.threaded)) {
            await helpers.start(this.parts, this.executable, settings.workers);
          }
          if (memory.word(GLOBAL.outputLength) >= OUTPUT.full) await this.flush();
        } else {
          await this.flush();
          await this.waitFor(status, seen);
        }
        if (performance.now() >= this.turnEnds) {
          await this.flush();
          await nextTurn();
          this.turnEnds = performance.now() + TURN_MILLISECONDS;
        }
        settings.signal?.throwIfAborted();
      }
    }
  }

  private async flush(locking = true): Promise<void> {
    const text = this.takeOutput(locking);
    if (text === '') return;
    if (text.length * 3 >= OUTPUT.full) this.helpers?.wake();
    await this.unlessAborted(this.settings.onOutput(text));
  }

  /** Waits for something of the user's, which may never settle. */
  private async unlessAborted<T>(pending: T | Promise<T>): Promise<T> {
    const { signal } = this.settings;
    if (!signal || !isThenable(pending)) return pending;
    return new Promise((resolve, reject) => {
      this.interrupt = () => signal.aborted && reject(signal.reason);
      pending.then(resolve, reject);
      this.interrupt();
    });
  }

  private async waitFor(status: number, seen: number): Promise<void> {
    const { machine, helpers } = this;
    if (status === STATUS.input) {
      const { value: bytes = new Uint8Array() } = await this.unlessAborted(this.input.next());
      const space = machine.inputSpace(bytes.length);
      this.memory.bytes(space, bytes.length).set(bytes);
      machine.supplyInput(bytes.length);
      return;
    }
    const delay = machine.wakeTime() - performance.timeOrigin - performance.now();
    if (delay <= 0 || this.answers.length > 0 || this.settings.signal?.aborted) return;
    let timer: ReturnType<typeof setTimeout> | undefined;
    // A run that only waits for JavaScript must not keep the process alive, with workers or without.
    if (status === STATUS.host) helpers?.hold(false);
    await new Promise<void>((resolve) => {
      this.interrupt = resolve;
      if (helpers && status === STATUS.idle) helpers.wait(seen, Math.min(delay, TURN_MILLISECONDS)).then(resolve);
      else if (delay < Infinity) timer = setTimeout(resolve, Math.ceil(delay));
    });
    clearTimeout(timer);
    if (status === STATUS.host) helpers?.hold(true);
  }

  /** Shows the host what processes have asked, and gives them its answers. Says whether there were any answers. */
  private exchangeRequests(onRequest: (request: Request) => void): boolean {
    const { machine, memory } = this;
    for (let request = machine.nextRequest(); request !== 0; request = machine.nextRequest()) {
      const address = request;
      const payload = memory.word(address + REQUEST.value);
      onRequest({
        key: memory.word(address + REQUEST.key),
        value: memory.word(address + REQUEST.value + 4) === TAG.value ? payload : memory.string(payload),
        answer: (value) => {
          this.answers.push([address, value]);
          this.interrupt?.();
        },
      });
    }
    const answers = this.answers.splice(0);
    for (const [request, value] of answers) {
      if (typeof value === 'number') machine.answer(request, value, TAG.value);
      else {
        const bytes = utf8.encode(value);
        const string = machine.newString(bytes.length, countPoints(bytes));
        memory.bytes(string + STRING.bytes, bytes.length).set(bytes);
        machine.answer(request, string, TAG.object);
      }
    }
    return answers.length > 0;
  }

  private failure(commands: readonly Command[]): RunError {
    const { memory, executable } = this;
    const error = memory.word(GLOBAL.error);
    if (error === 0) return new RunError('internal', 'a worker stopped unexpectedly');
    const text = memory.word(GLOBAL.errorText);
    const site =
      executable.siteAt(memory.word(GLOBAL.errorPosition)) ??
      executable.siteAt(executable.entries.get(commands[0]?.process)?.code ?? 0);
    const position = site && { file: site.file, line: site.line, column: site.column, length: site.length };
    return new RunError(...explainFailure(error, text === 0 ? '' : memory.string(text), this.settings), position);
  }
}
