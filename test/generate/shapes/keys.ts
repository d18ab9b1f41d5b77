import { apply, type Expression, literal, nameOf, naming, plus } from '../expression-terms.ts';
import { END, type Statement } from '../terms.ts';
import { compound, INT, STRING } from '../value-types.ts';
import type { Writer } from './writing.ts';

const COUNTS = compound('map', STRING, INT);

/** A map whose keys have 6 to 13 bytes, around the most that an entry spells out, and differ only late or in length. */
export function similarKeys(writer: Writer) {
  const { dice } = writer;
  const stem = literal('abcdefghijkl'.slice(0, 6 + dice.below(6)));
  const followed = (key: Expression) =>
    apply('+', STRING, key, apply('chr', STRING, literal(dice.pick([0, 0, 1, 4, 97, 98, 233]))));
  const someKey = () => dice.pick([stem, followed(stem), followed(stem), followed(followed(stem))]);
  let map = writer.variable(COUNTS);
  const body: Statement[] = [{ kind: 'local', local: naming(map, apply('map', COUNTS, someKey(), literal(1))) }];
  for (let left = 4 + dice.below(8); left > 0; left--) {
    const [old, key] = [nameOf(map), someKey()];
    const count = plus(apply('get', INT, old, key, literal(0)), literal(left));
    const changed = dice.chance(0.8) ? apply('set', COUNTS, old, key, count) : apply('remove', COUNTS, old, key);
    map = writer.variable(COUNTS);
    body.push({ kind: 'local', local: naming(map, changed) });
  }
  writer.aside([...body, ...writer.print(map), END]);
}
