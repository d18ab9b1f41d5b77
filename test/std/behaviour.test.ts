import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { compile } from '../../host/index.ts';
import { documentedModules } from '../../scripts/std-reference.ts';
import { agreed, irOf } from '../compiled/support.ts';
import { build, MODES, runChecked } from '../machine.ts';

// What a test in the language cannot see: errors, output, costs, and agreement with JavaScript.

const importsFor = (source: string) =>
  [...new Set(source.match(/\w+(?=::)/g))].map((name) => `import "std/${name}";; `).join('');

const program = (source: string, options = {}) =>
  build(`${importsFor(source)}\n${source}`, { exportAll: false, ...options });

/** What an expression of `s` prints for each of the words. */
async function printedFor(expression: string, args: string[]) {
  const built = await program(`for s in args() { println(${expression}) }; ();;`);
  return (await built.run({ args })).output.split('\n').slice(0, -1);
}

describe('an error has the position of the call', () => {
  const IDENTITY = 'letc f: !{int => int} { !f(c); recv c(n); let c n };';
  test.each([
    ['println(text::to_int("12x\\n")); ()', 'text::to_int', 'expected a 32-bit integer, but found "12x\\n"'],
    ['println(text::to_long("")); ()', 'text::to_long', 'expected a 64-bit integer, but found ""'],
    ['println(text::to_float("1,5")); ()', 'text::to_float', 'expected a float, but found "1,5"'],
    ['println(array::sort_by([1, 2], ["a"])); ()', 'array::sort_by', 'cannot sort 2 elements by 1 keys'],
    ['println(array::least<int>([])); ()', 'array::least', 'an empty array has no least element'],
    ['println(array::greatest<int>([])); ()', 'array::greatest', 'an empty array has no greatest element'],
    ['println(text::repeat("ab", 2000000000)); ()', 'text::repeat', 'no heap holds a string of 4000000000 code points'],
    [
      'println(text::pad_end("ab", 2147483647)); ()',
      'text::pad_end',
      'no heap holds a string of 2147483645 code points',
    ],
    ['println(array::range(-2, 2147483647)); ()', 'array::range', 'no heap holds an array of 2147483649 elements'],
    ['println(number::modulo(1, 0)); ()', 'number::modulo', 'division by zero'],
    ['println(number::power(2, -1)); ()', 'number::power', 'the exponent cannot be negative, but it is -1'],
    ['println(random::between(0, 3, 3)); ()', 'random::between', 'there is no integer from 3 up to 3'],
    ['println(random::pick<int>(0, [])); ()', 'random::pick', 'cannot pick from an empty array'],
    [
      'letc o { option::none<int>(o) }; letc n { option::unwrap(o, n) }; println(n); ()',
      'option::unwrap',
      'expected #Some, but the option is #None',
    ],
    [
      'letc r { result::error<int, string>("no luck", r) }; letc n { result::unwrap(r, n) }; println(n); ()',
      'result::unwrap',
      'no luck',
    ],
    [
      `${IDENTITY} letc s { stream::empty<int>(s) }; letc all { pool::run(s, all, 0; f) }; println(all); ()`,
      'pool::run',
      'a pool needs a thread, but its size is 0',
    ],
    [
      'letc w: queue::Writer(int) { #Close w; close w }; letc r: queue::Reader(int) { #Close r; close r }; queue::run(w, r, 0)',
      'queue::run',
      'a queue needs room for an item, but its capacity is 0',
    ],
  ])('%s', async (body, callee, reason) => {
    const position = { file: 'main.clls', line: 2, column: body.indexOf(callee) + 1 };
    await expect((await program(`${body};;`)).run()).rejects.toMatchObject({ kind: 'failure', reason, position });
  });

  describe.each(MODES)('whose result is too large for the heap: %o', ({ engine, optimize }) => {
    test.each([
      ['array::range(5, 2000000005)', 'out of memory for an array of 2000000000 elements'],
      ['text::repeat("ab", 500000000)', 'out of memory'],
      ['text::pad_start("ab", 500000000)', 'out of memory'],
    ])('%s', async (call, reason) => {
      const built = await program(`println(length(${call})); ();;`, { optimize });
      await expect(built.run({ engine, maxMemory: 8_000_000, maxSteps: 10_000 })).rejects.toMatchObject({
        reason: expect.stringContaining(reason),
        position: { file: 'main.clls', line: 2, column: 16 },
      });
    });
  });

  test.each(MODES)('that is wrong, among several: %o', async ({ engine, optimize }) => {
    const source =
      'fun f(s: string): int { text::to_int("1") +\ntext::to_int(s) +\ntext::to_int("3") };; println(f("x")); ();;';
    await expect(runChecked(await program(source, { optimize }), { engine })).rejects.toMatchObject({
      position: { line: 3, column: 1 },
    });
  });
});

