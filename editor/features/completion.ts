import type { Typing } from '../../frontend/check/findings.ts';
import { SYNONYMS } from '../../frontend/expand/actions.ts';
import { FORMS } from '../../frontend/parse/keywords.ts';
import { PRELUDE_NAMES } from '../../frontend/prelude.ts';
import {
  BUILT_IN_ACTIONS,
  BUILT_IN_FUNCTIONS,
  BUILT_IN_TYPES,
  type BuiltInFunction,
} from '../../frontend/resolve/built-ins.ts';
import { publicNames } from '../../frontend/resolve/members.ts';
import type { Namespace } from '../../frontend/resolve/namespace.ts';
import type { BuiltInSymbol, DefinedSymbol } from '../../frontend/resolve/symbols.ts';
import type { Span } from '../../frontend/source.ts';
import type { Name } from '../../frontend/syntax.ts';
import { dual, isValueSort } from '../../frontend/type-tools.ts';
import { Draft } from '../analysis/draft.ts';
import { type Examined, examineInstead, scopeAt } from '../analysis/examine.ts';
import { expectedAfter, HOLES, type Hole, mend } from '../analysis/mend.ts';
import type { Program } from '../analysis/workspace.ts';
import type { Completion, Completions } from '../answers.ts';
import { rangeOf, startOfLine } from '../positions.ts';
import { labelUses, unusedLabels } from '../protocol/labels.ts';
import { textOf } from '../protocol/moves.ts';
import { type NextStatement, nextStatements, otherStatements } from '../protocol/statements.ts';
import { regionAt, tokensBefore } from './cursor.ts';
import { SYMBOL_KINDS, signatureOf } from './describe.ts';
import { EXPRESSION_PHRASES, ITEM_PHRASES, STATEMENT_PHRASES, TYPE_PHRASES } from './phrases.ts';

// The grammar says what kind of thing can stand at the cursor. The item is then checked with a hole of that kind in
// place of the word there, and the checker says what the names are at the hole.

/** The item as it was checked, and where its hole is. */
interface Probe extends Examined {
  readonly namespace: Namespace;
  readonly offset: number;
  /** The tokens of the item before that word. */
  readonly before: readonly Name[];
  /** Whether the word has its arguments, or its subject, after it already. */
  readonly isFollowed: boolean;
}

/** Where the grammar can read several of these, the first is meant. */
const OFFERS: readonly [Hole, (probe: Probe) => Completion[]][] = [
  ['a process', statements],
  ['an expression', expressions],
  ['a type', types],
  ['a label', branches],
  ['a name', subjects],
];

