import { readFileSync, writeFileSync } from 'node:fs';
import type { Interface } from 'node:readline';
import type { Readable, Transform, TransformCallback } from 'node:stream';
import { Transcoder } from '../standard-input.ts';

const HISTORY_LINES = 1000;

function readHistory(file: string): string[] {
  try {
    return readFileSync(file, 'utf8').split('\n').filter(Boolean).slice(-HISTORY_LINES).reverse();
  } catch {
    return [];
  }
}

/**
 * Standard input as UTF-8, with one character for each byte. What is not UTF-8 then reaches the compiler or the program
 * as it is, and they say so.
 */
function pipedBytes(Stream: typeof Transform): Readable {
  const transcoder = new Transcoder();
  const convert = (piece: Uint8Array, done: TransformCallback): void => {
    try {
      done(null, Buffer.from(transcoder.convert(piece)));
    } catch (error) {
      done(error as Error);
    }
  };
  const bytes = new Stream({
    encoding: 'latin1',
    transform: (piece, _, done) => convert(piece, done),
    flush: (done) => convert(new Uint8Array(), done),
  });
  return process.stdin.pipe(bytes);
}

/** The lines of standard input, for the REPL and for its programs alike. A terminal also gets editing and history. */
export class Lines {
  readonly interactive = process.stdin.isTTY === true;
  /** While a program has the input, what is typed stays out of the history. */
  forProgram = false;
  private reader!: Interface;
  private history: string[];
  /** An end of input is `undefined`. A terminal can go on after one. */
  private readonly ready: (string | undefined)[] = [];
  private ended = false;
  private failure: Error | undefined;
  private wake: (() => void) | undefined;

  private constructor(
    private readonly readline: typeof import('node:readline'),
    private readonly input: Readable,
    private readonly historyFile: string,
    private readonly onInterrupt: () => void,
  ) {
    this.history = this.interactive ? readHistory(historyFile) : [];
    this.listen();
  }

  /** The modules are loaded only here, since they would slow the start of every other command. */
  static async open(onInterrupt: () => void): Promise<Lines> {
    const [readline, os, stream] = await Promise.all([
      import('node:readline'),
      import('node:os'),
      import('node:stream'),
    ]);
    const input = process.stdin.isTTY ? process.stdin : pipedBytes(stream.Transform);
    return new Lines(readline, input, `${os.homedir()}/.samvm_history`, onInterrupt);
  }

  /** Gives `undefined` at the end of the input, or once the signal is aborted, which takes no line. */
  async next(prompt: string, signal: AbortSignal): Promise<string | undefined> {
    if (this.ready.length === 0 && !this.ended && !signal.aborted) {
      if (this.interactive) {
        this.reader.setPrompt(prompt);
        this.reader.prompt(true);
      } else this.reader.resume();
      await new Promise<void>((resolve) => {
        this.wake = resolve;
        signal.onabort = () => resolve();
      });
    }
    if (this.failure && this.ready.length === 0) throw this.failure;
    return signal.aborted ? undefined : this.ready.shift();
  }

  /** The bytes that some of the lines stand for. */
  bytesOf(text: string): Uint8Array {
    return Buffer.from(text, this.interactive ? 'utf8' : 'latin1');
  }

  /** Forgets what has been typed and not yet read, as a terminal does on Ctrl-C. */
  discardTyped(): void {
    this.ready.length = 0;
    Object.assign(this.reader, { line: '', cursor: 0, prevRows: 0 });
  }

  close(): void {
    this.ended = true;
    this.reader.close();
    process.stdin.unpipe();
  }

  private listen(): void {
    const output = this.interactive ? (process.stdout.isTTY ? process.stdout : process.stderr) : undefined;
    const history = [...this.history];
    const options = { input: this.input, output, history, historySize: HISTORY_LINES, crlfDelay: Infinity };
    this.reader = this.readline.createInterface(options);
    this.reader.on('SIGINT', this.onInterrupt);
    this.reader.on('error', (error) => {
      this.failure = error;
      this.ended = true;
      this.wake?.();
    });
    this.reader.on('history', (lines) => this.remember(lines));
    this.reader.on('line', (line) => {
      // A pipe is read no faster than it is used.
      if (!this.interactive) this.reader.pause();
      this.arrive(line);
    });
    this.reader.on('close', () => {
      // Ctrl-D ends only the input of the program that is running.
      if (this.interactive && this.forProgram && !this.ended && process.stdin.readable) this.listen();
      else this.ended = true;
      this.arrive(undefined);
    });
  }

  private arrive(line: string | undefined): void {
    this.ready.push(line);
    this.wake?.();
  }

  private remember(lines: string[]): void {
    if (this.forProgram) lines.splice(0, Infinity, ...this.history);
    this.history = [...lines];
    try {
      writeFileSync(this.historyFile, `${[...lines].reverse().join('\n')}\n`, { mode: 0o600 });
    } catch {
      // Without a home to write to, the history lasts as long as the REPL.
    }
  }
}
