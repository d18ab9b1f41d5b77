import { expect } from 'vitest';
import { countPoints, ImageWriter } from '../../engines/image.ts';
import { GLOBAL } from '../../engines/layout.ts';
import { ARRAY, ENTRY, MAP, STRING, TUPLE } from '../../engines/value-layout.ts';
import { machineModule } from '../../host/run/builds.ts';
import { explainFailure, RunError } from '../../host/run/errors.ts';
import { instantiate } from '../../host/run/instantiate.ts';
import { MachineMemory } from '../../host/run/memory.ts';
import { CHECKED } from '../machine.ts';

// The machine with no program, to call its functions on values directly. In JavaScript a tuple or an array is an array,
// and a map is an array of its entries, so that keys can be compounds.

export const AT = 77;

const utf8 = new TextEncoder();
const scratch = new DataView(new ArrayBuffer(8));

export function bitsOfFloat(value: number): bigint {
  scratch.setFloat64(0, value);
  return scratch.getBigInt64(0);
}

export function floatOfBits(bits: bigint): number {
  scratch.setBigInt64(0, bits);
  return scratch.getFloat64(0);
}

/** `types` are all the compound types that will be used, and `literals` go into the image. */
export async function bareMachine({ types = [], literals = [], build = CHECKED, ...options } = {}) {
  const image = new ImageWriter();
  for (const type of types) image.type(type);
  for (const text of literals) image.string(text);
  const settings = { maxMemory: 2 ** 28, maxSteps: Infinity, workers: 1, slice: 1000, ...options };
  const memory = await MachineMemory.create({ ...image.finish(), entries: new Map(), siteAt() {} }, settings);
  const parts = {
    machine: await machineModule(build, settings.workers > 1),
    memory: memory.wasm,
  };
  const written = [];
  const vm = await instantiate(parts, {
    write: (bytes, length, descriptor) => void written.push([descriptor, memory.text(bytes, length)]),
    trace() {},
    now: () => performance.now(),
    request: () => undefined,
    abandon() {
      const text = memory.word(GLOBAL.errorText);
      const error = new RunError(
        ...explainFailure(memory.word(GLOBAL.error), text ? memory.string(text) : '', settings),
      );
      throw Object.assign(error, { at: memory.word(GLOBAL.errorPosition) });
    },
  });
  vm.attach(0);
  const typeWord = (type) => image.type(type);

  function string(text: string): number {
    const bytes = utf8.encode(text);
    const address = vm.newString(bytes.length, countPoints(bytes));
    memory.bytes(address + STRING.bytes, bytes.length).set(bytes);
    return address;
  }

  /** A new object. */
  function make(type, value): number {
    const [first, second] = type.parts;
    if (type.kind === 'string') return string(value);
    if (type.kind === 'array')
      return value.reduce((xs, x) => vm.arrayPush(xs, any(first, x)), vm.newArray(typeWord(type), 0));
    if (type.kind === 'map') {
      return value.reduce((map, [k, v]) => vm.mapSet(map, any(first, k), any(second, v)), vm.newMap(typeWord(type), 0));
    }
    return value.reduce((tuple, x, at) => vm.tupleFill(tuple, at, any(type.parts[at], x)), vm.newTuple(typeWord(type)));
  }

  let noise = 0n;

  /** Any value as 64 bits. The half that the machine has to ignore is different each time. */
  function any(type, value): bigint {
    if (type.kind === 'long') return value;
    if (type.kind === 'float') return bitsOfFloat(value);
    const word = type.kind === 'int' || type.kind === 'bool' ? Number(value) : make(type, value);
    return BigInt(word >>> 0) | (++noise << 32n);
  }

  function readAt(type, place: number) {
    const word = memory.word(place);
    if (type.kind !== 'long' && type.kind !== 'float') return read(type, word);
    return read(type, (BigInt(memory.word(place + 4)) << 32n) | BigInt(word >>> 0));
  }

  /** Goes by the layouts alone, as the host and compiled code do. */
  function read(type, bits: bigint | number) {
    if (type.kind === 'long') return bits;
    if (type.kind === 'float') return floatOfBits(bits);
    const word = Number(bits) | 0;
    if (type.kind === 'int') return word;
    if (type.kind === 'bool') return word === 1;
    if (type.kind === 'string') {
      expect(memory.word(word + STRING.points)).toBe([...memory.string(word)].length);
      return memory.string(word);
    }
    const [first, second] = type.parts;
    const places = (count, start, stride) =>
      Array.from({ length: memory.word(word + count) }, (_, at) => word + start + at * stride);
    if (type.kind === 'tuple') return type.parts.map((part, at) => readAt(part, word + TUPLE.parts + at * TUPLE.slot));
    if (type.kind === 'array') {
      const width = first.kind === 'long' || first.kind === 'float' ? 8 : 4;
      return places(ARRAY.length, ARRAY.elements, width).map((place) => readAt(first, place));
    }
    return places(MAP.used, MAP.entries, ENTRY.size)
      .filter((entry) => memory.word(entry + ENTRY.next) !== ENTRY.removed)
      .map((entry) => [readAt(first, entry + ENTRY.key), readAt(second, entry + ENTRY.value)]);
  }

  function drop(type, bits: bigint | number): void {
    if (type.kind === 'string' || type.parts.length > 0) vm.release(Number(BigInt.asIntN(32, BigInt(bits))));
  }

  /** Reads a result, and gives it up. */
  function take(type, bits: bigint | number) {
    const value = read(type, bits);
    drop(type, bits);
    return value;
  }

  function text(address: number): string {
    const value = memory.string(address);
    vm.releaseValue(address);
    return value;
  }

  function retain(object: number): number {
    Atomics.add(memory.words, (object >> 2) + 1, 1);
    return object;
  }

  /** No bytes end the input. */
  function supply(input: string | Uint8Array): void {
    const bytes = typeof input === 'string' ? utf8.encode(input) : input;
    memory.bytes(vm.inputSpace(bytes.length), bytes.length).set(bytes);
    vm.supplyInput(bytes.length);
  }

  const literal = (value: string) => retain(image.string(value));
  return { vm, memory, parts, written, typeWord, string, literal, make, any, read, drop, take, text, retain, supply };
}

/** The error that a call ends the run with. */
export function failureOf(call: () => unknown) {
  try {
    call();
  } catch (error) {
    if (error instanceof RunError) return { kind: error.kind, reason: error.reason, at: error.at };
    throw error;
  }
  throw new Error('it did not fail');
}
