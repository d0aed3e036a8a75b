/** Fills the scope of an instance, a package or a generate block. Behaviour waits until all scopes are there. */

import { isConstant } from "../../../model/bits/terms.ts";
import { joinSpans, type Span } from "../../../source/span.ts";
import { moduleAssertion } from "../assertions/index.ts";
import { assigned, destinationOf } from "../expressions/assign.ts";
import { fail, unknown, unsupported } from "../problem.ts";
import { messageOf } from "../statements/display.ts";
import type { Data, Expression, ExpressionOf, Item } from "../syntax.ts";
import type { Storage } from "../values/places.ts";
import { aliasOf, type Connection, connect, implicitNets } from "./connections.ts";
import { dataType, declare, declareLabels, type Override, show, staticData } from "./declarations.ts";
import { generate } from "./generate.ts";
import { defparams, instantiate, pathOf } from "./instances.ts";
import { process } from "./processes.ts";
import type { Meaning, Scope } from "./scope.ts";
import { declareMembers } from "./types.ts";

export interface Bindings {
  readonly overrides: ReadonlyMap<string, Override>;
  readonly connections: ReadonlyMap<string, Connection>;
}

/** `bindings` are given for an instance. */
export function populate(scope: Scope, written: readonly Item[], depth: number, bindings?: Bindings): void {
  const items = bindings ? withPortsMerged(written, scope) : written;
  for (const item of items) name(item, scope, bindings);
  for (const item of items) {
    const values =
      item.kind === "continuous"
        ? [item.target]
        : item.kind === "instance"
          ? item.ports.flatMap(({ value }) => value ?? [])
          : [];
    for (const value of values)
      for (const net of implicitNets(value, scope)) if (!scope.has(net.name)) declareData(net, scope);
    if (item.kind === "defparam")
      scope.world.single(defparams).set(pathOf(item.target, scope), { value: item.value, scope });
  }
  let constructs = 0;
  for (const item of items) {
    scope.world.spend(item.span);
    if (item.kind === "instance") instantiate(item, scope, depth);
    else if (item.kind.startsWith("generate")) generate(item, scope, `genblk${++constructs}`, depth);
    else behave(item, scope);
  }
}

/** In the old style, a port's direction and its type are declared apart. */
function withPortsMerged(items: readonly Item[], { module }: Scope): Item[] {
  const ports = new Map(items.flatMap((item) => (item.kind === "data" && item.direction ? [[item.name, item]] : [])));
  const listed = new Set(module.ports.map(({ name }) => name));
  for (const { name, span } of module.ports)
    if (!ports.has(name)) fail("bad-port", `the port '${name}' has no direction`, span);
  for (const { name, span } of ports.values())
    if (!listed.has(name)) fail("bad-port", `'${name}' is not in the list of ports`, span);
  const merged = new Set<Item>();
  const all = items.map((item): Item => {
    const port = item.kind === "data" && !item.direction ? ports.get(item.name) : undefined;
    if (item.kind !== "data" || !port || port.net || port.type.kind !== "implicit") return item;
    merged.add(port);
    const { packed, signed } = item.type;
    const type = {
      ...item.type,
      packed: packed.length > 0 || item.type.kind === "named" ? packed : port.type.packed,
      signed: signed ?? port.type.signed,
    };
    const isSized = item.type.kind === "builtin" && !/^(reg|logic|bit)$/.test(item.type.keyword);
    return { ...item, direction: port.direction, type: isSized ? item.type : type };
  });
  return all.filter((item) => !merged.has(item));
}

function name(item: Item, scope: Scope, bindings?: Bindings): void {
  switch (item.kind) {
    case "data":
      if (item.direction && !bindings) fail("bad-port", "a port cannot be declared here", item.span);
      declareData(item, scope, item.direction && bindings?.connections.get(item.name));
      break;
    case "parameter":
    case "typedef":
    case "import":
      declare(item, scope, bindings?.overrides.get(item.name));
      break;
    case "routine":
      if (item.result) declareMembers(item.result, scope);
      scope.define(item.name, item.span, { kind: "routine", routine: item, scope });
      break;
    case "template":
      scope.define(item.name, item.span, { kind: "template", template: item, scope });
      break;
    case "process":
      declareLabels([item.body], scope);
      break;
    case "defaultClock":
      scope.defaultClock = { trigger: item.clock, scope };
      break;
    case "defaultDisable":
      scope.defaultDisable = { condition: item.condition, scope };
      break;
  }
}

