import type { Executable } from '../../engines/image.ts';
import { ARGUMENT, GLOBAL, HEAP, KIND } from '../../engines/layout.ts';
import { DESCRIPTOR, STRING } from '../../engines/value-layout.ts';
import type { RunLimits } from './errors.ts';
import { PAGE, reserveMemory } from './reserve.ts';

export const SEED_BYTES = 16;

/** The largest heap. Addresses then stay below 2 GiB, where JavaScript would see them as negative. */
export const MOST_MEMORY = 2 ** 31 - 2 ** 27;

export interface MemorySettings extends RunLimits {
  readonly workers: number;
  /** The steps that a thread runs before another gets its turn. */
  readonly slice: number;
  /** What `args()` gives. */
  readonly args?: readonly string[];
}

const utf8 = new TextDecoder('utf-8', { ignoreBOM: true });

/** Writes the table of arguments at an address, and their bytes after it. */
function writeArguments(bytes: Uint8Array, table: number, args: readonly Uint8Array[]): void {
  const view = new DataView(bytes.buffer);
  let at = table + ARGUMENT.size * args.length;
  for (const [index, argument] of args.entries()) {
    bytes.set(argument, at);
    view.setUint32(table + ARGUMENT.size * index + ARGUMENT.start, at, true);
    at += argument.length;
    view.setUint32(table + ARGUMENT.size * index + ARGUMENT.end, at, true);
  }
}

/** The first bytes of a machine's memory: its global state, the program's image and its arguments. The heap follows. */
export function initialBytes(executable: Executable, settings: MemorySettings): Uint8Array<ArrayBuffer> {
  const args = (settings.args ?? []).map((argument) => new TextEncoder().encode(argument));
  const imageEnd = HEAP.image + executable.image.length;
  const heapStart = (args.reduce((end, { length }) => end + ARGUMENT.size + length, imageEnd) + 63) & ~63;
  const bytes = new Uint8Array(heapStart);
  bytes.set(executable.image, HEAP.image);
  writeArguments(bytes, imageEnd, args);
  const view = new DataView(bytes.buffer);
  const words = {
    closed: KIND.closed,
    top: heapStart,
    heapStart,
    memoryLimit: Math.min(heapStart + settings.maxMemory, 2 ** 31 - 2 * PAGE),
    slice: settings.slice,
    shapes: executable.shapes,
    types: executable.types,
    arguments: imageEnd,
    argumentCount: args.length,
    compiled: Number(executable.compiled !== undefined),
    scratchBytes: executable.compiled?.scratchBytes ?? 0,
    workers: settings.workers,
  };
  for (const [field, value] of Object.entries(words)) view.setUint32(GLOBAL[field as keyof typeof words], value, true);
  view.setBigUint64(GLOBAL.stepLimit, BigInt(Math.min(settings.maxSteps, 2 ** 63)), true);
  return bytes;
}

interface Views {
  readonly words: Int32Array;
  readonly data: DataView;
}

/** The memory of one run. Growing it detaches its views, so one must not be kept across a call of the machine. */
export class MachineMemory {
  private views = { words: new Int32Array(), data: new DataView(new ArrayBuffer(0)) } as Views;

  private constructor(
    readonly wasm: WebAssembly.Memory,
    private readonly isShared: boolean,
  ) {}

  static async create(executable: Executable, settings: MemorySettings): Promise<MachineMemory> {
    const bytes = initialBytes(executable, settings);
    // Node takes milliseconds to load `crypto`, which a program without maps is spared.
    if (executable.hasMaps) bytes.set(crypto.getRandomValues(new Uint8Array(SEED_BYTES)), GLOBAL.seed);
    const shared = settings.workers > 1;
    const limit = new DataView(bytes.buffer).getUint32(GLOBAL.memoryLimit, true);
    // Workers do not all see a memory grow at once, so a shared one starts at full size. Untouched pages cost nothing.
    const pages = Math.floor((shared ? limit : bytes.length + 4 * HEAP.chunk) / PAGE) + 1;
    const memory = new MachineMemory(await reserveMemory(pages, shared), shared);
    memory.bytes(0, bytes.length).set(bytes);
    return memory;
  }

  /** Indexed by a quarter of the address. */
  get words(): Int32Array {
    return this.currentViews().words;
  }

  get view(): DataView {
    return this.currentViews().data;
  }

  word(address: number): number {
    return this.isShared ? Atomics.load(this.words, address >> 2) : this.words[address >> 2];
  }

  setWord(address: number, value: number): void {
    Atomics.store(this.words, address >> 2, value);
  }

  get steps(): number {
    return Number(this.view.getBigUint64(GLOBAL.steps, true));
  }

  bytes(address: number, length: number): Uint8Array {
    return new Uint8Array(this.words.buffer, address, length);
  }

  /** Browsers do not decode shared memory, hence the copy. */
  text(address: number, length: number): string {
    return utf8.decode(this.bytes(address, length).slice());
  }

  string(address: number): string {
    return this.text(address + STRING.bytes, this.word(address + STRING.length));
  }

  /** The number of parts of a compound type, and the type word of one of them. */
  arityOfType(type: number): number {
    return this.word(this.descriptorOf(type) + DESCRIPTOR.count);
  }

  partOfType(type: number, index: number): number {
    return this.word(this.descriptorOf(type) + DESCRIPTOR.parts + 4 * index);
  }

  private descriptorOf(type: number): number {
    return this.word(GLOBAL.types) + 4 * (type >>> 8);
  }

  /** A detached view is empty. */
  private currentViews(): Views {
    if (this.views.words.length === 0) {
      this.views = { words: new Int32Array(this.wasm.buffer), data: new DataView(this.wasm.buffer) };
    }
    return this.views;
  }
}
