import { isComputation } from '../../bytecode-spec/operations.ts';
import {
  branch,
  type Instruction,
  instruction,
  type Module,
  type Parameter,
  type Process,
} from '../../bytecode-spec/program.ts';
import { type Typing, verify } from '../../bytecode-spec/verify.ts';
import { eachRead, freeVariables, reads } from '../emit/free-variables.ts';
import { withRegisters } from '../emit/registers.ts';
import { renumbered } from '../emit/renumber.ts';
import { type Endpoints, type Frame, FrameWalk } from './frames.ts';

// An inlined function that has a conditional leaves a cut with several ways out. What follows that cut becomes a join: a
// process whose parameters are the result and the variables that are live there.
//
//     x = cut { if c { let y a }; let y b }; r = read x; P
//     if c { jump join(a, ...) }; jump join(b, ...)          where join(r, ...) is P

/** With more variables than this to pass at each way out, the cut is cheaper. */
const MOST_CARRIED = 24;

/** The module with those cuts replaced, or nothing if it has none. */
export function joinBranches(module: Module): Module | undefined {
  const cuts = module.processes.map(({ code }) => branchingCuts(code));
  if (cuts.every(({ size }) => size === 0)) return undefined;
  // Of the processes that stay as they are, the verifier needs only the parameters.
  const typed = module.processes.map((process, index) =>
    cuts[index].size > 0 ? withRegisters(process) : { ...process, code: [instruction('unreachable')] },
  );
  const typing = verify({ ...module, processes: typed });
  const processes = [...module.processes];
  for (const [index, process] of module.processes.entries()) {
    if (cuts[index].size > 0) processes[index] = new Joiner(process, processes, typing, index, cuts[index]).joined();
  }
  return processes.length > module.processes.length ? { ...module, processes } : undefined;
}

/** The cuts that only provide a value, which the next instruction reads. */
function branchingCuts(code: readonly Instruction[], cuts = new Set<Instruction>()): Set<Instruction> {
  for (let at = 0; at < code.length; at++) {
    const { op, blocks } = code[at];
    if (op === 'cut' && isReadBy(code[at], code[at + 1]) && onlyProvides(blocks[0].code, blocks[0].own)) {
      cuts.add(code[at]);
    }
    for (let block = 0; block < blocks.length; block++) branchingCuts(blocks[block].code, cuts);
  }
  return cuts;
}

const isReadBy = (cut: Instruction, next: Instruction): boolean => next.op === 'read' && next.args[0] === cut.dst;

/** Whether code only computes and calls functions, and then gives a value on `own`, whichever way it goes. */
function onlyProvides(code: readonly Instruction[], own: number): boolean {
  return code.every((each) => {
    const { op, args, blocks } = each;
    if (op === 'if') return onlyProvides(blocks[0].code, own);
    if (op === 'let') return args[0] === own;
    return isComputation(op) || ((op === 'cut' || op === 'read') && !reads(each, own));
  });
}

/** Such code, with another ending for each of its ways. */
function withEndings(code: readonly Instruction[], ending: (value: number) => Instruction): Instruction[] {
  return code.map((each) => {
    if (each.op === 'let') return ending(each.args[1]);
    return each.op === 'if'
      ? instruction('if', { ...each, blocks: [branch(withEndings(each.blocks[0].code, ending))] })
      : each;
  });
}

/** Instructions from the last to the first, and the variables that they need from outside. */
interface Rest {
  readonly reversed: Instruction[];
  readonly live: Set<number>;
}

class Joiner {
  private readonly walk: FrameWalk;
  /** The frame before each cut that may become a join. */
  private readonly frames = new Map<Instruction, Frame>();
  private readonly definitions = new Map<number, Instruction>();
  /**
   * Containers of which an element is read at a computed key. An engine updates that element in place if it sees the
   * same key computed again for a `set`, and it would not see that across a jump.
   */
  private readonly pinned = new Set<number>();

