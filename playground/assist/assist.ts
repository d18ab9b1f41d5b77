import { autocompletion, type CompletionContext, type CompletionResult, snippet } from '@codemirror/autocomplete';
import { indentUnit } from '@codemirror/language';
import type { Extension } from '@codemirror/state';
import { EditorView, tooltips } from '@codemirror/view';
import { ask, offsetOf } from './ask.ts';
import { hover, paragraph } from './hover.ts';

// What the language service adds to the playground's editor.

async function complete(context: CompletionContext): Promise<CompletionResult | null> {
  const { state, pos, explicit } = context;
  if (!explicit && !context.matchBefore(/(\w|#|::)$/)) return null;
  const found = await ask('completions', state.doc, pos);
  if (!found) return null;
  const options = found.items.map(({ label, kind, snippet: template, detail, documentation }, at) => ({
    label,
    detail,
    type: kind,
    // What the protocol asks for comes first, unless what is typed fits something else far better.
    boost: kind === 'action' || kind === 'label' ? 99 : 0,
    sortText: String(at).padStart(5, '0'),
    info: documentation ? () => paragraph(documentation) : undefined,
    apply: template && snippet(template),
  }));
  return { from: offsetOf(state.doc, found.range.start), options };
}

export const assistance: Extension = [
  hover,
  autocompletion({ override: [complete] }),
  indentUnit.of('    '),
  // Outside the editor's panel, which would cut a large card off.
  tooltips({ parent: document.body }),
];

/** Formats the text. Gives the reason if it cannot. */
export async function format(view: EditorView): Promise<string | undefined> {
  const { doc } = view.state;
  const answer = await ask('format', doc);
  if (!answer || view.state.doc !== doc) return undefined;
  if ('refusal' in answer) return answer.refusal;
  for (const { text } of answer.edits) {
    // Only spaces change, so the cursor stays after the same number of other characters.
    const count = doc.sliceString(0, view.state.selection.main.head).replace(/\s/g, '').length;
    const anchor = count === 0 ? 0 : ([...text.matchAll(/\S/g)][count - 1]?.index ?? text.length - 1) + 1;
    const changes = { from: 0, to: doc.length, insert: text };
    view.dispatch({ changes, selection: { anchor }, effects: EditorView.scrollIntoView(anchor), userEvent: 'format' });
  }
  return undefined;
}
