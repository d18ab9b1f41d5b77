import { printable } from '../../bytecode-spec/errors.ts';
import { formatType } from '../../bytecode-spec/format-type.ts';
import { isValueSort } from '../../bytecode-spec/program.ts';
import { dual, isDual, type Type, type TypeKind } from '../../bytecode-spec/types.ts';
import { isValueKind } from '../../bytecode-spec/value-types.ts';
import type { Source, Span } from '../source.ts';
import type { Name, Statement } from '../syntax.ts';
import type { Binding, Fate, Spent } from './bindings.ts';
import type { Environment } from './environment.ts';
import { refuse } from './log.ts';
import type { Scope } from './scope.ts';

// How errors speak of types and names.

const LONGEST_SPELLING = 160;

/** A type as the user wrote it, if they did. */
export function spell({ definition, types, typeVariables }: Scope, type: Type, variables = typeVariables): string {
  const written = definition.spellings.get(type);
  const text = written && definition.resolution.source.text.slice(written.start, written.end);
  if (text && text.length < LONGEST_SPELLING && !/\/[/*]/.test(text)) return text.replace(/\s+/g, ' ');
  const names = variables.map(({ text }) => text);
  return formatType(types, type, names);
}

/** A type in backticks. If a name in it has since come to mean another type, this says which one it is. */
export function show(scope: Scope, type: Type): string {
  const hidden = hiddenNameIn(scope, type);
  const text = `\`${spell(scope, type)}\``;
  if (!hidden) return text;
  const { file, line } = hidden.source.site(hidden.name);
  const where = hidden.source === scope.definition.resolution.source ? 'line ' : `${printable(file)}:`;
  return `${text} (with the earlier \`${hidden.name.text}\`, of ${where}${line})`;
}

/** About as many nodes as a message shows of a type. */
const NODES_SHOWN = 40;

function hiddenNameIn(scope: Scope, root: Type): { name: Name; source: Source } | undefined {
  const { types, typeVariables, definition, environment } = scope;
  const lastVariable = ({ text }: Name): Name | undefined => typeVariables.findLast((other) => other.text === text);
  const reached = [root];
  for (let at = 0; at < Math.min(reached.length, NODES_SHOWN); at++) {
    const { kind, index, parts } = types.node(reached[at]);
    const name = kind === 'variable' ? typeVariables[index] : undefined;
    if (name && lastVariable(name) !== name) return { name, source: definition.resolution.source };
    const symbol = kind === 'named' ? environment.named.symbolOf(index) : undefined;
    const current = symbol && (definition.namespace.types.get(symbol.name.text) ?? symbol);
    if (symbol && (current !== symbol || lastVariable(symbol.name))) return symbol;
    reached.push(...parts.slice(0, NODES_SHOWN));
  }
  return undefined;
}

export function describe(scope: Scope, { sort, type, valueType }: Binding): string {
  if (valueType !== undefined) return `is a value of type \`${scope.definition.unknowns.format(valueType)}\``;
  return sort === 'server' ? `is unrestricted, of type ${show(scope, type)}` : `has type ${show(scope, type)}`;
}

/** For each kind of type and for its dual. */
const NEXT_ACTIONS: Partial<Record<TypeKind, [string, string]>> = {
  close: ['`close $`', '`wait $`'],
  send: ['`send $(...)`', '`recv $(...)`'],
  choice: ['to select a label, `#label $`', '`case $ of { ... }`'],
  bang: ['`!$(...)`', '`call $(...)`'],
  affine: ['`affine $`', '`use $` or `discard $`'],
  state: ['`cell $(...)`', '`take $(...)` or `release $`'],
  statel: ['`empty $`', '`put $(...)`'],
  sendty: ['`sendty $(...)`', '`recvty $(...)`'],
  variable: ['to forward it or pass it on', 'to forward it or pass it on'],
};

const ON_VALUES = ['`let $ ...`', 'to read it in an expression'];

const NOT_OF_VALUES =
  'it can only be passed on, since its parts are not all values that it can hold; ' +
  'a type parameter of a process ranges over values if it is written `value A`';

/** Says what the protocol asks for next. */
export function nextAction({ types, values }: Environment, { name, sort, type }: Binding): string | undefined {
  if (sort === 'server') return `start a session with \`call ${name.text}(y)\``;
  const head = types.head(type);
  const { kind } = types.node(head);
  if (isValueKind(kind) && values.of(head & ~1) === undefined) return NOT_OF_VALUES;
  const form = (isValueKind(kind) ? ON_VALUES : NEXT_ACTIONS[kind])?.[head & 1];
  return isValueSort(sort) || !form ? undefined : `the next action on it is ${form.replaceAll('$', name.text)}`;
}

/** Refuses an action that the name's type does not allow. */
export function cannot(scope: Scope, action: string, name: Name, binding: Binding, advice?: string): never {
  return refuse(name, `cannot ${action} \`${name.text}\``, {
    label: `\`${name.text}\` ${describe(scope, binding)} here`,
    related: binding.note === undefined ? undefined : { span: binding.name, label: binding.note },
    hint: advice ?? nextAction(scope.environment, binding),
  });
}

/** Refuses a `use` or a `discard` of a name that is copyable. */
export function notAffine(scope: Scope, action: string, name: Name, binding: Binding): never {
  const { text } = name;
  const inferred = `this needs \`${text}\` to be copyable, so \`use ${text}\` is inferred before it`;
  const atEnd = action === 'discard' ? ', or write `()` if it ends the process' : '';
  return refuse(name, `cannot ${action} \`${text}\``, {
    label: `\`${text}\` ${describe(scope, binding)} here`,
    related: binding.usedAt && { span: binding.usedAt, label: inferred },
    hint: `a copyable name needs no \`${action}\`: leave it out${atEnd}`,
  });
}

/** For a session whose type is a type parameter, and that is treated as a value. */
export function valueParameterHint({ types, typeVariables, definition }: Scope, type: Type): string | undefined {
  const { kind, index } = types.node(types.head(type));
  const owner = definition.resolution.symbolOf(definition.name);
  const name = kind === 'variable' ? typeVariables[index] : undefined;
  if (!name || owner?.kind !== 'process' || !owner.declaration?.typeParameters.includes(name)) return undefined;
  const { text } = name;
  return `\`${text}\` may be any session, which can only be forwarded or passed on; for a value, declare it as \`<value ${text}>\``;
}

/** For a name that is read, though it provides a value of the type `provided`. */
function providerHint(scope: Scope, binding: Binding, provided: Type): string {
  const { types, bindings } = scope;
  const reads = `~${spell(scope, provided)}`;
  const holdsIt = ({ type }: Binding): boolean =>
    (types.is(type, 'statel', false) || types.is(type, 'state', false)) &&
    types.node(types.head(type)).parts[0] === dual(provided);
  const isTaken = binding.type !== provided && [...bindings.inFlight, ...bindings.endpoints()].some(holdsIt);
  if (isTaken) return `the cell's type lacks a \`~\`: one that holds values is used as \`usage ${reads}\``;
  return `this end provides the value; the end that reads it has type \`${spell(scope, dual(provided))}\``;
}

/** Whether a name is what the current loop starts with, or a part of that tuple. */
function isCarried({ place }: Scope, name: Name): boolean {
  const statement = place as Statement;
  const start = statement.kind === 'loop' ? statement.carried?.value : undefined;
  const parts = start?.kind === 'tuple' ? start.parts : [start];
  return parts.some((part) => part?.kind === 'name' && part.name === name);
}

const ONLY_VALUES = '`with` carries only values; to pass a session from round to round, write a recursive process';

/** Refuses a name in an expression. `inner` is its type after any `use`, `?` and `call`. */
export function unreadable(scope: Scope, name: Name, binding: Binding, inner: Type): never {
  const advice =
    scope.environment.values.of(inner) === undefined
      ? (valueParameterHint(scope, inner) ?? (isCarried(scope, name) ? ONLY_VALUES : undefined))
      : providerHint(scope, binding, inner);
  return cannot(scope, 'read a value from', name, binding, advice);
}

/** For an endpoint that is not finished where its name ends. */
export function unfinishedHint(scope: Scope, binding: Binding): string | undefined {
  const { environment, definition, bindings } = scope;
  const { text } = binding.name;
  const visible = bindings.visible().find(({ name }) => name.text === text);
  if (visible?.variable === binding.variable) return nextAction(environment, binding);
  const isLocalValue = visible?.symbol && definition.localValues.has(visible.symbol);
  if (!isLocalValue || environment.values.of(binding.type) === undefined) return 'a later binding of the name hides it';
  return `a local value \`${text}\` hides it; to provide the session, end with \`let ${text} ...\`, with no \`=\``;
}

/** Refuses a name of one type where another is `needed`. */
export function mismatch(scope: Scope, name: Name, source: Binding, needed: Type, what: string): never {
  const flipped = source.sort === 'endpoint' && scope.environment.equality.equal(source.type, dual(needed));
  return refuse(name, `${what} must be a name of type ${show(scope, needed)}`, {
    label: `\`${name.text}\` ${describe(scope, source)}`,
    hint: flipped ? 'the two types are duals: this is the other end of such a session' : undefined,
  });
}

/** Refuses a value where the other side has the type `theirs`, and so provides a value too. */
export function bothProvide(scope: Scope, value: Span, theirs: Type, what: string): never {
  const [provides, reads] = [show(scope, theirs), `\`~${spell(scope, theirs)}\``];
  return refuse(value, `${what} cannot be a value, since the other side is the one that provides a value there`, {
    label: `the other side has this at type ${provides}`,
    hint: `a name of type ${provides} is given its value with \`let\`; one that is read has type ${reads}`,
  });
}

const FATES: Record<Fate, string> = {
  used: 'was already used here',
  busy: 'is in the middle of this action',
  moved: 'went to the process inside this',
  'moved by share': 'went to the left side of this',
  'kept from server': 'is discarded where this server starts',
};

/** How to use a negative endpoint of each kind more than once. */
const COPYING: Partial<Record<TypeKind, string>> = {
  int: 'an `int` can be copied, and an `lint` cannot',
  bool: 'a `bool` can be copied, and an `lbool` cannot',
  string: 'a `string` can be copied, and an `lstring` cannot',
  state: 'to give a cell to two processes, write `share c { ... || ... }`',
};

const ONE_CELL =
  'the sides of a `share` have only the one cell that it names in common, which rules out deadlock; ' +
  'keep what both need in that cell';

/** Refuses a linear name that is gone. */
export function alreadySpent(scope: Scope, name: Name, { last, fate, place }: Spent): never {
  const { types } = scope;
  const related = { span: place, label: `\`${name.text}\` ${FATES[fate]}` };
  if (fate === 'kept from server') {
    const hint = 'its body runs once for each call, and an affine session can be used only once';
    refuse(name, `a replicated server cannot hold the affine name \`${name.text}\``, { related, hint });
  }
  const kind = isDual(last.type) ? types.node(last.type).kind : undefined;
  const isSecondCell = fate === 'moved by share' && types.is(last.type, 'state', false);
  const hint = isSecondCell ? ONE_CELL : kind && (COPYING[kind] ?? valueParameterHint(scope, last.type));
  return refuse(name, `\`${name.text}\` is linear, and is used a second time`, { related, hint });
}
