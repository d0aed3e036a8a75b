/** A matching in a bipartite graph, grown by augmenting paths (Kuhn, 1955). A matched node stays matched. */
export class Matching<From, To> {
  readonly ownerOf = new Map<To, From>();

  constructor(private readonly neighboursOf: (from: From) => readonly To[]) {}

  /** If it fails, `visited` holds all that alternating paths reach: too few for `from` and their owners together. */
  add(from: From, visited = new Set<To>()): boolean {
    const reachedFrom = new Map<To, From>();
    const held = new Map<From, To>();
    const queue = [from];
    for (const node of queue) {
      for (const to of this.neighboursOf(node)) {
        if (visited.has(to)) continue;
        visited.add(to);
        reachedFrom.set(to, node);
        const owner = this.ownerOf.get(to);
        if (owner === undefined) {
          for (let free: To | undefined = to; free !== undefined; free = held.get(reachedFrom.get(free)!)) {
            this.ownerOf.set(free, reachedFrom.get(free)!);
          }
          return true;
        }
        held.set(owner, to);
        queue.push(owner);
      }
    }
    return false;
  }
}
