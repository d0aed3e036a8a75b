/** The equations and invariants that are active, and the passing of time under them. */
import { Unsolvable } from "../../../hybrid/failure.ts";
import type { Stretch, Watch } from "../../../hybrid/flow.ts";
import { System } from "../../../hybrid/system.ts";
import { type Equation, unknownsOf } from "../../../hybrid/terms.ts";
import type { Span } from "../../../source/span.ts";
import type { Expression, Process, Equation as WrittenEquation } from "../program.ts";
import { variablesIn } from "../walk.ts";
import { type Actions, cached } from "./actions.ts";
import type { Agenda } from "./agenda.ts";
import { Fault } from "./data.ts";
import { type Entry, hinter } from "./entry.ts";
import type { Passage } from "./location.ts";
import { flows } from "./reads.ts";
import { termOf, watchesOf } from "./real-terms.ts";
import type { Store } from "./store.ts";

const MOST_SYSTEMS_KEPT = 500;
/** Guards choose the equations, which give the values that the guards read. So many rounds must bring rest. */
const MOST_ROUNDS = 50;

/** What an atom that never acts demands. */
interface Demands {
  readonly id: number;
  readonly equations: readonly (Equation & { readonly span: Span })[];
  readonly invariants: readonly Expression[];
  readonly kinks: readonly Watch[];
  hint(): void;
}

/** A fault with more places than one. */
export class EquationFault extends Fault {
  readonly spans: readonly Span[];

  constructor({ message, equations }: Unsolvable) {
    const spans = equations.map((equation) => (equation as Equation & { span: Span }).span);
    super(message, spans[0]!);
    this.spans = spans;
  }
}

export class Continuous {
  system = new System([]);
  private active: readonly Demands[] = [];
  /** Why the active equations have no solution. That matters only once time is to pass. */
  private trouble?: Unsolvable;
  private readonly store: Store;
  private readonly demands = new Map<Process, Demands>();
  private readonly systems = new Map<string, System | Unsolvable>();
  private readonly watches = new Map<Expression, Watch[]>();

  constructor(
    private readonly actions: Actions,
    private readonly agenda: Agenda,
    /** Enters a scope before its first action. */
    private readonly stay: (entry: Entry) => void,
  ) {
    this.store = actions.compiler.store;
  }

  /** Brings the algebraic variables and the derivatives, and with them the agenda, up to date. */
  settle(): void {
    this.agenda.refreshLeniently();
    let active = this.activeNow();
    for (let round = 0; round < MOST_ROUNDS; round++) {
      this.solve(active);
      this.store.touch(this.store.flowing);
      this.agenda.refresh();
      active = this.activeNow();
      if (keyOf(active) === keyOf(this.active)) return;
    }
    const [{ span }] = [...active, ...this.active].flatMap(({ equations }) => equations) as [Demands["equations"][0]];
    throw new Fault("the guards of the equations never agree with their solution", span);
  }

  /** The place of an active invariant that does not hold. */
  broken(): Span | undefined {
    for (const { action, passage } of this.agenda.standing.items) {
      if (action.process.kind === "inconsistent") return action.process.span;
      passage.open();
      const broken = this.demandsOf(action.process).invariants.find((each) => !this.actions.testOf(each)());
      passage.close();
      if (broken) return broken.span;
    }
    return undefined;
  }

  /** Prepares for time to pass. Says whether that alone can change the value of a guard or an invariant. */
  begin(measured: readonly Expression[]): boolean {
    if (this.trouble) throw new EquationFault(this.trouble);
    const conditions = this.conditions();
    for (const condition of conditions) this.checkDetermined(condition);
    const watches = [...conditions, ...measured].flatMap((each) =>
      cached(this.watches, each, () => watchesOf(each, this.actions.compiler)),
    );
    const all = [...watches, ...this.active.flatMap(({ kinks }) => kinks)];
    this.store.flow.begin(
      this.system,
      all.filter(({ left, right }) => !Number.isNaN(left() - right())),
    );
    for (const variable of this.system.variables) variable.settled = true;
    return conditions.length > 0;
  }

  step(limit: number, inspect?: (stretch: Stretch) => void): "met" | "parted" | undefined {
    try {
      return this.store.flow.step(limit, inspect);
    } catch (error) {
      throw error instanceof Unsolvable ? new EquationFault(error) : error;
    }
  }

