import { dual, formatType, type Type } from '../../frontend/type-tools.ts';
import type { Examined } from '../analysis/examine.ts';
import type { Diagram, DiagramState } from '../answers.ts';
import { inWrittenOrder } from './labels.ts';
import { type Move, movesOf, type State, textOf } from './moves.ts';

const MOST_STATES = 12;
const MOST_MOVES = 8;

/** The constructors that a label shows of a type. */
const ROOM = 3;

/**
 * The protocol that a name is in. It is drawn from the type with which the name was bound, if the `present` state can be
 * seen from there. The two ends of a cut have one binder, so that may be the dual.
 */
export function diagramOf(examined: Examined, present: State, bound = present): Diagram {
  const starts = [bound, { ...bound, type: dual(bound.type) }];
  const drawn = starts.map((start) => draw(examined, start, present.type));
  return drawn.find((diagram) => diagram.present >= 0) ?? draw(examined, present, present.type);
}

function draw(examined: Examined, start: State, present: Type): Diagram {
  const { environment, program } = examined;
  const { types } = environment;
  const states: DiagramState[] = [];
  const transitions: Diagram['transitions'][number][] = [];
  const places = new Map<Type | 'finished' | 'cut off', number>();
  const waiting: State[] = [];

  const special = (kind: 'finished' | 'cut off'): number => {
    if (!places.has(kind)) places.set(kind, states.push({ kind }) - 1);
    return places.get(kind) as number;
  };
  const placeOf = (state: State | undefined): number => {
    if (!state) return special('finished');
    const head = types.head(state.type);
    if (!places.has(head)) {
      if (waiting.length === MOST_STATES) return special('cut off');
      places.set(head, states.push({ kind: types.isPositive(head) === false ? 'reads' : 'writes' }) - 1);
      waiting.push(state);
    }
    const place = places.get(head) as number;
    const isNamed = types.node(state.type).kind === 'named' && !states[place].name;
    if (isNamed) states[place] = { ...states[place], name: textOf(environment, state) };
    return place;
  };

  placeOf(start);
  for (const state of waiting) {
    const from = placeOf(state);
    const moves = inWrittenOrder(program, movesOf(environment, state));
    for (const move of moves.slice(0, MOST_MOVES)) {
      transitions.push({ from, to: placeOf(move.next), label: labelOf(examined, move, state) });
    }
    const more = moves.length - MOST_MOVES;
    if (more > 0) transitions.push({ from, to: special('cut off'), label: `${more} more` });
  }
  return { states, transitions, present: places.get(types.head(present)) ?? -1 };
}

function labelOf({ environment }: Examined, { action, label, payload, next }: Move, state: State): string {
  if (label !== undefined) return action === 'case' ? `case #${label}` : `#${label}`;
  if (payload === undefined) return action;
  return `${action} ${formatType(environment.types, payload, (next ?? state).variables, ROOM)}`;
}
