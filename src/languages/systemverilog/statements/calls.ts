/** Functions and tasks (IEEE 1800 §13). A call becomes a term where it can, and else a copy of the routine's code. */
import type { Label } from "../../../kernel/code.ts";
import type { Span } from "../../../source/span.ts";
import { declareLabels, declareLocals } from "../elaborate/declarations.ts";
import type { Meaning, Scope, Variable } from "../elaborate/scope.ts";
import { declaredType, typeOf } from "../elaborate/types.ts";
import { analyse } from "../expressions/analyse.ts";
import { assigned, converted, destinationOf, store } from "../expressions/assign.ts";
import { realOf } from "../expressions/operators.ts";
import { constant, type Operand, realOperand, type Site, selfDetermined } from "../expressions/site.ts";
import { fail, LIMITS, unknown, unsupported } from "../problem.ts";
import type { Argument, Data, Expression, Routine, StatementOf } from "../syntax.ts";
import type { Bits } from "../values/bits.ts";
import { load, type Storage, type Target } from "../values/places.ts";
import type { Type } from "../values/types.ts";
import { enter, leave, type Way } from "./disable.ts";
import { Recursion } from "./recursion.ts";
import { emit } from "./statements.ts";
import { summaryOf, tried } from "./summaries.ts";
import type { ThreadSite } from "./thread.ts";

export type Callee = Extract<Meaning, { kind: "routine" }>;

export interface Frame {
  readonly callee: Callee;
  readonly entry: Label;
  readonly exit: Way;
  /** By port; nothing for one that is bound to its argument. */
  readonly ports: readonly (Target | undefined)[];
  readonly result?: Target;
  readonly recursion: Recursion;
  readonly outer?: Frame;
}

/** What a call gives a port: a value, or what the port's name is to mean. */
export type Given = Bits | Meaning | undefined;

const isBits = (given: Given): given is Bits => given !== undefined && !("kind" in given);

/** The expression for each formal, in order, with the site that it belongs to. */
export function matched(
  formals: readonly { name: string; value?: Expression }[],
  operands: readonly Argument[],
  site: Site,
  scope: Scope,
  span: Span,
): [Expression, Site][] {
  const names = formals.map(({ name }) => name);
  for (const { name, span } of operands) if (name && !names.includes(name)) unknown("argument", name, span, names);
  if (operands.length > formals.length)
    fail("bad-call", `this has ${operands.length} arguments, but takes ${formals.length}`, span);
  return formals.map(({ name, value }, at) => {
    const given = operands.find((each, position) => (each.name ? each.name === name : position === at))?.value;
    if (given) return [given, site];
    return [value ?? fail("bad-call", `this gives no value for '${name}'`, span), { ...site, scope }];
  });
}

function givenTo(port: Data, type: Type, [value, site]: [Expression, Site]): Given {
  if (port.direction === "output") return undefined;
  if (port.direction === "ref") {
    const { places, hasNet } = destinationOf(value, site);
    if (places.length > 1 || places[0]!.type.width !== type.width)
      fail("type-mismatch", "this has another type than the 'ref' argument", value.span);
    return { kind: "variable", place: { ...places[0]!, type }, isNet: hasNet };
  }
  if (type.special === "event") unsupported("an event as an argument", value.span);
  if (type.special !== "real") return assigned(type, value, site);
  // There are no real variables, so the name stands for the constant.
  return { kind: "constant", operand: realOperand(realOf(analyse(value, site), value.span)) };
}

function givens({ routine, scope }: Callee, actuals: readonly [Expression, Site][]): Given[] {
  return routine.ports.map((port, at) => givenTo(port, declaredType(port, scope), actuals[at]!));
}

export function resultType({ routine, scope }: Callee): Type {
  const type = typeOf(routine.result!, scope);
  return type.special && type.special !== "string"
    ? unsupported(`a function of the type ${type.special}`, routine.span)
    : type;
}

export function call(callee: Callee, operands: readonly Argument[], site: Site, span: Span): Operand {
  const { routine, scope } = callee;
  const actuals = matched(routine.ports, operands, site, scope, span);
  const isInlined = site.isConstant || site.thread?.trial || frameOf(callee, site);
  const summary = isInlined ? undefined : summaryOf(callee, site);
  const parts = actuals.map(([value, at], port) => analyse(value, at, declaredType(routine.ports[port]!, scope)));
  if (summary) return selfDetermined(resultType(callee), () => summary(givens(callee, actuals) as Bits[], site), parts);
  const { thread } = site;
  if (!thread) return selfDetermined(resultType(callee), () => tried(callee, givens(callee, actuals), site, span));
  const value = () => invoke(callee, operands, { ...site, thread }, span)!;
  return { ...selfDetermined(resultType(callee), value), hasEffects: true };
}

