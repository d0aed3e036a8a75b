/** Simple and hierarchical names (IEEE 1800 §23.6 to §23.9). */
import type { Meaning, Scope } from "../elaborate/scope.ts";
import { fail, unknown } from "../problem.ts";
import type { Expression } from "../syntax.ts";
import { integerOf } from "./constants.ts";
import type { Site } from "./site.ts";

/** Nothing if the expression is more than a name: a select of a variable, say. */
export function meaningOf(expression: Expression, site: Site, isFirst = false): Meaning | undefined {
  const { scope } = site;
  const { span } = expression;
  if (expression.kind === "name") {
    const { name } = expression;
    if (expression.package) return memberOf(packageNamed(expression.package, scope, span), name, span);
    const found = scope.ownerOf(name)?.own(name) ?? upwards(name, scope, isFirst);
    return found ?? unknown("declaration of", name, span, scope.visibleNames);
  }
  if (expression.kind !== "member" && expression.kind !== "index") return undefined;
  const outer = meaningOf(expression.of, site, expression.kind === "member" || isFirst);
  if (expression.kind === "member") {
    return outer?.kind === "scope" ? memberOf(outer.scope, expression.name, span) : undefined;
  }
  if (outer?.kind !== "scopes") return undefined;
  const index = integerOf(expression.index, site);
  return {
    kind: "scope",
    scope: outer.scopes.get(index) ?? fail("unknown-name", `there is no block [${index}]`, span),
  };
}

/** Inside a function its name is a variable, except where it is called. */
export function calleeOf(expression: Expression, site: Site): Meaning | undefined {
  const meaning = meaningOf(expression, site);
  const own = site.frame?.callee;
  return meaning?.kind === "variable" && expression.kind === "name" && expression.name === own?.routine.name
    ? own
    : meaning;
}

export function packageNamed(name: string, { world }: Scope, span: Expression["span"]): Scope {
  return world.packages.get(name) ?? unknown("package", name, span, world.packages.keys());
}

export function memberOf(scope: Scope, name: string, span: Expression["span"]): Meaning {
  return scope.own(name) ?? unknown(`name in ${scope.path} like`, name, span, scope.names);
}

/** Scopes and routines are also looked for in the instances above. */
function upwards(name: string, from: Scope, isFirst: boolean): Meaning | undefined {
  const { top } = from.world;
  if (name === "$root") {
    const scope = from.inner();
    scope.define(top.path, top.module.span, { kind: "scope", scope: top });
    return { kind: "scope", scope };
  }
  for (let scope: Scope | undefined = from; scope; scope = scope.above ?? scope.parent) {
    const found = scope.has(name) ? scope.own(name) : undefined;
    if (found?.kind === "routine" || (isFirst && (found?.kind === "scope" || found?.kind === "scopes"))) return found;
    if ((scope.above || scope === top) && scope.module.name === name) return { kind: "scope", scope };
  }
  return undefined;
}
