/** Assignment patterns (IEEE 1800 §10.9). */
import { typeNamed } from "../elaborate/types.ts";
import { fail, unknown, unsupported } from "../problem.ts";
import type { Expression, ExpressionOf } from "../syntax.ts";
import { type Bits, concat, repeat } from "../values/bits.ts";
import { checkedWidth, dimensionOf, indicesOf, sizeOf, type Type } from "../values/types.ts";
import { analyse } from "./analyse.ts";
import { assigned } from "./assign.ts";
import { integerOf } from "./constants.ts";
import { type Operand, type Site, selfDetermined } from "./site.ts";

export function pattern(expression: ExpressionOf<"pattern">, type: Type, site: Site): Operand {
  checkedWidth(type.width / 16, expression.span);
  return selfDetermined(type, () => bitsOfPattern(expression, type, site));
}

/** Its fields or elements, from the left. */
function slotsOf(type: Type): [string | number, Type][] {
  if (type.fields) return [...type.fields].map(([name, field]) => [name, field.type]);
  const dimension = dimensionOf(type);
  return indicesOf(dimension).map((index) => [index, dimension.element]);
}

function bitsOfPattern({ items, count, span }: ExpressionOf<"pattern">, type: Type, site: Site): Bits {
  if (items.length === 1 && items[0]!.key === "default") return filled(type, items[0]!.value, site);
  const slots = slotsOf(type);
  if (items.every(({ key }) => !key)) {
    const given = items.length * (count ? integerOf(count, site) : 1);
    if (given !== slots.length) fail("bad-pattern", `this has ${given} items, but needs ${slots.length}`, span);
    return concat(slots.map(([, slot], at) => assigned(slot, items[at % items.length]!.value, site)));
  }
  const values = new Map<string | number, Expression>();
  for (const { key, value } of items) {
    if (!key) fail("bad-pattern", "either all items of a pattern have keys, or none", value.span);
    values.set(key === "default" ? key : slotNamed(key, type, slots, site), value);
  }
  const otherwise = values.get("default");
  return concat(
    slots.map(([name, slot]) => {
      const value = values.get(name);
      if (value) return assigned(slot, value, site);
      return otherwise
        ? byDefault(slot, otherwise, site)
        : fail("bad-pattern", `this gives no value for ${name}`, span);
    }),
  );
}

function slotNamed(
  key: Expression,
  type: Type,
  slots: readonly [string | number, Type][],
  site: Site,
): string | number {
  if (type.fields && key.kind === "name")
    return type.fields.has(key.name) ? key.name : unknown("member", key.name, key.span, type.fields.keys());
  if (typeNamed(key, site)) unsupported("a type as the key of a pattern", key.span);
  const index = integerOf(key, site);
  return slots.some(([name]) => name === index) ? index : fail("bad-pattern", `there is no element ${index}`, key.span);
}

function filled(type: Type, value: Expression, site: Site): Bits {
  if (type.fields) return concat(slotsOf(type).map(([, slot]) => byDefault(slot, value, site)));
  const dimension = dimensionOf(type);
  return repeat(byDefault(dimension.element, value, site), sizeOf(dimension));
}

/** A default goes down into unpacked arrays and structs, unless it is one itself. */
function byDefault(type: Type, value: Expression, site: Site): Bits {
  const isWhole = value.kind === "pattern" || !type.isUnpacked || analyse(value, site).type.isUnpacked;
  return isWhole ? assigned(type, value, site) : filled(type, value, site);
}
