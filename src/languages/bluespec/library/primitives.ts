/** The state elements: registers, wires, FIFOs and register files. */
import { equals, resize, select } from "../../../model/bits/derived.ts";
import {
  arithmetic,
  concat,
  FALSE,
  input,
  isConstant,
  ite,
  literal,
  not,
  type Term,
  TRUE,
} from "../../../model/bits/terms.ts";
import type { Span } from "../../../source/span.ts";
import { type Cell, type Effect, type Primitive, VIEWS } from "../design.ts";
import { when } from "../elaborate/choose.ts";
import type { Native, Site } from "../elaborate/context.ts";
import { conditionOf, conform, expect, staticNumber } from "../elaborate/convert.ts";
import { BOOL, bitsFor, sized, type Type, UNKNOWN, widthOf } from "../elaborate/types.ts";
import { action, arbitrary, bool, pack, unpack, type Value, vector } from "../elaborate/values.ts";
import { fail, LIMITS } from "../problem.ts";

export function cellOf(name: string, type: Type, initial: Term, span: Span): Cell {
  if (!isConstant(initial)) fail("not-static", "an initial value must be known during elaboration", span);
  return { name, type, term: input(initial.width), initial, span };
}

export function view(primitive: Primitive, method: string, cell: Cell): Term {
  const term = input(cell.term.width);
  if (term.width > 0) VIEWS.set(term, { primitive, method, cell });
  return term;
}

export function callOf(primitive: Primitive, method: string, values: readonly Term[], span: Span): Effect {
  return { kind: "call", primitive, method, condition: TRUE, values, span };
}

/** A relation between methods, from pairs such as `"first deq"`. */
export function among(...pairs: string[]): (first: string, second: string) => boolean {
  return (first, second) => pairs.includes(`${first} ${second}`);
}

function method(primitive: Primitive, name: string, arity: number, span: Span): Value {
  const apply = (values: readonly Value[], at: Span): Value =>
    action([
      callOf(
        primitive,
        name,
        values.map((each) => pack(each, at)),
        at,
      ),
    ]);
  return arity === 0 ? apply([], span) : { kind: "function", arity, type: UNKNOWN, apply };
}

function interfaceOf(type: Type, members: Record<string, Value>, span: Span): Value {
  const lazy = new Map(Object.entries(members).map(([name, value]) => [name, () => value]));
  return conform({ kind: "interface", type, members: lazy }, type, span);
}

const styleOf = (value: Value | undefined, span: Span): string => expect("string", "a String", value!, span).text;

function sizeIn(value: Value, what: string, span: Span): number {
  const size = staticNumber(value, what, span);
  return size >= 1 && size <= LIMITS.elements
    ? size
    : fail("out-of-range", `${what} must be from 1 to ${LIMITS.elements}`, span);
}

function registerPorts(
  count: number,
  style: string,
  initial: Value,
  type: Type,
  { path, context, span }: Site,
): Value[] {
  const element = type.parameters[0]!;
  widthOf(element, span);
  const cell = cellOf(path, element, pack(initial, span), span);
  const ports = Array.from({ length: count }, (_, port) => (count > 1 ? `[${port}]` : ""));
  const order = ports.flatMap((port) => [`_read${port}`, `_write${port}`]);
  const isEarlier = (first: string, second: string): boolean => order.indexOf(first) < order.indexOf(second);
  const register: Primitive = {
    name: path,
    cells: [cell],
    lifetime: style === "reverting" ? "reverts" : "state",
    precedes: (first, second) => style !== "config" && isEarlier(first, second) && (first + second).includes("_write"),
    sees: (reader, writer) => isEarlier(writer, reader),
    writers: ports.map((port) => `_write${port}`),
    apply: (_, [value]) => [[cell, value!]],
  };
  context.add(register, span);
  return ports.map((port) =>
    interfaceOf(
      type,
      {
        _read: unpack(element, view(register, `_read${port}`, cell)),
        _write: method(register, `_write${port}`, 1, span),
      },
      span,
    ),
  );
}

