/** What a loop writes, as a list of terms. A pointer has a condition and indices for each shape that it may point into. */
import type { Type } from "../cpp/core.ts";
import { FALSE, type Term, TRUE, ZERO } from "./logic.ts";
import type { Machine } from "./machine.ts";
import { BOOL, parametersOf, type Shape } from "./shapes.ts";
import type { State } from "./state.ts";
import { isIdentical, isPointer, type Pointer, pointerTo, type Target, type Value } from "./values.ts";

/** More, and the pointer is walking through a linked structure. */
const MAX_TARGETS = 3;

export interface Slot {
  readonly shape: Shape;
  /** Of a pointer: into which shape, and which of its indices; or with no index, whether it points there. */
  readonly target?: Shape;
  readonly index?: number;
  /** `void` for an index, which can be any integer. */
  readonly type: Type;
  /** Stands for its value at the start of a round. */
  readonly open: Term;
}

export class Slots {
  readonly list: Slot[] = [];
  /** The pointers of which nothing is known, with what they point to. */
  readonly lost = new Map<Shape, Shape>();
  private readonly shapes = new Set<Shape>();
  private readonly births: number;

  constructor(
    private readonly machine: Machine,
    readonly entry: State,
  ) {
    this.births = machine.store.now;
  }

  /** Takes note of what a round has changed. Tells whether that is anything new. */
  learn(start: State, end: State): boolean {
    const { store } = this.machine;
    const size = this.list.length + this.lost.size + this.shapes.size;
    for (const [shape, value] of end.memory) {
      if (shape.root.birth >= this.births || this.lost.has(shape) || isIdentical(value, store.content(start, shape)))
        continue;
      if (isPointer(value))
        this.learnPointer(shape, [...(store.content(this.entry, shape) as Pointer).keys(), ...value.keys()]);
      else if (!this.shapes.has(shape)) this.add({ shape, type: shape.type });
      this.shapes.add(shape);
    }
    return this.list.length + this.lost.size + this.shapes.size > size;
  }

  valueIn(state: State, { shape, target, index }: Slot): Term {
    const value = this.machine.store.content(state, shape);
    if (!isPointer(value)) return value;
    return index === undefined ? (value.get(target!)?.when ?? FALSE) : (value.get(target!)?.indices[index] ?? ZERO);
  }

  /** The state before the loop, with these values in the slots. */
  stateWith(termFor: (slot: Slot) => Term): State {
    const memory = new Map<Shape, Value>(this.entry.memory);
    for (const shape of this.shapes) {
      const own = this.list.filter((slot) => slot.shape === shape);
      const targets = own
        .filter(({ target, index }) => target && index === undefined)
        .map((slot): [Shape, Target] => {
          const indices = own.filter(({ target, index }) => target === slot.target && index !== undefined);
          return [slot.target!, { when: termFor(slot), indices: indices.map(termFor) }];
        });
      memory.set(shape, shape.type.kind === "pointer" ? new Map(targets) : termFor(own[0]!));
    }
    for (const [shape, unknown] of this.lost) memory.set(shape, pointerTo(unknown, [], TRUE));
    return { ...this.entry, memory };
  }

  private learnPointer(shape: Shape, targets: readonly Shape[]): void {
    const known = (): Set<Shape | undefined> =>
      new Set(this.list.filter((slot) => slot.shape === shape).map(({ target }) => target));
    for (const target of targets) {
      if (known().has(target)) continue;
      if (known().size === MAX_TARGETS || target.root.birth >= this.births || target.root.kind === "unknown") {
        const { to } = shape.type as Extract<Type, { kind: "pointer" }>;
        this.lost.set(shape, this.machine.store.root(`${shape.title}->`, to, "unknown"));
        return;
      }
      this.add({ shape, target, type: BOOL });
      for (let index = 0; index < target.dimensions; index++)
        this.add({ shape, target, index, type: { kind: "void" } });
    }
  }

  private add(slot: Omit<Slot, "open">): void {
    const { shape, type } = slot;
    this.list.push({ ...slot, open: this.machine.store.some(`any_${shape.title}`, type, parametersOf(shape)) });
  }
}
