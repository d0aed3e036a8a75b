/**
 * The control states of the parallel parts, worked out when a run first meets them. After that a step follows a
 * pointer, and only guards are evaluated.
 */
import type { Process } from "../program.ts";
import { type Action, type Actions, cached, type Line } from "./actions.ts";
import type { Bag } from "./bag.ts";
import { Change, endingsOf, type Gate, keyOf, pathsOf, type Term, threadsOf } from "./control.ts";
import type { Datum } from "./data.ts";
import type { Entry } from "./entry.ts";
import type { Compute } from "./operators.ts";
import type { Subscription } from "./store.ts";

/** Nested parallel parts can be in a great many states together. Past this many atoms, all are worked out anew. */
const MOST_OFFERS_KEPT = 100_000;

/** A change of control, compiled. */
export interface Move {
  readonly released: readonly Entry[];
  readonly restarted: readonly { restart(): void }[];
  readonly reached: readonly Entry[];
  readonly to: readonly Location[];
}

/** The guards and waiting scopes above an atom. */
export class Passage {
  private readonly steps: readonly (Compute<boolean> | Entry)[];
  private readonly previewed: [Entry, Datum[]][] = [];

  constructor(
    readonly gates: readonly Gate[],
    actions: Actions,
  ) {
    this.steps = gates.flatMap((gate): (Compute<boolean> | Entry)[] => {
      if (gate.kind === "entry") return [actions.entryOf(gate.scope)];
      if (gate.kind !== "guard") return [];
      const holds = actions.testOf(gate.condition);
      return [gate.wanted ? holds : () => !holds()];
    });
  }

  /** Whether the guards hold. Until `close`, the waiting scopes show the values that they would get. */
  open(): boolean {
    const { steps } = this;
    for (let index = 0; index < steps.length; index++) {
      const step = steps[index]!;
      if (typeof step === "function") {
        if (!step()) return false;
      } else if (!step.isEntered) this.previewed.push([step, step.preview()]);
    }
    return true;
  }

  close(): void {
    while (this.previewed.length > 0) {
      const [entry, values] = this.previewed.pop()!;
      entry.hide(values);
    }
  }

  isOpen(): boolean {
    const isOpen = this.open();
    this.close();
    return isOpen;
  }
}

/** An atom that could be next. */
export class Offer {
  readonly action: Action;
  readonly passage: Passage;
  readonly isLazy: boolean;
  /** While its guards hold: where the agenda keeps it, and whether it stops time. */
  slot = -1;
  place: Pick<Bag<Offer>, "remove"> | undefined = undefined;
  line: Line | undefined = undefined;
  stopsTime = false;
  /** Where it leads, if it acts without another offer of its location; and with each of those. */
  move: Move | undefined = undefined;
  jointMoves: Map<Offer, Move> | undefined = undefined;

  constructor(
    readonly location: Location,
    readonly path: readonly Term[],
    actions: Actions,
  ) {
    const gates = path.flatMap((term) => (term.kind === "gated" ? term.gate : []));
    this.action = actions.actionOf((path.at(-1) as Term & { kind: "atom" }).process);
    this.passage = new Passage(gates, actions);
    this.isLazy = gates.some(({ kind }) => kind === "lazy");
  }

  /** Two alternatives of one choice cannot shake hands. */
  isParallelTo(other: Offer): boolean {
    if (other.location !== this.location) return true;
    return this.path.findLast((term, depth) => other.path[depth] === term)!.kind === "parallel";
  }
}

export class Location {
  readonly offers: readonly Offer[];
  /** The ways to end without a step. */
  readonly endings: readonly Passage[];
  readonly subscriptions: readonly Subscription[];
  /** In the agenda's bag, or -1 while no part stands here. */
  slot = -1;
  isDisturbed = false;

  constructor(
    readonly term: Term,
    actions: Actions,
    private readonly disturbed: Location[],
  ) {
    const isAhead = ({ passage }: Offer): boolean => passage.gates.some(({ kind }) => kind === "ahead");
    this.offers = pathsOf(term)
      .map((path) => new Offer(this, path, actions))
      .filter((offer) => offer.action.kind !== "standing" || !isAhead(offer));
    this.endings = endingsOf(term).map((gates) => new Passage(gates, actions));
    const read = this.offers.flatMap(({ action, passage }) => [
      ...action.reads,
      ...passage.gates.flatMap((gate) => {
        if (gate.kind === "guard") return gate.condition;
        return gate.kind === "entry" ? actions.entryOf(gate.scope).expressions : [];
      }),
    ]);
    this.subscriptions = actions.compiler.cellsOf([...new Set(read)]).map((cell) => ({ slot: -1, cell, reader: this }));
  }

  /** Its guards must be looked at again. */
  disturb(): void {
    if (!this.isDisturbed) this.disturbed.push(this);
    this.isDisturbed = true;
  }
}

export class Locations {
  readonly disturbed: Location[] = [];
  private readonly known = new Map<string, Location>();
  private readonly ids = new Map<object, number>();
  private offers = 0;

  constructor(private readonly actions: Actions) {}

  start(process: Process): Move {
    const change = new Change();
    return this.compile(change, change.arrive(process));
  }

  moveOf(offer: Offer): Move {
    offer.move ??= this.after(offer.location, offer.path);
    return offer.move;
  }

  /** For a handshake within one location. */
  jointMoveOf(sender: Offer, receiver: Offer): Move {
    sender.jointMoves ??= new Map();
    return cached(sender.jointMoves, receiver, () => this.after(sender.location, [...sender.path, ...receiver.path]));
  }

  private after({ term }: Location, acting: readonly Term[]): Move {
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
      to: threadsOf(term).map((thread) => this.locationOf(thread)),
    };
  }

  private locationOf(term: Term): Location {
    if (this.offers > MOST_OFFERS_KEPT) {
      this.known.clear();
      this.offers = 0;
    }
    const key = keyOf(term, (node) => cached(this.ids, node, () => this.ids.size));
    return cached(this.known, key, () => {
      const location = new Location(term, this.actions, this.disturbed);
      this.offers += location.offers.length;
      return location;
    });
  }
}
