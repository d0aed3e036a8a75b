/** An unordered collection that adds and removes in constant time. An item is in at most one bag, and knows where. */
export class Bag<T extends { slot: number }> {
  size = 0;
  /** It never shrinks, since bags fill and empty at every step. */
  private readonly slots: T[] = [];

  get items(): T[] {
    return this.slots.slice(0, this.size);
  }

  at(slot: number): T {
    return this.slots[slot]!;
  }

  add(item: T): void {
    item.slot = this.size;
    this.slots[this.size++] = item;
  }

  remove(item: T): void {
    const { slot } = item;
    if (slot !== --this.size) {
      const last = this.slots[this.size]!;
      this.slots[slot] = last;
      last.slot = slot;
    }
    item.slot = -1;
  }
}
