import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compile } from '../../host/index.ts';
import { PROFILES } from '../generate/derivation.ts';
import { programs } from '../generate/programs.ts';
import { checkBytecode, checkLayout, formatted } from './invariants.ts';

const SETTINGS = { numRuns: Number(process.env.FORMAT_RUNS ?? 20), seed: 1 };

const EVERY_FORM = readFileSync(new URL('../parse/every-form.clls', import.meta.url), 'utf8').replace(/quit;;.*/s, '');

/** No gap may be put inside any of these. */
const TOKEN =
  /\/\/.*\n|\/\*[\s\S]*?\*\/|"(?:\\.|[^"\\])*"|\d+(?:\.\d+)?(?:e[-+]?\d+)\b|\d+\.\d+|(?:fwd|let)!|(?:state|usage)!(?:l\b)?|#?\w+(?:::\w+)?|;;|->|<-|=>|[=!<>]=|\.\.|\S/g;

const SPACES = [' ', '\n', '\n\n\n', '\t'];
const COMMENTS = ['// line \n', '/* block */', '/* two\n   lines */', `// ${'long '.repeat(30)}\n`, '/**/'];

/** The text with what `gapAt` gives, if anything, in place of the spaces before each token. */
function respaced(text: string, gapAt: (index: number, count: number) => string | undefined): string {
  const tokens = text.match(new RegExp(`\\s*(?:${TOKEN.source})|$`, 'g'));
  return tokens
    .map((token, index) => {
      const gap = gapAt(index, tokens.length);
      return gap === undefined ? token : ` ${gap}`.replace(/^ (?=\s)/, '') + token.trimStart();
    })
    .join('');
}

const gap = fc
  .array(fc.constantFrom(...SPACES, ...COMMENTS), { minLength: 1, maxLength: 4 })
  .map((all) => all.join(''));
const gaps = fc.array(fc.tuple(fc.noBias(fc.nat()), gap), { minLength: 1, maxLength: 60, size: 'max' });

const withGaps = (text: string, all: [number, string][]): string =>
  respaced(text, (index, count) => all.find(([place]) => place % count === index)?.[1]);

const generated = programs(...PROFILES);

test('a generated program keeps its bytecode, also with comments at random places', () =>
  fc.assert(
    fc.asyncProperty(generated, gaps, async ({ source }, all) => {
      expect(await checkBytecode(source, checkLayout(source))).toBe(true);
      expect(await checkBytecode(source, checkLayout(withGaps(source, all)))).toBe(true);
    }),
    SETTINGS,
  ));

test('every form takes comments at random places', () =>
  fc.assert(
    fc.property(gaps, (all) => void checkLayout(withGaps(EVERY_FORM, all))),
    SETTINGS,
  ));

test.each([...COMMENTS, '\n// own line\n', '\n/* before */ ', '/* after */\n'])(
  '%j may stand in every gap',
  (comment) => {
    expect(checkLayout(respaced(EVERY_FORM, () => comment))).toContain(comment.trim());
  },
);

test('the result does not depend on how a program was laid out', () =>
  fc.assert(
    fc.property(generated, ({ source }) => {
      const bare = source.replace(/\n\s*\n/g, '\n');
      expect(formatted(respaced(bare, () => ' '))).toBe(formatted(bare));
      expect(formatted(respaced(bare, () => '\n'))).toBe(formatted(bare));
    }),
    SETTINGS,
  ));

test("an assertion's message does not depend on its layout", async () => {
  const source = 'fun id<A>(a: A): A { a };; assert(id< int >( -1 )-2e-3==[1,2][0]/* why */or !( "a  b"<"c" ));();;';
  expect(await checkBytecode(source, checkLayout(source))).toBe(true);
  const { bytecode } = await compile(source, { optimize: false });
  const message = 'assertion failed: id<int>(-1) - 2e-3 == [1, 2][0] or !("a  b" < "c")';
  expect(Buffer.from(bytecode).toString()).toContain(message);
});
