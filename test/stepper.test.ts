import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { MOST } from '../host/observe/snapshot.ts';
import { takeSnapshots } from '../host/observe/stepper.ts';
import { inputOf } from '../playground/example-input.ts';
import { PROFILES } from './generate/derivation.ts';
import { programs } from './generate/programs.ts';
import { build } from './machine.ts';

const example = (name) => readFileSync(`examples/${name}`, 'utf8');

async function step(source, options = {}) {
  const snapshots = [];
  const program = await build(source, { optimize: false });
  const ending = await takeSnapshots(program, { count: 400, ...options, onSnapshot: (each) => snapshots.push(each) });
  return { snapshots, ending, objects: snapshots.flatMap(({ heap }) => Object.values(heap.objects)) };
}

/** The records under the running process, as `near⟨queue⟩far` with what the far side holds in brackets. */
function recordsOf({ heap: { roots, objects } }) {
  const held = (process) =>
    process.registers
      .filter(({ target }) => objects[target]?.kind === 'record')
      .map(({ name, target }) => {
        const { queue, far } = objects[target];
        const further = far ? held(objects[far]) : '';
        return `${name}⟨${queue.map(({ text }) => text).join(' ')}⟩${far ? objects[far].own : 0}${further && `[${further}]`}`;
      })
      .sort()
      .join(' ');
  return roots.length === 0 ? '∅' : held(objects[roots[0].address]);
}

const statesOf = ({ snapshots }) =>
  snapshots.map((each) => `${each.applied?.rule ?? 'start'} ${recordsOf(each)}`.trim());

describe("the paper's traces, state for state", () => {
  test('write bias', async () => {
    const stepped = await step(example('paper-write-bias.clls'));
    expect(statesOf(stepped)).toEqual([
      'start',
      'SCut a⟨⟩a',
      'S⊗ a⟨clos(y)⟩a',
      'S1 a⟨clos(y) ✓⟩0',
      'S⅋ y⟨⟩x[a⟨✓⟩0]',
      'S1 a⟨✓⟩0 x⟨✓⟩0',
      'S⊥ a⟨✓⟩0',
      'S⊥ ∅',
    ]);
    expect(stepped.snapshots.map(({ printed }) => printed.trim())).toEqual([
      '',
      '',
      'sender',
      '',
      'closure',
      'receiver',
      '',
      '',
    ]);
    expect(stepped.ending).toEqual({ kind: 'finished' });
  });

  test('forwarding', async () => {
    expect(statesOf(await step(example('paper-forwarding.clls')))).toEqual([
      'start',
      'SCut b⟨⟩b',
      'SCut a⟨⟩a b⟨⟩b',
      'S⊗ a⟨1⟩a b⟨⟩b',
      'S⊗ a⟨1⟩a b⟨3⟩b',
      'S- a⟨1⟩a[b⟨3⟩b]',
      'S⅋ a⟨⟩a[b⟨3⟩b]',
      'S⊗ a⟨2⟩a[b⟨3⟩b]',
      'S- a⟨2⟩a b⟨3⟩b',
      'Sfwd b⟨3 2⟩a',
      'S⅋ b⟨2⟩a',
      'S⅋ b⟨⟩a',
      'S1 a⟨✓⟩0',
      'S⊥ ∅',
    ]);
  });
});

/** What no heap can be like, so a snapshot that is has read a stale register or missed a live one. */
function expectWhole({ snapshots }) {
  for (const { heap, next } of snapshots) {
    const pointers = Object.values(heap.objects).flatMap((object) => [
      ...(object.registers ?? object.queue ?? []).map(({ target }) => target),
      ...(object.waiters ?? []),
      object.far ?? object.waiting ?? object.content?.target,
    ]);
    const records = pointers.filter((address) => heap.objects[address]?.kind === 'record');
    expect(new Set(records).size).toBe(records.length);
    if (heap.complete) expect(pointers.filter((address) => address && !heap.objects[address])).toEqual([]);
    if (heap.complete && next?.endpoint) {
      expect(heap.objects[heap.roots[0].address].registers.map(({ name }) => name)).toContain(next.endpoint);
    }
    if (next && ['S⊗', 'S1', 'S⊕', 'Slet', 'Scell'].includes(next.rule)) {
      expect(pointers.filter((address) => address).length).toBeGreaterThan(0);
    }
  }
}

test.each(readdirSync('examples').filter((name) => name.endsWith('.clls')))(
  'the snapshots of %s are whole',
  async (name) => {
    const stepped = await step(example(name), { input: inputOf(example(name)) });
    expect(stepped.ending.kind).not.toBe('failed');
    expectWhole(stepped);
  },
);

