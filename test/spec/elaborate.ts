import {
  type Binder,
  type Expression,
  inside,
  type Payload,
  type Process,
  type Statement,
  type Term,
} from '../generate/terms.ts';
import { dual, isCoint, type Type, unfold } from '../generate/types.ts';
import type { Code, CoreProgram, Polarity } from './code.ts';

// The manual's order of effects for what CLASS adds to the paper: where a process hands over, and when it evaluates.
// On the paper's own processes this adds nothing. Threads are given one of their schedules, that of `cut` and `par`.

export function elaborate({ definitions, main }: Term): CoreProgram {
  const procedures = definitions.map(({ name, variables, linear, servers, body }) => {
    const parameters = [...linear, ...servers].map((parameter) => parameter.name);
    return [name, { variables, parameters, body: translate(body, []) }] as const;
  });
  return { procedures: new Map(procedures), main: translate(main, []) };
}

function polarityOf(type: Type): Polarity {
  return type.kind === 'variable' ? { variable: type.name, dual: type.dual } : !unfold(type).dual;
}

let temporaries = 0;
const temporary = () => `_${temporaries++}`;

function namesIn(value: Expression): string[] {
  if (value.kind === 'binary') return [...namesIn(value.left), ...namesIn(value.right)];
  return value.kind === 'unary' ? namesIn(value.operand) : 'name' in value ? [value.name] : [];
}

function mentions(process: Process): string[] {
  const given = (payload: Payload) =>
    'value' in payload ? namesIn(payload.value) : 'name' in payload ? [payload.name] : [];
  return process.flatMap((statement) => [
    ...('name' in statement ? [statement.name] : []),
    ...('other' in statement ? [statement.other] : []),
    ...('value' in statement ? namesIn(statement.value) : []),
    ...('payload' in statement ? given(statement.payload) : []),
    ...('linear' in statement ? statement.linear.flatMap(given) : []),
    ...inside(statement).flatMap(mentions),
  ]);
}

/** Reads the names of an expression from left to right, and then computes it. */
function evaluate(expression: Expression, then: (name: string) => Code): Code {
  const reads: ((next: Code) => Code)[] = [];
  const simplify = (value: Expression): Expression => {
    if (value.kind === 'literal') return value;
    if (value.kind === 'unary') return { ...value, operand: simplify(value.operand) };
    if (value.kind === 'binary') return { ...value, left: simplify(value.left), right: simplify(value.right) };
    const name = value.kind === 'served' ? temporary() : value.name;
    if (value.kind === 'served') reads.push((next) => ({ op: 'call', x: value.name, z: name, polarity: false, next }));
    reads.push((next) => ({ op: 'read', x: name, next }));
    return { kind: 'name', name };
  };
  const [value, z] = [simplify(expression), temporary()];
  return reads.reduceRight<Code>((next, read) => read(next), { op: 'compute', z, value, next: then(z) });
}

/** An `int` is read as soon as it is bound. */
const bound = ({ name, type }: Binder, next: Code): Code => (isCoint(type) ? { op: 'read', x: name, next } : next);

/** Before these, the far side of each endpoint that a write has left negative has its turn. */
function hasEffect(statement: Statement): boolean {
  if ('body' in statement) return statement.kind !== 'if' && statement.body.some(hasEffect);
  return ['print', 'println', 'scan', 'scanc', 'sleep', 'invoke'].includes(statement.kind);
}

/** Whether all that a process does is to write on `name` and end it. */
function onlyFinishes(process: Process, name: string): boolean {
  const last = process[process.length - 1];
  const ends = ('name' in last && last.name === name) || (last.kind === 'fwd' && last.other === name);
  return (
    ends &&
    last.kind !== 'case' &&
    process.slice(0, -1).every((each) => 'after' in each && 'before' in each && each.name === name)
  );
}

/** `flipped` has the endpoints whose last action was a write that left them negative, in the order of those writes. */
function translate(process: Process, flipped: readonly Binder[]): Code {
  const [statement] = process;
  if (flipped.length > 0 && hasEffect(statement)) {
    const held = new Set(mentions(process));
    return flipped
      .filter(({ name }) => held.has(name))
      .reduceRight<Code>(
        (next, { name, type }) => ({ op: 'force', x: name, polarity: polarityOf(type), next }),
        translate(process, []),
      );
  }
  const others = flipped.filter(({ name }) => !('name' in statement) || name !== statement.name);
  if (!('before' in statement)) return action(process, others, others);
  const { name, before, after } = statement;
  const flips = polarityOf(after) !== true && after.kind !== 'named';
  const next = action(process, others, flips ? [...others, { name, type: after }] : others);
  return before.kind === 'named' && !onlyFinishes(process, name) ? { op: 'yield', x: name, next } : next;
}

