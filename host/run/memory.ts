import type { Executable } from '../../engines/image.ts';
import { GLOBAL, HEAP, KIND, STRING } from '../../engines/layout.ts';
import type { RunLimits } from './errors.ts';
import { PAGE, reserveMemory } from './reserve.ts';

/** The largest heap. Addresses then stay below 2 GiB, where JavaScript would see them as negative. */
export const MOST_MEMORY = 2 ** 31 - 2 ** 27;

export interface MemorySettings extends RunLimits {
  readonly workers: number;
  /** The steps that a thread runs before another gets its turn. */
  readonly slice: number;
}

const utf8 = new TextDecoder('utf-8', { ignoreBOM: true });

/** The first bytes of a machine's memory: its global state and the program's image. The heap starts where they end. */
export function initialBytes(executable: Executable, settings: MemorySettings): Uint8Array<ArrayBuffer> {
  const heapStart = (HEAP.image + executable.image.length + 63) & ~63;
  const bytes = new Uint8Array(heapStart);
  bytes.set(executable.image, HEAP.image);
  const view = new DataView(bytes.buffer);
  const words = {
    closed: KIND.closed,
    top: heapStart,
    heapStart,
    memoryLimit: Math.min(heapStart + settings.maxMemory, 2 ** 31 - 2 * PAGE),
    slice: settings.slice,
    shapes: executable.shapes,
    compiled: Number(executable.compiled !== undefined),
    scratchBytes: executable.compiled?.scratchBytes ?? 0,
    workers: settings.workers,
  };
  for (const [field, value] of Object.entries(words)) view.setUint32(GLOBAL[field as keyof typeof words], value, true);
  view.setBigUint64(GLOBAL.stepLimit, BigInt(Math.min(settings.maxSteps, 2 ** 63)), true);
  return bytes;
}

/** The memory of one run. Its views are made anew for each use, since growing it detaches the old ones. */
export class MachineMemory {
  private constructor(readonly wasm: WebAssembly.Memory) {}

  static async create(executable: Executable, settings: MemorySettings): Promise<MachineMemory> {
    const bytes = initialBytes(executable, settings);
    const shared = settings.workers > 1;
    const limit = new DataView(bytes.buffer).getUint32(GLOBAL.memoryLimit, true);
    // Workers do not all see a memory grow at once, so a shared one starts at full size. Untouched pages cost nothing.
    const pages = Math.floor((shared ? limit : bytes.length + 4 * HEAP.chunk) / PAGE) + 1;
    const memory = new MachineMemory(await reserveMemory(pages, shared));
    memory.bytes(0, bytes.length).set(bytes);
    return memory;
  }

  /** Indexed by a quarter of the address. */
  get words(): Int32Array {
    return new Int32Array(this.wasm.buffer);
  }

  word(address: number): number {
    return Atomics.load(this.words, address >> 2);
  }

  setWord(address: number, value: number): void {
    Atomics.store(this.words, address >> 2, value);
  }

  get steps(): number {
    return Number(new DataView(this.wasm.buffer).getBigUint64(GLOBAL.steps, true));
  }

  bytes(address: number, length: number): Uint8Array {
    return new Uint8Array(this.wasm.buffer, address, length);
  }

  /** Browsers do not decode shared memory, hence the copy. */
  text(address: number, length: number): string {
    return utf8.decode(this.bytes(address, length).slice());
  }

  string(address: number): string {
    return this.text(address + STRING.bytes, this.word(address + STRING.length));
  }
}
