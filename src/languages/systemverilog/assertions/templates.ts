/** Named properties and sequences, and `let` (IEEE 1800 §11.12, §16.8). */
import type { Span } from "../../../source/span.ts";
import type { Meaning } from "../elaborate/scope.ts";
import { meaningOf } from "../expressions/names.ts";
import type { Site } from "../expressions/site.ts";
import { isUnwritten } from "../parse/types.ts";
import { LIMITS, unsupported } from "../problem.ts";
import { matched } from "../statements/calls.ts";
import type { Argument, Expression, Property } from "../syntax.ts";

/** The body, and the site at which its formals stand for the arguments. */
export function expand(
  { template, scope: around }: Extract<Meaning, { kind: "template" }>,
  operands: readonly Argument[],
  site: Site,
  span: Span,
): [Property, Site] {
  const depth = (site.depth ?? 0) + 1;
  if (depth > LIMITS.depth) unsupported(`recursion in '${template.name}'`, span);
  const scope = around.inner();
  for (const [at, [operand, from]] of matched(template.formals, operands, site, around, span).entries()) {
    const { name, type, span } = template.formals[at]!;
    const isTyped = type && !isUnwritten(type);
    const value: Expression = isTyped
      ? { kind: "cast", to: { kind: "type", type, span }, operand, span: operand.span }
      : operand;
    scope.define(name, span, { kind: "bound", value, site: from });
  }
  return [template.body, { ...site, scope, depth }];
}

/** What stands behind the names of templates and of their formals. */
export function unfolded(property: Property, site: Site): [Property, Site] {
  if (property.kind !== "expression") return [property, site];
  const { value } = property;
  const meaning = meaningOf(value.kind === "call" ? value.callee : value, site);
  if (meaning?.kind === "bound")
    return unfolded({ ...property, value: meaning.value }, { ...site, scope: meaning.site.scope });
  if (meaning?.kind !== "template") return [property, site];
  return unfolded(...expand(meaning, value.kind === "call" ? value.operands : [], site, value.span));
}
