import { setTimeout } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { folder } from '../cli/samvm.ts';
import { build } from '../machine.ts';

const READER = 'letc n: int { scan(n) }; println("read " + n); ()';
const THREADS = `cpar { ${READER} || println("other"); sleep 1; println("awake"); () };;`;

/** Input that comes only once the program has printed that text. */
function after(text: string) {
  let [output, release] = ['', () => {}];
  const released = new Promise<void>((resolve) => (release = resolve));
  const onOutput = (piece: string) => {
    output += piece;
    if (output.includes(text)) release();
  };
  async function* input() {
    await released;
    yield '7\n';
  }
  return { options: { input: input(), onOutput }, output: () => output };
}

describe.each(['interpreter', 'compiled'] as const)('on the %s engine', (engine) => {
  test.each([1, 2])('other threads run and wake while one waits for input, on %i workers', async (workers) => {
    const { options, output } = after('awake');
    const { liveBytes } = await (await build(THREADS)).run({ engine, workers, ...options });
    expect([output(), liveBytes]).toEqual(['other\nawake\nread 7\n', 0]);
  });

  test('input that is there already gives the same order in every form', async () => {
    const program = await build(THREADS);
    async function* pieces() {
      yield* ['7', '\n'];
    }
    for (const input of ['7\n', ['7', '\n'], pieces()]) {
      expect((await program.run({ engine, input })).output).toBe('read 7\nother\nawake\n');
    }
  });

  test('without threads, slow input changes no order', async () => {
    async function* input() {
      yield await setTimeout(20, '7\n');
    }
    const program = await build(`par { ${READER} || println("right"); () };;`);
    expect((await program.run({ engine, input: input() })).output).toBe('read 7\nright\n');
  });

  test('JavaScript is served while a thread waits for input', async () => {
    const program = await build(
      `proc both(c: recv ~lint; lint) { cpar { ${READER} || recv c(n); println("served"); let c n } };;`,
    );
    const { options, output } = after('served');
    const run = await program.start('both', [], { engine, ...options });
    await setTimeout(5);
    expect(await run.endpoints[0].send(1).read()).toBe(1);
    await run.finished;
    expect(output()).toBe('served\nread 7\n');
  });
});

describe('the command', () => {
  test('runs the other threads while a pipe is empty', async () => {
    const { child, ended, nextOutput } = folder({ 'a.clls': THREADS }).start('run a.clls');
    for (let output = ''; output !== 'other\nawake\n'; ) output += await nextOutput();
    child.stdin.write('7\n');
    expect([await nextOutput(), (await ended).status]).toEqual(['read 7\n', 0]);
  });

  test('ends on an error in one thread while another waits for a pipe', async () => {
    const { ended } = folder({ 'a.clls': `cpar { ${READER} || println(1 / 0); () };;` }).start('run a.clls');
    expect((await ended).status).toBe(3);
  });

  test.skipIf(process.platform === 'win32').each(['< input', '<&3'])(
    'keeps the order with a file or a full pipe: %s',
    (redirection) => {
      const { shell } = folder({ 'a.clls': THREADS, input: '7\n' });
      const script = `mkfifo pipe; exec 3<> pipe; cat input >&3; samvm run a.clls ${redirection}`;
      expect(shell(script).stdout).toBe('read 7\nother\nawake\n');
    },
  );
});

test('a character may be split between two strings of the input', async () => {
  const program = await build('letc s: lstring { scan(s) }; println(s); ();;');
  expect((await program.run({ input: 'a😀b😀'.split('') })).output).toBe('a😀b😀\n');
  expect((await program.run({ input: ['\ud83d', Uint8Array.of(97), '\ud83d'] })).output).toBe('\ufffda\ufffd\n');
});

test.each([4, null, new ArrayBuffer(1)])('input that is %o is refused with what it may be', async (input) => {
  await expect((await build(`${READER};;`)).run({ input })).rejects.toThrow('strings or Uint8Arrays');
});
