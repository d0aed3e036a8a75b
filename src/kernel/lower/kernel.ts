/** The parts from which the program for one question is written. */
import { any, not, type Term } from "../../model/bits/terms.ts";
import type { Statement } from "../../model/model.ts";
import { Footprints, type Sight } from "../analysis/footprints.ts";
import { Orders } from "../analysis/orders.ts";
import type { Point } from "../analysis/points.ts";
import type { Cell, Design, Region } from "../design.ts";
import { file } from "../nodes.ts";
import { read } from "../reads.ts";
import { Control } from "./control.ts";
import { Deferred } from "./deferred.ts";
import { Writer } from "./graph.ts";
import { holds, increment, Machinery, setting } from "./machinery.ts";
import type { Prepared } from "./prepared.ts";
import { type Question, sightOf } from "./question.ts";
import { Waking } from "./waking.ts";
import { isShort, type Place, type Put, placesOf } from "./writes.ts";

/** A search stores a state after so many rounds of loops within a time step, and so notices if they never end. */
const ROUNDS = 31;

export class Kernel {
  readonly design: Design;
  readonly out = new Writer();
  readonly machinery: Machinery;
  readonly sight: Sight;
  readonly orders: Orders;
  readonly controls: readonly Control[];
  readonly waking: Waking;
  readonly deferred: Deferred;
  /** The cells that hold the state of the scheduler between the runs of processes. */
  readonly state: readonly Cell[];
  private readonly rounds: Cell;

  /** A program that is `toUnroll` rests only between cycles. */
  constructor(
    readonly prepared: Prepared,
    readonly question: Question,
    readonly toUnroll: boolean,
  ) {
    const { design, points, scratch, idempotent, logic, options } = prepared;
    this.design = design;
    this.machinery = new Machinery(design.span);
    this.sight = sightOf(design, question);
    this.orders = new Orders(points, idempotent, new Footprints(design, scratch.cells, this.sight), this.sight);
    this.controls = points.map((each) => new Control(design, each, this.machinery));
    const eager = new Set(design.open ? logic.map(({ wait }) => wait) : []);
    this.waking = new Waking(design, this.controls, this.machinery, eager);
    const blunt = new Set(idempotent.map(({ wait }) => wait));
    const sharp = this.controls.flatMap(({ waits }) => waits).filter((wait) => !blunt.has(wait));
    this.deferred = new Deferred(design, sharp, this.machinery, options.bound);
    this.state = [...this.machinery.cells];
    this.rounds = this.machinery.counter("rounds", ROUNDS);
  }

  /** A step of the scheduler that a counterexample shows. */
  remark(text: string, actor = "(scheduler)"): Statement {
    return { text, span: this.design.span, actor };
  }

  /** Makes the stores, and wakes whoever waits for them. */
  store(puts: readonly Put[], shown?: Statement, running?: Control): void {
    this.out.step({ writes: this.waking.store(puts, running), shown });
  }

  /** Writes the body once for all scalars and short arrays together, and in a loop for long arrays of each length. */
  forEach(cells: readonly Cell[], body: (places: readonly Place[]) => void): void {
    const { out, machinery } = this;
    body(placesOf(cells.filter(isShort)));
    const byLength = new Map<number, Cell[]>();
    for (const cell of cells) if (!isShort(cell)) file(byLength, cell.length!, cell);
    for (const [length, arrays] of byLength) {
      const counter = machinery.counter("element", length);
      const again = out.place();
      body(arrays.map((cell) => ({ cell, index: read(counter) })));
      const writes = [setting(counter, increment(read(counter)))];
      out.branch({ guard: not(holds(counter, length - 1)), writes, to: again });
      out.step({ writes: [setting(counter, 0)] });
    }
  }

  /** Gives each cell the contents of another, waking nobody. */
  copy(cells: readonly Cell[], from: (cell: Cell) => Cell): void {
    this.forEach(cells, (places) =>
      this.out.step({ writes: places.map(({ cell, index }) => ({ cell, index, value: read(from(cell), index) })) }),
    );
  }

  isAnyReady(region: Region): Term {
    return any(this.controls.map((control) => control.isReady(region)));
  }

  /** Whether a process is ready at one of these points of the active region. */
  isAnyReadyAt(points: Iterable<Point>): Term {
    const byProcess = new Map<number, Point[]>();
    for (const point of [...new Set(points)].sort((a, b) => a.process - b.process || a.code - b.code))
      file(byProcess, point.process, point);
    return any([...byProcess].map(([process, own]) => this.controls[process]!.isReadyAt("active", own)));
  }

  /** Lets a search store the state. */
  rest(): void {
    this.out.step({ writes: [setting(this.rounds, 0)], rests: true });
  }

  /** Where runs part, so that those which meet again are followed once. */
  restAtChoice(): void {
    if (!this.toUnroll) this.rest();
  }

  /** On the way round a loop. */
  breathe(): void {
    if (this.toUnroll) return;
    this.out.when(holds(this.rounds, ROUNDS), () => this.rest());
    this.out.set(this.rounds, increment(read(this.rounds)));
  }
}
