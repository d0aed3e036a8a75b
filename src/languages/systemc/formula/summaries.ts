/** A callee's exits in terms of its own inputs, made once, and specialised to each call by substitution. */
import type { Func } from "../cpp/core.ts";
import { Refusal } from "../machine/faults.ts";
import { enter } from "./calls.ts";
import { checked, moved } from "./evaluate.ts";
import { homeOf } from "./globals.ts";
import { and, apply, type Name, not, partsOf, rewriter, type Term, TRUE } from "./logic.ts";
import { type Context, type Exit, Machine } from "./machine.ts";
import { parametersOf, type Shape, shapeOf } from "./shapes.ts";
import { DEAD, given, isDead, Restart, type Uses } from "./state.ts";
import { isNull, isPointer, type Pointer, pointerTo, termsOf, type Value } from "./values.ts";

export interface Summary {
  readonly machine: Machine;
  readonly parameters: readonly Shape[];
}

/** Runs the work again until it is known how each initial pointer is used. */
export function settled(context: Context, work: (machine: Machine) => void, uses?: Uses): Machine {
  const known = uses ?? { arrays: new Set(), nullable: new Set() };
  for (;;) {
    const machine = new Machine(context, known);
    try {
      work(machine);
      return machine;
    } catch (error) {
      if (!(error instanceof Restart)) throw error;
    }
  }
}

const writtenBy = ({ state }: Exit): Shape[] => [...state.memory.keys()].filter(({ isVisible }) => isVisible);

/** Nothing if it is approximate, or has more to it than scalar results and scalar stores. */
function summaryOf(context: Context, func: Func): Summary | undefined {
  if (context.summaries.has(func)) return context.summaries.get(func);
  context.summaries.set(func, undefined);
  try {
    const machine = settled(context, (each) => enter(each, func));
    const isPlain = (exit: Exit): boolean =>
      exit.kind === "error" ||
      (exit.kind === "return" &&
        !(exit.value && isPointer(exit.value)) &&
        writtenBy(exit).every(
          ({ dimensions, type, root }) => dimensions === 0 && type.kind === "integer" && root.birth < 0,
        ));
    const { notes, exits, comparesPointers, store, inputs } = machine;
    const hasPointerTricks = comparesPointers || store.uses.nullable.size + store.uses.arrays.size > 0;
    if (notes.gaps.size === 0 && !hasPointerTricks && exits.every(isPlain))
      context.summaries.set(func, { machine, parameters: inputs });
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
  }
  return context.summaries.get(func);
}

/** Leaves by the callee's exits. False, with nothing done, if there is no summary or its pointers are not distinct here. */
export function specialised(machine: Machine, func: Func, values: readonly Value[]): boolean {
  const summary = summaryOf(machine.context, func);
  if (!summary) return false;
  const caller = new Caller(machine, summary, values);
  const { exits, notes } = summary.machine;
  if (!caller.fits(exits)) return false;
  const before = machine.state;
  const results = exits.map((exit) => {
    const writes = exit.kind === "return" ? writtenBy(exit) : [];
    let state = given(before, machine.decide(and(...exit.state.facts.map(caller.translate))));
    for (const shape of isDead(state) ? [] : writes)
      state = machine.store.write(
        state,
        caller.place(shape, []),
        caller.translate(exit.state.memory.get(shape) as Term),
      );
    return { ...exit, state, value: exit.value && caller.translate(exit.value as Term) };
  });
  machine.exits.push(...results.filter(({ state }) => !isDead(state)));
  for (const assumption of notes.assumptions) machine.notes.assumptions.add(assumption);
  machine.state = DEAD;
  return true;
}

/** What the callee's storage and names are for the caller. */
class Caller {
  private readonly renamed = new Map<Name, Name>();
  private isValid = true;

  readonly translate = rewriter((name, operands) => {
    const shape = shapeOf(name);
    if (name.role === "variable") return undefined;
    if (name.role === "input") return this.valueOf(shape!, operands) as Term;
    if (!this.renamed.has(name)) this.renamed.set(name, { ...name });
    return apply(this.renamed.get(name)!, [...operands, ...this.machine.store.rounds]);
  });

  constructor(
    private readonly machine: Machine,
    private readonly summary: Summary,
    private readonly values: readonly Value[],
  ) {}

  /** Whether each pointer that the callee follows is surely valid, and nothing that it writes has two names. */
  fits(exits: readonly Exit[]): boolean {
    const written = new Set(exits.flatMap(writtenBy));
    const terms = exits.flatMap(({ state, value }) => [
      ...state.facts,
      ...[value ?? TRUE, ...state.memory.values()].flatMap(termsOf),
    ]);
    const read = partsOf(terms).flatMap(({ name }) => (name?.role === "input" ? shapeOf(name)! : []));
    const shapes = [...new Set([...read, ...written])].filter(({ isVisible }) => isVisible);
    const targets = shapes.map((shape) => this.place(shape, parametersOf(shape)));
    if (!this.isValid) return false;
    const isShared = (shape: Shape, at: number): boolean =>
      written.has(shape) &&
      targets.some((other, to) => to !== at && [...targets[at]!.keys()].some((each) => other.has(each)));
    return !shapes.some(isShared);
  }

  place(shape: Shape, indices: readonly Term[]): Pointer {
    const { parent, key } = shape;
    if (!parent) {
      const [global] = [...this.summary.machine.globals].find(([, home]) => home === shape)!;
      return pointerTo(homeOf(this.machine, global));
    }
    if (key === "pointee") return this.valid(this.valueOf(parent, indices) as Pointer);
    const outer = this.place(parent, indices.slice(0, parent.dimensions));
    return moved(outer, (each, own) => {
      if (key === "element") return [each.element(), [...own, indices.at(-1)!]];
      return [key === "size" ? each.size() : key === "notified" ? each.notified() : each.field(key!), own];
    });
  }

  private valueOf(shape: Shape, indices: readonly Term[]): Value {
    const at = this.summary.parameters.indexOf(shape);
    return at >= 0 ? this.values[at]! : this.machine.load(this.place(shape, indices), shape.type);
  }

  private valid(pointer: Pointer): Pointer {
    const { machine } = this;
    const { exits } = machine.trial(machine.state, () => checked(machine, pointer));
    this.isValid &&= exits.length === 0 && machine.knows(not(isNull(pointer)));
    return pointer;
  }
}
