import { isValueSort } from '../../bytecode-spec/program.ts';
import type { Type, TypeKind } from '../../bytecode-spec/types.ts';
import type { LocalSymbol, UnknownSymbol } from '../resolve/symbols.ts';
import type { Binder, Name, TypeSyntax } from '../syntax.ts';
import { type Binding, type Descent, isSpent, type Spent } from './bindings.ts';
import { promote, useAll } from './implicit.ts';
import { Refusal, refuse, refuseUnknown } from './log.ts';
import { recordAnnotation, recordName } from './recording.ts';
import type { Scope } from './scope.ts';
import { alreadySpent, cannot, notAffine, show } from './wording.ts';

// From the names of the source to their bindings.

/** What a name is now. It is refused if it is unknown, spent or in doubt, or is a value that has an error. */
export function lookup(scope: Scope, name: Name): Binding {
  const { resolution, doubted } = scope.definition;
  const resolved = resolution.symbolOf(name);
  if (resolved.kind === 'unknown') unknown(scope, name, resolved);
  const provided = resolution.hiddenReads.get(name);
  const symbol = provided ? (revealHidden(scope, name, provided) ?? provided) : (resolved as LocalSymbol);
  const entry = scope.bindings.entry(symbol);
  if (!entry || doubted.has(symbol)) throw new Refusal();
  if (isSpent(entry)) alreadySpent(scope, name, entry);
  recordName(scope, name, entry);
  if (entry.valueType === scope.definition.unknowns.broken) throw new Refusal();
  return entry;
}

/** The name may be a slip for another, which then misses an action. With no good guess, that may be any endpoint. */
function unknown(scope: Scope, name: Name, symbol: UnknownSymbol): never {
  const { doubted, log } = scope.definition;
  const meant = log.isFull ? undefined : symbol.meant?.();
  if (meant && scope.bindings.find(meant)?.sort === 'endpoint') doubted.add(meant);
  for (let block: Scope | undefined = scope; block && !meant && !log.isFull; block = block.outer) {
    for (const endpoint of block.bindings.endpoints()) if (endpoint.symbol) doubted.add(endpoint.symbol);
  }
  return refuseUnknown(name, symbol);
}

/** The nearest copyable name that the endpoint of a `let` hides. The block that holds it promotes it, if none has. */
function revealHidden(scope: Scope, name: Name, provided: LocalSymbol): LocalSymbol | undefined {
  const symbol = nearestCopyable(scope, provided.hides);
  if (symbol) scope.definition.hiddenReads.noteRead(symbol);
  const binding = scope.bindings.find(symbol);
  if (!symbol || !binding) return symbol;
  scope.definition.notes?.symbols.set(name, symbol);
  let holder: Scope | undefined = binding.sort === 'endpoint' ? scope : undefined;
  while (holder && !holder.bindings.endpoint(binding.variable)) holder = holder.outer;
  if (holder) promote(holder, binding);
  return symbol;
}

/** The first name that is copyable or can be made so, among `from` and those that it hides. */
export function nearestCopyable(
  { bindings, environment, definition }: Scope,
  from?: LocalSymbol,
): LocalSymbol | undefined {
  const { copyableUnder, doubted } = definition;
  const passed: (Binding | Spent)[] = [];
  let symbol = from;
  for (; symbol && !doubted.has(symbol); symbol = symbol.hides) {
    const entry = bindings.entry(symbol);
    if (!entry || (!isSpent(entry) && (entry.sort !== 'endpoint' || environment.isPromotable(entry.type)))) break;
    passed.push(entry);
    if (!copyableUnder.has(entry)) continue;
    symbol = copyableUnder.get(entry);
    break;
  }
  for (const entry of passed) copyableUnder.set(entry, symbol);
  return symbol;
}

/** The endpoint that an action is on, after any `use` that it needs, with its type unfolded. */
export function subject(scope: Scope, name: Name, kind: TypeKind, positive: boolean, action: string): [Binding, Type] {
  const { types, bindings, definition } = scope;
  const suits = ({ sort, type }: Binding): boolean => sort === 'endpoint' && types.is(type, kind, positive);
  try {
    const found = lookup(scope, name);
    const needsAffine = kind === 'affine' && !positive;
    if (needsAffine && (found.usedAt || isValueSort(found.sort))) notAffine(scope, action, name, found);
    const binding = needsAffine ? found : useAll(scope, found);
    return suits(binding) ? [binding, types.head(binding.type)] : cannot(scope, action, name, binding);
  } catch (error) {
    const others = error instanceof Refusal && !definition.log.isFull ? bindings.endpoints() : [];
    for (const other of others) if (other.symbol && suits(other)) definition.excused.add(other.symbol);
    throw error;
  }
}

/** The type of a bound name: the inferred one, or an annotation that agrees with it. */
export function annotated(scope: Scope, name: Name, annotation: TypeSyntax | null, inferred: Type): Type {
  if (!annotation) return inferred;
  const written = scope.written(annotation);
  if (scope.environment.equality.equal(written, inferred)) return written;
  return refuse(annotation, `\`${name.text}\` has type ${show(scope, inferred)}, not ${show(scope, written)}`);
}

export type BindingFields = Omit<Binding, 'symbol' | 'name'>;

/** Gives the name at a binder its first binding. */
export function declare(scope: Scope, name: Name, fields: BindingFields): Binding {
  recordName(scope, name, fields);
  return scope.bindings.add({ symbol: scope.definition.resolution.localOf(name), name, ...fields });
}

/** The same for an endpoint. A copyable value is read as it is bound. */
export function declareEndpoint(scope: Scope, name: Name, fields: Omit<BindingFields, 'sort'>): void {
  const binding = declare(scope, name, { sort: 'endpoint', ...fields });
  if (scope.environment.isCopyableValue(fields.type)) promote(scope, binding);
}

/** Binds the endpoint that an action makes. If its annotation is wrong, the name is left in doubt. */
export function bind(
  scope: Scope,
  { name, annotation }: Binder,
  variable: number,
  inferred: Type,
  descent: Descent,
): void {
  const type = scope.definition.log.attempt(() => annotated(scope, name, annotation, inferred));
  if (type === undefined) return;
  if (!annotation) recordAnnotation(scope, name, { sort: 'endpoint', type });
  declareEndpoint(scope, name, { variable, type, descent });
}
