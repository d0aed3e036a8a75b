/** A counterexample shows the line of source that a step comes from. */
import type { Origin } from "../../../kernel/design.ts";
import type { SourceFile, Span } from "../../../source/span.ts";

const MAX_LENGTH = 100;
const known = new WeakMap<SourceFile, Map<number, Origin>>();

/** One object for each line. */
export function originOf(span: Span | undefined): Origin | undefined {
  if (!span) return undefined;
  const { file } = span;
  const lines = known.get(file) ?? new Map<number, Origin>();
  known.set(file, lines);
  const first = file.text.lastIndexOf("\n", Math.max(0, span.start - 1)) + 1;
  if (!lines.has(first)) {
    const [line] = /.*/.exec(file.text.slice(first, first + 10 * MAX_LENGTH))!;
    const text = line.replace(/(?<=[;{}])\s*\/\/[^"]*$/, "").trim();
    const start = first + line.length - line.trimStart().length;
    const shown = text.length > MAX_LENGTH ? `${text.slice(0, MAX_LENGTH - 3)}...` : text;
    lines.set(first, { text: shown, span: { file, start, end: start + text.length } });
  }
  return lines.get(first);
}
