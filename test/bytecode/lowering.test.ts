import { describe, expect, test } from 'vitest';
import { verify } from '../../bytecode-spec/verify.ts';
import { link } from '../../engines/interpreter/link.ts';
import { lower } from '../../engines/lower/lower.ts';
import { eachStep } from '../../engines/lower/steps.ts';
import { array, INT, lowerAll, map, moduleOf, op, proc, STRING } from './assemble.ts';

const END = op.end();
const times = (count, make) => Array.from({ length: count }, (_, at) => make(at));

/** The steps of the first process, each by its function or its operation. Numbers need no `drop`, so those are left out. */
function stepsOf(...processes) {
  const { routines, sorts } = lowerAll(moduleOf(processes, { strings: ['a', 'ab'] }));
  const names = [];
  eachStep(routines[0].first, ({ op, applies, args }) => {
    if (op !== 'drop' || args.some((variable) => sorts[variable] !== 'int')) names.push(applies ?? op);
  });
  return names.join(' ');
}

describe('a borrowed operand', () => {
  const XS = { compound: array(INT) };

  test('is not retained, and is dropped after its last use', () => {
    expect(stepsOf(proc([XS], [op.length(1, 0), op.index(1, 0, 1), op.print(1), END]))).toBe(
      'length arrayIndex drop print end',
    );
  });

  test('outlives a step that also takes it over', () => {
    const given = [{ compound: map(STRING, STRING) }, 'string'];
    expect(stepsOf(proc(given, [op.get(1, 0, 1, 1), op.print(1), op.print(0), END]))).toBe(
      'retain mapGet drop print showCompound print end',
    );
  });
});

describe('a character of a string', () => {
  const using = (...code) => stepsOf(proc(['string', 'int'], [op.index(2, 0, 1), ...code, op.print(3), END]));

  test('is only a code point for `ord`, a comparison with a character, and an append', () => {
    expect(using(op.ord(3, 2))).toBe('codePointAt drop print end');
    expect(using(op.string(3, 0), op.eq(3, 3, 2))).toBe('codePointAt drop int eq showBool print end');
    expect(using(op.index(3, 0, 1), op.lt(3, 2, 3))).toBe('codePointAt codePointAt drop lt showBool print end');
    expect(using(op.concat(3, 0, 2))).toBe('codePointAt appendCodePoint print end');
  });

  test('is a string for anything else', () => {
    expect(using(op.string(3, 1), op.eq(3, 3, 2))).toContain('chr string');
  });
});

