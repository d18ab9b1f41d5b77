import type { NamesInScope } from '../../frontend/check/findings.ts';
import { tokens } from '../../frontend/parse/tokens.ts';
import type { Span } from '../../frontend/source.ts';
import { dual, type Type } from '../../frontend/type-tools.ts';
import type * as Written from '../../frontend/written.ts';
import { type Examined, occurrenceAt } from '../analysis/examine.ts';
import { sequencesIn, statementsIn } from '../analysis/tree.ts';
import type { CodeAction, Edit } from '../answers.ts';
import { indentationAt, isAt, overlap, startOfLine } from '../positions.ts';
import { unusedLabels } from '../protocol/labels.ts';
import { block, indented, type Lines } from '../protocol/lines.ts';
import { freshName, stateOf } from '../protocol/moves.ts';
import { type Heading, type Parameter, Recursion } from '../protocol/recursion.ts';
import { type Endpoint, SkeletonWriter } from '../protocol/skeleton.ts';
import { definedState } from './describe.ts';

// The code actions that write a process from its type.

function edit({ program, source }: Examined, span: Span, text: string): Edit {
  return { ...program.locate(source, span), text };
}

const at = (offset: number): Span => ({ start: offset, end: offset });

const onNewLines = (lines: Lines, indentation: string): string => `\n${indented(lines, indentation).join('\n')}`;

/** A skeleton that is being written at one place of a definition or a command. */
class Skeleton {
  readonly writer: SkeletonWriter;
  /** The endpoints that the process there must finish. */
  readonly endpoints: readonly Endpoint[];
  private readonly item: (Written.Item & { kind: 'processes' }) | undefined;
  private readonly recursion: Recursion | undefined;

  constructor(
    private readonly examined: Examined,
    private readonly scope: NamesInScope,
  ) {
    const { source, span, environment } = examined;
    const isAround = (each: Span): boolean => isAt(each, scope.place.start);
    this.item = examined.written.filter((each) => each.kind === 'processes').find(isAround);
    const declaration = this.item?.group.find(isAround);
    const heading = declaration && this.headingOf(declaration);
    this.recursion = heading && new Recursion(environment, heading);
    const words = Array.from(tokens(source.text.slice(span.start, span.end), 0), ({ text }) => text);
    this.writer = new SkeletonWriter(examined, words, this.recursion?.recur ?? (() => undefined));
    this.endpoints = [...scope.locals].flatMap(([symbol, typing]) => {
      if (!scope.held.has(symbol)) return [];
      const isFirstParameter = symbol.name.start === declaration?.linear[0]?.name.start;
      const bound = occurrenceAt(examined, symbol.name.start)?.typing?.type ?? typing.type;
      // A parameter that has moved on from its first state is on its way round to that.
      const [first, present] = [bound, typing.type].map((type) => environment.types.head(type));
      const past = first === present ? [] : [first];
      return { ...stateOf(typing), name: symbol.name.text, past, descends: false, isFirstParameter };
    });
  }

  /** The edit that makes the process recursive, if the skeleton needs that. */
  editsOfHeading(): Edit[] {
    const { item, examined } = this;
    const needs = this.recursion?.needs;
    return needs && item && !item.recursion ? [edit(examined, at(item.group[0].start), `${needs} `)] : [];
  }

  private headingOf({ name, typeParameters, linear, unrestricted }: Written.ProcessDeclaration): Heading | undefined {
    const { examined, scope, item } = this;
    // With `rec`, a call of an earlier process of the same name would change its meaning.
    const own = item?.group.map((each) => each.name.text) ?? [];
    const calls = statementsIn(item, 'invoke').some(({ callee }) => own.includes(callee.text));
    if (calls && !item?.recursion) return undefined;
    const parameterOf = ({ name }: Written.Parameter): Parameter | undefined => {
      const { symbol, typing } = occurrenceAt(examined, name.start) ?? {};
      const isVisible = symbol?.kind === 'local' && scope.locals.has(symbol);
      return typing && { name: name.text, type: typing.type, isCopyable: isVisible && typing.sort !== 'endpoint' };
    };
    const [ofLinear, ofUnrestricted] = [linear.map(parameterOf), unrestricted.map(parameterOf)];
    if (!ofLinear.every((each) => !!each) || !ofUnrestricted.every((each) => !!each)) return undefined;
    const callee = name.text + (typeParameters?.length ? `<${typeParameters.map(({ text }) => text).join(', ')}>` : '');
    return { callee, linear: ofLinear, unrestricted: ofUnrestricted, mustDescend: item?.recursion?.text === 'rec' };
  }
}

function scopeOf({ scopes }: Examined, statement: Span): NamesInScope | undefined {
  return scopes.find(({ place }) => place.start === statement.start);
}

/** For each `case` at the cursor that lacks some branches. */
export function missingBranches(examined: Examined, cursor: Span): CodeAction[] {
  const { text } = examined.source;
  return statementsIn(examined.written, 'case').flatMap((statement): CodeAction[] => {
    const { subject, arms } = statement;
    const scope = overlap(statement, cursor) ? scopeOf(examined, statement) : undefined;
    const missing = unusedLabels(examined, { subject, branches: arms.map(({ label }) => label.text) });
    const isClosed = text[statement.end - 1] === '}' || text.slice(statement.end).trimStart().startsWith('}');
    if (!scope || missing.length === 0 || missing[0].action !== 'case' || !isClosed) return [];

    const skeleton = new Skeleton(examined, scope);
    const endpoint = skeleton.endpoints.find(({ name }) => name === subject.text);
    if (!endpoint) return [];
    const used = { ...endpoint, type: examined.environment.afterUses(endpoint.type) };
    const rest = skeleton.endpoints.filter((other) => other !== endpoint);
    // In a block, a branch must leave every name as the other branches do, unless it fails.
    const lines = scope.goesOn
      ? missing.map(({ label }) => `| #${label}: fail("#${label} is not handled")`)
      : skeleton.writer.branches(used, missing, rest);

    const brace = text.indexOf('}', Math.max(statement.end - 1, arms[arms.length - 1].end));
    const outer = indentationAt(text, statement.start);
    const isOnItsOwnLine = startOfLine(text, arms[0].start) > statement.start;
    const inner = isOnItsOwnLine ? indentationAt(text, arms[0].start) : indented([''])[0] + outer;
    const gap = { start: text.slice(0, brace).trimEnd().length, end: brace };
    const edits = [...skeleton.editsOfHeading(), edit(examined, gap, `${onNewLines(lines, inner)}\n${outer}`)];
    return [{ title: `Write the missing branches of \`case ${subject.text}\``, kind: 'fix', edits }];
  });
}

