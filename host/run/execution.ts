import { nextTurn, now, startThread } from '#threads';
import type { Command } from '../../bytecode-spec/program.ts';
import type { Executable } from '../../engines/image.ts';
import { GLOBAL, OUTPUT, REQUEST, STATUS, TAG } from '../../engines/layout.ts';
import { Helpers } from '../threads/helpers.ts';
import type { StartThread } from '../threads/thread.ts';
import { explainFailure, positionOf, RunError } from './errors.ts';
import { type Input, InputReader } from './input.ts';
import { instantiate, type MachineExports, type MachineParts } from './instantiate.ts';
import { MachineMemory, type MemorySettings } from './memory.ts';
import { type OutputHandlers, PendingOutput } from './output.ts';

/** What answers the requests of a run's processes. */
export interface Partner {
  /** `wake` is to be called when there are answers. */
  join(machine: MachineExports, memory: MachineMemory, wake: () => void): void;
  /** Gives the answer, if that is an integer and is ready. It may also call `answer`, though the machine is running. */
  onRequest(request: number, key: number, posted: number): number | undefined;
  readonly hasAnswers: boolean;
  giveAnswers(): void;
}

export interface ExecutionSettings extends MemorySettings, OutputHandlers {
  readonly input?: Input;
  readonly onWarning?: (message: string) => void;
  readonly signal?: AbortSignal;
  readonly partner?: Partner;
  /** The checked build calls this before each transition of a traced command. */
  readonly onTransition?: (rule: number, pc: number, frame: number, subject: number) => void;
  /** For tests: threads of their own, which all join before the program starts. */
  readonly startThread?: StartThread;
}

/** The steps between two looks at the clock, and the milliseconds between two turns of the event loop. */
const QUANTUM_STEPS = 320_000;
const TURN_MILLISECONDS = 8;

/** To look at the clock takes as long as a small request, so it is done once in this many. */
const REQUESTS_PER_LOOK = 32;

/** The turns of the event loop in which input that is there already, as in a pipe, is sure to have been read. */
const TURNS_FOR_INPUT = 3;

/** Thrown through the machine when it gives up. */
const ABANDONED = new Error('the machine was abandoned');

const SETTLED = Promise.resolve();

const isBusy = (status: number): boolean => status === STATUS.finished || status === STATUS.budget;

/** One run of a program: a machine with a memory of its own, and the loop that does its I/O. */
export class Execution {
  private machine!: MachineExports;
  private readonly output: PendingOutput;
  private readonly input: InputReader;
  private readonly helpers: Helpers | undefined;
  /** Those in a quantum. */
  private readonly slices: number;
  /** Ends the current wait. */
  private interrupt: (() => void) | undefined;
  private isAborted = false;
  private turnEnds = 0;
  /** The workers' signal before the last quantum, and whether the partner got requests after it. */
  private signalSeen = 0;
  private hadMail = false;

  private constructor(
    readonly memory: MachineMemory,
    private readonly executable: Executable,
    private readonly parts: MachineParts,
    private readonly settings: ExecutionSettings,
  ) {
    this.slices = Math.ceil((settings.onTransition ? 1000 : QUANTUM_STEPS) / settings.slice);
    this.output = new PendingOutput(settings);
    this.input = new InputReader(settings.input);
    if (settings.workers > 1) {
      this.helpers = new Helpers(memory, settings.startThread ?? startThread, settings.onWarning);
    }
  }

  static async create(
    executable: Executable,
    modules: Pick<MachineParts, 'machine' | 'program'>,
    settings: ExecutionSettings,
  ): Promise<Execution> {
    const memory = await MachineMemory.create(executable, settings);
    const parts = { ...modules, memory: memory.wasm };
    const execution = new Execution(memory, executable, parts, settings);
    const { partner } = settings;
    execution.machine = await instantiate(parts, {
      write: (bytes, length, descriptor) => execution.output.add(descriptor, memory.text(bytes, length)),
      now,
      trace: (rule, pc, frame, subject) => settings.onTransition?.(rule, pc, frame, subject),
      request: partner ? partner.onRequest.bind(partner) : () => undefined,
      abandon(): void {
        throw ABANDONED;
      },
    });
    partner?.join(execution.machine, memory, () => execution.interrupt?.());
    return execution;
  }

