import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import binaryen from 'binaryen';
import { expect, test } from 'vitest';
import { PARAMETERS, RESULTS, VALUE_FUNCTIONS } from '../../engines/value-functions.ts';
import shared from '../../generated/shared-machine.ts';
import { RELEASE } from '../../host/run/builds.ts';
import { machineBytes } from '../../host/run/machine-text.ts';
import { bareMachine } from './bare-machine.ts';
import { array, map, string } from './model.ts';

test('the machine exports every function of the table, with its types', async () => {
  const module = binaryen.readBinary(await RELEASE.bytes(false));
  for (const [name, { parameters, result }] of Object.entries(VALUE_FUNCTIONS)) {
    const { params, results } = binaryen.getFunctionInfo(
      module.getFunction(binaryen.getExportInfo(module.getExport(name)).value),
    );
    const expected = [
      parameters.map((parameter) => binaryen[PARAMETERS[parameter]]),
      binaryen[RESULTS[result] ?? 'none'],
    ];
    expect([binaryen.expandType(params), results], name).toEqual(expected);
  }
  module.dispose();
});

test('the patch gives the build for several workers', async () => {
  expect(Buffer.compare(await RELEASE.bytes(true), machineBytes(shared))).toBe(0);
});

/** Takes over a map of arrays of long strings. It reads them all from the end, and updates its own copies. */
function readAndUpdate(vm, entries, rounds) {
  let [own, sum] = [entries, 0];
  for (let round = 0; round < rounds; round++) {
    const key = vm.showInt(round);
    const texts = Number(vm.mapTakeOut(own, BigInt(key), 0));
    const text = Number(vm.arrayIndex(texts, 0, 0));
    for (let at = 999; at >= 0; at -= 37) sum += vm.codePointAt(text, at, 0) * at;
    own = vm.mapSet(own, BigInt(key), BigInt(vm.arrayPush(texts, BigInt(vm.concat(text, vm.chr(33, 0))))));
  }
  vm.release(own);
  return sum;
}

test('two workers read and update the same values at once', async () => {
  const [type, rounds] = [map(string, array(string)), 3000];
  const { vm, parts, ...m } = await bareMachine({ types: [type], workers: 2 });
  const text = 'aé🌍€b'.repeat(200);
  const entries = m.retain(
    m.make(
      type,
      Array.from({ length: rounds }, (_, key) => [String(key), [text]]),
    ),
  );
  const helper = new Worker(
    `const { parentPort, workerData: { parts, entries, rounds } } = require('node:worker_threads');
    const host = new Proxy({}, { get: () => () => { throw new Error('the machine gave up'); } });
    const vm = new WebAssembly.Instance(parts.machine, { env: parts, host }).exports;
    vm.attach(1);
    parentPort.postMessage('ready');
    parentPort.postMessage((${readAndUpdate})(vm, entries, rounds));`,
    { eval: true, workerData: { parts, entries, rounds } },
  );
  const messages = [];
  helper.on('message', (message) => messages.push(message));
  const exited = once(helper, 'exit');
  await once(helper, 'message');
  const mine = readAndUpdate(vm, entries, rounds);
  await exited;
  const sum = [...text].reduce(
    (total, character, at) => total + (at % 37 === 0 ? character.codePointAt(0) * at : 0),
    0,
  );
  expect([mine, messages[1]]).toEqual([rounds * sum, rounds * sum]);
  expect(vm.liveBytes()).toBe(0);
});