/** For a `()` or an empty pair of braces at the cursor, where sessions are not finished. A heading counts as its body. */
export function skeletons(examined: Examined, cursor: Span): CodeAction[] {
  const declarations = examined.written.flatMap((item) => (item.kind === 'processes' ? item.group : []));
  const bodies = declarations.filter((each) => overlap(each, cursor)).map(({ body }) => body);
  const { text } = examined.source;
  return sequencesIn(examined.written).flatMap((sequence): CodeAction[] => {
    const { statements } = sequence;
    const last = statements[statements.length - 1];
    const isWhole = statements.length === 1 && text[sequence.start] === '{';
    const isAsked = overlap(isWhole ? sequence : last, cursor) || (isWhole && bodies.includes(sequence));
    const isOpen = last.kind === 'nothing' || (last.start === last.end && /[{;:]/.test(text[last.start - 1]));
    const scope = isAsked && isOpen ? scopeOf(examined, last) : undefined;
    if (!scope || scope.goesOn) return [];
    const { environment } = examined;
    const skeleton = new Skeleton(examined, scope);
    const isUnfinished = ({ type }: Endpoint): boolean =>
      !environment.isPromotable(type) && !environment.types.is(type, 'affine', false);
    if (skeleton.endpoints.length === 0) return [];

    const lines = skeleton.writer.finish(skeleton.endpoints);
    const edits = [...skeleton.editsOfHeading(), inPlaceOf(examined, sequence, lines)];
    const names = skeleton.endpoints.map(({ name }) => `\`${name}\``).join(', ');
    const kind = skeleton.endpoints.some(isUnfinished) ? 'fix' : 'write';
    return lines[0] === '()' ? [] : [{ title: `Write a skeleton that follows the protocol of ${names}`, kind, edits }];
  });
}

/** Puts lines in place of the last statement of a sequence. */
function inPlaceOf(examined: Examined, sequence: Written.Sequence, lines: Lines): Edit {
  const { text } = examined.source;
  const last = sequence.statements[sequence.statements.length - 1];
  const indentation = indentationAt(text, last.start);
  const before = text.slice(startOfLine(text, last.start), last.start);
  if (before === indentation) return edit(examined, last, onNewLines(lines, indentation).trimStart());
  const start = last.start - (before.length - before.trimEnd().length);
  const isInBraces = text[sequence.start] === '{' && startOfLine(text, sequence.start) === startOfLine(text, start);
  const isFirst = sequence.statements.length === 1;
  const inner = onNewLines(isFirst || isInBraces ? indented(lines) : lines, indentation);
  const space = /^\s*(?=\})/.exec(text.slice(last.end))?.[0];
  if (!isInBraces || space === undefined) return edit(examined, { start, end: last.end }, inner);
  return edit(examined, { start, end: last.end + space.length }, `${inner}\n${indentation}`);
}

/** For the name in the definition of a type: a new process for each of its ends. */
export function processesForType(examined: Examined, cursor: Span): CodeAction[] {
  const { program, environment, source } = examined;
  const { symbol, name } = occurrenceAt(examined, cursor.start) ?? {};
  const [item] = examined.written;
  const state = symbol?.kind === 'type' && symbol.name === name ? definedState(environment, symbol) : undefined;
  if (!state || !name || !source.text.startsWith(';;', item.next - 2)) return [];
  const list = state.variables.join(', ');
  const defined = program.includes.items.flatMap(({ item }) => (item.kind === 'processes' ? item.group : []));
  const taken = defined.map((each) => each.name.text);
  const lineEnd = item.next + (/^[ \t]*(\/\/.*)?(?=\n|$)/.exec(source.text.slice(item.next))?.[0].length ?? 0);

  const write = (verb: string, type: Type, tilde: string): CodeAction[] => {
    if (environment.isCopyableValue(type)) return [];
    const callee = freshName(verb + name.text, taken) + (list && `<${list}>`);
    const linear = [{ name: 'x', type, isCopyable: false }];
    const recursion = new Recursion(environment, { callee, linear, unrestricted: [], mustDescend: false });
    const writer = new SkeletonWriter(examined, ['x', name.text, ...state.variables], recursion.recur);
    const body = writer.finish([{ ...state, type, name: 'x', past: [], descends: false, isFirstParameter: true }]);
    const written = tilde + name.text + (list && `(${list})`);
    const heading = ['proc', recursion.needs, `${callee}(x: ${written})`].filter(Boolean).join(' ');
    const edits = [edit(examined, at(lineEnd), `\n${onNewLines(block(heading, body), '')};;`)];
    return [{ title: `Write a process with a parameter of type \`${written}\``, kind: 'write', edits }];
  };
  return [...write('provide', state.type, ''), ...write('use', dual(state.type), '~')];
}
