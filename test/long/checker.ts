import { openSync, writeSync } from 'node:fs';
import { serialize } from 'node:v8';
import { count, Finding, watcher } from '../fuzz/fuzzer.ts';
import type { Batch, Failure, Report } from './batches.ts';
import { FUZZERS } from './modes.ts';
import { makeWasmQuick } from './quick-wasm.ts';

// A process of a long run. It checks each batch that it is sent, and answers with a report. Its argument is the file in
// which it keeps the case at hand.

async function check(batch: Batch): Promise<Report> {
  const fuzzer = FUZZERS[batch.mode](batch);
  const [tally, failures] = [{}, [] as Failure[]];
  for (let done = 0; done < batch.cases; done++) {
    try {
      count(tally, await fuzzer());
    } catch (error) {
      // Anything else is a fault of the generator or the specification.
      failures.push(
        error instanceof Finding ? { message: error.message, files: error.files } : { message: error.stack, files: {} },
      );
    }
  }
  return { cases: batch.cases, tally, failures };
}

makeWasmQuick();
const notes = openSync(process.argv[2], 'r+');
watcher.onCase = (files) => writeSync(notes, serialize(files), { position: 0 });
process.on('message', async (batch: Batch) => process.send?.(await check(batch)));
process.on('disconnect', () => process.exit());
