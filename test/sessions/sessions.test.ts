import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { type Endpoint, type Program, ProtocolError } from '../../host/runtime.ts';
import { build } from '../machine.ts';
import { finish, inEveryWay } from './ways.ts';

const source = readFileSync(new URL('protocols.clls', import.meta.url), 'utf8');

const increment = async (f: Endpoint) => {
  const [n, rest] = await f.receive<number>();
  rest.write(n + 1);
};

inEveryWay(source, (start, window) => {
  test('select, send, receive and wait', async () => {
    const run = await start('counter', [5]);
    let [counter] = run.endpoints;
    for (let n = 0; n < 1000; n++) counter = counter.select('add').send(n);
    const [total, rest] = await counter.select('get').receive();
    expect(total).toBe(499_505);
    await rest.select('stop').wait();
    await finish(run, 'stopped at 499505\n');
  });

  test('values of every sort, also under ! and affine', async () => {
    const run = await start('values', [-(2 ** 31), '!']);
    const [text, second] = await run.endpoints[0].send('é😀').send(false).receive();
    const [truth, third] = await second.receive();
    expect([text, truth, await third.read()]).toEqual(['!', true, -(2 ** 31)]);
    await finish(run, 'é😀!\nfalse\n');
    const echo = await start('echo');
    const [empty, last] = await echo.endpoints[0].send('').send(false).receive();
    expect([empty, await last.read()]).toEqual(['', false]);
    await finish(echo);
  });

  test('branch, and a generic process that carries any value', async () => {
    const run = await start('copy');
    let [from, to] = run.endpoints;
    for (const item of [{ a: 1 }, undefined, increment]) {
      from = from.select('cons').send(item);
      const [label, cons] = await to.branch();
      const [copied, rest] = await cons.receive();
      expect(label).toBe('cons');
      expect(copied).toBe(item);
      to = rest;
    }
    from.select('nil').close();
    await (await to.branch())[1].wait();
    await finish(run);
  });

  test('an endless stream runs only a little ahead of its reader', async () => {
    let printed = '';
    const run = await start('naturals', [0], { onOutput: (text) => (printed += text) });
    let [stream] = run.endpoints;
    for (let expected = 0; expected < 300; expected++) {
      const [n, rest] = await stream.receive();
      expect(n).toBe(expected);
      stream = rest;
    }
    await new Promise((resolve) => setTimeout(resolve, 20));
    expect(printed.split('\n').length).toBeLessThan(300 + 2 * window);
    await run.dispose();
    expect(() => stream.receive()).toThrow('the run was disposed of');
  });

  test('calls of a server are independent', async () => {
    const run = await start('doubler');
    const [server] = run.endpoints;
    const [first, second] = [server.call(), server.call()];
    server.release();
    expect([await second.send(2).read(), await first.send(21).read()]).toEqual([4, 42]);
    expect(() => server.call()).toThrow('call(): this endpoint was spent by release(); its session has ended');
    await finish(run);
  });

  test('JavaScript provides servers', async () => {
    const twice = await start('twice', [increment]);
    expect(await twice.endpoints[0].read()).toBe(3);
    await finish(twice);
    const client = await start('client');
    client.endpoints[0].serve(increment);
    expect(await client.endpoints[1].read()).toBe(21);
    await finish(client);
  });

  test('a server that ends a protocol gets its calls after the earlier steps', async () => {
    const run = await start('late');
    run.endpoints[0].send(20).serve(increment);
    expect(await run.endpoints[1].read()).toBe(21);
    await finish(run);
  });

  test('nested sessions in both directions', async () => {
    const run = await start('nested');
    const [counter, rest] = await run.endpoints[0].receive<Endpoint>();
    expect(await rest.send(increment).read()).toBe(4);
    await counter.select('stop').wait();
    await finish(run, 'stopped at 7\n');
  });

  test('a write on a nested session arrives before the next one is made', async () => {
    const run = await start('relay');
    const [inner, outer] = await run.endpoints[0].receive<Endpoint>();
    const closing = inner.send(9);
    const [n, out] = await run.endpoints[1].receive();
    expect(n).toBe(9);
    closing.close();
    await Promise.all([outer.wait(), out.wait()]);
    await finish(run);
  });

  test.each([true, false])('affine sessions, used: %s', async (used) => {
    const maybe = await start('maybe');
    if (used) expect(await maybe.endpoints[0].use().send(1).read()).toBe(2);
    else maybe.endpoints[0].discard();
    await finish(maybe, used ? 'used\n' : '');
    const user = await start('user', [used]);
    user.endpoints[0].offer(increment);
    expect(await user.endpoints[1].read()).toBe(used ? 6 : 0);
    await finish(user);
  });

  test('a shared cell is locked between take and put', async () => {
    const run = await start('account');
    const [mine, yours] = run.endpoints[0].share();
    const [balance, locked] = await mine.take<number>();
    const waiting = yours.take();
    locked.put(balance + 1).release();
    const [later, again] = await waiting;
    expect(later).toBe(11);
    again.put(0).release();
    await finish(run);
  });

  test('a cell that holds a session', async () => {
    const run = await start('shelf');
    const [old, locked] = await run.endpoints[0].take<Endpoint>();
    old.discard();
    const [mine, again] = await locked.put(increment).take<Endpoint>();
    expect(await mine.use().send(1).read()).toBe(2);
    again.put(increment).release();
    await finish(run);
  });

  test('JavaScript provides cells', async () => {
    const deposit = await start('deposit');
    deposit.endpoints[0].cell(4);
    expect(await deposit.endpoints[1].read()).toBe(5);
    await finish(deposit);
    const fill = await start('fill');
    fill.endpoints[0].empty();
    await finish(fill);
  });

  test('recvty', async () => {
    const run = await start('identity');
    const token = Symbol();
    const [back, rest] = await run.endpoints[0].sendType().send(token).receive();
    expect(back).toBe(token);
    await rest.wait();
    await finish(run);
  });

  test('a run-time error rejects what is pending', async () => {
    const run = await start('divide');
    await expect(run.endpoints[0].send(0).read()).rejects.toMatchObject({ name: 'RunError', kind: 'division' });
    await expect(run.finished).rejects.toMatchObject({ kind: 'division' });
  });

  test('limits and aborts stop a busy process', async () => {
    const limited = await start('spin', [], { maxSteps: 100_000 });
    await expect(async () => limited.endpoints[0].wait()).rejects.toMatchObject({ kind: 'steps' });
    const controller = new AbortController();
    const run = await start('spin', [], { signal: controller.signal });
    setTimeout(() => controller.abort('enough'), 20);
    await expect(async () => run.endpoints[0].wait()).rejects.toBe('enough');
    await expect(run.finished).rejects.toBe('enough');
  });
});

