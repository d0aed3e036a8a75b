/** Delays and event controls. */
import type { Timing, Trigger } from "../syntax.ts";
import type { Cursor } from "./cursor.ts";
import { parseDelay } from "./declarations.ts";
import { parseExpression, parsePath } from "./expressions.ts";

export function parseTiming(cursor: Cursor): Timing {
  const { span } = cursor.token;
  if (cursor.sees("#")) return { kind: "delay", amount: parseDelay(cursor), span: cursor.since(span) };
  const count = cursor.take("repeat") && cursor.bracketed(() => parseExpression(cursor));
  return { kind: "event", count, triggers: parseEvent(cursor), span: cursor.since(span) };
}

/** Nothing for `@*`. */
export function parseEvent(cursor: Cursor): Trigger[] {
  cursor.expect("@");
  if (cursor.take("*")) return [];
  if (cursor.sees("(")) return cursor.bracketed(() => (cursor.take("*") ? [] : parseTriggers(cursor)));
  const value = parsePath(cursor);
  return [{ value, span: value.span }];
}

function parseTriggers(cursor: Cursor): Trigger[] {
  const triggers: Trigger[] = [];
  do {
    const { span } = cursor.token;
    if (cursor.sees("(") && /^(posedge|negedge|edge)$/.test(cursor.peek(1).text)) {
      triggers.push(...cursor.bracketed(() => parseTriggers(cursor)));
      continue;
    }
    const [edge, value] = [cursor.take("posedge", "negedge", "edge"), parseExpression(cursor)];
    triggers.push({ edge, value, guard: cursor.take("iff") && parseExpression(cursor), span: cursor.since(span) });
  } while (cursor.take("or", ","));
  return triggers;
}
