/** From the syntax of a type to the type (IEEE 1800 §6, §7). */
import { fixedAs, integerOf } from "../expressions/constants.ts";
import { meaningOf } from "../expressions/names.ts";
import { constant, type Site } from "../expressions/site.ts";
import { fail, LIMITS, unsupported } from "../problem.ts";
import type { DataType, Declarator, Dimension, Expression } from "../syntax.ts";
import { arithmetic, type Bits, number } from "../values/bits.ts";
import {
  arrayOf,
  checkedWidth,
  INT,
  INTEGER,
  indicesOf,
  LOGIC,
  leafOf,
  type Range,
  REAL,
  type Type,
  textOfWidth,
  vector,
} from "../values/types.ts";
import type { Scope } from "./scope.ts";

type Enumeration = Extract<DataType, { kind: "enum" }>;

const BUILTIN: Record<string, Type> = {
  logic: LOGIC,
  reg: LOGIC,
  bit: vector(1, false, false),
  byte: vector(8, true, false),
  shortint: vector(16, true, false),
  int: INT,
  longint: vector(64, true, false),
  integer: INTEGER,
  time: vector(64),
  event: { ...LOGIC, special: "event" },
  real: REAL,
  realtime: REAL,
  shortreal: REAL,
  string: textOfWidth(8 * LIMITS.characters),
};

export function rangeOf({ left, right, span }: Dimension, scope: Scope): Range {
  const first = integerOf(left, { scope });
  if (right) return { left: first, right: integerOf(right, { scope }) };
  return first > 0 ? { left: 0, right: first - 1 } : fail("bad-range", "a size must be positive", span);
}

export function typeOf(written: DataType, scope: Scope): Type {
  const base = baseOf(written, scope);
  if (written.packed.length > 0 && (base.isUnpacked || base.special))
    fail("bad-type", "only a packed type can have packed dimensions", written.span);
  const type = written.packed.reduceRight((element, each) => arrayOf(element, rangeOf(each, scope), false), base);
  checkedWidth(type.isUnpacked ? 0 : type.width, written.span);
  return written.signed === undefined ? type : { ...type, signed: written.signed };
}

export function declaredType({ type: written, unpacked, span }: Declarator, scope: Scope): Type {
  const type = unpacked.reduceRight(
    (element, each) => arrayOf(element, rangeOf(each, scope), true),
    typeOf(written, scope),
  );
  if (type.width / leafOf(type).width > LIMITS.elements)
    fail("too-large", `an array has at most ${LIMITS.elements.toLocaleString("en")} elements`, span);
  return type;
}

/** The type that an expression names, if it names one. */
export function typeNamed(expression: Expression, site: Site): Type | undefined {
  if (expression.kind === "type") return typeOf(expression.type, site.scope);
  const meaning = expression.kind === "name" ? meaningOf(expression, site) : undefined;
  return meaning?.kind === "type" ? meaning.type : undefined;
}

function baseOf(written: DataType, scope: Scope): Type {
  switch (written.kind) {
    case "implicit":
      return LOGIC;
    case "builtin":
      return BUILTIN[written.keyword]!;
    case "named":
      return typeNamed(written.name, { scope }) ?? fail("bad-type", "this is not a type", written.name.span);
    case "enum":
      return scope.keep(written, () => enumerationOf(written, scope));
    default:
      return recordOf(written, scope);
  }
}

function recordOf({ kind, isPacked, members, span }: Extract<DataType, { isPacked: boolean }>, scope: Scope): Type {
  if (kind === "union" && !isPacked) unsupported("an unpacked union", span);
  const types = members.map((member) => declaredType(member, scope));
  const width = kind === "union" ? (types[0]?.width ?? 0) : types.reduce((sum, type) => sum + type.width, 0);
  const fields = new Map<string, { type: Type; low: number }>();
  let low = width;
  for (const [at, member] of members.entries()) {
    const type = types[at]!;
    if (type.special) unsupported(`a member of the type ${type.special}`, member.span);
    if (member.value) unsupported("a default value of a member", member.value.span);
    if (isPacked && type.isUnpacked) fail("bad-type", `a packed ${kind} has only packed members`, member.span);
    if (kind === "union" && type.width !== width)
      fail("bad-type", "the members of a union differ in width", member.span);
    if (fields.has(member.name)) fail("duplicate-name", `'${member.name}' is declared twice`, member.span);
    low = kind === "union" ? 0 : low - type.width;
    fields.set(member.name, { type, low });
  }
  if (width === 0) fail("bad-type", `this ${kind} has no members`, span);
  const isFourState = types.some((type) => type.isFourState);
  return { ...vector(checkedWidth(width, span), false, isFourState), fields, isUnpacked: !isPacked };
}

function namesOf({ name, range, span }: Enumeration["members"][number], scope: Scope): string[] {
  if (!range) return [name];
  const { left, right } = rangeOf(range, scope);
  scope.world.spend(span, 10 * Math.abs(left - right));
  return indicesOf({ left, right }).map((index) => name + index);
}

function enumerationOf(written: Enumeration, scope: Scope): Type {
  const base = written.base ? typeOf(written.base, scope) : INT;
  const members = new Map<string, Bits>();
  const type = { ...base, members };
  // A value may use the names before it.
  const inner = scope.inner();
  const taken = new Set<string>();
  let next = number(base.width, 0);
  for (const member of written.members) {
    if (member.value) next = fixedAs(base, member.value, { scope: inner });
    for (const name of namesOf(member, scope)) {
      const key = `${next.value.value} ${next.unknown.value}`;
      if (taken.has(key)) fail("bad-type", `'${name}' has the same value as an earlier name`, member.span);
      taken.add(key);
      members.set(name, next);
      inner.define(name, member.span, { kind: "constant", operand: constant(type, next) });
      next = arithmetic("add", next, number(base.width, 1));
    }
  }
  return type;
}

/** Declares the names of the enumerations that are written out in a type. */
export function declareMembers(written: DataType, scope: Scope): void {
  if (written.kind === "struct" || written.kind === "union")
    for (const { type } of written.members) declareMembers(type, scope);
  if (written.kind !== "enum") return;
  scope.keep(written.members, () => {
    for (const member of written.members)
      for (const name of namesOf(member, scope))
        scope.define(name, member.span, () => {
          const type = baseOf(written, scope);
          return { kind: "constant", operand: constant(type, type.members!.get(name)!) };
        });
  });
}
