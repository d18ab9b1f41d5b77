import type { Inference } from '../../frontend/check/findings.ts';
import type { Span } from '../../frontend/source.ts';
import { examineWithin } from '../analysis/examine.ts';
import type { Program } from '../analysis/workspace.ts';
import type { InlayHint } from '../answers.ts';
import { isAt, positionAt } from '../positions.ts';

const LONGEST_HINT = 40;

const shortened = (text: string): string => (text.length > LONGEST_HINT ? `${text.slice(0, LONGEST_HINT - 1)}…` : text);

type Hint = Omit<InlayHint, 'position'> & { readonly offset: number };

/** What the checker inferred in a span, written as the source could have it. */
export function inlayHints(program: Program, span: Span): InlayHint[] {
  const { source } = program;
  const inferences = examineWithin(program, span).flatMap((examined) => examined.inferences);
  return inferences
    .filter(({ place }) => place.end > place.start)
    .flatMap((inference) => hintFor(source.text, inference) ?? [])
    .filter(({ offset }) => isAt(span, offset))
    .sort((a, b) => a.offset - b.offset)
    .map(({ offset, text, kind }) => ({ position: positionAt(source, offset), text, kind }));
}

function hintFor(text: string, inference: Inference): Hint | undefined {
  const { start, end } = inference.place;
  switch (inference.kind) {
    case 'annotation':
      // The type in `for a: T to b` is written, but reaches the checker by another way.
      if (text[end] === ':') return undefined;
      return { offset: end, kind: 'type', text: `: ${shortened(inference.typing.text())}` };
    case 'type arguments':
      return { offset: end, kind: 'type', text: `<${shortened(inference.texts().join(', '))}>` };
    default: {
      const action = inference.kind === '?' ? '?' : `${inference.kind} `;
      return { offset: start, kind: 'action', text: `${action}${inference.symbol.name.text};` };
    }
  }
}
