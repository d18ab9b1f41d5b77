import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { build, runChecked } from './machine.ts';

// The examples that do a job for any input, on more than the input that they suggest.

const example = (name: string) => build(readFileSync(`examples/${name}.clls`, 'utf8'));
const [formatter, calculator] = await Promise.all([example('json-formatter'), example('calculator')]);

describe.each(['interpreter', 'compiled'] as const)('%s', (engine) => {
  async function format(input: string) {
    const { output, liveBytes } = await runChecked(formatter, { engine, input });
    expect(liveBytes).toBe(0);
    return output;
  }

  const nested = JSON.parse(`${'[{"a":'.repeat(100)}0${'}]'.repeat(100)}`);
  const unusual = { '': [[], {}, [[]]], 'é🌍': '"\\\n\0\x7f\u2028\ud800', numbers: [0, -0.5, 1e21, 1e-7] };

  test('the JSON formatter agrees with JSON.stringify', async () => {
    const generated = fc.sample(fc.jsonValue({ stringUnit: 'binary' }), { seed: 1, numRuns: 100 });
    for (const document of [null, 'text', -12, [], unusual, nested, generated]) {
      const expected = `${JSON.stringify(document, null, 2)}\n`;
      expect(await format(JSON.stringify(document))).toBe(expected);
      expect(await format(`\n ${JSON.stringify(document, null, '\t').replaceAll('\n', '\r\n')} \n\n`)).toBe(expected);
    }
  });

  test('the JSON formatter copies strings and numbers as they are written', async () => {
    const scalars = ['"\\/\\u00E9"', '-0', '1.50E+2', '12345678901234567890123'];
    expect(await format(`[${scalars}]`)).toBe(`[\n  ${scalars.join(',\n  ')}\n]\n`);
  });

  test.each([
    ['', 'line 1, column 1: expected a value, found nothing more'],
    ['[1,\n 2,\n]', 'line 3, column 1: expected a value, found `]`'],
    ['[1', 'line 1, column 3: expected `,` or `]`, found nothing more'],
    ['{"é": 1]', 'line 1, column 8: expected `,` or `}`, found `]`'],
    ['{a: 1}', 'line 1, column 2: expected a key in double quotes, found `a`'],
    ['{"a" 1}', 'line 1, column 6: expected `:`, found `1`'],
    ['[True]', 'line 1, column 2: expected a value, found `True`'],
    ['01', 'line 1, column 2: expected the end of the input, found `1`'],
    ['-.5', 'line 1, column 2: expected a digit, found `.`'],
    ['1e+', 'line 1, column 4: expected a digit, found nothing more'],
    ['"a\nb"', 'line 1, column 3: expected the closing `"`, found nothing more'],
    ['"a\tb"', 'line 1, column 3: expected the closing `"`, found control character 9'],
    ['"\\x"', 'line 1, column 3: expected one of `"\\/bfnrtu` after the backslash, found `x`'],
    ['"\\u12g4"', 'line 1, column 6: expected a hexadecimal digit, found `g`'],
  ])('the JSON formatter refuses %j', async (input, reason) => {
    expect(() => JSON.parse(input)).toThrow();
    await expect(format(input)).rejects.toMatchObject({ reason });
  });

  test('the calculator knows precedence and names', async () => {
    const sums = {
      '10 - 3 - 2': 5,
      '2 ^ 3 ^ 2': 512,
      '-2 ^ 2': -4,
      '2 ^ -1': 0.5,
      '8 / 4 * 2': 4,
      '2 * 3 ^ 2 + 1': 19,
    };
    const lines = { ...sums, '0.1+0.2': 0.1 + 0.2, ' x1 = ( 1 - -2 ) ': 3, 'x1 * pi': 3 * Math.PI, 'last / pi': 3 };
    const { output, errorOutput } = await runChecked(calculator, { engine, input: Object.keys(lines).join('\n\n') });
    expect([output, errorOutput]).toEqual([`${Object.values(lines).join('\n')}\n`, '']);
  });

  test.each([
    ['1 +', 3, 'expected a number, a name or ('],
    ['2 * (3 + y)', 9, 'y has no value'],
    ['1 2', 2, 'expected an operator'],
    ['x = 1 / 0', 6, 'division by zero'],
    ['3 * (1 + 2', 10, 'expected an operator, or a ) for the ( in column 5'],
  ])('the calculator marks the mistake in %j, and goes on', async (line, at, problem) => {
    expect(await runChecked(calculator, { engine, input: `1\n${line}\nlast + 1\n` })).toMatchObject({
      output: '1\n2\n',
      errorOutput: `line 2: ${problem}\n  ${line}\n  ${' '.repeat(at)}^\n`,
    });
  });
});
