import { readFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { expect, test, vi } from 'vitest';
import type { Endpoint } from '../../host/runtime.ts';
import { collectGarbage, finish, inEveryWay } from './ways.ts';

const source = readFileSync(new URL('services.clls', import.meta.url), 'utf8');

async function firstOf(count: number, stream: Endpoint) {
  const items = [];
  for await (const item of stream) if (items.push(item) === count) break;
  return items;
}

/** The numbers from 1 up to `last`, with how many have been asked for and whether the iterator has been closed. */
function counting(last = Infinity) {
  const seen = { asked: 0, closed: false };
  async function* numbers() {
    try {
      while (seen.asked < last) yield ++seen.asked;
    } finally {
      seen.closed = true;
    }
  }
  return [numbers(), seen] as const;
}

inEveryWay(source, (start, window) => {
  test('a list is read with `for await`, to its end or not', async () => {
    for (const [length, wanted, items] of [
      [3, 9, [3, 2, 1]],
      [0, 9, []],
      [500, 2, [500, 499]],
    ] as const) {
      const run = await start('range', [length]);
      expect(await firstOf(wanted, run.endpoints[0])).toEqual(items);
      await finish(run);
    }
  });

  test('an early exit discards an affine stream, and stops one that has a label for that', async () => {
    const lazy = await start('lazy', [5]);
    expect(await firstOf(2, lazy.endpoints[0])).toEqual([5, 6]);
    await finish(lazy, '5\n6\n');
    const pulled = await start('pulled', [5]);
    expect(await firstOf(2, pulled.endpoints[0])).toEqual([5, 6]);
    await finish(pulled, 'stopped\n');
  });

  test('an early exit from a stream without an end is warned of', async () => {
    const onWarning = vi.fn();
    await using run = await start('endless', [0], { onWarning });
    expect(await firstOf(2, run.endpoints[0])).toEqual([0, 1]);
    await vi.waitFor(() => expect(onWarning).toHaveBeenCalledWith(expect.stringContaining('which is not affine')));
  });

  test('an iterable is a payload, and the body of a server', async () => {
    for (const items of [[1, 2, 3], new Set([6]), counting(3)[0]]) {
      const run = await start('adder');
      expect(await run.endpoints[0].send(items).read()).toBe(6);
      await finish(run);
    }
    const summing = await start('summing', [[4, 5]]);
    expect(await summing.endpoints[0].read()).toBe(9);
    await finish(summing);
  });

  test('an iterable is read only a little ahead of the program', async () => {
    const run = await start('patient');
    const [numbers, seen] = counting(2000);
    const sent = run.endpoints[0].sendAll(numbers);
    await setTimeout(20);
    expect(seen.asked).toBeLessThan(2 * window);
    run.endpoints[1].close();
    expect(await Promise.all([run.endpoints[2].read(), sent])).toEqual([2_001_000, undefined]);
    await finish(run);
  });

  test.each([
    ['first', [3, 0], 6, 3],
    ['puller', [], 1, 1],
  ])('`%s` stops early, and so does the iterator', async (name, args, total, asked) => {
    const run = await start(name, args);
    const [numbers, seen] = counting();
    await run.endpoints[0].sendAll(numbers);
    expect([await run.endpoints[1].read(), seen]).toEqual([total, { asked, closed: true }]);
    await finish(run);
  });

  test('an iterable of which the program wants no item is closed too', async () => {
    const cancel = vi.fn();
    const first = await start('first', [0, 0]);
    await first.endpoints[0].sendAll(new ReadableStream({ cancel }));
    expect([await first.endpoints[1].read(), cancel.mock.calls.length]).toEqual([0, 1]);
    const uninterested = await start('uninterested');
    await uninterested.endpoints[0].send(new ReadableStream({ cancel })).wait();
    for (const run of [first, uninterested]) await finish(run);
    expect(cancel).toHaveBeenCalledTimes(2);
  });

  test('the end of a run closes the iterator', async () => {
    const run = await start('patient');
    const [numbers, seen] = counting();
    const sent = run.endpoints[0].sendAll(numbers).catch(({ name }) => name);
    await vi.waitFor(() => expect(seen.asked).toBeGreaterThan(0));
    await run.dispose();
    expect([await sent, seen.closed]).toEqual(['AbortError', true]);
  });

  test('a wrong item, an iterable that ends too soon and a protocol that is no stream are refused', async () => {
    const adder = await start('adder');
    expect(() => adder.endpoints[0][Symbol.asyncIterator]()).toThrow('which is no stream from the program');
    expect(() => adder.endpoints[0].send('123')).toThrow('(lint)`, an iterable, or an endpoint');
    await expect(adder.endpoints[0].send([1, 'two']).read()).rejects.toThrow(
      'an item of the iterable: expected a 32-bit',
    );
    await using first = await start('first', [3, 0], { onWarning: () => {} });
    await expect(first.endpoints[0].sendAll([1])).rejects.toThrow('the iterable has ended');
  });

  test('a client leaves from any of its endpoints, while it waits or between requests', async () => {
    const run = await start('counters');
    const [waiting, resting] = [run.endpoints[0].call(), run.endpoints[0].call()];
    const pending = waiting.use().select('add').send(1).receive();
    waiting.leave();
    await expect(pending).rejects.toMatchObject({ name: 'AbortError', message: 'the session was left' });
    const [, next] = await resting.use().select('add').send(1).receive();
    resting[Symbol.dispose]();
    expect(() => next.use()).toThrow('use(): this endpoint was spent by leave()');
    run.endpoints[0].leave();
    await finish(run);
  });

  test('a client that leaves with a cell locked puts back what it took', async () => {
    const account = await start('account');
    const [leaving, staying] = account.endpoints[0].share();
    await leaving.take();
    const taking = staying.take();
    leaving.leave();
    expect((await taking)[0]).toBe(10);
    staying.leave();
    await finish(account);

    const shelf = await start('shelf');
    const [first, second] = shelf.endpoints[0].share();
    const [content] = await first.take<Endpoint>();
    content.use().use().select('add').send(5);
    first.leave();
    const [again] = await second.take<Endpoint>();
    expect((await again.use().use().select('add').send(1).receive())[0]).toBe(6);
    second.leave();
    await finish(shelf);
  });

  test('a client that leaves where it owes a message stalls only itself', async () => {
    const onWarning = vi.fn();
    await using run = await start('counters', [], { onWarning });
    for (const _ of [1, 2]) run.endpoints[0].call().use().select('add').leave();
    expect((await run.endpoints[0].call().use().select('add').send(4).receive())[0]).toBe(4);
    expect(onWarning.mock.calls).toEqual([[expect.stringMatching(/left at `send .*which is not affine/)]]);
  });

  test('endpoints that nothing refers to leave by themselves', async () => {
    const run = await start('counters');
    await (async () => void (await run.endpoints[0].call().use().select('add').send(1).receive()))();
    run.endpoints[0].release();
    await collectGarbage();
    await finish(run);
  });
});
