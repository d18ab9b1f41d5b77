import { blockSize } from '../../image.ts';
import { BOX, COUNTED, KIND, MESSAGES } from '../../layout.ts';
import type { Protocol, Run } from '../analyse/protocol.ts';
import { bytesOf, type Expression, type Width } from '../ir/ir.ts';
import type { Path } from './path.ts';

// The objects that hold nothing but words: boxes and runs of messages.

/** Objects come in few sizes, so that the one just read is likely to fit the next one written. */
export const sizeFor = (bytes: number): number => blockSize((bytes + 15) & ~15);

export interface Packing {
  readonly fields: { readonly offset: number; readonly width: Width }[];
  readonly size: number;
}

/** Lays words out one after the other, from `first` on. */
export function pack(widths: readonly Width[], first: number): Packing {
  let end = first;
  const fields = widths.map((width) => {
    end += bytesOf(width);
    return { offset: end - bytesOf(width), width };
  });
  return { fields, size: sizeFor(end) };
}

export const packRun = (protocol: Protocol, run: Run): Packing => pack(protocol.widthsOf(run), MESSAGES.items);

export const headerOfRun = (protocol: Protocol, run: Run): number => KIND.messages | (protocol.indexOf(run) << 8);

export function storeRun(path: Path, protocol: Protocol, run: Run, words: Expression[], rest?: Expression): Expression {
  const { fields, size } = packRun(protocol, run);
  const address = path.allocate(size);
  path.store(address, 0, headerOfRun(protocol, run));
  path.store(address, MESSAGES.rest, rest ?? 0);
  for (const [at, word] of words.entries()) path.store(address, fields[at].offset, word);
  return address;
}

/** A block with a header and one reference. */
export function newCounted(path: Path, header: number, size: number): Expression {
  const address = path.allocate(size);
  path.store(address, 0, header);
  path.store(address, COUNTED.count, 1);
  return address;
}

export function box(path: Path, number: Expression): Expression {
  const address = newCounted(path, KIND.box, BOX.size);
  path.store(address, BOX.value, number);
  return address;
}
