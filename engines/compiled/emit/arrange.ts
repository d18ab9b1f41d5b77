import { reversePostorder } from '../graph.ts';
import { type Block, type Code, eachStatement, incomingEdges, type Procedure, type Target } from '../ir/ir.ts';
import { TUNING } from '../tuning.ts';
import { cyclesOf, firstBlockOf, isLoop, Nesting, type Node } from './loops.ts';

// Decides which WebAssembly function each block goes to, and where in it. A procedure is one function. All other blocks
// are divided among as few as V8 will optimise quickly, each of which has a dispatcher.

/** The entries that a `resume` tries directly: all if they are few, else the block that it is in. */
export function guesses(targets: readonly Target[] | undefined, self: Block): readonly Target[] {
  if (!targets) return [];
  const own =
    self.isEntry && targets.length <= TUNING.entriesAtState ? targets.filter(({ block }) => block === self) : [];
  return targets.length <= TUNING.guesses ? [...own, ...targets.filter(({ block }) => block !== self)] : own;
}

export interface Arrangement {
  readonly dispatchers: readonly Nesting[];
  readonly procedures: ReadonlyMap<Procedure, Nesting>;
  /** The blocks outside procedures that have a code, by their codes. */
  readonly dispatch: readonly (Block | undefined)[];
}

/** Where one block may go next. */
interface Exits {
  /** By a branch that has to be there. */
  readonly direct: Block[];
  /** The same with the guesses of its `resume`s, which are better placed after it. */
  readonly likely: Block[];
  size: number;
}

class Arranger {
  private readonly exits = new Map<Block, Exits>();

  readonly direct = (block: Block): Block[] => this.exitsOf(block).direct;
  readonly likely = (block: Block): Block[] => this.exitsOf(block).likely;

  sizeOf(blocks: readonly Block[]): number {
    return blocks.reduce((size, block) => size + this.exitsOf(block).size, 0);
  }

  private exitsOf(block: Block): Exits {
    const known = this.exits.get(block);
    if (known) return known;
    const exits: Exits = { direct: [], likely: [], size: 0 };
    eachStatement(block.body, (statement) => {
      exits.size++;
      if (statement.kind === 'goto') {
        exits.direct.push(statement.block);
        exits.likely.push(statement.block);
      }
      for (const guess of statement.kind === 'resume' ? guesses(statement.targets, block) : []) {
        (guess.block === block ? exits.direct : exits.likely).push(guess.block);
      }
    });
    this.exits.set(block, exits);
    return exits;
  }
}

/** Divides blocks among functions. A cycle stays in one, unless it is too large for that. */
function divide(arranger: Arranger, blocks: readonly Block[]): Block[][] {
  const functions: Block[][] = [[]];
  let filled = 0;
  for (const cycle of cyclesOf(blocks, arranger.direct)) {
    const fits = arranger.sizeOf(cycle) <= TUNING.statementsInFunction;
    for (const piece of fits ? [cycle] : cycle.map((block) => [block])) {
      if (filled > TUNING.statementsInFunction) {
        functions.push([]);
        filled = 0;
      }
      for (const block of piece) functions[functions.length - 1].push(block);
      filled += arranger.sizeOf(piece);
    }
  }
  return functions;
}

function loopHeads(nodes: readonly Node[]): Block[] {
  return nodes.flatMap((node) => (isLoop(node) ? [firstBlockOf(node), ...loopHeads(node.body)] : []));
}

/** `entries` has the blocks that have a code already. The others that need one get the next. */
export function arrange(code: Code, entries: readonly (Block | undefined)[]): Arrangement {
  const arranger = new Arranger();
  const procedures = new Map<Procedure, Nesting>();
  const bailedTo = new Set<Block>();
  for (const [block, edges] of incomingEdges(code)) {
    const [edge] = edges;
    if (edge?.kind === 'call') {
      const nesting = new Nesting(reversePostorder([block], arranger.direct), arranger.direct);
      for (const [at, landed] of [...nesting.landed].entries()) landed.code = at + 1;
      procedures.set(edge.procedure, nesting);
    } else if (edges.some(({ kind }) => kind === 'bail')) bailedTo.add(block);
  }
  const blocks = reversePostorder([...code.common.toReversed(), ...code.entries, ...bailedTo], arranger.likely);

  const dispatchers = divide(arranger, blocks).map((part) => new Nesting(part, arranger.direct));
  const homes = new Map(dispatchers.flatMap((nesting) => [...nesting.blocks].map((block) => [block, nesting])));
  // A loop that is paused goes on at its head.
  const exposed = new Set([...bailedTo, ...dispatchers.flatMap(({ nodes }) => loopHeads(nodes))]);
  for (const block of blocks) {
    if (block.isEntry || homes.get(block)?.landed.has(block)) exposed.add(block);
    for (const next of arranger.direct(block)) if (homes.get(next) !== homes.get(block)) exposed.add(next);
  }
  const dispatch = [...entries];
  for (const block of exposed) {
    block.code ??= dispatch.push(block) - 1;
    homes.get(block)?.expose(block);
  }
  return { dispatchers, procedures, dispatch };
}