/** `modules` has the paths of the standard library. */
export function completions(program: Program, offset: number, modules: readonly string[]): Completions {
  const { source } = program;
  const { text } = source;
  const path = /^\s*import\s*"([\w/]*)$/.exec(text.slice(startOfLine(text, offset), offset))?.[1];
  if (path !== undefined) {
    const range = rangeOf(source, { start: offset - path.length, end: wordAt(text, offset).end });
    return { range, items: modules.map((label) => ({ label, kind: 'module' })) };
  }
  const region = regionAt(program, offset);
  const word = wordAt(text, offset);
  const none = { range: rangeOf(source, word), items: [] };
  const typed = text.slice(word.start, offset);
  const before = tokensBefore(text, region, offset)?.filter(({ start }) => start < word.start);
  if (!before || /^\d/.test(typed)) return none;

  const expected = expectedAfter(Draft.of(text, { start: region.start, end: word.start }));
  const [hole, offer] = OFFERS.find(([each]) => expected?.has(each) ?? true) ?? [];
  if (!hole || !offer) return none;
  const isFollowed = typed !== '' && /^(\(|<(?!-)|[ \t]+\w)/.test(text.slice(word.end, word.end + 20));
  const hasArguments = isFollowed && hole === 'a process' && /[(<]/.test(text[word.end] ?? '');
  const whole = Draft.of(text, { start: region.start, end: Math.max(region.end, word.end) });
  const inRegion = { start: word.start - region.start, end: word.end - region.start };
  const mended = mend(whole.replace(inRegion, HOLES[hasArguments ? 'a name' : hole])) ?? [];
  const probe = { ...examineInstead(program, region, mended, word.start), offset: word.start, before, isFollowed };
  const items = [...(expected ? [] : ITEM_PHRASES), ...offer(probe)];
  // After a `#` only a label can follow, and after `::` only what a module defines.
  const prefix = /^#|^\w+::/.exec(typed)?.[0] ?? '';
  return { ...none, items: items.filter(({ label }) => label.startsWith(prefix)) };
}

/** The name, label or `module::name` that the cursor is in or just after. */
function wordAt(text: string, offset: number): Span {
  const from = Math.max(0, offset - 200);
  const typed = /(#|\w+::)?\w*$/.exec(text.slice(from, offset))?.[0] ?? '';
  const rest = typed ? /^\w*/.exec(text.slice(offset, offset + 200))?.[0] : '';
  return { start: offset - typed.length, end: offset + (rest?.length ?? 0) };
}

/** The latest first. */
function localsAt(probe: Probe): [string, Typing][] {
  const locals = [...(scopeAt(probe, probe.offset)?.locals ?? [])];
  return locals.reverse().map(([{ name }, typing]) => [name.text, typing]);
}

const asLocal = ([label, typing]: [string, Typing]): Completion => ({ label, kind: 'local', detail: typing.text() });

const allStatements = (probe: Probe, name: string, typing: Typing): NextStatement[] => [
  ...nextStatements(probe, name, typing),
  ...otherStatements(probe, name, typing),
];

function statements(probe: Probe): Completion[] {
  const { environment, namespace, isFollowed } = probe;
  const locals = localsAt(probe);
  const actions = locals.flatMap(([name, typing]) =>
    allStatements(probe, name, typing).map(({ label, snippet, keyword, next }): Completion => {
      const detail = next && `then ${textOf(environment, next)}`;
      // In front of a subject, only the start of the statement is wanted.
      return isFollowed
        ? { kind: 'action', label: keyword === '#' ? label.split(' ')[0] : keyword, detail }
        : { kind: 'action', label, snippet, detail };
    }),
  );
  const forwards = locals.flatMap((one, at) =>
    locals
      .slice(at + 1)
      .flatMap((other): Completion[] =>
        areDuals(probe, one[1], other[1]) ? [{ kind: 'action', label: `fwd ${other[0]} ${one[0]}` }] : [],
      ),
  );
  const predefined = PRELUDE_NAMES.flatMap((name) => namespace.predefined(name) ?? []);
  const builtIns = BUILT_IN_ACTIONS.map((word): BuiltInSymbol => ({ kind: 'built-in action', word }));
  return [
    ...actions,
    ...forwards,
    ...definitions(probe, 'processes', [...predefined, ...builtIns]),
    ...STATEMENT_PHRASES,
  ];
}

function areDuals({ environment }: Probe, one: Typing, other: Typing): boolean {
  return one.sort === 'endpoint' && other.sort === 'endpoint' && environment.equality.equal(one.type, dual(other.type));
}

function expressions(probe: Probe): Completion[] {
  const words = Object.keys(BUILT_IN_FUNCTIONS) as BuiltInFunction[];
  const builtIns = words.map((word): BuiltInSymbol => ({ kind: 'built-in function', word }));
  return [...localsAt(probe).map(asLocal), ...definitions(probe, 'functions', builtIns), ...EXPRESSION_PHRASES];
}

function types(probe: Probe): Completion[] {
  const bound = probe.occurrences.filter(({ name, symbol }) => 'level' in symbol && name.start < probe.offset);
  const variables = [...new Set(bound.map(({ name }) => name.text))];
  const builtIns = BUILT_IN_TYPES.map((word): BuiltInSymbol => ({ kind: 'built-in type', word }));
  // Only the definition of a type may name one that comes later.
  const later = probe.written.some(({ kind }) => kind === 'types') ? probe.namespace.laterTypes.values() : [];
  return [
    ...variables.map((label): Completion => ({ label, kind: 'type' })),
    ...definitions(probe, 'types', [...later, ...builtIns]),
    ...TYPE_PHRASES,
  ];
}

/** After the `|` of a `case`. */
function branches(probe: Probe): Completion[] {
  const use = labelUses(probe).find(({ label }) => label.start === probe.offset);
  const hasColon = /^#?\w*\s*:/.test(probe.source.text.slice(probe.offset));
  return (use ? unusedLabels(probe, use) : []).map(({ label, next }) => ({
    kind: 'label',
    label: `#${label}`,
    snippet: hasColon ? undefined : `#${label}: `,
    detail: next && textOf(probe.environment, next),
  }));
}

/** After the start of an action: the names that allow it. Any other name that the grammar asks for is a new one. */
function subjects(probe: Probe): Completion[] {
  const [third, second, last] = [-3, -2, -1].map((at) => probe.before.at(at)?.text ?? '');
  const locals = localsAt(probe);
  const allow = (test: (statement: NextStatement) => boolean): Completion[] =>
    locals.filter(([name, typing]) => allStatements(probe, name, typing).some(test)).map(asLocal);
  if (second === '#') return allow(({ label }) => label.startsWith(`#${last} `));
  if (FORMS.get(second) === 'forward' && last !== '!') {
    const first = locals.find(([name]) => name === last)?.[1];
    return locals.filter(([, typing]) => first && areDuals(probe, first, typing)).map(asLocal);
  }
  const keyword = keywordOf(second, last);
  if (ON_ANY_SESSION.has(keyword) || (third === 'fwd' && second === '!')) {
    return locals.filter(([, { sort }]) => !isValueSort(sort)).map(asLocal);
  }
  return allow((statement) => statement.keyword === (SYNONYMS.get(keyword) ?? keyword));
}

/** The keyword of an action, from the last two tokens before its subject. */
function keywordOf(second: string, last: string): string {
  if (last === '(' && second.startsWith('scan')) return 'scan';
  return last === '!' && FORMS.has(second) ? `${second}!` : last;
}

const ON_ANY_SESSION = new Set('fwd fwd! forward unreachable unfold clltype sshare shareL shareR ?'.split(' '));

/** The definitions of one kind that are in force, the latest first, the `others`, and those of the modules. */
function definitions(
  probe: Probe,
  group: keyof typeof SYMBOL_KINDS,
  others: readonly (DefinedSymbol | BuiltInSymbol)[],
): Completion[] {
  const { namespace, source, span, written } = probe;
  const mayCallItself = written.some((item) => item.kind !== 'processes' || item.recursion);
  const isOwn = (symbol: DefinedSymbol): boolean => symbol.source === source && symbol.name.start >= span.start;
  const inForce = [...namespace[group].values()].filter((symbol) => mayCallItself || !isOwn(symbol)).reverse();
  const found = new Map<string, DefinedSymbol | BuiltInSymbol | undefined>();
  for (const symbol of [...inForce, ...others]) {
    const label = 'name' in symbol ? symbol.name.text : symbol.word;
    if (!found.has(label) && label !== HOLES['a name']) found.set(label, symbol);
  }
  for (const [alias, module] of namespace.modules) {
    for (const name of publicNames(module, group)) found.set(`${alias}::${name}`, module.find(group, name));
  }
  return [...found].flatMap(([label, symbol]) => (symbol ? asDefinition(probe, label, group, symbol) : []));
}

function asDefinition(
  { isFollowed }: Probe,
  label: string,
  group: keyof typeof SYMBOL_KINDS,
  symbol: DefinedSymbol | BuiltInSymbol,
): Completion {
  const { code, parameters, comment } = signatureOf(symbol);
  const withoutArguments = group === 'types' ? undefined : `${label}()`;
  const call = parameters.length > 0 ? `${label}(\${1:})` : withoutArguments;
  const snippet = isFollowed ? undefined : call;
  return { label, kind: SYMBOL_KINDS[group], snippet, detail: code, documentation: comment || undefined };
}
