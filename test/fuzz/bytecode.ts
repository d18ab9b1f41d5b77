import { HEADER } from '../../bytecode-spec/container.ts';
import { decode } from '../../bytecode-spec/decode.ts';
import { encode } from '../../bytecode-spec/encode.ts';
import { BytecodeError, compile, disassemble, load } from '../../host/index.ts';
import { seal } from '../bytecode/assemble.ts';
import { corpus } from './corpus.ts';
import { mutateModule } from './mutate-module.ts';
import { Random } from './random.ts';
import { runCleanly } from './run-cleanly.ts';

const LARGEST_SEED = 1000;
const POOL = 400;
const SLICES = [1, 7, 500];

/** One small file for each process of the corpus that can run by itself, in each way of building it. */
async function seedFiles(): Promise<Uint8Array[]> {
  const files: Uint8Array[] = [];
  for (const source of corpus()) {
    for (const entry of (await compile(source, { optimize: false })).program.entries) {
      for (const optimize of [false, true]) {
        const { bytecode } = await compile(source, { entry, optimize, exportAll: false });
        files.push(bytecode, encode(decode(bytecode), false));
      }
    }
  }
  return files.filter(({ length }) => length <= LARGEST_SEED);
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
  return seal(bytes);
}

function mutateStructure(file: Uint8Array, random: Random): Uint8Array {
  const module = decode(file);
  do mutateModule(module, random);
  while (random.oneIn(4));
  return encode(module, random.oneIn(8));
}

/**
 * Loads `count` mutated files whose length and checksum are right. Each must be refused with a `BytecodeError`, or be
 * listed and run cleanly. Throws at the first that is neither. Gives how many ended in each way.
 */
export async function fuzzBytecode(count: number, seed: number) {
  const random = new Random(seed);
  const seeds = await seedFiles();
  // Mutants that were accepted are mutated further, which leads ever further from what the compiler writes.
  const pool: Uint8Array[] = [];
  const seen = new Set<number>();
  const tally = { malformed: 0, invalid: 0, limit: 0, finished: 0, failed: 0 };
  for (let done = 0; done < count; ) {
    const parents = pool.length > 0 && !random.oneIn(4) ? pool : seeds;
    // Most of the time goes into compiling what is accepted, so the shorter of two files is taken.
    const [parent] = [random.pick(parents), random.pick(parents)].sort((a, b) => a.length - b.length);
    const file = random.oneIn(3) ? mutateStructure(parent, random) : mutateBytes(parent, random);
    const checksum = new DataView(file.buffer).getInt32(HEADER.checksum);
    if (seen.has(checksum)) continue;
    seen.add(checksum);
    done++;
    try {
      const program = await load(file).catch((error) => {
        if (!(error instanceof BytecodeError)) throw error;
        tally[error.kind]++;
        expectPrintable(error.message);
      });
      if (!program) continue;
      expectPrintable(disassemble(program).replaceAll('\n', ''));
      const { kind } = await runCleanly(program, random.pick(SLICES));
      tally[kind === 'finished' ? kind : 'failed']++;
      if (kind === 'finished' && file.length <= LARGEST_SEED) pool[Math.min(pool.length, random.below(POOL))] = file;
    } catch (error) {
      const text = Buffer.from(file).toString('base64');
      throw new Error(`file ${done} of seed ${seed}: ${error}\nThe file in base 64: ${text}`, { cause: error });
    }
  }
  return tally;
}

function expectPrintable(text: string): void {
  if (/[\p{Cc}\p{Cf}]/u.test(text)) throw new Error(`this is not escaped: ${JSON.stringify(text)}`);
}