test('the snapshots of generated programs are whole', async () => {
  const whole = fc.asyncProperty(programs(...PROFILES), async ({ source }) => expectWhole(await step(source)));
  await fc.assert(whole, { seed: 1, numRuns: 40 });
});

test('cells show their users, content and waiters, and threads show whether they sleep', async () => {
  const { snapshots, objects } = await step(example('bank-account.clls'));
  const cells = objects.filter(({ kind }) => kind === 'cell');
  expect(cells[0]).toMatchObject({ references: 1, content: { text: '100' } });
  expect(cells.some(({ references, content, waiters }) => references === 3 && !content && waiters.length === 2)).toBe(
    true,
  );
  const roles = new Set(snapshots.flatMap(({ heap }) => heap.roots.map(({ role }) => role)));
  expect([...roles].sort()).toEqual(['ready', 'running', 'sleeping']);
  for (const { heap } of snapshots.filter(({ next }) => next?.rule === 'SMixp')) {
    expect(heap.objects[heap.roots[0].address].registers).toMatchObject([{ name: 'account', text: 'cell' }]);
  }
});

test('the right side of a par is on the stack', async () => {
  const { snapshots } = await step('par { cut { close a |a: wait| wait a; () } || println(1); () };;');
  expect(snapshots[1].heap.roots.map(({ role }) => role)).toEqual(['running', 'stacked']);
});

test('both threads of a concurrent cut reach one port', async () => {
  const { snapshots } = await step('ccut { close a |a: wait| wait a; () };;');
  const { roots, objects } = snapshots[1].heap;
  const [left, right] = roots.map(({ address }) => objects[address].registers[0].target);
  expect(objects[left].far).toBe(right);
  expect(objects[right].kind).toBe('port');
});

test('a server is an object that its client holds', async () => {
  const { objects } = await step('cut { !s(c); close c |s: ?wait| ?s; call s(x); wait x; call s(y); wait y; () };;');
  expect(objects.find(({ kind }) => kind === 'server')).toMatchObject({ own: 'c' });
});

test('a process at a call shows the arguments, which have moved already', async () => {
  const { snapshots } = await step(
    `
    proc unsafe_rec swap(a: ~int, b: ~int) { swap(b, a) };;
    swap(1, 2);;`,
    { count: 3 },
  );
  const shown = snapshots.map(({ heap }) =>
    heap.objects[heap.roots[0].address].registers.map(({ name, text }) => name + text).sort(),
  );
  expect(shown.slice(1)).toEqual([
    ['a2', 'b1'],
    ['a1', 'b2'],
  ]);
});

describe('an endless program', () => {
  const deep = `
    proc unsafe_rec deep(x: close, n: ~int) { println(n); letc y: close { deep(y, n + 1) }; wait y; close x };;
    letc x: close { deep(x, 0) }; wait x; ();;`;

  test('gives as many snapshots as were asked for, each of bounded size', async () => {
    const { snapshots, ending } = await step(deep);
    expect([snapshots.length, ending.kind]).toEqual([400, 'more']);
    expect(Object.keys(snapshots[399].heap.objects)).toHaveLength(MOST.objects);
    expect(snapshots[399].heap.complete).toBe(false);
  });

  test('can be taken up at a later step', async () => {
    const [all, later] = await Promise.all([step(deep, { count: 60 }), step(deep, { from: 50, count: 10 })]);
    expect(later.snapshots.slice(1)).toEqual(all.snapshots.slice(51));
    expect(later.snapshots[0].printed).toBe(
      all.snapshots
        .slice(0, 51)
        .map(({ printed }) => printed)
        .join(''),
    );
  });
});

test('a program reads its input, and the steps before a failure are kept', async () => {
  const read = await step(example('statistics.clls'), { input: '5 7 0' });
  // The last step is the `()` after the print.
  expect(read.snapshots.at(-2).printed).toContain('sum 12');
  const starved = await step(example('statistics.clls'), { input: '5' });
  expect(starved.ending).toMatchObject({ kind: 'failed', error: { kind: 'input' } });
  expect(starved.snapshots.some(({ applied }) => applied?.rule === 'S⊗')).toBe(true);
});

test('registers show their values by their types', async () => {
  const source = `
    proc show(c: close, wide: ~long, half: ~float, yes: ~bool, pairs: ~map(int, string)) { println((wide, half, yes, pairs)); close c };;
    cut { show(c, 8589934592, 0.5, true, remove([1: "a", 2: args()[0]], 1)) |c: wait| wait c; () };;`;
  const { objects } = await step(source, { args: ['b'] });
  const shown = objects.flatMap(({ registers = [] }) => registers.map(({ name, text }) => `${name} ${text}`));
  expect(shown).toEqual(expect.arrayContaining(['wide 8589934592', 'half 0.5', 'yes true', 'pairs [2: "b"]']));
});
