import { type Expression, eachExpression, partsOfIteration } from '../generate/expression-terms.ts';
import {
  type Binder,
  type Definition,
  mentions,
  type Payload,
  type Process,
  type Statement,
  type Term,
} from '../generate/terms.ts';
import { dual, isCopyable, type Type, unfold } from '../generate/types.ts';
import type { Code, CoreProgram, Procedure } from './code.ts';
import {
  flippedIn,
  flips,
  forceAll,
  hasEffect,
  isWrite,
  onlyFinishes,
  polarityOf,
  type Types,
  typeAfter,
  typeOf,
} from './hand-overs.ts';
import { expandFor, PREDEFINED } from './predefined.ts';

// The manual's order of effects for what CLASS adds to the paper: where a process hands over, and when it evaluates.
// On the paper's own processes this adds nothing. Threads are given one of their schedules, that of `cut` and `par`.
// Blocks and loops are sugar: what follows a block is copied to each of its ends, and a loop is unrolled as it runs.

/** What is known at a place in a process. */
interface Context {
  readonly types: Types;
  /** The endpoints whose last action was a write that flipped them, in the order of those writes. */
  readonly flipped: readonly string[];
  /** What follows the nearest block, and the next round of the nearest loop, given the name of the value that it gets. */
  readonly resume?: (context: Context) => Code;
  readonly nextRound?: (context: Context, carried?: string) => Code;
}

function procedure({ name, variables, linear, servers, body }: Definition): [string, Procedure] {
  const parameters = [...linear, ...servers].map((parameter) => parameter.name);
  const context = linear.reduce(declare, { types: undefined, flipped: [] });
  return [name, { variables, parameters, body: later(() => translate(body, context)) }];
}

export function elaborate({ processes, main }: Term): CoreProgram {
  const procedures = [...PREDEFINED, ...processes.flatMap(({ members }) => members)].map(procedure);
  return { procedures: new Map(procedures), main: translate(main, { types: undefined, flipped: [] }) };
}

/** Code that is made when it first runs. */
function later(make: () => Code): Code {
  let made: Code | undefined;
  return { op: 'later', code: () => (made ??= make()) };
}

function declare(context: Context, { name, type }: Binder): Context {
  return { ...context, types: { name, type, outer: context.types } };
}

let temporaries = 0;
const temporary = () => `_${temporaries++}`;

/** Reads the endpoints and servers of some expressions from left to right, and then computes them. */
function evaluate(values: readonly Expression[], then: (...names: string[]) => Code): Code {
  const steps: ((next: Code) => Code)[] = [];
  const answers = new Map<Expression, string>();
  const read = (part: Expression) => {
    if (part.kind === 'served') {
      const z = temporary();
      answers.set(part, z);
      steps.push((next) => ({ op: 'call', x: part.name, z, polarity: false, next: { op: 'read', x: z, next } }));
    } else if (part.kind === 'read') steps.push((next) => ({ op: 'read', x: part.name, next }));
  };
  for (const value of values) eachExpression(value, read);
  const names = values.map((value) => {
    const z = temporary();
    steps.push((next) => ({ op: 'compute', z, value, answers, next }));
    return z;
  });
  return steps.reduceRight<Code>((next, step) => step(next), then(...names));
}

/** A value that may be copied is read as soon as it is bound. */
const bound = ({ name, type }: Binder, next: Code): Code => (isCopyable(type) ? { op: 'read', x: name, next } : next);

function translate(process: Process, context: Context): Code {
  const [statement, ...rest] = process;
  const { types, flipped } = context;
  if (statement.kind === 'for') return translate(expandFor(statement), context);
  if (flipped.length > 0 && hasEffect(statement)) {
    return forceAll(flipped, types, translate(process, { ...context, flipped: [] }));
  }
  const branches = ['if', 'case', 'block', 'loop'].includes(statement.kind);
  const head = branches ? ({ ...statement, body: [], arms: {} } as Statement) : statement;
  const after = { ...context, flipped: flippedIn(flipped, [head], false) };
  if (!('name' in statement) || statement.kind === 'call') return action(statement, rest, context, after);
  const { name } = statement;
  const before = typeOf(types, name);
  const type = typeAfter(statement, before);
  if (isWrite(statement) && flips(type)) after.flipped = [...after.flipped, name];
  const next = action(statement, rest, context, declare(after, { name, type }));
  const unfolds = statement.kind === 'unfold' ? isWritable(type) : isWrite(statement) && !onlyFinishes(process, name);
  return before.kind === 'named' && unfolds ? { op: 'yield', x: name, next } : next;
}

