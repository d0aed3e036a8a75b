/** From a source to a design: the top module, its parameters, and its environment. */
import type { Design } from "../../../kernel/design.ts";
import type { Diagnostic } from "../../../source/diagnostic.ts";
import type { Span } from "../../../source/span.ts";
import { fail, unknown } from "../problem.ts";
import type { Expression, Module, Source } from "../syntax.ts";
import { nodesIn } from "../walk.ts";
import { declarePorts, findClocks } from "./environment.ts";
import { defparams, itemsOf, parametersOf } from "./instances.ts";
import { populate } from "./items.ts";
import { Scope } from "./scope.ts";
import { wavesOf } from "./waves.ts";
import type { World } from "./world.ts";

/** The elements of an array that a counterexample shows, at the most. */
const SHOWN_ELEMENTS = 64;

export const hasInputs = ({ items }: Module): boolean =>
  items.some((item) => item.kind === "data" && (item.direction === "input" || item.direction === "inout"));

/**
 * Unless it is named, the top is the module that no other uses. Of several such, it is the only one without ports, or
 * the last if the reader `mayGuess`.
 */
export function topOf(
  source: Source,
  name: string | undefined,
  mayGuess: boolean,
  span: Span,
  diagnostics: Diagnostic[],
): Module {
  const modules = source.modules.filter(({ kind }) => kind === "module");
  if (name)
    return (
      modules.find((module) => module.name === name) ??
      unknown(
        "module",
        name,
        span,
        modules.map((each) => each.name),
      )
    );
  const used = new Set<string>();
  for (const holder of [source.items, ...modules])
    for (const node of nodesIn(holder, ({ kind }) => !["process", "routine", "continuous", "data"].includes(kind)))
      if (node.kind === "instance" && !("name" in holder && holder.name === node.module.name))
        used.add(node.module.name);
  const onlyBinds = ({ items }: Module) => items.length > 0 && items.every(({ kind }) => kind === "bind");
  const roots = modules.filter((module) => !used.has(module.name) && !onlyBinds(module));
  if (roots.length === 1) return roots[0]!;
  if (roots.length === 0)
    fail("unknown-top", modules.length > 0 ? "every module is inside another" : "there is no module", span);
  const closed = roots.filter(({ ports }) => ports.length === 0);
  const top = closed.length === 1 ? closed[0] : mayGuess ? roots.at(-1) : undefined;
  const names = roots.map((root) => root.name).join(", ");
  if (!top) fail("unknown-top", `several modules could be the top: ${names}`, span, "choose one with --top");
  const message = `${top.name} is taken as the top, out of ${names}`;
  diagnostics.push({
    severity: "warning",
    code: "unknown-top",
    message,
    span: top.span,
    suggestion: "choose with --top",
  });
  return top;
}

export interface Request {
  readonly params: ReadonlyMap<string, Expression>;
  readonly reset?: string;
  /** Adds the properties that are not in the source. */
  readonly more?: (top: Scope) => void;
}

export function elaborate(world: World, top: Module, { params, reset, more }: Request): Design {
  const unit = declarePackages(world, top);
  world.top = new Scope(world, top.name, top, unit);
  const names = parametersOf(top);
  for (const name of params.keys())
    if (!names.includes(name)) unknown(`parameter of ${top.name} named`, name, top.span, names);
  const overrides = new Map([...params].map(([name, value]) => [name, { value, scope: unit }]));
  populate(world.top, itemsOf(top, world), 0, { overrides, connections: new Map() });
  for (const [path, { value }] of world.single(defparams))
    fail("unknown-name", `there is no parameter ${path} below this 'defparam'`, value.span);
  world.later("declarations", () => declarePorts(world, reset));
  world.later("behaviour", () => more?.(world.top));
  world.later("clocks", () => findClocks(world));
  world.finish();
  world.clocks.finish();
  world.checks.finish();
  const { builder, freeInputs, shown, mode, tick } = world;
  for (const cell of freeInputs) builder.ports.push({ direction: "input", name: cell.name, cell });
  for (const each of shown) builder.waves.push(...wavesOf(each, SHOWN_ELEMENTS));
  return builder.build({ tick, open: mode.isOpen });
}

/** Gives the scope of what stands outside all modules. */
function declarePackages(world: World, top: Module): Scope {
  const { source, modules, packages } = world;
  const unit = new Scope(world, "$unit", top);
  packages.set(unit.path, unit);
  for (const module of source.modules) {
    const { kind, name, span } = module;
    if ((kind === "module" ? modules : packages).has(name))
      fail("duplicate-name", `there is already a ${kind} '${name}'`, span);
    if (kind === "module") modules.set(name, module);
    else packages.set(name, new Scope(world, name, module, unit));
  }
  for (const scope of packages.values()) if (scope !== unit) populate(scope, scope.module.items, 0);
  populate(unit, source.items, 0);
  return unit;
}
