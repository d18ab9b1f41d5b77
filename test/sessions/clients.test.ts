import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { serveClients } from '../../bench/service/clients.ts';
import { build } from '../machine.ts';
import { collectGarbage } from './ways.ts';

const program = await build(readFileSync(new URL('../../bench/service/service.clls', import.meta.url), 'utf8'));

test.each(['interpreter', 'compiled'] as const)(
  'a thousand clients, some leaving halfway, get right answers in flat memory on the %s engine',
  async (engine) => {
    const serve = async (requests: number) => {
      let held = 0;
      const onLastRequest = async () => {
        await collectGarbage();
        held = process.memoryUsage().heapUsed;
      };
      const { peakBytes, liveBytes } = await serveClients(
        program,
        { clients: 1000, requests, onLastRequest },
        { engine },
      );
      expect(liveBytes).toBe(0);
      return { peakBytes, held };
    };
    // The first run leaves V8's optimised code on the heap.
    await serve(45_000);
    const [few, many] = [await serve(45_000), await serve(450_000)];
    expect(many.peakBytes).toBeLessThan(1.25 * few.peakBytes);
    // To keep as little as one small object for each visit would be more.
    expect(many.held - few.held).toBeLessThan(1_500_000);
  },
);

test('clients that leave while they owe a message keep nothing on the heap of JavaScript', async () => {
  const adder = await build('proc adder(server: !{recv ~int; lint}) { !server(c); recv c(n); let c n + 1 };;');
  await using run = await adder.start('adder', [], { onWarning() {} });
  const [server] = run.endpoints;
  const heldAfter = async (clients: number) => {
    for (let client = 1; client <= clients; client++) {
      server.call().leave();
      if (client % 100 === 0) expect(await server.call().send(client).read()).toBe(client + 1);
    }
    await collectGarbage();
    return process.memoryUsage().heapUsed;
  };
  const before = await heldAfter(2000);
  // A channel for each would be over 300 bytes.
  expect((await heldAfter(20_000)) - before).toBeLessThan(20_000 * 75);
});

test('a session that has ended does not wait for a finalizer to be freed', async () => {
  const watched: WeakRef<object>[] = [];
  class Spy extends FinalizationRegistry<object> {
    register(target, held, token) {
      watched.push(new WeakRef(held));
      super.register(target, held, token);
    }
  }
  vi.stubGlobal('FinalizationRegistry', Spy);
  onTestFinished(() => void vi.unstubAllGlobals());
  await using run = await (
    await build('proc ones(server: !{send lint; close}) { !server(c); send c(1); close c };;')
  ).start('ones');
  const visit = async () => (await run.endpoints[0].call().receive())[1].wait();
  await visit();
  await collectGarbage();
  const [server, call] = watched.map((session) => session.deref() !== undefined);
  expect({ server, call }).toEqual({ server: true, call: false });
});
