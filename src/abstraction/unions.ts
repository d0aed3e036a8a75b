/** With `--join`, a store that may end in several cells keeps their union as one value, as in the paper. */
import type { Cell, Group } from "./groups.ts";
import type { Site } from "./rewriter.ts";
import { tabulate } from "./tables.ts";

/** Past this many in a group, the least known union that is large enough stands in. */
const MAX_UNIONS = 64;

/** The sets of cells that the variables of a group can hold. Messages always hold one cell. */
export class Unions {
  /** Each has a member that is no cell's, and that is only a number for it. */
  readonly parts = new Map<Cell, ReadonlySet<Cell>>();
  isClosed = false;

  constructor(private readonly group: Group) {
    for (const each of group.classes) this.add(group.cells.filter((cell) => cell.class === each));
    this.add(group.cells);
  }

  /** There must be some. */
  covering(cells: readonly Cell[]): Cell {
    if (cells.length === 1) return cells[0]!;
    if (!this.isClosed && this.parts.size < this.group.classes.length + MAX_UNIONS) this.add(cells);
    const covers = [...this.parts].filter(([, parts]) => cells.every((cell) => parts.has(cell)));
    return covers.reduce((least, each) => (each[1].size < least[1].size ? each : least))[0];
  }

  private add(cells: readonly Cell[]): void {
    const isSame = (parts: ReadonlySet<Cell>): boolean =>
      parts.size === cells.length && cells.every((cell) => parts.has(cell));
    if (cells.length === 1 || [...this.parts.values()].some(isSame)) return;
    const taken = new Set([...this.group.cells, ...this.parts.keys()].map(({ member }) => member));
    let member = 1;
    while (taken.has(member)) member++;
    const classes = [...new Set(cells.map((cell) => cell.class))];
    const isAll = classes.length > 1 && classes.length === this.group.classes.length;
    const name = isAll ? "all" : classes.map((each) => each.name).join(" | ");
    const values = cells.flatMap((cell) => cell.values);
    this.parts.set({ values, member, class: { name, values } }, new Set(cells));
  }
}

/** Finds the unions that the model's stores can make, from cells and from each other. */
export function joinCells(groups: ReadonlySet<Group>, sites: readonly Site[]): void {
  for (const group of groups) group.unions = new Unions(group);
  const all = [...groups].map(({ unions }) => unions!);
  const count = (): number => all.reduce((sum, { parts }) => sum + parts.size, 0);
  const stores = sites.filter(({ view }) => view.joins);
  for (let known = -1; known < count(); ) {
    known = count();
    for (const group of groups) group.settleUnions();
    for (const { term, leaves, view } of stores) tabulate(term, leaves, view);
  }
  for (const unions of all) unions.isClosed = true;
}
