/** The transition graph of a term, and the checks that are asked of NCL circuits on it. */
import type { Decision, Diagram, Limits, OwnProperty } from "../model/own.ts";
import { valueText } from "./expression.ts";
import { variablesOf } from "./facts.ts";
import { fail, Outgrown } from "./problem.ts";
import type { TermFile } from "./read/file.ts";
import { type Configuration, isDeadlock, type Successor, startOf, successorsOf } from "./run.ts";
import { DONE, type Term, termsUnder } from "./term.ts";

const MAX_STATES = 200_000;
const MAX_DRAWN = 2000;

interface Node extends Configuration {
  readonly id: number;
  /** How a shortest run comes to it. */
  readonly arrival?: { readonly from: Node; readonly label: string };
  /** Absent if it was not explored. */
  edges?: readonly { readonly by: Successor; readonly to: Node }[];
}

interface Graph {
  readonly nodes: readonly Node[];
  /** Why it is not complete. */
  readonly reason?: string;
}

function graphOf(file: TermFile, top: Term, most: number, limits?: Limits): Graph {
  const variables = variablesOf(termsUnder([top]));
  const nodes = new Map<string, Node>();
  const nodeOf = ({ term, values }: Configuration, arrival?: Node["arrival"]): Node => {
    const key = `${term.id} ${variables.map((each) => values.get(each))}`;
    if (!nodes.has(key)) nodes.set(key, { id: nodes.size, term, values, arrival });
    return nodes.get(key)!;
  };
  nodeOf(startOf(file, top));
  try {
    for (const from of nodes.values()) {
      const stop = nodes.size > most ? `there are more than ${most} states` : limits?.stopped();
      if (stop) throw new Outgrown(stop);
      from.edges = successorsOf(from, file.time).map((by) => ({ by, to: nodeOf(by, { from, label: by.label }) }));
    }
    return { nodes: [...nodes.values()] };
  } catch (thrown) {
    if (!(thrown instanceof Outgrown)) throw thrown;
    return { nodes: [...nodes.values()], reason: thrown.message };
  }
}

export function diagramOf(file: TermFile, top: Term): Diagram {
  const { nodes, reason } = graphOf(file, top, MAX_DRAWN);
  const variables = variablesOf(termsUnder([top]));
  const drawn = (lines: string[], { span }: Term) => ({ lines, marks: [], span });
  const linesOf = (node: Node): string[] => {
    const changed = variables.filter((each) => node.values.get(each) !== each.initial);
    const values = changed.map((each) => `${each.name}=${valueText(node.values.get(each))}`).join(" ");
    const end = node.term === DONE ? "terminated" : node.edges?.length === 0 && isDeadlock(node) && "deadlock";
    return [node.id === 0 ? "start" : String(node.id), values, node.edges ? end : "..."].flatMap((line) => line || []);
  };
  return {
    title: `${top.kind === "call" ? top.name : "init"}${reason ? ` (cut short: ${reason})` : ""}`,
    nodes: nodes.map((node) => ({ id: node.id, ...drawn(linesOf(node), top) })),
    edges: nodes.flatMap(({ id, edges = [] }) =>
      edges.map(({ by, to }) => ({ from: id, to: to.id, ...drawn([by.label], by.step?.source ?? top) })),
    ),
  };
}

/** In Aldebaran's format, where `tau` is `i`. Throws a `Problem` if the graph is too large. */
export function autOf(file: TermFile, top: Term): string {
  const { nodes, reason } = graphOf(file, top, MAX_STATES);
  if (reason) fail("not-exportable", `the transition graph cannot be written: ${reason}`, top.span);
  const lines = nodes.flatMap(({ id, edges }) =>
    edges!.map(({ by, to }) => `(${id}, ${by.label === "tau" ? "i" : `"${by.label}"`}, ${to.id})\n`),
  );
  return `des (0, ${lines.length}, ${nodes.length})\n${lines.join("")}`;
}

/** Its texts are names and numbers, which need no escapes. */
export function dotOf({ title, nodes, edges }: Diagram): string {
  const label = (lines: readonly string[]): string => `[label="${lines.join("\\n")}"];`;
  const statements = [
    `graph ${label([title])}`,
    'node [shape=box, style=rounded, fontname="Helvetica"];',
    'edge [fontname="Helvetica"];',
    ...nodes.map(({ id, lines }) => `n${id} ${label(lines)}`),
    ...edges.map(({ from, to, lines }) => `n${from} -> n${to} ${label(lines)}`),
  ];
  return `digraph {\n${statements.map((line) => `  ${line}\n`).join("")}}\n`;
}

/** Finds a state that violates a property, and says what is wrong there. */
type Finder = (nodes: readonly Node[]) => { readonly node: Node; readonly what: string } | undefined;

const diverging: Finder = (nodes) => {
  // Peels off the states from which every run of tau ends.
  const silent = ({ edges = [] }: Node): Node[] => edges.filter(({ by }) => by.label === "tau").map(({ to }) => to);
  const counts = nodes.map((node) => silent(node).length);
  const sources = nodes.map((): Node[] => []);
  for (const node of nodes) for (const { id } of silent(node)) sources[id]!.push(node);
  const peeled = nodes.filter(({ id }) => counts[id] === 0);
  for (const { id } of peeled) for (const source of sources[id]!) if (--counts[source.id]! === 0) peeled.push(source);
  const node = nodes.find(({ id }) => counts[id]! > 0);
  return node && { node, what: "it can do tau for ever" };
};

const choosing: Finder = (nodes) => {
  for (const node of nodes) {
    const [one, ...rest] = node.edges ?? [];
    const other = rest.find(({ by, to }) => to !== one!.to || by.label !== one!.by.label);
    if (other) return { node, what: `it can do either ${one!.by.label} or ${other.by.label}` };
  }
  return undefined;
};

const terminating: Finder = (nodes) => {
  const node = nodes.find(({ term }) => term === DONE);
  return node && { node, what: "it has terminated" };
};

/** The fourth, freedom from deadlock, is checked for every term. */
export function circuitChecks(file: TermFile, top: Term): OwnProperty[] {
  let graph: Graph | undefined;
  const finders = { "divergence-free": diverging, deterministic: choosing, "non-terminating": terminating };
  return Object.entries(finders).map(([name, find]) => ({
    kind: "safety",
    name,
    span: top.span,
    assertions: false,
    endStates: false,
    decide: async (limits) => {
      graph ??= graphOf(file, top, MAX_STATES, limits);
      return decisionOn(graph, find);
    },
  }));
}

function decisionOn({ nodes, reason }: Graph, find: Finder): Decision {
  const figures = { states: nodes.length, transitions: nodes.reduce((sum, { edges = [] }) => sum + edges.length, 0) };
  const found = find(nodes);
  if (!found) return { verdict: reason ? "inconclusive" : "holds", message: reason, ...figures };
  const labels: string[] = [];
  for (let { arrival } = found.node; arrival; arrival = arrival.from.arrival) labels.push(arrival.label);
  const run = `${labels.length > 40 ? "..., " : ""}${labels.slice(0, 40).reverse().join(", ")}`;
  return { verdict: "violated", message: `${run ? `after ${run},` : "at the start"} ${found.what}`, ...figures };
}
