/**
 * Storage is a forest. A shape is a path in it with the indices left open, such as `pending[]->lock`, and holds a
 * function of those indices (after Burstall, 1972). What an initial pointer points to is a shape of its own, below
 * that of the pointer: this is the assumption that such pointers are valid and distinct.
 */
import type { Field, IntegerType, Type } from "../cpp/core.ts";
import { apply, type Name, type Sort, type Term, variable } from "./logic.ts";

/** Containers are assumed to hold fewer than 2^31 elements. */
export const SIZE: IntegerType = { kind: "integer", width: 31, signed: false };
export const BOOL: IntegerType = { kind: "integer", width: 1, signed: false };
/** The members of library classes that stand for the whole. */
const TRANSPARENT = ["items", "value", "current", "channel"];

export const sortOf = (type: Type): Sort =>
  type.kind === "integer" && type.width === 1 && !type.signed ? "bool" : "int";

const parameters: Term[] = [];

/** The variables that stand for the indices in what a shape holds. */
export function parametersOf({ dimensions }: Shape): Term[] {
  while (parameters.length < dimensions) parameters.push(variable(`@${parameters.length}`));
  return parameters.slice(0, dimensions);
}

export interface Root {
  /** `outside` is there before and after. `unknown` is what a forgotten pointer points to. */
  readonly kind: "outside" | "local" | "allocated" | "unknown";
  /** When it was made, in the order of all roots. Negative if it has a value at the start. */
  readonly birth: number;
  /** The rounds of the loops in which it was made. */
  readonly rounds: readonly Term[];
}

type Key = Field | "element" | "pointee" | "size" | "notified";

export class Shape {
  private readonly children = new Map<Key, Shape>();
  private readonly names = new Map<string, Name>();

  constructor(
    readonly text: string,
    readonly type: Type,
    readonly root: Root,
    readonly dimensions = 0,
    readonly parent?: Shape,
    readonly key?: Key,
  ) {}

  /** Whether it is part of what a caller can see. A pointer parameter is local, and what it points to is not. */
  get isVisible(): boolean {
    return this.root.kind === "local" ? this.isBehindPointer : this.root.kind !== "unknown";
  }

  get isBehindPointer(): boolean {
    return this.key === "pointee" || (this.parent?.isBehindPointer ?? false);
  }

  /** As users write it. */
  get title(): string {
    const text = this.text.replace(/^this->(?=.)/, "");
    return text.endsWith("->") ? `*${text.slice(0, -2)}` : text;
  }

  field(field: Field): Shape {
    const isHidden = field.owner.library && TRANSPARENT.includes(field.name);
    return this.child(field, isHidden ? this.text : this.member(field.name), field.type);
  }

  element(): Shape {
    const { of } = this.type as Extract<Type, { of: Type }>;
    return this.child("element", `${this.text.replace(/->$/, "")}[]`, of, 1);
  }

  size(): Shape {
    return this.child("size", this.member("size()"), SIZE);
  }

  notified(): Shape {
    return this.child("notified", this.member("notified"), BOOL);
  }

  /** One thing, or an array that is long enough. A port and a reference are written as what they stand for. */
  pointee(isArray: boolean, isPlain: boolean): Shape {
    const { to } = this.type as Extract<Type, { kind: "pointer" }>;
    const type: Type = isArray ? { kind: "array", of: to, length: Infinity } : to;
    return this.child("pointee", isPlain ? this.text : `${this.text}->`, type);
  }

  /** Its value at the start; or at the end; or whether, as a pointer, it is null at the start; or its address. */
  term(which: "initial" | "final" | "null" | "address", indices: readonly Term[]): Term {
    if (!this.names.has(which)) this.names.set(which, this.nameFor(which));
    return apply(this.names.get(which)!, [...indices, ...(which === "initial" ? this.root.rounds : [])]);
  }

  private nameFor(which: string): Name & { readonly shape: Shape } {
    const { title, type } = this;
    const common = { shape: this, sort: sortOf(type), type: type.kind === "integer" ? type : undefined };
    if (which === "final") return { ...common, text: `${title}'`, role: "output", type: undefined };
    if (which === "null") return { shape: this, text: `(${title} == null)`, role: "input", sort: "bool" };
    if (which === "initial" && this.root.birth < 0) return { ...common, text: title, role: "input" };
    if (which === "initial") return { ...common, text: `any_${title}`, role: "some" };
    return { shape: this, text: title.startsWith("*") ? title.slice(1) : `&${title}`, role: "address", sort: "int" };
  }

  private member(name: string): string {
    return `${this.text}${this.text.endsWith("->") ? "" : "."}${name}`;
  }

  private child(key: Key, text: string, type: Type, more = 0): Shape {
    if (!this.children.has(key))
      this.children.set(key, new Shape(text, type, this.root, this.dimensions + more, this, key));
    return this.children.get(key)!;
  }
}

export const shapeOf = (name: Name): Shape | undefined => (name as { shape?: Shape }).shape;

/** For two things of one type, their scalars in pairs. */
export function leavesOf(one: Shape, other: Shape, type: Type): [Shape, Shape][] {
  if (type.kind === "class")
    return type.class.fields.flatMap((field) => leavesOf(one.field(field), other.field(field), field.type));
  if (type.kind !== "array" && type.kind !== "list") return [[one, other]];
  const elements = leavesOf(one.element(), other.element(), type.of);
  return type.kind === "list" ? [[one.size(), other.size()], ...elements] : elements;
}
