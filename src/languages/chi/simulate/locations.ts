/**
 * Works out locations and moves when a run first meets them. After that a step follows a pointer, and only guards are
 * evaluated.
 */
import type { Process } from "../program.ts";
import { type Actions, cached } from "./actions.ts";
import { Change, forkOf, keyOf, type Term, threadsOf } from "./control.ts";
import { type Fork, Location, type Move, type Offer, type Sequel } from "./location.ts";

/** Parts that share a location can be in a great many states together. Past this many atoms, all are forgotten. */
const MOST_OFFERS_KEPT = 100_000;

export class Locations {
  readonly disturbed: Location[] = [];
  private readonly known = new Map<string, Location>();
  private readonly sequels = new Map<string, Sequel>();
  private readonly ids = new Map<object, number>();
  private offers = 0;

  /** A part that may end without a step cannot be counted as ended or not, so then forks stay in one location. */
  private readonly splitsForks: boolean;

  constructor(private readonly actions: Actions) {
    this.splitsForks = ![...actions.actors.keys()].some(({ kind }) => kind === "star" || kind === "empty");
  }

  start(process: Process): Move {
    const change = new Change();
    return this.compile(change, change.arrive(process));
  }

  moveOf(offer: Offer): Move {
    offer.move ??= this.after(offer.location.term, offer.path);
    return offer.move;
  }

  /** For a handshake within one location. */
  jointMoveOf(sender: Offer, receiver: Offer): Move {
    sender.jointMoves ??= new Map();
    return cached(sender.jointMoves, receiver, () =>
      this.after(sender.location.term, [...sender.path, ...receiver.path]),
    );
  }

  moveAfter(sequel: Sequel): Move {
    sequel.move ??= this.after(sequel.term, []);
    return sequel.move;
  }

  private after(term: Term, acting: readonly Term[]): Move {
    const change = new Change();
    return this.compile(change, change.after(term, new Set(acting)));
  }

  private compile({ released, restarted, reached }: Change, term: Term): Move {
    const { actions } = this;
    return {
      released: released.map((scope) => actions.entryOf(scope)),
      restarted: [...restarted, ...reached].map((each) =>
        each.kind === "scope" ? actions.entryOf(each) : actions.actionOf(each).timer!,
      ),
      reached: reached.map((scope) => actions.entryOf(scope)),
      to: threadsOf(term).map((thread) => this.placeOf(thread)),
    };
  }

  private placeOf(term: Term): Location | Fork {
    const fork = this.splitsForks ? forkOf(term) : undefined;
    if (!fork) return this.locationOf(term);
    const sequel = cached(this.sequels, this.keyOf(fork.rest), () => ({ term: fork.rest, move: undefined }));
    return { parts: fork.parts.map((part) => this.placeOf(part)), sequel };
  }

  private keyOf(term: Term): string {
    return keyOf(term, (node) => cached(this.ids, node, () => this.ids.size));
  }

  private locationOf(term: Term): Location {
    if (this.offers > MOST_OFFERS_KEPT) {
      this.known.clear();
      this.sequels.clear();
      this.offers = 0;
    }
    return cached(this.known, this.keyOf(term), () => {
      const location = new Location(term, this.actions, this.disturbed);
      this.offers += location.offers.length;
      return location;
    });
  }
}