  constructor(
    private readonly process: Process,
    private readonly processes: Process[],
    private readonly typing: Typing,
    index: number,
    cuts: ReadonlySet<Instruction>,
  ) {
    this.walk = new FrameWalk(typing, index, (each, { endpoints, typeVariables }) => {
      if (isComputation(each.op)) this.definitions.set(each.dst, each);
      if (!cuts.has(each) || endpoints.size > MOST_CARRIED) return;
      const holdsEndpoint = [...freeVariables(each.blocks[0])].some((variable) => endpoints.has(variable));
      if (!holdsEndpoint) this.frames.set(each, { endpoints: new Map(endpoints), typeVariables });
    });
  }

  joined(): Process {
    const { process, walk, definitions } = this;
    walk.process(process.code);
    for (const { op, args, dst } of definitions.values()) {
      const sort = walk.held.get(dst)?.sort;
      const readsElement = (op === 'index' || op === 'get') && (sort === 'compound' || sort === 'string');
      const isInAContainer = readsElement && walk.held.get(args[0])?.sort === 'compound';
      if (isInAContainer && definitions.get(args[1])?.args.length) this.pinned.add(args[0]);
    }
    return { ...process, code: this.convert(process.code, new Map()).reversed.reverse() };
  }

  /** Goes backwards, to know what is live. `outer` has the endpoints around the cuts that this code has left. */
  private convert(code: readonly Instruction[], outer: Endpoints): Rest {
    let rest: Rest = { reversed: [], live: new Set() };
    for (let at = code.length - 1; at >= 0; at--) {
      const joined = at > 0 ? this.join(code[at - 1], code[at], rest, outer) : undefined;
      if (joined) {
        rest = joined;
        at--;
      } else this.prepend(code[at], rest, outer);
    }
    return rest;
  }

  private prepend(each: Instruction, { reversed, live }: Rest, outer: Endpoints): void {
    const blocks = each.blocks.map((block) => ({ ...block, code: this.convert(block.code, outer).reversed.reverse() }));
    const converted = blocks.length > 0 ? instruction(each.op, { ...each, blocks }) : each;
    reversed.push(converted);
    live.delete(each.dst);
    eachRead(converted, (variable) => live.add(variable));
  }

  /** Makes `rest` a join if `cut` may become one and that is cheap, and gives the code of the cut in its place. */
  private join(cut: Instruction, read: Instruction, { reversed, live }: Rest, outer: Endpoints): Rest | undefined {
    const frame = this.frames.get(cut);
    if (!frame || live.size > MOST_CARRIED) return undefined;
    const endpoints = new Map([...outer, ...frame.endpoints]);
    const needed = [...live].filter((variable) => variable !== read.dst);
    // A constant is cheaper to make again than to pass, and stays known that way.
    const isConstant = (variable: number): boolean => this.definitions.get(variable)?.args.length === 0;
    const carried = needed.filter((variable) => !isConstant(variable));
    const arriving = [read.dst, ...carried];
    const parameters = arriving.map((variable) => this.parameter(variable, endpoints));
    if (!parameters.every((each) => !!each) || carried.some((variable) => this.pinned.has(variable))) return undefined;

    const constants = needed.filter(isConstant).map((variable) => this.definitions.get(variable) as Instruction);
    const code = renumbered([...constants, ...reversed.reverse()], arriving);
    const { typeVariables: typeParameters } = frame;
    const imm = this.processes.push({ name: `${this.process.name}.join`, typeParameters, parameters, code }) - 1;
    const types = this.typing.module.types.variables(typeParameters);
    const jump = (value: number): Instruction =>
      instruction('jump', { imm, types, args: [value, ...carried], site: cut.site });
    return this.convert(withEndings(cut.blocks[0].code, jump), endpoints);
  }

  private parameter(variable: number, endpoints: Endpoints): Parameter | undefined {
    const held = this.walk.held.get(variable);
    if (held && held.sort !== 'endpoint') return { name: '', sort: held.sort, type: held.type };
    const type = endpoints.get(variable);
    return type === undefined ? undefined : { name: '', sort: 'endpoint', type };
  }
}
