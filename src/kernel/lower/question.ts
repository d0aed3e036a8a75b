/** What a Model is made to answer, and what that lets it ignore. */
import { bitsRead } from "../analysis/bits.ts";
import type { Sight } from "../analysis/footprints.ts";
import type { Design, Node, Property } from "../design.ts";
import { conditionsOf } from "../shown.ts";

export type Question =
  | { readonly kind: "property"; readonly property: Property }
  | { readonly kind: "race" | "deadlock" }
  /** Whether the assumptions let any run get through `KEPT_CYCLES`. */
  | { readonly kind: "assumptions" }
  /** The formulas, and whether every time step ends. */
  | { readonly kind: "temporal" }
  /** Those, all assertions and deadlock: for an export, or to step through. */
  | { readonly kind: "all" };

export const KEPT_CYCLES = 16;

export interface Options {
  /** Whether processes may take turns after every statement. */
  readonly interleave?: boolean;
  /** In ticks. A run that would go on past it is cut. */
  readonly until?: number;
  /** How many delayed stores to one cell can be on their way. */
  readonly bound?: number;
  /** For an open design: `auto`, `search` or `solver`. */
  readonly engine?: string;
}

export const hasFormulas = ({ kind }: Question): boolean => kind === "temporal" || kind === "all";

export function sightOf(design: Design, question: Question): Sight {
  const sees = (node: Node): boolean => {
    if (node.kind === "print") return question.kind === "race" && design.standard === "verilog";
    if (node.kind !== "check") return node.kind === "assume";
    if (question.kind === "all") return node.property.kind === "assert";
    return question.kind === "property" && node.property === question.property;
  };
  // Whatever does not finish too could be the start of an endless loop.
  const mayLoop = (nodes: readonly Node[]): boolean => nodes.every(({ kind }) => kind !== "finish");
  return {
    sees,
    final: bitsRead(hasFormulas(question) ? conditionsOf(design).map(({ term }) => term) : []),
    precedesFinish: (nodes) => nodes.some(sees) || (hasFormulas(question) && mayLoop(nodes)),
  };
}
