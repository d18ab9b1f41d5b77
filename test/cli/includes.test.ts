import { describe, expect, test } from 'vitest';
import { folder, success, WINDOWS } from './samvm.ts';

const saying = (text) => `proc common() { println("${text}"); () };;`;

describe.skipIf(WINDOWS)('an include follows links', () => {
  const FILES = {
    'real/lib/a.clls': 'include "../common.clls";;',
    'real/lib/main.clls': 'include "a.clls";; common();;',
    'real/common.clls': saying('right'),
    'app/common.clls': saying('wrong'),
  };

  test.each([
    ['through a linked folder', 'include "lib/a.clls";; common();;'],
    ['with `..` after the link', 'include "lib/../common.clls";; common();;'],
    ['from a linked file', 'include "linked.clls";;'],
  ])('%s', (_, source) => {
    const { shell } = folder({ ...FILES, 'app/main.clls': source });
    const links = 'ln -s ../real/lib app/lib; ln -s ../real/lib/main.clls app/linked.clls';
    expect(shell(`${links}; samvm run app/main.clls`)).toEqual(success('right\n'));
  });

  test('from a main file that is a link, and errors name short paths', () => {
    const { shell } = folder({ ...FILES, 'real/common.clls': 'proc common() { println(1 / 0); () };;' });
    const { stderr } = shell('ln -s real/lib/main.clls main.clls; samvm run main.clls');
    expect(stderr).toContain('--> real/common.clls:1:27\n  |\n1 | proc common()');
  });

  test('to find a cycle', () => {
    const { shell } = folder({ 'a.clls': 'include "again/a.clls";;' });
    expect(shell('ln -s . again; samvm run a.clls').stderr).toContain('each other: a.clls -> again/a.clls');
  });

  test('but takes a file that is only beside the link, with a warning', () => {
    const { shell } = folder({ 'real/main.clls': 'include "common.clls";; common();;', 'common.clls': saying('near') });
    expect(shell('ln -s real/main.clls main.clls; samvm run main.clls')).toEqual({
      ...success('near\n'),
      stderr: expect.stringMatching(/^warning: .*link/),
    });
  });
});

test('`run` warns when a source or a bytecode file has nothing to run, and `check` and `build` do not', () => {
  const { samvm } = folder({ 'a.clls': 'proc Main() { () };;' });
  const warned = { status: 0, stdout: '', stderr: expect.stringMatching(/^warning: there is nothing to run/) };
  expect([samvm('check a.clls'), samvm('build a.clls')]).toEqual([success(''), success('')]);
  expect([samvm('run a.clls'), samvm('run a.sambc')]).toEqual([warned, warned]);
});

test('the warning says so when `main` has parameters', () => {
  expect(folder({ 'a.clls': 'proc main(n: ~int) { println(n); () };;' }).samvm('run a.clls')).toEqual({
    ...success(''),
    stderr: expect.stringMatching(/^warning: there is nothing to run: `main` has parameters\n --> a.clls:1:6/),
  });
});
