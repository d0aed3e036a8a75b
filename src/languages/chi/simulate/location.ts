/** The control state of one parallel part, compiled, with the atoms that it offers. */
import type { Action, Actions, Line } from "./actions.ts";
import type { Bag } from "./bag.ts";
import { endingsOf, type Gate, pathsOf, type Term } from "./control.ts";
import type { Datum } from "./data.ts";
import type { Entry } from "./entry.ts";
import type { Compute } from "./operators.ts";
import type { Subscription } from "./store.ts";

/** A change of control, compiled. */
export interface Move {
  readonly released: readonly Entry[];
  readonly restarted: readonly { restart(): void }[];
  readonly reached: readonly Entry[];
  readonly to: readonly (Location | Fork)[];
}

/** Parallel parts with something after them. */
export interface Fork {
  readonly parts: readonly (Location | Fork)[];
  readonly sequel: Sequel;
}

export interface Sequel {
  readonly term: Term;
  move: Move | undefined;
}

/** A fork that is under way. */
export interface Join {
  running: number;
  readonly sequel: Sequel;
  readonly outer: Join | undefined;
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
  /** What waits for the part that stands here. */
  join: Join | undefined = undefined;

  constructor(
    readonly term: Term,
    actions: Actions,
    private readonly disturbed: Location[],
  ) {
    const isAhead = ({ passage }: Offer): boolean => passage.gates.some(({ kind }) => kind === "ahead");
    this.offers = pathsOf(term)
      .map((path) => new Offer(this, path, actions))
      .filter((offer) => offer.action.process.kind !== "scope" || !isAhead(offer));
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
