import { describe, expect, test } from 'vitest';
import { readToEnd } from '../../cli/files.ts';
import { folder, success } from './samvm.ts';

const SOURCE = `// Greets, and divides.
proc main() {
\tletc name: lstring { scan(name) }; letc n: int { scan(n) };
\tprintln("¡hola 😀 " + name); println(12 / n); ()
};;
`;
const INPUT = 'Zoë\n4\n';
const OUTPUT = '¡hola 😀 Zoë\n3\n';

const utf16 = (text: string) => Buffer.from(text, 'utf16le');
const FORMS = {
  'a byte-order mark': (text) => `\ufeff${text}`,
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  CR: (text) => text.replaceAll('\n', '\r'),
  'no final newline': (text) => text.trimEnd(),
  'UTF-16': (text) => utf16(`\ufeff${text.replaceAll('\n', '\r\n')}`),
  'UTF-16, big end first': (text) => utf16(`\ufeff${text}`).swap16(),
};

describe.each(Object.entries(FORMS))('with %s', (_, save) => {
  test('source and input give the same result', () => {
    expect(folder({ 'a.clls': save(SOURCE) }).samvm('run a.clls', save(INPUT))).toEqual(success(OUTPUT));
  });

  test('an error has the same line and column, after a tab and an emoji', () => {
    const { stderr } = folder({ 'a.clls': save(SOURCE) }).samvm('run a.clls', 'x\n0');
    const line = '    println("¡hola 😀 " + name); println(12 / n); ()';
    expect(stderr).toBe(`error: division by zero\n --> a.clls:4:41\n  |\n4 | ${line}\n  | ${' '.repeat(44)}^\n`);
  });
});

test.each([
  ['no-break spaces', SOURCE.replace(/; |\t/g, (found) => found.replace(/\s/, '\u00a0'))],
  ['UTF-16 without a byte-order mark', utf16(SOURCE)],
])('source may have %s', (_, source) => {
  expect(folder({ 'a.clls': source }).samvm('run a.clls', INPUT)).toEqual(success(OUTPUT));
});

test.each([
  ['a legacy code page', Buffer.from('println("café"); ();;', 'latin1'), /code page.*a\.clls:1:13/s],
  ['the bytes of a WASI module', '\0asm\x01\0\0\0', /is a WebAssembly module/],
  ['typographic quotes', 'println(“hello”); ();;', /typographic.*a\.clls:1:9|a\.clls:1:9.*typographic/s],
])('source with %s gets a message that names the cause', (_, source, message) => {
  expect(folder({ 'a.clls': source }).samvm('run a.clls')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(message),
  });
});

test.each([
  ['a legacy code page', Buffer.from(INPUT, 'latin1'), /not UTF-8.*code page/],
  ['broken UTF-16', utf16('\ufeffa\ud800b\n1\n'), /starts as UTF-16/],
])('input in %s gets a message that names the cause', (_, input, message) => {
  expect(folder({ 'a.clls': SOURCE }).samvm('run a.clls', input)).toMatchObject({
    status: 3,
    stderr: expect.stringMatching(message),
  });
});

test('the REPL reads a pipe as `run` reads source and input', () => {
  const { samvm } = folder();
  const entry = 'letc s: lstring { scan(s) }; println("à " + s); ();;\n';
  expect(samvm('repl', FORMS['UTF-16'](`${entry}Zoë\n`))).toEqual(success('à Zoë\n'));
  expect(samvm('repl', `${entry}Zoë\n`)).toEqual(success('à Zoë\n'));
  const legacy = Buffer.from('// é\nprintln(1); ();;\nprintln("é"); ();;', 'latin1');
  expect(samvm('repl', legacy)).toMatchObject({ stdout: '1\n', stderr: expect.stringContaining('code page') });
  const broken = samvm('repl', utf16('\ufeffa\ud800b\n'));
  expect(broken).toMatchObject({ status: 3, stderr: expect.stringContaining('starts as UTF-16') });
});

test('paths may have spaces and accents', () => {
  const { samvm } = folder({
    'mes programmes/été.clls': 'include "à part/λ.clls";; main();;',
    'mes programmes/à part/λ.clls': SOURCE,
  });
  expect(samvm(['build', 'mes programmes/été.clls'])).toEqual(success(''));
  expect(samvm(['run', 'mes programmes/été.sambc'], INPUT)).toEqual(success(OUTPUT));
  expect(samvm(['run', 'mes programmes/été.sambc'], '\n0').stderr).toContain('mes programmes/à part/λ.clls:4:41');
});

test('a source that comes in small pieces, as from a pipe, is read in linear room', () => {
  const source = Buffer.from(Array.from({ length: 100_000 }, (_, at) => at).join());
  const buffers = new Set<ArrayBufferLike>();
  let at = 0;
  const bytes = readToEnd((buffer) => {
    buffers.add(buffer.buffer);
    const length = source.copy(buffer, 0, at, at + 1000);
    at += length;
    return length;
  });
  expect(source.equals(bytes)).toBe(true);
  expect([...buffers].reduce((room, { byteLength }) => room + byteLength, 0)).toBeLessThan(4 * source.length);
});