const isWritable = (type: Type) => !type.dual && ['send', 'choice', 'sendty'].includes(type.kind);

/** The code of a left side or a closure. No block or loop around it goes on from there. */
function inner(body: Process, { types, flipped }: Context, own?: Binder): Code {
  const context = { types, flipped: flippedIn(flipped, body, true) };
  return own ? bound(own, translate(body, declare(context, own))) : translate(body, context);
}

/** `before` holds at the statement, and `after` for the rest, except for what the statement binds. */
function action(statement: Statement, rest: Process, before: Context, after: Context): Code {
  const next = (binder?: Binder) =>
    binder ? bound(binder, translate(rest, declare(after, binder))) : translate(rest, after);
  const x = 'name' in statement ? statement.name : '';
  const polarity = (name: string, { types } = before) => polarityOf(typeOf(types, name));
  const cut = (binder: Binder, body: Process, right: Code): Code => {
    return {
      op: 'cut',
      z: binder.name,
      polarity: polarityOf(binder.type),
      left: inner(body, before, binder),
      next: right,
    };
  };
  /** A process that is stored or passed starts at once, like the left side of a cut. */
  const started = (payload: Payload, then: (name: string) => Code): Code => {
    if (payload.kind === 'value') return evaluate([payload.value], then);
    return payload.kind === 'name' ? then(payload.name) : cut(payload.binder, payload.body, then(payload.binder.name));
  };
  switch (statement.kind) {
    case 'end':
      return { op: 'end' };
    case 'par':
    case 'cpar': {
      const [first] = statement.body;
      if (statement.inferred && 'name' in first) return { op: 'force', x: first.name, polarity: false, next: next() };
      return { op: 'mix', left: inner(statement.body, before), next: next() };
    }
    case 'cut':
    case 'letc':
    case 'ccut': {
      const { binder, body } = statement;
      return cut(binder, body, next({ name: binder.name, type: dual(binder.type) }));
    }
    case 'fwd':
      return { op: 'fwd', x, y: statement.other, polarity: polarity(x) };
    case 'close':
      return { op: 'close', x };
    case 'wait':
    case 'why':
      return { op: statement.kind, x, next: next() };
    case 'send': {
      const { payload } = statement;
      if (payload.kind === 'value') return evaluate([payload.value], (y) => ({ op: 'pass', x, y, next: next() }));
      if (payload.kind === 'closure') {
        return {
          op: 'send',
          x,
          z: payload.binder.name,
          body: inner(payload.body, before, payload.binder),
          next: next(),
        };
      }
      const z = temporary();
      return {
        op: 'send',
        x,
        z,
        body: { op: 'fwd', x: payload.name, y: z, polarity: polarity(payload.name) },
        next: next(),
      };
    }
    case 'recv':
    case 'call': {
      const { binder } = statement;
      return { op: statement.kind, x, z: binder.name, polarity: polarityOf(binder.type), next: next(binder) };
    }
    case 'select':
      return { op: 'select', x, label: statement.label, next: next() };
    case 'case': {
      const { arms: types } = unfold(typeOf(before.types, x)) as Type & { kind: 'choice' };
      const arm = ([label, body]: [string, Process]) => [
        label,
        translate(body, declare(after, { name: x, type: types[label] })),
      ];
      return { op: 'case', x, arms: Object.fromEntries(Object.entries(statement.arms).map(arm)) };
    }
    case 'serve':
      return { op: 'serve', x, z: statement.binder.name, body: next(statement.binder) };
    case 'fwd!':
      return { op: 'let', x, y: statement.other };
    case 'let':
    case 'let!':
      return evaluate([statement.value], (y) => ({ op: 'let', x, y }));
    case 'scan': {
      const z = temporary();
      return { op: 'scan', z, unit: statement.unit, next: { op: 'let', x, y: z } };
    }
    case 'sendty':
      return { op: 'sendty', x, polarity: polarityOf(statement.type), next: next() };
    case 'recvty':
      return { op: 'recvty', x, z: statement.variable, next: next() };
    case 'unfold':
      return { op: 'force', x, polarity: polarity(x), next: next() };
    case 'affine':
      return { op: 'affine', x, mentioned: mentions(rest), body: next() };
    case 'use':
      return { op: 'use', x, polarity: polarity(x, after), next: next() };
    case 'discard':
    case 'release':
      return { op: 'force', x, polarity: false, next: { op: 'end' } };
    case 'cell':
      return started(statement.payload, (y) => ({ op: 'cell', x, y }));
    case 'empty':
      return { op: 'cell', x, y: undefined };
    case 'take':
      return { op: 'take', x, z: statement.binder.name, next: next(statement.binder) };
    case 'put':
      return started(statement.payload, (y) => ({ op: 'put', x, y, next: next() }));
    case 'sshare':
    case 'share':
    case 'shareL':
    case 'shareR':
      return {
        op: 'share',
        x,
        left: inner(statement.body, { ...before, flipped: before.flipped.filter((each) => each !== x) }),
        next: next(),
      };
    case 'invoke': {
      const { callee, types, linear, servers } = statement;
      const given = [
        ...linear,
        ...servers.map((value): Payload => (value.kind === 'name' ? value : { kind: 'value', value }) as Payload),
      ];
      const pass = (names: string[]): Code =>
        names.length < given.length
          ? started(given[names.length], (name) => pass([...names, name]))
          : { op: 'invoke', callee, polarities: types.map(polarityOf), names };
      return pass([]);
    }
    default:
      return onValues(statement, rest, after);
  }
}

