import type { Held } from '../../bytecode-spec/frame-typing.ts';
import { branches } from '../../bytecode-spec/opcodes.ts';
import { type Block, type Instruction, NONE } from '../../bytecode-spec/program.ts';
import type { Type } from '../../bytecode-spec/types.ts';
import type { Typing } from '../../bytecode-spec/verify.ts';
import { eachRead, freeVariables } from '../emit/free-variables.ts';

/** The endpoints that are in a frame at some point, each with its type there if that is known. */
export type Endpoints = Map<number, Type | undefined>;

export interface Frame {
  readonly endpoints: Endpoints;
  typeVariables: number;
}

/**
 * Follows the core terms of a process beside the verifier's typing of their bytecode, which has the same instructions in
 * the same order. So the optimiser learns types without a second copy of the typing rules.
 */
export class FrameWalk {
  /** What each variable holds when it is bound. A closure's own endpoint is not here. */
  readonly held = new Map<number, Held>();
  private number: number;

  /** `visit` sees the frame before each instruction, and must copy what it keeps. */
  constructor(
    private readonly typing: Typing,
    private readonly index: number,
    private readonly visit: (instruction: Instruction, frame: Frame) => void,
  ) {
    this.number = typing.starts[index];
  }

  process(code: readonly Instruction[]): void {
    const { parameters, module } = this.typing;
    const frame: Frame = { endpoints: new Map(), typeVariables: module.processes[this.index].typeParameters };
    for (const [variable, held] of parameters[this.index].entries()) this.bind(variable, held, frame);
    this.code(code, frame);
  }

  private bind(variable: number, held: Held, { endpoints }: Frame): void {
    this.held.set(variable, held);
    if (held.sort === 'endpoint') endpoints.set(variable, held.type);
  }

  private code(code: readonly Instruction[], frame: Frame): void {
    const { before, after, results } = this.typing;
    const { endpoints } = frame;
    for (const each of code) {
      const { op, args, dst, blocks } = each;
      const number = this.number++;
      this.visit(each, frame);
      for (const [at, block] of blocks.entries()) {
        this.code(block.code, this.frameOf(block, at, each, before[number]?.type as Type, frame));
      }
      if (op === 'if') continue;
      if (op === 'recvty') frame.typeVariables++;
      const wasEndpoint = endpoints.has(args[0]);
      eachRead(each, (variable) => endpoints.delete(variable));
      // These end the session of their subject, and their result may have taken over its register.
      const isSpent = op === 'serve' || op === 'why' || op === 'read';
      const subject = after[number];
      if (wasEndpoint && subject && !isSpent) endpoints.set(args[0], subject.type);
      if (dst !== NONE) this.bind(dst, results[number] as Held, frame);
    }
  }

  /** The frame in which block `at` of an instruction starts. `subject` is the type of the instruction's first operand. */
  private frameOf(
    block: Block,
    at: number,
    { op, args, types: given }: Instruction,
    subject: Type,
    outer: Frame,
  ): Frame {
    const { types } = this.typing.module;
    const endpoints: Endpoints = new Map();
    for (const variable of freeVariables(block)) {
      if (outer.endpoints.has(variable)) endpoints.set(variable, outer.endpoints.get(variable));
    }
    if (op === 'case') endpoints.set(args[0], types.part(types.head(subject), at));
    else if (op === 'send') endpoints.set(block.own, types.part(types.head(subject), 0));
    else if (!branches(op) && block.own !== NONE) endpoints.set(block.own, given[0]);
    return { endpoints, typeVariables: outer.typeVariables };
  }
}
