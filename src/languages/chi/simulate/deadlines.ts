import type { Offer } from "./location.ts";

const deadlineOf = (offer: Offer): number => offer.action.timer!.deadline;

/** The running delays, in a binary heap. */
export class Deadlines {
  private readonly heap: Offer[] = [];

  /** Infinite if there is none. */
  get next(): number {
    return this.heap.length > 0 ? deadlineOf(this.heap[0]!) : Infinity;
  }

  add(offer: Offer): void {
    this.sift(offer, this.heap.push(offer) - 1);
  }

  remove(offer: Offer): void {
    const last = this.heap.pop()!;
    if (last !== offer) this.sift(last, offer.slot);
    offer.action.timer!.stop();
  }

  /** Disturbs the locations whose delays are over. */
  wake(now: number, slot = 0): void {
    if (slot >= this.heap.length || !this.heap[slot]!.action.timer!.isDue(now)) return;
    this.heap[slot]!.location.disturb();
    this.wake(now, 2 * slot + 1);
    this.wake(now, 2 * slot + 2);
  }

  private sift(offer: Offer, hole: number): void {
    const { heap } = this;
    const deadline = deadlineOf(offer);
    let slot = hole;
    while (slot > 0 && deadlineOf(heap[(slot - 1) >> 1]!) > deadline) slot = this.fill(slot, (slot - 1) >> 1);
    for (let child = 2 * slot + 1; child < heap.length; child = 2 * slot + 1) {
      if (child + 1 < heap.length && deadlineOf(heap[child + 1]!) < deadlineOf(heap[child]!)) child++;
      if (deadlineOf(heap[child]!) >= deadline) break;
      slot = this.fill(slot, child);
    }
    heap[slot] = offer;
    offer.slot = slot;
  }

  private fill(hole: number, from: number): number {
    this.heap[hole] = this.heap[from]!;
    this.heap[hole]!.slot = hole;
    return from;
  }
}
