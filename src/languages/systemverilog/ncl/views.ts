/** The truth table and the transition graph of a circuit. */
import type { Term } from "../../../model/bits/terms.ts";
import type { Diagnostic } from "../../../source/diagnostic.ts";
import type { Circuit, DualRail } from "./circuit.ts";
import type { Wire } from "./netlist.ts";

const MAX_TABLE_INPUTS = 12;
const MAX_GRAPH_STATES = 5000;

/** `N` is NULL, and `!` the illegal code. */
export const codeOf = ({ rails }: DualRail, read: (rail: Term) => number | bigint): string =>
  "N01!"[Number(read(rails[0])) + 2 * Number(read(rails[1]))]!;

const tooLarge = ({ design }: Circuit, message: string): Diagnostic[] => [
  { severity: "error", code: "too-large", message, span: design.span },
];

/** What the circuit settles to when a wavefront of DATA meets its initial state. */
export function truthTable(circuit: Circuit): string[] {
  const { inputs, outputs, wires, start } = circuit;
  const row = (cells: readonly string[]) => {
    const padded = [...inputs, ...outputs].map(({ name }, at) => cells[at]!.padEnd(name.length));
    return `${padded.slice(0, inputs.length).join(" ")} | ${padded.slice(inputs.length).join(" ")}`.trimEnd();
  };
  const rows = Array.from({ length: 2 ** inputs.length }, (_, number) => {
    const values = [...number.toString(2).padStart(inputs.length, "0")];
    const raised = new Set(inputs.map(({ rails }, at) => rails[Number(values[at])]));
    const state = new Map(start);
    for (const wire of wires) if (raised.has(wire.term)) state.set(wire, 1n);
    circuit.settle(state);
    const read = circuit.valuesIn(state);
    return row([...values, ...outputs.map((output) => codeOf(output, read))]);
  });
  return [row([...inputs, ...outputs].map(({ name }) => name)), ...rows];
}

export function tableText(circuit: Circuit): string | Diagnostic[] {
  if (circuit.inputs.length > MAX_TABLE_INPUTS)
    return tooLarge(circuit, `a truth table has at most ${MAX_TABLE_INPUTS} inputs`);
  return `${truthTable(circuit).join("\n")}\n`;
}

const quoted = (text: string): string => `"${text.replace(/["\\]/g, "\\$&")}"`;

/** Every state that can be reached, named by its inputs and outputs, in DOT. */
export function transitionGraph(circuit: Circuit): string | Diagnostic[] {
  const { inputs, outputs, wires, steps, phase, design } = circuit;
  const [numbers, states] = [new Map<string, number>(), [] as Map<Wire, bigint>[]];
  const numberOf = (state: Map<Wire, bigint>): number => {
    const key = wires.map((wire) => state.get(wire)).join("");
    if (!numbers.has(key)) numbers.set(key, states.push(state) - 1);
    return numbers.get(key)!;
  };
  const lines: string[] = [];
  for (let at = numberOf(circuit.start); at < states.length; at++) {
    if (states.length > MAX_GRAPH_STATES)
      return tooLarge(circuit, `the graph has more than ${MAX_GRAPH_STATES} states`);
    const state = states[at]!;
    const read = circuit.valuesIn(state);
    const [given, made] = [inputs, outputs].map((side) => side.map((signal) => codeOf(signal, read)).join(""));
    const marks = `${state.get(phase) ? "" : ", style=dashed"}${at === 0 ? ", peripheries=2" : ""}`;
    lines.push(`${at} [label="${given}/${made}"${marks}];`);
    for (const { text, wire, value } of steps.filter(({ guard }) => read(guard)))
      lines.push(`${at} -> ${numberOf(new Map(state).set(wire, value.value))} [label=${quoted(text)}];`);
  }
  const title = [inputs, outputs].map((side) => side.map(({ name }) => name).join(" ")).join(" / ");
  return `digraph ${quoted(design.name)} {\n  label=${quoted(title)};\n  ${lines.join("\n  ")}\n}\n`;
}
