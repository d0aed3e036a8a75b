/** How well a value fits a type (C++17 16.3.3). Nothing here makes any code. */
import type { ClassType } from "../names/classes.ts";
import { CONSTRUCTOR, CONVERSION, type Fn } from "../names/functions.ts";
import type { Scope } from "../names/scope.ts";
import {
  BOOL,
  bare,
  CHAR,
  type CppType,
  DOUBLE,
  decayed,
  FLOAT,
  isArithmetic,
  type Pointer,
  plain,
  promoted,
  same,
} from "../names/types.ts";
import { isAggregate, listElement } from "./aggregates.ts";
import { choose } from "./overloads.ts";
import { qualifiedType, type Value } from "./value.ts";

const PROMOTION = 1000;
const CONVERSION_COST = 2000;
const USER = 3000;

export interface Fit {
  /** Lower is better. */
  readonly cost: number;
  /** Of a reference: breaks a tie with another reference. */
  readonly binding?: number;
  /** The constructor or conversion function that is needed, and the fit of what it gives. */
  readonly by?: Fn;
  readonly rest?: Fit;
}

export const EXACT: Fit = { cost: 0 };
/** Worse than any other: an argument for `...`. */
export const LOOSE: Fit = { cost: 2 * USER };

/** Negative if the first is better. */
export function compareFits(a: Fit, b: Fit): number {
  if (a.cost !== b.cost) return a.cost - b.cost;
  if (a.by || b.by) return a.by === b.by ? compareFits(a.rest!, b.rest!) : 0;
  return a.binding !== undefined && b.binding !== undefined ? a.binding - b.binding : 0;
}

/** `users` allows a constructor or a conversion function. */
export function fit(value: Value, type: CppType, scope: Scope, users = true): Fit | undefined {
  const direct = type.kind === "reference" ? referenceFit(value, type, scope) : standardFit(value, plain(type), scope);
  if (direct || !users || value.items || isRelated(value.type, bare(type))) return direct;
  return userFit(value, type, scope, false);
}

/** Whether a reference to `to` could refer to the value itself. */
export function isRelated(from: CppType, to: CppType): boolean {
  return same(from, to) || (from.kind === "class" && to.kind === "class" && from.is(to));
}

export function baseCost(from: CppType, to: CppType): number {
  if (from.kind !== "class" || to.kind !== "class" || from === to) return 0;
  return CONVERSION_COST + from.ancestors.length - to.ancestors.length;
}

function referenceFit(value: Value, type: CppType & { kind: "reference" }, scope: Scope): Fit | undefined {
  const to = plain(type.of);
  const isConst = type.of.kind === "const";
  const binding = Number(isConst && !value.constant) + (!value.lvalue && !type.rvalue ? 2 : 0);
  if (isRelated(value.type, to)) {
    const allowed = (isConst || !value.constant) && (type.rvalue ? !value.lvalue : isConst || value.lvalue);
    return allowed ? { cost: baseCost(value.type, to), binding } : undefined;
  }
  const converted = (isConst || type.rvalue || to.kind === "function") && standardFit(value, to, scope);
  return converted ? { ...converted, binding: type.rvalue ? 0 : 3 } : undefined;
}

function standardFit(value: Value, to: CppType, scope: Scope): Fit | undefined {
  if (value.items) return listFit(value, to, scope);
  if (value.overloads) return functionFor(value, to, scope) && EXACT;
  const cost = standardCost(value, to);
  return cost === undefined ? undefined : { cost };
}

function standardCost(value: Value, to: CppType): number | undefined {
  const from = decayed(qualifiedType(value));
  if (isRelated(from, to)) return baseCost(from, to);
  if (isArithmetic(from) && (to.kind === "integer" || to.kind === "double")) {
    const promotes = same(promoted(from), to) || (same(from, FLOAT) && same(to, DOUBLE));
    return promotes ? PROMOTION : CONVERSION_COST;
  }
  if (to.kind === "pointer" && (from.kind === "null" || value.isZero)) return CONVERSION_COST;
  if (from.kind !== "pointer") return undefined;
  if (same(to, BOOL)) return CONVERSION_COST + 900;
  if (to.kind === "text") return same(plain(from.of), CHAR) ? CONVERSION_COST : undefined;
  if (to.kind === "anyFunction") return from.of.kind === "function" ? CONVERSION_COST : undefined;
  if (to.kind !== "pointer") return undefined;
  // A string literal may go into a `char*`, as compilers allow.
  const isLiteral = value.type.kind === "array" && value.scalar !== undefined;
  return isLiteral && same(to.of, CHAR) ? CONVERSION_COST + 950 : pointerCost(from, to);
}

