import { SIGNATURES } from '../../bytecode-spec/operations.ts';
import { NONE } from '../../bytecode-spec/program.ts';
import { op } from '../bytecode/assemble.ts';
import type { Target } from './mutate-module.ts';

// Edits of the code for values. They keep a value alive across its update, update one that is still in use, and give
// operations operands at the edges of their types.

/** Registers that no small program uses. */
export const SPARE = 30;
const [SECOND, THIRD] = [SPARE + 1, SPARE + 2];

const INTEGERS = [-(2 ** 31), -1, 0, 1, 2, 31, 32, 101, 0xd800, 70_000, 2 ** 31 - 1];
const LONGS = [-(2n ** 63n), -1n, 0n, 2n ** 32n + 40_000n, 2n ** 63n - 1n];
const FLOATS = [Number.NaN, -Infinity, -0, 5e-324, 0.1, 2 ** 31, 2 ** 63, 1e308];

const operandsOf = (name: string) => JSON.stringify(SIGNATURES[name].map(({ operands, result }) => [operands, result]));
const OPERATIONS = Object.keys(SIGNATURES).filter((name) => SIGNATURES[name][0].operands.length > 0);
const SAME_TYPES = new Map(
  OPERATIONS.map((name) => [name, OPERATIONS.filter((other) => operandsOf(other) === operandsOf(name))]),
);

/** A register that holds a value before the instruction, most likely. */
function value({ code, at, random, register }: Target): number {
  const earlier = code.slice(0, at + 1).filter((each) => each.op in SIGNATURES || each.op.startsWith('print'));
  const near = earlier.at(-1 - random.below(2));
  return (near === code[at] ? random.pick(near.args) : near?.dst !== NONE ? near?.dst : undefined) ?? register();
}

function constant({ random }: Target, dst: number, sort = random.pick(['int', 'long', 'float'])) {
  return op[sort](dst, random.pick(sort === 'int' ? INTEGERS : sort === 'long' ? LONGS : FLOATS));
}

/** Changes one of the instructions of the block that `fits`. */
function changeSome({ code, random }: Target, fits: (name: string) => boolean, change: (each) => unknown) {
  const at = random.pick([...code.keys()].filter((index) => fits(code[index].op)));
  if (at !== undefined) code[at] = change(code[at]);
}

export const VALUE_EDITS: ((target: Target) => unknown)[] = [
  (target) =>
    changeSome(
      target,
      (name) => ['int', 'long', 'float'].includes(name),
      (each) => constant(target, each.dst, each.op),
    ),
  (target) =>
    changeSome(
      target,
      (name) => SAME_TYPES.has(name),
      (each) => ({ ...each, op: target.random.pick(SAME_TYPES.get(each.op)) }),
    ),
  // Any operation, on what is there.
  (target) => {
    const name = target.random.pick(OPERATIONS);
    const operands = SIGNATURES[name][0].operands.map(() => (target.random.oneIn(3) ? SECOND : value(target)));
    target.insert(constant(target, SECOND), op[name](SPARE, ...operands), op.println(SPARE));
  },
  // A second reference to a value, which is printed just before the block ends.
  (target) => {
    const held = value(target);
    target.code.splice(-1, 0, op.println(SPARE));
    target.insert(op.tuple(SPARE, [held, held]));
  },
  // An update of an element, in the form that is done in place.
  (target) => {
    const [held, { random }] = [value(target), target];
    const changed = random.pick([op.concat(SECOND, SECOND, SECOND), op.length(THIRD, SECOND), op.println(held)]);
    const result = random.oneIn(2) ? held : SPARE;
    target.insert(
      op.int(SPARE, random.below(2)),
      op.index(SECOND, held, SPARE),
      changed,
      op.set(result, held, SPARE, SECOND),
      op.println(result),
    );
  },
  // A value goes into an array and comes out again.
  (target) => {
    const held = value(target);
    target.insert(
      op.int(SPARE, 2),
      op.filled(SECOND, SPARE, held),
      op.push(SECOND, SECOND, held),
      op.index(held, SECOND, SPARE),
    );
  },
  (target) => target.insert(op.part(SPARE, value(target), target.random.below(3)), op.eprintln(SPARE)),
  // A wide value crosses into a closure or a thread.
  (target) =>
    target.insert(
      constant(target, SPARE),
      target.random.pick([op.mix, op.fork])([
        [SPARE, value(target)],
        [op.print(1), op.print(0), op.end()],
      ]),
    ),
];
