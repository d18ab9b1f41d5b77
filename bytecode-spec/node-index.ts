import { TYPE_KINDS, type TypeKind } from './codes.ts';

/** What makes one node of a type differ from another. */
export interface NodeContent {
  readonly kind: TypeKind;
  readonly index: number;
  readonly parts: readonly number[];
  readonly labels: readonly string[];
}

function sameItems<T>(a: readonly T[], b: readonly T[]): boolean {
  if (a.length !== b.length) return false;
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) return false;
  return true;
}

const sameContent = (a: NodeContent, b: NodeContent): boolean =>
  a.kind === b.kind && a.index === b.index && sameItems(a.parts, b.parts) && sameItems(a.labels, b.labels);

function mix(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e3779b1);
  return Math.imul(product ^ (product >>> 15), 0x85ebca6b) ^ (product >>> 13);
}

/**
 * Numbers nodes by their content. A `Map` would need a string for each key, and to make those takes several times as long
 * as all else that is done with types. This is a hash table with linear probing.
 */
export class NodeIndex<Node extends NodeContent> {
  readonly nodes: Node[] = [];
  /** Pairs of a hash and one more than the number of a node, or of two zeros. At most half are in use. */
  private table = new Int32Array(128);
  /** Unknown to the author of a file, who therefore cannot make its types collide. Only speed depends on it. */
  private readonly seed = Math.random() * 2 ** 32;
  private readonly labelNumbers = new Map<string, number>();

  /** The number of the node with the content of `node`. If there is none yet, `node` becomes it if it `mayAdd`. */
  numberOf(node: Node, mayAdd: boolean): number | undefined {
    const { table, nodes } = this;
    const hash = this.hash(node);
    let at = (hash << 1) & (table.length - 1);
    for (; table[at + 1] !== 0; at = (at + 2) & (table.length - 1)) {
      if (table[at] === hash && sameContent(nodes[table[at + 1] - 1], node)) return table[at + 1] - 1;
    }
    if (!mayAdd) return undefined;
    table[at] = hash;
    table[at + 1] = nodes.push(node);
    if (nodes.length * 4 > table.length) this.grow();
    return nodes.length - 1;
  }

  private hash({ kind, index, parts, labels }: NodeContent): number {
    let hash = mix(mix(this.seed, TYPE_KINDS[kind].code), index);
    for (let at = 0; at < parts.length; at++) hash = mix(hash, parts[at]);
    for (let at = 0; at < labels.length; at++) hash = mix(hash, this.labelNumber(labels[at]));
    return hash;
  }

  private labelNumber(label: string): number {
    const { labelNumbers } = this;
    if (!labelNumbers.has(label)) labelNumbers.set(label, labelNumbers.size);
    return labelNumbers.get(label) as number;
  }

  private grow(): void {
    const old = this.table;
    const table = new Int32Array(old.length * 2);
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let at = (old[from] << 1) & (table.length - 1);
      while (table[at + 1] !== 0) at = (at + 2) & (table.length - 1);
      table[at] = old[from];
      table[at + 1] = old[from + 1];
    }
    this.table = table;
  }
}
