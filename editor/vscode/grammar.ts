import { FORMS } from '../../frontend/parse/keywords.ts';
import { BUILT_IN_ACTIONS, BUILT_IN_FUNCTIONS, BUILT_IN_TYPES } from '../../frontend/resolve/built-ins.ts';

// The TextMate grammar. CLASS reserves no word, so each rule knows a keyword by what stands beside it on its line. Of the
// rules that match at one place the first wins, and a region's `end` wins over them all.

interface Rule {
  readonly name?: string;
  readonly contentName?: string;
  readonly include?: string;
  readonly match?: string;
  readonly captures?: Record<number, { name: string }>;
  readonly begin?: string;
  readonly end?: string;
  readonly beginCaptures?: Record<number, { name: string }>;
  readonly patterns?: readonly Rule[];
}

const r = String.raw;

/** The scopes of a pattern's groups, in order. */
const scopes = (...names: string[]): Record<number, { name: string }> =>
  Object.fromEntries(names.map((name, index) => [index + 1, { name: `${name}.clls` }]));

const token = (match: string, name: string): Rule => ({ match, name: `${name}.clls` });
const tokens = (match: string, ...names: string[]): Rule => ({ match, captures: scopes(...names) });
const include = (...names: string[]): Rule[] => names.map((name) => ({ include: `#${name}` }));

/** Any of the words, as one group. */
const oneOf = (words: readonly string[]): string => r`\b(${words.join('|')})\b`;

/** The words that start a statement of one of the forms. `fwd!` and `let!` have a rule of their own. */
const keywords = (...forms: string[]): string =>
  oneOf([...FORMS].flatMap(([word, form]) => (forms.includes(form) && !word.endsWith('!') ? [word] : [])));

const NAME = r`[a-zA-Z]\w*`;

/** The name that an action is on. In `take and b`, the first word is a name itself. */
const SUBJECT = r`(?!(?:and|or|then|else)\b)(${NAME})`;

const ACTION = 'keyword.other.action';
const CONTROL = 'keyword.control';
const OPERATOR = 'keyword.operator';
const MODIFIER = 'storage.modifier';
const DEFINER = 'storage.type';
const VARIABLE = 'variable.other';
const TYPE_NAME = 'entity.name.type';
const TYPE_WORD = 'keyword.other.type';
const FUNCTION = 'entity.name.function';
const MODULE = 'entity.name.namespace';
const SEPARATOR = 'punctuation.separator';

/** Every region but a string or a comment ends with its item, so a bracket that is still open spoils nothing after that. */
const orItemEnd = (end: string): string => `${end}|(?=;;)`;

const typesBetween = (begin: string, end: string, ...names: string[]): Rule => ({
  begin,
  end: orItemEnd(end),
  beginCaptures: scopes(...names),
  patterns: include('type'),
});

/** A prefix takes the spaces after it, so what ends in a word or a bracket and does not go on is a whole type. */
const END_OF_TYPE = r`(?<=[\w)}])(?![\w~!?]|::|\s*(?:\(|\*|=>))|(?=;;|[)\]},|]|=(?!>))`;

const COMMENTS: Rule[] = [
  token('//.*', 'comment.line.double-slash'),
  { name: 'comment.block.clls', begin: r`/\*`, end: r`\*/` },
];

const LABEL = tokens(r`(#\w+)(?:\s*(:))?`, 'variable.other.enummember', SEPARATOR);
const QUALIFIER = tokens(`(${NAME})(::)`, MODULE, 'punctuation.accessor');

const TYPE: Rule[] = [
  ...include('comments'),
  LABEL,
  QUALIFIER,
  typesBetween(r`\b(send|pair|recv|sendty|recvty)\b(?=\s*(?:[a-zA-Z~!?{]|$))`, ';(?!;)', TYPE_WORD),
  tokens(r`\b(choice|case|offer)\s+(of)\b\s*`, TYPE_WORD, TYPE_WORD),
  tokens(r`\b((?:state|usage)!(?:l\b)?)\s*`, TYPE_WORD),
  tokens(r`\b((?:co)?affine|l?(?:state|usage)l?)\b(?=\s*(?:[a-zA-Z~!?{]|$))\s*`, TYPE_WORD),
  token(oneOf(['close', 'wait', '(?:co)?(?:l?int|lbool|lstring)', ...BUILT_IN_TYPES]), 'support.type'),
  token(r`\band\b`, DEFINER),
  token(r`\bvalue(?=\s+[a-zA-Z])`, MODIFIER),
  token(NAME, TYPE_NAME),
  token('=>|[~!?*|]', OPERATOR),
  typesBetween(r`\{`, r`\}`),
  typesBetween(r`\(`, r`\)`),
];

