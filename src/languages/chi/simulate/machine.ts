/** The state of a run, and its actions. */
import type { Span } from "../../../source/span.ts";
import type { Expression, Process, Program } from "../program.ts";
import { variablesIn } from "../walk.ts";
import { Actions } from "./actions.ts";
import { Agenda } from "./agenda.ts";
import { Continuous } from "./continuous.ts";
import { type Datum, Fault } from "./data.ts";
import type { Entry } from "./entry.ts";
import { Compiler } from "./expressions.ts";
import type { Join, Move, Offer } from "./location.ts";
import { Locations } from "./locations.ts";
import { flows } from "./reads.ts";
import { Store } from "./store.ts";

/** The rounds of loops after which a function is taken never to return. */
const PATIENCE = 1_000_000_000;

/** Initial values may read the solution of equations that read them. So many rounds must bring rest. */
const MOST_REVISIONS = 100;

/** An offer that acts alone, or a sender with its receiver. */
export interface Option {
  readonly offer: Offer;
  readonly receiver?: Offer;
}

export class Machine {
  readonly store = new Store();
  readonly compiler = new Compiler(this.store, PATIENCE);
  readonly actions: Actions;
  readonly agenda: Agenda;
  readonly continuous: Continuous;
  /** Whether the program has equations; anything that forbids states; and a reason for the solver to pass its time. */
  readonly hasEquations: boolean;
  readonly hasInvariants: boolean;
  readonly isFlowing: boolean;
  private readonly locations: Locations;
  /** The scopes that this step has entered, from the first whose initial values read what the equations give. */
  private readonly provisional: Entry[] = [];

  constructor(private readonly program: Program) {
    for (const variable of program.variables) this.store.cellOf(variable);
    this.actions = new Actions(program, this.compiler);
    this.locations = new Locations(this.actions);
    this.agenda = new Agenda(this.locations.disturbed);
    this.continuous = new Continuous(this.actions, this.agenda, (entry) => {
      this.enter(entry);
      entry.isEntered = true;
    });
    const processes = [...this.actions.actors.keys()];
    this.hasEquations = processes.some((process) => process.kind === "predicates" && process.equations.length > 0);
    this.hasInvariants = processes.some(forbidsStates);
    this.isFlowing = processes.some(
      (each) => each.kind === "predicates" || ("condition" in each && flows(each.condition)),
    );
  }

  start(): void {
    this.arrive(this.locations.start(this.program.body), undefined);
    this.settle();
  }

  /** Takes an action, and gives what it sent or printed. `settle` must follow. */
  act(offer: Offer, receiver?: Offer): Datum | undefined {
    const { agenda, locations } = this;
    const isJoint = receiver !== undefined && receiver.location === offer.location;
    const move = isJoint ? locations.jointMoveOf(offer, receiver) : locations.moveOf(offer);
    const otherMove = receiver && !isJoint ? locations.moveOf(receiver) : undefined;
    const otherJoin = receiver?.location.join;
    agenda.remove(offer.location);
    if (otherMove) agenda.remove(receiver!.location);
    release(move);
    if (otherMove) release(otherMove);
    const value = offer.action.perform();
    receiver?.action.accept(value!);
    this.arrive(move, offer.location.join);
    if (otherMove) this.arrive(otherMove, otherJoin);
    return value;
  }

  settle(): void {
    if (this.hasEquations || this.actions.unsolved.length > 0) this.continuous.settle();
    else this.agenda.refresh();
    if (this.provisional.length > 0) this.revise(this.provisional.splice(0));
  }

  private revise(entries: readonly Entry[]): void {
    const { state } = this.store.random;
    const chance = state.slice();
    const rounded = (_: string, value: unknown): unknown => (typeof value === "number" ? value.toPrecision(11) : value);
    let before: string | undefined;
    for (let round = 0; round < MOST_REVISIONS; round++) {
      // Each round draws the same samples.
      state.set(chance);
      const values = JSON.stringify(
        entries.map((entry) => entry.revise()),
        rounded,
      );
      this.settle();
      if (values === before) return;
      before = values;
    }
    const { span } = entries[0]!.expressions[0]!;
    throw new Fault("the initial values here never agree with the equations that they read", span);
  }

