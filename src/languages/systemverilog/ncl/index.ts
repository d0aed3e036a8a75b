/**
 * The checks of delay insensitivity (Fant and Brandt, 1996). Every gate has an arbitrary delay, wires have none, and
 * the inputs of a wavefront arrive in any order.
 */
import type { Design } from "../../../kernel/design.ts";
import { assign, Lowering } from "../../../model/bits/lower.ts";
import { and, any, not, type Term } from "../../../model/bits/terms.ts";
import { Evaluator } from "../../../model/bits/walk.ts";
import { constant, plainLocation, plainTransition } from "../../../model/build.ts";
import type { Expression, Model, Variable } from "../../../model/model.ts";
import type { OwnProperty } from "../../../model/own.ts";
import type { Reading } from "../../../model/reading.ts";
import type { Reader } from "../../../model/rules.ts";
import type { Span } from "../../../source/span.ts";
import { fail, unsupported } from "../problem.ts";
import { Circuit, type DualRail, isExcited } from "./circuit.ts";
import { codeOf, tableText, transitionGraph, truthTable } from "./views.ts";

/** A larger table is written only by `export`. */
const MAX_SHOWN_INPUTS = 6;

export function readCircuit(design: Design, wiring: ReadonlySet<number>): Partial<Reading> {
  const property = design.properties.find(({ name }) => name !== "unique") ?? design.temporal[0];
  if (property) unsupported("with --ncl, an assertion or a formula", property.span, "check it in a run without --ncl");
  const circuit = new Circuit(design, wiring);
  return {
    model: new Checker(circuit).model(),
    writers: { table: () => tableText(circuit), dot: () => transitionGraph(circuit) },
  };
}

class Checker {
  private readonly variables = new Map<Term, Variable>();
  private readonly lowering: Lowering;

  constructor(private readonly circuit: Circuit) {
    for (const wire of circuit.wires) {
      const { name, term, span } = wire;
      const initial = constant(Number(circuit.start.get(wire)));
      this.variables.set(term, { name, type: { bits: 1, signed: false }, dimensions: [], initial, span });
    }
    this.lowering = new Lowering((term) => this.variables.get(term)!, circuit.design.span);
  }

  model(): Model {
    const { steps, inputs, outputs, gates, design } = this.circuit;
    const transitions = steps.map(({ text, guard, wire, value, span }) =>
      plainTransition(0, span, {
        guard: this.expression(guard, span),
        effects: [assign(this.variables.get(wire.term)!, constant(Number(value.value)))],
        statement: { text, span },
      }),
    );
    const { name, span } = design;
    const type = { name, locals: [], parameters: 0, locations: [plainLocation(transitions, span)], start: 0, span };
    const rails = [...inputs, ...outputs].flatMap(({ name, rails }) =>
      rails.map((term, at) => ({ name: `${name}.rail${at}`, term })),
    );
    return {
      globals: [...this.variables.values()],
      processTypes: [type],
      initial: [{ type, priority: 1 }],
      prioritised: false,
      monitors: [],
      claims: [],
      properties: this.properties(),
      signals: [...rails, ...gates].map(({ name, term }) => ({ name, bits: 1, words: [this.expression(term, span)] })),
      summarise: (read) => this.describe([...inputs, ...outputs], read),
    };
  }

  private properties(): OwnProperty[] {
    const { circuit } = this;
    const { inputs, outputs, gates, steps, phase, design } = circuit;
    const check = (name: string, about: string, cases: [Term, (read: Reader) => string, Span?][]): OwnProperty => {
      const breaches = cases.map(([term, message, span = design.span]) => ({
        condition: this.expression(term, span),
        span,
        message,
      }));
      return {
        kind: "safety",
        name,
        about,
        span: design.span,
        assertions: false,
        endStates: false,
        rule: { kind: "invariant", breaches },
      };
    };
    const wavefront = (read: Reader) => (read(this.variables.get(phase.term)!) ? "DATA" : "NULL");
    const isDone = circuit.isComplete(outputs);
    const legal = check(
      "legalCodes",
      "no output has both rails set",
      outputs.map(({ name, rails }) => [and(...rails), () => `${name} has the illegal code 11`]),
    );
    return [
      { ...legal, details: () => (inputs.length > MAX_SHOWN_INPUTS ? [] : truthTable(circuit)) },
      check("inputComplete", "the outputs have not all changed before the inputs have", [
        [
          and(isDone, not(circuit.isComplete(inputs))),
          (read) =>
            `all outputs are ${wavefront(read)} before all inputs are: ${this.describe([...inputs, ...outputs], read)}`,
        ],
      ]),
      check(
        "orphanFree",
        "no gate is still excited when the outputs are complete",
        gates.map((gate) => [
          and(isDone, isExcited(gate)),
          (read) => `${gate.name} is an orphan: it is still excited when all outputs are ${wavefront(read)}`,
          gate.span,
        ]),
      ),
      check("deadlock", "no wavefront gets stuck", [
        [
          not(any(steps.map(({ guard }) => guard))),
          (read) => `the ${wavefront(read)} wavefront is stuck: ${this.describe([...inputs, ...outputs], read)}`,
        ],
      ]),
    ];
  }

  private describe(signals: readonly DualRail[], read: Reader): string {
    const evaluator = new Evaluator(signals.flatMap(({ rails }) => rails));
    for (const [term, variable] of this.variables) evaluator.set(term, BigInt(read(variable)));
    evaluator.update();
    const words: Record<string, string> = { N: "NULL", 0: "DATA0", 1: "DATA1", "!": "11" };
    return signals
      .map((signal) => `${signal.name} = ${words[codeOf(signal, (rail) => evaluator.get(rail))]}`)
      .join(", ");
  }

  private expression(term: Term, span: Span): Expression {
    return (
      this.lowering.expression(term, 1_000_000) ?? fail("too-large", "this is too large to be checked as gates", span)
    );
  }
}
