import { readFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { checksum, HEADER } from '../../bytecode-spec/container.ts';
import { decode } from '../../bytecode-spec/decode.ts';
import { disassemble } from '../../bytecode-spec/disassemble.ts';
import { encode } from '../../bytecode-spec/encode.ts';
import { compile, load } from '../../host/index.ts';
import { CLOSE, define, fileOf, moduleOf, op, proc, runnable, seal, verdict } from './assemble.ts';

const FILE = runnable([proc([], [op.string(0, 0), op.println(0), op.end()])]);
const CONTENT = FILE.subarray(HEADER.size);

describe('the header', () => {
  test.each([
    ['wrong magic', FILE.with(1, 0x61), 'not a .sambc file'],
    ['a short text', new TextEncoder().encode('()'), 'not a .sambc file'],
    ['a newer version', FILE.with(HEADER.version, 3), 'format version 3, and this samvm reads up to version 2'],
    ['version 0', FILE.with(HEADER.version, 0), 'version 0, which never existed'],
    ['stray bytes', Uint8Array.of(...FILE, 10), '1 stray bytes'],
    ['a bad checksum', FILE.with(HEADER.checksum, FILE[HEADER.checksum] ^ 1), 'checksum does not match'],
  ])('%s has its own message', (_, file, message) => {
    expect(verdict(file)).toMatch(new RegExp(`^malformed: .*${message}`));
  });

  test('every truncation is called one', () => {
    for (const length of FILE.keys()) expect(verdict(FILE.subarray(0, length))).toMatch('the file is truncated');
  });

  test('every changed byte of the content is noticed', () => {
    for (let at = HEADER.size; at < FILE.length; at++) expect(verdict(FILE.with(at, FILE[at] ^ 4))).toMatch('damaged');
  });

  test('the checksum is that of zlib', () => {
    expect(checksum(CONTENT)).toBe(crc32(CONTENT));
  });

  test('a file may lie anywhere in a buffer', () => {
    expect(verdict(Uint8Array.of(1, 2, 3, ...FILE, 4).subarray(3, -1))).toBe('accepted');
  });
});

describe('sections', () => {
  test('unknown optional ones are skipped', async () => {
    const program = await load(seal([...CONTENT, 0x41, 2, 0xff, 0xff, 0xff, 0]));
    expect((await program.run()).output).toBe('text\n');
  });

  const code = (...bytes) => fileOf({ 3: [1, 0, 0, ...bytes] });
  const labels = (...indices) =>
    fileOf({ 1: [3, 1, 0x61, 1, 0x62, 1, 0x20], 2: [0, 2, 0, 5, indices.length, ...indices, ...indices.map(() => 0)] });

  test.each([
    ['section 6 is unknown', fileOf({ 6: [] })],
    ['section 64 is out of order', seal([...CONTENT, 0x40, 0])],
    ['the strings section is missing', seal([])],
    ['runs past the end of its section', seal([1, 9, 0])],
    ['runs past the end of its section', fileOf({ 1: [0xff, 0xff, 0xff, 0xff, 7] })],
    ['bytes left over', fileOf({ 5: [0, 0] })],
    ['ends too early', code(0x4b, 0)],
    ['longer than five bytes', code(0x4b, 0x80, 0x80, 0x80, 0x80, 0x80, 0, 0)],
    ['too large', code(0x4b, 0x80, 0x80, 0x80, 0x80, 8, 0)],
    ['too large', code(0x30, 0, 0x80, 0x80, 0x80, 0x80, 8, 0)],
    ['not UTF-8', fileOf({ 1: [1, 3, 0xed, 0xa0, 0x80] })],
    ['opcode 0xff is unknown', code(0xff)],
    ['string 0 is out of range', code(0x32, 0, 0, 0)],
    ['process 1 is out of range', code(1, 1, 0, 0)],
    ['type 0 is out of range', fileOf({ 2: [0, 1, 6, 0] })],
    ['kind of type 14 is out of range', fileOf({ 2: [0, 1, 14] })],
    ['a type definition has an unbound variable', fileOf({ 2: [1, 0, 1, 11, 0, 0] })],
    ['a choice has no label', labels()],
    ['labels of a choice are out of order', labels(1, 0)],
    ['labels of a choice are out of order', labels(0, 0)],
    ['" " is not a label', labels(2)],
    ['"a" is exported twice', fileOf({ 3: [1, 0, 0, 0], 4: [2, 1, 0x61, 0, 1, 0x61, 0] })],
    ['kind of report 3 is out of range', fileOf({ 3: [1, 0, 0, 0], 5: [1, 0, 1, 3] })],
    ['debug name 0 is out of range', fileOf({ 3: [1, 0, 0, 0], 64: [0, 0, 0] })],
    ['a line number is out of range', fileOf({ 3: [1, 0, 0, 0], 64: [1, 0, 0, 1, 0, 0, 0, 0] })],
  ])('malformed: %s', (message, file) => {
    expect(verdict(file)).toMatch(new RegExp(`^malformed: malformed bytecode at byte \\d+: .*${message}`));
  });

  test('a number may be padded', () => {
    expect(verdict(code(0x4b, 0x80, 0x80, 0, 0))).toBe('accepted');
  });
});

describe.each([false, true])('with optimize %s', (optimize) => {
  const source = readFileSync(new URL('../golden/sessions.clls', import.meta.url));
  const bytesOf = async (debug) => (await compile(source, { optimize, debug })).bytecode;

  test('the same source gives the same bytes, whatever was compiled before', async () => {
    const first = await bytesOf(true);
    await compile('type T { choice of { |#z: close } };; println("other"); ();;');
    expect(await bytesOf(true)).toEqual(first);
  });

  test('leaving out debug information changes nothing else', async () => {
    const [full, bare] = [await bytesOf(true), await bytesOf(false)];
    expect(full.subarray(HEADER.size, bare.length)).toEqual(bare.subarray(HEADER.size));
    expect(encode(decode(full), false)).toEqual(bare);
    expect(encode(decode(full))).toEqual(full);
  });
});

describe('text from a file is escaped', () => {
  const RAW = 'a\x1b[2J\n\u202e\x9b';
  const ESCAPED = 'a\\u{1b}[2J\\n\\u{202e}\\u{9b}';
  const site = { file: RAW, line: 1, column: 1, length: 1, binds: RAW };
  const named = (given, code) => ({
    ...proc(
      given,
      code.map((each) => ({ ...each, site })),
    ),
    name: RAW,
  });
  const Named = define(0, () => CLOSE, RAW);
  const occurrences = (text) => {
    expect(text).toMatch(/^[ -~\n]*$/);
    expect(text).not.toContain('[2J\n');
    return text.split(ESCAPED).length - 1;
  };

  test('in a listing', () => {
    const module = moduleOf([named([Named()], [op.string(1, 0), op.close(0)])], { strings: [`${RAW}"\\`] });
    const listing = disassemble(decode(encode(module)));
    expect(listing).toContain(`"${ESCAPED}\\"\\\\"`);
    expect(occurrences(listing)).toBe(8);
  });

  test('in what the decoder and the verifier refuse', () => {
    expect(occurrences(verdict(moduleOf([named([Named()], [op.wait(0), op.end()])])))).toBe(3);
    expect(occurrences(verdict(moduleOf([proc([], [op.end()])], { exports: new Map([[RAW, 0]]) })))).toBe(1);
  });

  test('in a run-time error', async () => {
    const program = await load(runnable([named([], [op.unreachable()])]));
    expect(occurrences(await program.run().catch((error) => error.message))).toBe(1);
  });
});