  /** Those that were asked for, less any that could not start. */
  get workers(): number {
    return this.settings.workers - (this.helpers?.failed.size ?? 0);
  }

  get hasStartedThreads(): boolean {
    return this.memory.word(GLOBAL.threaded) !== 0;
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
    const onAbort = (): void => {
      this.isAborted = true;
      this.interrupt?.();
    };
    signal?.addEventListener('abort', onAbort);
    this.turnEnds = now() + TURN_MILLISECONDS;
    try {
      if (signal?.aborted) throw signal.reason;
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
      this.input.close();
    }
  }

  /** Hands over what the program has printed, for a host that cannot wait for the handlers. */
  flushAtOnce(): void {
    this.machine.flush(1);
    this.output.deliverAtOnce();
  }

  private async gatherHelpers(): Promise<void> {
    await this.helpers?.start(this.parts, this.executable, this.settings.workers);
    while (this.helpers?.failed.size === 0 && this.memory.word(GLOBAL.hungry) < this.settings.workers) {
      if (this.memory.word(GLOBAL.stopped)) throw ABANDONED;
      await nextTurn();
    }
  }

  private async repeat({ process, repeat }: Command): Promise<void> {
    const { code, frameSize } = this.executable.entries.get(process) as { code: number; frameSize: number };
    for (let round = 0; round < repeat; round++) {
      this.machine.start(code, frameSize);
      for (let status: number = STATUS.budget; status !== STATUS.finished; ) {
        status = status === STATUS.host && !this.helpers ? await this.converse() : this.runQuantum();
        if (this.needsAttention(status)) await this.attendTo(status);
        if (this.isAborted) throw this.settings.signal?.reason;
      }
    }
  }

  /** Gives the machine what has come for it, and lets it run for a while. Gives the reason why it stopped. */
  private runQuantum(): number {
    const { partner } = this.settings;
    if (this.helpers) this.signalSeen = this.memory.word(GLOBAL.signal);
    if (this.input.hasArrived) this.supplyInput();
    partner?.giveAnswers();
    const status = this.machine.run(this.slices);
    this.hadMail = partner !== undefined && this.passOnMail(partner);
    return status;
  }

  /**
   * Runs a quantum whenever the partner has answers, for as long as the machine needs nothing else. A request from
   * JavaScript then costs one microtask, which is much less than a round of `repeat`.
   */
  private converse(): Promise<number> {
    return new Promise((resolve, reject) => {
      let quanta = 0;
      const sleep = (): void => {
        this.interrupt = wake;
        if (this.hasNews()) wake();
      };
      const wake = (): void => {
        this.interrupt = undefined;
        SETTLED.then(run);
      };
      const run = (): void => {
        try {
          const status = this.isAborted ? STATUS.host : this.runQuantum();
          const looksUp = ++quanta % REQUESTS_PER_LOOK === 0 && this.turnIsOver();
          if (status !== STATUS.host || looksUp || this.isAborted || this.hasOutput(status)) resolve(status);
          else sleep();
        } catch (error) {
          reject(error);
        }
      };
      sleep();
    });
  }

  private turnIsOver(): boolean {
    return now() >= this.turnEnds;
  }

  /** A busy program's output waits until there is much of it, unless a message to a partner would overtake it. */
  private hasOutput(status: number): boolean {
    const canWait = isBusy(status) && !this.settings.partner;
    return this.memory.word(GLOBAL.outputLength) >= (canWait ? OUTPUT.full : 1);
  }

  /** Workers take a while to start, so only a program that has threads and runs for some time gets them. */
  private wantsHelpers(status: number): boolean {
    return this.helpers?.started === false && status === STATUS.budget && this.hasStartedThreads;
  }

  private needsAttention(status: number): boolean {
    return !isBusy(status) || this.wantsHelpers(status) || this.hasOutput(status) || this.turnIsOver();
  }

