import type { Position } from '../../editor/answers.ts';
import { LanguageService } from '../../editor/service.ts';

// The language service has a worker of its own, so a large program holds up neither the page nor a run.

const FILE = 'main.clls';

const service = new LanguageService();
let latestText: string | undefined;

const QUESTIONS = {
  hover: (position: Position) => service.hover(FILE, position),
  completions: (position: Position) => service.completions(FILE, position),
  format: async () => service.format(FILE),
};

export type Kind = keyof typeof QUESTIONS;
export type Answer<Of extends Kind> = Awaited<ReturnType<(typeof QUESTIONS)[Of]>>;

export interface Question {
  readonly id: number;
  readonly kind: Kind;
  readonly text: string;
  readonly position: Position;
}

export interface Reply {
  readonly id: number;
  readonly answer: Answer<Kind>;
}

addEventListener('message', async ({ data: { id, kind, text, position } }: MessageEvent<Question>) => {
  if (text !== latestText) service.update(FILE, text);
  latestText = text;
  const reply = (answer: Answer<Kind>): void => postMessage({ id, answer } satisfies Reply);
  try {
    reply(await QUESTIONS[kind](position));
  } catch (error) {
    reply(undefined);
    throw error;
  }
});
