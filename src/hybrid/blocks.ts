/**
 * Sorts equations into the smallest blocks that can be solved one after another: the strong components of their
 * matching (Duff and Reid, "An implementation of Tarjan's algorithm for the block triangularization of a matrix",
 * 1978). A block is an assignment where it can be, and otherwise takes Newton's method with a halving line search.
 */
import { partial } from "./differentiate.ts";
import { Lu } from "./linear.ts";
import { Matching } from "./matching.ts";
import { compile, type Equation, type Quantity, quantitiesOf, residualOf, type Term, unknownsOf } from "./terms.ts";

export interface Block {
  readonly equations: readonly Equation[];
  readonly unknowns: readonly Quantity[];
  /** From the present values as a guess. If it fails, they are as before. */
  solve(): boolean;
}

/** Nothing, if the equations cannot each be given one of the unknowns. */
export function blocksOf(equations: readonly Equation[], unknowns: ReadonlySet<Quantity>): Block[] | undefined {
  const mentions = new Map(equations.map((each) => [each, unknownsOf(each).filter((one) => unknowns.has(one))]));
  const matching = new Matching((equation: Equation) => mentions.get(equation)!);
  if (!equations.every((equation) => matching.add(equation))) return undefined;
  const equationFor = (unknown: Quantity): Equation => matching.ownerOf.get(unknown)!;
  return components([...unknowns], (unknown) => mentions.get(equationFor(unknown))!).map((group) => {
    const own = group.map(equationFor);
    return (group.length === 1 && assignment(own[0]!, group[0]!)) || new Newton(own, group);
  });
}

/** Each after those it needs. Without recursion, since a chain of equations can be long. */
function components<T>(nodes: readonly T[], needsOf: (node: T) => readonly T[]): T[][] {
  const found: T[][] = [];
  const open: T[] = [];
  const low = new Map<T, number>();
  const path: { node: T; at: number; next: number }[] = [];
  const visit = (node: T): void => {
    low.set(node, open.length);
    path.push({ node, at: open.push(node) - 1, next: 0 });
  };
  for (const root of nodes) {
    if (!low.has(root)) visit(root);
    for (let top = path.at(-1); top; top = path.at(-1)) {
      const needed = needsOf(top.node)[top.next];
      if (needed === undefined) {
        path.pop();
        if (low.get(top.node) !== top.at) continue;
        found.push(open.splice(top.at));
        for (const member of found.at(-1)!) low.set(member, Infinity);
      } else if (low.has(needed)) {
        low.set(top.node, Math.min(low.get(top.node)!, low.get(needed)!));
        top.next++;
      } else visit(needed);
    }
  }
  return found;
}

function assignment(equation: Equation, unknown: Quantity): Block | undefined {
  const defines = (side: Term, other: Term): boolean =>
    side.kind === "quantity" && side.quantity === unknown && !quantitiesOf(other).includes(unknown);
  const { left, right } = equation;
  const source = defines(left, right) ? right : defines(right, left) ? left : undefined;
  if (!source) return undefined;
  const compute = compile(source);
  const solve = (): boolean => {
    const value = compute();
    if (Number.isFinite(value)) unknown.value = value;
    return Number.isFinite(value);
  };
  return { equations: [equation], unknowns: [unknown], solve };
}

const MOST_ITERATIONS = 100;
const MOST_HALVINGS = 150;
/** Corrections, relative to the values: what is good enough, and what will do once rounding prevents progress. */
const CONVERGED = 1e-12;
const ROUNDING = 1e-8;

class Newton implements Block {
  private readonly residuals: (() => number)[];
  private readonly slopes: { at: number; compute: () => number }[] = [];
  private readonly lu: Lu;
  private readonly guess: Float64Array;
  private readonly from: Float64Array;
  private readonly step: Float64Array;
  private readonly nextStep: Float64Array;

  constructor(
    readonly equations: readonly Equation[],
    readonly unknowns: readonly Quantity[],
  ) {
    const size = unknowns.length;
    const residuals = equations.map(residualOf);
    this.residuals = residuals.map(compile);
    residuals.forEach((residual, row) => {
      for (const unknown of quantitiesOf(residual)) {
        const column = unknowns.indexOf(unknown);
        if (column >= 0) this.slopes.push({ at: row * size + column, compute: compile(partial(residual, unknown)) });
      }
    });
    this.lu = new Lu(size);
    this.guess = new Float64Array(size);
    this.from = new Float64Array(size);
    this.step = new Float64Array(size);
    this.nextStep = new Float64Array(size);
  }

  solve(): boolean {
    this.save(this.guess);
    if (this.iterate()) return true;
    for (const [index, unknown] of this.unknowns.entries()) unknown.value = this.guess[index]!;
    return false;
  }

  private iterate(): boolean {
    for (let round = 0; round < MOST_ITERATIONS; round++) {
      this.lu.entries.fill(0);
      for (const { at, compute } of this.slopes) this.lu.entries[at] = compute();
      if (!this.lu.factor()) {
        const isSolved = this.residuals.every((residual) => residual() === 0);
        if (isSolved || round > 0) return isSolved;
        // The last solution may have been a flat point, as 0 is for x * abs(x).
        for (const unknown of this.unknowns) unknown.value += 1e-6 * unknown.variable.magnitude;
        continue;
      }
      this.save(this.from);
      const size = this.correction(this.step);
      // A damped step must shrink the next correction: Deuflhard's test, which no scaling of the equations affects.
      let left = this.tryStep(1);
      if (left <= CONVERGED) return true;
      if (!(left < size) && size <= ROUNDING) return true;
      for (let halvings = 1; !(left < size); halvings++) {
        if (halvings > MOST_HALVINGS) return false;
        left = this.tryStep(2 ** -halvings);
      }
    }
    return false;
  }

  private tryStep(share: number): number {
    const { unknowns, from, step } = this;
    for (let index = 0; index < from.length; index++) unknowns[index]!.value = from[index]! - share * step[index]!;
    return this.correction(this.nextStep);
  }

  /** Fills in Newton's correction, and gives its relative size. */
  private correction(into: Float64Array): number {
    for (let row = 0; row < into.length; row++) into[row] = this.residuals[row]!();
    this.lu.solve(into);
    let size = 0;
    for (let index = 0; index < into.length; index++) {
      const scale = Math.abs(this.from[index]!) + 1e-3 * this.unknowns[index]!.variable.magnitude;
      size = Math.max(size, Math.abs(into[index]!) / scale);
    }
    return size;
  }

  private save(into: Float64Array): void {
    for (let index = 0; index < into.length; index++) into[index] = this.unknowns[index]!.value;
  }
}
