import { compile, type Diagnostic, disassemble, formatDiagnostic, load, type Program } from '../host/index.ts';
import { type Snapshot, takeSnapshots } from '../host/observe/stepper.ts';
import { EXAMPLES } from './examples.ts';
import type { Job, Reply, Subject, Typed } from './messages.ts';
import { Transcript } from './transcript.ts';

// Compiles and runs away from the page, which can then end any job by ending the worker.

const REPLY_MILLISECONDS = 60;
const MOST_MEMORY = 512 * 2 ** 20;

const reply = (message: Reply): void => postMessage(message);
const reportOf = (diagnostics: readonly Diagnostic[]): string => diagnostics.map(formatDiagnostic).join('\n');

let onTyped: ((text: string | undefined) => void) | undefined;

async function open(subject: Subject, optimize: boolean) {
  if ('text' in subject)
    return compile(subject.text, { file: subject.file, optimize, resolve: (path) => EXAMPLES.get(path) });
  return { diagnostics: [], bytecode: subject.bytecode, program: await load(subject.bytecode) };
}

async function programOf(subject: Subject, optimize: boolean): Promise<Program> {
  const { program, diagnostics } = await open(subject, optimize);
  if (!program) throw new Error(reportOf(diagnostics));
  return program;
}

/** Calls `flush` now and then while `work` goes on, and once after it, so that no program floods the page. */
async function flushing<T>(flush: () => void, work: Promise<T>): Promise<T> {
  const timer = setInterval(flush, REPLY_MILLISECONDS);
  try {
    return await work;
  } finally {
    clearInterval(timer);
    flush();
  }
}

async function* typedLines(): AsyncGenerator<string> {
  for (;;) {
    const text = await new Promise<string | undefined>((resolve) => {
      onTyped = resolve;
      reply({ kind: 'wantsInput' });
    });
    if (text === undefined) return;
    yield text;
  }
}

/** Spaces part the words, except between quotes. */
function wordsOf(line: string): string[] {
  const words = line.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? [];
  return words.map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, '$1$2'));
}

async function run({ subject, optimize, input, args, engine, workers }: Job & { kind: 'run' }): Promise<Reply> {
  const program = await programOf(subject, optimize);
  let unsent = new Transcript();
  const flush = (): void => {
    if (unsent.pieces.length > 0) reply({ kind: 'output', pieces: unsent.pieces, dropped: unsent.dropped });
    unsent = new Transcript();
  };
  const running = program.run({
    engine,
    workers,
    maxMemory: MOST_MEMORY,
    input: input || typedLines(),
    args: wordsOf(args),
    onOutput: (text) => unsent.add({ text, isError: false }),
    onErrorOutput: (text) => unsent.add({ text, isError: true }),
    onWarning: (warning) => reply({ kind: 'note', text: warning }),
    onInfo: ({ steps, milliseconds }) =>
      reply({ kind: 'note', text: `info: ${steps} transitions in ${milliseconds.toFixed(1)} ms` }),
  });
  return { kind: 'ran', stats: await flushing(flush, running) };
}

async function step({ subject, input, args, from, count }: Job & { kind: 'step' }): Promise<Reply> {
  const program = await programOf(subject, false);
  const snapshots: Snapshot[] = [];
  const flush = (): void => {
    if (snapshots.length > 0) reply({ kind: 'snapshots', snapshots: snapshots.splice(0) });
  };
  const ending = await flushing(
    flush,
    takeSnapshots(program, { input, args: wordsOf(args), from, count, onSnapshot: (each) => snapshots.push(each) }),
  );
  if (ending.kind === 'failed') {
    const { kind, message, position } = ending.error;
    const hint = kind === 'input' ? '. The stepper reads what is in the Input box.' : '';
    return { kind: 'failed', message: message + hint, position };
  }
  return { kind: 'stepped', more: ending.kind === 'more' };
}

async function build({ subject, optimize }: Job & { kind: 'build' }): Promise<Reply> {
  const { diagnostics, program, bytecode } = await open(subject, optimize);
  return {
    kind: 'built',
    diagnostics,
    report: reportOf(diagnostics),
    bytecode,
    listing: program && disassemble(program),
  };
}

addEventListener('message', async ({ data }: MessageEvent<Job | Typed>) => {
  if (data.kind === 'typed') return onTyped?.(data.text);
  try {
    reply(await (data.kind === 'build' ? build(data) : data.kind === 'run' ? run(data) : step(data)));
  } catch (error) {
    reply({ kind: 'failed', message: error instanceof Error ? error.message : String(error) });
  }
});
