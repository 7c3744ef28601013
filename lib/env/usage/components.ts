/**
 * The strongly connected components that `root` reaches, each after those that it leads to (Tarjan's method). It keeps
 * a stack of its own, since a chain may be deeper than the call stack, and does not enter nodes that are `known`.
 */
export function componentsFrom<N>(root: N, next: (node: N) => readonly N[], known?: { has(node: N): boolean }): N[][] {
  const components: N[][] = [], open: N[] = [];
  /** A node's place in `open`, or Infinity once its component is complete. */
  const places = new Map<N, number>();
  const path: { place: number; lowest: number; successors: readonly N[]; position: number }[] = [];
  const enter = (node: N): void => {
    const place = open.push(node) - 1;
    places.set(node, place);
    path.push({ place, lowest: place, successors: next(node), position: 0 });
  };
  enter(root);
  while (path.length > 0) {
    const top = path[path.length - 1];
    if (top.position < top.successors.length) {
      const successor = top.successors[top.position++], place = places.get(successor);
      if (place !== undefined) top.lowest = Math.min(top.lowest, place);
      else if (!known?.has(successor)) enter(successor);
      continue;
    }
    path.pop();
    if (top.lowest < top.place) {
      path[path.length - 1].lowest = Math.min(path[path.length - 1].lowest, top.lowest);
    } else {
      components.push(open.splice(top.place));
      for (const member of components.at(-1)!) places.set(member, Infinity);
    }
  }
  return components;
}

/** For each node of a graph, its own values and then those of all that it leads to. Each node is worked out once. */
export class TransitiveValues<N, T> {
  readonly #known = new Map<N, readonly T[]>();

  constructor(
    private readonly next: (node: N) => readonly N[],
    private readonly own: (node: N) => readonly T[],
    private readonly onCycle?: (members: readonly N[]) => void,
  ) {}

  of(root: N): readonly T[] {
    const known = this.#known;
    for (const members of known.has(root) ? [] : componentsFrom(root, this.next, known)) {
      if (members.length > 1) this.onCycle?.(members);
      const values = new Set(members.flatMap((member) => this.own(member)));
      for (const successor of members.flatMap((member) => this.next(member))) {
        for (const value of known.get(successor) ?? []) values.add(value);
      }
      const list = [...values];
      for (const member of members) known.set(member, list);
    }
    return known.get(root)!;
  }
}
