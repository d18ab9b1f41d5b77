import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { bracketMatching } from '@codemirror/language';
import { lintKeymap, setDiagnostics } from '@codemirror/lint';
import { EditorState, type Range, StateEffect, StateField } from '@codemirror/state';
import { Decoration, type DecorationSet, EditorView, keymap, lineNumbers } from '@codemirror/view';
import type { Diagnostic, SourcePosition } from '../host/index.ts';
import { assistance, format } from './assist/assist.ts';
import { classLanguage } from './highlight.ts';

const setMarks = StateEffect.define<DecorationSet>();

/** The source of the stepper's rules. An edit makes the marks meaningless, so it removes them. */
const marks = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (value, { effects, docChanged }) =>
    effects.find((effect) => effect.is(setMarks))?.value ?? (docChanged ? Decoration.none : value),
  provide: (field) => EditorView.decorations.from(field),
});

export class Editor {
  private readonly view: EditorView;
  /** The file whose positions are positions in the editor. There is none while it shows bytecode. */
  private file: string | undefined;

  constructor(
    parent: HTMLElement,
    private readonly onEdit: () => void,
  ) {
    this.view = new EditorView({ parent });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** Text that is no file's source cannot be edited. */
  show(text: string, file?: string): void {
    this.file = file;
    const extensions = [
      lineNumbers(),
      history(),
      bracketMatching(),
      classLanguage,
      marks,
      file === undefined ? [] : assistance,
      // Tab is left alone, so that it moves on to the next control. The page has Mod-Enter for Run.
      keymap.of([{ key: 'Mod-Enter', run: () => true }, ...defaultKeymap, ...historyKeymap, ...lintKeymap]),
      EditorState.readOnly.of(file === undefined),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ 'aria-label': 'Program' }),
      EditorView.updateListener.of(({ docChanged }) => docChanged && this.onEdit()),
    ];
    this.view.setState(EditorState.create({ doc: text, extensions }));
  }

  /** Gives the reason if the text cannot be formatted. */
  format(): Promise<string | undefined> {
    return format(this.view);
  }

  showDiagnostics(diagnostics: readonly Diagnostic[]): void {
    const shown = diagnostics.flatMap((each) => {
      const [range, related] = [this.rangeOf(each), each.related && this.rangeOf(each.related)];
      const message = [each.message, each.label, each.hint].filter(Boolean).join('\n');
      const severity = each.severity === 'note' ? ('info' as const) : each.severity;
      return [
        ...(range ? [{ ...range, severity, message }] : []),
        ...(related ? [{ ...related, severity: 'hint' as const, message: each.related?.label ?? '' }] : []),
      ];
    });
    this.view.dispatch(setDiagnostics(this.view.state, shown));
  }

  /** Marks the source of the rule just applied and of the next one. */
  mark(applied: SourcePosition | undefined, next: SourcePosition | undefined): void {
    const ranges: Range<Decoration>[] = [];
    for (const [name, position] of Object.entries({ applied, next })) {
      const range = position && this.rangeOf(position);
      if (range && range.to > range.from)
        ranges.push(Decoration.mark({ class: `source-${name}` }).range(range.from, range.to));
    }
    this.view.dispatch({ effects: setMarks.of(Decoration.set(ranges, true)) });
    if (ranges.length > 0 && !this.view.hasFocus) this.reveal(ranges[0].from);
  }

  /** Scrolls the editor alone. CodeMirror's own way would also scroll a narrow page away from the stepper. */
  private reveal(offset: number): void {
    const { scrollDOM } = this.view;
    const { top, bottom } = this.view.lineBlockAt(offset);
    const visible = top >= scrollDOM.scrollTop && bottom + 16 <= scrollDOM.scrollTop + scrollDOM.clientHeight;
    if (!visible) scrollDOM.scrollTop = top - scrollDOM.clientHeight / 2;
  }

  private rangeOf({ file, line, column, length }: SourcePosition): { from: number; to: number } | undefined {
    const { doc } = this.view.state;
    if (file !== this.file || line < 1 || line > doc.lines) return undefined;
    const { from, text } = doc.line(line);
    // Columns count code points, and CodeMirror counts UTF-16 units.
    const offsetOf = (points: number): number => from + [...text].slice(0, points).join('').length;
    return { from: offsetOf(column - 1), to: offsetOf(column - 1 + length) };
  }
}
