import type { Moves } from '../analyse/stowing.ts';
import { load, macro } from '../ir/operators.ts';
import { LOCKER } from './known.ts';
import { materialise } from './materialise.ts';
import { sizeFor } from './objects.ts';
import type { Path } from './path.ts';

const SLOT_BYTES = 8;

/**
 * Carries out what analyse/stowing.ts planned before a step. A step is generated again after its process has been
 * suspended in it, so this does only what is not done yet.
 */
export function makeMoves(path: Path, { locker, fetched, stowed, vacates }: Moves): void {
  const { environment } = path;
  const { flow } = path.compilation.analysis;
  const size = sizeFor(locker.slots * SLOT_BYTES);
  if (!environment.has(LOCKER)) {
    if (stowed.length === 0) return;
    environment.set(LOCKER, path.let(macro('allocate', [], size)));
  }
  const address = path.word(LOCKER);
  for (const [name, slot] of fetched) {
    if (!environment.has(name)) environment.set(name, path.let(load(address, slot * SLOT_BYTES, flow.widthOf(name))));
  }
  for (const [name, slot] of stowed) {
    const known = environment.get(name);
    if (known) path.store(address, slot * SLOT_BYTES, materialise(path, known, flow.widthOf(name)));
    environment.delete(name);
  }
  if (!vacates) return;
  path.do(macro('free', [address], size));
  environment.delete(LOCKER);
}
