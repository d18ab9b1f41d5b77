import { expect, test } from 'vitest';
import { times } from '../limits/programs.ts';
import { build } from '../machine.ts';

// So large a program is first tried on the interpreter. It then runs for as long as its input says.
const program = await build(`
  proc unsafe_rec count(n: ~int) { if n == 0 { () } else { count(n - 1) } };;
  letc n: int { scan(n) }; ${times(1300, (at) => `print(n % ${at + 2});`)} count(n);;`);

test('a signal ends a run whose reader never takes the output that was held back', async () => {
  const controller = new AbortController();
  const onOutput = () => {
    setTimeout(() => controller.abort('enough'));
    return new Promise(() => {});
  };
  await expect(program.run({ input: '3', onOutput, signal: controller.signal })).rejects.toBe('enough');
});

test('the input is closed, though the compiled run needs no more of it than was recorded', async () => {
  let isClosed = false;
  function* input() {
    try {
      yield* ['20000000\n', 'unread'];
    } finally {
      isClosed = true;
    }
  }
  expect((await program.run({ input: input() })).engine).toBe('compiled');
  await expect.poll(() => isClosed).toBe(true);
});
