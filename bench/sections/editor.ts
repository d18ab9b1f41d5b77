import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Position } from 'vscode-languageserver/node';
import { EditorClient } from '../editor-client.ts';
import { announce, type Section } from '../report.ts';
import { ROOT, WORKLOADS } from '../workloads.ts';

// How long an editor waits for the language server. Each edit makes a text that the server has not seen, and each
// question is the first after an edit, so no answer is one that was kept.

const LINES = 2000;
const ROUNDS_A_SAMPLE = 6;

/** The worst places: all that follows may depend on the type, and all that precedes is passed on the way to the process. */
const FIRST = 'type Edited { choice of { |#Label: close } };;';
const LAST = ['proc edited(x: recv ~int; send int; close) {', '    recv x(n);', '    send x(n);', '    close x', '};;'];

/** The workloads one after another, as many as it takes, between the two definitions that are edited. */
function largeFile(): string[] {
  const lines = [FIRST];
  for (let at = 0; lines.length < LINES; at++) {
    lines.push(...readFileSync(WORKLOADS[at % WORKLOADS.length].file, 'utf8').split('\n'));
  }
  return [...lines, ...LAST];
}

/** The processor time of a process's main thread in milliseconds, where the system tells it. */
function processorTime(pid: number | undefined): number {
  try {
    return Number(readFileSync(`/proc/${pid}/schedstat`, 'utf8').split(' ')[0]) / 1e6;
  } catch {
    return Number.NaN;
  }
}

const median = (values: readonly number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

const milliseconds = (value: number): string => (Number.isNaN(value) ? '' : `${value.toFixed(1)} ms`);

export const editor: Section = async ({ samples, scratch }) => {
  const lines = largeFile();
  const uri = pathToFileURL(join(scratch, 'large.clls')).href;
  const client = new EditorClient(join(ROOT, 'dist/samvm.cjs'));
  const figures: Record<string, { elapsed: number[]; processor: number[] }> = {};

  const measure = async <Answer>(name: string, ask: () => Promise<Answer>, isRight: (answer: Answer) => boolean) => {
    const [started, used] = [performance.now(), processorTime(client.server.pid)];
    const answer = await ask();
    figures[name] ??= { elapsed: [], processor: [] };
    figures[name].elapsed.push(performance.now() - started);
    figures[name].processor.push(processorTime(client.server.pid) - used);
    if (!isRight(answer)) throw new Error(`${name}: the server answered ${JSON.stringify(answer)}`);
  };
  const edit = (name: string, line: number, text: string, errors: number): Promise<void> => {
    const range = { start: { line, character: 0 }, end: { line, character: lines[line].length } };
    lines[line] = text;
    const isRight = (found: { severity?: number }[]): boolean =>
      found.filter(({ severity }) => severity === 1).length === errors;
    return measure(`errors after ${name}`, () => client.edit(uri, range, text), isRight);
  };
  const question = (name: string, method: string, position: Position, expected: string): Promise<void> =>
    measure(
      name,
      () => client.request(method, uri, { position }),
      (answer) => JSON.stringify(answer).includes(expected),
    );

  try {
    await client.initialize(scratch);
    await measure('errors after opening the file', () => client.open(uri, lines.join('\n')), Array.isArray);
    const sent = { line: lines.length - LAST.length + 2, character: '    send '.length };
    for (let round = 0; round < samples * ROUNDS_A_SAMPLE; round++) {
      announce(`editor, round ${round + 1}`);
      await edit('an edit in a body', sent.line, `    send x(n + "${round}");`, 1);
      await question('hover', 'hover', sent, 'x: send int; close');
      await edit('an edit that breaks the syntax', sent.line, `    send x(n + ${round} *`, 1);
      await question('hover in the broken definition', 'hover', sent, 'x: send int; close');
      await question('completion there', 'completion', { ...sent, character: 4 }, 'send');
      await edit('an edit in a body', sent.line, `    send x(n + ${round});`, 0);
      await edit('an edit of the first type', 0, FIRST.replace('Label', `Label${round}`), 0);
    }
    await client.stop();
  } finally {
    client.server.kill();
  }

  const rows = Object.entries(figures).map(([name, { elapsed, processor }]) => ({
    'waiting for': name,
    median: milliseconds(median(elapsed)),
    slowest: milliseconds(Math.max(...elapsed)),
    'processor time': milliseconds(median(processor)),
  }));
  const notes = [
    `The file has ${lines.length} lines. Times are from a message to its answer, over the server's standard streams, with no ` +
      "warm-up. The processor time is the median for the server's main thread. An edit of the first type has every body checked again.",
  ];
  return { title: 'The language server', rows, notes, figures };
};