function frameOf({ routine, scope }: Callee, { frame, thread }: Site): Frame | undefined {
  for (let each = frame; each; each = each.outer)
    if (each.callee.routine === routine && each.callee.scope === scope && each.entry.code === thread?.code) return each;
  return undefined;
}

/** Writes the code of a call, and gives the result of a function. */
export function invoke(callee: Callee, operands: readonly Argument[], site: ThreadSite, span: Span): Bits | undefined {
  const { routine, scope } = callee;
  const { code } = site.thread;
  const { origin } = code;
  const actuals = matched(routine.ports, operands, site, scope, span);
  const given = givens(callee, actuals);
  const open = frameOf(callee, site);
  if (open && given.some((each) => each && !isBits(each))) unsupported("recursion with such arguments", span);
  const frame = open ?? inline(callee, given, site, span);
  code.origin = origin;
  const isOutput = (at: number) => routine.ports[at]!.direction !== "input";
  const outputs = frame.ports.flatMap((place, at) => (place && isOutput(at) ? [{ place, to: actuals[at]![0] }] : []));
  const places = [...outputs.map(({ place }) => place), ...(frame.result ? [frame.result] : [])];
  const now = () => places.map((place) => load(place, scope.world.missing, span));
  const values = open
    ? open.recursion.call(open.entry, () => pass(open, given, site), now)
    : now().map((bits) => site.thread.hold(bits));
  for (const [at, { place, to }] of outputs.entries()) {
    const destination = destinationOf(to, site);
    store(destination, converted(destination.type, constant(place.type, values[at]!), to.span), site);
  }
  return frame.result && values.at(-1);
}

function pass(
  { ports, callee }: Pick<Frame, "ports" | "callee">,
  given: readonly Given[],
  { thread }: ThreadSite,
): void {
  const { span } = callee.routine;
  const stores = given.flatMap((bits, at) => (isBits(bits) ? thread.world.stores(ports[at]!, bits, span) : []));
  for (const place of ports) if (place) thread.wrote(place.root, span);
  if (stores.length > 0) thread.code.add({ kind: "assign", stores });
}

const resultDeclaration = ({ name, result, span }: Routine): Data => ({
  kind: "data",
  name,
  type: result!,
  unpacked: [],
  span,
});

export function inline(callee: Callee, given: readonly Given[], outer: ThreadSite, span: Span): Frame {
  const { routine, scope: around } = callee;
  const { thread, blocks, mustEnd, clock, judged } = outer;
  const depth = (outer.depth ?? 0) + 1;
  if (depth > LIMITS.depth) fail("endless-elaboration", `calls are nested more than ${LIMITS.depth} deep`, span);
  const scope = around.inner(routine.name);
  const reads = outer.reads && outer.seesIntoCalls ? new Set<Storage>() : undefined;
  const isAutomatic = (routine.lifetime ?? around.module.lifetime) === "automatic";
  const timeless = routine.isTask ? outer.timeless : "a function";
  const base = {
    scope,
    thread,
    blocks,
    mustEnd,
    clock,
    judged,
    depth,
    isAutomatic,
    timeless,
    isReaction: outer.isReaction,
  };
  const site = { ...base, reads, seesIntoCalls: true };
  const recursion = new Recursion(thread);
  const placeOf = (data: Data): Target => {
    declareLocals([data], site);
    return (scope.own(data.name) as Variable).place;
  };
  const ports = routine.ports.map((port, at) => {
    const bound = given[at];
    if (!bound || isBits(bound)) return placeOf(port);
    scope.define(port.name, port.span, bound);
    return undefined;
  });
  pass({ ports, callee }, given, site);
  const entry = thread.code.place();
  const result = routine.result && placeOf(around.keep(routine.body, () => resultDeclaration(routine)));
  declareLabels(routine.body, scope);
  declareLocals(routine.declarations, site);
  let frame!: Frame;
  enter(routine, routine.name, site, (inner, exit) => {
    frame = { callee, entry, exit, ports, result, recursion, outer: outer.frame };
    for (const statement of routine.body) emit(statement, { ...inner, frame });
  });
  recursion.close(span);
  for (const storage of reads ?? []) if (!storage.isLocal) outer.reads!.add(storage);
  return frame;
}

export function returnFrom({ value, span }: StatementOf<"return">, site: ThreadSite): void {
  const result = site.frame?.result;
  if (site.frame && Boolean(value) !== Boolean(result))
    fail("bad-call", value ? "this routine gives no value" : "this function must give a value", span);
  if (value && result)
    store({ type: result.type, places: [result], hasNet: false, span }, assigned(result.type, value, site), site);
  leave(site.frame?.exit, "return", span, site);
}
