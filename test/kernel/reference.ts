/** The scheduler as `design.ts` words it, with no cleverness: every order of every active region, state by state. */
import type { Design } from "../../src/kernel/design.ts";
import { conditionsOf } from "../../src/kernel/shown.ts";
import { componentsOf } from "../../src/logic/components.ts";
import { compute } from "../../src/model/bits/terms.ts";

const cut = (width, value) => BigInt.asUintN(width, value);

function text(value) {
  if (typeof value !== "object") return String(value);
  return Array.isArray(value)
    ? `[${value.map(text)}]`
    : `{${Object.entries(value).map(([key, item]) => `${key}:${text(item)}`)}}`;
}

export function evaluate(term, held) {
  const [a, b, c] = term.operands.map((operand) => evaluate(operand, held));
  switch (term.operator) {
    case "constant":
      return term.value;
    case "input":
      return held(term.cell, term.index ? Number(evaluate(term.index, held)) : 0) ?? 0n;
    case "not":
      return cut(term.width, ~a);
    case "ite":
      return a ? b : c;
    case "slice":
      return cut(term.width, a >> term.value);
    case "concat":
      return term.operands.reduce((high, part) => (high << BigInt(part.width)) | evaluate(part, held), 0n);
    default:
      return compute(term.operator, term.width, a, b);
  }
}

function clone(value) {
  if (typeof value !== "object") return value;
  if (Array.isArray(value)) return value.map(clone);
  const copy = {};
  for (const key in value) copy[key] = clone(value[key]);
  return copy;
}

/** One state, which its methods change. */
class Machine {
  constructor(
    readonly design: Design,
    readonly s,
  ) {}

  static start(design: Design): Machine {
    const machine = new Machine(design, {
      values: design.cells.map(({ length = 1, initial }) =>
        Array.from({ length }, (_, at) => (Array.isArray(initial) ? (initial[at] ?? 0n) : initial)),
      ),
      processes: design.processes.map(({ start }) => (start === "dormant" ? {} : { at: 0, ready: start })),
      events: design.events.map(() => -1),
      deferred: [],
      failed: [],
      output: "",
    });
    for (const [process, { start }] of design.processes.entries()) if (start === "armed") machine.wait(process, 0);
    machine.sample();
    return machine;
  }

  copy = () => new Machine(this.design, clone(this.s));
  cell = (cell) => this.s.values[this.design.cells.indexOf(cell)];
  value = (term) => term && evaluate(term, (cell, index) => this.cell(cell)[index]);
  readyIn = (region) => this.s.processes.flatMap(({ ready }, process) => (ready === region ? [process] : []));
  sleepers = () =>
    this.s.processes.flatMap((own, process) =>
      own.waits === undefined ? [] : [{ own, process, wait: this.design.processes[process].nodes[own.waits] }],
    );

  sample() {
    for (const cell of this.design.cells) if (cell.samples) this.cell(cell).splice(0, 99, ...this.cell(cell.samples));
  }

  clear(...kinds) {
    for (const cell of this.design.cells) if (kinds.includes(cell.lasts)) this.cell(cell).fill(0n);
  }

  wake({ process, wait }, hasTimedOut = false) {
    this.s.processes[process] = {
      at: (hasTimedOut ? wait.timedOut : undefined) ?? wait.next,
      ready: wait.region ?? "active",
    };
  }

  wait(process, at) {
    const wait = this.design.processes[process].nodes[at];
    this.s.processes[process] = { waits: at, left: wait.delay && Number(this.value(wait.delay)), seen: [] };
    if (!wait.triggers && !wait.all && !wait.delay && !wait.orIdle) this.wake({ process, wait });
  }

  resolve = (stores) =>
    stores.map(({ cell, index, low, value }) => ({
      cell: this.design.cells.indexOf(cell),
      index: Number(this.value(index) ?? 0),
      low: this.value(low) ?? 0n,
      width: value.width,
      value: this.value(value),
    }));

