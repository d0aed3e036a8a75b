/** Turns a design into JavaScript: a function for each process, which runs from a given node until it waits. */
import { FALSE, type Term } from "../../model/bits/terms.ts";
import { diversionsOf } from "../analysis/points.ts";
import type { Cell, Design, Node, Process, Store, Trigger, Wave } from "../design.ts";
import {
  cellsOfTrigger,
  file,
  isDefined,
  successorsOf,
  termsOf,
  termsOfStore,
  termsOfTrigger,
  type Waiter,
  waitersOf,
} from "../nodes.ts";
import type { Scheduler } from "./scheduler.ts";
import { asBigint, asNumber, constantText, fromBigint, isWide, numberOf, Script } from "./script.ts";

/** Deferred stores wait in a list: one of these, then its values. It gives the position after them. */
export type Commit = (list: readonly unknown[], at: number) => number;

export interface Compiled {
  readonly processes: readonly ((from: number) => void)[];
  /** Makes the samples. */
  beginStep(): void;
  endStep(): void;
  beginUpdate(): void;
  /** For each list of waves, a function that gives the value and the unknown bits of each in turn. */
  readonly waves: ReadonlyMap<readonly Wave[], () => (number | bigint)[]>;
}

/** Triggers that are the same, and those who wait for them. */
interface Watch {
  readonly name: string;
  readonly trigger: Trigger;
  readonly waiters: Waiter[];
}

export function compile(design: Design, scheduler: Scheduler, traces: boolean): Compiled {
  return new Compiler(design, traces).link(scheduler);
}

class Compiler {
  private readonly script: Script;
  private readonly functions: string[] = [];
  private readonly watches = new Map<Cell, Watch[]>();
  private readonly starts: string[] = [];
  /** Counts the changes of an array whose contents are watched. */
  private readonly versions = new Map<Cell, string>();
  /** What the code refers to as `nodes[i]`. */
  private readonly nodes: Node[] = [];
  private readonly events: ReadonlyMap<unknown, number>;
  private readonly diversions: ReadonlyMap<number, readonly number[]>;

  constructor(
    private readonly design: Design,
    private readonly traces: boolean,
  ) {
    this.script = new Script(design);
    this.events = new Map(design.events.map((event, index) => [event, index]));
    this.diversions = diversionsOf(design);
    const watches = new Map<unknown, Watch>();
    for (const waiter of waitersOf(design))
      for (const trigger of waiter.wait.triggers ?? []) {
        if (trigger.kind === "event") continue;
        const ids = termsOfTrigger(trigger).map(({ id }) => id);
        const key = trigger.kind === "contents" ? trigger.cell : `${trigger.kind} ${ids}`;
        if (!watches.has(key)) watches.set(key, { name: this.script.name(), trigger, waiters: [] });
        watches.get(key)!.waiters.push(waiter);
      }
    for (const watch of watches.values()) this.watch(watch);
  }

  link(scheduler: Scheduler): Compiled {
    const { design, script } = this;
    const dumps = design.processes.flatMap(({ nodes }) => nodes.filter((node) => node.kind === "dump"));
    const lists = [design.waves, ...dumps.map(({ waves }) => waves)];
    const parts = [
      `processes:[${design.processes.map((process, index) => this.process(process, index))}]`,
      `beginStep(){${design.cells.flatMap((cell) => (cell.samples ? this.copy(cell, cell.samples) : [])).join("")}}`,
      `endStep(){${this.clear(design.cells.filter(({ lasts }) => lasts))}}`,
      `beginUpdate(){${this.clear(design.cells.filter(({ lasts }) => lasts === "delta"))}}`,
      `waves:new Map([${lists.map((waves, at) => `[lists[${at}],${this.waves(waves)}]`)}])`,
    ];
    const m = new Int32Array(script.sizes.m);
    const w = new Array<bigint>(script.sizes.w).fill(0n);
    for (const [{ width, length = 1, initial }, offset] of script.offsets)
      for (let at = 0; at < length && initial !== "any" && initial !== 0n; at++) {
        const value = typeof initial === "bigint" ? initial : (initial[at] ?? 0n);
        if (isWide(width)) w[offset + at] = BigInt.asUintN(width, value);
        else m[offset + at] = numberOf(width, value);
      }
    const body = ['"use strict";const {waiting}=rt;', ...this.functions, ...this.starts, `return {${parts}};`];
    return new Function("rt", "m", "w", "nodes", "lists", body.join("\n"))(scheduler, m, w, this.nodes, lists);
  }

