import { expect, test } from 'vitest';
import { decode } from '../../bytecode-spec/decode.ts';
import { eachInstruction } from '../../bytecode-spec/program.ts';
import { compile } from '../../host/index.ts';

const SOURCE = `proc doubler(f: !{lint => lint}) { !f(x); x -> n; let x 2 * n };;
  proc first(r: lint; f: ~{lint => lint}) { iter<lint>(r, 1; f, 10) };;
  proc second(r: lint; f: ~{lint => lint}) { iter<lint>(r, 1; f, 20) };;
  proc loop(r: lint) { for a: lint to b (1, r; 3) { fwd a b } };;
  proc copy(s: !lint) { fwdE<lint>(s; 1) };;`;

// A run-time error is reported at the site of the instruction that was running.
test('the code of a predefined process stands at the line that calls it', async () => {
  const { bytecode } = await compile(SOURCE, { file: 'mine.clls', optimize: false });
  const places = decode(bytecode as Uint8Array).processes.map(({ name, code }) => {
    const lines = new Set<string>();
    eachInstruction(code, ({ site }) => lines.add(`${site?.file}:${site?.line}`));
    return `${name} ${[...lines]}`;
  });
  expect(places.filter((place) => /^(iter|fwdE)/.test(place))).toEqual([
    'iter mine.clls:2',
    'iter mine.clls:3',
    'iters mine.clls:4',
    'fwdE mine.clls:5',
  ]);
});
