import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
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
        // Some of the garbage is freed only after finalizers have run.
        for (let round = 0; round < 4; round++) await collectGarbage();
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