/** The kind of net, unless it is a variable (§23.2.2.3). */
function netOf(data: Data, scope: Scope): string | undefined {
  const { net, direction, isVariable, type } = data;
  if (net || !direction || isVariable || direction === "ref") return net;
  const isNet = direction === "output" ? type.kind === "implicit" : dataType(data, scope).isFourState;
  return isNet ? scope.module.netType.replace("none", "wire") : undefined;
}

function declareData(data: Data, scope: Scope, connection?: Connection): void {
  const { world } = scope;
  const { name, value, direction, delay, span } = data;
  declareMembers(data.type, scope);
  scope.define(name, span, (): Meaning => {
    const net = netOf(data, scope);
    const alias = connection && aliasOf(connection, data, dataType(data, scope), net);
    // The value of an input is only a default.
    const isDriven = direction === "input" ? !connection && scope !== world.top : net !== undefined;
    const meaning = alias
      ? show(name, scope, { kind: "variable", place: alias, isNet: direction !== "ref" })
      : staticData(direction === "input" ? { ...data, value: undefined } : data, scope, net);
    if (meaning.kind !== "variable") return meaning;
    if (connection && !alias) connect(connection, data, meaning);
    if (value && isDriven)
      assignContinuously({ kind: "name", name, span }, value, delay, scope, joinSpans(span, value.span));
    const freedom = data.attributes?.find((each) => /^(any|all)(seq|const)$/.test(each));
    if (freedom) free(meaning.place.root, freedom, scope, span);
    return meaning;
  });
  world.later("declarations", () => scope.own(name));
}

/** The attributes by which formal tools leave a variable to the environment. */
function free(storage: Storage, attribute: string, { world }: Scope, span: Span): void {
  if (world.mode.isSimulated) return;
  if (attribute.startsWith("all") || !world.mode.isOpen || storage.value.length !== undefined)
    unsupported(`'${attribute}' here`, span, "anyseq and anyconst are for packed variables under a top with inputs");
  storage.net = undefined;
  storage.value.initial = "any";
  if (attribute === "anyseq") world.freeInputs.push(storage.value);
}

function assignContinuously(
  target: Expression,
  value: Expression,
  delay: Expression | undefined,
  scope: Scope,
  span: Span,
): void {
  const destination = () => destinationOf(target, { scope });
  scope.world.nets.drive({ scope, delay, span, destination, value: (site, { type }) => assigned(type, value, site) });
}

function behave(item: Item, scope: Scope): void {
  const { world } = scope;
  if (item.kind === "continuous") assignContinuously(item.target, item.value, item.delay, scope, item.span);
  else if (item.kind === "process" && item.keyword === "final") world.finals.push({ body: item.body, scope });
  else if (item.kind === "process") world.later("behaviour", () => process(item, scope));
  else if (item.kind === "assertion") world.later("behaviour", () => moduleAssertion(item, scope));
  else if (item.kind === "message") announce(item.call, scope);
  else if (item.kind === "bind" && !world.modules.has(item.module.name))
    unknown("module", item.module.name, item.module.span, world.modules.keys());
}

/** §20.11. */
function announce({ name, operands, span }: ExpressionOf<"system">, scope: Scope): void {
  if (!/^\$(fatal|error|warning|info)$/.test(name)) fail("syntax", `${name} must stand in a process`, span);
  const { values, render } = messageOf(operands.slice(name === "$fatal" && operands[0]?.kind === "number" ? 1 : 0), {
    scope,
    isConstant: true,
  });
  if (!values.every(isConstant)) fail("not-constant", "these arguments must be constants", span);
  const message = `${name} in ${scope.path}: ${render(
    values.map(({ value }) => value),
    { memory: new Map() },
  )}`;
  if (name === "$fatal" || name === "$error") fail("elaboration-error", message, span);
  scope.world.warn("elaboration-message", message, span);
}
