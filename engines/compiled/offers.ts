import { KIND } from '../layout.ts';
import type { Step } from '../lower/steps.ts';
import type { Compilation } from './compilation.ts';
import { deliver, kindIs, startingPoint, suspend } from './control.ts';
import { open } from './entries.ts';
import { weight } from './lookahead.ts';
import { offerLayout } from './materialise.ts';
import { LAST } from './protocols.ts';
import { advance, bySign, conclude, last, unstarted } from './stepping.ts';
import type { Trace } from './trace.ts';
import type { Role, Value, Word } from './values.ts';
import { binary, isZero, load } from './wasm.ts';

/** A server or an affine closure is inlined where it is used if it is one of so few, and no larger than this. */
const MOST_INLINED_OFFERS = 2;
const LARGEST_INLINED_OFFER = 12;

/** [Scall] and `use`: starts the closure that `offered` is, if it is one of that kind, with `own` as this end. */
export function startOffer(
  compilation: Compilation,
  trace: Trace,
  step: Step,
  offered: Word,
  own: number,
  kind: number,
): Step | undefined {
  const source = compilation.protocols.of(step.args[0]);
  const protocol = compilation.protocols.of(own);
  const sites = source.offers.filter(({ op }) => (op === 'serve') === (kind === KIND.server));
  const borrowed = kind === KIND.server && !step.dying.includes(step.args[0]);
  const holding = (path: Trace, value: Value): Step =>
    kind === KIND.server ? advance(path, step, undefined, value) : advance(path, step, value);
  const owning = (path: Trace): Word => {
    if (borrowed && !source.endsInNumber) path.do(compilation.heap.retain(path.fetch(offered)));
    return offered;
  };
  // A value stands for its own server and its own affine session.
  const asItIs = (path: Trace): Step | undefined =>
    protocol === source ? holding(path, last(compilation, own, LAST, owning(path))) : void path.emit({ kind: 'trap' });
  if (sites.length === 0) return asItIs(trace);
  const begin = (from: Trace, other: (path: Trace, role: Role) => Value): Step | undefined =>
    bySign(compilation, from, step, (path, positive) => {
      const far = other(path, positive ? 'reader' : 'writer');
      const next = holding(path, far);
      if (positive) return next;
      deliver(
        compilation,
        path,
        far,
        protocol,
        suspend(path, startingPoint(compilation, next, own, 'reader')),
        'demand',
      );
      return undefined;
    });
  const address = trace.fetch(offered);
  const mixed = source.numbers || source.objects || sites.length < source.offers.length;
  if (mixed) conclude(compilation, trace.branch(isZero(kindIs(address, kind))), asItIs);
  const small = sites.filter(
    ({ bodies }) => weight(bodies[0].first, LARGEST_INLINED_OFFER + 1) <= LARGEST_INLINED_OFFER,
  );
  const inlined =
    trace.cold || compilation.allowance <= 0 || sites.length > MOST_INLINED_OFFERS
      ? []
      : small.filter((site) => !trace.trail.includes(site));
  for (const [at, site] of inlined.entries()) {
    const layout = offerLayout(compilation, site);
    const { first, own: inside } = site.bodies[0];
    const path = at === sites.length - 1 ? trace : trace.branch(binary('eq', load(address), layout.header));
    path.trail = [...path.trail, site];
    const environment = open(compilation, path, layout, address, borrowed);
    const next = begin(path, (_, role) => unstarted(compilation, first, inside, role, environment));
    if (sites.length === 1 && !mixed) return next;
    conclude(compilation, path, () => next);
  }
  if (inlined.length === sites.length) return undefined;
  const next = begin(trace, owning);
  return inlined.length > 0 || mixed ? conclude(compilation, trace, () => next) : next;
}
