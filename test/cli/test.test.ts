import { expect, test } from 'vitest';
import { folder, success } from './samvm.ts';

const PASSING = 'proc test_one() { println("quiet"); () };; proc helper() { fail("no") };; fail("a command");;';

test('it finds the test files below the current folder, and runs any file that is named', () => {
  const { samvm } = folder({ 'b.test.clls': PASSING, 'a/é.test.clls': PASSING, 'other.clls': PASSING });
  expect(samvm('test').stdout).toMatch(
    /^ok {4}a.é.test.clls: test_one\nok {4}b.test.clls: test_one\n\n2 passed, 0 failed\n$/,
  );
  expect(samvm('test other.clls other.clls')).toEqual(success('ok    other.clls: test_one\n\n1 passed, 0 failed\n'));
});

test('a failure shows its position, values and output, and the other tests still run', () => {
  const { samvm } = folder({
    'lib.clls': 'fun third(xs: array(int)): int { xs[2] };;',
    'a.test.clls': `import "lib.clls";;
proc test_sum() { println("out"); eprintln("err"); assert(1 + 1 == 3); () };;
proc test_index() { println(lib::third([])); () };;
proc unsafe_rec test_endless() { println("again"); test_endless() };;
proc test_fine() { () };;`,
  });
  const { status, stdout } = samvm('test --max-steps 50k');
  expect(status).toBe(1);
  expect(stdout).toMatch(/test_sum\n.*\(left: 2, right: 3\)\n +--> a.test.clls:2:[\s\S]*its output:\n +out\n +err\n/);
  expect(stdout).toMatch(/test_index\n.*index 2 is out of range.*\n +--> lib.clls:1:[\s\S]*xs\[2\]/);
  expect(stdout).toMatch(
    /test_endless\n.*out of steps: the limit is 50000[\s\S]*--max-steps\n +the end of its output:/,
  );
  expect(stdout).toMatch(/ok +a.test.clls: test_fine\n\n1 passed, 3 failed\n$/);
  expect(stdout.length).toBeLessThan(15_000);
  expect(samvm('test --filter fin')).toEqual(success('ok    a.test.clls: test_fine\n\n1 passed, 0 failed\n'));
});

test('there is a limit of steps without the flag', () => {
  const { samvm } = folder({ 'a.test.clls': 'proc unsafe_rec test_spin() { test_spin() };;' });
  expect(samvm('test')).toMatchObject({ status: 1, stdout: expect.stringContaining('the limit is 100000000') });
});

test('a test that cannot run and a file that is rejected are failures', () => {
  const { samvm } = folder({
    'a.test.clls': 'proc test_wrong() { close x };;',
    'b.test.clls':
      'private proc test_a() { () };; proc test_b(n: ~int) { () };; proc test_c() { () };; proc test_c() { () };;',
  });
  const { status, stdout, stderr } = samvm('test');
  expect([status, stderr]).toEqual([1, expect.stringContaining('a.test.clls:1:27')]);
  expect(stdout.match(/(?<=since ).*/g)).toEqual([
    'it is private',
    'it has parameters',
    'a later process has its name',
  ]);
  expect(stdout).toContain('1 passed, 3 failed, 1 file rejected');
});

test('to find no test is an error', () => {
  const { samvm } = folder({ 'a.clls': PASSING });
  const refusal = (status, message) => ({ status, stdout: '', stderr: `error: ${message}\n` });
  expect(samvm('test')).toEqual(refusal(1, 'there is no *.test.clls file in .'));
  expect(samvm('test a.clls --filter two')).toEqual(
    refusal(1, 'there is no process `test_...` with `two` in its name in 1 file'),
  );
  expect(samvm('test gone')).toEqual(refusal(2, 'cannot read gone: there is no such file or folder'));
});
