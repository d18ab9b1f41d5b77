import type { Occurrence, Typing } from '../../frontend/check/findings.ts';
import type { BuiltInSymbol, DefinedSymbol } from '../../frontend/resolve/symbols.ts';
import type { Span } from '../../frontend/source.ts';
import { isValueSort } from '../../frontend/type-tools.ts';
import { type Examined, examineAt, occurrenceAt } from '../analysis/examine.ts';
import type { Program } from '../analysis/workspace.ts';
import type { Hover } from '../answers.ts';
import { isAt, rangeOf } from '../positions.ts';
import { diagramOf } from '../protocol/diagram.ts';
import { labelsOf, labelUses } from '../protocol/labels.ts';
import { movesOf, stateOf, textOf } from '../protocol/moves.ts';
import { nextStatements } from '../protocol/statements.ts';
import { bodyOf, definedState, isDefinition, signatureOf } from './describe.ts';

type Content = Omit<Hover, 'range'>;

const MOST_ACTIONS = 8;

export function hover(program: Program, offset: number): Hover | undefined {
  const examined = examineAt(program, offset);
  if (!examined) return undefined;
  const placed = (span: Span, content: Content): Hover => ({ ...content, range: rangeOf(program.source, span) });
  const occurrence = occurrenceAt(examined, offset);
  if (occurrence) return placed(occurrence.name, ofOccurrence(examined, occurrence));
  const builtIn = examined.builtIns.find(({ name }) => isAt(name, offset));
  if (builtIn) return placed(builtIn.name, ofDefinition(examined, builtIn.symbol));
  const use = labelUses(examined).find(({ label }) => isAt(label, offset));
  const next = use && labelsOf(examined, use.subject).find(({ label }) => label === use.label.text)?.next;
  if (!use || !next) return undefined;
  const code = `#${use.label.text}: ${textOf(examined.environment, next)}`;
  return placed(use.label, { code, notes: [`What is left of \`${use.subject.text}\` after this label.`] });
}

function ofOccurrence(examined: Examined, { name, symbol, typing }: Occurrence): Content {
  if (isDefinition(symbol)) return ofDefinition(examined, symbol);
  if (symbol.kind !== 'local') return { code: name.text, notes: ['A type variable.'] };
  if (!typing) return { code: name.text, notes: ['An error leaves its type unknown here.'] };
  const code = `${name.text}: ${typing.text()}`;
  if (isValueSort(typing.sort) || examined.environment.isCopyableValue(typing.type)) {
    return { code, notes: ['A value, which may be copied and dropped.'] };
  }
  return ofSession(examined, name.text, typing, occurrenceAt(examined, symbol.name.start)?.typing);
}

function ofSession(examined: Examined, name: string, typing: Typing, atBinder: Typing | undefined): Content {
  const { environment } = examined;
  const state = stateOf(typing);
  const head = environment.types.head(state.type);
  const unfolded =
    head === state.type
      ? ''
      : `\n${' '.repeat(Math.max(name.length - 1, 0))} = ${textOf(environment, { ...state, type: head })}`;
  const code = `${name}: ${typing.text()}${unfolded}`;

  const actions = nextStatements(examined, name, typing).map(({ label }) => `\`${label}\``);
  if (actions.length > MOST_ACTIONS) actions.splice(MOST_ACTIONS, Infinity, `${actions.length - MOST_ACTIONS} more`);
  const next = `Next: ${actions.join(' or ') || 'read it in an expression'}.`;
  const notes = typing.sort === 'server' ? ['Unrestricted: each call starts a session of this type.', next] : [next];

  const diagram = diagramOf(examined, state, atBinder && stateOf(atBinder));
  // A protocol of one move says nothing that the text does not.
  const isWorthDrawing = diagram.transitions.length > 1;
  return { code, notes, ...(isWorthDrawing && { diagram }) };
}

function ofDefinition(examined: Examined, symbol: DefinedSymbol | BuiltInSymbol): Content {
  const { environment } = examined;
  const { code, comment } = signatureOf(symbol);
  const notes = comment ? comment.split(/\n\s*\n/) : [];
  if (symbol.kind !== 'type') return { code, notes };
  const state = definedState(environment, symbol);
  const goesOn = state && movesOf(environment, state).some(({ next }) => next);
  return { code: `${code} ${bodyOf(symbol)}`.trim(), notes, ...(goesOn && { diagram: diagramOf(examined, state) }) };
}