function pointerCost(from: Pointer, to: Pointer): number | undefined {
  if (from.memberOf || to.memberOf) {
    return from.memberOf && to.memberOf?.is(from.memberOf) && same(from.of, to.of) ? CONVERSION_COST : undefined;
  }
  if (from.of.kind === "const" && to.of.kind !== "const") return undefined;
  const [a, b] = [plain(from.of), plain(to.of)];
  const added = Number(from.of.kind !== to.of.kind && to.of.kind === "const") / 2;
  if (isRelated(a, b)) return baseCost(a, b) + added;
  if (b.kind === "void") return a.kind === "function" ? undefined : CONVERSION_COST + 800 + added;
  const deeper = a.kind === "pointer" && b.kind === "pointer" && to.of.kind === "const" ? pointerCost(a, b) : undefined;
  return deeper !== undefined && deeper < PROMOTION ? deeper + added : undefined;
}

/** The one of several functions that a pointer of this type would point to. */
export function functionFor({ overloads, span }: Value, to: CppType, scope: Scope): Fn | undefined {
  const wanted = to.kind === "pointer" ? to.of : to;
  if (wanted.kind !== "function") return undefined;
  const values = wanted.parameters.map((type) => resultOfType(type, span));
  return overloads!.functions
    .map((fn) => (fn.templateParameters ? fn.deduce(overloads!.written ?? [], scope, values) : fn))
    .find((fn) => fn && same(fn.type, wanted) && fn.hasThis === (to.kind === "pointer" && to.memberOf !== undefined));
}

/** A stand-in for what a function with this result gives. */
function resultOfType(type: CppType, span: Value["span"]): Value {
  const inner = type.kind === "reference" ? type.of : type;
  return {
    type: plain(inner),
    constant: inner.kind === "const",
    lvalue: type.kind === "reference" && !type.rvalue,
    span,
  };
}

function listFit(value: Value, to: CppType, scope: Scope): Fit | undefined {
  const items = value.items!;
  const of = to.kind === "array" ? to.of : listElement(to);
  if (of) {
    const fits = items.map((item) => fit(item, of, scope));
    // A list is a better fit for an `initializer_list` than for anything else.
    return fits.includes(undefined)
      ? undefined
      : { cost: fits.reduce((most, one) => Math.max(most, one!.cost), 0) - 1 };
  }
  if (to.kind !== "class") return items.length > 1 ? undefined : items[0] ? fit(items[0], to, scope) : EXACT;
  if (items.length === 1 && isRelated(items[0]!.type, to)) return EXACT;
  to.layOut(value.span);
  if (isAggregate(to)) return { cost: USER };
  const constructors = to.functions(CONSTRUCTOR).filter((fn) => !fn.isCopying);
  const viable = listConstructor(to, value, scope) ?? choose(constructors, items, scope, { span: value.span });
  return viable && { cost: USER };
}

export function listConstructor(type: ClassType, list: Value, scope: Scope): Fn | undefined {
  const takesList = ({ syntax }: Fn): boolean => {
    let first = syntax.type.parameters[0]?.type;
    while (first?.kind === "reference" || first?.kind === "const") first = first.of;
    return first?.kind === "named" && first.name.parts.at(-1)!.text === "initializer_list";
  };
  return choose(type.functions(CONSTRUCTOR).filter(takesList), [list], scope, { span: list.span });
}

/** The conversion functions that can be called on the value, the nearest and best first. */
export function conversionsOf(value: Value, explicit: boolean): Fn[] {
  const { type } = value;
  if (type.kind !== "class" || !type.syntax) return [];
  type.open(value.span);
  return [type, ...type.ancestors.toReversed()]
    .flatMap((one) => one.functions(CONVERSION).sort((a, b) => Number(a.isConst) - Number(b.isConst)))
    .filter((fn) => !fn.templateParameters && (fn.isConst || !value.constant) && (explicit || !fn.has("explicit")));
}

export function userFit(value: Value, type: CppType, scope: Scope, explicit: boolean): Fit | undefined {
  let best: Fit | undefined;
  for (const by of conversionsOf(value, explicit)) {
    const rest = fit(resultOfType(by.result, value.span), type, scope, false);
    if (!rest || (by.has("explicit") && rest.cost > 0)) continue;
    if (!best || rest.cost < best.rest!.cost) best = { cost: USER, by, rest };
  }
  const to = bare(type);
  if (best || to.kind !== "class" || !to.syntax) return best;
  const rest = fit({ type: to, span: value.span }, type, scope, false);
  to.open(value.span);
  const constructors = to.functions(CONSTRUCTOR).filter((fn) => !fn.has("explicit") && !fn.has("implicit"));
  const by = rest && choose(constructors, [value], scope, { span: value.span, users: false, lenient: true });
  return by && { cost: USER, by, rest };
}
