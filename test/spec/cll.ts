import { type Action, compose, cutOf, everyReduction, link, type Reduction, type Soup, without } from './calculus.ts';

/** The reductions of CLL, as in the paper's figure "Reduction P → Q". */
export const reductionsOfCll = everyReduction(reduce);

function reduce(soup: Soup, P: Action): Reduction | undefined {
  const [cut, y] = cutOf(soup, P.x);
  if (P.op === 'fwd') {
    const [other, w] = cutOf(soup, P.y);
    return ['fwd', link(without(soup, P, cut, other), y, w)];
  }
  const Q = soup.actions.find((each) => 'x' in each && each.x === y);
  if (P.op === 'close' && Q?.op === 'wait') return ['1⊥', compose(without(soup, P, Q, cut), Q.next)];
  if (P.op === 'send' && Q?.op === 'recv') {
    return ['⊗⅋', compose(link(without(soup, P, Q), P.z, Q.z), P.body, P.next, Q.next)];
  }
  if (P.op === 'select' && Q?.op === 'case') return ['&⊕', compose(without(soup, P, Q), P.next, Q.arms[P.label])];
  if (P.op === 'serve' && Q?.op === 'why') {
    const servers = { ...soup.servers, [y]: { z: P.z, body: P.body } };
    return ['!?', compose({ ...without(soup, P, Q, cut), servers }, Q.next)];
  }
  return undefined;
}
