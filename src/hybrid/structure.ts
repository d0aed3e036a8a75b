/**
 * Which variables a set of equations determines, and how often each equation must be differentiated for that.
 *
 * Both are read from which equation mentions which variable, so a system that passes may still be singular by its
 * numbers. The under- and overdetermined parts are those of Dulmage and Mendelsohn, "Coverings of bipartite graphs"
 * (1958). The differentiations are those of Pantelides, "The consistent initialization of differential-algebraic
 * systems" (1988).
 */
import { namesOf, Unsolvable } from "./failure.ts";
import { Matching } from "./matching.ts";
import { areEqual, type Equation, type Quantity, unknownsOf } from "./terms.ts";

export interface Structure {
  /** Each equation, and how often it is differentiated. */
  readonly differentiations: ReadonlyMap<Equation, number>;
  /** Each determined variable, and its highest derivative after that. */
  readonly orders: ReadonlyMap<Quantity, number>;
  /** The continuous variables that are mentioned but not determined. They keep their values. */
  readonly held: readonly Quantity[];
}

/** For each equation, the highest derivative of each variable in it. */
type Incidence = Map<Equation, Map<Quantity, number>>;

/** Every equation must mention a variable. */
export function structureOf(equations: readonly Equation[]): Structure {
  const incidence: Incidence = new Map(equations.map((equation) => [equation, highestIn(unknownsOf(equation))]));
  const uses = new Map<Quantity, Equation[]>();
  for (const [equation, variables] of incidence) {
    const [first] = variables.keys();
    if (uses.get(first!)?.some((earlier) => saySame(earlier, equation))) incidence.delete(equation);
    else for (const variable of variables.keys()) uses.set(variable, [...(uses.get(variable) ?? []), equation]);
  }
  const orders = highestIn(equations.flatMap(unknownsOf));
  const held = balance(incidence, uses, orders);
  for (const variable of held) orders.delete(variable);
  return { differentiations: pantelides(incidence, orders), orders, held };
}

const saySame = (one: Equation, other: Equation): boolean =>
  areEqual(one.left, other.left) && areEqual(one.right, other.right);

function highestIn(quantities: readonly Quantity[]): Map<Quantity, number> {
  const orders = new Map<Quantity, number>();
  for (const { variable, order } of quantities) orders.set(variable, Math.max(order, orders.get(variable) ?? 0));
  return orders;
}

/** Gives every equation a variable of its own, and returns the variables that are left over and may be. */
function balance(incidence: Incidence, uses: Map<Quantity, Equation[]>, orders: Map<Quantity, number>): Quantity[] {
  const matching = new Matching((variable: Quantity) => uses.get(variable)!);
  const needsEquation = (variable: Quantity): boolean => variable.kind === "algebraic" || orders.get(variable)! > 0;
  const standsLeft = (variable: Quantity): boolean =>
    uses.get(variable)!.some(({ left }) => left.kind === "quantity" && left.quantity === variable);
  const claim = (variable: Quantity): number => (needsEquation(variable) ? 2 : standsLeft(variable) ? 1 : 0);
  const spare = [...orders.keys()].sort((a, b) => claim(b) - claim(a)).filter((variable) => !matching.add(variable));

  const unmatched = [...incidence.keys()].filter((equation) => !matching.ownerOf.has(equation));
  if (unmatched.length > 0) throw overdetermined(incidence, matching, unmatched);
  const open = spare.filter(needsEquation);
  if (open.length === 0) return spare;
  const shared = new Set<Equation>();
  for (const variable of open) matching.add(variable, shared);
  const involved = new Set([...open, ...[...shared].map((equation) => matching.ownerOf.get(equation)!)]);
  const unknowns = [...orders].flatMap(([variable, order]) => (involved.has(variable) ? variable.derived(order) : []));
  throw imbalance("underdetermined", [...shared], unknowns);
}

function overdetermined(incidence: Incidence, matching: Matching<Quantity, Equation>, extra: Equation[]): Unsolvable {
  const equationOf = new Map([...matching.ownerOf].map(([equation, variable]) => [variable, equation]));
  const equations = new Set(extra);
  for (const equation of equations) {
    for (const variable of incidence.get(equation)!.keys()) equations.add(equationOf.get(variable)!);
  }
  const unknowns = [...highestIn([...equations].flatMap(unknownsOf))].map(([variable, order]) =>
    variable.derived(order),
  );
  return imbalance("overdetermined", [...equations], unknowns);
}

function imbalance(reason: "underdetermined" | "overdetermined", equations: Equation[], unknowns: Quantity[]) {
  const count = `${equations.length} equation${equations.length === 1 ? "" : "s"}`;
  const named = `${unknowns.length === 1 ? "the unknown" : `the ${unknowns.length} unknowns`} ${namesOf(unknowns)}`;
  return new Unsolvable(reason, `the equations are ${reason}: ${count} for ${named}`, equations);
}

/** Raises `orders`. It ends because the system is balanced. */
function pantelides(incidence: Incidence, orders: Map<Quantity, number>): Map<Equation, number> {
  const counts = new Map([...incidence.keys()].map((equation) => [equation, 0]));
  const matching = new Matching((equation: Equation) =>
    [...incidence.get(equation)!].flatMap(([variable, order]) =>
      order + counts.get(equation)! === orders.get(variable) ? variable : [],
    ),
  );
  for (const equation of incidence.keys()) {
    for (let visited = new Set<Quantity>(); !matching.add(equation, visited); visited = new Set()) {
      for (const variable of visited) orders.set(variable, orders.get(variable)! + 1);
      for (const each of [equation, ...[...visited].map((variable) => matching.ownerOf.get(variable)!)]) {
        counts.set(each, counts.get(each)! + 1);
      }
    }
  }
  return counts;
}
