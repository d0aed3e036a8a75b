/** A design as gates of one bit. Each gate's function is found by running its process on terms. */
import type { Cell, Design, Node, Process } from "../../../kernel/design.ts";
import { termsOf } from "../../../kernel/nodes.ts";
import { isRead, read, readsIn, rereading } from "../../../kernel/reads.ts";
import { select } from "../../../model/bits/derived.ts";
import { concat, input, isConstant, ite, literal, remake, slice, type Term } from "../../../model/bits/terms.ts";
import type { Span } from "../../../source/span.ts";
import { fail, unsupported } from "../problem.ts";
import { execute } from "../values/execute.ts";

/** The output of a gate, or an input of the circuit. */
export interface Wire {
  readonly name: string;
  readonly term: Term;
  readonly initial: bigint;
  readonly span: Span;
  /** Of a gate: the value that it is heading for, over the terms of wires. */
  next?: Term;
}

interface Driving {
  readonly next: Term;
  readonly process: Process;
  readonly isWiring: boolean;
}

/** One bit of a term, taken from the operands where that is plain. */
function bitOf(term: Term, at: number, known = new Map<Term, Term>()): Term {
  if (term.width === 1) return term;
  if (!known.has(term)) {
    const [first, ...rest] = term.operands.map((operand) => () => bitOf(operand, at, known));
    if (term.operator === "ite") known.set(term, ite(first!(), rest[0]!(), rest[1]!()));
    else if (["and", "or", "xor", "not"].includes(term.operator))
      known.set(
        term,
        remake(
          term,
          [first!, ...rest].map((bit) => bit()),
        ),
      );
    else {
      const bit = slice(term, at, 1);
      const inner = bit.operator === "slice" && bit.operands[0] !== term ? bit.operands[0] : undefined;
      known.set(term, inner ? bitOf(inner, Number(bit.value)) : bit);
    }
  }
  return known.get(term)!;
}

const elementsOf = (cell: Cell): Term[] =>
  cell.length === undefined
    ? [read(cell)]
    : Array.from({ length: cell.length }, (_, at) => read(cell, literal(32, at)));

export const bitsIn = (term: Term): Term[] => Array.from({ length: term.width }, (_, at) => bitOf(term, at));

const isCopy = (bit: Term): boolean => isConstant(bit) || isRead(bit.operator === "slice" ? bit.operands[0]! : bit);

export class Netlist {
  readonly wires: Wire[] = [];
  /** By the term that reads the bit. */
  private readonly drivers = new Map<Term, Driving>();
  private readonly signals = new Map<Term, Term | "open">();
  private readonly inputs: Set<Cell>;
  private readonly unfinished: [Wire, Term][] = [];

  /** `wiring` are the processes that, where they only copy bits, are wires without delay and not gates. */
  constructor(design: Design, wiring: ReadonlySet<number>) {
    this.inputs = new Set(design.ports.flatMap((port) => (port.direction === "input" ? [port.cell] : [])));
    for (const [index, process] of design.processes.entries()) this.learn(process, wiring.has(index));
    // What is read only inside one run of a process is a temporary, and no gate.
    const inBodies = new Set(
      readsIn(design.processes.flatMap(({ nodes }) => nodes.flatMap(termsOf))).map(({ cell }) => cell),
    );
    const lasting = new Set(readsIn([...this.drivers.values()].map(({ next }) => next)).map(({ cell }) => cell));
    for (const bit of this.drivers.keys()) {
      const { cell } = readsIn([bit])[0]!;
      if (lasting.has(cell) || !(cell.internal || inBodies.has(cell))) this.over(bit);
    }
  }

  /** A term over cells, as one over wires. */
  over(term: Term): Term {
    const result = this.rewrite(term);
    for (let work = this.unfinished.pop(); work; work = this.unfinished.pop()) work[0].next = this.rewrite(work[1]);
    return result;
  }

  wireOf(term: Term): Wire | undefined {
    return this.wires.find((wire) => wire.term === term);
  }

  private readonly rewrite: (term: Term) => Term = rereading((cell, index) => {
    const joined = (element: Term) =>
      concat(
        bitsIn(element)
          .map((bit) => this.signalOf(bit))
          .reverse(),
      );
    if (!index || isConstant(index)) return joined(read(cell, index));
    return select(elementsOf(cell).map(joined), index, literal(cell.width, 0));
  });

  private learn(process: Process, isWiring: boolean): void {
    const { nodes, span } = process;
    const waits = nodes.filter((node) => node.kind === "wait").flatMap(({ triggers }) => (triggers ? [triggers] : []));
    // An `initial` block has given its values already.
    if (waits.length === 0) return;
    if (waits.length > 1 || waits[0]!.some(({ kind }) => kind !== "change" && kind !== "contents"))
      unsupported("in an NCL circuit, a process that waits for an edge or an event, or in several places", span);
    const treat = (node: Node) =>
      node.kind === "wait"
        ? node.triggers
          ? "stop"
          : "pass"
        : ["defer", "print", "check"].includes(node.kind)
          ? "pass"
          : "fail";
    const start = nodes[0]!.kind === "wait" ? nodes[0]!.next : 0;
    const contents = execute(nodes, start, { treat, mayWrite: () => true, steps: 100_000 });
    for (const [cell, items] of contents ??
      unsupported("in an NCL circuit, a gate that is no function of its inputs and output", span))
      for (const [at, element] of elementsOf(cell).entries())
        for (const [position, bit] of bitsIn(element).entries()) {
          const next = bitOf(items[at]!, position);
          if (next === bit) continue;
          if (this.drivers.has(bit)) fail("bad-circuit", `${nameOf(bit)} is driven by two gates`, span);
          this.drivers.set(bit, { next, process, isWiring });
        }
  }

  private signalOf(bit: Term): Term {
    const known = this.signals.get(bit);
    const [driver, { cell }] = [this.drivers.get(bit), readsIn([bit])[0]!];
    if (known === "open") fail("bad-circuit", `${nameOf(bit)} is wired to itself`, cell.span);
    if (known) return known;
    this.signals.set(bit, "open");
    let signal: Term;
    if (driver?.isWiring && isCopy(driver.next))
      signal = isConstant(driver.next) ? driver.next : this.signalOf(driver.next);
    else if (driver || this.inputs.has(cell)) {
      const wire = {
        name: nameOf(bit),
        term: input(1),
        initial: initialOf(bit),
        span: driver?.process.span ?? cell.span,
      };
      this.wires.push(wire);
      if (driver) this.unfinished.push([wire, driver.next]);
      signal = wire.term;
    } else signal = literal(1, initialOf(bit));
    this.signals.set(bit, signal);
    return signal;
  }
}

function nameOf(bit: Term): string {
  const { cell, index } = readsIn([bit])[0]!;
  const selects = [index?.value, cell.width > 1 ? bit.value : undefined].map((at) =>
    at === undefined ? "" : `[${at}]`,
  );
  return cell.name.replace(/^[^.]*\./, "") + selects.join("");
}

/** What is not initialised starts as NULL. */
function initialOf(bit: Term): bigint {
  const { cell, index } = readsIn([bit])[0]!;
  const whole =
    cell.initial === "any"
      ? 0n
      : typeof cell.initial === "bigint"
        ? cell.initial
        : (cell.initial[Number(index!.value)] ?? 0n);
  return (whole >> bit.value) & 1n;
}
