import { describe, expect, test } from 'vitest';
import { build, runChecked } from '../machine.ts';

// Threads should take turns by the slice. Each program prints how often it has switched or looked.

describe.each(['interpreter', 'compiled'])('%s', (engine) => {
  const countOf = async (source) => Number.parseInt((await runChecked(await build(source), { engine })).output, 10);

  test('a queue at a cell dissolves, though each slice ends while the cell is taken', async () => {
    const changesOfHolder = await countOf(`proc unsafe_rec visit(c: usage ~tuple(int, int, int), id: ~int, left: ~int) {
      take c(content); let (last, changes, sum) = content;
      let sum = for i in 0..3 with sum = sum { sum + i };
      put c((id, if last == id then changes else changes + 1, sum));
      if left > 1 { visit(c, id, left - 1) } else { if sum == 180000 { println(changes) }; release c } };;
    letc c: state tuple(int, int, int) { cell c((0, 0, 0)) }; share c { visit(c, 1, 20000) || visit(c, 2, 20000) || visit(c, 3, 20000) };;`);
    expect(changesOfHolder).toBeLessThan(600);
  });

  test('a thread that polls with `sleep 0` lets a busy one go on', async () => {
    const polls =
      await countOf(`proc unsafe_rec poll(c: usage ~bool, polls: ~int) { take c(done); put c(done); if done { println(polls); release c } else { sleep 0; poll(c, polls + 1) } };;
    proc unsafe_rec work(c: usage ~bool, left: ~int) { if left > 0 { work(c, left - 1) } else { take c(done); put c(true); release c } };;
    letc c: state bool { cell c(false) }; share c { poll(c, 0) || work(c, 1000000) };;`);
    expect(polls).toBeLessThan(600);
  });
});
