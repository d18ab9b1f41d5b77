import type { ValueType } from '../../../bytecode-spec/value-types.ts';
import { WORKER } from '../../layout.ts';
import type { Step } from '../../lower/steps.ts';
import { CALLED, FINAL, PAYLOAD, type Protocol } from '../analyse/protocol.ts';
import { type Expression, type Statement, variable } from '../ir/ir.ts';
import { load, macro, THIS_WORKER } from '../ir/operators.ts';
import { TUNING } from '../tuning.ts';
import { type OpenProcedure, variantsAt } from './compilation.ts';
import { enter } from './control.ts';
import {
  CALLER,
  countWithin,
  type Environment,
  isWord,
  type Known,
  type Messages,
  mapEnvironment,
  mapParts,
  messagesOf,
  type Process,
  type Suspended,
} from './known.ts';
import { firstRun, flatten, materialise, pushWaiting } from './materialise.ts';
import type { Path } from './path.ts';
import { widthOfType } from './references.ts';
import { addVariant, chooseShape } from './shapes.ts';
import { takeApart } from './tuples.ts';
import { unpack } from './unpack.ts';
import { blockFor, checkBudget, goToVersion, startVersion } from './versions.ts';

// "Cut, jump, read one answer" as a WebAssembly call. The process that waits for the answer needs no frame: it is the
// rest of the caller's block, and the callee knows it only as `CALLER`.
//
// The stack may neither overflow nor keep a thread from being paused. So a procedure that finds the budget spent bails:
// it names a block outside procedures to go on with, and leaves a hole where that needs the frame of its caller. Each
// caller in turn makes its frame, puts it in the hole, and leaves a hole of its own in that frame.

/** Whether something here is a process on the heap, which a procedure could not switch to, or may lead to one. */
export function mayHideProcess(path: Path, environment: Environment): boolean {
  const {
    program: { sorts },
    fates,
  } = path.compilation.analysis;
  const hides = (known: Known | undefined, protocol: Protocol | undefined): boolean => {
    if (!known || known.kind === 'tuple' || known.kind === 'caller') return false;
    if (isWord(known)) return !protocol?.isValue;
    if (known.kind === 'suspended' || known.kind === 'offer') {
      const next = known.kind === 'offer' ? known.step.bodies[0].first : known.point.step;
      return !next || !fates.isPlainFrom(next) || mayHideProcess(path, known.environment);
    }
    const inItems = known.items.some(
      ({ key, at, value }) =>
        (key === PAYLOAD && hides(value, at.payload)) || (key === FINAL && at.offers.length > 0 && hides(value, at)),
    );
    return inItems || hides(known.kind === 'pending' ? known.far : known.rest, undefined);
  };
  return [...environment].some(([name, known]) => {
    if (sorts[name] !== 'endpoint' && sorts[name] !== 'server') return false;
    const protocol = path.protocolOf(name);
    const isFunction = sorts[name] === 'server' && isWord(known) && fates.isCallable(protocol.after(CALLED));
    return !isFunction && hides(known, protocol);
  });
}

/** Takes the one process that waits for a call out of the environment, and leaves `CALLER` in its place. */
function findCaller(path: Path): [Suspended, Environment] | undefined {
  const { compilation, environment } = path;
  const isWaiting = (known: Known): boolean =>
    known.kind === 'suspended' && compilation.fateOf(known.origin) === 'called';
  if (countWithin(environment.values(), isWaiting) === 0) return undefined;
  const found: Known[] = [];
  const replace = (known: Known): Known => {
    if (!isWaiting(known) && known !== CALLER) return mapParts(known, replace);
    found.push(known);
    return CALLER;
  };
  const inner = mapEnvironment(environment, replace);
  const [caller] = found;
  if (found.length > 1 || caller.kind !== 'suspended' || !caller.point.protocol?.hasOneAnswer) return undefined;
  return holdsOwnCaller(path, caller) ? [caller, inner] : undefined;
}

/** In a procedure, only the process that is to give that procedure's answer may wait for a call. */
export function holdsOwnCaller({ procedure }: Path, waiting: Known): boolean {
  const callers = countWithin([waiting], (known) => known === CALLER);
  return procedure ? callers > 0 : callers === 0;
}

/** Generates a jump to the routine that starts with `first` as a call, if it can be one. Says whether it did. */
export function tryCall(path: Path, first: Step): boolean {
  const { compilation } = path;
  const [caller, environment] = (compilation.lessons.mayCall(first) && findCaller(path)) || [];
  if (!caller || !environment || mayHideProcess(path, environment)) return false;
  if (!path.procedure && compilation.analysis.fates.isRecursiveCall(caller.origin)) {
    // To go down the stack only to unwind it takes three times as long as to make the frames at once.
    goToVersion(path.branch(load(THIS_WORKER, WORKER.isDeep)), first);
  }
  return makeCall(path, {
    first,
    environment,
    caller,
    answer: caller.point.protocol as Protocol,
    generate(inner): void {
      checkBudget(inner, first);
      inner.specialiser.run(inner, first);
    },
  });
}