  private async attendTo(status: number): Promise<void> {
    if (this.wantsHelpers(status)) await this.helpers?.start(this.parts, this.executable, this.settings.workers);
    if (this.hasOutput(status)) await this.flush();
    const willConverse = status === STATUS.host && !this.helpers;
    if (status === STATUS.input && !this.memory.word(GLOBAL.inputIsLate)) await this.awaitInput();
    else if (!isBusy(status) && !willConverse && !this.hasNews()) await this.rest(status);
    if (!this.turnIsOver()) return;
    await this.flush();
    await nextTurn();
    this.turnEnds = now() + TURN_MILLISECONDS;
  }

  /** Shows the partner the requests that did not reach it by a call. Says whether there were any. */
  private passOnMail(partner: Partner): boolean {
    const { machine, memory } = this;
    if (memory.word(GLOBAL.requests) === 0) return false;
    for (let request = machine.nextRequest(); request !== 0; request = machine.nextRequest()) {
      const answer = partner.onRequest(
        request,
        memory.word(request + REQUEST.key),
        memory.word(request + REQUEST.value),
      );
      if (answer !== undefined) machine.answer(request, answer, TAG.value);
    }
    return true;
  }

  private async flush(locking = true): Promise<void> {
    const wasFull = this.memory.word(GLOBAL.outputLength) >= OUTPUT.full;
    this.machine.flush(Number(locking));
    if (wasFull) this.helpers?.wake();
    for (const pending of this.output.deliver()) await this.unlessAborted(pending);
  }

  /** Waits for something of the user's, which may never settle. */
  private unlessAborted(pending: PromiseLike<unknown>): Promise<unknown> {
    return new Promise((resolve, reject) => {
      this.interrupt = () => this.isAborted && reject(this.settings.signal?.reason);
      pending.then(resolve, reject);
      this.interrupt();
    });
  }

  /**
   * Holds the whole machine up until input comes, so that the order of effects does not depend on its speed. Only if it
   * is late, and there are other threads, do those go on without it.
   */
  private async awaitInput(): Promise<void> {
    const { input, memory } = this;
    if (!input.isReading) input.startReading(() => this.interrupt?.());
    const isPatient = !input.mayBeLate || !this.hasStartedThreads;
    for (let turns = 0; !input.hasArrived && !this.isAborted; turns++) {
      if (!isPatient && turns === TURNS_FOR_INPUT) return memory.setWord(GLOBAL.inputIsLate, 1);
      await new Promise<void>((resolve) => {
        this.interrupt = resolve;
        if (!isPatient) nextTurn().then(resolve);
      });
    }
  }

  private supplyInput(): void {
    const { machine, memory } = this;
    const bytes = this.input.take();
    const space = machine.inputSpace(bytes.length);
    memory.bytes(space, bytes.length).set(bytes);
    machine.supplyInput(bytes.length);
    memory.setWord(GLOBAL.inputIsLate, 0);
  }

  private hasNews(): boolean {
    return this.isAborted || this.hadMail || this.input.hasArrived || this.settings.partner?.hasAnswers === true;
  }

  /** Waits for news, for a sleeper's time, or for the other workers. */
  private async rest(status: number): Promise<void> {
    const { helpers } = this;
    const delay = this.machine.wakeTime() - now();
    if (delay <= 0) return;
    let timer: ReturnType<typeof setTimeout> | undefined;
    // A run that only waits for JavaScript must not keep the process alive, with workers or without.
    if (status === STATUS.host) helpers?.hold(false);
    await new Promise<void>((resolve) => {
      this.interrupt = resolve;
      if (helpers && status === STATUS.idle)
        helpers.wait(this.signalSeen, Math.min(delay, TURN_MILLISECONDS)).then(resolve);
      else if (delay < Infinity) timer = setTimeout(resolve, Math.ceil(delay));
    });
    clearTimeout(timer);
    if (status === STATUS.host) helpers?.hold(true);
  }

  private failure(commands: readonly Command[]): RunError {
    const { memory, executable } = this;
    const error = memory.word(GLOBAL.error);
    if (error === 0) return new RunError('internal', 'a worker stopped unexpectedly');
    const text = memory.word(GLOBAL.errorText);
    const site =
      executable.siteAt(memory.word(GLOBAL.errorPosition)) ??
      executable.siteAt(executable.entries.get(commands[0]?.process)?.code ?? 0);
    const [kind, reason] = explainFailure(error, text === 0 ? '' : memory.string(text), this.settings);
    return new RunError(kind, reason, positionOf(site));
  }
}
