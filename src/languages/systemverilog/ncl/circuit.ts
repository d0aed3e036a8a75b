/** A circuit with dual-rail ports, in an environment that gives it wavefronts of DATA and of NULL in turn. */
import type { Design, Port } from "../../../kernel/design.ts";
import { read } from "../../../kernel/reads.ts";
import { all, and, any, FALSE, input, ite, literal, not, or, type Term, TRUE, xor } from "../../../model/bits/terms.ts";
import { Evaluator, substitution } from "../../../model/bits/walk.ts";
import type { Span } from "../../../source/span.ts";
import { fail } from "../problem.ts";
import { bitsIn, Netlist, type Wire } from "./netlist.ts";

export interface DualRail {
  readonly name: string;
  /** The rail for 0, then that for 1. */
  readonly rails: readonly [Term, Term];
}

/** One wire changes. */
export interface Step {
  readonly text: string;
  readonly guard: Term;
  readonly wire: Wire;
  readonly value: Term;
  readonly span: Span;
}

const SUFFIXES = [
  ["0", "1"],
  ["_f", "_t"],
  ["_F", "_T"],
] as const;

/** `x0` with `x1`, or `x_f` with `x_t`; else neighbouring bits of one port. */
function dualRailsOf(ports: ReadonlyMap<string, Term[]>, span: Span): DualRail[] {
  const isPartner = new Set<string>();
  const named = (name: string, pairs: DualRail["rails"][]) =>
    pairs.map((rails, at) => ({ name: pairs.length > 1 ? `${name}[${at}]` : name, rails }));
  const pairs = new Map<string, DualRail[]>();
  for (const [name, bits] of ports)
    for (const [zero, one] of SUFFIXES) {
      const stem = name.slice(0, -zero.length);
      const other = name.endsWith(zero) ? ports.get(stem + one) : undefined;
      // Two ports of two bits, such as `in0` and `in1`, are each a dual-rail signal.
      if (other?.length !== bits.length || (zero === "0" && bits.length === 2)) continue;
      isPartner.add(stem + one);
      pairs.set(
        name,
        named(
          stem.replace(/_$/, ""),
          bits.map((bit, at) => [bit, other[at]!]),
        ),
      );
    }
  return [...ports].flatMap(([name, bits]) => {
    if (pairs.has(name) || isPartner.has(name)) return pairs.get(name) ?? [];
    if (bits.length % 2 === 1)
      fail(
        "bad-circuit",
        `the port '${name}' is not dual-rail`,
        span,
        "use two bits, or a pair such as x0 and x1; name a reset with --reset",
      );
    return named(
      name,
      Array.from({ length: bits.length / 2 }, (_, at) => [bits[2 * at]!, bits[2 * at + 1]!]),
    );
  });
}

export const isData = ({ rails }: DualRail): Term => or(...rails);

export class Circuit {
  readonly inputs: DualRail[];
  readonly outputs: DualRail[];
  readonly gates: Wire[];
  /** Set during a wavefront of DATA. */
  readonly phase: Wire;
  /** All that a state holds. */
  readonly wires: Wire[];
  readonly steps: Step[];
  readonly start = new Map<Wire, bigint>();
  private readonly evaluator: Evaluator;

