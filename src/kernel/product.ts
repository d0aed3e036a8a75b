/**
 * Two designs side by side on the same inputs, with the assertion that their outputs are equal whenever they have
 * settled (a miter). For designs without races or free choices, that is bisimilarity of their ports. Cells that start
 * with any value start equal if they have the same name and shape, and else independently.
 */
import { eq, type Term } from "../model/bits/terms.ts";
import type { Diagnostic } from "../source/diagnostic.ts";
import { changesOf } from "./builder.ts";
import { Code } from "./code.ts";
import type { Cell, Design, Input, Node, Port, Process, Property } from "./design.ts";
import { read } from "./reads.ts";
import { Renaming } from "./rename.ts";

/** Check it with `lower`. Gives errors instead if the ports do not match. */
export function product(one: Design, other: Design): Design | Diagnostic[] {
  const problems = mismatches(one, other);
  if (problems.length > 0) return problems;
  const shared = inputsOf(one).map((input) => {
    const twin = inputsOf(other).find(({ name }) => name === input.name)!;
    const cell = { ...input.cell, name: input.name };
    return { ...twin, ...input, cell, changed: input.changed ?? twin.changed, isClock: input.isClock || twin.isClock };
  });
  const names = one.name === other.name ? ["first", "second"] : [one.name, other.name];
  const first = new Side(one, names[0]!, shared, one.now);
  const second = new Side(other, names[1]!, shared, one.now, first);
  const equivalent: Property = { kind: "assert", name: "equivalent", about: "the outputs are equal", span: one.span };
  const processes = [...first.processes, ...second.processes];
  const sides = [first, second];
  const inputWaves = shared.map(({ name, cell }) => ({ name, value: read(cell) }));
  return {
    ...one,
    name: names.join(" and "),
    cells: [...new Set(sides.flatMap(({ cells }) => [...cells.values()]))],
    events: [...one.events, ...other.events],
    processes: [...processes, comparison(first, second, equivalent, processes.length)],
    properties: [equivalent, ...sides.flatMap(({ errors }) => [...errors.values()])],
    temporal: [],
    waves: [...inputWaves, ...sides.flatMap((side) => side.waves(inputWaves.map(({ value }) => value)))],
    ports: shared,
    isComparison: true,
  };
}

const inputsOf = ({ ports }: Design): Input[] => ports.filter((port) => port.direction === "input");
const widthOf = (port: Port): number => (port.direction === "input" ? port.cell.width : port.value.width);

function mismatches(one: Design, other: Design): Diagnostic[] {
  const lacking = (a: Design, b: Design): Diagnostic[] =>
    a.ports.flatMap((port) => {
      const twin = b.ports.find(({ name, direction }) => name === port.name && direction === port.direction);
      const what = `the ${port.direction} '${port.name}'`;
      if (!twin) return error(b, `${b.name} lacks ${what} of ${a.name}`);
      if (a !== one || widthOf(twin) === widthOf(port)) return [];
      return error(b, `${what} has ${widthOf(port)} bits in ${a.name} and ${widthOf(twin)} in ${b.name}`);
    });
  const problems = [...lacking(one, other), ...lacking(other, one)];
  if (one.standard !== other.standard) problems.push(error(other, "the two modules are not in the same language"));
  if (one.ports.every(({ direction }) => direction === "input"))
    problems.push(error(one, `${one.name} has no output to compare`));
  return problems;
}

function error({ span }: Design, message: string): Diagnostic {
  return { severity: "error", code: "ports-differ", message, span };
}

class Side {
  readonly cells = new Map<Cell, Cell>();
  /** Its own assertions are left out, but not the errors that end a run. */
  readonly errors = new Map<Property, Property>();
  readonly processes: readonly Process[];
  readonly renaming: Renaming;

  constructor(
    readonly design: Design,
    readonly name: string,
    shared: readonly Input[],
    now: Cell,
    before?: Side,
  ) {
    const { cells } = this;
    cells.set(design.now, now);
    for (const { name: port, cell, changed } of inputsOf(design)) {
      const common = shared.find((each) => each.name === port)!;
      cells.set(cell, common.cell);
      if (changed) cells.set(changed, common.changed!);
    }
    const twins = new Map([...(before?.cells ?? [])].map(([cell, renamed]) => [before!.keyOf(cell), renamed]));
    const rename = (cell: Cell): Cell => {
      const startsAs = cell.initial === "any" ? twins.get(this.keyOf(cell)) : undefined;
      const samples = cell.samples && rename(cell.samples);
      if (!cells.has(cell)) cells.set(cell, { ...cell, name: this.nameOf(cell.name), samples, startsAs });
      return cells.get(cell)!;
    };
    for (const cell of design.cells) rename(cell);
    this.renaming = new Renaming(rename, before?.processes.length ?? 0);
    this.processes = design.processes.map((process) => ({
      ...process,
      name: this.nameOf(process.name),
      nodes: process.nodes.map((node) => this.renaming.node(this.unchecked(node))),
    }));
  }

  waves(except: readonly Term[]): Design["waves"] {
    const waves = this.design.waves.map((wave) => this.renaming.wave({ ...wave, name: this.nameOf(wave.name) }));
    return waves.filter(({ value }) => !except.includes(value));
  }

  output(name: string): Term {
    const outputs = this.design.ports.filter((port) => port.direction === "output");
    return this.renaming.term(outputs.find((port) => port.name === name)!.value);
  }

  private nameOf(name: string): string {
    return `${this.name}.${this.within(name)}`;
  }

  private within(name: string): string {
    return name.startsWith(`${this.design.name}.`) ? name.slice(this.design.name.length + 1) : name;
  }

  private keyOf({ name, width, length, initial }: Cell): string {
    return `${this.within(name)} ${width} ${length} ${initial === "any"}`;
  }

  private unchecked(node: Node): Node {
    if (node.kind !== "check") return node;
    if (!node.fatal) return { kind: "assign", stores: [], next: node.next };
    const { property } = node;
    if (!this.errors.has(property)) this.errors.set(property, { ...property, name: this.nameOf(property.name) });
    return { ...node, property: this.errors.get(property)! };
  }
}

function comparison(first: Side, second: Side, property: Property, index: number): Process {
  const { span, ports } = first.design;
  const code = new Code(index, "(comparison)", span, "postponed");
  const conditions = ports
    .filter(({ direction }) => direction === "output")
    .map(({ name }) => {
      const condition = eq(first.output(name), second.output(name));
      code.origin = { text: `${first.name}.${name} == ${second.name}.${name}`, span };
      code.add({ kind: "check", property, condition, message: `${first.name} and ${second.name} differ in ${name}` });
      return condition;
    });
  code.origin = undefined;
  code.wait({ triggers: changesOf(conditions), region: "postponed" });
  code.jump(code.entry);
  return code.build();
}
