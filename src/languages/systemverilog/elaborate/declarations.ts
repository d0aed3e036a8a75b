/** Declarations of data, parameters, types and imports (IEEE 1800 §6). */
import { assigned, store } from "../expressions/assign.ts";
import { constantOf, fixedAs } from "../expressions/constants.ts";
import { calleeOf, memberOf, packageNamed } from "../expressions/names.ts";
import { realOf } from "../expressions/operators.ts";
import { bitsOf, constant, realOperand } from "../expressions/site.ts";
import { fail, unsupported } from "../problem.ts";
import { summaryOf } from "../statements/summaries.ts";
import type { ThreadSite } from "../statements/thread.ts";
import type { Data, Declaration, Expression, Parameter, Statement } from "../syntax.ts";
import { type Bits, isFixed, slice } from "../values/bits.ts";
import { piecesOf, type Storage, type Target, whole } from "../values/places.ts";
import { leafOf, type Type } from "../values/types.ts";
import { contains, nodesIn, originOf, type Syntax } from "../walk.ts";
import type { Meaning, Scope, Variable } from "./scope.ts";
import { declaredType, declareMembers, typeNamed } from "./types.ts";

/** A value for a parameter, with the scope that it is written in. */
export interface Override {
  readonly value: Expression;
  readonly scope: Scope;
}

/** All but data. */
export function declare(item: Exclude<Declaration, Data>, scope: Scope, override?: Override): void {
  const { name, span } = item;
  if (item.kind === "import") {
    const from = packageNamed(item.package, scope, span);
    if (name === "*") scope.imports.push(from);
    else if (!scope.has(name)) scope.define(name, span, () => memberOf(from, name, span));
    return;
  }
  declareMembers(item.type, scope);
  scope.define(name, span, () =>
    item.kind === "typedef" ? { kind: "type", type: declaredType(item, scope) } : parameterOf(item, scope, override),
  );
}

function parameterOf(item: Parameter, scope: Scope, override?: Override): Meaning {
  const value =
    override?.value ?? item.value ?? fail("no-value", `the parameter '${item.name}' has no value`, item.span);
  const site = { scope: override?.scope ?? scope };
  if (item.isType)
    return { kind: "type", type: typeNamed(value, site) ?? fail("bad-type", "this is not a type", value.span) };
  const { kind, packed, signed } = item.type;
  const type =
    kind === "implicit" && packed.length + item.unpacked.length === 0 ? undefined : declaredType(item, scope);
  if (type && !type.special) return { kind: "constant", operand: constant(type, fixedAs(type, value, site)) };
  const operand = constantOf(value, site);
  if (type?.special === "real" || operand.real !== undefined)
    return { kind: "constant", operand: realOperand(realOf(operand, value.span)) };
  const own = {
    ...operand.type,
    signed: signed ?? operand.type.signed,
    special: type?.special ?? operand.type.special,
  };
  return { kind: "constant", operand: constant(own, bitsOf(operand)) };
}

export function dataType(data: Data, scope: Scope): Type {
  const type = declaredType(data, scope);
  const { special } = leafOf(type);
  if (special === "real") unsupported("a real variable", data.span);
  if (special === "event" && type.array) unsupported("an array of events", data.span);
  return type;
}

export function show(name: string, scope: Scope, variable: Variable): Variable {
  if (!leafOf(variable.place.type).special) scope.world.shown.push({ name, scope, variable });
  return variable;
}

/** A static variable or a net, with storage of its own. */
export function staticData(data: Data, scope: Scope, net?: string): Meaning {
  const { world } = scope;
  const { name, value, direction, delay, span } = data;
  const [type, path] = [dataType(data, scope), `${scope.path}.${name}`];
  if (type.special === "event") {
    if (direction || value) unsupported("an event as a port, or with a value", span);
    return { kind: "event", event: world.builder.event(path, span) };
  }
  const storage = Object.assign(world.add(world.draft(path, type, span)), { net, isLocal: scope.home !== scope });
  if (world.mode.isOpen && type.isFourState && !net) storage.value.initial = "any";
  const place = whole(storage);
  if (delay && !value) unsupported("a delay of a net", delay.span, "put it on the assignment");
  if (value && !net && (!direction || scope.home === scope))
    world.later("behaviour", () => initialise(place, value, scope));
  return show(name, scope, {
    kind: "variable",
    place,
    isNet: net !== undefined || (direction === "input" && scope.home === scope),
  });
}

