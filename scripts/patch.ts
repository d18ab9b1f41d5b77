import type { Patch } from '../host/run/patch.ts';

/** A match that needs a jump in the base is worth its cost from this length on, and one that does not from the second. */
const SHORTEST_JUMP = 16;
const SHORTEST_RUN = 3;

function indexPieces(text: string): Map<string, number[]> {
  const places = new Map<string, number[]>();
  for (let at = 0; at + SHORTEST_JUMP <= text.length; at++) {
    const piece = text.slice(at, at + SHORTEST_JUMP);
    if (!places.get(piece)?.push(at)) places.set(piece, [at]);
  }
  return places;
}

/** Writes `target` as changes to `base`. */
export function makePatch(base: string, target: string): Patch {
  const places = indexPieces(base);
  const matchLength = (from: number, at: number): number => {
    let length = 0;
    while (at + length < target.length && base[from + length] === target[at + length]) length++;
    return length;
  };
  const steps: number[] = [];
  let [added, pending, expected] = ['', 0, 0];
  for (let at = 0; at < target.length; ) {
    let [from, length] = [expected, matchLength(expected, at)];
    let toBeat = length < SHORTEST_RUN ? 0 : length + SHORTEST_JUMP;
    for (const place of places.get(target.slice(at, at + SHORTEST_JUMP)) ?? []) {
      const found = matchLength(place, at);
      if (found > toBeat) [from, length, toBeat] = [place, found, found];
    }
    if (length < SHORTEST_RUN) {
      added += target[at++];
      pending++;
      expected++;
    } else {
      steps.push(pending, from - expected, length);
      [at, pending, expected] = [at + length, 0, from + length];
    }
  }
  return { added, steps: [...steps, pending, 0, 0] };
}
