import { foldConstants, identityOperand } from '../../bytecode-spec/fold.ts';
import type { Op } from '../../bytecode-spec/opcodes.ts';
import { isComputation } from '../../bytecode-spec/operations.ts';
import { type Block, type Instruction, NOTHING } from '../../bytecode-spec/program.ts';
import { reads } from '../emit/free-variables.ts';
import type { Step } from './step.ts';

// Every rewrite keeps the order of effects: it only removes hand-overs between which nothing can be observed.
// Each has an example, with the code before on its first line and the code after on its second.

/** Says whether it applied. If none does, the instruction is copied as it is. */
type Rewrite = (step: Step) => boolean;

/** Inlining stops well before the blocks of a process could nest past the limit. */
const DEEPEST_INLINING = 24;

/**
 *     a = 6; b = 7; c = mul a b
 *     c = 42
 */
function foldOperation(step: Step): boolean {
  const result = foldConstants(step.op, step.constants());
  if (result) step.write(result.sort, result.sort === 'long' ? { bits: result.value } : { imm: result.value });
  return !!result;
}

/**
 *     z = 0; b = add a z; print b
 *     print a
 */
function dropNeutralOperand(step: Step): boolean {
  const integers = step.constants().map((constant) => (constant?.sort === 'int' ? constant.value : undefined));
  const same = identityOperand(step.op, integers);
  if (same !== undefined) step.standsFor(step.args[same]);
  return same !== undefined;
}

/**
 *     s = "0"; n = ord s
 *     n = 48
 */
function foldOrd(step: Step): boolean {
  const { facts, module } = step.copier;
  const literal = facts.definitions.get(step.args[0]);
  if (literal?.op !== 'string') return false;
  step.write('int', { imm: module.strings[literal.imm].codePointAt(0) ?? 0 });
  return true;
}

/**
 *     t = tuple a b; c = part t 1; print c
 *     print b
 */
function takeKnownPart(step: Step): boolean {
  const tuple = step.copier.facts.definitions.get(step.args[0]);
  if (tuple?.op !== 'tuple') return false;
  step.standsFor(tuple.args[step.original.imm]);
  return true;
}

/**
 *     one = array v; ys = concat xs one
 *     ys = push xs v
 */
function pushInPlaceOfConcat(step: Step): boolean {
  const right = step.copier.facts.definitions.get(step.args[1]);
  if (right?.op !== 'array' || right.args.length !== 1) return false;
  step.write('push', { args: [step.args[0], right.args[0]] });
  return true;
}

/**
 *     c = true; if c { P }; Q
 *     P
 */
function decideBranch(step: Step): boolean {
  const condition = step.copier.facts.constant(step.args[0]);
  if (condition?.value) step.goOnWith(step.original.blocks[0].code);
  return !!condition;
}

/**
 *     jump greet(a)                where greet(n) is { print n; end }
 *     print a; end
 */
function inlineCall(step: Step): boolean {
  const { instances, module } = step.copier;
  const { original, target, args, types } = step;
  if (target.depth >= DEEPEST_INLINING || !instances.shouldInline(original.imm, target.isAwaited)) return false;
  step.goOnWith(module.processes[original.imm].code, { variables: new Map(args.entries()), types });
  return true;
}

/**
 *     jump swap<int>(x, y)
 *     jump swap'(x, y)             where swap' is a copy of swap for int
 */
function callInstance(step: Step): boolean {
  const { instances } = step.copier;
  const index = instances.indexOf(step.original.imm, step.types);
  step.write('jump', { imm: index, args: step.args, types: instances.list[index].types ? [] : step.types });
  return true;
}

/**
 *     x = cut { P on y }; fwd x z
 *     P on z
 */
function removeForwardedCut(step: Step): boolean {
  const { next, original } = step;
  if (next?.op !== 'fwd' || !next.args.includes(original.dst)) return false;
  const endpoint = step.renamed(otherThan(original.dst, next));
  if (!step.copier.module.types.isPositive(step.types[0])) step.force(endpoint);
  step.renaming.variables.set(original.blocks[0].own, endpoint);
  step.goOnWith(original.blocks[0].code);
  return true;
}

/**
 *     x = cut { a = add b c; let y a }; P
 *     a = add b c; P with a for x
 */
function removeCutOfAValue(step: Step): boolean {
  const isPositive = step.copier.module.types.isPositive(step.types[0]);
  const [body] = step.blocks();
  const result = standIn(body, isPositive ? (each) => mayLeaveItsFrame(each, body) : mayRunEarly(step));
  if (result === undefined) return false;
  step.hoist(body);
  if (isPositive !== false) step.force(result);
  step.standsFor(result);
  return true;
}

/**
 *     send x { a = add b c; let y a }
 *     a = add b c; pass x a
 */
