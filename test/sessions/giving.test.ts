import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { type Endpoint, ProtocolError } from '../../host/runtime.ts';
import { collectGarbage, finish, inEveryWay } from './ways.ts';

const source = readFileSync(new URL('services.clls', import.meta.url), 'utf8');

inEveryWay(source, (start) => {
  test('a session that was taken from a cell is put back, by clients that take turns, in constant memory', async () => {
    const peakAfter = async (rounds: number) => {
      const run = await start('shelf');
      const totals: number[] = [];
      const client = async (usage: Endpoint) => {
        for (let round = 0; round < rounds; round++) {
          const [content, locked] = await usage.take<Endpoint>();
          const [total, rest] = await content.use().use().select('add').send(1).receive<number>();
          totals.push(total);
          usage = locked.put(rest);
          // Once more, without looking at it.
          const [untouched, again] = await usage.take();
          usage = again.put(untouched);
        }
        usage.release();
      };
      await Promise.all(run.endpoints[0].share().map(client));
      expect(totals).toEqual(Array.from({ length: 2 * rounds }, (_, at) => at + 1));
      await finish(run);
      return (await run.finished).peakBytes;
    };
    expect(await peakAfter(300)).toBeLessThan(2 * (await peakAfter(30)));
  });

  test('an endpoint is sent back, also with steps taken, and is spent by that', async () => {
    const echo = await start('echo');
    const [increment, rest] = await echo.endpoints[0].receive<Endpoint>();
    expect(await rest.send(increment).read()).toBe(4);
    expect(() => increment.send(1)).toThrow('send(): this endpoint was given to the program');
    await finish(echo);
    const later = await start('later');
    const [pair, next] = await later.endpoints[0].receive();
    expect(await next.send(pair).read()).toBe(42);
    await finish(later);
  });

  test('a server is shared and sent back, or given to serve()', async () => {
    const run = await start('servers');
    const [server, rest] = await run.endpoints[0].receive<Endpoint>();
    const [given, kept] = server.share();
    expect([await rest.send(given).read(), await kept.call().send(5).read()]).toEqual([4, 10]);
    kept.release();
    await finish(run);
    const standing = await start('standing');
    standing.endpoints[1].serve(standing.endpoints[0]);
    expect(await standing.endpoints[2].read()).toBe(4);
    await finish(standing);
  });

  test('the duty to serve is sent back', async () => {
    const run = await start('reversed');
    const [duty, rest] = await run.endpoints[0].receive();
    expect(await rest.send(duty).read()).toBe(1);
    await finish(run, '10\n');
  });

  test('a usage is sent back', async () => {
    const run = await start('cells');
    const [usage, rest] = await run.endpoints[0].receive<Endpoint>();
    const [balance, locked] = await usage.take<number>();
    expect(await rest.send(locked.put(balance + 5)).read()).toBe(15);
    await finish(run);
  });

  test('an endpoint of one run is an argument or a payload of another', async () => {
    const [doubler, ranges] = await Promise.all([start('doubler'), start('ranges')]);
    const twice = await start('twice', [doubler.endpoints[0]]);
    expect(await twice.endpoints[0].read()).toBe(4);
    const adder = await start('adder');
    expect(await adder.endpoints[0].send(ranges.endpoints[0].call()).read()).toBe(500_500);
    const summing = await start('summing', [ranges.endpoints[0]]);
    expect(await summing.endpoints[0].read()).toBe(500_500);
    for (const run of [twice, doubler, adder, summing, ranges]) await finish(run);
  });

  test('a run fails with the one whose endpoint it uses, but not the other way round', async () => {
    const doubler = await start('doubler');
    const [first, second] = doubler.endpoints[0].share();
    const failing = await start('standing');
    failing.endpoints[1].serve(first);
    await failing.dispose();
    const dependent = await start('standing');
    expect(await second.call().send(1).read()).toBe(2);
    dependent.endpoints[1].serve(second);
    await doubler.dispose();
    await expect(dependent.finished).rejects.toMatchObject({ name: 'AbortError' });
  });

  test('an endpoint that does not fit is refused, and stays as it was', async () => {
    const [run, account, cells] = await Promise.all([start('keeper'), start('account'), start('cells')]);
    const [linear, rest] = await run.endpoints[0].receive<Endpoint>();
    expect(() => rest.send(linear)).toThrow(/but got one of type `~\w+`; it is not affine/);
    expect(() => rest.send(rest)).toThrow('cannot be given to itself');
    expect(() => rest.send(run.endpoints[0])).toThrow('the endpoint that is given was spent by receive()');
    const [, wantsUsage] = await cells.endpoints[0].receive();
    expect(() => wantsUsage.send(account.endpoints[0])).toThrow('from another run, which can have no cell');
    await expect(start('twice', [linear])).rejects.toThrow(ProtocolError);
    expect(await linear.send(1).read()).toBe(1);
    await rest.send(() => {}).wait();
    await finish(run);
    await Promise.all([account.dispose(), cells.dispose()]);
  });

  test("JavaScript follows a program's sendty, and cannot mix up what two of them chose", async () => {
    const run = await start('tallies');
    const open = async (numeric: boolean) => {
      const [zero, rest] = await run.endpoints[0].call().send(numeric).receiveType().receive<Endpoint>();
      const [more, show] = await rest.receive<Endpoint>();
      return { zero, more, show };
    };
    const [numbers, marks] = [await open(true), await open(false)];
    expect(numbers.zero.type).toBe('~Opaque0');
    expect(() => numbers.zero.read()).toThrow('the program has chosen this type');
    const shown = [];
    for (const { zero, more, show } of [numbers, marks]) {
      const calling = more.call();
      expect(() => calling.send(0)).toThrow('expected an endpoint of type `~Opaque0`, but got 0');
      if (zero === numbers.zero) expect(() => calling.send(marks.zero)).toThrow('another `sendty` chose');
      const two = more.call().send(calling.send(zero));
      shown.push(await show.call().send(two).read());
      more.release();
      show.release();
    }
    expect(shown).toEqual(['2', '||']);
    run.endpoints[0].release();
    await finish(run);
  });

  test('a session of an opaque type is ended with one that was received', async () => {
    const run = await start('owed');
    const [seven, rest] = await run.endpoints[0].receiveType().receive();
    rest.write(seven);
    await finish(run, '7\n');
  });

  test.each(['value', 'session', 'server'])(
    'a %s that the program drops is let go while the run goes on',
    async (label) => {
      const run = await start('sink');
      const give = () => {
        const given = () => {};
        return [run.endpoints[0].select(label).send(given), new WeakRef(given)] as const;
      };
      const [sink, reference] = give();
      const [, rest] = await sink.select('ping').receive();
      await collectGarbage();
      expect(reference.deref()).toBeUndefined();
      await rest.select('stop').wait();
      await finish(run);
    },
  );

  test('a value that the program copies is kept until the last copy has gone', async () => {
    const value = {};
    const run = await start('copies', [value]);
    const [first, rest] = await run.endpoints[0].receive();
    const [second, last] = await rest.receive();
    expect([first === value, second === value]).toEqual([true, true]);
    await last.wait();
    await finish(run);
  });
});
