/**
 * Equivalences of processes that share variables and channels with an environment (Luttik and Trčka, Stuttering
 * congruence for χ, SPIN 2005). Each is branching bisimilarity with divergence, on a graph whose events are what that
 * equivalence can see. A step that changes the observed variables is labelled with their new values.
 */
import { LimitReached } from "../compile/limit.ts";
import type { Task } from "../search/graph.ts";
import { Alphabet } from "./behaviour.ts";
import { minimise } from "./bisimulation.ts";
import { Distinguisher } from "./distinguish.ts";
import { findUnmatched } from "./inclusion.ts";
import { Lts, SILENT } from "./lts.ts";
import { Evaluator, type Modal, modalText, unwind } from "./modal.ts";

/** Each implies those before it. */
export const OPEN_RELATIONS = ["stuttering", "sensitive", "rooted", "congruence"] as const;
export type OpenRelation = (typeof OPEN_RELATIONS)[number];

/** A process with variables that are observed, and channels that are open. */
export interface OpenSystem {
  readonly name: string;
  starts(): Iterable<Int32Array>;
  /** The observed variables, such as `x = true, n = 2`. */
  valuation(state: Int32Array): string;
  isTerminated(state: Int32Array): boolean;
  /** `event` is set on a send or receive whose partner is the environment. */
  steps(state: Int32Array): Iterable<{ readonly event?: string; readonly text: string; readonly target: Int32Array }>;
  /** Each way to give one observed variable another value, such as `x := false`. */
  overwrites(state: Int32Array): Iterable<{ readonly text: string; readonly target: Int32Array }>;
}

export interface Likeness {
  states: number;
  transitions: number;
  /** Why they are not related, if they are not. */
  reason?: string;
  /** The steps of one of them that show it. */
  run?: readonly string[];
}

const MAX_STATES = 3_000_000;
const MAX_LISTED = 24;
const NO_METER = (): void => {};

class Graph extends Lts {
  readonly alphabet = new Alphabet();
  /** What each edge stands for. */
  readonly texts: string[] = [];
  readonly tops: readonly number[];
  private readonly end = this.addNode();
  private readonly numbers = new Map<string, number>();
  /** For each node, what adds its edges. */
  private readonly pendingNodes = new Map<number, () => void>([[this.end, () => {}]]);

  constructor(
    private readonly systems: readonly OpenSystem[],
    private readonly relation: OpenRelation,
  ) {
    super();
    const isRooted = relation === "rooted" || relation === "congruence";
    this.tops = systems.map((system, side) =>
      this.later(() => {
        for (const state of system.starts()) {
          const valuation = system.valuation(state);
          this.edge(valuation ? `from ${valuation}` : "start", "", this.nodeOf(side, state, isRooted));
        }
      }),
    );
  }

  private later(addEdges: () => void): number {
    if (this.size > MAX_STATES) throw new LimitReached("state limit");
    this.pendingNodes.set(this.addNode(), addEdges);
    return this.size - 1;
  }

  protected override expand(node: number): void {
    this.pendingNodes.get(node)!();
    this.pendingNodes.delete(node);
    this.close(node);
  }

  private edge(event: string, text: string, target: number): void {
    this.addEdge(event ? this.alphabet.labelOf(event) : SILENT, target);
    this.texts.push(text);
  }

  private nodeOf(side: number, state: Int32Array, isRoot: boolean): number {
    const key = `${side}${isRoot ? "^" : " "}${state.join()}`;
    if (!this.numbers.has(key)) {
      const node = this.later(() => this.addEdgesOf(side, state, isRoot));
      this.numbers.set(key, node);
    }
    return this.numbers.get(key)!;
  }

  /** No step from a root is silent, so each must be answered by one step. */
  private addEdgesOf(side: number, state: Int32Array, isRoot: boolean): void {
    const system = this.systems[side]!;
    const before = system.valuation(state);
    if (system.isTerminated(state)) this.edge("terminate", "terminates", this.end);
    for (const { event, text, target } of system.steps(state)) {
      const after = system.valuation(target);
      const parts = [this.relation !== "stuttering" && event, after !== before && `to ${after}`];
      const seen = parts.filter((part) => part).join(" ");
      this.edge(seen || (isRoot ? "an unseen first step" : ""), text, this.nodeOf(side, target, false));
    }
    for (const { text, target } of this.relation === "congruence" ? system.overwrites(state) : [])
      this.edge(`outside ${text}`, `the environment does ${text}`, this.nodeOf(side, target, isRoot));
  }
}

/** A view of the complete graph with another start. */
function from(graph: Graph, start: number): Lts {
  return Object.assign(Object.create(graph), { start });
}

/** Fills in the result as it goes. */
export function* compareOpen(systems: readonly OpenSystem[], relation: OpenRelation, result: Likeness): Task {
  const graph = new Graph(systems, relation);
  for (const _ of graph.complete()) {
    [result.states, result.transitions] = [graph.size - 3, graph.edgeCount];
    yield;
  }
  [result.states, result.transitions] = [graph.size - 3, graph.edgeCount];
  const minimised = yield* minimise(graph, "stuttering", NO_METER);
  const [ours, theirs] = graph.tops.map(minimised.classOf) as [number, number];
  if (ours === theirs) return;
  const { nameOf } = graph.alphabet;
  const report = (able: number, path: readonly number[], claim: (one: string, other: string) => string): void => {
    result.reason = claim(systems[able]!.name, systems[1 - able]!.name);
    result.run = path.flatMap((edge) => graph.texts[edge] || []);
  };
  // A run is easier to read than a formula.
  for (const [able, top] of graph.tops.entries()) {
    const effort = (): number => 2 ** 21 + 8 * graph.size;
    const path = yield* findUnmatched(from(graph, top), from(graph, graph.tops[1 - able]!), NO_METER, effort);
    if (typeof path === "string") continue;
    const events = path.flatMap((edge) => nameOf(graph.label(edge)) || []);
    return report(able, path, (one, other) => traceText(events, one, other));
  }
  const found = yield* unwind(new Distinguisher(yield* minimised.quotient(), minimised, true).between(ours, theirs));
  const [able, formula] = found.kind === "not" ? [1, found.operand] : [0, found];
  const evaluator = new Evaluator(graph);
  if (yield* unwind(evaluator.holds(formula, graph.tops[1 - able]!))) throw new Error("the formula is true of both");
  const path = yield* pathFor(formula, graph, graph.tops[able]!, evaluator);
  report(able, path, (one, other) => `${one} satisfies ${modalText(formula, nameOf)}, and ${other} does not`);
}

/** How a run begins to satisfy the formula. */
function* pathFor(formula: Modal, graph: Graph, top: number, evaluator: Evaluator): Task<number[]> {
  const path: number[] = [];
  for (let part = formula; part.kind === "step"; part = part.after) {
    const way = yield* unwind(evaluator.wayOf(part, path.length > 0 ? graph.target(path.at(-1)!) : top));
    if (!way) throw new Error("the formula is false of the process that it was made for");
    for (const edge of way) path.push(edge);
  }
  return path;
}

function traceText([start, ...events]: readonly string[], one: string, other: string): string {
  if (events.length === 0) return `${one} can start ${start === "start" ? "" : `${start} `}and ${other} cannot`;
  const third = MAX_LISTED / 3;
  const listed = events.length > MAX_LISTED ? [...events.slice(0, third), "...", ...events.slice(-2 * third)] : events;
  const steps = listed.map((event) => `<${event}>`).join(" ");
  return `${start === "start" ? "" : `${start}: `}${one} can do ${steps}, and ${other} cannot`;
}
