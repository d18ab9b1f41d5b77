import type { Text } from '@codemirror/state';
import type { Position } from '../../editor/answers.ts';
import type { Answer, Kind, Question, Reply } from './worker.ts';

let worker: Worker | undefined;
let asked = 0;
const waiting = new Map<number, (answer: Answer<Kind>) => void>();

function start(): Worker {
  const started = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
  started.onmessage = ({ data: { id, answer } }: MessageEvent<Reply>) => {
    waiting.get(id)?.(answer);
    waiting.delete(id);
  };
  // It may have failed to load. The next question tries again.
  started.onerror = () => {
    started.terminate();
    worker = undefined;
    for (const answer of waiting.values()) answer(undefined);
    waiting.clear();
  };
  return started;
}

/** Asks the language service about an offset of a text. The service is loaded at the first question. */
export function ask<Of extends Kind>(kind: Of, doc: Text, offset = 0): Promise<Answer<Of> | undefined> {
  const { number, from } = doc.lineAt(offset);
  const position = { line: number - 1, character: offset - from };
  const question: Question = { id: asked++, kind, text: doc.toString(), position };
  worker ??= start();
  worker.postMessage(question);
  return new Promise((resolve) => waiting.set(question.id, (answer) => resolve(answer as Answer<Of>)));
}

export const offsetOf = (doc: Text, { line, character }: Position): number => doc.line(line + 1).from + character;
