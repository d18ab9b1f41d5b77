import type { Heap, Root } from '../../host/observe/stepper.ts';
import { svg } from '../dom.ts';
import { type Box, boxOf, ENDED, LEFT_OUT, type Link } from './boxes.ts';
import type { Excerpts } from './excerpts.ts';

// Sessions form a forest, so the heap is drawn as one. What is shared hangs under its first holder, and the others
// reach it by dashed lines.

/** In pixels. All text in a box is monospaced, so its width is known without measuring. */
const SIZE = {
  character: 7.6,
  title: 6.8,
  line: 17,
  header: 22,
  chip: 22,
  padding: 10,
  across: 20,
  down: 30,
  margin: 16,
};
const SMALLEST_SCALE = 0.78;
const LARGEST_SCALE = 1.1;

const ROLES: Record<Root['role'], string> = {
  running: 'running',
  stacked: 'on the par stack',
  ready: 'ready thread',
  sleeping: 'sleeping thread',
};

interface Placed {
  readonly box: Box;
  readonly changed: boolean;
  readonly width: number;
  readonly height: number;
  readonly children: Placed[];
  /** The width of the tree under it. */
  span: number;
  x: number;
  y: number;
}

interface Edge {
  readonly from: Placed;
  readonly to: Placed;
  readonly link: Link;
  readonly shared: boolean;
}

const sum = (numbers: readonly number[]): number => numbers.reduce((a, b) => a + b, 0);
const textWidth = (text: string): number => [...text].length * SIZE.character;
const chipWidth = (text: string): number => Math.max(textWidth(text) + 14, 28);
const chipGap = (box: Box): number => (box.kind.startsWith('record') ? 0 : 6);
const rowWidth = (box: Box): number => sum(box.chips.map(chipWidth)) + chipGap(box) * (box.chips.length - 1);
const spanOf = (trees: readonly Placed[]): number => sum(trees.map(({ span }) => span + SIZE.across)) - SIZE.across;

function chipLeft({ box, width }: Placed, chip: number): number {
  return (width - rowWidth(box)) / 2 + sum(box.chips.slice(0, chip).map(chipWidth)) + chipGap(box) * chip;
}

function measure(box: Box, changed = false): Placed {
  const lines = [...box.code, ...box.notes];
  const width = Math.max(box.title.length * SIZE.title, rowWidth(box), ...lines.map(textWidth)) + 2 * SIZE.padding;
  const height =
    SIZE.header +
    lines.length * SIZE.line +
    (box.chips.length > 0 ? SIZE.chip + 4 : 0) +
    (box.kind === 'ended' ? 2 : 8);
  return { box, changed, width, height, children: [], span: 0, x: 0, y: 0 };
}

/** Finds the forest, breadth first. */
function grow(
  heap: Heap,
  before: Heap | undefined,
  excerpts: Excerpts,
): { trees: Placed[]; all: Placed[]; edges: Edge[] } {
  const known = new Map<number, Placed>();
  const make = (address: number, role: string | undefined): Placed => {
    const object = heap.objects[address];
    const isData = object?.kind === 'record' || object?.kind === 'cell';
    const changed =
      isData && before !== undefined && JSON.stringify(object) !== JSON.stringify(before.objects[address]);
    const placed = measure(object ? boxOf(object, role, heap.objects, excerpts) : LEFT_OUT, changed);
    known.set(address, placed);
    return placed;
  };
  const trees = heap.roots.map(({ address, role }) => make(address, ROLES[role]));
  const all = [...trees];
  const edges: Edge[] = [];
  for (const from of all) {
    for (const link of from.box.links) {
      const seen = link.target === 'ended' ? undefined : known.get(link.target);
      // A waiter hangs under its cell, so a line back to it would say nothing.
      if (seen?.children.includes(from)) continue;
      const to = seen ?? (link.target === 'ended' ? measure(ENDED) : make(link.target, link.role));
      edges.push({ from, to, link, shared: seen !== undefined });
      if (seen) continue;
      from.children.push(to);
      all.push(to);
    }
  }
  for (const placed of all.toReversed()) placed.span = Math.max(placed.width, spanOf(placed.children));
  return { trees, all, edges };
}

