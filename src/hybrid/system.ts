/**
 * Differential-algebraic equations of any index, as ordinary ones: given time and the states, all else follows.
 *
 * Differentiated equations are kept beside their originals, and for each a derivative becomes an algebraic unknown, so
 * constraints do not drift (Mattsson and Söderlind, "Index reduction in differential-algebraic equations using dummy
 * derivatives", 1993). Which derivatives those are depends on the values, and is chosen again as they change.
 */
import { type Block, blocksOf } from "./blocks.ts";
import { byTime, partial } from "./differentiate.ts";
import { namesOf, Unsolvable } from "./failure.ts";
import { pivotColumns } from "./linear.ts";
import { Matching } from "./matching.ts";
import { type Structure, structureOf } from "./structure.ts";
import { compile, type Equation, type Quantity, residualOf, unknownsOf } from "./terms.ts";

/** One choice of states. */
export interface Form {
  readonly states: readonly Quantity[];
  readonly blocks: readonly Block[];
}

/** Where Newton's method starts, relative to a variable's magnitude, if it fails from the values at hand. */
const OTHER_GUESSES = [0.7, -0.7, 0.01, 13, -13, 1e3, -1e3];
/** How much better another choice of states must be to replace the present one. */
const LOYALTY = 2;
/** A settled variable may move this much, relatively, to meet a constraint. */
const CONSISTENCY = 1e-5;

export class System {
  /** The variables that it determines. */
  readonly variables: readonly Quantity[];
  form: Form = { states: [], blocks: [] };
  private readonly structure: Structure;
  /** The equations and their derivatives, each with the equation it came from. */
  private readonly origins = new Map<Equation, Equation>();
  /** For each differentiated equation, its slopes by the highest derivatives. */
  private readonly constraints: { count: number; slopes: Map<Quantity, () => number> }[] = [];
  private readonly forms = new Map<string, Form | undefined>();
  /** How many derivatives of each variable are dummies. */
  private dummies = new Map<Quantity, number>();
  /** The variables whose derivatives the equations mention as they are written. These cannot jump. */
  private readonly smooth: readonly Quantity[];

  /** Throws `Unsolvable`. */
  constructor(readonly equations: readonly Equation[]) {
    this.structure = structureOf(equations);
    const { orders, differentiations } = this.structure;
    this.variables = [...orders.keys()];
    const derivatives = equations.flatMap(unknownsOf).filter(({ order, kind }) => order > 0 && kind === "continuous");
    this.smooth = [...new Set(derivatives.map(({ variable }) => variable))];
    for (const [origin, count] of differentiations) {
      let equation = origin;
      this.origins.set(origin, origin);
      for (let done = 0; done < count; done++) {
        equation = { left: byTime(equation.left), right: byTime(equation.right) };
        this.origins.set(equation, origin);
      }
      if (count === 0) continue;
      const highest = unknownsOf(equation).filter(({ variable, order }) => orders.get(variable) === order);
      const slopes = highest.map((by) => [by.variable, compile(partial(residualOf(equation), by))] as const);
      this.constraints.push({ count, slopes: new Map(slopes) });
    }
  }

  /** Finds consistent values, keeping those of settled variables. Throws `Unsolvable`. */
  initialise(): void {
    for (const variable of this.structure.held) variable.rest();
    const kept = this.smooth.filter(({ settled }) => settled).map((variable) => ({ variable, value: variable.value }));
    this.chooseFirstStates();
    for (const block of this.form.blocks) if (!block.solve()) this.guessAgain(block);
    const moved = kept.filter(
      ({ variable, value }) => Math.abs(variable.value - value) > CONSISTENCY * (Math.abs(value) + variable.magnitude),
    );
    if (moved.length === 0) return;
    const { variable, value } = moved[0]!;
    const [has, needs] = [rounded(value), rounded(variable.value)];
    const message = `the equations are inconsistent: ${variable.name} is ${has}, but they need ${needs}`;
    const block = this.form.blocks.find(({ unknowns }) => unknowns.includes(variable))!;
    for (const each of kept) each.variable.value = each.value;
    throw this.failure("inconsistent", message, block.equations);
  }

