import { components } from '../graph.ts';
import type { Block } from '../ir/ir.ts';
import { TUNING } from '../tuning.ts';

// WebAssembly branches only forwards, or back to the head of an enclosing loop. So the blocks of a function are put in
// an order in which every `goto` is one of those: each cycle becomes a loop, and without the edges to its head, the
// cycles that are left become the loops inside it.
//
// An edge into the middle of a loop is routed: its arguments go through memory, and the head of each loop on the way
// passes control on. That is how a paused loop goes on, and it serves the rare cycle with two ways in.

export interface Loop {
  readonly head: Block;
  /** What follows the head. */
  body: readonly Node[];
  readonly parent: Loop | undefined;
  /** The blocks inside that its head passes control on to. */
  readonly routed: Set<Block>;
}

export type Node = Block | Loop;

export const isLoop = (node: Node): node is Loop => 'head' in node;
export const firstBlockOf = (node: Node): Block => (isLoop(node) ? node.head : node);

export type Successors = (block: Block) => readonly Block[];

/** The cycles among some blocks, each after those that go to it. As far as that allows, the order stays as it is. */
export function cyclesOf(blocks: readonly Block[], successors: Successors): Block[][] {
  const places = new Map(blocks.map((block, at) => [block, at]));
  const inside: Successors = (block) => successors(block).filter((next) => places.has(next));
  const found = components(blocks.toReversed(), inside).reverse();
  for (const cycle of found) cycle.sort((a, b) => (places.get(a) as number) - (places.get(b) as number));
  return found;
}

/** The blocks of one function, as loops inside loops. */
export class Nesting {
  readonly nodes: readonly Node[];
  /** The blocks that an edge may reach with its arguments in memory. */
  readonly landed = new Set<Block>();
  /** The innermost loop of each block, and its place in the function. */
  private readonly homes = new Map<Block, { loop: Loop | undefined; at: number }>();

  /** Each block should come after some block that goes to it, so that a loop's first block is a way in. */
  constructor(
    blocks: readonly Block[],
    private readonly successors: Successors,
  ) {
    this.nodes = this.nest(blocks, undefined, 0);
    for (const from of blocks) {
      for (const to of successors(from)) if (this.has(to)) this.route(to, this.wayTo(to, from));
    }
  }

  has(block: Block): boolean {
    return this.homes.has(block);
  }

  get blocks(): Iterable<Block> {
    return this.homes.keys();
  }

  loopHeadedBy(block: Block): Loop | undefined {
    const loop = this.homes.get(block)?.loop;
    return loop?.head === block ? loop : undefined;
  }

  /** The loops whose heads an edge has to pass, the innermost first. It comes from a block, or from outside all loops. */
  wayTo(to: Block, from?: Block): Loop[] {
    const around = this.loopsAround(from);
    const way: Loop[] = [];
    for (const loop of this.loopsAround(to)) {
      const isShared = around.includes(loop);
      if (loop.head !== to && (!isShared || !this.isForward(from as Block, to))) way.push(loop);
      if (isShared) break;
    }
    return way;
  }

  /** Lets the dispatcher reach a block. */
  expose(block: Block): void {
    this.landed.add(block);
    this.route(block, this.wayTo(block));
  }

  /** The node that holds a block, among those directly inside a loop, or outside all. */
  nodeOf(block: Block, within: Loop | undefined): Node {
    return this.loopsAround(block).find(({ parent }) => parent === within) ?? block;
  }

  private isForward(from: Block, to: Block): boolean {
    return (this.homes.get(from)?.at as number) < (this.homes.get(to)?.at as number);
  }

  private loopsAround(block: Block | undefined): Loop[] {
    const loops: Loop[] = [];
    for (let loop = block && this.homes.get(block)?.loop; loop; loop = loop.parent) loops.push(loop);
    return loops;
  }

  private route(block: Block, way: readonly Loop[]): void {
    for (const loop of way) loop.routed.add(block);
    if (way.length > 0) this.landed.add(block);
  }

  private place(block: Block, loop: Loop | undefined): Block {
    this.homes.set(block, { loop, at: this.homes.size });
    return block;
  }

  private nest(blocks: readonly Block[], parent: Loop | undefined, depth: number): Node[] {
    if (depth === TUNING.deepestLoop) return blocks.map((block) => this.place(block, parent));
    return cyclesOf(blocks, this.successors).map(([head, ...rest]) => {
      if (rest.length === 0 && !this.successors(head).includes(head)) return this.place(head, parent);
      const loop: Loop = { head, body: [], parent, routed: new Set() };
      this.place(head, loop);
      loop.body = this.nest(rest, loop, depth + 1);
      return loop;
    });
  }
}
