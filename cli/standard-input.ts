import { fstatSync } from 'node:fs';
import type { Input, InputChunk, Program } from '../host/index.ts';
import { partsOf } from '../host/program.ts';
import { eachInstruction, startsThread } from '../host/shells.ts';
import { codeOf, EXIT, Failure } from './failure.ts';
import { readToEnd } from './files.ts';
import { isMuted, readInto } from './io.ts';

const PIECE = 65536;
const UTF_16: Record<string, string> = { fffe: 'utf-16le', feff: 'utf-16be' };

/** Passes UTF-8 on as it is, and decodes UTF-16, which is known by its byte-order mark, as Windows writes it. */
export class Transcoder {
  /** The input so far, while that may be the start of a mark. */
  private start: Buffer | undefined = Buffer.alloc(0);
  private utf16: TextDecoder | undefined;

  /** An empty piece is the end of the input. */
  convert(piece: Uint8Array): InputChunk {
    const isLast = piece.length === 0;
    const bytes = this.start ? this.findEncoding(Buffer.concat([this.start, piece]), isLast) : piece;
    try {
      return this.utf16?.decode(bytes, { stream: !isLast }) ?? bytes;
    } catch {
      throw new Failure(EXIT.failed, 'standard input starts as UTF-16, but does not go on so; save it as UTF-8');
    }
  }

  private findEncoding(start: Buffer, isAll: boolean): Uint8Array {
    this.start = start.length === 1 && start[0] >= 0xfe && !isAll ? start : undefined;
    const encoding = UTF_16[start.toString('hex', 0, 2)];
    if (encoding) this.utf16 = new TextDecoder(encoding, { fatal: true });
    return this.start ? new Uint8Array() : start;
  }
}

function readSome(into: Uint8Array): number {
  try {
    return readInto(into);
  } catch (error) {
    throw codeOf(error) === 'EISDIR' ? new Failure(EXIT.usage, 'cannot read standard input: it is a folder') : error;
  }
}

const buffer = Buffer.allocUnsafe(PIECE);

/** It is good until the next one is read. */
const readPiece = (): Uint8Array => buffer.subarray(0, readSome(buffer));

/** The bytes of standard input as they are. */
export const readAllInput = (): Uint8Array => readToEnd(readSome);

/** Standard input, read only as far as it is asked for. Nothing else happens while it waits. A piece overwrites the last. */
export function* blockingInput(): Generator<InputChunk> {
  const transcoder = new Transcoder();
  for (;;) {
    const piece = readPiece();
    yield transcoder.convert(piece);
    if (piece.length === 0) return;
  }
}

function operationsOf(program: Program): ReadonlySet<string> {
  const found = new Set<string>();
  for (const { code } of partsOf(program).module.processes) eachInstruction(code, ({ op }) => void found.add(op));
  return found;
}

/**
 * Node's stream takes many milliseconds to set up, so it is used only where it is needed: to let other threads run while
 * one waits for a pipe or a terminal, and to get Unicode from a Windows console.
 */
async function needsStream(hasOtherThreads: boolean): Promise<boolean> {
  if (isMuted() || (!hasOtherThreads && process.platform !== 'win32')) return false;
  const stats = fstatSync(0);
  if (stats.isCharacterDevice()) return (await import('node:tty')).isatty(0);
  return hasOtherThreads && !stats.isFile() && !stats.isDirectory();
}

/** Blocks for as long as it may, and goes on with the stream from then on. */
async function* streamedInput(hasStartedThreads: () => boolean): AsyncGenerator<InputChunk> {
  const transcoder = new Transcoder();
  while (!(await needsStream(hasStartedThreads()))) {
    const piece = readPiece();
    yield transcoder.convert(piece);
    if (piece.length === 0) return;
  }
  for await (const piece of process.stdin) yield transcoder.convert(piece);
  yield transcoder.convert(new Uint8Array());
}

export async function standardInput(program: Program, hasStartedThreads: () => boolean): Promise<Input> {
  const operations = operationsOf(program);
  const reads = operations.has('scan') || operations.has('eof');
  const hasThreads = [...operations].some(startsThread);
  return reads && (await needsStream(hasThreads)) ? streamedInput(hasStartedThreads) : blockingInput();
}