/** Gives the lowest point that the trees reach. */
function place(trees: readonly Placed[], left: number, top: number): number {
  // The children of neighbours start level with each other, below the tallest of them.
  const level = top + Math.max(...trees.map(({ height }) => height));
  let [x, bottom] = [left, level];
  for (const tree of trees) {
    tree.x = x + (tree.span - tree.width) / 2;
    tree.y = top;
    bottom = Math.max(bottom, place(tree.children, x + (tree.span - spanOf(tree.children)) / 2, level + SIZE.down));
    x += tree.span + SIZE.across;
  }
  return bottom;
}

/** Threads stand side by side, in as many rows as it takes to stay within `room`. */
function rowsOf(trees: readonly Placed[], room: number): Placed[][] {
  const rows: Placed[][] = [];
  for (const tree of trees) {
    const row = rows.at(-1);
    if (row && spanOf([...row, tree]) <= room) row.push(tree);
    else rows.push([tree]);
  }
  return rows;
}

function drawBox(placed: Placed): SVGElement {
  const { box, width, height, x, y } = placed;
  const lines = [...box.code, ...box.notes].map((text, at) =>
    svg(
      'text',
      { class: at < box.code.length ? 'code' : 'values', x: SIZE.padding, y: SIZE.header + 12 + at * SIZE.line },
      text,
    ),
  );
  const chips = box.chips.map((text, at) =>
    svg(
      'g',
      { class: 'chip', transform: `translate(${chipLeft(placed, at)} ${height - SIZE.chip - 8})` },
      svg('rect', { width: chipWidth(text), height: SIZE.chip, rx: chipGap(box) === 0 ? 0 : SIZE.chip / 2 }),
      svg('text', { x: chipWidth(text) / 2, y: 15.5 }, text),
    ),
  );
  return svg(
    'g',
    { class: `box ${box.kind}${placed.changed ? ' changed' : ''}`, transform: `translate(${x} ${y})` },
    svg('rect', { width, height, rx: 8 }),
    svg('text', { class: 'title', x: SIZE.padding, y: 16 }, box.title),
    ...lines,
    ...chips,
  );
}

function drawEdge({ from, to, link: { chip }, shared }: Edge): SVGElement {
  const hasChipLinks = from.box.links.some((link) => link.chip !== undefined);
  const own = hasChipLinks ? from.width - SIZE.padding : from.width / 2;
  const x1 = from.x + (chip === undefined ? own : chipLeft(from, chip) + chipWidth(from.box.chips[chip]) / 2);
  const y1 = from.y + from.height;
  // A line to a box that is not below dips first, and then enters that box from underneath.
  const descends = to.y > y1;
  const [x2, y2, head] = descends ? [to.x + to.width / 2, to.y, -7] : [to.x + to.width * 0.8, to.y + to.height, 7];
  const bend = descends ? (y1 + y2) / 2 : Math.max(y1, y2) + SIZE.margin + 4;
  const line = `M${x1} ${y1} C${x1} ${bend} ${x2} ${descends ? bend + head : bend} ${x2} ${y2 + head}`;
  return svg(
    'g',
    { class: shared ? 'edge shared' : 'edge' },
    svg('path', { class: 'line', d: line }),
    svg('path', { class: 'head', d: `M${x2} ${y2} l-4 ${head} h8 z` }),
  );
}

/** The machine as a picture. Records and cells that differ from `before` stand out. */
export function drawHeap(heap: Heap, before: Heap | undefined, excerpts: Excerpts, room: number): SVGElement {
  const { trees, all, edges } = grow(heap, before, excerpts);
  const rows = rowsOf(trees, room / SMALLEST_SCALE - 2 * SIZE.margin);
  const width = Math.max(...rows.map(spanOf)) + 2 * SIZE.margin;
  let bottom = SIZE.margin - SIZE.down;
  for (const row of rows) bottom = place(row, (width - spanOf(row)) / 2, bottom + SIZE.down);
  const height = bottom + SIZE.margin;
  const label = all.map(({ box }) => [box.title, ...box.code, ...box.notes, ...box.chips].join(' ')).join('. ');
  const picture = svg(
    'svg',
    { viewBox: `0 0 ${width} ${height}`, preserveAspectRatio: 'xMidYMin', role: 'img', 'aria-label': label },
    ...edges.map(drawEdge),
    ...all.map(drawBox),
  );
  // A large picture shrinks to fit while it stays legible, and scrolls after that.
  const fitted = (size: number): string => `clamp(${size * SMALLEST_SCALE}px, 100%, ${size * LARGEST_SCALE}px)`;
  Object.assign(picture.style, { width: fitted(width), height: fitted(height) });
  return picture;
}
