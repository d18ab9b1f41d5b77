import { fold, identityOperand } from '../../bytecode-spec/fold.ts';
import type { Op } from '../../bytecode-spec/opcodes.ts';
import { isComputation } from '../../bytecode-spec/operations.ts';
import {
  type Block,
  type Instruction,
  instruction,
  type Module,
  NONE,
  type Process,
} from '../../bytecode-spec/program.ts';
import type { Type } from '../../bytecode-spec/types.ts';
import { eachRead, reads } from '../emit/free-variables.ts';
import type { Instance, Instances } from './instances.ts';

// Every rewrite here keeps the order of effects: it only removes hand-overs between which nothing can be observed.

/** Inlining stops well before the blocks of a process could nest past the limit. */
const DEEPEST_INLINING = 24;

/** The code that is being copied: what its variables and its type variables stand for in the copy. */
interface Copying {
  readonly variables: Map<number, number>;
  readonly types: readonly Type[];
}

/** The block that the copy goes to. */
interface Target {
  readonly code: Instruction[];
  readonly depth: number;
  /** The type variables in scope there. */
  typeVariables: number;
}

/** What is left to copy. */
interface Remainder {
  readonly code: readonly Instruction[];
  readonly copying: Copying;
}

const MAKES_ENDPOINT = new Set<Op>(['cut', 'ccut', 'recv', 'serve', 'call', 'take']);

/** Copies one process, with its generics fixed where they can be, inlining calls and eliminating cuts on the way. */
export class Simplifier {
  private variables = 0;
  private readonly endpoints = new Set<number>();
  private readonly servers = new Set<number>();
  private readonly constants = new Map<number, number>();

  constructor(
    private readonly module: Module,
    private readonly instances: Instances,
  ) {}

  process({ source, types: given }: Instance): Process {
    const { types } = this.module;
    const typeParameters = given ? 0 : source.typeParameters;
    const values = given ?? Array.from({ length: typeParameters }, (_, at) => types.variable(at));
    const parameters = source.parameters.map((parameter) => {
      const isTyped = parameter.sort === 'endpoint' || parameter.sort === 'server';
      return isTyped ? { ...parameter, type: types.substitute(parameter.type, values) } : parameter;
    });
    const variables = new Map(parameters.map(({ sort }, at) => [at, this.fresh(sort)]));
    const code = this.copy(
      source.code,
      { variables, types: values },
      { code: [], depth: 0, typeVariables: typeParameters },
    );
    return { name: source.name, typeParameters, parameters, code };
  }

  private fresh(sort: string): number {
    if (sort === 'endpoint') this.endpoints.add(this.variables);
    if (sort === 'server') this.servers.add(this.variables);
    return this.variables++;
  }

  private copy(code: readonly Instruction[], copying: Copying, target: Target): Instruction[] {
    for (let left: Remainder | undefined = { code, copying }; left; ) left = this.copyUntilReplaced(left, target);
    return this.tidy(target.code);
  }

  private block({ own, code }: Block, copying: Copying, { depth, typeVariables }: Target): Block {
    const inner = own === NONE ? NONE : this.fresh('endpoint');
    copying.variables.set(own, inner);
    return { captures: [], own: inner, code: this.copy(code, copying, { code: [], depth: depth + 1, typeVariables }) };
  }

