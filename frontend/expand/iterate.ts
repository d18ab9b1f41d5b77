import { LOOP } from '../prelude.ts';
import type { Binder, Expression, Name, Process, TypePrefix, TypeSyntax } from '../syntax.ts';
import type * as Written from '../written.ts';
import type { Expander } from './actions.ts';
import { expandType } from './types.ts';

/** `for a: T to b (seed, result; n) { P }` is `iters` over a server that receives `a` and sends `b. P`. */
export function expandIterate(written: Written.StatementOf<'iterate'>, expander: Expander): Process {
  const { start, end } = written.keyword;
  const at = { start, end };
  const type = expandType(written.input.type);
  const [seed, result, count] = [written.seed, written.result, written.count].map(expander.expression);
  const body = expander.process(written.body);
  // No program can spell these names, so they capture none of its own.
  const [server, round] = [
    { text: 'for loop', ...at },
    { text: 'for round', ...at },
  ];
  const binder = (name: Name): Binder => ({ name, annotation: null });
  const prefixes: TypePrefix[] = [
    { kind: 'word', word: '!' },
    { kind: 'function', payload: type },
    { kind: 'send', payload: type },
  ];
  const annotation: TypeSyntax = { prefixes, atom: { kind: 'constant', word: 'close' }, start, end: start };
  const step: Process = [
    { kind: 'serve', subject: server, binder: binder(round), ...at },
    { kind: 'recv', subject: round, binder: binder(written.input.name), ...at },
    { kind: 'send', subject: round, payload: { kind: 'process', binder: binder(written.output), body }, ...at },
    { kind: 'close', subject: round, ...at },
  ];
  const unrestricted: Expression[] = [{ kind: 'name', name: server, ...at }, count];
  return [
    { kind: 'cut', binder: { name: server, annotation }, flipped: false, body: step, ...at },
    { kind: 'invoke', callee: { text: LOOP, ...at }, types: [type], linear: [result, seed], unrestricted, ...at },
  ];
}