describe('an element is taken out', () => {
  // r0 is the container, r1 and r2 are keys, r3 is a condition, and r4 becomes the element.
  const GIVEN = [{ compound: array(array(INT)) }, 'int', 'int', 'bool'];
  const [READ, UPDATE, SET] = [op.index(4, 0, 1), op.push(4, 4, 2), op.set(0, 0, 1, 4)];
  const DONE = [op.print(0), END];
  const JOIN = [...GIVEN, { compound: array(INT) }];
  const TO_JOIN = op.jump(1, [], [0, 1, 2, 3, 4]);
  const steps = (code, ...others) => stepsOf(proc(GIVEN, code), ...others.map((each) => proc(JOIN, each)));

  test.each([
    ['if a `set` of the same key follows', [READ, UPDATE, SET, ...DONE]],
    ['past `length`', [READ, op.length(2, 0), UPDATE, SET, ...DONE]],
    ['if the key is computed twice', [op.add(5, 1, 2), op.add(1, 1, 2), op.index(4, 0, 5), UPDATE, SET, ...DONE]],
    ['if the `set` is after a jump', [READ, UPDATE, TO_JOIN], [SET, ...DONE]],
    ['if each branch has a `set`', [READ, UPDATE, op.length(2, 4), op.if(3, [SET, ...DONE]), SET, ...DONE]],
    ['if the other branch has no use for the container', [READ, UPDATE, op.if(3, [op.print(4), END]), SET, ...DONE]],
    ['if the `set` is after a loop', [READ, TO_JOIN], [op.if(3, [UPDATE, TO_JOIN]), SET, ...DONE]],
  ])('%s', (_, ...processes) => {
    expect(steps(...processes)).toContain('arrayTakeOut');
    expect(steps(...processes)).not.toContain('arrayIndex');
  });

  test('after the last other read of the container', () => {
    expect(steps([READ, op.index(5, 0, 2), op.concat(4, 4, 5), SET, ...DONE])).toMatch(
      'arrayIndex arrayIndex arrayVacate drop arrayConcat arraySet',
    );
  });

  test('of a row that is read twice', () => {
    const reads = [op.index(4, 0, 1), op.index(4, 4, 2)];
    const code = [...reads, op.push(4, 4, 1), op.index(5, 0, 1), op.set(5, 5, 2, 4), op.set(0, 0, 1, 5), ...DONE];
    expect(stepsOf(proc([{ compound: array(array(array(INT))) }, 'int', 'int'], code))).toMatch(
      /^arrayTakeOut arrayTakeOut arrayPush arraySet arraySet/,
    );
  });

  test('only in the branch that has the `set`', () => {
    expect(steps([READ, op.if(3, [UPDATE, SET, ...DONE]), ...DONE])).toMatch(
      /^arrayIndex if drop showCompound print end arrayVacate drop arrayPush arraySet/,
    );
  });

  test.each([
    ['another key is set', [READ, UPDATE, op.set(0, 0, 2, 4), ...DONE]],
    ['the two keys are read from the input', [op.scan(5, 0), op.scan(1, 0), op.index(4, 0, 5), UPDATE, SET, ...DONE]],
  ])('of the place that is set, and not the one that is read, if %s', (_, code) => {
    expect(steps(code)).toContain('arrayIndex arrayVacate drop arrayPush arraySet');
  });

  test('for an update that has waited for another read', () => {
    expect(steps([READ, UPDATE, op.index(5, 0, 2), SET, op.print(5), ...DONE])).toContain(
      'arrayIndex arrayIndex arrayVacate drop arrayPush arraySet',
    );
  });

  test.each([
    ['the other branch shows the container', [READ, UPDATE, op.if(3, [op.print(4), ...DONE]), SET, ...DONE]],
    ['the container lives on', [READ, UPDATE, op.set(5, 0, 1, 4), op.print(5), ...DONE]],
    ['the container is shown before the `set`', [READ, UPDATE, op.print(4), op.show(5, 0), SET, op.print(5), ...DONE]],
    ['nothing could update it', [READ, op.print(2), op.index(4, 0, 2), SET, ...DONE]],
    ['one way after a jump has no `set`', [READ, UPDATE, TO_JOIN], [op.if(3, DONE), SET, ...DONE]],
    ['a loop changes the key', [READ, TO_JOIN], [op.if(3, [op.add(1, 1, 2), TO_JOIN]), SET, ...DONE]],
  ])('but not if %s', (_, ...processes) => {
    expect(steps(...processes)).not.toMatch(/TakeOut|Vacate/);
  });
});

test('only what jumps connect to a process is lowered with it', () => {
  const program = lower(verify(moduleOf([proc([], [END]), proc(['int', 'int'], [END])])));
  link(program, [0]);
  expect(program.sorts).toEqual([]);
  link(program, [1]);
  expect(program.sorts).toEqual(['int', 'int']);
});

describe('steps and linked code grow linearly with', () => {
  const scanned = (count) => times(count, (at) => op.scan(at, 0));
  const printed = (count) => [...times(count, (at) => op.print(at)), END];
  const PROGRAMS = {
    'values that are alive across reads': (count) => [proc([], [...scanned(count), ...printed(count)])],
    'values that are alive across calls': (count) => [
      proc([], [...scanned(count), ...times(count, (at) => op.mix([[at], [op.jump(1, [], [0])]])), ...printed(count)]),
      proc(['int'], printed(1)),
    ],
    'values that are alive across branches': (count) => {
      const branches = times(count, (at) => op.if(count, [op.print(at), END]));
      return [proc([], [...scanned(count), op.scan(count, 1), ...branches, ...printed(count)])];
    },
  };

  test.each(Object.keys(PROGRAMS))('%s', (name) => {
    const [small, large] = [100, 1000].map((count) => {
      const program = lowerAll(moduleOf(PROGRAMS[name](count)));
      let steps = 0;
      eachStep(program.routines[0].first, () => steps++);
      return { steps, bytes: link(program, [0]).image.length };
    });
    expect(large.steps).toBeLessThan(small.steps * 10.1);
    expect(large.bytes).toBeLessThan(small.bytes * 10.1);
  });
});
