/** What is due at later times: a binary heap that keeps the order of arrival among equal times. */
export interface Dated {
  readonly time: number;
  /** Greater for each item than for those added before. */
  readonly arrival: number;
}

export class Agenda<Item extends Dated> {
  private readonly heap: (Item | undefined)[] = [undefined];
  private size = 0;

  get next(): Item | undefined {
    return this.heap[0];
  }

  add(item: Item): void {
    const { heap } = this;
    let at = this.size++;
    for (; at > 0 && heap[(at - 1) >> 1]!.time > item.time; at = (at - 1) >> 1) heap[at] = heap[(at - 1) >> 1];
    heap[at] = item;
  }

  take(): Item {
    const { heap } = this;
    const size = --this.size;
    const first = heap[0]!;
    const last = heap[size]!;
    let at = 0;
    for (let child = 1; child < size; child = 2 * at + 1) {
      if (child + 1 < size && isBefore(heap[child + 1]!, heap[child]!)) child++;
      if (isBefore(last, heap[child]!)) break;
      heap[at] = heap[child];
      at = child;
    }
    heap[at] = last;
    heap[size] = undefined;
    return first;
  }
}

function isBefore(a: Dated, b: Dated): boolean {
  return a.time < b.time || (a.time === b.time && a.arrival < b.arrival);
}
