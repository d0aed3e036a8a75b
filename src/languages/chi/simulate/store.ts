/** The variables of a run, its clock and its source of chance. */
import { Flow } from "../../../hybrid/flow.ts";
import { Quantity } from "../../../hybrid/terms.ts";
import type { Variable } from "../program.ts";
import { Bag } from "./bag.ts";
import { type Datum, zeroOf } from "./data.ts";
import { Random } from "./random.ts";

/** Somebody's wish to hear of the changes of one cell. */
export interface Subscription {
  slot: number;
  readonly cell: Cell;
  readonly reader: { disturb(): void };
}

export class Cell {
  /** When it was last written, by the store's count. */
  version = 0;
  readonly subscriptions = new Bag<Subscription>();

  /** A continuous or algebraic variable has its value in `quantity`. */
  constructor(
    public value: Datum,
    readonly variable?: Variable,
    readonly quantity?: Quantity,
  ) {}

  get(): Datum {
    return this.quantity ? this.quantity.value : this.value;
  }

  /** Without telling anybody. */
  put(value: Datum): void {
    if (this.quantity) this.quantity.value = value as number;
    else this.value = value;
  }
}

export class Store {
  readonly clock = new Quantity("time", "time");
  readonly flow = new Flow(this.clock);
  readonly random = new Random();
  /** Stands for all that changes while time passes. */
  readonly flowing = new Cell(0);
  version = 0;
  /** If present, gathers the cells that are written. */
  written?: Set<Cell>;
  private readonly cells = new Map<Variable, Cell>();

  cellOf(variable: Variable): Cell {
    let cell = this.cells.get(variable);
    if (!cell) {
      const { name, kind, type, span } = variable;
      cell = new Cell(zeroOf(type, span), variable, kind === "discrete" ? undefined : new Quantity(name, kind));
      this.cells.set(variable, cell);
    }
    return cell;
  }

  write(cell: Cell, value: Datum): void {
    cell.put(value);
    this.written?.add(cell);
    this.touch(cell);
    if (!cell.quantity) return;
    cell.quantity.settled = true;
    this.touch(this.flowing);
  }

  touch(cell: Cell): void {
    cell.version = ++this.version;
    const { subscriptions } = cell;
    for (let index = 0; index < subscriptions.size; index++) subscriptions.at(index).reader.disturb();
  }

  /** Whether what was computed from these cells at a version, or at -1 for never, must be computed again. */
  isStale(version: number, cells: readonly Cell[]): boolean {
    if (version < 0) return true;
    for (const cell of cells) if (cell.version > version) return true;
    return false;
  }

  /** Gives a function that puts the variables and the source of chance back as they are now. */
  snapshot(): () => void {
    const saved = [...this.cells.values()].map((cell) => ({
      cell,
      value: cell.get(),
      version: cell.version,
      settled: cell.quantity?.settled,
    }));
    const chance = this.random.state.slice();
    return () => {
      for (const { cell, value, version, settled } of saved) {
        cell.put(value);
        cell.version = version;
        if (cell.quantity) cell.quantity.settled = settled!;
      }
      this.random.state.set(chance);
      this.written?.clear();
    };
  }
}