  store(stores) {
    const level = (trigger) => {
      if (trigger.kind === "event") return 0;
      if (trigger.kind === "contents") return this.cell(trigger.cell).join();
      return this.value(trigger.unknown) ? 1n : 2n * this.value(trigger.value);
    };
    const sleepers = this.sleepers().map((each) => ({ ...each, before: each.wait.triggers?.map(level) }));
    for (const { cell, index, low, width, value } of stores) {
      if (low >= this.design.cells[cell].width) continue;
      const elements = this.s.values[cell];
      const mask = ((1n << BigInt(width)) - 1n) << low;
      if (index < elements.length)
        elements[index] = cut(this.design.cells[cell].width, (elements[index] & ~mask) | (value << low));
    }
    for (const sleeper of sleepers) {
      const comes = (trigger, at) => {
        const [old, now] = [sleeper.before[at], level(trigger)];
        return trigger.kind === "rise" ? now > old : trigger.kind === "fall" ? now < old : now !== old;
      };
      if (sleeper.wait.triggers?.some(comes)) this.wake(sleeper);
    }
  }

  fire(index) {
    const event = this.design.events[index];
    this.s.events[index] = -1;
    for (const sleeper of this.sleepers()) {
      const { own, wait } = sleeper;
      if (wait.all?.includes(event)) own.seen = [...new Set([...own.seen, index])].sort();
      if (wait.triggers?.some((each) => each.event === event) || own.seen.length === wait.all?.length)
        this.wake(sleeper);
    }
  }

  /** Runs a process until it waits. Only free choices give more than one result. */
  run(process, from = this.s.processes[process].at): Machine[] {
    const { s, design } = this;
    s.processes[process] = {};
    for (let at = from; ; ) {
      const node = design.processes[process].nodes[at];
      const event = design.events.indexOf(node.event);
      const delay = node.delay && Number(this.value(node.delay));
      if (node.kind === "wait") this.wait(process, at);
      if (node.kind === "finish") s.isOver = true;
      if (node.kind === "assume" && !this.value(node.condition)) return [];
      if (["wait", "end", "finish"].includes(node.kind)) return [this];
      if (node.kind === "choose")
        return Array.from({ length: Number(this.value(node.below) ?? 2 ** node.cell.width) }, (_, value) => {
          const other = this.copy();
          other.cell(node.cell)[0] = BigInt(value);
          return other.run(process, node.next);
        }).flat();
      if (node.kind === "assign") this.store(this.resolve(node.stores));
      if (node.kind === "defer") s.deferred.push({ left: delay ?? 0, stores: this.resolve(node.stores) });
      if (node.kind === "print") s.output += node.render(node.values.map(this.value), { memory: new Map() });
      if (node.kind === "check" && Boolean(this.value(node.condition)) === (node.property.kind === "cover"))
        s.failed = [...new Set([...s.failed, node.property.name])].sort();
      if (node.kind === "cancel") s.events[event] = -1;
      if (node.kind === "notify" && delay === undefined) this.fire(event);
      else if (node.kind === "notify" && (s.events[event] < 0 || delay < s.events[event])) s.events[event] = delay;
      if (node.kind === "divert") s.processes[node.process] = { at: node.to, ready: "active" };
      s.deferred.sort((a, b) => a.left - b.left);
      at = node.kind === "branch" && !this.value(node.condition) ? node.otherwise : node.next;
    }
  }

  pass(region): Machine[] {
    return this.design.processes.reduce(
      (machines, _, process) =>
        machines.flatMap((each) =>
          !each.s.isOver && each.s.processes[process].ready === region ? each.run(process) : each,
        ),
      [this],
    );
  }

  expired = () => this.sleepers().filter(({ own }) => own.left === 0);

  deliver(timesOut) {
    for (const [index, left] of this.s.events.entries()) if (left === 0) this.fire(index);
    if (timesOut) for (const sleeper of this.expired()) this.wake(sleeper, true);
  }

  update(): Machine[] {
    const isVerilog = this.design.standard === "verilog";
    this.clear("delta");
    return this.pass("update").map((each) => {
      if (each.s.isOver) return each;
      const due = each.s.deferred.filter(({ left }) => left === 0).map(({ stores }) => stores);
      each.s.deferred = each.s.deferred.filter(({ left }) => left > 0);
      for (const stores of isVerilog ? due : [due.flat()]) each.store(stores);
      each.deliver(!isVerilog);
      return each;
    });
  }

