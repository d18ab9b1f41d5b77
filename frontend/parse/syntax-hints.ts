import { suggest } from '../suggest.ts';
import type { SyntaxFault } from '../syntax.ts';

// Recognises the usual causes of a syntax error, and says what to write. The tables are functions, so that a program
// without one does not pay for making their regular expressions.

/**
 * What the parser must have expected; a pattern for the text around the error, in which `§` marks
 * its place; and the advice. The first that fits is given.
 */
type Slip = readonly [expected: string | readonly string[], around: RegExp, advice: string];

const ANY: readonly string[] = [];
const OPERATOR = 'an operator';
const EXPRESSION = 'an expression';

const CONDITIONAL = 'a conditional expression is `if c then a else b`';
const NEW_VALUE =
  'names are not assigned to: write `let x = ...;` for a new one, or carry it through a loop with `with`';
const SLICE = 'write `slice(x, from, to)`';
const SHOW_VALUE = 'an expression is no command: to see its value, write `println(...); ();;`';
const TYPE_GROUP = 'types are grouped with braces: `{ ... }`';

/** Characters that word processors put in place of the ones that the language uses. */
const lookalikes = (): Slip[] => [
  [ANY, /§[“”„«»]/, 'this is a typographic quote; strings take the straight `"`'],
  [ANY, /§'\\?.'/u, 'a character is a string of length one, in double quotes: `"a"`; `ord("a")` gives its code'],
  [ANY, /§['‘’`]/, 'strings take the straight double quote `"`'],
  [ANY, /§[–—−]/, 'this is a typographic dash; write `-`'],
  [ANY, /§\p{Cc}\[[\d;]*m/u, 'this is a colour code, as in text that was copied from a terminal; remove it'],
  [ANY, /§[^\0-\x7f]/, 'outside strings and comments, only ASCII is allowed'],
];

/** The statements and definitions of other languages. */
const foreignStatements = (): Slip[] => [
  [
    ANY,
    /\bwhile\s*(\([^;{}]*)?§|\b(do|loop)\s*§{/,
    'there is no `while`: write `for i in a..b { ... }`, or a `fun` or a `proc unsafe_rec` that calls itself',
  ],
  [ANY, /\breturn\s*§/, "there is no `return`: a function's body is its result, and a process ends with `()`"],
  [ANY, /\bbreak\s*§/, 'there is no `break`: to stop early, write a `fun` or a `proc unsafe_rec` that calls itself'],
  [OPERATOR, /\bcontinue\s*§/, 'the body of a fold is its next value, with no `continue`'],
  [ANY, /\bfor\s*(\([^(){}]*|\w+\s*)§(\w+\s*)?(=|of\b)/, 'a loop is `for i in a..b { ... }` or `for v in xs { ... }`'],
  [ANY, /\.\.§[=.]/, '`a..b` goes up to but without `b`; to include it, write `a..b + 1`'],
  [
    '`in`',
    /\bfor\s+\w+\s*§,/,
    'a pattern has parentheses: `for (key, value) in m`; for positions, write `0..length(xs)`',
  ],
  ['`{`', /\bwith\b[^{};]*§,/, 'several values go round as a tuple: `with (a, b) = (0, 1)`'],
  [
    '`->`',
    /\bwith\b[^{}]*{([^{}]*;)?\s*\w+\s*§([-+*/%][^-+=]|})/,
    'in a process, a round gives the next value with `continue e`; or name a fold: `let x = for ... { e };`',
  ],
  [
    ANY,
    /\b(recv|take|call)\s+\w+\s*\((\s*§\(|\s*\w+\s*§,)|(->|\bletc)\s*§\(/,
    'this binds one name; take a tuple apart after it, with `let (a, b) = t;`',
  ],
  [
    'a name',
    /\b(fun|proc|and)\s+\w+\s*(<[^<>]*>\s*)?\(([^{}]*[,;])?\s*§\(/,
    'a parameter is one name; take a tuple apart in the body, with `let (a, b) = t;`',
  ],
  [ANY, /(^|\W)(§_|_§)\w/, 'a name starts with a letter; in a pattern, `_` by itself ignores a value'],
  [
    ANY,
    /\b(let|for)\s*(§\[|\[[\w\s,]*(§[\w\s,]*\]\s*|\]\s*§)=)/,
    'no pattern takes an array apart: read its elements by position, as in `let (a, b) = (xs[0], xs[1]);`',
  ],
  [ANY, /§el(if|sif|seif)\b/, 'write `else if`'],
  [ANY, /\b(var|const|val|mut|int|long|float|bool|string)\s+§\w+\s*[=:]|\blet\s+mut\s+\w+\s*§/, 'write `let x = ...;`'],
  ['`=`', /\blet\s+\w+\s+§[\w"([!-]/, 'a local value has an `=`: `let x = a; b`'],
  [
    ANY,
    /\w§\[.*\]\s*[-+*/%]?=(?!=)|\]\s*[-+*/%]?§=(?!=)/,
    'values do not change: `let xs = set(xs, i, v);` gives the updated one, and reuses the old where it can',
  ],
  [ANY, /\w\s*(§[-+*/%:]=|[-+*/%:]§=|§\+\+|\+§\+|§--|--\s*§)|(^|[{;])\s*\w+\s*§=(?!=)/, NEW_VALUE],
  ['`->`', /§=(?!=)/, NEW_VALUE],
  [
    OPERATOR,
    /§in\b/,
    'a local value is `let x = a; b`; to search, write `has(m, k)` for a map, or `find(xs, v) >= 0` for an array or a string',
  ],
  [
    ANY,
    /\b(function|func|fn|def)\s+§\w/,
    'a function is `fun f(x: int): int { ... };;`, and a process starts with `proc`',
  ],
  [ANY, /\bfun\s+(rec|unsafe_rec)\s+§\w/, 'a function may call itself, with no `rec`'],
  [ANY, /\band\s+(fun|proc)\s+§\w/, 'after `and`, write the name alone'],
  ['`:`', /\bfun\s+main\s*\(\s*\)\s*§/, 'a program starts at a process: `proc main() { ... };;`'],
  ['`{`', /\bproc\b[^{}]*\)\s*§(:|->)/, 'a process has no result: write a `fun`, or give it a session to answer on'],
  ['`:`', /\)\s*§({|->|=)/, 'a function has a type for its result: `fun f(x: int): int { ... }`'],
  ['a string', /\b(import|include)\s+§/, 'write the path in double quotes'],
  [ANY, /§#[\s!]/, 'a comment starts with `//`'],
];

/** The operators and values of other languages. */
const foreignExpressions = (): Slip[] => [
  [OPERATOR, /§&&/, 'write `and`'],
  [OPERATOR, /\bif\b[^{};]*§\|\|/, 'write `or`'],
  [OPERATOR, /§\|\|/, 'write `or`; between processes, `||` stands only inside `par { ... }` and the like'],
  ['a label', /[\w)"\]]\s*\|§\|/, 'write `or`'],
  [OPERATOR, /§&/, 'write `bitand(a, b)` for bits, or `and` for conditions'],
  [OPERATOR, /§\|(?!\s*(#|\w+\s*:))/, 'write `bitor(a, b)` for bits, or `or` for conditions'],
  [OPERATOR, /§\^/, 'write `bitxor(a, b)` for bits, or `pow(a, b)` for a power'],
  [EXPRESSION, /<§</, 'write `shl(a, n)`'],
  [EXPRESSION, />§>/, 'write `shr(a, n)`, or `ushr(a, n)` to shift in zeros'],
  [EXPRESSION, /\*§\*/, 'write `pow(a, b)`, which takes floats'],
  [EXPRESSION, /§~/, 'write `bitxor(a, -1)` for bits, or `!a` for a condition'],
  [EXPRESSION, /[=!]=§=|<§>/, 'equality is `==`, and its opposite `!=`'],
  [OPERATOR, /\bnot\s+§/, 'write `!` for not: `!done`, `!(a < b)`'],
  [OPERATOR, /§\?/, CONDITIONAL],
  ['`]`', /[\w")\]]\[([^[\]]|\[[^[\]]*\])*§(:|\.\.)/, SLICE],
  [EXPRESSION, /[\w")\]]\[\s*§(:|\.\.)/, SLICE],
  [OPERATOR, /\b\d+§\.(?![.a-df-z])|\b\d+§\.e\d/i, 'a float has digits on both sides of its point: `1.0`'],
  [OPERATOR, /\b\d+§_\d/, 'a number is written without `_`'],
  [EXPRESSION, /§\.\d/, 'a float has digits on both sides of its point: `0.5`'],
  [ANY, /[\w)\]](§\.|\.§)\d/, 'take a tuple apart with a pattern: `let (a, b) = t;`'],
  [
    ANY,
    /[\w)\]"]§\.[a-z]|\w\.[a-z]\w*§\s*[-+*/)]/i,
    'there are no fields or methods: write `length(xs)`, `push(xs, v)`, or `module::name(...)`',
  ],
  [OPERATOR, /\b(send|pair|put|cell)\s+\w+\s*\([^()]*§,/, 'a tuple has parentheses of its own: `send x((a, b))`'],
  ['`then`', /§{/, CONDITIONAL],
  [EXPRESSION, /\b(then|else)\s*§{/, `${CONDITIONAL}, with no braces`],
  [EXPRESSION, /[=(,]\s*§{/, 'an array is `[1, 2]`, and a map is `["a": 1]`'],
  ['`with`', /§{/, 'a `for` that gives a value says where that starts: `for i in a..b with x = start { next }`'],
  [OPERATOR, /§=(?!=)/, 'equality is `==`'],
  [[OPERATOR, '`else`'], /§/, `${CONDITIONAL}: it needs both sides`],
  ['a type', /§\([^(){};]*,/, 'the type of a tuple is `tuple(A, B)`'],
  [
    '`=>`',
    /\btuple\s*\([^()]*§:/,
    'the parts of a tuple have no names: write `tuple(int, int)`, and name them in a pattern',
  ],
  ['a type', /§\[/, 'the type of an array is `array(A)`, and that of a map `map(K, V)`'],
  ['`=>`', /\w§(<|\[\])/, 'a type takes its arguments in parentheses: `array(int)`'],
];

const slipsOfForm = (): Slip[] => [
  ['`;;`', /}\s*§(proc\b|type\b|fun\b|private\b|;(?!;)|$)/, 'end each definition and command with `;;`'],
  [ANY, /(^|\n)\s*(proc|type|fun)\s+§\w/, 'end the definition or command before this one with `;;`'],
  ['a process', /\bfor\b[^{}]*{[^{}]*;\s*§}/, '`;` goes between actions: remove it'],
  ['a process', /;\s*§[})|]/, '`;` goes between actions: remove it, or end with `()`'],
  ['a process', /{\s*§}/, 'the process that does nothing is `()`'],
  [EXPRESSION, /;\s*§[})]/, 'a `let` in an expression is followed by the result: `let x = a; b`'],
  ['`;`', /\bletc\b[^{}]*{[^{}]*}\s*§[\w#(]/, 'put `;` between a `letc` and what follows it'],
  ['`;`', /}\s*§[\w#(]/, 'put `;` between the `}` and what follows it'],
  ['`}`', /§;;/, 'a `{` above is not closed'],
  [[OPERATOR, '`)`'], /§(;|})/, 'a `(` before this is not closed'],
  ['`{`', /\b(then|else)\s+§/, 'the branches of an `if` in a process are in braces'],
  ['`of`', /§{/, 'write `of` before the branches'],
  ['`|`', /§#\w+\s*:/, 'every branch starts with `|`, the first one too'],
  ['a label', /\|\s*§_\s*:/, 'a `case` has no default: write a branch for every label'],
  ['a label', /\|\s*§\w+\s*:|{\s*\|\s*§\w/, 'a label starts with `#`'],
  ['a label', /\|\s*§[\w(]/, 'a label starts with `#`; between values, write `bitor(a, b)` or `or`'],
  ['a type', /§\(/, TYPE_GROUP],
  ['`=>`', /\b(send|recv|pair|affine|coaffine|state|usage)\s*\([^{}]*§/, TYPE_GROUP],
  ['`=>`', /\b(send|recv|pair)\s[^;]*§[},)|]/, 'a message is followed by the rest of the protocol, such as `; close`'],
  ['`(`', /\b(send|recv|call|take|put|cell)\s+\w+\s+§/, 'put this in parentheses'],
  ['`->`', /\b(assert|fail|eprint|eprintln)\s+§/, 'put this in parentheses'],
  ['`:`', /[(,;]\s*\w+\s*§[,)]/, 'every parameter needs a type: `name: TYPE`'],
  [
    [OPERATOR, '`}`'],
    /\b(e?print(ln)?|assert)\s*\([^;]*§;(?!;)/,
    'the body of a function or a fold is one expression, with no action: print in a process, or stop with `fail(e)`',
  ],
  [
    [OPERATOR, '`}`'],
    /§;(?!;)/,
    'only a `let` ends with `;` in an expression: the body of a function or a fold is one expression',
  ],
  ['`;`', /[\w)"\]]\s+§[\w#]/, 'a `;` is missing before this'],
  [['`proc`', 'a process'], /§[\d"[-]/, SHOW_VALUE],
  ['`)`', /(^|;;)\s*\(\s*§[\w"[(-]/, SHOW_VALUE],
  ['`->`', /(^|;;)\s*\w+\s*§([-+*/%[]|[=!]=)/, SHOW_VALUE],
  ['`->`', /(^|;;)\s*\w+\s*§;;/, 'to run a process, write `name();;`, and to see a value, `println(...); ();;`'],
];

export const KEYWORDS = (
  'proc type fun include import private repeat send recv close wait case fwd call let letc cut ccut par cpar share ' +
  'sshare print println scan sleep affine use discard cell take put release empty sendty recvty unfold unreachable ' +
  'choice offer state usage continue'
).split(' ');

/** A misspelt keyword reads as a name, so the error shows only at the next word. */
function misspeltKeyword(expected: ReadonlySet<string>, before: string, after: string): string | undefined {
  const previous = expected.has('`(`') && /^[\w{]/.test(after) ? /(\w+)\s*$/.exec(before)?.[1] : undefined;
  const keyword = previous && !KEYWORDS.includes(previous) ? suggest(previous, KEYWORDS) : undefined;
  return keyword && `instead of \`${previous}\`, ${keyword}`;
}

/** How far around an error its cause is looked for. */
const CONTEXT = 200;

/** The likely cure for a fault at which the grammar stopped. One at the end of the text has an empty span. */
export function guessHint(text: string, { expected, span }: SyntaxFault): string | undefined {
  if (!expected) return undefined;
  const at = span.start === span.end ? text.length : span.start;
  const [before, after] = [text.slice(Math.max(0, at - CONTEXT), at), text.slice(at, at + CONTEXT)];
  const around = [before, after].map((side) => side.replaceAll('§', '¶')).join('§');
  const among = (slips: readonly Slip[]): string | undefined =>
    slips.find(([wanted, pattern]) => [wanted].flat().every((each) => expected.has(each)) && pattern.test(around))?.[2];
  return (
    among([...lookalikes(), ...foreignStatements(), ...foreignExpressions()]) ??
    misspeltKeyword(expected, before, after) ??
    among(slipsOfForm())
  );
}
