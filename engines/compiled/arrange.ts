import { type Block, eachStatement, type Statement, type Target } from './ir.ts';

// Decides where each block goes. WebAssembly branches only forwards, or back to the head of an enclosing loop, so a
// block comes before those that it goes to where that is possible. Other edges go through the dispatcher.

/** A function is closed at this many statements, since V8's time to optimise one grows faster than its size. */
const STATEMENTS_IN_FUNCTION = 4000;

/** A frame is tested against this many headers before the dispatcher is asked. */
const MOST_GUESSES = 3;

/** A block that only one `goto` leads to takes that statement's place, up to this depth. */
const DEEPEST_INLINING = 24;

/** The entries that a `resume` tries directly: all if they are few, else the block that it is in. */
export function guesses(targets: readonly Target[] | undefined, self: Block): Target[] {
  const own = targets?.filter(({ block }) => block === self) ?? [];
  return targets && targets.length <= MOST_GUESSES ? [...own, ...targets.filter(({ block }) => block !== self)] : own;
}

export interface Arrangement {
  readonly functions: readonly (readonly Block[])[];
  readonly inlined: ReadonlySet<Block>;
  /** The blocks that go to themselves. */
  readonly loops: ReadonlySet<Block>;
  /** The blocks that some `goto` reaches through the dispatcher. */
  readonly dispatched: ReadonlySet<Block>;
}

/** `last` are the blocks that everything goes to. */
export function arrange(entries: readonly Block[], last: readonly Block[]): Arrangement {
  const inlined = new Set<Block>();
  const sizes = new Map<Block, number>();
  const edges: [Block, Block][] = [];

  /** The blocks that a block goes to, through those that are inlined in it. */
  const successorsOf = (root: Block): Block[] => {
    const found: Block[] = [];
    let size = 0;
    const visit = (body: readonly Statement[], depth: number): void =>
      eachStatement(body, (statement) => {
        size++;
        if (statement.kind === 'resume') for (const { block } of guesses(statement.targets, root)) found.push(block);
        if (statement.kind !== 'goto') return;
        const { block } = statement;
        const fits = depth < DEEPEST_INLINING && size < STATEMENTS_IN_FUNCTION / 4 && !last.includes(block);
        if (block.incoming.length === 1 && block.code === undefined && fits) {
          inlined.add(block);
          visit(block.body, depth + 1);
        } else found.push(block);
      });
    visit(root.body, 0);
    sizes.set(root, size);
    for (const block of found) edges.push([root, block]);
    return found.reverse();
  };

  const seen = new Set<Block>();
  const finished: Block[] = [];
  for (const entry of [...last, ...entries]) {
    const stack: [Block, Block[]][] = [];
    const open = (block: Block): void => {
      if (!seen.has(block)) stack.push([block, successorsOf(block)]);
      seen.add(block);
    };
    for (open(entry); stack.length > 0; ) {
      const [block, successors] = stack[stack.length - 1];
      const next = successors.pop();
      if (next) open(next);
      else {
        finished.push(block);
        stack.pop();
      }
    }
  }

  const functions: Block[][] = [[]];
  const places = new Map<Block, [inFunction: number, at: number]>();
  let size = 0;
  for (const block of finished.reverse()) {
    if (size > STATEMENTS_IN_FUNCTION) {
      functions.push([]);
      size = 0;
    }
    places.set(block, [functions.length, functions[functions.length - 1].push(block)]);
    size += sizes.get(block) as number;
  }
  const isForward = ([from, to]: [Block, Block]): boolean => {
    const [[fromFunction, fromAt], [toFunction, toAt]] = [from, to].map(
      (block) => places.get(block) as [number, number],
    );
    return fromFunction === toFunction && fromAt < toAt;
  };
  const loops = new Set(edges.filter(([from, to]) => from === to).map(([block]) => block));
  return {
    functions,
    inlined,
    loops,
    dispatched: new Set(edges.filter((edge) => !isForward(edge)).map(([, to]) => to)),
  };
}