const FIFO_ORDERS: Record<string, string[]> = {
  plain: ["notFull enq", "notFull deq", "notEmpty enq", "notEmpty deq"],
  pipeline: ["deq enq", "first enq", "notEmpty deq", "notEmpty enq", "deq notFull", "notFull enq"],
  bypass: ["enq deq", "enq first", "enq notEmpty", "notEmpty deq", "notFull enq", "notFull deq"],
};
const FIFO_BYPASSES: Record<string, string[]> = {
  plain: [],
  pipeline: ["enq deq", "notFull deq"],
  bypass: ["first enq", "deq enq", "notEmpty enq"],
};

export const PRIMITIVES: Record<string, Native> = {
  primitiveReg: ([style, initial], site) => registerPorts(1, styleOf(style, site.span), initial!, site.type, site)[0]!,

  mkCReg: ([count, initial], site) =>
    vector(
      registerPorts(
        sizeIn(count!, "the number of ports", site.span),
        "plain",
        initial!,
        site.type.parameters[0]!,
        site,
      ),
      true,
    ),

  primitiveWire([kind], { type, path, context, span }) {
    const element = type.parameters[0]!;
    const valid = cellOf(path, BOOL, FALSE, span);
    const value = cellOf(path, element, arbitrary(widthOf(element, span)), span);
    const style = styleOf(kind, span).split(" ");
    const isMerging = style.includes("merging");
    const wire: Primitive = {
      name: path,
      cells: [valid, value],
      lifetime: "wire",
      precedes: among("wset wget", isMerging || style.includes("shared") ? "" : "wset wset"),
      sees: () => true,
      writers: ["wset"],
      merges: isMerging,
      isUnsafe: style.includes("unsafe"),
      apply: (_, [given]) => [
        [valid, TRUE],
        [value, given!],
      ],
    };
    context.add(wire, span);
    const members = {
      wset: method(wire, "wset", 1, span),
      valid: bool(view(wire, "wget", valid)),
      value: unpack(element, view(wire, "wget", value)),
    };
    return interfaceOf(type, members, span);
  },

  /** It is ordered as a register is, but stores nothing. */
  mkRevertingVirtualReg([initial], { type, path, context, span }) {
    const element = type.parameters[0]!;
    widthOf(element, span);
    const cell = cellOf(path, element, pack(initial!, span), span);
    const register: Primitive = {
      name: path,
      cells: [cell],
      lifetime: "wire",
      precedes: among("_read _write"),
      sees: () => false,
      writers: [],
      apply: () => [],
    };
    context.add(register, span);
    const _read = unpack(element, view(register, "_read", cell));
    return interfaceOf(type, { _read, _write: method(register, "_write", 1, span) }, span);
  },

  /** In one cycle it can be set, counted up and down, and then overwritten. */
  primitiveCounter([isOrdered, initial], { type, path, context, span }) {
    const element = type.parameters[0]!;
    widthOf(element, span);
    const cell = cellOf(path, element, pack(initial!, span), span);
    const writers = ["update", "incr", "decr", "_write"];
    const orders = ["update incr", "update decr", "update _write", "incr _write", "decr _write"];
    const isBefore = among("incr incr", "decr decr", ...(conditionOf(isOrdered!, span) === TRUE ? orders : []));
    const counter: Primitive = {
      name: path,
      cells: [cell],
      lifetime: "state",
      precedes: (first, second) => (first === "_read" ? second !== first : isBefore(first, second)),
      sees: () => false,
      writers,
      isRanked: true,
      apply(name, [value], before) {
        const isCounting = name === "incr" || name === "decr";
        return [[cell, isCounting ? arithmetic(name === "incr" ? "add" : "sub", before(cell), value!) : value!]];
      },
    };
    context.add(counter, span);
    const methods = Object.fromEntries(writers.map((name) => [name, method(counter, name, 1, span)]));
    return interfaceOf(type, { ...methods, _read: unpack(element, view(counter, "_read", cell)) }, span);
  },

  /** The oldest entry is the first, and those that are not in use are zero, so that equal queues are equal states. */
  primitiveFIFO([kind, size, guardsEnq, guardsDeq], { type, path, context, span }) {
    const [style, depth, element] = [
      styleOf(kind, span),
      sizeIn(size!, "the depth of a FIFO", span),
      type.parameters[0]!,
    ];
    const blank = literal(widthOf(element, span), 0);
    const width = bitsFor(BigInt(depth));
    const count = cellOf(`${path}.count`, sized("UInt", width), literal(width, 0), span);
    const slots = Array.from({ length: depth }, (_, index) => cellOf(`${path}.data[${index}]`, element, blank, span));
    const isOrdered = among("enq enq", "deq deq", "first deq", ...FIFO_ORDERS[style]!);
    const fifo: Primitive = {
      name: path,
      cells: [count, ...slots],
      lifetime: "state",
      precedes: (first, second) => isOrdered(first, second) || (second === "clear" && first !== "clear"),
      sees: among(...FIFO_BYPASSES[style]!),
      writers: ["deq", "enq", "clear"],
      apply(name, [given], before) {
        const held = before(count);
        if (name === "clear") return fifo.cells.map((cell) => [cell, cell.initial]);
        const change = resize(not(equals(held, name === "enq" ? depth : 0)), width);
        const after = (slot: Cell, index: number): Term =>
          name === "enq"
            ? ite(equals(held, index), given!, before(slot))
            : index + 1 < depth
              ? before(slots[index + 1]!)
              : blank;
        return [
          [count, arithmetic(name === "enq" ? "add" : "sub", held, change)],
          ...slots.map((slot, index) => [slot, after(slot, index)] as const),
        ];
      },
    };
    context.add(fifo, span);
    const isNot = (number: number, name: string): Term => not(equals(view(fifo, name, count), number));
    const only = (isOn: Value | undefined, guard: Term, value: Value): Value =>
      conditionOf(isOn!, span) === TRUE ? when(guard, value, span) : value;
    const members = {
      enq: only(guardsEnq, isNot(depth, "enq"), method(fifo, "enq", 1, span)),
      deq: only(guardsDeq, isNot(0, "deq"), method(fifo, "deq", 0, span)),
      first: only(guardsDeq, isNot(0, "first"), unpack(element, view(fifo, "first", slots[0]!))),
      notFull: bool(isNot(depth, "notFull")),
      notEmpty: bool(isNot(0, "notEmpty")),
      clear: method(fifo, "clear", 0, span),
    };
    return interfaceOf(type, members, span);
  },

  primitiveRegFile([style, lowest, highest], { type, path, context, span }) {
    const element = type.parameters[1]!;
    const blank = arbitrary(widthOf(element, span));
    const [low, high] = [pack(lowest!, span), pack(highest!, span)];
    const length = sizeIn(
      unpack(
        sized("UInt", low.width + 1),
        arithmetic("add", concat([FALSE, arithmetic("sub", high, low)]), literal(low.width + 1, 1)),
      ),
      "the size of a register file",
      span,
    );
    const cells = Array.from({ length }, (_, index) =>
      cellOf(`${path}[${low.value + BigInt(index)}]`, element, blank, span),
    );
    const file: Primitive = {
      name: path,
      cells,
      lifetime: "state",
      precedes: among("upd upd", styleOf(style, span) === "config" ? "" : "sub upd"),
      sees: () => false,
      writers: ["upd"],
      apply: (_, [index, value], before) =>
        cells.map((cell, at) => [cell, ite(equals(arithmetic("sub", index!, low), at), value!, before(cell))]),
    };
    context.add(file, span);
    const views = cells.map((cell) => view(file, "sub", cell));
    const sub = ([index]: readonly Value[], at: Span): Value =>
      unpack(element, select(views, arithmetic("sub", pack(index!, at), low), blank));
    return interfaceOf(
      type,
      { upd: method(file, "upd", 2, span), sub: { kind: "function", arity: 1, type: UNKNOWN, apply: sub } },
      span,
    );
  },
};