  constructor(
    readonly design: Design,
    wiring: ReadonlySet<number>,
  ) {
    const { ports, span } = design;
    const netlist = new Netlist(design, wiring);
    const bitsOf = (port: Port) =>
      bitsIn(port.direction === "input" ? read(port.cell) : port.value).map((bit) => netlist.over(bit));
    const reset = ports.find((port) => port.direction === "input" && port.held);
    const side = (direction: string) =>
      dualRailsOf(
        new Map(
          ports
            .filter((port) => port.direction === direction && port !== reset)
            .map((port) => [port.name, bitsOf(port)]),
        ),
        span,
      );
    [this.inputs, this.outputs] = [side("input"), side("output")];
    if (this.inputs.length === 0 || this.outputs.length === 0)
      fail("bad-circuit", "an NCL circuit needs inputs and outputs", span);
    const held = reset && netlist.wireOf(bitsOf(reset)[0]!);
    this.phase = { name: "wavefront_is_data", term: input(1), initial: 1n, span };
    this.wires = [...netlist.wires.filter((wire) => wire !== held), this.phase];
    this.gates = netlist.wires.filter(({ next }) => next);
    for (const wire of [...netlist.wires, this.phase]) this.start.set(wire, wire.initial);
    if (held) this.release(held);
    this.steps = [
      ...this.inputs.flatMap((each) => this.stepsOf(each, netlist)),
      ...this.gates.flatMap(gateSteps),
      ...this.turns(),
    ];
    const rails = this.outputs.flatMap((output) => output.rails);
    this.evaluator = new Evaluator([
      ...rails,
      ...this.gates.map(({ next }) => next!),
      ...this.steps.map(({ guard }) => guard),
    ]);
    this.settle(this.start, this.evaluator);
  }

  /** Whether all of them have taken on the present wavefront. */
  isComplete(signals: readonly DualRail[]): Term {
    return ite(this.phase.term, all(signals.map(isData)), not(any(signals.map(isData))));
  }

  /** The values, in a state, of the guards of steps and the rails of outputs. */
  valuesIn(state: ReadonlyMap<Wire, bigint>): (term: Term) => bigint {
    for (const [{ term }, value] of state) this.evaluator.set(term, value);
    this.evaluator.update();
    return (term) => this.evaluator.get(term);
  }

  /** Fires gates, in one order, until none is excited or they have had many turns. */
  settle(state: Map<Wire, bigint>, evaluator = this.evaluator): void {
    for (const [{ term }, value] of state) evaluator.set(term, value);
    for (let [round, isExcited] = [0, true]; isExcited && round <= 2 * this.gates.length; round++) {
      evaluator.update();
      const excited = this.gates.filter((gate) => evaluator.get(gate.next!) !== state.get(gate));
      for (const gate of excited) state.set(gate, 1n - state.get(gate)!);
      for (const gate of excited) evaluator.set(gate.term, state.get(gate)!);
      isExcited = excited.length > 0;
    }
  }

  /** Lets the circuit settle under the reset, which then stays inactive. */
  private release(reset: Wire): void {
    this.settle(this.start, new Evaluator(this.gates.map(({ next }) => next!)));
    const released = substitution((term) => (term === reset.term ? literal(1, 1n - reset.initial) : undefined));
    for (const gate of this.gates) gate.next = released(gate.next!);
    for (const [at, { name, rails }] of this.outputs.entries())
      this.outputs[at] = { name, rails: [released(rails[0]), released(rails[1])] };
    this.start.delete(reset);
  }

  private stepsOf(signal: DualRail, netlist: Netlist): Step[] {
    const { name, rails } = signal;
    return rails.flatMap((rail, value) => {
      const wire = netlist.wireOf(rail)!;
      const [guard, { span }] = [and(this.phase.term, not(isData(signal))), wire];
      return [
        { text: `${name} = DATA${value}`, guard, wire, value: TRUE, span },
        { text: `${name} = NULL`, guard: and(not(this.phase.term), rail), wire, value: FALSE, span },
      ];
    });
  }

  private turns(): Step[] {
    const { phase: wire } = this;
    const isOver = this.isComplete([...this.inputs, ...this.outputs]);
    return [
      { text: "NULL wavefront", guard: and(isOver, wire.term), wire, value: FALSE, span: wire.span },
      { text: "DATA wavefront", guard: and(isOver, not(wire.term)), wire, value: TRUE, span: wire.span },
    ];
  }
}

export const isExcited = ({ term, next }: Wire): Term => xor(term, next!);

function gateSteps(wire: Wire): Step[] {
  const { name, term, next, span } = wire;
  return [
    { text: `${name}+`, guard: and(next!, not(term)), wire, value: TRUE, span },
    { text: `${name}-`, guard: and(not(next!), term), wire, value: FALSE, span },
  ];
}
