import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { REPORTS, SCANS, SORTS, TYPE_KINDS } from '../../bytecode-spec/codes.ts';
import { FIRST_OPTIONAL_SECTION, HEADER, MAGIC, SECTIONS, VERSION } from '../../bytecode-spec/container.ts';
import { LIMITS } from '../../bytecode-spec/limits.ts';
import { OPCODES } from '../../bytecode-spec/opcodes.ts';
import { canFail, isComputation } from '../../bytecode-spec/operations.ts';
import { RULES } from '../../engines/layout.ts';
import { compile, disassemble, formatTransition, load, trace } from '../../host/index.ts';
import { codeBlocks, tableRows } from './markdown.ts';

const chapter = (name) => readFileSync(new URL(`../../bytecode-spec/${name}.md`, import.meta.url), 'utf8');
const numbered = (rows) => rows.map((row) => [Number(row[0]), row[1], Number(row.at(-1))]);
const codesOf = (table) => Object.entries(table).map(([name, { code, since }]) => [code, name, since]);

describe('the tables agree with the code:', () => {
  const format = chapter('format');

  test('opcodes', () => {
    const ofVersion1 = tableRows(chapter('instructions'), 'code', 'instruction').map((row) => row.toSpliced(3, 0, '1'));
    const rows = [...ofVersion1, ...tableRows(chapter('values'), 'code', 'instruction')];
    const opcodes = rows.map(([code, form, operands, since]) => {
      const [name, ...named] = form.replace(' ∎', '').split(' ');
      expect(named, name).toHaveLength(OPCODES[name].operands.length);
      const ends = form.endsWith('∎');
      return [name, { code: Number(code), since: Number(since), operands: operands.split(' ').filter(Boolean), ends }];
    });
    expect(Object.fromEntries(opcodes)).toEqual(OPCODES);
    expect(new Set(rows.map(([code]) => code)).size).toBe(opcodes.length);
  });

  test('operations that can fail', () => {
    const rows = tableRows(chapter('values'), 'code', 'instruction').map((row) => [row[1].split(' ')[0], row.at(-1)]);
    const trapping = rows.filter(([name, result]) => isComputation(name) && /traps/i.test(result));
    expect(new Set(trapping.map(([name]) => name))).toEqual(new Set(Object.keys(OPCODES).filter((op) => canFail(op))));
  });

  test('names of rules', () => {
    const named = [...(chapter('instructions') + chapter('values')).matchAll(/\[(S[^\]]+)\]/g)].map(([, name]) => name);
    expect(new Set(named)).toEqual(new Set(Object.values(RULES)));
  });

  test('operands', () => {
    const used = Object.values(OPCODES).flatMap(({ operands }) => operands);
    expect(new Set(tableRows(format, 'operand').map(([name]) => name))).toEqual(new Set(used));
  });

  test('kinds of type', () => {
    const rows = tableRows(chapter('types'), 'code', 'kind');
    expect(numbered(rows)).toEqual(codesOf(TYPE_KINDS));
    for (const [, kind, fields] of rows) {
      expect(/for each/.test(fields) ? undefined : fields.split(': type').length - 1, kind).toBe(
        TYPE_KINDS[kind].parts,
      );
    }
  });

  test('the header and the sections', () => {
    const header = tableRows(format, 'offset');
    const { size, ...offsets } = HEADER;
    expect(Object.fromEntries(header.map(([at, field]) => [field, Number(at)]))).toEqual({ magic: 0, ...offsets });
    expect(header[0][2].replaceAll(' ', '')).toBe(Buffer.from(MAGIC).toString('hex'));
    expect(header[1][2]).toBe(`A word: from 1 to ${VERSION}.`);
    expect(format).toContain(`The header has ${size} bytes`);
    expect(format).toContain(`from \`0x${FIRST_OPTIONAL_SECTION.toString(16)}\` up are optional`);
    expect(Object.fromEntries(tableRows(format, 'id').map(([id, name]) => [name, Number(id)]))).toEqual(SECTIONS);
  });

  test('sorts, reports and kinds of input', () => {
    expect(numbered(tableRows(format, 'code', 'sort'))).toEqual(codesOf(SORTS));
    expect(numbered(tableRows(format, 'code', 'report').map((row) => [...row, 1]))).toEqual(codesOf(REPORTS));
    expect(numbered(tableRows(chapter('machine'), 'index'))).toEqual(codesOf(SCANS));
  });

  test('limits', () => {
    const rows = tableRows(chapter('README'), 'name', 'limit');
    expect(Object.fromEntries(rows.map(([name, limit]) => [name, Number(limit.replaceAll(',', ''))]))).toEqual(LIMITS);
  });
});

describe('the worked example', () => {
  const blocks = Object.fromEntries(codeBlocks(chapter('example')).map(({ info, text }) => [info, text]));
  const hex = blocks.bytes.replace(/ {2}.*/g, '').replace(/\s/g, '');
  const options = { file: 'double.clls', optimize: false };

  test('has the bytes that the compiler writes', async () => {
    const { bytecode } = await compile(blocks.clls, { ...options, debug: false });
    expect(Buffer.from(bytecode).toString('hex')).toBe(hex);
  });

  test('has the listing of those bytes', async () => {
    expect(disassemble(await load(Buffer.from(hex, 'hex')))).toBe(blocks.sambc);
  });

  test('has the trace of its run', async () => {
    const lines = [];
    const { program } = await compile(blocks.clls, options);
    const { output } = await trace(program, { onTransition: (each) => lines.push(`${formatTransition(each)}\n`) });
    expect([output, lines.join('')]).toEqual(['42\n', blocks.trace]);
  });
});