const ITEMS: Rule[] = [
  {
    begin: r`\b(quit)\s*(;;)`,
    end: '(?!)',
    beginCaptures: scopes(CONTROL, 'punctuation.terminator'),
    contentName: 'comment.block.unread.clls',
  },
  token(r`\bprivate(?=\s+(?:type|proc|fun)\b)`, MODIFIER),
  typesBetween(
    r`\b(type)\s+(?:(rec|corec)\s+(?=[a-zA-Z]))?${SUBJECT}`,
    r`(?=^(?:type|proc|fun)\s+[a-zA-Z])`,
    DEFINER,
    MODIFIER,
    TYPE_NAME,
  ),
  tokens(r`\b(proc|fun)\s+(?:(rec|unsafe_rec|gen_rec)\s+)?(?=${NAME}\s*(?:[(<]|$))`, DEFINER, MODIFIER),
  token(r`\b(?:include|import)(?=\s*")`, 'keyword.control.import'),
  tokens(r`(?<=")\s*(as)\s+(${NAME})`, 'keyword.control.import', MODULE),
  tokens(r`(?:^|(?<=;;))\s*(samr?|trace|info|repeat)(?=\s+(?!(?:and|or|then|else|in)\b)[\w#!?(])`, CONTROL),
];

const STATEMENTS: Rule[] = [
  typesBetween(r`\b(sendty|recvty)\s+(${NAME})\s*\(`, r`\)`, ACTION, VARIABLE),
  tokens(r`\b(fwd!|let!)\s*(${NAME})`, ACTION, VARIABLE),
  tokens(r`${keywords('forward')}\s+${SUBJECT}\s+(${NAME})`, ACTION, VARIABLE, VARIABLE),
  tokens(r`\b(case)\s+(${NAME})\s+(of)\b`, CONTROL, VARIABLE, CONTROL),
  tokens(r`${keywords('bare', 'write', 'read', 'provide', 'letc', 'share')}\s+${SUBJECT}`, ACTION, VARIABLE),
  token(r`\blet(?=\s*[(_])`, ACTION),
  token(r`${keywords('cut', 'par')}(?=\s*(?:\{|/[/*]|$))`, ACTION),
  token(r`${keywords('print', 'scan', 'sleep')}(?=\s*[\w("\[])`, ACTION),
  token(r`${oneOf(BUILT_IN_ACTIONS)}(?=\s*\()`, ACTION),
  token(r`\b(?:if|then|else|for)\b(?!\s*(?:[:,;)\]*+%<>=]|->|!=))|\bcontinue\b(?!\s*[:,])`, CONTROL),
  tokens(
    r`(?<=[\w)\]}"])(?<!\bif|\bthen|\belse|\band|\bor|\bfor)\s+(in|to|with)\b(?=\s*(?:[\w("\[-]|$))(?:\s+(in|to|with)\b)?`,
    CONTROL,
    VARIABLE,
  ),
];

const EXPRESSIONS: Rule[] = [
  {
    name: 'string.quoted.double.clls',
    begin: '"',
    end: '"',
    patterns: [token(r`\\[ntr\\"]`, 'constant.character.escape')],
  },
  token(r`\b(?:0[xX]\h+|\d+(?:\.\d+)?(?:[eE][-+]?\d+)?)`, 'constant.numeric'),
  token(r`\b(?:true|false)\b`, 'constant.language'),
  token(r`\b(?:and|or)\b(?!\s*[:,;)])`, 'keyword.operator.word'),
  QUALIFIER,
  typesBetween(r`(${NAME})<(?=(?:[^<>]|=>)*>\s*\()`, '>', FUNCTION),
  token(r`(?<!::)${oneOf(Object.keys(BUILT_IN_FUNCTIONS))}(?=\()`, 'support.function'),
  tokens(r`(?:^|(?<=[{;:|.]))\s*(!)\s*(${NAME})(?=\()`, OPERATOR, VARIABLE),
  token(r`${NAME}(?=\s*\()`, FUNCTION),
  token(NAME, VARIABLE),
  // In a map, a colon starts no type.
  { begin: r`\[`, end: orItemEnd(r`\]`), patterns: [token(':', SEPARATOR), ...include('source')] },
  { begin: r`\(`, end: orItemEnd(r`\)`), patterns: include('source') },
  typesBetween('(:)', END_OF_TYPE, SEPARATOR),
  token(r`<-|->|[=!<>]=|\.\.|\|\||[-+*/%<>=!?|]`, OPERATOR),
  token(';;?', 'punctuation.terminator'),
  token('[,.]', SEPARATOR),
];

export const GRAMMAR = {
  name: 'CLASS',
  scopeName: 'source.clls',
  fileTypes: ['clls'],
  patterns: include('source'),
  repository: {
    comments: { patterns: COMMENTS },
    type: { patterns: TYPE },
    source: { patterns: [...include('comments'), LABEL, ...ITEMS, ...STATEMENTS, ...EXPRESSIONS] },
  },
};
