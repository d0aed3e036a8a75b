/** Instances of modules, with their parameters and ports (IEEE 1800 §23). */
import type { Span } from "../../../source/span.ts";
import { integerOf } from "../expressions/constants.ts";
import { thresholdModule } from "../ncl/gates.ts";
import { fail, LIMITS, unknown } from "../problem.ts";
import type { Argument, Expression, Instance, Module } from "../syntax.ts";
import { indicesOf, sizeOf } from "../values/types.ts";
import type { Connection } from "./connections.ts";
import type { Override } from "./declarations.ts";
import { gate } from "./gates.ts";
import { type Bindings, populate } from "./items.ts";
import { Scope } from "./scope.ts";
import { rangeOf } from "./types.ts";
import type { World } from "./world.ts";

/** By the hierarchical name of the parameter. Each is removed when it is used. */
export const defparams = () => new Map<string, Override>();

export function pathOf(target: Expression, scope: Scope): string {
  if (target.kind === "member") return `${pathOf(target.of, scope)}.${target.name}`;
  if (target.kind === "index") return `${pathOf(target.of, scope)}[${integerOf(target.index, { scope })}]`;
  if (target.kind !== "name") fail("bad-target", "this is not the name of a parameter", target.span);
  return target.name === scope.world.top.path ? target.name : `${scope.path}.${target.name}`;
}

function binds({ source }: World) {
  return [source, ...source.modules].flatMap(({ items }) =>
    items.flatMap((item) => (item.kind === "bind" ? [item] : [])),
  );
}

/** With the instances that are bound into it. */
export function itemsOf(module: Module, world: World): Module["items"] {
  const bound = world.single(binds).filter((bind) => bind.module.name === module.name);
  return [...module.items, ...bound.flatMap(({ instances }) => instances)];
}

export function instantiate(instance: Instance, scope: Scope, depth: number): void {
  const { name, range: written, span } = instance;
  const range = written && rangeOf(written, scope);
  const count = range ? sizeOf(range) : 1;
  scope.world.spend(span, count * (instance.isGate ? 10 : 50));
  const scopes = new Map<number, Scope>();
  for (const [at, index] of (range ? indicesOf(range) : [0]).entries()) {
    const share = range && { count, position: count - 1 - at };
    if (instance.isGate) {
      gate(instance, scope, share);
      continue;
    }
    const module = moduleOf(instance, scope.world);
    const path = `${scope.path}.${name ?? module.name}${range ? `[${index}]` : ""}`;
    const inner = new Scope(scope.world, path, module, scope.world.packages.get("$unit"));
    inner.above = scope;
    if (name && at === 0)
      scope.define(name, span, range ? { kind: "scopes", scopes } : { kind: "scope", scope: inner });
    scopes.set(index, inner);
    if (depth > LIMITS.depth)
      fail(
        "endless-elaboration",
        `instances are nested more than ${LIMITS.depth} deep`,
        span,
        "look for a module that contains itself",
      );
    const bindings = {
      overrides: overridesOf(instance, inner, scope),
      connections: connectionsOf(instance, module, scope, share),
    };
    populate(inner, itemsOf(module, scope.world), depth + 1, bindings);
  }
}

function moduleOf({ module: { name, span } }: Instance, { modules }: World): Module {
  const module = modules.get(name) ?? thresholdModule(name, span);
  if (module) modules.set(name, module);
  return module ?? unknown("module", name, span, modules.keys());
}

/** Pairs arguments with the names that they are for. */
function byName(
  given: readonly Argument[],
  names: readonly string[],
  what: string,
  module: Module,
): Map<string, Argument> {
  const found = new Map<string, Argument>();
  for (const [at, argument] of given.entries()) {
    const { span } = argument;
    if (Boolean(argument.name) !== Boolean(given[0]!.name))
      fail("bad-connection", "either all are given by name, or none", span);
    const name =
      argument.name ?? names[at] ?? fail("bad-connection", `${module.name} has only ${names.length} ${what}s`, span);
    if (name !== "*" && !names.includes(name)) unknown(`${what} of ${module.name} named`, name, span, names);
    if (found.has(name)) fail("bad-connection", `'${name}' is given twice`, span);
    found.set(name, argument);
  }
  return found;
}

export function parametersOf({ items }: Module): string[] {
  return items.flatMap((item) => (item.kind === "parameter" && !item.isLocal ? [item.name] : []));
}

function overridesOf({ parameters }: Instance, { module, path, world }: Scope, scope: Scope): Bindings["overrides"] {
  const names = parametersOf(module);
  const overrides = new Map<string, Override>();
  for (const [name, { value }] of byName(parameters, names, "parameter", module))
    if (value) overrides.set(name, { value, scope });
  const later = world.single(defparams);
  for (const name of names) {
    const override = later.get(`${path}.${name}`);
    if (override) overrides.set(name, override);
    later.delete(`${path}.${name}`);
  }
  return overrides;
}

function connectionsOf(
  { ports }: Instance,
  module: Module,
  scope: Scope,
  share: Connection["share"],
): Bindings["connections"] {
  const names = module.ports.map(({ name, outer }) => outer ?? name);
  const given = byName(module.isBuiltIn ? ports.map(inLowerCase) : ports, names, "port", module);
  const wildcard = (name: string, span?: Span): Expression | undefined => span && { kind: "name", name, span };
  const connections = new Map<string, Connection>();
  for (const [at, name] of names.entries()) {
    const argument = given.get(name) ?? given.get("*");
    const value = given.has(name) ? argument!.value : wildcard(name, argument?.span);
    if (value) connections.set(module.ports[at]!.name, { value, scope, share, span: argument!.span });
  }
  return connections;
}

/** Libraries of threshold gates differ in how they spell their ports. */
function inLowerCase(port: Argument): Argument {
  return { ...port, name: port.name?.toLowerCase().replace(/^y$/, "z") };
}
