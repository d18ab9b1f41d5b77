import { isValueSort } from '../../../bytecode-spec/program.ts';
import { dual, type Type } from '../../../bytecode-spec/types.ts';
import type { LocalSymbol } from '../../resolve/symbols.ts';
import type { Name } from '../../syntax.ts';
import { promote, readValue, useAll } from '../implicit.ts';
import { refuse } from '../log.ts';
import { lookup } from '../names.ts';
import { recordName } from '../recording.ts';
import type { Scope } from '../scope.ts';
import { describe, unreadable } from '../wording.ts';
import { broken } from './fit.ts';
import { subterms, type Term, type TermOf } from './terms.ts';

// Names in expressions. One that is no value yet is a session, and to read it is an action that others can observe.

/** The modality that an expression is lifted through. It bounds the linear names that the expression may read. */
export type Lifting = 'none' | 'affine' | '!';

/** The layers of `?` that reading a name may go through. */
const MOST_LAYERS = 64;

/** What is left of an endpoint's type after any `use`, `?` and `call`. */
function opened({ types, environment }: Scope, type: Type): Type {
  let current = environment.afterUses(type);
  for (let layer = 0; layer < MOST_LAYERS && types.is(current, 'bang', false); layer++) {
    current = environment.afterUses(types.inside(current));
  }
  return current;
}

export function typeName(scope: Scope, name: Name): Term {
  const { resolution, localValues, log, doubted, unknowns } = scope.definition;
  const symbol = resolution.localOf(name);
  const pattern = symbol && localValues.get(symbol);
  if (pattern && !scope.bindings.entry(symbol)) {
    recordName(scope, name, { valueType: pattern.type });
    return { kind: 'local', pattern, type: pattern.type, span: name };
  }
  const term = log.attempt((): Term => {
    const binding = lookup(scope, name);
    const inner = opened(scope, binding.type);
    const type =
      binding.valueType ?? scope.environment.values.of(dual(inner)) ?? unreadable(scope, name, binding, inner);
    if (!isValueSort(binding.sort)) return { kind: 'read', name, type, span: name };
    return { kind: 'variable', variable: binding.variable, type, span: name };
  });
  if (!term && symbol && scope.bindings.find(symbol)?.sort === 'endpoint') doubted.add(symbol);
  return term && term.type !== unknowns.broken ? term : broken(scope, name);
}

/** Emits what reads the names of one expression. */
export class Reader {
  /** The terms whose values are at hand already. */
  readonly ready = new Map<Term, number>();

  constructor(
    private readonly scope: Scope,
    private readonly lifting: Lifting,
  ) {}

  /** Gives the variable of the value. */
  read(name: Name): number {
    const { scope, lifting } = this;
    const { environment, code, bindings } = scope;
    let current = promote(scope, lookup(scope, name));
    const mayBeLifted = lifting === 'none' || (lifting === 'affine' && environment.isDisposable(current.type));
    if (current.sort === 'endpoint' && !mayBeLifted) {
      refuse(name, `the linear name \`${name.text}\` cannot be part of a value of \`${lifting}\` type`, {
        label: `\`${name.text}\` ${describe(scope, current)}`,
        hint: 'such a value may be dropped, and a linear name may not; an `int`, a `bool` or a `string` can be copied',
      });
    }
    while (current.sort === 'server') {
      const called = code.compute('call', { args: [current.variable] }, name);
      current = promote(scope, bindings.add(scope.unnamed(called, current.type)));
    }
    if (current.sort !== 'endpoint') return current.variable;
    const used = useAll(scope, current);
    scope.spend(used, name);
    return readValue(scope, used, name);
  }

  /**
   * Reads the linear names of a term now, and promotes the others, since some of the term may be skipped or repeated.
   * A name that several branches mention is read once. A server is called here too if `callsServers`, though not for a
   * branch or a round: a call on the right of `and` or `or` is made whether or not that side is needed.
   */
  readAhead(root: Term, callsServers: boolean): void {
    const { scope, ready } = this;
    // A function has only values.
    if (scope.definition.isFunction) return;
    const values = new Map<LocalSymbol, number>();
    /** The linear names that have been read on the path that the walk is on. */
    const onPath = new Set<LocalSymbol>();

    const visitRead = (term: TermOf<'read'>, calls: boolean, taken: LocalSymbol[]): void => {
      const symbol = scope.definition.resolution.localOf(term.name) as LocalSymbol;
      let variable = onPath.has(symbol) ? undefined : values.get(symbol);
      if (variable === undefined) {
        const { sort } = promote(scope, lookup(scope, term.name));
        if (sort === 'server' && !calls) return;
        variable = this.read(term.name);
        if (sort === 'endpoint') values.set(symbol, variable);
      }
      ready.set(term, variable);
      if (!values.has(symbol)) return;
      onPath.add(symbol);
      taken.push(symbol);
    };

    const visitConditional = ({ arms, otherwise }: TermOf<'conditional'>, taken: LocalSymbol[]): void => {
      const inBranches: LocalSymbol[] = [];
      for (const { condition, value } of arms) {
        visit(condition, false, taken);
        const first = inBranches.length;
        visit(value, false, inBranches);
        for (const symbol of inBranches.slice(first)) onPath.delete(symbol);
      }
      visit(otherwise, false, taken);
      for (const symbol of inBranches) {
        onPath.add(symbol);
        taken.push(symbol);
      }
    };

    // A long sum is a deep term, so this keeps its own stack. `taken` collects the names that it puts on the path.
    const visit = (start: Term, calls: boolean, taken: LocalSymbol[]): void => {
      const stack = [start];
      for (let term = stack.pop(); term; term = stack.pop()) {
        if (ready.has(term)) continue;
        if (term.kind === 'read') visitRead(term, calls, taken);
        else if (term.kind === 'conditional') visitConditional(term, taken);
        else if (term.kind === 'fold' && calls) visit(term, false, taken);
        else for (const inner of subterms(term).toReversed()) stack.push(inner);
      }
    };

    visit(root, callsServers, []);
  }
}
