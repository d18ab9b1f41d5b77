import { expect, test } from 'vitest';
import { eachStep } from '../../engines/lower/steps.ts';
import { load } from '../../host/index.ts';
import { Random } from '../fuzz/random.ts';
import { runChecked } from '../machine.ts';
import { array, INT, lowerAll, map, moduleOf, op, proc, runnable } from './assemble.ts';

// Random reads and updates of nested containers, with aliases, branches and jumps, against a model that always copies.
// A take-out in the wrong place shows as a hole where an element should be.

/** Each level has two registers: ints that are 0 or 1, rows of those, maps of rows, and arrays of maps. */
const TYPES = [INT, array(INT), map(INT, array(INT)), array(map(INT, array(INT)))];
const PARAMETERS = TYPES.flatMap((type, level) => new Array(2).fill(level === 0 ? 'int' : { compound: type }));
const TEST = PARAMETERS.length;
const PROCESSES = 4;

const START = [
  op.int(0, 0),
  op.int(1, 1),
  ...[2, 3].map((row) => op.array(row, TYPES[1], [0, 1])),
  ...[4, 5].map((rows) => op.map(rows, TYPES[2], [0, 2, 1, 3])),
  ...[6, 7].map((tables) => op.array(tables, TYPES[3], [4, 5])),
];

function randomCode(random, process, depth) {
  const of = (level) => 2 * level + random.below(2);
  const code = [];
  // An update starts with its read and ends with its `set`, and anything may come in between, even a jump.
  const open = depth === 0 && process > 0 ? [op.set(6, 6, 0, 4)] : [];
  for (let left = random.below(9); left > 0; left--) {
    const level = 1 + random.below(3);
    const [container, key, element] = [of(level), of(0), of(level - 1)];
    const read =
      level === 2 && random.oneIn(2) ? op.get(element, container, key, of(1)) : op.index(element, container, key);
    random.pick([
      () => code.push(read) && open.push(op.set(container, container, key, element)),
      () => code.push(read) && open.push(op.set(of(level), container, key, element)),
      () => code.push(op.index(4, 6, 0)),
      () => code.push(op.push(of(1), of(1), key)),
      () => code.push(op.set(container, container, key, element)),
      () => code.push(...open.splice(-1)),
      () => code.push(...open.splice(-1)),
      () => code.push(op.println(container)),
      () =>
        depth < 2 &&
        code.push(
          op.eq(TEST, key, of(0)),
          op.if(TEST, [...open.toReversed(), ...randomCode(random, process, depth + 1)]),
        ),
    ])();
  }
  const passed = PARAMETERS.map((_, at) => (random.oneIn(8) ? at ^ 1 : at));
  const ending =
    process + 1 < PROCESSES ? [op.jump(process + 1, [], passed)] : [op.println(6), op.println(of(2)), op.end()];
  return [...code, ...open.toReversed(), ...ending];
}

const show = (value, level) =>
  level === 0
    ? `${value}`
    : `[${value.map((each, at) => (level === 2 ? `${at}: ` : '') + show(each, level - 1)).join(', ')}]`;

/** What the code prints. Every map has just the keys 0 and 1, so an array serves as its model. */
function model(processes, code, registers) {
  let output = '';
  for (const { op: name, dst, args, imm, blocks } of code) {
    const values = args.map((register) => registers[register]);
    const [a, b, c] = values;
    if (name === 'jump') return output + model(processes, processes[imm].code, values);
    if (name === 'if' && a) return output + model(processes, blocks[0].code, registers);
    if (name === 'println') output += `${show(a, args[0] >> 1)}\n`;
    if (name === 'int') registers[dst] = imm;
    if (name === 'array' || name === 'map') registers[dst] = name === 'map' ? [b, values[3]] : values;
    if (name === 'index' || name === 'get') registers[dst] = a[b];
    if (name === 'set') registers[dst] = a.with(b, c);
    if (name === 'push') registers[dst] = [...a, b];
    if (name === 'eq') registers[dst] = a === b;
  }
  return output;
}

test('no take-out changes what a program prints', async () => {
  const random = new Random(1);
  let takeOuts = 0;
  for (let round = 0; round < 200; round++) {
    const processes = Array.from({ length: PROCESSES }, (_, at) => {
      const code = randomCode(random, at, 0);
      return at === 0 ? proc([], [...START, ...code]) : proc(PARAMETERS, code);
    });
    for (const { first } of lowerAll(moduleOf(processes)).routines) {
      eachStep(first, ({ applies }) => /TakeOut|Vacate/.test(applies ?? '') && takeOuts++);
    }
    const engine = round % 8 === 0 ? 'compiled' : 'interpreter';
    const expected = { output: model(processes, processes[0].code, []), liveBytes: 0 };
    expect(await runChecked(await load(runnable(processes)), { engine }), `round ${round}`).toMatchObject(expected);
  }
  expect(takeOuts).toBeGreaterThan(100);
});