export interface Callee {
  /** The step by which its procedures are known. */
  readonly first: Step;
  /** What it starts with, where `CALLER` stands for `caller`. That may be `CALLER` too, in a call that is the last action. */
  readonly environment: Environment;
  readonly caller: Process;
  /** The state at which the caller waits. */
  readonly answer: Protocol;
  /** A reference that it only borrows, and that the caller gives up after the call. */
  readonly lent?: Expression;
  readonly onlyBorrows?: boolean;
  generate(path: Path): void;
}

/** The type of the answer, if it is a tuple that the caller takes apart at once. Its parts are then the results. */
function tupleWantedBy({ procedure, compilation }: Path, caller: Process): ValueType | undefined {
  if (caller.kind === 'caller') return procedure?.tuple;
  const { step: read, own } = caller.point;
  if (read?.op !== 'read' || read.args[0] !== own || read.next?.op !== 'part' || read.next.args[0] !== read.dst)
    return undefined;
  const type = compilation.analysis.program.valueTypes[read.dst] as ValueType;
  return type.parts.length <= TUNING.tupleParts ? type : undefined;
}

/** Generates a call and all that follows it, unless a procedure could not know all that it must. Says whether it did. */
export function makeCall(path: Path, callee: Callee): boolean {
  const { first, environment, caller, answer, lent, onlyBorrows, generate } = callee;
  const { compilation } = path;
  const variants = variantsAt(compilation.procedures, first);
  const isFused = (process: Process): boolean =>
    process.kind === 'caller' || compilation.fateOf(process.origin) === 'fused';
  const tuple = answer.runs[0][0] === FINAL && !answer.endsInNumber ? tupleWantedBy(path, caller) : undefined;
  const prefix = `${compilation.numberOf(answer)} ${tuple && compilation.image.type(tuple)}`;
  const shape = chooseShape(compilation, environment, variants, isFused, { prefix });
  if (!shape.isWhole) return false;
  const [template, words] = flatten(path, environment, shape);
  if (!variants.has(shape.key)) {
    const start = blockFor(path, first, words);
    const results = tuple?.parts.map(widthOfType) ?? answer.widthsOf(answer.runs[0]);
    const procedure: OpenProcedure = { start, results, tuple, onlyBorrows, first, versions: new Map(), size: 0 };
    addVariant(variants, shape, procedure);
    compilation.later(() => generate(Object.assign(startVersion(path, start, first, template), { procedure })));
  }
  const procedure = variants.get(shape.key) as OpenProcedure;
  pushWaiting(path);
  const results = procedure.results.map((width) => variable(width));
  const operands = words.map((word) => path.fetch(word));
  const unwinding: Statement[] = [];
  path.emit({ kind: 'call', procedure, operands, results, unwinding, steps: path.steps });
  path.steps = 0;
  const unwound = path.fork(unwinding);
  if (lent) for (const after of [path, unwound]) after.do(macro('release', [lent]));
  unwind(unwound, caller);
  const given = messagesOf(answer, answer.runs[0], tuple ? [{ kind: 'tuple', type: tuple, parts: results }] : results);
  if (caller.kind === 'caller') returnToCaller(path, answer, given);
  else enter(path, caller, given);
  return true;
}

/** A procedure that only passes the answer on needs no frame, and leaves the hole to its own caller. */
function unwind(path: Path, caller: Process): void {
  Object.assign(path, { cold: true, rare: true, isUnwinding: true });
  if (caller.kind === 'suspended') {
    const hole = path.let(load(THIS_WORKER, WORKER.hole));
    path.store(hole, 0, materialise(path, caller));
  }
  path.leave({ kind: 'unwind', operands: [], steps: 0 });
}

/** Gives the caller its answer. */
export function returnToCaller(path: Path, protocol: Protocol, answer: Known): void {
  const give = (giving: Path, messages: Messages): void => {
    const [tuple, [{ value }]] = [giving.procedure?.tuple, messages.items];
    const words = tuple ? takeApart(giving, value as Known, tuple) : firstRun(giving, messages).words;
    pushWaiting(giving);
    giving.leave({ kind: 'return', operands: words, steps: 0 });
  };
  if (answer.kind === 'messages') give(path, answer);
  else if (isWord(answer)) unpack(path, answer, protocol, () => true, give);
  else if (path.spoilsProcedure()) path.impossible();
}
