// What to write in place of a word from another language. Each entry has the words, and then the advice. Words are
// compared in lower case and without `_`, so `to_string` is `toString` too.

type Advice = readonly (readonly [words: string, advice: string])[];

const NO_RETURN =
  'there is no `return`: a function gives the value of its body, and a process gives one with `let x e`';
const NO_BREAK = 'a loop cannot be left early; write a recursive function or process';

export const FOREIGN_FUNCTIONS: Advice = [
  ['len size count strlen sizeof', 'write `length(x)`'],
  ['append add pushback', 'write `push(xs, v)` to add an element, or `a + b` to join two arrays or strings'],
  ['concat strcat extend', 'write `a + b`'],
  ['str tostring tostr show itoa format', 'write `string(x)`'],
  ['toint parseint atoi', '`int(x)` converts a number, and `text::to_int(s)` of `std/text` reads a string'],
  [
    'tofloat parsefloat atof double',
    '`float(x)` converts a number, and `text::to_float(s)` of `std/text` reads a string',
  ],
  ['tolong', 'write `long(x)`'],
  ['tofixed', 'write `fixed(x, digits)`'],
  ['round gcd clamp modulo', 'write `import "std/number";;`, and then `number::$(...)`'],
  ['trunc truncate', 'write `int(x)` or `long(x)`'],
  ['ln', 'write `log(x)`'],
  ['mod rem', 'write `a % b`'],
  ['not', 'write `!x`'],
  ['xor', 'write `bitxor(a, b)` for bits, or `a != b` for booleans'],
  ['bitnot', 'write `bitxor(x, -1)`'],
  ['substr substring subarray', 'write `slice(x, from, to)`'],
  ['indexof index search', 'write `find(x, part)`'],
  ['contains includes haskey containskey member', 'write `has(m, key)` for a map, or `find(x, part) >= 0`'],
  ['charat at nth', 'write `x[i]`'],
  ['charcodeat codepointat', 'write `ord(s[i])`'],
  ['char fromcharcode', 'write `chr(code)`'],
  ['insert put update', 'write `set(m, key, value)`'],
  ['delete erase del', 'write `remove(m, key)`'],
  ['lookup getordefault', 'write `m[key]`, or `get(m, key, otherwise)`'],
  ['pop', 'write `slice(xs, 0, length(xs) - 1)`'],
  ['isempty empty', 'write `length(x) == 0`'],
  ['fst snd first second', 'take a tuple apart with `let (a, b) = t`; the first element of an array is `xs[0]`'],
  ['array list vec fill repeat replicate', 'write `[a, b]`, or `filled(n, value)`'],
  [
    'map dict',
    'a map is written `[key: value]` or `[:]`; to change each element, write `for x in xs with ys = [] { push(ys, ...) }`',
  ],
  ['tuple pair', 'write `(a, b)`'],
  ['range', 'write `for i in a..b`'],
  ['sum fold reduce', 'write `for x in xs with total = 0 { total + x }`'],
  ['split words join trim lower upper', 'write `import "std/text";;`, and then `text::$(...)`'],
  ['sort reverse', 'write `import "std/array";;`, and then `array::$(...)`'],
  ['scan input readline', 'input is read by a process: `letc line: string { scan(line) }`'],
  ['print println eprint eprintln assert sleep', '`$` is an action of a process, and an expression has no effects'],
  ['error panic throw raise abort', 'write `fail(message)`'],
  ['return', NO_RETURN],
];

export const FOREIGN_PROCESSES: Advice = [
  ['return', NO_RETURN],
  ['break', NO_BREAK],
  ['while', 'there is no `while`: write `for i in a..b { ... }`, or a recursive process'],
  ['continue', '`continue e` belongs in a loop that has `with`'],
  ['print println printf', 'write `println(e)` with one value, and join several with `+`'],
  ['error panic throw raise abort exit', 'write `fail(message)`'],
  ['asserteq assertequal assertequals', 'write `assert(a == b)`'],
];

export const FOREIGN_NAMES: Advice = [
  ['return', NO_RETURN],
  ['break', NO_BREAK],
  ['true false', 'write `true` or `false`'],
  ['null nil none undefined', 'there is no null: use a pair of a flag and a value, or a `choice` session'],
  ['pi', 'write `atan2(0, -1)`'],
  ['nan', 'write `0.0 / 0.0`'],
  ['inf infinity', 'write `1.0 / 0.0`'],
];

export const FOREIGN_TYPES: Advice = [
  ['str text char', 'write `string`'],
  ['boolean', 'write `bool`'],
  ['double real number f64', 'write `float`'],
  ['integer i32', 'write `int`'],
  ['i64 int64 bigint', 'write `long`'],
  ['list vec vector', 'write `array(T)`, or define a recursive session type'],
  ['dict hashmap', 'write `map(K, V)`'],
  [
    'llong lfloat colong cofloat cobool costring',
    'a value type has no other forms: the end that reads a `T` has type `~T`',
  ],
];

export function adviceFor(text: string, advice: Advice): string | undefined {
  const word = text.toLowerCase().replaceAll('_', '');
  return advice.find(([words]) => words.split(' ').includes(word))?.[1].replaceAll('$', word);
}
