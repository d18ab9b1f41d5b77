// Sets of numbered leaves, as binary trees that never change. A leaf's place depends on its number alone, and trees share
// their equal parts. So to combine two that are much alike takes a few steps, however many leaves they have.

class Branch<Leaf> {
  constructor(
    readonly left: Tree<Leaf>,
    readonly right: Tree<Leaf>,
  ) {}
}

export type Tree<Leaf> = Branch<Leaf> | Leaf | undefined;

/** The tree of one leaf. Its path gives the length of its number, which is at least 1, and then the bits after the first. */
export function treeOf<Leaf>(number: number, leaf: Leaf): Tree<Leaf> {
  let tree: Tree<Leaf> = leaf;
  for (let bits = number; bits > 1; bits >>= 1) {
    tree = bits & 1 ? new Branch(undefined, tree) : new Branch(tree, undefined);
  }
  tree = new Branch(tree, undefined);
  for (let bits = number; bits > 1; bits >>= 1) tree = new Branch(undefined, tree);
  return tree;
}

export function eachLeaf<Leaf>(tree: Tree<Leaf>, visit: (leaf: Leaf) => void): void {
  if (tree instanceof Branch) {
    eachLeaf(tree.left, visit);
    eachLeaf(tree.right, visit);
  } else if (tree) visit(tree);
}

/** Combines two trees of which there is nothing to take apart: they are the same, or leaves, or one is empty. */
export type Rule = <Leaf>(base: Tree<Leaf>, other: Tree<Leaf>) => Tree<Leaf>;

/** The leaves of both. Where both have one, that of `other`. */
export const overlaid: Rule = (base, other) => other ?? base;

/** The leaves of `other` whose place is empty in `base`. */
export const missing: Rule = (base, other) => (base ? undefined : other);

/** The leaves of `other` that `base` does not have. */
export const differing: Rule = (base, other) => (base === other ? undefined : other);

/** For some trees, the base with which each was last combined by one rule, and what that gave. */
export type Memo<Leaf> = WeakMap<object, { readonly base: Tree<Leaf>; readonly result: Tree<Leaf> }>;

export class Combiner<Leaf> {
  /** The pairs of branches that were taken apart. */
  steps = 0;

  combine(rule: Rule, base: Tree<Leaf>, other: Tree<Leaf>, memo?: Memo<Leaf>): Tree<Leaf> {
    if (base === other || !(base instanceof Branch && other instanceof Branch)) return rule(base, other);
    const last = memo?.get(other);
    if (last?.base === base) return last.result;
    this.steps++;
    const left = this.combine(rule, base.left, other.left, memo);
    const right = this.combine(rule, base.right, other.right, memo);
    const result = sharing(base, left, right) ?? sharing(other, left, right) ?? branchOf(left, right);
    memo?.set(other, { base, result });
    return result;
  }
}

function sharing<Leaf>(branch: Branch<Leaf>, left: Tree<Leaf>, right: Tree<Leaf>): Tree<Leaf> {
  return branch.left === left && branch.right === right ? branch : undefined;
}

function branchOf<Leaf>(left: Tree<Leaf>, right: Tree<Leaf>): Tree<Leaf> {
  return left || right ? new Branch(left, right) : undefined;
}
