/** First in, first out. It never shrinks its array, which is slow. */
export class Line<Item = number> {
  private readonly items: Item[] = [];
  private from = 0;
  length = 0;

  at(place: number): Item {
    return this.items[this.from + place]!;
  }

  add(item: Item): void {
    this.items[this.from + this.length++] = item;
  }

  /** The first takes the place of the one that is taken. */
  take(place = 0): Item {
    const { items, from } = this;
    const item = items[from + place]!;
    if (place > 0) items[from + place] = items[from]!;
    this.from = --this.length === 0 ? 0 : from + 1;
    return item;
  }

  remove(item: Item): void {
    const at = this.items.indexOf(item, this.from);
    if (at >= 0 && at < this.from + this.length) this.items.copyWithin(at, at + 1, this.from + this.length--);
  }
}
