/** Finds the definition that goes with a declaration: beside it, or outside its class. */
import type { Outside } from "../check/world.ts";
import type { FunctionSyntax, VariableSyntax } from "../parse/syntax.ts";
import { attempt } from "../refusal.ts";
import type { ClassType } from "./classes.ts";
import { refuseTwice } from "./declare.ts";
import { Fn } from "./functions.ts";
import { qualifierOf } from "./lookup.ts";
import type { Global, Scope } from "./scope.ts";
import { type Argument, bindAll } from "./templates.ts";

export interface Defined<Syntax> {
  readonly syntax: Syntax;
  readonly scope: Scope;
}

/** Of the declarations of one function outside any class, the one with the body. */
export function defining(fn: Fn): Fn {
  if (fn.owner || fn.isLibrary) return fn;
  if (fn.general) return defining(fn.general).withRest(fn.rest);
  const { world, namespace } = fn.scope;
  const { name } = fn.syntax;
  const all = (namespace.entities.get(fn.text) ?? []).flatMap((other) => {
    if (other.kind !== "function" || !other.syntax.definition || !world.isVisible(other, name, false)) return [];
    if (other.templateParameters?.length !== fn.origin?.arguments.length) return [];
    const instance = fn.origin ? other.instance(fn.origin.arguments, name.span) : other;
    return instance?.signature === fn.signature ? instance : [];
  });
  if (fn.origin && fn.syntax.definition) return fn;
  if (all.length > 1 && !fn.origin) refuseTwice(all[1]!.syntax.name, all[0]!.syntax.name.span);
  return all[0] ?? fn;
}

export function definitionOf(fn: Fn): Defined<FunctionSyntax> | undefined {
  const home = fn.owner?.scope ?? fn.scope.namespace;
  const found = (fn.isLibrary || fn.has("implicit") ? [] : fn.scope.world.outside(fn.text)).flatMap((outside) => {
    const { syntax } = outside;
    const scope = syntax.kind === "function" && scopeFor(outside, home, fn.origin?.arguments);
    if (!scope || attempt(() => new Fn(syntax, scope, fn.text, fn.owner, true).signature) !== fn.signature) return [];
    outside.matched = true;
    return { syntax, scope };
  });
  // A member that is specialised for one instance comes before the general one.
  const [first, second] = found.sort((a, b) => a.syntax.templates.flat().length - b.syntax.templates.flat().length);
  if (second?.syntax.templates.length === 0) refuseTwice(second.syntax.name, first!.syntax.name.span);
  if (first?.syntax.templates.length === 0 && fn.syntax.definition) refuseTwice(first.syntax.name, fn.syntax.name.span);
  return first ?? (fn.syntax.definition || fn.has("default") ? fn : undefined);
}

/** The scope to read an outside definition in, if it is of a member of `home`. */
function scopeFor(outside: Outside, home: Scope, own: readonly Argument[] | undefined): Scope | undefined {
  const { syntax, scope } = outside;
  const { name, templates } = syntax;
  if (templates.length === 0) {
    outside.home ??= qualifierOf(name, scope);
    return outside.home === home && !own ? home : undefined;
  }
  const lists: (readonly Argument[])[] = own ? [own] : [];
  for (let type: ClassType | undefined = home.class; type; type = type.scope.parent!.enclosingClass) {
    if (type.template && (type.bindings.length > 0 || templates.length > lists.length)) lists.unshift(type.bindings);
  }
  if (lists.length !== templates.length) return undefined;
  if (templates.some(({ length }, at) => length > 0 && length !== lists[at]!.length)) return undefined;
  if (home.class && name.parts.at(-2)!.text !== home.class.core.plainName) return undefined;
  const bound = (parent: Scope): Scope =>
    templates.reduce((inner, parameters, at) => bindAll(parameters, lists[at]!, inner, name.span), parent);
  return attempt(() => (qualifierOf(name, bound(scope)) === home ? bound(home) : undefined));
}

/** The same object for all declarations of one variable. */
export function variableDefinition(global: Global): Global | undefined {
  const { syntax, scope } = global;
  const { world } = scope;
  const text = syntax.name.parts[0]!.text;
  const defines = ({ specifiers, initialiser }: VariableSyntax): boolean =>
    initialiser !== undefined || !specifiers.includes("extern");
  if (syntax.name.unit === 0 || (!scope.class && defines(syntax))) return global;
  for (const outside of world.outside(text)) {
    const inner =
      outside.syntax.kind === "variable" && scopeFor(outside, scope.class ? scope : scope.namespace, undefined);
    if (!inner) continue;
    outside.matched = true;
    if (!syntax.initialiser) return { kind: "global", syntax: outside.syntax as VariableSyntax, scope: inner };
  }
  if (scope.class) return syntax.initialiser ? global : undefined;
  return scope.namespace.entities
    .get(text)
    ?.find(
      (other): other is Global =>
        other.kind === "global" &&
        defines(other.syntax) &&
        (world.isVisible(other, syntax.name, false) || !other.syntax.specifiers.includes("static")),
    );
}
