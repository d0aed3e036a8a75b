/** Disjoint sets, with path halving (Tarjan and van Leeuwen, 1984). */
export class Partition<Item> {
  private readonly parents = new Map<Item, Item>();

  /** The same member for all of one set. */
  find(item: Item): Item {
    let at = item;
    for (let parent = this.parents.get(at); parent !== undefined; parent = this.parents.get(at)) {
      const above = this.parents.get(parent) ?? parent;
      this.parents.set(at, above);
      at = above;
    }
    return at;
  }

  join(items: readonly Item[]): void {
    for (const item of items) {
      const [root, first] = [this.find(item), this.find(items[0]!)];
      if (root !== first) this.parents.set(root, first);
    }
  }
}