  /** All actions whose guards hold. Some may lead to states that do not exist. */
  options(): Option[] {
    const handshakes = this.agenda.matched.items.flatMap(({ senders, receivers }) =>
      senders.items.flatMap((offer) =>
        receivers.items.flatMap((receiver) => (offer.isParallelTo(receiver) ? { offer, receiver } : [])),
      ),
    );
    return [...this.agenda.ready.items.map((offer) => ({ offer })), ...handshakes];
  }

  canEnd(): boolean {
    const { unfinished, locations } = this.agenda;
    return unfinished === 0 && locations.items.every(({ endings }) => endings.some((ending) => ending.isOpen()));
  }

  /** The place of an invariant that the state breaks. */
  broken(): Span | undefined {
    return this.hasInvariants ? this.continuous.broken() : undefined;
  }

  /** Enters the scopes that wait under guards that hold, as time is about to pass. Says whether there were any. */
  enterWaiting(): boolean {
    let hasEntered = false;
    for (const { action, passage } of this.agenda.standing.items) {
      if (action.process.kind !== "scope" || this.actions.entryOf(action.process).isEntered) continue;
      for (const gate of passage.gates) if (gate.kind === "entry") this.actions.entryOf(gate.scope).stay();
      hasEntered = true;
    }
    if (hasEntered) this.settle();
    return hasEntered;
  }

  /** Gives a function that takes back the actions after this. */
  snapshot(): () => void {
    const { agenda } = this;
    const locations = agenda.locations.items;
    const joins = locations.map(({ join }) => join);
    const counts = new Map<Join, number>();
    for (let join of joins) for (; join && !counts.has(join); join = join.outer) counts.set(join, join.running);
    const clear = (): void => {
      for (const location of agenda.locations.items) agenda.remove(location);
    };
    const fill = (): void => {
      for (const location of locations) agenda.add(location);
      agenda.refreshLeniently();
    };
    clear();
    const restorers = [this.store.snapshot(), this.actions.snapshot()];
    fill();
    return () => {
      clear();
      for (const restore of restorers) restore();
      for (const [index, location] of locations.entries()) location.join = joins[index];
      for (const [join, running] of counts) join.running = running;
      fill();
      this.settle();
    };
  }

  private arrive({ restarted, reached, to }: Move, join: Join | undefined): void {
    for (let index = 0; index < restarted.length; index++) restarted[index]!.restart();
    for (let index = 0; index < reached.length; index++) this.enter(reached[index]!);
    this.place(to, join);
    if (join === undefined) return;
    join.running += to.length - 1;
    if (join.running === 0) this.arrive(this.locations.moveAfter(join.sequel), join.outer);
  }

  private enter(entry: Entry): void {
    if (entry.isEntered || !(entry.readsSolution || this.provisional.length > 0)) entry.enter();
    else {
      entry.enterProvisionally();
      this.provisional.push(entry);
    }
  }

  private place(parts: Move["to"], join: Join | undefined): void {
    for (let index = 0; index < parts.length; index++) {
      const part = parts[index]!;
      if ("sequel" in part) {
        this.place(part.parts, { running: part.parts.length, sequel: part.sequel, outer: join });
      } else {
        part.join = join;
        this.agenda.add(part);
      }
    }
  }
}

function release({ released }: Move): void {
  for (let index = 0; index < released.length; index++) released[index]!.enter();
}

function forbidsStates(process: Process): boolean {
  if (process.kind !== "predicates") return process.kind === "emit" || process.kind === "inconsistent";
  const hasUnknown = (side: Expression): boolean => variablesIn(side).some(({ kind }) => kind !== "discrete");
  return (
    process.invariants.length > 0 ||
    process.equations.some(({ left, right }) => !hasUnknown(left) && !hasUnknown(right))
  );
}
