/** What is known on a path: the conditions that it has passed, and what has been written. */
import type { Span } from "../../../source/span.ts";
import type { Type } from "../cpp/core.ts";
import { Refusal } from "../machine/faults.ts";
import {
  and,
  apply,
  conjuncts,
  FALSE,
  isQuantifier,
  mentions,
  type Name,
  not,
  or,
  substitution,
  type Term,
  TRUE,
  ZERO,
} from "./logic.ts";
import { parametersOf, type Root, Shape, sortOf } from "./shapes.ts";
import { areEqual, either, mapped, NULL, type Pointer, pointerTo, type Value } from "./values.ts";

export interface State {
  readonly facts: readonly Term[];
  readonly memory: ReadonlyMap<Shape, Value>;
}

export const DEAD: State = { facts: [FALSE], memory: new Map() };
export const isDead = ({ facts }: State): boolean => facts.at(-1) === FALSE;

export function given(state: State, condition: Term): State {
  const news = conjuncts(condition).filter((each) => !state.facts.includes(each));
  if (isDead(state) || news.some((each) => each === FALSE || state.facts.includes(not(each)))) return DEAD;
  return { ...state, facts: [...state.facts, ...news] };
}

export function rewrittenState({ facts, memory }: State, change: (term: Term) => Term): State {
  const values = new Map([...memory].map(([shape, value]) => [shape, mapped(value, change)]));
  return given({ facts: [], memory: values }, and(...facts.map(change)));
}

export function unsupported(what: string, span?: Span, suggestion?: string): Refusal {
  return new Refusal("no-formula", `there is no formula for ${what}`, span, suggestion);
}

/** How initial pointers are used, by their titles. It shows only on the way, and then the derivation starts again. */
export interface Uses {
  readonly arrays: Set<string>;
  readonly nullable: Set<string>;
}

export class Restart extends Error {}

/** Makes storage and names, and knows what storage holds at the start. */
export class Store {
  /** The variables of the loops that are being generalised. What is made in them depends on these. */
  rounds: readonly Term[] = [];
  private births = 0;
  /** What no state changes. */
  readonly constants = new Map<Shape, Value>();
  private readonly counts = new Map<string, number>();
  /** The parameters that are references. */
  readonly references = new Set<Shape>();

  constructor(readonly uses: Uses) {}

  get now(): number {
    return this.births;
  }

  root(text: string, type: Type, kind: Root["kind"], isInput = false): Shape {
    const root = isInput ? { birth: -1, rounds: [] } : { birth: this.births++, rounds: this.rounds };
    return new Shape(text, type, { kind, ...root });
  }

  /** A value that exists, for each round and for each of the further arguments. */
  some(text: string, type: Type, further: readonly Term[] = []): Term {
    const name: Name = { text, role: "some", sort: sortOf(type), type: type.kind === "integer" ? type : undefined };
    return apply(name, [...further, ...this.rounds]);
  }

  /** Storage that holds the value in every state. */
  constant(type: Type, value: Value): Shape {
    const shape = this.root("constant", type, "local");
    this.constants.set(shape, value);
    return shape;
  }

  numbered(text: string): string {
    this.counts.set(text, (this.counts.get(text) ?? 0) + 1);
    return `${text}${this.counts.get(text)}`;
  }

  /** As a function of `parametersOf(shape)`. */
  content({ memory }: State, shape: Shape): Value {
    return memory.get(shape) ?? this.constants.get(shape) ?? this.initial(shape);
  }

  load(state: State, pointer: Pointer, type: Type): Value {
    const values = [...pointer].map(([shape, { when, indices }]) => {
      const pairs = parametersOf(shape).map((parameter, at) => [parameter, indices[at]!] as const);
      const content = this.content(state, shape);
      return { when, value: pairs.length > 0 ? mapped(content, substitution(pairs)) : content };
    });
    const last = values.pop()?.value ?? zeroOf(type);
    return values.reduceRight((rest, { when, value }) => either(when, value, rest), last);
  }

  /** With fewer indices than the shape has dimensions, the value may speak of the other parameters. */
  write(state: State, pointer: Pointer, value: Value): State {
    const memory = new Map(state.memory);
    for (const [shape, { when, indices }] of pointer) {
      if (shape.root.kind === "unknown") throw unsupported("a store through a pointer that a loop has changed");
      const isHit = and(pointer.size > 1 ? when : TRUE, areEqual(parametersOf(shape), indices));
      memory.set(shape, isHit === TRUE ? value : either(isHit, value, this.content(state, shape)));
    }
    return { ...state, memory };
  }

  /** Of two paths that no run takes both of. */
  merge(a: State, b: State): State {
    if (isDead(a) || isDead(b)) return isDead(a) ? b : a;
    const differs = a.facts.findIndex((fact, at) => fact !== b.facts[at]);
    const shared = differs < 0 ? a.facts.length : differs;
    let [one, other] = [a, b].map(({ facts }) => and(...facts.slice(shared))) as [Term, Term];
    let isFirst = b.facts.includes(not(a.facts[shared] ?? TRUE)) ? a.facts[shared]! : one;
    if (one !== not(other) && isFirst === one && a.facts.includes(not(b.facts[shared] ?? TRUE)))
      isFirst = not(b.facts[shared]!);
    if (mentions(isFirst, isQuantifier)) {
      isFirst = this.some(this.numbered("case"), { kind: "integer", width: 1, signed: false });
      [one, other] = [and(isFirst, one), and(not(isFirst), other)];
    }
    const memory = new Map([...b.memory, ...a.memory]);
    for (const shape of memory.keys()) {
      // A local that only one path has written is one that only that path has, or may read.
      const isShared = shape.isVisible || shape.root.birth < 0 || (a.memory.has(shape) && b.memory.has(shape));
      if (isShared) memory.set(shape, either(isFirst, this.content(a, shape), this.content(b, shape)));
    }
    return given({ facts: a.facts.slice(0, shared), memory }, or(one, other));
  }

  private initial(shape: Shape): Value {
    const parameters = parametersOf(shape);
    if (shape.type.kind !== "pointer") return shape.term("initial", parameters);
    const isPort = typeof shape.key === "object" && shape.key.owner.library;
    const isArray = this.uses.arrays.has(shape.title);
    const pointee = shape.pointee(isArray, isPort || this.references.has(shape));
    const when = this.uses.nullable.has(shape.title) ? not(shape.term("null", parameters)) : TRUE;
    return isArray ? pointerTo(pointee.element(), [...parameters, ZERO], when) : pointerTo(pointee, parameters, when);
  }
}

export function zeroOf(type: Type): Value {
  return type.kind === "pointer" ? NULL : sortOf(type) === "bool" ? FALSE : ZERO;
}
