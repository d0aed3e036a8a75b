/** What is due at later times: a binary heap that keeps the order of arrival among equal times. */
export class Agenda<Item> {
  private readonly heap: { time: number; arrival: number; item: Item }[] = [];
  private arrivals = 0;

  get nextTime(): number {
    return this.heap.length > 0 ? this.heap[0]!.time : Infinity;
  }

  get next(): Item | undefined {
    return this.heap[0]?.item;
  }

  add(time: number, item: Item): void {
    const { heap } = this;
    let at = heap.length;
    for (; at > 0 && heap[(at - 1) >> 1]!.time > time; at = (at - 1) >> 1) heap[at] = heap[(at - 1) >> 1]!;
    heap[at] = { time, arrival: this.arrivals++, item };
  }

  take(): Item {
    const { heap } = this;
    const { item } = heap[0]!;
    const last = heap.pop()!;
    if (heap.length === 0) return item;
    let at = 0;
    for (let child = 1; child < heap.length; child = 2 * at + 1) {
      if (child + 1 < heap.length && isBefore(heap[child + 1]!, heap[child]!)) child++;
      if (isBefore(last, heap[child]!)) break;
      heap[at] = heap[child]!;
      at = child;
    }
    heap[at] = last;
    return item;
  }
}

function isBefore(a: { time: number; arrival: number }, b: typeof a): boolean {
  return a.time < b.time || (a.time === b.time && a.arrival < b.arrival);
}