  /** The states that follow within the time step, and whether an evaluation phase ends with them. */
  next(): { machines: Machine[]; isUpdate?: boolean } | undefined {
    const { s } = this;
    if (s.isOver) return undefined;
    if (this.readyIn("first").length > 0) return { machines: this.copy().pass("first") };
    if (this.readyIn("active").length > 0)
      return { machines: this.readyIn("active").flatMap((p) => this.copy().run(p)) };
    const hasZeros = this.expired().length > 0;
    if (this.readyIn("inactive").length > 0 || (hasZeros && this.design.standard === "verilog")) {
      const other = this.copy();
      for (const sleeper of other.expired()) other.wake(sleeper, true);
      for (const process of other.readyIn("inactive")) other.s.processes[process].ready = "active";
      return { machines: [other] };
    }
    if (hasZeros || s.deferred[0]?.left === 0 || s.events.includes(0) || this.readyIn("update").length > 0)
      return { machines: this.copy().update(), isUpdate: true };
    const region = ["observed", "postponed"].find((each) => this.readyIn(each).length > 0);
    return region && { machines: this.copy().pass(region) };
  }

  /** Into the next time step, if there is one. */
  advance(): Machine | undefined {
    const other = this.copy();
    const { s } = other;
    const timers = [...s.processes, ...s.deferred].filter(({ left }) => left !== undefined);
    const leap = Math.min(...timers.map(({ left }) => left), ...s.events.filter((left) => left >= 0));
    if (leap === Infinity || s.isOver) return undefined;
    for (const timer of timers) timer.left -= leap;
    s.events = s.events.map((left) => (left < 0 ? left : left - leap));
    Object.assign(s, { failed: [], output: "" });
    other.clear("delta", "step");
    other.sample();
    other.deliver(true);
    return other;
  }
}

export interface Findings {
  /** The assertions that can fail and the covers that can be reached. */
  readonly reached: Set<string>;
  /** The atoms of formulas that are true at some settled step. */
  readonly seen: Set<string>;
  readonly deadlock: boolean;
  /** Without free choices: whether a time step can end in two ways, and whether what the user declared can. */
  readonly race: boolean;
  readonly plainRace: boolean;
  readonly endless: boolean;
  /** What can be printed in the first time step. */
  readonly outputs: Set<string>;
}

/** Nothing if there are more states than that. */
export function explore(design: Design, maxStates = 3000): Findings | undefined {
  const found = { reached: new Set<string>(), seen: new Set<string>(), outputs: new Set<string>() };
  const flags = { deadlock: false, race: false, plainRace: false, endless: false };
  const start = Machine.start(design);
  const starts = new Map([[text(start.s), start]]);
  let count = 0;
  for (const first of starts.values()) {
    const [states, numbers, edges, ends] = [[first], new Map([[text(first.s), 0]]), [], []];
    for (const machine of states) {
      if (count++ > maxStates || machine.s.deferred.length > 30) return undefined;
      const next = machine.next();
      if (!next) ends.push(machine);
      const targets = (next?.machines ?? []).map((each) => {
        const key = text(each.s);
        if (!numbers.has(key)) numbers.set(key, states.push(each) - 1);
        return { target: numbers.get(key) };
      });
      edges.push(targets);
    }
    const components = componentsOf(edges);
    flags.endless ||= edges.some((targets, at) => targets.some(({ target }) => components[target] === components[at]));
    const differ = (view) => new Set(ends.map(({ s }) => text(s.isOver ? [s.output] : view(s)))).size > 1;
    flags.race ||= differ((s) => ({ ...s, failed: 0 }));
    flags.plainRace ||= differ((s) => [s.output, s.values.filter((_, at) => !design.cells[at].internal)]);
    for (const end of ends) {
      for (const name of end.s.failed) found.reached.add(name);
      for (const { term, text: name } of conditionsOf(design)) if (end.value(term)) found.seen.add(name);
      if (first === start) found.outputs.add(end.s.output);
      const next = end.advance();
      if (next && !starts.has(text(next.s))) starts.set(text(next.s), next);
      flags.deadlock ||= !next && !end.s.isOver && end.sleepers().some(({ wait }) => wait.mustEnd);
    }
  }
  return { ...found, ...flags };
}
