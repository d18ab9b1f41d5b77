/** Orders the moves `[to, from]` so that none overwrites what a later one reads. A cycle goes through `spare`. */
export function orderMoves(moves: readonly [number, number][], spare: () => number): [number, number][] {
  const sources = new Map(moves.filter(([to, from]) => to !== from));
  const readers = new Map<number, number>();
  for (const from of sources.values()) readers.set(from, (readers.get(from) ?? 0) + 1);
  const ordered: [number, number][] = [];
  const drain = (start: number): void => {
    for (let to = start; sources.has(to) && !readers.get(to); ) {
      const from = sources.get(to) as number;
      ordered.push([to, from]);
      sources.delete(to);
      readers.set(from, (readers.get(from) ?? 1) - 1);
      to = from;
    }
  };
  for (const to of [...sources.keys()]) drain(to);
  for (const [to, from] of sources) {
    const saved = spare();
    ordered.push([saved, from]);
    sources.set(to, saved);
    readers.delete(from);
    drain(from);
  }
  return ordered;
}