/** The statements that act on no session. */
function onValues(statement: Statement, rest: Process, context: Context): Code {
  const next = () => translate(rest, context);
  const { resume, nextRound } = context;
  /** The rest, in the blocks and loops of this statement. */
  const goOn = (end: Context) => later(() => translate(rest, { ...end, resume, nextRound }));
  switch (statement.kind) {
    case 'print':
    case 'println':
    case 'eprint':
    case 'eprintln': {
      const [newline, isError] = [statement.kind.endsWith('ln'), statement.kind.startsWith('e')];
      return evaluate([statement.value], (y) => ({ op: 'print', y, newline, isError, next: next() }));
    }
    case 'if':
      return evaluate([statement.value], (y) => ({
        op: 'if',
        y,
        left: translate(statement.body, context),
        next: next(),
      }));
    case 'sleep':
      return evaluate([statement.value], () => ({ op: 'sleep', next: next() }));
    case 'assert': {
      // Only one that fails is an effect.
      const failure = forceAll(context.flipped, context.types, { op: 'fail', kind: 'failure' });
      return evaluate([statement.value], (y) => ({ op: 'if', y, left: next(), next: failure }));
    }
    case 'fail':
      return evaluate([statement.value], (y) => ({ op: 'fail', kind: 'failure', y }));
    case 'unreachable':
      return { op: 'fail', kind: 'unreachable' };
    case 'local':
      return evaluate([statement.local.value], (y) => ({
        op: 'match',
        y,
        pattern: statement.local.pattern,
        next: next(),
      }));
    case 'block':
      return translate(statement.body, { ...context, resume: goOn });
    case 'resume':
      return (resume as NonNullable<typeof resume>)(context);
    case 'continue':
      return evaluate(statement.value ? [statement.value] : [], (carried) => nextRound?.(context, carried) as Code);
    case 'loop':
      return loop(statement, context, goOn);
    default:
      throw new Error(`the specification has no rule for ${statement.kind}`);
  }
}

function loop({ iteration, body }: Statement & { kind: 'loop' }, start: Context, goOn: (end: Context) => Code): Code {
  const { item, upTo, carried } = iteration;
  const z = temporary();
  const round = (at: number, context: Context, y: string | undefined): Code => {
    const nextRound = (end: Context, value?: string) => later(() => round(at + 1, end, value));
    const left = later(() => translate(body, { ...context, nextRound }));
    const step: Code = { op: 'item', y: z, at, pattern: item, left, next: goOn(context) };
    return carried && y ? { op: 'match', y, pattern: carried.pattern, next: step } : step;
  };
  return evaluate(partsOfIteration(iteration), (over, ...others) => {
    const first = round(0, start, carried && others.at(-1));
    return { op: 'items', z, over, upTo: upTo && others[0], next: first };
  });
}
