/** Values under conditions that are known only when the design runs. */

import { FALSE, isConstant, not, type Term, TRUE } from "../../../model/bits/terms.ts";
import { once } from "../../../source/once.ts";
import type { Span } from "../../../source/span.ts";
import type { Effect } from "../design.ts";
import { fail } from "../problem.ts";
import { call, convert, lifted, read, settled } from "./convert.ts";
import { andThen, branch, guarded, readiness } from "./guards.ts";
import { agree } from "./types.ts";
import { action, mapped, mismatch, open, requirement, typeOf, type Value } from "./values.ts";

export function under(condition: Term, effects: readonly Effect[]): Effect[] {
  const changed = effects.map((effect) => ({ ...effect, condition: andThen(condition, effect.condition) }));
  return changed.filter((effect) => effect.condition !== FALSE);
}

export function choose(condition: Term, a: Value, b: Value, span: Span): Value {
  if (isConstant(condition)) return condition === TRUE ? a : b;
  const either = (value: Value): Value => when(readiness(condition), value, span);
  if (a === b || b.kind === "missing") return either(a);
  if (a.kind === "missing") return either(b);
  const pick = (yes: Value, no: Value): Value => choose(condition, yes, no, span);
  if (a.kind === "interface" && b.kind === "interface") {
    if (!agree(a.type, b.type)) return a.members.has("_read") ? pick(read(a), read(b)) : mismatch(a.type, b, span);
    const members = mapped(a.members, (member, name) => once(() => pick(member(), (b.members.get(name) ?? member)())));
    return { kind: "interface", type: a.type.isOpen ? a.type : b.type, members };
  }
  if (a.kind === "open" || b.kind === "open") {
    const other = a.kind === "open" ? b : a;
    const type = typeOf(read(other));
    const as = (wanted: typeof type): Value => pick(convert(a, wanted, span), convert(b, wanted, span));
    return type.isOpen || other.kind === "interface"
      ? open(as, () => (type.isOpen ? pick(settled(a), settled(b)) : as(type)))
      : as(type);
  }
  if (read(a) !== a || read(b) !== b) return pick(read(a), read(b));
  if (a.kind === "bits" || b.kind === "bits") {
    const type = typeOf(a.kind === "bits" ? a : b);
    const [yes, no] = [convert(a, type, span), convert(b, type, span)];
    if (yes.kind === "bits" && no.kind === "bits") return { ...yes, term: branch(condition, yes.term, no.term) };
  }
  if (a.kind === "function" && b.kind === "function")
    return { ...a, apply: (values, at) => pick(call(a, values, at), call(b, values, at)) };
  const isText = (value: Value): boolean => ["String", "Fmt"].includes(typeOf(value).name);
  if (!agree(typeOf(a), typeOf(b)) && !(isText(a) && isText(b))) mismatch(typeOf(a), b, span);
  if (a.kind === "struct" && b.kind === "struct")
    return { ...a, fields: mapped(a.fields, (field, name) => pick(field, b.fields.get(name)!)) };
  if (a.kind === "vector" && b.kind === "vector" && a.items.length === b.items.length)
    return { ...a, items: a.items.map((item, index) => pick(item, b.items[index]!)) };
  if (a.kind === "action" && b.kind === "action") {
    const effects = [...under(condition, a.effects), ...under(not(condition), b.effects)];
    return either(action(effects, pick(a.result, b.result)));
  }
  if (a.kind === "program" && b.kind === "program")
    return { kind: "program", program: { kind: "if", test: condition, yes: a.program, no: b.program, span } };
  if (a.kind === "integer" && b.kind === "integer" && a.value === b.value) return either(a);
  if (a.kind === "module" || a.kind === "rules")
    fail("not-static", "a choice between modules or rules must be known during elaboration", span);
  return { kind: "choice", condition, yes: a, no: b };
}

/** Applies a function to each of the values that a choice could be. */
export function across(value: Value, span: Span, change: (value: Value) => Value): Value {
  if (value.kind !== "choice") return change(value);
  return choose(value.condition, across(value.yes, span, change), across(value.no, span, change), span);
}

/** A value that may be used only while the guard holds. */
export function when(guard: Term, value: Value, span: Span): Value {
  if (guard === TRUE) return value;
  const wrap = (part: Value): Value => when(guard, part, span);
  switch (value.kind) {
    case "bits":
      return { ...value, term: guarded(guard, value.term) };
    case "struct":
      return { ...value, fields: mapped(value.fields, wrap) };
    case "vector":
      return { ...value, items: value.items.map(wrap) };
    case "open":
      return lifted(value, wrap);
    case "function":
      return { ...value, apply: (values, at) => wrap(value.apply(values, at)) };
    case "interface":
      return { ...value, members: mapped(value.members, (member) => once(() => wrap(member()))) };
    case "action":
      return action([requirement(guard, span), ...value.effects], value.result);
    case "program": {
      const { program } = value;
      const no = { kind: "seq", steps: [], span } as const;
      return { kind: "program", program: { kind: "if", test: guarded(guard, TRUE), yes: program, no, span } };
    }
    case "missing":
      return open(
        (type) => wrap(convert(value, type, span)),
        () => value,
      );
    default:
      return { kind: "choice", condition: guarded(guard, TRUE), yes: value, no: value };
  }
}
