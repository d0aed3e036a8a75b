/**
 * Memory is a forest of slots, and a pointer is the slot that it points to. So a pointer knows its bounds, and equal
 * pointers are one object. Parts are made when they are first asked for, also those outside an array.
 */
import type { Span } from "../../../source/span.ts";
import { type Class, type Field, type Func, sizeOf, type Type } from "../cpp/core.ts";
import { FAULTS, Fault } from "./faults.ts";
import { indexOfField, servesAs } from "./types.ts";

/** An integer is within the range of its type. `undefined` is the value of uninitialised storage. */
export type Value = bigint | number | string | Slot | Func | Class | null | undefined;

/** The most elements of a list, and the most bytes of one copy. */
export const MAX_ELEMENTS = 1 << 24;

/** What a tree of slots was made for. */
export interface Origin {
  readonly name: string;
  readonly span: Span;
  readonly kind: "global" | "local" | "heap" | "text";
}

/** Bytes of `within`, seen as another type than they were made with. */
export interface View {
  readonly within: Slot;
  readonly offset: number;
}

export function zeroOf(type: Type): Value {
  switch (type.kind) {
    case "integer":
    case "list":
      return 0n;
    case "double":
      return 0;
    case "text":
      return "";
    case "pointer":
    case "function":
      return null;
    default:
      return undefined;
  }
}

export class Slot {
  /** Of a scalar, its value; of a list, its length; of an object, the class that it has become. */
  value: Value;
  parts: Slot[] | undefined = undefined;
  /** Of a root. */
  alive = true;
  view: View | undefined = undefined;
  readonly root: Slot;
  /** The innermost element of a list that it is, or is in. */
  readonly element: Slot | undefined;
  /** Whether it is, or is in, an element that its array does not have. */
  readonly outside: boolean;
  private views: Map<string, Slot> | undefined = undefined;

  /** `zeroed` says how it starts, and how the parts do that are yet to be made. */
  constructor(
    readonly type: Type,
    readonly origin: Origin,
    public zeroed = false,
    readonly parent?: Slot,
    readonly key = 0,
  ) {
    this.value = zeroed || type.kind === "list" ? zeroOf(type) : undefined;
    this.root = parent ? parent.root : this;
    const whole = parent?.type;
    this.element = whole?.kind === "list" ? this : parent?.element;
    this.outside = !!parent && (parent.outside || key < 0 || (whole!.kind === "array" && key >= whole!.length));
  }

  part(key: number): Slot {
    this.parts ??= [];
    return this.parts[key] ?? this.makePart(key);
  }

  private makePart(key: number): Slot {
    const { type, view } = this;
    const isObject = type.kind === "class";
    const inner = isObject ? type.class.fields[key]!.type : (type as Extract<Type, { kind: "array" }>).of;
    const part = view
      ? locate(view.within, view.offset + (isObject ? type.class.offsets[key]! : key * sizeOf(inner)), inner)
      : new Slot(inner, this.origin, this.zeroed && type.kind !== "list", this, key);
    this.parts![key] = part;
    return part;
  }

  field(field: Field): Slot {
    const key = this.type.kind === "class" ? indexOfField(this.type.class, field) : undefined;
    if (key === undefined) throw new Fault(`${describe(this)} is used as a ${field.owner.name}, which it is not`);
    return this.part(key);
  }

  /** The field of that name; the most derived class's, if there are several. */
  member(name: string): Slot | undefined {
    const key = this.type.kind === "class" ? this.type.class.fields.findLastIndex((each) => each.name === name) : -1;
    return key < 0 ? undefined : this.part(key);
  }

  viewed(offset: number, type: Type): Slot {
    const key = `${offset} ${keyOf(type)}`;
    this.views ??= new Map();
    if (!this.views.has(key)) {
      const slot = new Slot(type, this.origin, false, this);
      slot.view = { within: this, offset };
      this.views.set(key, slot);
    }
    return this.views.get(key)!;
  }
}

function keyOf(type: Type): string {
  if (type.kind === "integer") return `${type.signed ? "i" : "u"}${type.width}`;
  if (type.kind === "array") return `${type.length} ${keyOf(type.of)}`;
  return type.kind === "class" ? type.class.name : `${type.kind} ${sizeOf(type)}`;
}

export const isSequence = ({ type }: Slot): boolean => type.kind === "array" || type.kind === "list";

/** The array or list that it is an element of. */
export const sequenceOf = (slot: Slot): Slot | undefined =>
  !slot.view && slot.parent && isSequence(slot.parent) ? slot.parent : undefined;

/** Where it lies in the largest stretch that a pointer to it may range over as bytes. */
export function extentOf(slot: Slot): View {
  if (slot.view) return slot.view;
  let [within, offset] = [slot, 0];
  for (let whole = sequenceOf(within); whole && within.type.kind !== "list"; whole = sequenceOf(within)) {
    offset += within.key * sizeOf(within.type);
    within = whole;
  }
  return { within, offset };
}

