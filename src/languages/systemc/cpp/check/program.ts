/** From the declarations of all units to a program in the core language. */
import type { Diagnostic } from "../../../../source/diagnostic.ts";
import type { Span } from "../../../../source/span.ts";
import * as make from "../build.ts";
import type { Func, Program, Statement } from "../core.ts";
import { declareAll } from "../names/declare.ts";
import { type Declaration, spellName } from "../parse/syntax.ts";
import { Refusal, refuse } from "../refusal.ts";
import type { World } from "./world.ts";

/** After this many, more errors would mostly follow from the first. */
const MAX_ERRORS = 10;

/** The function that the last unit has if there is something to run. */
export const ENTRY = "__entry";

/** `more` gives a last unit, once it is known what the others declare. */
export function checkProgram(
  units: readonly (readonly Declaration[])[],
  more: (declares: (text: string) => boolean) => readonly Declaration[],
  world: World,
  span: Span,
): Program | Diagnostic[] {
  for (const unit of units) declareAll(unit, world.global);
  declareAll(
    more((text) => world.global.entities.has(text)),
    world.global,
  );
  for (const entry of world.global.entities.get(ENTRY) ?? []) if (entry.kind === "function") world.agenda.push(entry);
  const errors: Diagnostic[] = [];
  const guard = (work: () => void): void => {
    try {
      if (errors.length < MAX_ERRORS && errors.at(-1)?.code !== "nesting-too-deep") work();
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      errors.push(error.diagnostic);
    }
  };
  // A class that is wrong makes all that uses it wrong, so bodies wait until the declarations are right.
  for (const item of world.agenda) if (errors.length === 0) guard(() => examine(item, world));
  if (errors.length === 0) guard(() => refuseStrays(world));
  if (errors.length === 0) world.functions.finish(guard);
  for (const type of world.classes) if (errors.length === 0 && type.isOpen) guard(() => type.layOut(type.core.span));
  return errors.length > 0 ? distinct(errors) : assemble(world, span);
}

function examine(item: World["agenda"][number], world: World): void {
  if (typeof item === "function") item();
  else if (item.kind === "function") world.functions.include(item);
  else if (item.kind === "global") world.globals.define(item, item.syntax.name.span);
  else {
    item.layOut(item.core.span);
    for (const entity of [...item.scope.entities.values()].flat()) {
      if (entity.kind === "function" || entity.kind === "global") world.agenda.push(entity);
    }
  }
}

function refuseStrays(world: World): void {
  for (const { syntax, matched } of [...world.outsiders.values()].flat()) {
    if (matched || syntax.templates.length > 0) continue;
    refuse("unknown-name", `this definition of '${spellName(syntax.name)}' matches no declaration`, syntax.name.span);
  }
}

function distinct(errors: readonly Diagnostic[]): Diagnostic[] {
  return [...new Map(errors.map((error) => [`${error.span.file.path} ${error.span.start}`, error])).values()];
}

function assemble(world: World, span: Span): Program {
  const { variables, start, end } = world.globals.finish();
  const functions = world.functions.all;
  const made = (name: string, body: readonly Statement[]): Func => {
    const head = { name, plainName: name, span, library: true, role: "function", virtual: false } as const;
    return { ...head, parameters: [], result: make.NO_TYPE, body };
  };
  const entry = functions.find(({ name }) => name === ENTRY);
  const own = [made("(start)", start), ...(entry ? [made("(main)", [...entry.body, ...end])] : [])];
  return {
    enumerators: world.enumerators,
    globals: variables,
    start: own[0]!,
    main: own[1],
    functions: [...functions.filter((func) => func !== entry), ...own],
    classes: world.classes.filter(({ isOpen }) => isOpen).map(({ core }) => core),
  };
}