  /** The guards and invariants that matter now, and that time can change. */
  private conditions(): Expression[] {
    const guards = this.agenda.locations.items.flatMap(({ offers, endings }) =>
      [...offers.map(({ passage }) => passage), ...endings].flatMap((passage) => this.reachedIn(passage)),
    );
    const invariants = this.agenda.standing.items.flatMap(({ action }) => this.demandsOf(action.process).invariants);
    return [...new Set([...guards, ...invariants])].filter(flows);
  }

  /** The guards up to the first that does not hold. */
  private reachedIn({ gates }: Passage): Expression[] {
    const guards = gates.filter((gate) => gate.kind === "guard");
    if (!guards.some(({ condition }) => flows(condition))) return [];
    const shut = guards.findIndex(({ condition, wanted }) => this.actions.testOf(condition)() !== wanted);
    return guards.slice(0, shut < 0 ? undefined : shut + 1).map(({ condition }) => condition);
  }

  private checkDetermined(condition: Expression): void {
    const open = variablesIn(condition).find(
      (variable) =>
        variable.kind === "algebraic" && !this.system.variables.includes(this.store.cellOf(variable).quantity!),
    );
    if (open) throw new Fault(`the equations are underdetermined: none for the unknown ${open.name}`, condition.span);
  }

  private activeNow(): Demands[] {
    const offers = this.agenda.standing.items.filter(
      ({ action, isLazy }) => action.process.kind === "predicates" && !isLazy,
    );
    for (const { passage } of offers) {
      // Equations need their variables for good, so they cannot wait for time to enter a scope.
      for (const gate of passage.gates) if (gate.kind === "entry") this.stay(this.actions.entryOf(gate.scope));
    }
    return [...new Set(offers.map(({ action }) => this.demandsOf(action.process)))]
      .filter(({ equations }) => equations.length > 0)
      .sort((one, other) => one.id - other.id);
  }

  private solve(active: readonly Demands[]): void {
    for (const demands of active) if (!this.active.includes(demands)) demands.hint();
    this.active = active;
    if (this.systems.size > MOST_SYSTEMS_KEPT) this.systems.clear();
    const system = cached(this.systems, keyOf(active), () =>
      orTrouble(() => new System(active.flatMap(({ equations }) => equations))),
    );
    if (system !== this.system) for (const variable of this.system.variables) variable.rest();
    if (system instanceof System) {
      this.system = system;
      this.satisfyInit(system);
      this.trouble = orTrouble(() => void system.initialise());
    } else this.trouble = system;
  }

  private satisfyInit(system: System): void {
    const unsolved = this.actions.unsolved.splice(0);
    if (unsolved.length === 0) return;
    const equations = unsolved.flatMap((each) => each.equations.map((equation) => this.forSolver(equation)));
    const free = unsolved.flatMap((each) => each.free);
    const trouble = orTrouble(() => void system.satisfy(equations, free));
    if (trouble) throw new EquationFault(trouble);
    const broken = unsolved.flatMap(({ conditions }) => conditions).find((each) => !this.actions.testOf(each)());
    if (broken)
      throw new Fault("the solution that was found for the equations of init does not satisfy this", broken.span);
  }

  private forSolver({ left, right, span }: WrittenEquation): Equation & { span: Span } {
    const { compiler } = this.actions;
    return { left: termOf(left, compiler), right: termOf(right, compiler), span };
  }

  private demandsOf(process: Process): Demands {
    return cached(this.demands, process, () => {
      const { compiler } = this.actions;
      const { equations, invariants, hints } =
        process.kind === "predicates"
          ? process
          : { equations: [], invariants: process.kind === "emit" ? [process.condition] : [], hints: [] };
      const solved = equations.map((equation) => this.forSolver(equation));
      // An equation without an unknown can only hold or not.
      const idle = equations
        .filter((_, index) => unknownsOf(solved[index]!).length === 0)
        .map((equation): Expression => ({ ...equation, kind: "binary", operator: "=", type: { kind: "bool" } }));
      return {
        id: this.demands.size,
        equations: solved.filter((equation) => unknownsOf(equation).length > 0),
        invariants: [...invariants, ...idle],
        kinks: equations.flatMap(({ left, right }) => [left, right]).flatMap((side) => watchesOf(side, compiler)),
        hint: hinter(hints, compiler),
      };
    });
  }
}

const keyOf = (active: readonly Demands[]): string => active.map(({ id }) => id).join();

function orTrouble<T>(work: () => T): T | Unsolvable {
  try {
    return work();
  } catch (error) {
    if (error instanceof Unsolvable) return error;
    throw error;
  }
}