  /** A function that compares what the trigger watches with what it saw last. Called with 0, it wakes nobody. */
  private watch(watch: Watch): void {
    const { script } = this;
    const { name, trigger, waiters } = watch;
    const lines: string[] = [];
    const [value, unknown] = script.values(termsOfTrigger(trigger), lines);
    if (trigger.kind === "contents") this.versions.set(trigger.cell, script.slot(1));
    const level = unknown ? `(${unknown}?1:${value}<<1)` : value;
    const seen = script.slot(trigger.kind === "change" ? trigger.value.width : 1);
    const now = trigger.kind === "contents" ? this.versions.get(trigger.cell) : level;
    const direction = trigger.kind === "rise" ? "&&now>old" : trigger.kind === "fall" ? "&&now<old" : "";
    const wakes = waiters.map(({ process, at }) => `if(waiting[${process}]===${at})rt.wake(${process});`);
    this.functions.push(
      `function ${name}(wakes){${lines.join("")}const now=${now},old=${seen};if(now===old)return;${seen}=now;`,
      `if(wakes${direction}){${wakes.join("")}}}`,
    );
    this.starts.push(`${name}(0);`);
    for (const cell of cellsOfTrigger(trigger)) file(this.watches, cell, watch);
  }

  private look(cells: readonly Cell[], wakes = 1): string {
    const watches = new Set(cells.flatMap((cell) => this.watches.get(cell) ?? []));
    return [...watches].map(({ name }) => `${name}(${wakes});`).join("");
  }

  private fill(cell: Cell, value: string): string {
    if (cell.length === undefined) return `${this.script.place(cell)}=${value};`;
    return `for(let i=0;i<${cell.length};i++)${this.script.place(cell, "i")}=${value};`;
  }

  private copy(cell: Cell, from: Cell): string {
    return this.fill(cell, this.script.place(from, cell.length === undefined ? undefined : "i"));
  }

  private clear(cells: readonly Cell[]): string {
    return cells.map((cell) => this.fill(cell, constantText(cell.width, 0n))).join("") + this.look(cells, 0);
  }

  private waves(waves: readonly Wave[]): string {
    const lines: string[] = [];
    const terms = waves.flatMap(({ value, unknown }) => [value, unknown ?? FALSE]);
    const values = this.script.values(terms, lines);
    return `()=>{${lines.join("")}return [${values}];}`;
  }

  private process({ nodes }: Process, process: number): string {
    const entries = new Set([0, ...(this.diversions.get(process) ?? [])]);
    for (const [at, node] of nodes.entries())
      for (const next of successorsOf(node))
        if (next !== at + 1 || node.kind === "wait" || (node.kind === "branch" && node.next !== next))
          entries.add(next);
    const cases = nodes.map((node, at) => `${entries.has(at) ? `case ${at}:` : ""}{${this.node(node, process, at)}}`);
    return `\nfunction(pc){for(;;)switch(pc){\n${cases.join("\n")}}}`;
  }

