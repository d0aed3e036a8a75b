/** Variables, their elements, parts and fields, and the methods of enumerations. */
import type { Span } from "../../../source/span.ts";
import type { Variable } from "../elaborate/scope.ts";
import { fail, unknown, unsupported } from "../problem.ts";
import type { Argument, ExpressionOf } from "../syntax.ts";
import { arithmetic, type Bits, choose, extend, identical, number } from "../values/bits.ts";
import { fieldOf, isStored, load, type Place, partOf, whole } from "../values/places.ts";
import { checkedWidth, dimensionOf, INT, textOfWidth } from "../values/types.ts";
import { analyse, analyseIntegral } from "./analyse.ts";
import { integerOf } from "./constants.ts";
import { bitsOf, constant, missingAt, type Operand, type Site, selfDetermined } from "./site.ts";
import { stringBits } from "./strings.ts";

function placed(type: Place["type"], place: () => Place, parts: Operand[], site: Site, span: Span): Operand {
  const value = () => {
    let found = place();
    if (isStored(found)) {
      const fixed = site.fixed?.get(found.root);
      found.root.isRead = true;
      if (fixed) found = { ...found, root: { ...fixed, type: found.root.type } };
      else site.reads?.add(found.root);
    }
    return load(found, missingAt(site, span), span);
  };
  return { ...selfDetermined(type, value, parts), place, isNet: parts[0]?.isNet };
}

export function variable({ place, isNet }: Variable, site: Site, span: Span): Operand {
  return { ...placed(place.type, () => place, [], site, span), isNet };
}

export function selection(expression: ExpressionOf<"member" | "index" | "part">, site: Site): Operand {
  const { span } = expression;
  const of = analyse(expression.of, site);
  const outer = (): Place => of.place?.() ?? whole({ ...bitsOf(of), type: of.type });
  const select = (inner: (place: Place) => Place, type: Place["type"], parts: Operand[] = []) => {
    const place = () => {
      const found = outer();
      return found.window ? fail("bad-select", "nothing can be selected from a part", span) : inner(found);
    };
    return placed(type, place, [of, ...parts], site, span);
  };
  if (expression.kind === "member") {
    const { fields } = of.type;
    if (!fields) return method(expression, [], site);
    const field = fields.get(expression.name) ?? unknown("member", expression.name, span, fields.keys());
    return select((place) => fieldOf(place, field), field.type);
  }
  if (of.real !== undefined || (of.type.isUnpacked && !of.type.array)) fail("bad-select", "this has no elements", span);
  if (of.type.special) unsupported("an index into a string", span);
  const { first, count } =
    expression.kind === "part"
      ? boundsOf(expression, of, site)
      : { first: analyseIntegral(expression.index, site), count: undefined };
  const { type } = partOf(whole({ ...number(1, 0), type: of.type }), number(1, 0), false, count);
  checkedWidth(type.isUnpacked ? 0 : type.width, span);
  return select((place) => partOf(place, bitsOf(first), first.type.signed, count), type, [first]);
}

/** The lowest index, and how many there are. */
function boundsOf({ mode, left, right, span }: ExpressionOf<"part">, of: Operand, site: Site) {
  const second = integerOf(right, site);
  if (mode === ":") {
    const [first, declared] = [integerOf(left, site), dimensionOf(of.type)];
    if ((first - second) * (declared.left - declared.right) < 0)
      fail("bad-select", `this runs the other way than the declared [${declared.left}:${declared.right}]`, span);
    return { first: constant(INT, number(32, Math.min(first, second))), count: Math.abs(first - second) + 1 };
  }
  if (second < 1) fail("bad-select", "a part must have a positive width", right.span);
  const base = analyseIntegral(left, site);
  if (mode === "+:") return { first: base, count: second };
  const width = Math.max(base.type.width, 32);
  const lowest = () => arithmetic("sub", extend(bitsOf(base), width, base.type.signed), number(width, second - 1));
  return { first: selfDetermined({ ...INT, width }, lowest, [base]), count: second };
}

/** IEEE 1800 §6.19.5. */
export function method(
  { of: written, name, span }: ExpressionOf<"member">,
  operands: readonly Argument[],
  site: Site,
): Operand {
  const of = analyse(written, site);
  const { type } = of;
  if (!type.members) unsupported(`the method or member '${name}' of what is no enumeration or struct`, span);
  const values = [...type.members.values()];
  const mapped = (results: readonly Bits[], otherwise: Bits) => (): Bits => {
    const bits = bitsOf(of);
    return values.reduce((rest, value, at) => choose(identical(bits, value), results[at]!, rest), otherwise);
  };
  switch (name) {
    case "first":
    case "last":
      return constant(type, values.at(name === "first" ? 0 : -1)!);
    case "num":
      return constant(INT, number(32, values.length));
    case "next":
    case "prev": {
      const step = (operands[0]?.value ? integerOf(operands[0].value, site) : 1) * (name === "next" ? 1 : -1);
      const results = values.map((_, at) => values.at((at + step) % values.length)!);
      return selfDetermined(type, mapped(results, site.scope.world.missing(type)), [of]);
    }
    case "name": {
      const names = [...type.members.keys()];
      const width = 8 * names.reduce((most, { length }) => Math.max(most, length), 0);
      const results = names.map((each) => extend(stringBits(each), width, false));
      return selfDetermined(textOfWidth(width), mapped(results, number(width, 0)), [of]);
    }
    default:
      return unknown("method", name, span, ["first", "last", "num", "next", "prev", "name"]);
  }
}
