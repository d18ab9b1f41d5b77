import { describe, expect, test } from 'vitest';
import { format } from '../../editor/format/format.ts';
import { formatFile } from '../../editor/format/format-file.ts';
import { SOURCE_LIMITS } from '../../frontend/limits.ts';
import { checkLayout, formatted } from './invariants.ts';

const BEFORE = '/* é\n🌍 */\nprint( "ü\n" );();; // end\n';
const AFTER = '/* é\n🌍 */\nprint("ü\n");\n();; // end\n';

const bytesAfter = (bytes: Uint8Array) => Buffer.from(formatFile(bytes, 'a.clls').bytes);
const refusalOf = (bytes: Uint8Array) => formatFile(bytes, 'a.clls').diagnostics[0].message;

test.each(['\n', '\r\n', '\r'])('lines that end with %j go on doing so', (end) => {
  expect(formatted(BEFORE.replaceAll('\n', end))).toBe(AFTER.replaceAll('\n', end));
});

test('mixed line ends become the first', () => expect(formatted('a();;\r\nb();;\n')).toBe('a();;\r\nb();;\r\n'));

test('what follows quit is not touched', () => {
  const rest = ' "not  read \n\t/* \r ';
  expect(formatted(`\ufeffa( );;\r\n\r\nquit ;;${rest}`)).toBe(`\ufeffa();;\r\n\r\nquit;;${rest}`);
  expect(formatted('quit;;')).toBe('quit;;\n');
});

describe.each(['', '\ufeff'])('with the mark %j', (mark) => {
  test.each([
    ['UTF-8', (text) => Buffer.from(text)],
    ['UTF-16LE', (text) => Buffer.from(text, 'utf16le')],
    ['UTF-16BE', (text) => Buffer.from(text, 'utf16le').swap16()],
  ])('%s stays', (_, encode) => expect(bytesAfter(encode(mark + BEFORE))).toEqual(encode(mark + AFTER)));
});

test('bytes of a comment that make no character stay', () => {
  const high = Array.from({ length: 128 }, (_, index) => 128 + index);
  const withCode = (code) =>
    Buffer.concat([Buffer.from(`${code} // 💀 \ufffd `), Buffer.from([...high, 32, 0xa0, 10])]);
  expect(bytesAfter(withCode('p( "💀" );;'))).toEqual(withCode('p("💀");;'));
  const halfPair = (code) => Buffer.from(`${code} // \udc80 \ud800\n`, 'utf16le');
  expect(bytesAfter(halfPair('p( );;'))).toEqual(halfPair('p();;'));
});

test('a file that cannot be read as text is refused', () => {
  expect(refusalOf(Buffer.from('p("é");;', 'latin1'))).toMatch(/legacy code page/);
  expect(refusalOf(Buffer.from('p();; // a', 'utf16le').subarray(0, -1))).toMatch(/half a character/);
});

test('every syntax error is reported, and no other error', () => {
  expect(format('p(;;\nundefined();;\nwait x;;', 'a.clls')).toMatchObject({
    ok: false,
    diagnostics: [
      { file: 'a.clls', line: 1, message: expect.stringMatching(/^expected/) },
      { line: 3, message: 'a process cannot end with this action' },
    ],
  });
});

describe('size', () => {
  const MANY = 10_000;
  const DEPTH = SOURCE_LIMITS.nesting - 3;
  const nested = (open, core, close, depth = DEPTH) => open.repeat(depth) + core + close.repeat(depth);

  test.each([
    ['actions', `${'wait x;'.repeat(MANY)}();;`],
    ['operands', `p(${'-1+'.repeat(MANY)}1);;`],
    ['elements', `p([${'1,'.repeat(MANY)}]);;`],
    ['messages', `type T {${'send int;'.repeat(MANY)}close};;`],
  ])('a long run of %s is laid out within the width', (_, text) => {
    const lines = formatted(text).split('\n');
    expect(lines.filter((line) => line.length > 120)).toEqual([]);
  });

  test.each([
    ['cuts', nested('cut { () |x: T| ', '()', '}')],
    ['cases', nested('case x of { |#a: ', '()', '}')],
    ['closures', nested('send x(y. ', '()', '); ()')],
    ['operators', `p(${nested('a or b < c + d * -f(', '1', ')')})`],
    ['types', `type T ${nested('offer of { |#a: A * ~', 'B', '}')}`],
  ])('%s may nest as deep as the parser allows', (_, text) => {
    expect(checkLayout(`${text};;`)).toMatch(/^ {700}/m);
  });

  test('a program is not made too large to compile', () => {
    const text = `${nested('letc x {', `${'wait x;'.repeat(11_000)}()`, '}; ()')};;`;
    expect(format(text).diagnostics[0].message).toMatch(/^formatting would make this file larger than the limit/);
  });
});
