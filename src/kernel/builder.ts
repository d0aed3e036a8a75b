/** Collects a design, and makes the constructs that need more than one node or process. */
import { all, any, eq, FALSE, not, type Term, TRUE } from "../model/bits/terms.ts";
import type { Span } from "../source/span.ts";
import { Code } from "./code.ts";
import type { Cell, Design, Event, Port, Process, Property, Store, Temporal, Trigger, Wave } from "./design.ts";
import { read, readsIn, rereading } from "./reads.ts";

/** A change of any cell that the terms read: for `assign` and `@*`. */
export function changesOf(terms: readonly Term[]): Trigger[] {
  return [...new Set(readsIn(terms).map(({ cell }) => cell))].map((cell) =>
    cell.length === undefined ? { kind: "change", value: read(cell) } : { kind: "contents", cell },
  );
}

/** Goes on at once if the condition holds, and else when it does. */
export function waitUntil(code: Code, condition: Term, mustEnd = false): void {
  const [again, after] = [code.place(), code.label()];
  code.jumpIf(condition, after);
  code.wait({ triggers: [{ kind: "change", value: condition }], mustEnd });
  code.jump(again);
  code.place(after);
}

export class DesignBuilder {
  readonly cells: Cell[] = [];
  readonly events: Event[] = [];
  readonly properties: Property[] = [];
  readonly temporal: Temporal[] = [];
  readonly waves: Wave[] = [];
  readonly ports: Port[] = [];
  readonly now: Cell;
  private readonly codes: Code[] = [];
  private readonly copies = new Map<Cell, Cell>();

  /** The value that the term had when the time step began. */
  readonly sampled = rereading((cell, index) => {
    if (cell === this.now || cell.samples) return undefined;
    if (!this.copies.has(cell))
      this.copies.set(cell, this.cell({ ...cell, initial: 0n, lasts: undefined, samples: cell, internal: true }));
    return read(this.copies.get(cell)!, index);
  });

  constructor(
    readonly name: string,
    readonly span: Span,
    readonly standard: Design["standard"],
  ) {
    this.now = this.temporary("time", 64);
  }

  cell(cell: Cell): Cell {
    this.cells.push(cell);
    return cell;
  }

  /** An internal scalar. It costs no states while its value is not needed. */
  temporary(name: string, width: number, span = this.span): Cell {
    return this.cell({ name, width, initial: 0n, internal: true, span });
  }

  event(name: string, span: Span): Event {
    this.events.push({ name, span });
    return this.events.at(-1)!;
  }

  property(property: Property): Property {
    this.properties.push(property);
    return property;
  }

  process(name: string, span: Span, start: Process["start"] = "active"): Code {
    this.codes.push(new Code(this.codes.length, name, span, start));
    return this.codes.at(-1)!;
  }

  /**
   * Runs each body as a process of its own. Returns those, so that `divert(child.exit)` can kill one. It is a limit to
   * start a body again while it still runs.
   */
  fork(code: Code, bodies: readonly ((child: Code) => void)[], join: "all" | "any" | "none", mustEnd = false): Fork[] {
    const { origin } = code;
    const forks = bodies.map((body, at): Fork => {
      const child = this.process(`${code.name}.fork${at + 1}`, origin?.span ?? code.span, "dormant");
      const running = this.temporary(`${child.name}.running`, 1, child.span);
      body(child);
      child.origin = undefined;
      child.set(running, FALSE);
      return { child, running };
    });
    const running = forks.map((fork) => read(fork.running));
    code.when(any(running), () => code.limit("a branch of this fork is started again while it still runs"));
    code.add({ kind: "assign", stores: forks.map((fork) => ({ cell: fork.running, value: TRUE })) });
    for (const { child } of forks) code.divert(child.entry);
    if (join !== "none" && forks.length > 0) waitUntil(code, not((join === "all" ? any : all)(running)), mustEnd);
    return forks;
  }

  /**
   * Makes the stores after the delay, unless this is reached again with other values before then (IEEE 1800, 10.3.3).
   * Their places must be constant.
   */
  inertial(code: Code, stores: readonly Store[], delay: Term): void {
    const { name, span, origin } = code;
    const due = this.event(`${name}.due`, span);
    const started = this.temporary(`${name}.started`, 1, span);
    const coming = stores.map(({ value }) => ({ cell: this.temporary(`${name}.coming`, value.width, span), value }));
    code.when(not(all([read(started), ...coming.map(({ cell, value }) => eq(read(cell), value))])), () => {
      code.add({ kind: "cancel", event: due });
      code.add({ kind: "notify", event: due, delay });
      code.add({ kind: "assign", stores: [...coming, { cell: started, value: TRUE }] });
    });
    const driver = this.process(`${name} (delayed)`, span, "armed");
    driver.wait({ triggers: [{ kind: "event", event: due }] });
    driver.origin = origin;
    driver.add({ kind: "assign", stores: stores.map((store, at) => ({ ...store, value: read(coming[at]!.cell) })) });
    driver.jump(driver.entry);
  }

  build(settings: Pick<Design, "tick" | "open">): Design {
    const { name, span, standard, cells, now, events, properties, temporal, waves, ports } = this;
    const processes = this.codes.map((code) => code.build());
    return { name, span, standard, cells, now, events, processes, properties, temporal, waves, ports, ...settings };
  }
}

export interface Fork {
  readonly child: Code;
  /** One bit. Whoever kills the child clears it. */
  readonly running: Cell;
}