/** The part that holds the byte, and where that part starts. Nothing in a scalar, or in padding. */
export function partAt(slot: Slot, offset: number): readonly [Slot, number] | undefined {
  const { type } = slot;
  if (type.kind === "array" || type.kind === "list") {
    const size = sizeOf(type.of);
    const key = Math.floor(offset / size);
    return [slot.part(key), key * size];
  }
  if (type.kind !== "class") return undefined;
  const { offsets, fields } = type.class;
  const key = fields.findIndex((field, at) => offset >= offsets[at]! && offset < offsets[at]! + sizeOf(field.type));
  return key < 0 ? undefined : [slot.part(key), offsets[key]!];
}

/** What a pointer to that byte points to, as one of the type. */
export function locate(within: Slot, offset: number, type: Type): Slot {
  let [slot, rest] = [within, offset];
  while (rest !== 0 || !servesAs(slot.type, type)) {
    const found = slot.type.kind === "list" && slot !== within ? undefined : partAt(slot, rest);
    if (!found) return within.viewed(offset, type);
    slot = found[0];
    rest -= found[1];
  }
  return slot;
}

/** The same address as a pointer to the type. */
export function reinterpreted(slot: Slot, type: Type): Slot {
  if (type.kind === "void" || servesAs(slot.type, type)) return slot;
  if (!slot.view)
    for (let part = slot; part.parent && part.key === 0; part = part.parent)
      if (servesAs(part.parent.type, type)) return part.parent;
  const { within, offset } = extentOf(slot);
  return locate(within, offset, type);
}

/** The pointer, moved by so many things of the type. */
export function moved(slot: Slot, count: number, type: Type): Slot {
  if (count === 0) return slot;
  const whole = sequenceOf(slot);
  if (whole) return whole.part(slot.key + count);
  const { within, offset } = extentOf(slot);
  return locate(within, offset + count * sizeOf(type), type);
}

/** From the start of its root. A list counts as if its elements lay in it. */
export function addressOf(slot: Slot): number {
  const { parent, view } = slot;
  if (view) return addressOf(view.within) + view.offset;
  if (!parent) return 0;
  const { type } = parent;
  return addressOf(parent) + (type.kind === "class" ? type.class.offsets[slot.key]! : slot.key * sizeOf(slot.type));
}

const ranks = new WeakMap<Slot, number>();
let ranked = 0;

/** Negative, zero or positive. Unrelated pointers have some fixed order. */
export function comparePointers(a: Slot | null, b: Slot | null): number {
  if (a === b || !a || !b) return Number(!!a) - Number(!!b);
  const [first, second] = [a, b].map((slot) => slot.element?.parent ?? slot.root) as [Slot, Slot];
  if (first === second) return addressOf(a) - addressOf(b);
  for (const each of [first, second]) if (!ranks.has(each)) ranks.set(each, ranked++);
  return ranks.get(first)! - ranks.get(second)!;
}

export function distance(a: Slot | null, b: Slot | null, type: Type): bigint {
  if (a?.root !== b?.root) throw new Fault(FAULTS.unrelated);
  return a && b ? BigInt(Math.trunc((addressOf(a) - addressOf(b)) / sizeOf(type))) : 0n;
}

/** As the program would write it: `top.ring[2]`. What the library keeps inside its classes goes by their names. */
export function pathOf(slot: Slot, nameOf?: (slot: Slot) => string | undefined): string {
  const own = nameOf?.(slot);
  if (own !== undefined) return own;
  const { parent } = slot;
  if (!parent) return slot.origin.name;
  const whole = pathOf(parent, nameOf);
  if (slot.view) return whole;
  if (parent.type.kind !== "class") return `${whole}[${slot.key}]`;
  const field = parent.type.class.fields[slot.key]!;
  return field.owner.library && (isSequence(slot) || ["value", "current", "ticks"].includes(field.name))
    ? whole
    : `${whole}.${field.name}`;
}

export function describe(slot: Slot): string {
  const path = pathOf(slot).replace(/^(new@\d+)#\d+/, "$1");
  if (/^[^.[]/.test(path)) return `'${path}'`;
  const what = { text: "a string", heap: "storage from new", local: "a temporary", global: "a temporary" };
  return `${path && `'${path.replace(/^\./, "")}' of `}${what[slot.origin.kind]}`;
}

/** The array that an access to the slot has missed. */
export function missedBy(slot: Slot): Slot {
  let part = slot;
  while (part.parent!.outside) part = part.parent!;
  return part.parent!;
}

const ELEMENT: Type = { kind: "integer", width: 8, signed: true };

/** Constant strings as arrays of characters. Equal ones are one. */
export class Texts {
  private readonly arrays = new Map<string, Slot>();

  pointerTo(text: string, span: Span): Slot {
    if (!this.arrays.has(text)) {
      const array = new Slot(
        { kind: "array", of: ELEMENT, length: text.length + 1 },
        { name: "", span, kind: "text" },
        true,
      );
      for (let at = 0; at < text.length; at++) array.part(at).value = BigInt.asIntN(8, BigInt(text.charCodeAt(at)));
      this.arrays.set(text, array);
    }
    return this.arrays.get(text)!.part(0);
  }
}

/** The innermost member that the user declared on the way to it, or else its root. */
export function declarationOf(slot: Slot): Span {
  const { parent } = slot;
  if (!parent) return slot.origin.span;
  const field = parent.type.kind === "class" && !slot.view ? parent.type.class.fields[slot.key] : undefined;
  return field && !field.owner.library ? field.span : declarationOf(parent);
}
