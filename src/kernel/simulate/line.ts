/** First in, first out. It never shrinks its array, which is slow. */
export class Line<Item = number> {
  private readonly items: Item[] = [];
  private from = 0;
  private end = 0;

  get length(): number {
    return this.end - this.from;
  }

  at(place: number): Item {
    return this.items[this.from + place]!;
  }

  add(item: Item): void {
    this.items[this.end++] = item;
  }

  /** The first takes the place of the one that is taken. */
  take(place = 0): Item {
    const { items, from } = this;
    const item = items[from + place]!;
    if (place > 0) items[from + place] = items[from]!;
    if (++this.from === this.end) this.from = this.end = 0;
    return item;
  }

  remove(item: Item): void {
    const at = this.items.indexOf(item, this.from);
    if (at >= 0 && at < this.end) this.items.copyWithin(at, at + 1, this.end--);
  }
}