describe('as in JavaScript', () => {
  const everyCharacter = (last: number) =>
    Array.from({ length: last }, (_, code) => code + 1)
      .filter((code) => code !== 10 && (code < 0xd800 || code > 0xdfff))
      .map((code) => String.fromCodePoint(code));

  // No letter beyond the first two planes has a case. Other releases of Unicode have other letters from U+0180 on.
  const last = process.versions.unicode === '17.0' ? 0x1ffff : 0x17f;

  test.each([
    ['lower', (s) => s.toLowerCase()],
    ['upper', (s) => s.toUpperCase()],
  ])('text::%s changes every character', async (name, change) => {
    const text = everyCharacter(last).join(' ');
    const [changed] = await printedFor(`text::${name}(s)`, [text]);
    const expected = change(text).split(' ');
    expect(changed.split(' ').filter((each, at) => each !== expected[at])).toEqual([]);
    expect(changed.length).toBe(change(text).length);
  });

  test('text::words knows every blank', async () => {
    const text = everyCharacter(0xffff).join('x');
    const [lengths] = await printedFor('for w in text::words(s) with all = [] { push(all, length(w)) }', [text]);
    expect(JSON.parse(lengths)).toEqual(text.split(/\p{White_Space}+/u).map((word) => word.length));
  });

  test('text::to_float rounds', async () => {
    const digits = fc.string({ unit: fc.constantFrom(...'0123456789'), minLength: 1, maxLength: 40 });
    const written = fc.tuple(digits, digits, fc.integer({ min: -360, max: 320 })).map(([a, b, e]) => `${a}.${b}e${e}`);
    const ties = ['9007199254740993', '9007199254740995', `9007199254740993.${'0'.repeat(900)}1`, '4503599627370496.5'];
    const edges = ['2.4703282292062327e-324', '2.4703282292062328e-324', '2.2250738585072011e-308', '1e23', '0e999'];
    const large = ['1.7976931348623158e308', '1.7976931348623159e308', '1e99999999999', '1e-99999999999'];
    const powers = [-1074, -1022, -500, -1, 53, 64, 1023].map((power) => String(2 ** power));
    const drawn = fc.sample(fc.oneof(written, fc.double().map(String)), { numRuns: 600, seed: 1 });
    const texts = [...ties, ...edges, ...large, ...powers, ...drawn];
    expect(await printedFor('text::to_float(s)', texts)).toEqual(texts.map((text) => String(Number(text))));
  });

  test('text::to_float rounds digits that fit in a long and not in a float', async () => {
    const digits = fc.bigInt({ min: 2n ** 52n, max: 2n * 10n ** 18n });
    const written = fc.tuple(digits, fc.integer({ min: -24, max: 1 })).map(([size, power]) => `${size}e${power}`);
    const nearTies = ['49', '50', '51'].flatMap((part) => [`4503599627370496.${part}`, `4503599627370497.${part}`]);
    const texts = [...nearTies, ...fc.sample(written, { numRuns: 600, seed: 1 })];
    expect(await printedFor('text::to_float(s)', texts)).toEqual(texts.map((text) => String(Number(text))));
  });

  test('text::is_int and text::is_float know every short text', async () => {
    const upTo = (length: number) =>
      length === 0 ? [''] : ['', ...upTo(length - 1).flatMap((rest) => [...'1+-.ex'].map((first) => first + rest))];
    const texts = upTo(5);
    const verdict = (text) => `(${/^[+-]?\d+$/.test(text)}, ${text !== '' && !Number.isNaN(Number(text))})`;
    expect(await printedFor('(text::is_int(s), text::is_float(s))', texts)).toEqual(texts.map(verdict));
  });
});

test.each([
  ['array::sort of a descending array', 'array::sort(array::reverse(array::range(0, n)))'],
  ['text::split into many parts', 'text::split(text::repeat("é,", n), ",")'],
  [
    'text::split with a separator that nearly matches',
    'text::split(text::repeat("a", n), text::repeat("a", n / 2) + "b")',
  ],
])('the steps of %s grow no faster than n log n', async (_, expression) => {
  const built = await program(`letc n: int { scan(n) }; println(length(${expression})); ();;`);
  const steps = async (n: number) => (await built.run({ input: String(n), engine: 'interpreter' })).steps;
  expect((await steps(10_000)) / (await steps(1000))).toBeLessThan(15);
});

test('a stream of lines is read only as far as it is asked for', async () => {
  const source = `letc all { stream::lines(all) }; letc two { stream::take(all, two, 2) }; stream::print_lines(two);;
    letc rest { stream::lines(rest) }; letc xs { stream::to_array(rest, xs) }; println(xs); ();;`;
  expect(await agreed(importsFor(source) + source, 'a\n\nc\r\nd')).toBe('a\n\n["c", "d"]\n');
});

