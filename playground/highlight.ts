import { HighlightStyle, StreamLanguage, type StringStream, syntaxHighlighting } from '@codemirror/language';
import { highlightCode, tags } from '@lezer/highlight';
import { html } from './dom.ts';

const words = (list: string): Set<string> => new Set(list.split(' '));

const STRUCTURE = words(
  'type proc rec corec unsafe_rec gen_rec and or include trace info repeat quit sam samr if then else for to of ' +
    'cut ccut letc par cpar share sshare shareL shareR fun in with continue import as private',
);
const ACTIONS = words(
  'send recv pair close wait fwd forward case call let sendty recvty affine use discard cell empty take put ' +
    'release drop unfold unreachable clltype print println scan scanc sleep ord eprint eprintln',
);
/** A program may use these as names of its own, so they count only before a parenthesis. */
const BUILT_IN = words(
  'assert fail eof args abs min max sqrt floor ceil exp log pow sin cos atan2 fixed bitand bitor bitxor shl shr ushr ' +
    'length slice find chr filled set push has get remove keys values',
);
const TYPES =
  /^([A-Z]\w*|(co)?(l?int|l?bool|l?string|long|float)|tuple|array|map|coaffine|l?(state|usage)l?|choice|offer)$/;

interface State {
  /** Comments and strings may go on over several lines. */
  inside: 'comment' | 'string' | undefined;
}

function token(stream: StringStream, state: State): string | null {
  if (!state.inside) {
    if (stream.eatSpace()) return null;
    if (stream.match(/^\/\/.*/)) return 'comment';
    if (stream.match('/*')) state.inside = 'comment';
    else if (stream.match('"')) state.inside = 'string';
  }
  const { inside } = state;
  if (inside) {
    if (stream.match(inside === 'comment' ? /^.*?\*\// : /^([^"\\]|\\.)*"/)) state.inside = undefined;
    else stream.skipToEnd();
    return inside;
  }
  if (stream.match(/^#\w+/)) return 'labelName';
  if (stream.match(/^(0x[\da-f]+|\d+(\.\d+)?(e[+-]?\d+)?)/i) || stream.match(/^(true|false)\b/)) return 'number';
  if (stream.match(/^[a-zA-Z]\w*/)) {
    const word = stream.current();
    if (STRUCTURE.has(word)) return 'keyword';
    if (BUILT_IN.has(word) && stream.match(/^\s*\(/, false)) return 'operator';
    return ACTIONS.has(word) ? 'operator' : TYPES.test(word) ? 'typeName' : null;
  }
  if (stream.match(/^(<-|->|[?~]|!(?!=))/)) return 'operator';
  stream.next();
  return null;
}

const language = StreamLanguage.define<State>({
  name: 'CLASS',
  startState: () => ({ inside: undefined }),
  token,
  languageData: { commentTokens: { line: '//', block: { open: '/*', close: '*/' } } },
});

const style = HighlightStyle.define([
  { tag: tags.keyword, class: 'token-keyword' },
  { tag: tags.operator, class: 'token-action' },
  { tag: tags.typeName, class: 'token-type' },
  { tag: [tags.labelName, tags.number], class: 'token-literal' },
  { tag: tags.string, class: 'token-string' },
  { tag: tags.comment, class: 'token-comment' },
]);

/** CLASS for CodeMirror. The colours are in the style sheet, which has them for light and for dark. */
export const classLanguage = [language, syntaxHighlighting(style)];

/** A piece of source in the editor's colours, for use outside it. */
export function highlighted(code: string): (Node | string)[] {
  const parts: (Node | string)[] = [];
  const put = (text: string, name: string): unknown => parts.push(name ? html('span', { class: name }, text) : text);
  highlightCode(code, language.parser.parse(code), style, put, () => parts.push('\n'));
  return parts;
}
