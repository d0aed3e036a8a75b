/** Gives values the types that their uses need, reading registers where a value is wanted. */

import { isConstant, literal, type Term } from "../../../model/bits/terms.ts";
import { once } from "../../../source/once.ts";
import type { Span } from "../../../source/span.ts";
import { fail } from "../problem.ts";
import { branch } from "./guards.ts";
import { ACTION, agree, BOOL, isNumber, isVariable, membersOf, sizeOf, type Type, typeText, UNKNOWN } from "./types.ts";
import { action, bits, mapped, mismatch, type Of, open, typeOf, undetermined, type Value, vector } from "./values.ts";

export function settled(value: Value): Value {
  return value.kind === "open" ? settled(value.alone()) : value;
}

/** What a register holds, or else the value itself. */
export function read(value: Value): Value {
  return (value.kind === "interface" && value.members.get("_read")?.()) || value;
}

export const plain = (value: Value): Value => settled(read(settled(value)));

export function convert(value: Value, type: Type, span: Span): Value {
  if (isVariable(type)) return value;
  const [first, second] = type.parameters as [Type, Type];
  if (value.kind === "open") {
    if (!type.isOpen) return value.as(type);
    const isStructure = type.name === "->" || type.name === "Module" || type.definition?.kind === "interface";
    return isStructure ? convert(settled(value), type, span) : value;
  }
  if (value.kind === "missing") return undetermined(type, span);
  if (value.kind === "choice") {
    const [yes, no] = [convert(value.yes, type, span), convert(value.no, type, span)];
    return yes.kind === "bits" && no.kind === "bits"
      ? bits(type, branch(value.condition, yes.term, no.term))
      : { ...value, yes, no };
  }
  const isOther = value.kind === "interface" && !isVariable(value.type) && value.type.definition !== type.definition;
  if (isOther && value.members.has("_read")) return convert(read(value), type, span);
  if (value.kind === "integer" && isNumber(type)) return type.isOpen ? value : fromInteger(value.value, type, span);
  if (value.kind === "function" && type.name === "->") {
    const apply = (values: readonly Value[], at: Span): Value => {
      const given = values.map((each, index) => convert(each, type.parameters[index]!, at));
      return convert(call(value, given, at), type.parameters.at(-1)!, span);
    };
    return { kind: "function", arity: type.parameters.length - 1, type: type.isOpen ? value.type : type, apply };
  }
  if (value.kind === "module" && type.name === "Module")
    return first.isOpen ? value : { kind: "module", build: (_, path, at) => value.build(first, path, at) };
  if (value.kind === "action" && type.name === "ActionValue")
    return action(value.effects, convert(value.result, first, span));
  if (value.kind === "vector" && type.name === (value.isArray ? "Array" : "Vector")) {
    if (!value.isArray && (first.number ?? value.items.length) !== value.items.length) mismatch(type, value, span);
    return vector(
      value.items.map((item) => convert(item, second ?? first, span)),
      value.isArray,
    );
  }
  if (value.kind === "string" && type.name === "Fmt") return value;
  if (!agree(typeOf(value), type)) mismatch(type, value, span);
  if (value.kind === "interface" && value.type.isOpen && (!type.isOpen || isVariable(value.type)))
    return conform(value, type, span);
  if (value.kind === "struct" && !type.isOpen && value.type !== type)
    return {
      ...value,
      type,
      fields: mapped(value.fields, (field, name) => convert(field, membersOf(type).get(name)!, span)),
    };
  return value;
}

/** Gives the members of an interface the types that its declaration has for them. */
export function conform(value: Of<"interface">, type: Type, span: Span): Of<"interface"> {
  if (type.definition?.kind !== "interface") mismatch(type, "an interface", span);
  const members = mapped(membersOf(type), (wanted, name) =>
    once(() =>
      convert(
        (value.members.get(name) ?? fail("no-value", `'${name}' of ${typeText(type)} is not defined`, span))(),
        wanted,
        span,
      ),
    ),
  );
  return { ...value, type, members };
}

export function fromInteger(value: bigint, type: Type, span: Span): Value {
  if (type.name === "Integer") return { kind: "integer", value };
  if (!isNumber(type)) mismatch(type, "a number", span);
  const width = sizeOf(type)!;
  const fitsSigned = BigInt.asIntN(width, value) === value;
  const fitsUnsigned = BigInt.asUintN(width, value) === value;
  const fits = type.name === "Int" ? fitsSigned : fitsUnsigned || (fitsSigned && type.name === "Bit");
  if (!fits) fail("out-of-range", `${String(value).slice(0, 40)} does not fit in ${typeText(type)}`, span);
  return bits(type, literal(width, value));
}

/** With too few arguments it gives a function of the rest. `f()` is `f`. */
export function call(callee: Value, values: readonly Value[], span: Span): Value {
  if (values.length === 0) return callee;
  const known = settled(callee);
  if (known.kind !== "function")
    fail("type-mismatch", `this is ${typeText(typeOf(known))}, which takes no more arguments`, span);
  const { arity, type } = known;
  if (arity === Infinity) return known.apply(values, span);
  if (values.length >= arity) return call(known.apply(values.slice(0, arity), span), values.slice(arity), span);
  const rest = type.isOpen ? UNKNOWN : { ...type, parameters: type.parameters.slice(values.length) };
  return {
    kind: "function",
    arity: arity - values.length,
    type: rest,
    apply: (more, at) => known.apply([...values, ...more], at),
  };
}

export function expect<Kind extends Value["kind"]>(kind: Kind, what: string, value: Value, span: Span): Of<Kind> {
  const known = kind === "interface" ? settled(value) : plain(value);
  if (known.kind === "choice") fail("not-static", `${what} must be known during elaboration`, span);
  return known.kind === kind ? (known as Of<Kind>) : mismatch(what, known, span);
}

export const conditionOf = (value: Value, span: Span): Term =>
  expect("bits", "Bool", convert(value, BOOL, span), span).term;
export const effectsOf = (value: Value, span: Span): Of<"action">["effects"] =>
  expect("action", "an Action", value.kind === "open" ? convert(value, ACTION, span) : value, span).effects;

/** Nothing if it is not known during elaboration. */
export function staticValue(value: Value): bigint | undefined {
  if (value.kind === "integer") return value.value;
  if (value.kind !== "bits" || !isConstant(value.term)) return undefined;
  return value.type.name === "Int" ? BigInt.asIntN(value.term.width, value.term.value) : value.term.value;
}

export function staticNumber(value: Value, what: string, span: Span): number {
  const known = plain(value);
  if (known.kind !== "integer" && known.kind !== "choice" && !isNumber(typeOf(known)))
    mismatch("a number", known, span);
  return Number(staticValue(known) ?? fail("not-static", `${what} must be known during elaboration`, span));
}

/** Changes an open value, whatever type it gets. */
export function lifted(value: Of<"open">, change: (known: Value) => Value): Value {
  return open(
    (type) => change(value.as(type)),
    () => change(settled(value)),
  );
}
