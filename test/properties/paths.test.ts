import { expect, test } from 'vitest';
import { compile } from '../../host/index.ts';
import { inEveryMode, outcomeOf } from './outcome.ts';

// Random programs seldom have a block whose paths treat one name differently. So this tries, for each kind of name,
// every action on one path with every action on the other and every action after the block, the ill-typed ones too.

interface Kind {
  readonly definitions?: string;
  /** The type of `x`, and the process that holds its other end. */
  readonly type: string;
  readonly far: string;
  readonly actions: readonly string[];
  /** Whether a path may have to catch up at the end of the block, and so print sooner than it does alone. */
  readonly catchesUp?: boolean;
}

const KINDS: Record<string, Kind> = {
  'a writer': {
    type: 'send int; wait',
    far: 'recv x(n); println("read"); close x',
    actions: ['send x(1)', 'send x(1); println("sent")', 'wait x', 'send x(1); wait x'],
  },
  'a stream': {
    definitions: `type rec Ticks { choice of { |#More: Ticks |#End: wait } };;
      proc rec drain(x: ~Ticks) { case x of { |#More: println("more"); drain(x) |#End: println("end"); close x } };;`,
    type: 'Ticks',
    far: 'drain(x)',
    actions: ['#More x', '#More x; unfold x', '#End x; wait x'],
  },
  'a server': {
    definitions: 'proc show(x: ?~lint) { println(x); () };;',
    type: '?~lint',
    far: '!x(y); println("called"); let y 1',
    actions: ['println(x)', 'show(x)'],
  },
  'a cell': {
    type: 'usage ~lint',
    far: 'cell x(1)',
    actions: ['take x(n); println(n)', 'take x(n); put x(n)', 'release x', 'put x(2); release x'],
  },
  'an affine session in another': {
    type: 'coaffine coaffine wait',
    far: 'affine x; println("outer"); affine x; println("inner"); close x',
    actions: ['use x', 'wait x', 'discard x'],
    catchesUp: true,
  },
  'a value that may be copyable': {
    type: 'choice of { |#L: ~lint |#R: ~int }',
    far: 'case x of { |#L: let x 1 |#R: let x 2 }',
    actions: ['#L x', '#R x', '#R x; println(x)', 'println(x + x)'],
    catchesUp: true,
  },
};

/** Each runs the first block if `c` holds, and else the second. */
const SHAPES = [
  (a: string, b: string) => `if c { ${a} } else { ${b} }`,
  (a: string, b: string) => `if !c { ${b} } else { ${a} }`,
  (a: string, b: string) => `if false { fail("never") } else if c { ${a} } else { if !c { ${b} } else { ${a} } }`,
];

const NOTHING = 'let _ = 0';

const heading = ({ type }: Kind, name: string) => `proc ${name}(x: ${type}, c: ~bool)`;

/** A refusal must be about the source, and not about the bytecode made from it. */
async function isAccepted(kind: Kind, body: string) {
  const source = `${kind.definitions ?? ''} ${heading(kind, 'p')} { ${body} };;`;
  const { ok, diagnostics } = await compile(source, { optimize: false });
  if (!ok) expect(diagnostics[0].message, source).not.toMatch(/invalid|internal|^expected/);
  return ok;
}

/** The bodies that must print alike, for each choice of actions that is accepted. */
async function groupsOf(kind: Kind) {
  const actions = [NOTHING, ...kind.actions];
  const groups: string[][] = [];
  for (const [at, a] of actions.entries()) {
    for (const b of actions.slice(at)) {
      for (const after of actions) {
        const rest = `println("on"); ${after}; ()`;
        const bodies = SHAPES.map((shape) => `${shape(a, b)}; ${rest}`);
        const verdicts: boolean[] = [];
        for (const body of bodies) verdicts.push(await isAccepted(kind, body));
        expect(new Set(verdicts).size, bodies[0]).toBe(1);
        const copied = `if c { ${a}; ${rest} } else { ${b}; ${rest} }`;
        if (verdicts[0]) groups.push(kind.catchesUp ? bodies : [...bodies, copied]);
      }
    }
  }
  return groups;
}

test.each(Object.entries(KINDS))('the paths of a block meet with %s', async (_, kind) => {
  const groups = await groupsOf(kind);
  expect(groups.length).toBeGreaterThan(0);
  const bodies = groups.flat();
  const processes = bodies.map((body, at) => `${heading(kind, `p${at}`)} { ${body} };;`);
  const run = (at: number, c: boolean) => `letc x { far(x) }; p${at}(x, ${c});;`;
  const commands = bodies.map((_, at) => `${run(at, true)} println("or"); ${run(at, false)} println("#"); ();;`);
  const far = `proc far(x: ~{${kind.type}}) { ${kind.far} };;`;
  let first: string | undefined;
  await inEveryMode([kind.definitions, far, ...processes, ...commands].join('\n'), async (program, { engine }) => {
    const { output, ending } = await outcomeOf(program, { engine });
    first ??= output;
    expect({ output, ending }).toEqual({ output: first, ending: 'finished' });
    const outputs = output.split('#\n');
    for (const group of groups) expect(new Set(outputs.splice(0, group.length)).size, group[0]).toBe(1);
  });
});
