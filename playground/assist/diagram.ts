import { Graph, layout } from '@dagrejs/dagre';
import type { Diagram, DiagramState } from '../../editor/answers.ts';
import { svg } from '../dom.ts';

// Draws a protocol as a state diagram. A state with a name is a pill, and any other is a dot.

interface Point {
  readonly x: number;
  readonly y: number;
}

/** Its `x` and `y` are those of its centre. */
interface Box extends Point {
  readonly width: number;
  readonly height: number;
}

interface Route extends Box {
  readonly points: readonly Point[];
}

/** Of the diagram's monospaced font. */
const LETTER = { width: 6.7, height: 14 };
const DOT = 16;
const PILL_HEIGHT = 22;
const LONGEST_TEXT = 26;

/** A diagram that is wider than this is drawn downwards, if that makes it fit better. */
const ROOM = { width: 580, height: 420 };

const shortened = (text: string): string => (text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT - 1)}…` : text);

const textOf = ({ kind, name }: DiagramState): string => (kind === 'cut off' ? '…' : shortened(name ?? ''));

/** The moves between two states share one arrow, which has a line of text for each. */
function arrowsOf({ transitions }: Diagram): { from: string; to: string; labels: string[] }[] {
  const arrows = new Map<string, { from: string; to: string; labels: string[] }>();
  for (const { from, to, label } of transitions) {
    const arrow = arrows.get(`${from} ${to}`) ?? { from: `${from}`, to: `${to}`, labels: [] };
    arrow.labels.push(shortened(label));
    arrows.set(`${from} ${to}`, arrow);
  }
  return [...arrows.values()];
}

function laidOut(diagram: Diagram, rankdir: 'LR' | 'TB'): Graph {
  const ranksep = rankdir === 'LR' ? 38 : 32;
  const graph = new Graph().setGraph({ rankdir, ranksep, nodesep: 26, edgesep: 14, marginx: 10, marginy: 10 });
  for (const [at, state] of diagram.states.entries()) {
    const { length } = textOf(state);
    const size = length > 0 ? { width: length * LETTER.width + 18, height: PILL_HEIGHT } : { width: DOT, height: DOT };
    graph.setNode(`${at}`, size);
  }
  for (const { from, to, labels } of arrowsOf(diagram)) {
    const width = Math.max(...labels.map(({ length }) => length)) * LETTER.width + 6;
    graph.setEdge(from, to, { width, height: labels.length * LETTER.height + 2, labelpos: 'c' });
  }
  layout(graph);
  return graph;
}

const sizeOf = (graph: Graph): { width: number; height: number } => graph.graph();

/** By how much a diagram must shrink to fit. */
function excessOf(graph: Graph): number {
  const { width, height } = sizeOf(graph);
  return Math.max(1, width / ROOM.width, height / ROOM.height);
}

export function drawDiagram(diagram: Diagram): SVGElement {
  const across = laidOut(diagram, 'LR');
  const down = excessOf(across) > 1 ? laidOut(diagram, 'TB') : across;
  const graph = excessOf(down) < excessOf(across) ? down : across;
  const arrows = arrowsOf(diagram).map(({ from, to, labels }) => {
    const route: Route = graph.edge(from, to);
    const isNext = from === `${diagram.present}`;
    const path = from === to ? loop(graph.node(from), route) : curve(graph.node(from), route, graph.node(to));
    return svg('g', { class: isNext ? 'move next' : 'move' }, ...drawArrow(path), ...drawLabels(route, labels));
  });
  const states = diagram.states.map((state, at) => drawState(state, graph.node(`${at}`), at === diagram.present));
  const { width, height } = sizeOf(graph);
  const attributes = { viewBox: `0 0 ${width} ${height}`, width: width / excessOf(graph), role: 'img' };
  return svg('svg', { ...attributes, class: 'protocol', 'aria-label': 'The protocol' }, ...states, ...arrows);
}

function drawState(state: DiagramState, box: Box, isPresent: boolean): SVGElement {
  const { x, y } = box;
  const outline = (name: string, margin: number): SVGElement => {
    const [width, height] = [box.width + 2 * margin, box.height + 2 * margin];
    return svg('rect', { class: name, x: x - width / 2, y: y - height / 2, width, height, rx: height / 2 });
  };
  const parts = [...(isPresent ? [outline('halo', 4)] : []), outline('body', 0)];
  parts.push(state.kind === 'finished' ? outline('core', -4) : svg('text', { x, y }, textOf(state)));
  return svg('g', { class: `state ${state.kind.replace(' ', '-')}${isPresent ? ' present' : ''}` }, ...parts);
}

function drawLabels({ x, y, width, height }: Box, labels: readonly string[]): SVGElement[] {
  const first = y - ((labels.length - 1) * LETTER.height) / 2;
  const lines = labels.map((label, at) => svg('text', { x, y: first + at * LETTER.height }, label));
  return [svg('rect', { x: x - width / 2, y: y - height / 2, width, height, rx: 4 }), ...lines];
}

/** The point just outside a state, on the side of `towards`. A pill spreads its arrows as a circle would. */
function borderOf({ x, y, width, height }: Box, towards: Point): Point {
  const angle = Math.atan2((towards.y - y) * (width / height), towards.x - x);
  const [radius, straight] = [height / 2 + 2, (width - height) / 2];
  const along = Math.cos(angle) * (straight + radius);
  const intoEnd = Math.max(0, Math.abs(along) - straight);
  return { x: x + along, y: y + Math.sign(towards.y - y) * Math.sqrt(Math.max(0, radius ** 2 - intoEnd ** 2)) };
}

function curve(from: Box, route: Route, to: Box): Point[] {
  const inner = route.points.slice(1, -1);
  // An arrow runs straight through its label.
  const at = inner.findIndex(({ x, y }) => Math.hypot(x - route.x, y - route.y) < 1);
  const [before, after] = [inner[at - 1] ?? from, inner[at + 1] ?? to];
  const isAcross = Math.abs(after.x - before.x) > route.width;
  const half = { x: isAcross ? (Math.sign(after.x - before.x) * route.width) / 2 : 0, y: 0 };
  if (!isAcross) half.y = (Math.sign(after.y - before.y) * route.height) / 2;
  const sides = [-1, 1].map((side) => ({ x: route.x + side * half.x, y: route.y + side * half.y }));
  if (at >= 0) inner.splice(at, 1, ...sides);
  return [borderOf(from, inner[0]), ...inner, borderOf(to, inner[inner.length - 1])];
}

/** From a state to itself, by way of the label. */
function loop(state: Box, label: Box): Point[] {
  const isBeside = Math.abs(label.x - state.x) > Math.abs(label.y - state.y);
  const [out, back] = [-1, 1].map((side) =>
    isBeside ? { x: label.x, y: state.y + side * 22 } : { x: state.x + side * 22, y: label.y },
  );
  return [borderOf(state, out), out, back, borderOf(state, back)];
}

/** A line that rounds off its corners, and its head. */
function drawArrow(points: readonly Point[]): SVGElement[] {
  const [first, before, last] = [points[0], points[points.length - 2], points[points.length - 1]];
  const bends = points.slice(1, -1).map(({ x, y }, at) => {
    const next = points[at + 2];
    const end = next === last ? last : { x: (x + next.x) / 2, y: (y + next.y) / 2 };
    return `Q${x},${y} ${end.x},${end.y}`;
  });
  const degrees = (Math.atan2(last.y - before.y, last.x - before.x) * 180) / Math.PI;
  const transform = `translate(${last.x},${last.y}) rotate(${degrees})`;
  return [
    svg('path', { class: 'line', d: `M${first.x},${first.y} ${bends.join(' ')}` }),
    svg('path', { class: 'head', d: 'M1,0 L-6,-3.2 L-6,3.2 Z', transform }),
  ];
}