function sendWithoutClosure(step: Step): boolean {
  const [body] = step.blocks();
  const result = standIn(body, mayRunEarly(step));
  if (result === undefined) return false;
  step.hoist(body);
  step.write('pass', { args: [step.args[0], result] });
  return true;
}

/**
 *     mix { P }; end
 *     P
 */
function removeLastMix(step: Step): boolean {
  if (step.next?.op !== 'end') return false;
  step.goOnWith(step.original.blocks[0].code);
  return true;
}

const PRINTS = new Set<Op>(['print', 'println', 'eprint', 'eprintln']);

/**
 *     mix { print a; end }; P
 *     print a; P
 */
function removeMixThatNeverBlocks(step: Step): boolean {
  const [body] = step.blocks();
  if (!body.code.every(({ op }) => op === 'end' || PRINTS.has(op) || isComputation(op))) return false;
  step.hoist(body);
  return true;
}

// Once a value or a server stands for an endpoint, the actions on that endpoint have to follow.

/**
 *     use x; b = read x; print b   where the value a stands for x
 *     print a
 */
function skipActionOnAValue(step: Step): boolean {
  const { servers, endpoints } = step.copier.facts;
  const [subject] = step.args;
  if ((step.op === 'call' ? servers : endpoints).has(subject)) return false;
  step.standsFor(subject);
  return true;
}

/**
 *     fwd x y                      where the value a stands for x
 *     let y a
 */
function forwardAValue(step: Step): boolean {
  const { endpoints } = step.copier.facts;
  const [x, y] = step.args;
  if (endpoints.has(x) && endpoints.has(y)) return false;
  step.write('let', { args: endpoints.has(x) ? [x, y] : [y, x] });
  return true;
}

/**
 *     unreachable x y              where a value stands for x
 *     unreachable y
 */
function abandonOnlyEndpoints(step: Step): boolean {
  const isMessage = (at: number): boolean => step.op === 'fail' && at === 0;
  const args = step.args.filter((variable, at) => isMessage(at) || step.copier.facts.endpoints.has(variable));
  step.write(step.op, { args });
  return true;
}

const ON_COMPUTATIONS = [foldOperation];
const ON_ARITHMETIC = [foldOperation, dropNeutralOperand];

const REWRITES: Partial<Record<Op, readonly Rewrite[]>> = {
  add: ON_ARITHMETIC,
  sub: ON_ARITHMETIC,
  mul: ON_ARITHMETIC,
  div: ON_ARITHMETIC,
  ord: [foldOrd],
  part: [takeKnownPart],
  concat: [pushInPlaceOfConcat],
  if: [decideBranch],
  jump: [inlineCall, callInstance],
  cut: [removeForwardedCut, removeCutOfAValue],
  send: [sendWithoutClosure],
  mix: [removeLastMix, removeMixThatNeverBlocks],
  read: [skipActionOnAValue],
  why: [skipActionOnAValue],
  call: [skipActionOnAValue],
  use: [skipActionOnAValue],
  discard: [skipActionOnAValue],
  force: [skipActionOnAValue],
  fwd: [forwardAValue],
  unreachable: [abandonOnlyEndpoints],
  fail: [abandonOnlyEndpoints],
};

/** Tries those that may apply to an instruction, in order, and says whether one did. */
export function rewrite(step: Step): boolean {
  const rewrites = REWRITES[step.op] ?? (isComputation(step.op) ? ON_COMPUTATIONS : NOTHING);
  for (let at = 0; at < rewrites.length; at++) if (rewrites[at](step)) return true;
  return false;
}

const otherThan = (variable: number, { args }: Instruction): number => args[args[0] === variable ? 1 : 0];

/**
 * If a closure ends by standing for a value, a server or another endpoint, and all that it does before may as well be
 * done where the closure is made, gives that variable.
 */
function standIn({ own, code }: Block, mayMove: (each: Instruction) => boolean): number | undefined {
  const last = code[code.length - 1];
  // A `let` of another endpoint means that the closure's own was given away.
  const endsOwn = last.op === 'let' ? last.args[0] === own : last.op === 'fwd' && last.args.includes(own);
  return endsOwn && code.every((each) => each === last || mayMove(each)) ? otherThan(own, last) : undefined;
}

/** For a closure that runs later, or never. */
function mayRunEarly({ copier }: Step): (each: Instruction) => boolean {
  return (each) => copier.facts.mayRunEarly(each);
}

/** Each of these changes what the rest of its block means. */
const GOVERNS_THE_REST = new Set<Op>(['if', 'affine', 'serve', 'recvty']);

/** For a closure that runs at once. */
function mayLeaveItsFrame(each: Instruction, { own }: Block): boolean {
  return !GOVERNS_THE_REST.has(each.op) && !reads(each, own);
}
