import type { Dice } from './dice.ts';
import type { Process, Statement, Term } from './terms.ts';

// Marks statements that the checker would infer, at that very place or where no effect can tell, so that the source
// leaves them out.

/** The actions before which a `use` of their subject is inferred. Those that hand over first are not among them. */
const AFTER_USE =
  'send select sendty recv case recvty close wait take put cell empty serve affine why let release'.split(' ');

/** What a process may still drop when it ends: the names that it has bound itself, and the usages that it has shared. */
interface Droppable {
  readonly bound: ReadonlySet<string>;
  readonly shared: ReadonlySet<string>;
}

const owning = (...names: string[]): Droppable => ({ bound: new Set(names), shared: new Set() });

function readsAtOnce(next: Statement, name: string): boolean {
  if (next.kind === 'local') return next.local.value.kind === 'read' && next.local.value.name === name;
  return AFTER_USE.includes(next.kind) && 'name' in next && next.name === name && !next.inferred;
}

function isInferable(process: Process, at: number, { bound, shared }: Droppable): boolean {
  const [previous, statement, next] = [process[at - 1], process[at], process[at + 1]];
  switch (statement.kind) {
    case 'use':
      return readsAtOnce(next, statement.name);
    case 'why':
      // A server that a cut has just made is there already, so it does not matter when it is read.
      if (previous && 'body' in previous && 'binder' in previous) return previous.binder.name === statement.name;
      return next.kind === 'call' && next.name === statement.name;
    case 'discard':
      return bound.has(statement.name);
    case 'release':
      return shared.has(statement.name);
    case 'par': {
      const [only] = statement.body;
      return only.kind === 'discard' && bound.has(only.name) && ['end', 'close', 'fwd'].includes(next.kind);
    }
    default:
      return false;
  }
}

/** Marks the processes inside a statement. A branch may drop what the process around it may. */
function markInside(statement: Statement, around: Droppable, dice: Dice): Statement {
  if (statement.kind === 'case') {
    const arms = Object.entries(statement.arms).map(([label, arm]) => [label, mark(arm, around, dice)]);
    return { ...statement, arms: Object.fromEntries(arms) };
  }
  if ('payload' in statement && statement.payload.kind === 'closure') {
    const { payload } = statement;
    return { ...statement, payload: { ...payload, body: mark(payload.body, owning(payload.binder.name), dice) } };
  }
  if (!('body' in statement)) return statement;
  let own = 'binder' in statement ? owning(statement.binder.name) : owning();
  if (statement.kind === 'if') own = around;
  else if (/share/.test(statement.kind) && 'name' in statement) own = { ...own, shared: new Set([statement.name]) };
  return { ...statement, body: mark(statement.body, own, dice) };
}

function mark(process: Process, outer: Droppable, dice: Dice): Process {
  const [bound, shared] = [new Set(outer.bound), new Set(outer.shared)];
  const marked: Statement[] = [];
  for (const [at, statement] of process.entries()) {
    // An inferred `use` needs the next statement to be written.
    const followsInferred = statement.kind !== 'par' && marked.at(-1)?.inferred && marked.at(-1)?.kind === 'use';
    const isLeftOut = !followsInferred && isInferable(process, at, { bound, shared }) && dice.chance(0.6);
    marked.push(isLeftOut ? { ...statement, inferred: true } : markInside(statement, { bound, shared }, dice));
    if ('binder' in statement) bound.add(statement.binder.name);
    if (/share/.test(statement.kind) && 'name' in statement) shared.add(statement.name);
  }
  return marked;
}

export function leaveOut(term: Term, dice: Dice): Term {
  const processes = term.processes.map(({ recursion, members }) => ({
    recursion,
    members: members.map((each) => {
      return { ...each, body: mark(each.body, owning(...each.linear.map(({ name }) => name)), dice) };
    }),
  }));
  return { ...term, processes, main: mark(term.main, owning(), dice) };
}
