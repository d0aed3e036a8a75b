/** An unordered collection that adds and removes in constant time. An item is in at most one bag, and knows where. */
export class Bag<T extends { slot: number }> {
  readonly items: T[] = [];

  add(item: T): void {
    item.slot = this.items.push(item) - 1;
  }

  remove(item: T): void {
    const last = this.items.pop()!;
    if (last !== item) this.items[item.slot] = last;
    last.slot = item.slot;
    item.slot = -1;
  }
}
