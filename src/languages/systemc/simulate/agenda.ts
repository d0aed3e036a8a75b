/** A binary heap by time. Ties come out in the order that the textbook heap gives, as in the reference kernel. */
export class Agenda<Entry extends { readonly time: bigint }> {
  private readonly heap: Entry[] = [];

  get first(): Entry | undefined {
    return this.heap[0];
  }

  get entries(): readonly Entry[] {
    return this.heap;
  }

  add(entry: Entry): void {
    const { heap } = this;
    let at = heap.length;
    for (; at > 0 && heap[(at - 1) >> 1]!.time > entry.time; at = (at - 1) >> 1) heap[at] = heap[(at - 1) >> 1]!;
    heap[at] = entry;
  }

  take(): Entry {
    const { heap } = this;
    const [first, last] = [heap[0]!, heap.pop()!];
    if (heap.length === 0) return first;
    let at = 0;
    for (let child = 1; child < heap.length; child = 2 * at + 1) {
      if (child + 1 < heap.length && heap[child + 1]!.time < heap[child]!.time) child++;
      if (heap[child]!.time >= last.time) break;
      heap[at] = heap[child]!;
      at = child;
    }
    heap[at] = last;
    return first;
  }
}
