/** Tabulates the outcomes that a term can have for each cell of its leaves, and writes the table as an expression. */
import { binary, constant } from "../model/build.ts";
import type { Expression } from "../model/model.ts";
import type { Group } from "./groups.ts";
import { between, hullOf, intersection, lcm, membersOf, plainestOf, single, sizeOf, type Values } from "./pieces.ts";
import { byResidue, estimateTerm, MAX_MODULUS, modulusOf, nodesIn, residueOf } from "./terms.ts";
import type { View } from "./views.ts";

/** What fills a hole: a slot of a group, or else a concrete expression. */
export interface Leaf {
  readonly expression: Expression;
  readonly values: Values;
  readonly group?: Group;
}

/** The outcome of dividing by zero. */
const FAULT = Infinity;
export const FAULTY: Expression = binary("/", constant(1), constant(0));

/** A question about a leaf, or about its residue. Each answer applies from its `from` up to the next. */
interface Axis {
  readonly leaf: number;
  readonly modulus?: number;
  readonly answers: readonly { readonly from: number; readonly values: Values }[];
}

type Node = { readonly key: string } & (
  | { readonly outcomes: readonly number[] }
  | { readonly axis: Axis; readonly branches: readonly { readonly from: number; readonly node: Node }[] }
);

export interface Table {
  readonly root: Node;
  /** The most outcomes in any row. */
  readonly width: number;
}

const MAX_ROWS = 5000;
const MAX_NODES = 25_000;

/** A leaf is written for each question about it, so large ones, such as other tables, leave room for fewer rows. */
export function rowsAllowed(leaves: readonly Expression[]): number {
  const largest = Math.max(1, ...leaves.map(nodesIn));
  return Math.min(MAX_ROWS, Math.ceil(MAX_NODES / largest));
}

/** A concrete leaf is told apart value by value if `closely`, and else as finely as the groups around it. */
function axesOf(term: Expression, leaves: readonly Leaf[], view: View, closely: boolean): Axis[] {
  const pieces = [...leaves, view].flatMap(({ group }) => group?.cells ?? []).flatMap(({ values }) => values);
  const widen = (modulus: number, step: number): number =>
    lcm(modulus, step) <= MAX_MODULUS ? lcm(modulus, step) : modulus;
  const modulus = pieces.reduce((all, { step }) => widen(all, step || 1), modulusOf(term));
  return leaves.flatMap(({ group, values }, leaf): Axis[] => {
    if (group) return [{ leaf, answers: group.held.map((cell) => ({ from: cell.member, values: cell.values })) }];
    const hull = hullOf(values);
    if (sizeOf([hull]) <= (closely ? 256 : 4))
      return [{ leaf, answers: membersOf([hull]).map((from) => ({ from, values: [single(from)] })) }];
    const ends = [-1, 0, 1, 2, ...pieces.flatMap(({ low, high }) => [low, high + 1])];
    const cuts = [...new Set([hull.low, ...ends.filter((end) => end > hull.low && end <= hull.high)])];
    const answers = cuts
      .sort((a, b) => a - b)
      .map((from, index) => ({ from, values: between(from, (cuts[index + 1] ?? hull.high + 1) - 1) }));
    const residues = byResidue([hull], modulus).map((values, from) => ({ from, values }));
    return [
      { leaf, modulus, answers: residues },
      { leaf, answers },
    ];
  });
}

/** Gives nothing if some row has too many outcomes. */
export function tabulate(term: Expression, leaves: readonly Leaf[], view: View, most = MAX_ROWS): Table | undefined {
  const rowsOf = (axes: readonly Axis[]): number => axes.reduce((rows, { answers }) => rows * answers.length, 1);
  const rough = axesOf(term, leaves, view, false);
  // A question that is not asked only makes the rows wider.
  while (rowsOf(rough) > most) rough.pop();
  const table = tableAlong(rough, term, leaves, view);
  const isExact = table?.width === 1 || term.kind === "load" || leaves.every(({ group }) => group);
  const close = isExact ? undefined : axesOf(term, leaves, view, true);
  return close && rowsOf(close) <= most ? tableAlong(close, term, leaves, view) : table;
}

function tableAlong(axes: readonly Axis[], term: Expression, leaves: readonly Leaf[], view: View): Table | undefined {
  let width = 1;
  const build = (depth: number, holes: readonly Values[]): Node => {
    const axis = axes[depth];
    if (!axis) {
      const { values, faults } = estimateTerm(term, holes);
      const seen = view.outcomes(values);
      const outcomes = [...(seen ?? []).sort((a, b) => a - b), ...(faults ? [FAULT] : [])];
      width = Math.max(width, seen ? outcomes.length : Infinity);
      return { key: outcomes.join(), outcomes };
    }
    const branches: { from: number; node: Node }[] = [];
    for (const { from, values } of axis.answers) {
      const narrowed = intersection(holes[axis.leaf]!, values);
      const node = narrowed.length > 0 ? build(depth + 1, holes.with(axis.leaf, narrowed)) : undefined;
      if (node && node.key !== branches.at(-1)?.node.key) branches.push({ from, node });
    }
    if (branches.length === 1) return branches[0]!.node;
    return { key: `${depth}(${branches.map(({ from, node }) => `${from}:${node.key}`).join(";")})`, axis, branches };
  };
  const root = build(
    0,
    leaves.map(({ values }) => values),
  );
  return width === Infinity ? undefined : { root, width };
}

/** A search among values, each of which applies from its `from` up to the next. */
export function selection(subject: Expression, cases: readonly { from: number; value: Expression }[]): Expression {
  const isSame = (a: Expression, b?: Expression): boolean =>
    a.kind === "constant" && b?.kind === "constant" && a.value === b.value;
  const distinct = cases.filter(({ value }, index) => !isSame(value, cases[index - 1]?.value));
  if (distinct.length === 1) return distinct[0]!.value;
  const half = distinct.length >> 1;
  return {
    kind: "conditional",
    condition: binary("<", subject, constant(distinct[half]!.from)),
    whenTrue: selection(subject, distinct.slice(0, half)),
    whenFalse: selection(subject, distinct.slice(half)),
  };
}

/** Whether a member stands for more than one value. */
export function isWide({ cells }: Group, member: Expression): Expression {
  const cases = cells.map((cell) => ({ from: cell.member, value: constant(Number(sizeOf(cell.values) > 1)) }));
  return selection(member, cases);
}

/** A value among those that a member stands for. That of a cell is one itself, and that of a union need not be. */
export function sampleOf({ unions, held }: Group, member: Expression): Expression {
  if (!unions?.parts.size) return member;
  const cases = held.map((cell) => ({ from: cell.member, value: constant(plainestOf(cell.values)) }));
  return selection(member, cases);
}

/** Has the outcome that `choice` numbers in the row of the leaves, or the row's last. */
export function lookUp({ root }: Table, leaves: readonly Expression[], choice: Expression): Expression {
  const valueFor = (outcome: number): Expression => (outcome === FAULT ? FAULTY : constant(outcome));
  const write = (node: Node): Expression => {
    if ("outcomes" in node) {
      const { outcomes } = node;
      if (choice.kind === "constant") return valueFor(outcomes[choice.value] ?? outcomes.at(-1)!);
      return selection(
        choice,
        outcomes.map((outcome, from) => ({ from, value: valueFor(outcome) })),
      );
    }
    const { leaf, modulus } = node.axis;
    return selection(
      modulus ? residueOf(leaves[leaf]!, modulus) : leaves[leaf]!,
      node.branches.map(({ from, node }) => ({ from, value: write(node) })),
    );
  };
  return write(root);
}
