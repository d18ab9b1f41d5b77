import { isAtMost, less, nameOf } from '../generate/expression-terms.ts';
import { type Definition, namePayload, type Process, type Statement } from '../generate/terms.ts';
import { bang, CLOSE, dual, receives, sends, type Type, variable } from '../generate/types.ts';

// The manual's predefined processes, and the `for` that is sugar for one of them.

const T = variable('T');
const binder = (name: string, type: Type) => ({ name, type });
const count = { kind: 'served', name: 'n' } as const;

function iteration(name: string, call: Type, round: Process): Definition {
  const body: Process = [
    { kind: 'if', value: isAtMost(count, 0), body: [{ kind: 'fwd', name: 'seed', other: 'result' }] },
    ...round,
    {
      kind: 'invoke',
      callee: name,
      types: [T],
      linear: [namePayload({ name: 'result' }), namePayload({ name: 'next' })],
      servers: [nameOf({ name: 'f' }), less(count)],
    },
  ];
  const linear = [binder('result', T), binder('seed', dual(T))];
  return { name, variables: ['T'], linear, servers: [binder('f', call), binder('n', CLOSE)], body };
}

const [ITER, ITERS] = [sends(T, dual(T)), sends(T, receives(dual(T), dual(CLOSE)))];

export const PREDEFINED: readonly Definition[] = [
  iteration('iter', ITER, [
    { kind: 'call', name: 'f', binder: binder('next', ITER) },
    { kind: 'send', name: 'next', payload: namePayload({ name: 'seed' }) },
  ]),
  iteration('iters', ITERS, [
    { kind: 'call', name: 'f', binder: binder('round', ITERS) },
    { kind: 'send', name: 'round', payload: namePayload({ name: 'seed' }) },
    { kind: 'recv', name: 'round', binder: binder('next', dual(T)) },
    { kind: 'wait', name: 'round' },
  ]),
  {
    name: 'fwdE',
    variables: ['T'],
    linear: [binder('copy', bang(T))],
    servers: [binder('original', dual(T))],
    body: [
      { kind: 'serve', name: 'copy', binder: binder('client', T) },
      { kind: 'call', name: 'original', binder: binder('answer', dual(T)) },
      { kind: 'fwd', name: 'client', other: 'answer' },
    ],
  },
];

/** `iters`, over a server that receives the input and sends the body. */
export function expandFor({ input, binder: output, seed, name, value, body }: Statement & { kind: 'for' }): Process {
  const { type } = output;
  const round = binder(`${input} round`, receives(dual(type), sends(type, CLOSE)));
  const server = binder(`${input} server`, bang(round.type));
  const step: Process = [
    { kind: 'serve', name: server.name, binder: round },
    { kind: 'recv', name: round.name, binder: binder(input, dual(type)) },
    { kind: 'send', name: round.name, payload: { kind: 'closure', binder: output, body } },
    { kind: 'close', name: round.name },
  ];
  return [
    { kind: 'letc', binder: server, body: step },
    { kind: 'why', name: server.name },
    {
      kind: 'invoke',
      callee: 'iters',
      types: [type],
      linear: [namePayload({ name }), seed],
      servers: [nameOf(server), value],
    },
  ];
}