  private node(node: Node, process: number, at: number): string {
    const self = (): string => `nodes[${this.nodes.push(node) - 1}]`;
    const jump = (to: number): string =>
      to === at + 1 ? "" : `${to <= at ? `if(--rt.fuel<0)rt.refuel(${self()});` : ""}pc=${to};continue;`;
    const lines = this.traces && node.origin ? [`rt.trace(${self()});`] : [];
    const terms = termsOf(node);
    const values = this.script.values(terms, lines, node.kind === "assign");
    const [first] = values;
    const list = (): string => `[${values.map((value, place) => asBigint(value, terms[place]!.width))}]`;
    const delay = "delay" in node && node.delay ? asNumber(values.at(-1)!, node.delay) : "-1";
    const work = (): string => {
      switch (node.kind) {
        case "assign":
          return this.stores(node.stores, values) + this.look(node.stores.map(({ cell }) => cell));
        case "defer":
          return this.defer(node.stores, node.delay ? values.slice(0, -1) : values, node.delay && delay);
        case "choose":
          return this.fill(node.cell, fromBigint(`rt.choose(${self()},${list()})`, node.cell.width));
        case "native":
          return this.fill(node.cell, fromBigint(`${self()}.compute(${list()},rt.run)`, node.cell.width));
        case "print":
          return `rt.print(${self()}.render(${list()},rt.run));`;
        case "check":
          return node.property.kind === "assert" ? `if(!${first})rt.report(${self()});` : "";
        case "assume":
          return `if(!${first})rt.report(${self()});`;
        case "notify":
          return `rt.notify(${this.events.get(node.event)},${delay});`;
        case "cancel":
          return `rt.cancel(${this.events.get(node.event)});`;
        case "divert":
          return `rt.divert(${node.process},${node.to});`;
        case "branch":
          return node.otherwise === node.next
            ? ""
            : `if(!${first}){${jump(node.otherwise) || `pc=${at + 1};continue;`}}`;
        case "wait":
          if (node.triggers && !node.delay && !node.all) return `waiting[${process}]=${at};return;`;
          return `rt.wait(${process},${at},${delay});return;`;
        case "end":
          return "return;";
        default:
          return `rt.report(${self()});`;
      }
    };
    return lines.join("") + work() + ("next" in node && node.kind !== "wait" ? jump(node.next) : "");
  }

  /** `values` are those of `termsOfStore`, for each store in turn. */
  private stores(stores: readonly Store[], values: readonly string[]): string {
    let used = 0;
    const take = (term?: Term): string | undefined => term && asNumber(values[used++]!, term);
    const lines = stores.map(({ cell, value, ...place }) => {
      const [part, index, low] = [values[used++]!, take(place.index), take(place.low)];
      const target = this.script.place(cell, index);
      const whole = low ? spliced(target, cell.width, low, part, value.width) : part;
      const version = this.versions.get(cell);
      const store = version ? `const v=${whole};if(v!==${target}){${target}=v;${version}++;}` : `${target}=${whole};`;
      const bounds = [index && `${index}<${cell.length}`, low && `${low}<${cell.width}`].filter(isDefined);
      return bounds.length > 0 ? `if(${bounds.join("&&")}){${store}}` : store;
    });
    return lines.join("");
  }

  private defer(stores: readonly Store[], values: readonly string[], delay?: string): string {
    const name = this.script.name();
    const names = stores.flatMap(termsOfStore).map((_, at) => `v${at}`);
    const loads = names.map((each, at) => `const ${each}=list[at+${at}];`).join("");
    const look = this.look(stores.map(({ cell }) => cell));
    // In SystemC a first pass makes all the stores, and a second looks at what they changed.
    const work =
      this.design.standard === "verilog"
        ? this.stores(stores, names) + look
        : `if(rt.looks){${look}}else{${this.stores(stores, names)}}`;
    this.functions.push(`function ${name}(list,at){${loads}${work}return at+${names.length};}`);
    if (delay) return `rt.defer(${delay},[${[name, ...values]}]);`;
    const items = [name, ...values].map((item, at) => `list[at+${at}]=${item};`);
    return `const list=rt.deferred,at=rt.deferredCount;rt.deferredCount=at+${items.length};${items.join("")}`;
  }
}

function spliced(whole: string, width: number, low: string, part: string, partWidth: number): string {
  const mask = constantText(width, (1n << BigInt(Math.min(width, partWidth))) - 1n);
  const by = isWide(width) ? `BigInt(${low})` : low;
  const bits = isWide(width) ? asBigint(part, partWidth) : isWide(partWidth) ? fromBigint(part, width) : part;
  return `((${whole}&~(${mask}<<${by})|${bits}<<${by})&${constantText(width, -1n)})`;
}
