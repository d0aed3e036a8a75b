/** What the ports of instances and gates are connected to (IEEE 1800 §23.3). */

import { TRUE } from "../../../model/bits/terms.ts";
import type { Span } from "../../../source/span.ts";
import { analyse } from "../expressions/analyse.ts";
import { assigned, converted, type Destination, destinationOf } from "../expressions/assign.ts";
import { meaningOf } from "../expressions/names.ts";
import { bitsOf, constant, type Site } from "../expressions/site.ts";
import { integer } from "../parse/literals.ts";
import { fail, unsupported } from "../problem.ts";
import type { Data, Expression } from "../syntax.ts";
import { type Bits, slice } from "../values/bits.ts";
import { fieldOf, isStatic, load, type Target } from "../values/places.ts";
import { elementOrder, indicesOf, isMemory, leafOf, type Type, vector } from "../values/types.ts";
import { contains } from "../walk.ts";
import type { Scope, Variable } from "./scope.ts";

export interface Connection {
  readonly value: Expression;
  readonly scope: Scope;
  /** In an array of instances: how many there are, and how many stand to the right of this one. */
  readonly share?: { readonly count: number; readonly position: number };
  readonly span: Span;
}

/** An undeclared name in a connection or on the left of an `assign` is a net of one bit (§6.10). */
export function implicitNets(value: Expression, scope: Scope): Data[] {
  if (value.kind === "concatenation") return value.parts.flatMap((part) => implicitNets(part, scope));
  const { netType: net } = scope.module;
  if (value.kind !== "name" || value.package || scope.ownerOf(value.name) || net === "none") return [];
  const { name, span } = value;
  return [{ kind: "data", name, net, type: { kind: "implicit", packed: [], span }, unpacked: [], span }];
}

/** The expression for one instance of an array, and the lowest of its bits if it gets only some. */
function portion({ value, scope, share }: Connection, port: Type): [Expression, number?] {
  const type = share && analyse(value, { scope }, port).type;
  if (!share || !type || type.width === port.width || (value.kind === "number" && !value.sized)) return [value];
  if (type.width !== port.width * share.count)
    fail("type-mismatch", `this must have ${port.width} or ${port.width * share.count} bits`, value.span);
  if (!isMemory(type)) return [value, share.position * port.width];
  const index = integer(indicesOf(type.array!).at(-1 - share.position)!, value.span);
  return [{ kind: "index", of: value, index, span: value.span }];
}

export function valueThrough(connection: Connection, port: Type, site: Site): Bits {
  const [value, low] = portion(connection, port);
  return low === undefined ? assigned(port, value, site) : slice(bitsOf(analyse(value, site)), low, port.width);
}

export function destinationThrough(connection: Connection, port: Type): Destination {
  const [value, low] = portion(connection, port);
  const whole = destinationOf(value, { scope: connection.scope });
  if (low === undefined) return whole;
  let top = whole.type.width;
  const places = whole.places.flatMap((place) => {
    top -= place.type.width;
    const [from, to] = [Math.max(low, top), Math.min(low + port.width, top + place.type.width)];
    return from < to ? [fieldOf(place, { type: vector(to - from), low: from - top }) as Target] : [];
  });
  return { ...whole, type: vector(port.width), places };
}

function isVariable(value: Expression, scope: Scope): boolean {
  if (value.kind !== "name" && !("of" in value)) return false;
  const meaning = meaningOf(value, { scope });
  return meaning ? meaning.kind === "variable" : "of" in value && isVariable(value.of, scope);
}

/**
 * The place outside that a port can simply be, so that no process need copy one to the other. That keeps clocks in
 * step, and lets the drivers on both sides meet.
 */
export function aliasOf(connection: Connection, { direction }: Data, type: Type, net?: string): Target | undefined {
  const isCandidate = (direction === "input" || net) && isVariable(connection.value, connection.scope);
  const hasEffects = isCandidate && contains(connection.value, ({ kind }) => kind === "call");
  const [place] = isCandidate && !hasEffects ? destinationThrough(connection, type).places : [];
  const shapeOf = (each: Type) => `${each.width} ${leafOf(each).width} ${each.isFourState} ${elementOrder(each)}`;
  const isPlain = !net || net === "wire" || net === "tri" || net === place?.root.net;
  if (place && isStatic(place) && place.valid === TRUE && !place.window && shapeOf(place.type) === shapeOf(type)) {
    // A whole plain wire becomes the kind of net that the port is (Table 23-1).
    const takesKind =
      direction !== "input" && /^(wire|tri)$/.test(place.root.net ?? "") && place.root.type.width === type.width;
    if (!isPlain && takesKind) place.root.net = net;
    if (isPlain || takesKind) return { ...place, type };
  }
  if (direction === "inout" || direction === "ref")
    unsupported(
      `a connection of '${direction}' to other than a net or a part of one of the same width`,
      connection.span,
    );
  return undefined;
}

/** Copies a port that is no alias. */
export function connect(connection: Connection, { direction }: Data, { place }: Variable): void {
  const { scope, span } = connection;
  const { type } = place;
  if (direction === "input") {
    const destination = () => ({ type, places: [place], hasNet: true, span });
    scope.world.nets.drive({ scope, span, destination, value: (site) => valueThrough(connection, type, site) });
    return;
  }
  const value = (site: Site, destination: Destination) => {
    site.reads!.add(place.root);
    place.root.isRead = true;
    return converted(destination.type, constant(type, load(place, scope.world.missing, span)), span);
  };
  scope.world.nets.drive({ scope, span, destination: () => destinationThrough(connection, type), value });
}
