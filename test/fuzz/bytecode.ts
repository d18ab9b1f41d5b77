import { HEADER } from '../../bytecode-spec/container.ts';
import { decode } from '../../bytecode-spec/decode.ts';
import { encode } from '../../bytecode-spec/encode.ts';
import { BytecodeError, compile, disassemble, load, type Program } from '../../host/index.ts';
import { seal } from '../bytecode/assemble.ts';
import { generatedProgram, releasedFiles } from './corpus.ts';
import { attempt, Finding, type Fuzzer } from './fuzzer.ts';
import { mutateModule } from './mutate-module.ts';
import { Random } from './random.ts';
import { ENGINES, runCleanly } from './run-cleanly.ts';

/** Most of the time goes into compiling what is accepted, so files are kept small. */
const LONGEST_SOURCE = 500;
const LARGEST_PARENT = 400;
const SLICES = [1, 7, 500];

/** How many mutants descend from one file that a compiler wrote. */
const FAMILY = 200;

const versionOf = (file: Uint8Array) => new DataView(file.buffer, file.byteOffset).getUint32(HEADER.version, true);

async function ancestor(random: Random): Promise<Uint8Array> {
  if (random.oneIn(100)) return random.pick(releasedFiles());
  const options = { optimize: random.oneIn(2), debug: random.oneIn(8), exportAll: false };
  const { source } = generatedProgram(random, LONGEST_SOURCE);
  const { bytecode } = await compile(source, options);
  if (!bytecode) throw new Finding('a generated program was refused', { 'main.clls': source });
  return bytecode;
}

function mutateBytes(file: Uint8Array, random: Random): Uint8Array {
  const bytes = Array.from(file.subarray(HEADER.size));
  do {
    const [at, from] = [random.below(bytes.length), random.below(bytes.length)];
    random.pick([
      () => bytes.splice(at, 1, bytes[at] ^ (1 << random.below(8))),
      () => bytes.splice(at, 1, bytes[at] + random.pick([-1, 1])),
      () => bytes.splice(at, 1, random.pick([0, 1, 0x7f, 0x80, 0xff, random.below(256)])),
      () => bytes.splice(at, 4, ...bytes.slice(from, from + 4)),
      () => bytes.splice(at, 5, 0xff, 0xff, 0xff, 0xff, random.pick([7, 0x7f])),
      () => bytes.splice(at, random.below(3), ...bytes.slice(from, from + random.below(3))),
    ])();
  } while (random.oneIn(3));
  return seal(bytes, random.oneIn(20) ? 3 - versionOf(file) : versionOf(file));
}

function mutateStructure(file: Uint8Array, random: Random): Uint8Array {
  const module = decode(file);
  do mutateModule(module, random);
  while (random.oneIn(4));
  return encode(module, random.oneIn(8));
}

/** Says how a file ended: where it was refused, or how its run did and on which engines. */
async function judge(file: Uint8Array, random: Random): Promise<string[]> {
  let program: Program;
  try {
    program = await load(file);
  } catch (error) {
    if (!(error instanceof BytecodeError)) throw error;
    expectPrintable(error.message);
    return [error.kind];
  }
  expectPrintable(disassemble(program).replaceAll('\n', ''));
  // Compiling a file takes longer than a dozen other cases, so one in three is also compiled.
  const engines = random.oneIn(3) ? ENGINES : ENGINES.slice(0, 1);
  const { kind } = await runCleanly(program, random.pick(SLICES), engines);
  return [kind === 'finished' ? kind : 'failed', ...engines.slice(1)];
}

/**
 * Each case is a mutated file whose length and checksum are right. It must be refused with a `BytecodeError`, or be
 * listed and run cleanly. Mutants that finish are mutated further, which leads ever further from what a compiler writes.
 */
export function bytecodeFuzzer(seed: number): Fuzzer {
  const random = new Random(seed);
  const seen = new Set<number>();
  let parents: Uint8Array[] = [];
  let made = 0;
  const mutant = (): Uint8Array => {
    for (;;) {
      const parent = random.pick(parents);
      const file = random.oneIn(4) ? mutateBytes(parent, random) : mutateStructure(parent, random);
      const checksum = new DataView(file.buffer, file.byteOffset).getInt32(HEADER.checksum);
      if (seen.size < seen.add(checksum).size) return file;
    }
  };
  return async () => {
    if (made++ % FAMILY === 0 || parents.length === 0) parents = [await ancestor(random)];
    const file = mutant();
    const verdict = await attempt({ 'main.sambc': file }, () => judge(file, random));
    if (verdict.includes('finished') && file.length <= LARGEST_PARENT) parents.push(file);
    return [...verdict, `version ${versionOf(file)}`];
  };
}

function expectPrintable(text: string): void {
  if (/[\p{Cc}\p{Cf}]/u.test(text)) throw new Error(`this is not escaped: ${JSON.stringify(text)}`);
}