function initialise(place: Target, value: Expression, scope: Scope): void {
  const { world } = scope;
  const hasEffect = (node: Syntax): boolean => {
    const callee = node.kind === "call" ? calleeOf(node.callee, { scope }) : undefined;
    if (callee?.kind === "routine" && callee.routine.result) return !summaryOf(callee, { scope });
    return node.kind === "system" && node.name.includes("random");
  };
  const bits = contains(value, hasEffect) ? undefined : assigned(place.type, value, { scope });
  if (bits && isFixed(bits)) setInitial(place.root, bits);
  else {
    const site = { scope, thread: world.thread(place.root.name, value.span, "first") };
    site.thread.code.origin = originOf(value.span);
    store(
      { type: place.type, places: [place], hasNet: false, span: value.span },
      assigned(place.type, value, site),
      site,
    );
  }
}

function setInitial(storage: Storage, bits: Bits): void {
  // Where there are two states, a variable that starts unknown keeps its free value.
  if (!storage.unknown && bits.unknown.value !== 0n) return;
  for (const plane of ["value", "unknown"] as const) {
    const values: bigint[] = [];
    for (const { element, from, width } of piecesOf(whole(storage)))
      values[Number(element.value)] = slice(bits, from, width)[plane].value;
    const cell = storage[plane];
    if (cell) cell.initial = cell.length === undefined ? values[0]! : values;
  }
}

const isScope = (node: Syntax): boolean =>
  node.kind === "block" && (node.label !== undefined || node.declarations.length > 0);

/** The named blocks among the statements, for `disable` and for hierarchical names. */
export function declareLabels(statements: readonly Statement[], scope: Scope): void {
  for (const block of nodesIn(statements, (node) => !isScope(node) && node.kind !== "assign")) {
    if (block.kind !== "block" || !block.label || scope.has(block.label)) continue;
    scope.define(block.label, block.span, () => {
      const inner = scope.inner(block.label);
      declareLabels(block.body, inner);
      for (const item of block.declarations)
        if (item.kind === "data") declareStatic(item, inner);
        else declare(item, inner);
      return { kind: "scope", scope: inner, block };
    });
  }
}

function declareStatic(data: Data, scope: Scope): void {
  declareMembers(data.type, scope);
  scope.define(data.name, data.span, () => scope.home.keep(data, () => staticData(data, scope)));
}

/** Those of a procedural block or a routine. Automatic variables get their first values here. */
export function declareLocals(declarations: readonly Declaration[], site: ThreadSite): void {
  const { scope, thread } = site;
  for (const item of declarations) {
    if (item.kind !== "data") declare(item, scope);
    else if (item.net) fail("syntax", "a net cannot be declared in procedural code", item.span);
    else {
      const isAutomatic = item.lifetime ? item.lifetime === "automatic" : site.isAutomatic;
      if (isAutomatic || thread.trial) declareAutomatic(item, Boolean(isAutomatic), site);
      else declareStatic(item, scope);
    }
    if (item.kind !== "import") scope.own(item.name);
  }
}

function declareAutomatic(data: Data, isAutomatic: boolean, site: ThreadSite): void {
  const { scope, thread } = site;
  const { name, direction, span } = data;
  declareMembers(data.type, scope);
  const type = dataType(data, scope);
  if (type.special === "event") unsupported("an automatic event", span);
  const place = whole(thread.local(`${scope.path}.${name}`, type, span));
  const value = direction ? undefined : data.value;
  if (!isAutomatic && (value || data.lifetime)) thread.isOpaque = true;
  if (value || (isAutomatic && direction !== "input" && direction !== "inout")) {
    const bits = value ? assigned(type, value, site) : scope.world.missing(type);
    const { origin } = thread.code;
    if (!value) thread.code.origin = undefined;
    store({ type, places: [place], hasNet: false, span }, bits, site);
    thread.code.origin = origin;
  }
  scope.define(name, span, { kind: "variable", place });
}