  /**
   * Chooses values for some of `free`, so that `conditions` hold at this moment too, as for a steady state. Call it
   * before `initialise`. Throws `Unsolvable`.
   */
  satisfy(conditions: readonly Equation[], free: readonly Quantity[]): void {
    this.chooseFirstStates();
    const equations = [...this.origins.keys(), ...conditions];
    const mentions = new Map(equations.map((equation) => [equation, unknownsOf(equation)]));
    const matching = new Matching((unknown: Quantity) =>
      equations.filter((each) => mentions.get(each)!.includes(unknown)),
    );
    const candidates = new Set([...this.form.blocks.flatMap(({ unknowns }) => unknowns), ...free]);
    const blocks = blocksOf(equations, new Set([...candidates].filter((unknown) => matching.add(unknown))));
    if (!blocks) {
      const names = namesOf([...new Set(conditions.flatMap(unknownsOf))]);
      throw this.failure("overdetermined", `the initial values of ${names} are overdetermined`, conditions);
    }
    for (const block of blocks) if (!block.solve()) this.guessAgain(block);
    for (const variable of free) variable.settled = true;
  }

  /** Computes everything from time and the states. */
  solve(): boolean {
    for (const block of this.form.blocks) if (!block.solve()) return false;
    return true;
  }

  /** Changes `form` if the present states are becoming a poor choice. */
  reconsider(): void {
    if (this.constraints.length === 0) return;
    this.chooseStates((variable, level) => ((this.dummies.get(variable) ?? 0) >= level ? LOYALTY : 1));
  }

  failure(reason: Unsolvable["reason"], message: string, equations: readonly Equation[]): Unsolvable {
    return new Unsolvable(reason, message, [
      ...new Set(equations.map((equation) => this.origins.get(equation) ?? equation)),
    ]);
  }

  private chooseFirstStates(): void {
    const isKept = (variable: Quantity, level: number): boolean =>
      variable.settled && this.smooth.includes(variable) && this.structure.orders.get(variable) === level;
    const weightOf = (variable: Quantity, level: number): number => (isKept(variable, level) ? 1 : 1e3);
    if (this.chooseStates(weightOf)) return;
    const guessed = this.variables.filter(({ settled }) => !settled);
    for (const guess of OTHER_GUESSES) {
      spread(guessed, guess);
      if (this.chooseStates(weightOf)) return;
    }
    const variables = [...new Set(this.constraints.flatMap(({ slopes }) => [...slopes.keys()]))];
    const differentiated = [...this.structure.differentiations].flatMap(([equation, count]) => (count ? equation : []));
    throw this.failure("no-solution", `the constraints on ${namesOf(variables)} are singular`, differentiated);
  }

  /** The heavier a variable, the sooner its derivative at a level becomes a dummy. */
  private chooseStates(weightOf: (variable: Quantity, level: number) => number): boolean {
    const dummies = new Map<Quantity, number>();
    let candidates = this.variables;
    for (let level = 1; this.constraints.some(({ count }) => count >= level); level++) {
      const columns = candidates;
      const matrix = this.constraints
        .filter(({ count }) => count >= level)
        .map(({ slopes }) => columns.map((variable) => (slopes.get(variable)?.() ?? 0) * weightOf(variable, level)));
      const chosen = pivotColumns(matrix);
      if (!chosen) return false;
      candidates = chosen.map((column) => columns[column]!);
      for (const variable of candidates) dummies.set(variable, level);
    }
    const key = dummies.size > 0 ? this.variables.map((variable) => dummies.get(variable)).join() : "";
    if (!this.forms.has(key)) this.forms.set(key, this.formWith(dummies));
    const form = this.forms.get(key);
    if (!form) return false;
    this.form = form;
    this.dummies = dummies;
    return true;
  }

  private formWith(dummies: ReadonlyMap<Quantity, number>): Form | undefined {
    const states: Quantity[] = [];
    const unknowns = new Set<Quantity>();
    for (const [variable, highest] of this.structure.orders) {
      for (let order = 0; order <= highest; order++) {
        if (order < highest - (dummies.get(variable) ?? 0)) states.push(variable.derived(order));
        else unknowns.add(variable.derived(order));
      }
    }
    const blocks = blocksOf([...this.origins.keys()], unknowns);
    return blocks && { states, blocks };
  }

  private guessAgain(block: Block): void {
    const before = block.unknowns.map(({ value }) => value);
    for (const guess of OTHER_GUESSES) {
      spread(block.unknowns, guess);
      if (block.solve()) return;
    }
    for (const [index, unknown] of block.unknowns.entries()) unknown.value = before[index]!;
    throw this.failure("no-solution", `no solution was found for ${namesOf(block.unknowns)}`, block.equations);
  }
}

/** Unequal values, since equal ones often make a symmetric system singular. */
function spread(quantities: readonly Quantity[], guess: number): void {
  for (const [index, each] of quantities.entries()) {
    each.value = guess * each.variable.magnitude * (1 + index / (2 * quantities.length));
  }
}

const rounded = (value: number): number => Number(value.toPrecision(7));
