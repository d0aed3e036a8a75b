/** Looking through syntax of any kind. */
import type { Origin } from "../../kernel/design.ts";
import type { Span } from "../../source/span.ts";
import type { Expression, Item, Property, Statement, Timing } from "./syntax.ts";

export type Syntax = Expression | Statement | Item | Property | Timing;

/** The nodes in and under the root, in the order of the source. `enters` can keep the walk out of one. */
export function* nodesIn(root: unknown, enters?: (node: Syntax) => boolean): Generator<Syntax> {
  const stack = [root];
  while (stack.length > 0) {
    const next = stack.pop();
    if (typeof next !== "object" || next === null) continue;
    if ("kind" in next) {
      yield next as Syntax;
      if (enters?.(next as Syntax) === false) continue;
    }
    for (const [key, value] of Object.entries(next).reverse()) if (key !== "span") stack.push(value);
  }
}

export function contains(root: unknown, test: (node: Syntax) => boolean): boolean {
  for (const node of nodesIn(root)) if (test(node)) return true;
  return false;
}

const origins = new WeakMap<Span, Origin>();

/** The text of a span, on one line. One span has one origin, so that its nodes are shown as one step. */
export function originOf(span: Span): Origin {
  if (origins.has(span)) return origins.get(span)!;
  const text = span.file.text.slice(span.start, Math.min(span.end, span.start + 1000)).replace(/\/\/.*\n|\s+/g, " ");
  origins.set(span, { text: text.length > 160 ? `${text.slice(0, 157)}...` : text, span });
  return origins.get(span)!;
}
