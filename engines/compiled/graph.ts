// Two searches of a directed graph. Both keep their own stack, since a program may have a path of any length.

type Successors<Node> = (node: Node) => readonly Node[];

/** Visits what the roots reach, depth first. `meet` is told of every edge once its target has been searched or is open. */
function search<Node>(
  roots: Iterable<Node>,
  successors: Successors<Node>,
  visitor: { open?(node: Node): void; meet?(from: Node, to: Node): void; close(node: Node): void },
): void {
  const seen = new Set<Node>();
  const stack: { node: Node; edges: readonly Node[]; next: number }[] = [];
  const open = (node: Node): void => {
    seen.add(node);
    visitor.open?.(node);
    stack.push({ node, edges: successors(node), next: 0 });
  };
  for (const root of roots) {
    if (!seen.has(root)) open(root);
    while (stack.length > 0) {
      const top = stack[stack.length - 1];
      const target = top.edges[top.next];
      if (top.next === top.edges.length) {
        stack.pop();
        visitor.close(top.node);
      } else if (seen.has(target)) {
        visitor.meet?.(top.node, target);
        top.next++;
      } else open(target);
    }
  }
}

/** An order in which an edge goes backwards only if it closes a cycle. What the first roots reach comes last. */
export function reversePostorder<Node>(roots: Iterable<Node>, successors: Successors<Node>): Node[] {
  const finished: Node[] = [];
  search(roots, successors, { close: (node) => finished.push(node) });
  return finished.reverse();
}

/** The strongly connected components, by Tarjan's method. Each comes after all that it has an edge to. */
export function components<Node>(roots: Iterable<Node>, successors: Successors<Node>): Node[][] {
  const found: Node[][] = [];
  const unplaced: Node[] = [];
  /** For each unplaced node: its own place in that list, and the lowest place that it is known to reach. */
  const places = new Map<Node, { own: number; lowest: number }>();
  search(roots, successors, {
    open(node: Node): void {
      places.set(node, { own: unplaced.length, lowest: unplaced.length });
      unplaced.push(node);
    },
    meet(from: Node, to: Node): void {
      const [source, target] = [places.get(from), places.get(to)];
      if (source && target) source.lowest = Math.min(source.lowest, target.lowest);
    },
    close(node: Node): void {
      const place = places.get(node);
      if (!place || place.lowest < place.own) return;
      const component = unplaced.splice(place.own);
      for (const member of component) places.delete(member);
      found.push(component);
    },
  });
  return found;
}
