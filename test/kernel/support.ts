/** Short ways to write, run and check a design. */
import { changesOf, DesignBuilder } from "../../src/kernel/builder.ts";
import { lower } from "../../src/kernel/lower/index.ts";
import { read } from "../../src/kernel/reads.ts";
import { simulatorOf } from "../../src/kernel/simulate/index.ts";
import { arithmetic, literal } from "../../src/model/bits/terms.ts";
import { asked } from "../../src/model/property.ts";
import { answerTo, questionsOf } from "../support/answers.ts";

export const span = { file: { path: "design", text: "" }, start: 0, end: 0 };
export const ticks = (count) => literal(16, count);
export const plus = (term, amount) => arithmetic("add", term, literal(term.width, amount));
export const rise = (cell) => ({ kind: "rise", value: read(cell) });
export const fall = (cell) => ({ kind: "fall", value: read(cell) });
export const defer = (code, cell, value, more = {}) => code.add({ kind: "defer", stores: [{ cell, value }], ...more });
export const show = (code, label, ...values) =>
  code.add({ kind: "print", values, render: (numbers) => `${[label, ...numbers].join(" ")};` });

export class Sketch extends DesignBuilder {
  constructor(standard = "verilog") {
    super("top", span, standard);
  }

  variable(name, width, initial = 0n, more = {}) {
    const cell = this.cell({ name, width, initial, span, ...more });
    if (cell.length === undefined) this.waves.push({ name, value: read(cell) });
    return cell;
  }

  input(name, width, more = {}) {
    const cell = this.variable(name, width);
    this.ports.push({ direction: "input", name, cell, ...more });
    return cell;
  }

  initial(name, body, start = "active") {
    const code = this.process(name, span, start);
    code.origin = { text: name, span };
    body(code);
  }

  always(name, wait, body) {
    const loop = (code) => {
      code.wait(Array.isArray(wait) ? { triggers: wait } : wait);
      body(code);
      code.jump(code.entry);
    };
    this.initial(name, loop, wait.delay ? "active" : "armed");
  }

  /** Runs at the start, and whenever one of the terms may have changed. */
  follow(name, terms, body, region = "active") {
    const loop = (code) => {
      body(code);
      code.wait({ triggers: changesOf(terms), region });
      code.jump(code.entry);
    };
    this.initial(name, loop, region);
  }

  wire(name, value) {
    const cell = this.variable(name, value.width);
    this.follow(`assign ${name}`, [value], (code) => code.set(cell, value));
    return read(cell);
  }

  check(code, name, condition, kind = "assert", more = {}) {
    const property = this.properties.find((each) => each.name === name) ?? this.property({ kind, name, span });
    code.add({ kind: "check", property, condition, ...more });
  }

  design() {
    return this.build({ tick: -9, open: this.ports.some(({ direction }) => direction === "input") });
  }
}

export const atom = (text, term) => ({ kind: "atom", atom: { text, term, span } });

/** The result for each property, by name. */
export async function results(design, options = {}, only?) {
  const found = {};
  for (const question of questionsOf(lower(design, { purpose: "check", engine: "search", ...options })))
    if (!only || only.includes(question.property.name))
      found[question.property.name] = await answerTo(asked(question), { reduce: true });
  return found;
}

export async function verdicts(design, options = {}) {
  return Object.fromEntries(Object.entries(await results(design, options)).map(([name, r]) => [name, r.verdict]));
}

export function simulate(design, request = {}, options = {}) {
  let output = "";
  const print = (text) => {
    output += text;
  };
  const outcome = simulatorOf(design, options)({ print, remark() {}, pause: () => true, ...request });
  return { ...outcome, output };
}
