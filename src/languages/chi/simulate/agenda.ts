/**
 * What can happen now. Only the parts that moved, and those whose guards read a variable that changed, are looked at
 * after a step, so its cost does not grow with the size of the model.
 */
import type { Line } from "./actions.ts";
import { Bag } from "./bag.ts";
import { Fault } from "./data.ts";
import { Deadlines } from "./deadlines.ts";
import type { Location, Offer } from "./location.ts";

export class Agenda {
  /** Where the parallel parts stand. */
  readonly locations = new Bag<Location>();
  /** Of the offers whose guards hold: those that can act alone; the running delays; those that never act. */
  readonly ready = new Bag<Offer>();
  readonly deadlines = new Deadlines();
  readonly standing = new Bag<Offer>();
  /** The channels with both a sender and a receiver. */
  readonly matched = new Bag<Line>();
  /** How many offers stop time, and how many of the ready ones do not. */
  urgent = 0;
  lazy = 0;
  /** How many locations cannot end without a step. */
  unfinished = 0;

  constructor(private readonly disturbed: Location[]) {}

  add(location: Location): void {
    this.locations.add(location);
    if (location.endings.length === 0) this.unfinished++;
    const { subscriptions } = location;
    for (let index = 0; index < subscriptions.length; index++) {
      subscriptions[index]!.cell.subscriptions.add(subscriptions[index]!);
    }
    location.disturb();
  }

  remove(location: Location): void {
    this.locations.remove(location);
    if (location.endings.length === 0) this.unfinished--;
    const { subscriptions, offers } = location;
    for (let index = 0; index < subscriptions.length; index++) {
      subscriptions[index]!.cell.subscriptions.remove(subscriptions[index]!);
    }
    for (let index = 0; index < offers.length; index++) this.withdraw(offers[index]!);
  }

  /** Looks again at the disturbed locations. */
  refresh(): void {
    while (this.disturbed.length > 0) {
      const location = this.disturbed.pop()!;
      location.isDisturbed = false;
      if (location.slot < 0) continue;
      const { offers } = location;
      for (let index = 0; index < offers.length; index++) this.review(offers[index]!);
    }
  }

  /** For when algebraic variables are not solved yet. Guards that fail on their old values wait for `refresh`. */
  refreshLeniently(): void {
    for (const location of this.disturbed.splice(0)) {
      location.isDisturbed = false;
      for (const offer of location.slot < 0 ? [] : location.offers) {
        try {
          this.review(offer);
        } catch (error) {
          if (!(error instanceof Fault)) throw error;
          offer.passage.close();
          location.disturb();
        }
      }
    }
  }

  private review(offer: Offer): void {
    this.withdraw(offer);
    if (offer.passage.open()) this.post(offer);
    offer.passage.close();
  }

  private post(offer: Offer): void {
    const { action } = offer;
    if (action.kind === "internal" || (action.kind === "delay" && action.timer!.start())) {
      this.keep(offer, this.ready);
      if (offer.isLazy) this.lazy++;
    } else if (action.kind === "delay") {
      if (!offer.isLazy) this.keep(offer, this.deadlines);
    } else if (action.line) {
      const line = action.line();
      offer.line = line;
      this.keep(offer, action.kind === "send" ? line.senders : line.receivers);
      if (line.slot < 0 && line.senders.size > 0 && line.receivers.size > 0) this.matched.add(line);
    } else {
      this.keep(offer, this.standing);
    }
    offer.stopsTime = !offer.isLazy && (action.isUrgent || offer.place === this.ready);
    if (offer.stopsTime) this.urgent++;
  }

  private keep(offer: Offer, place: Bag<Offer> | Deadlines): void {
    place.add(offer);
    offer.place = place;
  }

  private withdraw(offer: Offer): void {
    const { place, line } = offer;
    if (place === undefined) return;
    place.remove(offer);
    offer.place = undefined;
    if (offer.stopsTime) this.urgent--;
    else if (place === this.ready) this.lazy--;
    if (line && line.slot >= 0 && (line.senders.size === 0 || line.receivers.size === 0)) {
      this.matched.remove(line);
    }
  }
}
