export interface Component {
  readonly members: readonly number[];
  /** What the members lead to, themselves included where they form a cycle. */
  readonly successors: ReadonlySet<number>;
}

interface Visit {
  readonly node: number;
  readonly successors: readonly number[];
  readonly number: number;
  lowest: number;
  next: number;
  finished: boolean;
}

/** Tarjan's strongly connected components, without recursion. A component comes after all that it leads to. */
export function stronglyConnected(
  roots: readonly number[],
  successorsOf: (node: number) => readonly number[],
): Component[] {
  const visits = new Map<number, Visit>();
  const open: Visit[] = [];
  const path: Visit[] = [];
  const components: Component[] = [];
  const begin = (node: number): void => {
    const visit = {
      node,
      successors: successorsOf(node),
      number: visits.size,
      lowest: visits.size,
      next: 0,
      finished: false,
    };
    visits.set(node, visit);
    open.push(visit);
    path.push(visit);
  };

  for (const root of roots) {
    if (!visits.has(root)) begin(root);
    for (let visit = path.at(-1); visit; visit = path.at(-1)) {
      const successor = visit.successors[visit.next];
      if (successor !== undefined) {
        const seen = visits.get(successor);
        if (!seen) begin(successor);
        else if (!seen.finished) visit.lowest = Math.min(visit.lowest, seen.lowest);
        if (seen) visit.next++;
        continue;
      }
      path.pop();
      if (visit.lowest < visit.number) continue;
      const members = open.splice(open.lastIndexOf(visit));
      for (const member of members) member.finished = true;
      components.push({
        members: members.map(({ node }) => node),
        successors: new Set(members.flatMap(({ successors }) => successors)),
      });
    }
  }
  return components;
}