describe('mistakes', () => {
  let program: Program;
  beforeAll(async () => {
    program = await build(source);
  });

  test('a wrong step says what was expected, and changes nothing', async () => {
    const run = await program.start('counter', [0]);
    const [counter] = run.endpoints;
    expect(counter.type).toBe('~Counter');
    expect(() => counter.send(1)).toThrow(ProtocolError);
    expect(() => counter.receive()).toThrow(
      'receive(): expected select("add") or select("get") or select("stop"), since the protocol is at `~Counter`',
    );
    expect(() => counter.select('#add')).toThrow(
      'select(): expected one of "add", "get", "stop", but got "#add"; a label goes without its `#`',
    );
    const adding = counter.select('add');
    expect(() => counter.select('get')).toThrow('spent by select(); go on with the endpoint that it gave');
    for (const wrong of [1.5, 2 ** 31, Number.NaN, '1', 1n, true, null, undefined, {}, increment, counter]) {
      expect(() => adding.send(wrong)).toThrow('send(): expected a 32-bit integer, but got ');
    }
    await adding.send(3).select('stop').wait();
    await finish(run, 'stopped at 3\n');
  });

  test('start refuses wrong names, arguments and options', async () => {
    await expect(program.start('nobody')).rejects.toThrow(
      /the program has no process `nobody`; it exports .*`counter`.*, and \d+ more \(/,
    );
    await expect(program.start('counter')).rejects.toThrow('expected the arguments [n] for `counter`, but got 0');
    await expect(program.start('counter', ['1'])).rejects.toThrow('argument 1 of `counter`: expected a 32-bit integer');
    await expect(program.start('twice', [1])).rejects.toThrow('expected a function that provides `!Function`');
    await expect(program.start('counter', [1], { maxSteps: 0 })).rejects.toThrow(RangeError);
    await expect(program.start('counter', [1], { signal: AbortSignal.abort('no') })).rejects.toBe('no');
  });

  test('an error in a provider ends the run', async () => {
    const run = await program.start('twice', [() => Promise.reject(new Error('mine'))]);
    await expect(run.finished).rejects.toThrow('mine');
  });

  test('a type that the program chooses is a step of its own', async () => {
    await using run = await program.start('hidden');
    expect(() => run.endpoints[0].receive()).toThrow('receive(): expected receiveType()');
  });

  test('a type that grows is followed up to a limit', async () => {
    const program = await build(`
      type corec Growing(A) { offer of { |#more: Growing(send A; A) |#stop: close } };;
      proc unsafe_rec grow<A>(c: Growing(A)) { case c of { |#more: grow<send A; A>(c) |#stop: close c } };;`);
    const run = await program.start('grow', [], { engine: 'interpreter' });
    let [growing] = run.endpoints;
    expect(() => {
      for (let round = 0; round < 5000; round++) growing = growing.select('more');
    }).toThrow('only the first 4096 distinct types');
    await run.dispose();
    const short = await program.start('grow', [], { engine: 'interpreter' });
    await short.endpoints[0].select('more').select('more').select('stop').wait();
    await finish(short);
  });

  test('disposing rejects what is pending, and does nothing after the end', async () => {
    const run = await program.start('reader', [], {
      input: { [Symbol.asyncIterator]: () => ({ next: () => new Promise(() => {}) }) },
    });
    const pending = run.endpoints[0].read();
    run[Symbol.dispose]();
    await expect(pending).rejects.toMatchObject({ name: 'AbortError' });
    await run[Symbol.asyncDispose]();
    const done = await program.start('reader', [], { input: 'a line\n' });
    expect(await done.endpoints[0].read()).toBe('a line');
    await finish(done);
    await done.dispose();
    await finish(done);
  });
});
