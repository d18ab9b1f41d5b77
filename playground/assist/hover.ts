import type { Extension } from '@codemirror/state';
import { hoverTooltip } from '@codemirror/view';
import type { Hover } from '../../editor/answers.ts';
import { html } from '../dom.ts';
import { highlighted } from '../highlight.ts';
import { ask, offsetOf } from './ask.ts';

/** A paragraph in which code stands in backticks. */
export function paragraph(text: string): HTMLElement {
  const parts = text.split('`').map((part, at) => (at % 2 === 1 ? html('code', {}, ...highlighted(part)) : part));
  return html('p', {}, ...parts);
}

const LEGEND = { present: 'here', writes: 'this end writes', reads: 'this end reads', finished: 'finished' };

async function card({ code, notes, diagram }: Hover): Promise<HTMLElement> {
  const element = html('div', { class: 'card' }, html('pre', {}, ...highlighted(code)), ...notes.map(paragraph));
  if (!diagram) return element;
  const { drawDiagram } = await import('./diagram.ts');
  const isDrawn = (key: string): boolean => key === 'present' || diagram.states.some(({ kind }) => kind === key);
  const keys = Object.entries(LEGEND).flatMap(([key, text]) =>
    isDrawn(key) ? html('span', { class: key }, text) : [],
  );
  element.append(html('figure', {}, drawDiagram(diagram), html('figcaption', {}, ...keys)));
  return element;
}

export const hover: Extension = hoverTooltip(
  async ({ state: { doc } }, offset) => {
    const found = await ask('hover', doc, offset);
    if (!found) return null;
    const dom = await card(found);
    return { pos: offsetOf(doc, found.range.start), end: offsetOf(doc, found.range.end), create: () => ({ dom }) };
  },
  { hideOnChange: true },
);