  /** Copies instructions to the end, or until other code takes the place of the rest, which it then gives. */
  private copyUntilReplaced({ code, copying: outer }: Remainder, target: Target): Remainder | undefined {
    const { types } = this.module;
    const { variables } = outer;
    let copying = outer;
    for (const [at, original] of code.entries()) {
      const { op, dst, imm, blocks, site } = original;
      const args = original.args.map((variable) => variables.get(variable) as number);
      const given = original.types.map((type) => types.substitute(type, copying.types));
      const emit = (fields: Partial<Instruction> = {}, as = op): void => {
        const made =
          dst === NONE || as === 'force'
            ? NONE
            : this.fresh(MAKES_ENDPOINT.has(as) ? 'endpoint' : as === 'why' ? 'server' : '');
        target.code.push(instruction(as, { args, imm, types: given, site, dst: made, ...fields }));
        if (made !== NONE) variables.set(dst, made);
        if (as === 'int' || as === 'bool') this.constants.set(made, fields.imm ?? imm);
      };
      const force = (endpoint: number): void => {
        if (this.endpoints.has(endpoint)) emit({ args: [endpoint], types: [] }, 'force');
      };
      const [subject, other] = args;
      const next = code[at + 1];

      if (isComputation(op)) {
        const known = args.map((variable) => this.constants.get(variable));
        const [folded, same] = [fold(op, known), identityOperand(op, known)];
        if (folded !== undefined) emit({ args: [], imm: Number(folded) }, typeof folded === 'number' ? 'int' : 'bool');
        else if (same !== undefined) variables.set(dst, args[same]);
        else emit();
      } else if (this.actsOnValue(op, subject)) {
        if (dst !== NONE) variables.set(dst, subject);
      } else if (op === 'if' && this.constants.has(subject)) {
        if (this.constants.get(subject)) return { code: blocks[0].code, copying };
      } else if (op === 'jump') {
        if (target.depth < DEEPEST_INLINING && this.instances.shouldInline(imm)) {
          return {
            code: this.module.processes[imm].code,
            copying: { variables: new Map(args.entries()), types: given },
          };
        }
        const index = this.instances.indexOf(imm, given);
        emit({ imm: index, types: this.instances.list[index].types ? [] : given });
      } else if (op === 'fwd' && !args.every((variable) => this.endpoints.has(variable))) {
        emit({ args: this.endpoints.has(subject) ? args : [other, subject] }, 'let');
      } else if (op === 'cut' && next.op === 'fwd' && next.args.includes(dst)) {
        // A cut that is only forwarded is its left side, on the other endpoint.
        const endpoint = variables.get(next.args[next.args[0] === dst ? 1 : 0]) as number;
        if (!types.isPositive(given[0])) force(endpoint);
        variables.set(blocks[0].own, endpoint);
        return { code: blocks[0].code, copying };
      } else if (op === 'mix' && next.op === 'end') {
        return { code: blocks[0].code, copying };
      } else if (op === 'cut' || op === 'send' || op === 'mix') {
        const body = this.block(blocks[0], copying, target);
        const result = this.resultOf(op, body, op === 'cut' && types.isPositive(given[0]) === true);
        if (result === undefined) emit({ blocks: [body] });
        else {
          for (const hoisted of body.code.slice(0, -1)) target.code.push(hoisted);
          if (op === 'send') emit({ args: [subject, result] }, 'pass');
          if (op === 'cut' && types.isPositive(given[0]) !== false) force(result);
          if (op === 'cut') variables.set(dst, result);
        }
      } else if (op === 'unreachable') {
        emit({ args: args.filter((variable) => this.endpoints.has(variable)) });
      } else {
        emit({ blocks: blocks.map((block) => this.block(block, copying, target)) });
        if (op === 'recvty') copying = { variables, types: [...copying.types, types.variable(target.typeVariables++)] };
      }
    }
    return undefined;
  }

  /** Whether the action does nothing, because a value or a server has taken the place of its endpoint. */
  private actsOnValue(op: Op, subject: number): boolean {
    if (op === 'call') return !this.servers.has(subject);
    return (
      (op === 'read' || op === 'why' || op === 'use' || op === 'discard' || op === 'force') &&
      !this.endpoints.has(subject)
    );
  }

  /** Whether nothing can tell when the instruction ran, or whether it did. */
  private isSilent({ op, args }: Instruction): boolean {
    return op === 'div' || op === 'rem' ? !!this.constants.get(args[1]) : isComputation(op);
  }

  /**
   * If a closure ends by standing for a value, a server or another endpoint, and what it does before that may as well
   * be done where the closure is made, gives that variable. A left side of `par` that just ends gives `NONE`.
   */
  private resultOf(op: Op, { own, code }: Block, runsAtOnce: boolean): number | undefined {
    const [last, before] = [code[code.length - 1], code.slice(0, -1)];
    if (op === 'mix') {
      const neverBlocks = (each: Instruction): boolean =>
        isComputation(each.op) || each.op === 'print' || each.op === 'println';
      return last.op === 'end' && before.every(neverBlocks) ? NONE : undefined;
    }
    if ((last.op !== 'let' && last.op !== 'fwd') || !last.args.includes(own)) return undefined;
    // A `let` of another endpoint means that the closure's own was given away.
    if (last.op === 'let' && last.args[0] !== own) return undefined;
    const movable = (each: Instruction): boolean =>
      runsAtOnce ? !/^(if|affine|serve|recvty)$/.test(each.op) && !reads(each, own) : this.isSilent(each);
    return before.every(movable) ? last.args[last.args[0] === own ? 1 : 0] : undefined;
  }

  /** Removes what is computed and never read, and turns an `affine` session that is just a value into that value. */
  private tidy(code: readonly Instruction[]): Instruction[] {
    const last = code[code.length - 1];
    const needed = new Set<number>();
    const kept: Instruction[] = [];
    let justValue = last.op === 'let';
    for (const each of code.toReversed()) {
      const silent = this.isSilent(each);
      if (silent && !needed.has(each.dst)) continue;
      if (justValue && each.op === 'affine' && each.args[0] === last.args[0]) continue;
      justValue &&= silent || each === last;
      eachRead(each, (variable) => needed.add(variable));
      kept.push(each);
    }
    return kept.reverse();
  }
}
