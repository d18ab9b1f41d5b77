import type { Op } from '../../bytecode-spec/opcodes.ts';
import { dual, type Type } from '../../bytecode-spec/types.ts';
import type { StepFields } from '../elaborate/code.ts';
import type { LocalSymbol } from '../resolve/symbols.ts';
import type { Span } from '../source.ts';
import { type Binding, below, type Fate } from './bindings.ts';
import { recordAction } from './recording.ts';
import type { Scope } from './scope.ts';
import { show, unfinishedHint } from './wording.ts';

// The actions that the source may leave out: `use`, `?`, reading a copyable value, `discard` and `release`.

export function use(scope: Scope, binding: Binding): Binding {
  const { types } = scope;
  scope.code.emit('use', { args: [binding.variable] });
  return scope.bindings.advance(binding, types.inside(binding.type));
}

export function inferUse(scope: Scope, binding: Binding): Binding {
  recordAction(scope, 'use', binding);
  return use(scope, binding);
}

/** How many `use` the type of a name asks for. */
export function usesLeft({ environment, types }: Scope, { sort, type }: Binding): number {
  if (sort !== 'endpoint') return 0;
  const inner = environment.afterUses(type);
  let count = 0;
  for (let current = type; current !== inner; current = types.inside(current)) count++;
  return count;
}

/** Infers as many `use` as the type asks for, but for the last `spared`. */
export function useAll(scope: Scope, binding: Binding, spared = 0): Binding {
  let current = binding;
  for (let left = usesLeft(scope, binding); left > spared; left--) current = inferUse(scope, current);
  return current;
}

/** Reads the value that ends a session, and gives its variable. */
export function readValue({ code, environment: { values } }: Scope, endpoint: Binding, span?: Span): number {
  const { text } = endpoint.name;
  const variable = code.compute('read', { args: [endpoint.variable] }, span, text);
  return code.holds(variable, values.parameter(text, values.of(dual(endpoint.type)) as Type));
}

/**
 * Turns a `?` endpoint into a server, or the endpoint of a copyable value into that value. Leaves any other name as it
 * is. `isWritten` says that the source has the `?`.
 */
export function promote(scope: Scope, binding: Binding, isWritten = false): Binding {
  const { types, code, bindings, environment } = scope;
  if (binding.sort !== 'endpoint' || !environment.isPromotable(binding.type)) return binding;
  const opened = useAll(scope, binding);
  const used = opened === binding ? binding : { ...opened, usedAt: scope.place };
  const value = environment.values.of(dual(used.type));
  if (value !== undefined) {
    return bindings.update(used, { variable: readValue(scope, used), sort: environment.values.sortOf(value) });
  }
  if (!isWritten) recordAction(scope, '?', used);
  const server = { name: used.name.text, sort: 'server', type: types.inside(used.type) } as const;
  const variable = code.holds(code.compute('why', { args: [used.variable] }, undefined, server.name), server);
  return bindings.update(used, { variable, sort: 'server', type: server.type, descent: below(used) });
}

/** Whether a name that the current statement mentions is needed again. What follows a block around it counts too. */
export function isNeededAgain(scope: Scope, symbol: LocalSymbol): boolean {
  const { resolution, hiddenReads } = scope.definition;
  const { usage } = resolution;
  const isNeededAfter = (statement: Span): boolean =>
    usage.isNeededAgain(statement, symbol) || (usage.isHiddenLater(statement, symbol) && hiddenReads.mayRead(symbol));
  let isNeeded = isNeededAfter(scope.place);
  for (let { block } = scope; block && !isNeeded; { block } = block.around) isNeeded = isNeededAfter(block.statement);
  return isNeeded;
}

/** Promotes a name that the current statement is not the last to need. */
export function keepIfNeeded(scope: Scope, binding: Binding): Binding {
  const { symbol, sort } = binding;
  return symbol && sort === 'endpoint' && isNeededAgain(scope, symbol) ? promote(scope, binding) : binding;
}

export function inferDrop(scope: Scope, op: 'discard' | 'release', binding: Binding, fate?: Fate): void {
  recordAction(scope, op, binding);
  scope.code.emit(op, { args: [scope.spend(binding, scope.place, fate)] });
}

/** Gives up an endpoint that nothing uses, and says whether its type allows that. */
export function drop(scope: Scope, binding: Binding): boolean {
  const { types } = scope;
  if (types.is(binding.type, 'affine', false)) inferDrop(scope, 'discard', binding);
  else if (binding.shared && types.is(binding.type, 'state', false)) inferDrop(scope, 'release', binding);
  else return promote(scope, binding) !== binding;
  return true;
}

/**
 * Whether an error about this endpoint would be news. After one it is not, and the name is in doubt. If its path ends
 * here it is only excused, so that other branches still follow its protocol.
 */
export function isFirstComplaint({ definition }: Scope, { symbol }: Binding, pathEnds = false): boolean {
  if (!symbol) return true;
  const { doubted, excused } = definition;
  const isNews = !doubted.has(symbol) && !excused.has(symbol);
  (pathEnds ? excused : doubted).add(symbol);
  return isNews;
}

/** Drops an endpoint whose name goes out of scope, as `ending` says, or reports that it is not finished. */
export function finish(scope: Scope, binding: Binding, ending = 'this process ends'): void {
  if (drop(scope, binding) || scope.definition.log.isFull || !isFirstComplaint(scope, binding, true)) return;
  const { name } = binding;
  scope.definition.log.error(scope.place, `${ending}, but the session \`${name.text}\` is not finished`, {
    label: `\`${name.text}\` still has type ${show(scope, binding.type)}`,
    related: { span: name, label: `\`${name.text}\` is bound here` },
    hint: unfinishedHint(scope, binding),
  });
}

/** Ends the block with an instruction, after the drops that are inferred. */
export function end(scope: Scope, op: Op, fields?: StepFields): void {
  for (const binding of scope.bindings.endpoints()) finish(scope, binding);
  scope.code.emit(op, fields);
}