function action([statement, ...rest]: Process, flipped: readonly Binder[], flippedAfter: readonly Binder[]): Code {
  const next = () => translate(rest, flippedAfter);
  const x = 'name' in statement ? statement.name : '';
  const cut = (binder: Binder, body: Process, right: Code): Code => {
    const left = bound(binder, translate(body, flipped));
    return { op: 'cut', z: binder.name, polarity: polarityOf(binder.type), left, next: right };
  };
  /** A process that is stored or passed starts at once, like the left side of a cut. */
  const started = (payload: Payload, then: (name: string) => Code): Code => {
    if (payload.kind === 'value') return evaluate(payload.value, then);
    return payload.kind === 'name' ? then(payload.name) : cut(payload.binder, payload.body, then(payload.binder.name));
  };
  switch (statement.kind) {
    case 'end':
      return { op: 'end' };
    case 'par':
    case 'cpar':
      return { op: 'mix', left: translate(statement.body, flipped), next: next() };
    case 'cut':
    case 'letc':
    case 'ccut': {
      const { binder, body } = statement;
      return cut(binder, body, bound({ name: binder.name, type: dual(binder.type) }, next()));
    }
    case 'fwd':
      return { op: 'fwd', x, y: statement.other, polarity: polarityOf(statement.type) };
    case 'close':
      return { op: 'close', x };
    case 'wait':
    case 'why':
      return { op: statement.kind, x, next: next() };
    case 'send': {
      const { payload } = statement;
      if (payload.kind === 'value') return evaluate(payload.value, (y) => ({ op: 'pass', x, y, next: next() }));
      if (payload.kind === 'closure') {
        const body = bound(payload.binder, translate(payload.body, flipped));
        return { op: 'send', x, z: payload.binder.name, body, next: next() };
      }
      const z = temporary();
      const body: Code = { op: 'fwd', x: payload.name, y: z, polarity: polarityOf(payload.type) };
      return { op: 'send', x, z, body, next: next() };
    }
    case 'recv':
    case 'call': {
      const { binder } = statement;
      return { op: statement.kind, x, z: binder.name, polarity: polarityOf(binder.type), next: bound(binder, next()) };
    }
    case 'select':
      return { op: 'select', x, label: statement.label, next: next() };
    case 'case': {
      const arms = Object.entries(statement.arms).map(([label, arm]) => [label, translate(arm, flipped)]);
      return { op: 'case', x, arms: Object.fromEntries(arms) };
    }
    case 'serve':
      return { op: 'serve', x, z: statement.binder.name, body: bound(statement.binder, next()) };
    case 'fwd!':
      return { op: 'let', x, y: statement.other };
    case 'let':
    case 'let!':
      return evaluate(statement.value, (y) => ({ op: 'let', x, y }));
    case 'scan':
    case 'scanc': {
      const z = temporary();
      return {
        op: 'scan',
        z,
        unit: statement.kind === 'scanc' ? 'character' : statement.sort,
        next: { op: 'let', x, y: z },
      };
    }
    case 'print':
    case 'println':
      return evaluate(statement.value, (y) => ({
        op: 'print',
        y,
        newline: statement.kind === 'println',
        next: next(),
      }));
    case 'if':
      return evaluate(statement.value, (y) => ({
        op: 'if',
        y,
        left: translate(statement.body, flipped),
        next: next(),
      }));
    case 'sleep':
      return { op: 'sleep', next: next() };
    case 'sendty':
      return { op: 'sendty', x, polarity: polarityOf(statement.type), next: next() };
    case 'recvty':
      return { op: 'recvty', x, z: statement.variable, next: next() };
    case 'affine':
      return { op: 'affine', x, mentioned: new Set(mentions(rest)), body: next() };
    case 'use':
      return { op: 'use', x, polarity: polarityOf(statement.after), next: next() };
    case 'discard':
    case 'release':
      return { op: 'force', x, polarity: false, next: { op: 'end' } };
    case 'cell':
      return started(statement.payload, (y) => ({ op: 'cell', x, y }));
    case 'empty':
      return { op: 'cell', x, y: undefined };
    case 'take':
      return { op: 'take', x, z: statement.binder.name, next: next() };
    case 'put':
      return started(statement.payload, (y) => ({ op: 'put', x, y, next: next() }));
    case 'invoke': {
      const { callee, types, linear, servers } = statement;
      const pass = (names: string[]): Code =>
        names.length < linear.length
          ? started(linear[names.length], (name) => pass([...names, name]))
          : { op: 'invoke', callee, polarities: types.map(polarityOf), names: [...names, ...servers] };
      return pass([]);
    }
    default:
      return { op: 'share', x, left: translate(statement.body, flipped), next: next() };
  }
}
