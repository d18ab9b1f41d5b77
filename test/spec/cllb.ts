import {
  type Action,
  compose,
  cutOf,
  everyReduction,
  link,
  type Message,
  type Reduction,
  type Soup,
  type Term,
  without,
} from './calculus.ts';

/** The reductions of CLLB, as in the paper's figure "Reduction P →B Q". */
export const reductionsOfCllb = everyReduction(reduce);

function reduce(soup: Soup, P: Action): Reduction | undefined {
  if (P.op === 'fwd') {
    const [x, y] = P.polarity ? [P.y, P.x] : [P.x, P.y];
    const [[first, z], [second, w]] = [cutOf(soup, x), cutOf(soup, y)];
    if ((first.queue.length > 0 && first.writer !== z) || (second.queue.length > 0 && second.writer !== y)) return;
    return ['fwd', link(without(soup, P, first, second), z, w, [...second.queue, ...first.queue])];
  }
  const [cut, far] = cutOf(soup, P.x);
  const rest = without(soup, P, cut);
  const write = (rule: string, message: Message, ...next: Term[]): Reduction | undefined =>
    cut.queue.length === 0 || cut.writer === P.x
      ? [rule, compose(link(rest, P.x, far, [...cut.queue, message]), ...next)]
      : undefined;
  if (P.op === 'close') return write('1', '✓');
  if (P.op === 'send') return write('⊗', { z: P.z, body: P.body, replicated: false }, P.next);
  if (P.op === 'select') return write('⊕', { label: P.label }, P.next);
  if (P.op === 'serve') return write('!', { z: P.z, body: P.body, replicated: true });

  const [message, ...queue] = cut.queue;
  if (!message || cut.reader !== P.x) return undefined;
  if (message === '✓') return P.op === 'wait' ? ['⊥', compose(rest, P.next)] : undefined;
  const after = link(rest, far, P.x, queue);
  if ('label' in message) return P.op === 'case' ? ['&', compose(after, P.arms[message.label])] : undefined;
  const { z, body, replicated } = message;
  if (P.op === 'recv' && !replicated) return ['⅋', compose(link(after, z, P.z), body, P.next)];
  if (P.op !== 'why' || !replicated) return undefined;
  return ['?', compose({ ...rest, servers: { ...soup.servers, [P.x]: { z, body } } }, P.next)];
}