describe('a pipeline of streams', () => {
  const pipeline = (stages: string) => `import "std/stream";;
    proc main() {
      letc n: int { scan(n) };
      letc is_odd: !{int => bool} { !is_odd(f); recv f(k); let f k % 2 == 1 };
      letc square: !{int => int} { !square(f); recv f(k); let f k * k };
      letc product: !{tuple(int, int) => int} { !product(f); recv f(pair); let (a, b) = pair; let f a * b };
      letc add: !{int => int => int} { !add(f); recv f(sum); recv f(k); let f sum + k };
      letc a { stream::range(a, 0, n) };
      ${stages}
      letc total { stream::fold(last, total, 0; add) };
      println(total); ()
    };;`;
  const SIMPLE = `letc b { stream::filter(a, b; is_odd) }; letc c { stream::map(b, c; square) };
    letc d { stream::map(c, d; square) }; letc last { stream::take(d, last, n / 4) };`;
  const FORKED = `letc b { stream::range(b, 5, n) }; letc c { stream::merge(a, b, c) };
    letc d { stream::iterate(d, 1; square) }; letc e { stream::zip(c, d, e) }; letc last { stream::map(e, last; product) };`;

  /** The blocks from which `goto`s lead back to themselves. */
  function blocksInLoops(ir: string) {
    const blocks = new Map(ir.split('\n\n').map((text) => [/@\d+/.exec(text)?.[0], text]));
    const targets = (name) => blocks.get(name)?.match(/(?<=goto .*)@\d+/g) ?? [];
    return [...blocks].flatMap(([name, text]) => {
      const reached = new Set(targets(name));
      for (const each of reached) for (const next of targets(each)) reached.add(next);
      return reached.has(name) ? [text] : [];
    });
  }

  /** The statements that run on the way to each `goto` of a block, without the branches that leave before it. */
  function waysRound(block: string) {
    const open: string[] = [];
    const depth = (line: string) => line.search(/\S/);
    return block.split('\n').flatMap((line) => {
      while (open.length > 0 && depth(open.at(-1)) > depth(line)) open.pop();
      open.push(line);
      return /goto (?!ended|scheduler)/.test(line) ? [open.join('\n')] : [];
    });
  }

  test.each([
    ['filter, map and take', SIMPLE, '9669\n'],
    ['merge and zip', FORKED, '370\n'],
  ])('with %s is a loop that neither allocates nor switches', async (_, stages, output) => {
    const ways = blocksInLoops(await irOf(pipeline(stages))).flatMap(waysRound);
    expect(ways.length).toBeGreaterThan(0);
    expect(ways.filter((way) => /allocate|machine\.|retain|release/.test(way))).toEqual([]);
    expect(await irOf(pipeline(stages))).not.toMatch(/^entry (turn|messages)@.*std\/stream/m);
    expect(await agreed(pipeline(stages), '20')).toBe(output);
  });

  test('that grows at run time is right too', async () => {
    const source = `import "std/stream";;
      proc unsafe_rec sieve(numbers: ~stream::Stream(int), out: stream::Stream(int)) {
        affine out;
        case numbers of {
          | #End: wait numbers; #End out; close out
          | #Next:
            recv numbers(prime); #Next out; send out(prime);
            letc is_left: !{int => bool} { !is_left(f); recv f(k); let f k % prime != 0 };
            letc rest { stream::filter(numbers, rest; is_left) }; sieve(rest, out)
        }
      };;
      letc a { stream::range(a, 2, 1000) }; letc b { sieve(a, b) }; letc c { stream::skip(b, c, 98) };
      letc d { stream::take(c, d, 2) }; stream::print_lines(d);;`;
    expect(await agreed(source)).toBe('523\n541\n');
  });
});

test('the threads of a pool work at the same time, and take the next job when they are free', async () => {
  const built = await program(`letc f: !{int => int} { !f(c); recv c(ms); sleep ms; print(ms + " "); let c -ms };
    letc jobs { stream::from_array(jobs, [30, 1, 2, 3]) }; letc all { pool::run(jobs, all, 2; f) }; println(all); ();;`);
  expect((await built.run()).output).toBe('1 2 3 30 [-30, -1, -2, -3]\n');
});

test('a pool needs little more memory than its results', async () => {
  const built = await program(`letc f: !{int => int} { !f(c); recv c(n); let c n };
    letc jobs { stream::range(jobs, 0, 20000) }; letc all { pool::run(jobs, all, 4; f) }; println(length(all)); ();;`);
  const { output, peakBytes } = await built.run();
  expect(output).toBe('20000\n');
  expect(peakBytes).toBeLessThan(20 * 20000);
});

test("the checker's hints name what the library has", async () => {
  const names = documentedModules().flatMap(({ path, definitions }) =>
    definitions.map(({ name }) => `${path.slice(4)}::${name}`),
  );
  const calls = 'parseInt parseFloat split words join trim lower upper sort reverse'.split(' ');
  const uses = [
    ...calls.map((name) => `println(${name}(1)); ();;`),
    ...['int', 'long', 'float'].map((type) => `let x: ${type} = "1"; ();;`),
  ];
  const { diagnostics } = await compile(uses.join('\n'));
  expect(diagnostics.length).toBe(uses.length);
  for (const { hint } of diagnostics) expect(names).toContain(/\w+::\w+/.exec(hint)?.[0]);
});
