/** Calls are inlined: each chain of calls has one frame, with locals of its own, for the whole of the search. */
import type { Span } from "../../../source/span.ts";
import type { Expression, Func, Place, Variable } from "../cpp/core.ts";
import { type Code, type Instruction, isEndlessAt } from "../machine/code.ts";
import { codeOf } from "../machine/flatten.ts";
import { Slot } from "../machine/memory.ts";
import type { Process } from "../machine/structure.ts";
import { BOOL, isScalar } from "../machine/types.ts";
import type { Guard } from "./guards.ts";

/** Something that runs: `sc_main`, a process, or the update of a channel. */
export interface Actor {
  readonly key: string;
  readonly kind: Process["kind"] | "main" | "update";
  readonly function: Func;
  readonly receiver?: Slot;
  readonly process?: Process;
  readonly span: Span;
}

export interface Home {
  readonly frame: Frame;
  readonly variable: Variable;
  /** Whether elaboration has made it, so that it starts with a value. */
  readonly isAdopted: boolean;
}

/** Of the root of each local. */
export const homes = new WeakMap<Slot, Home>();

export class Frame {
  readonly code: Code;
  /** Whether it is on the stack, for other processes that follow a pointer into it. */
  readonly life: Slot;
  /** Those of its slots that have been written to. */
  readonly written = new Set<Slot>();
  /** The heads of loops that are not worth unrolling. */
  readonly rolled = new Set<number>();
  /** The blocks that each `new` in it can give. */
  readonly pools = new Map<string, Slot[]>();
  /** Whether the path that is being followed has it on its stack. */
  isActive = false;
  /** The guard under which it was last called. */
  entered: Guard | undefined;
  private readonly locals = new Map<Variable, Slot>();
  private readonly callees = new Map<number, Map<Func, Frame>>();

  /** `call` is the index of the caller's instruction. */
  constructor(
    readonly actor: Actor,
    func: Func,
    readonly caller?: Frame,
    readonly call = 0,
  ) {
    this.code = codeOf(func);
    this.life = new Slot(BOOL, { name: `${actor.key}.(in ${func.plainName})`, span: func.span, kind: "global" }, true);
  }

  local(variable: Variable): Slot {
    const { type, name, span } = variable;
    return this.locals.get(variable) ?? this.keep(variable, new Slot(type, { name, span, kind: "local" }));
  }

  keep(variable: Variable, slot: Slot, isAdopted = false): Slot {
    this.locals.set(variable, slot);
    homes.set(slot, { frame: this, variable, isAdopted });
    return slot;
  }

  callee(at: number, func: Func): Frame {
    const frames = this.callees.get(at) ?? new Map<Func, Frame>();
    this.callees.set(at, frames);
    if (!frames.has(func)) frames.set(func, new Frame(this.actor, func, this, at));
    return frames.get(func)!;
  }

  /** Itself and its callers, each with the instruction that it is at. */
  *stack(at: number): Generator<readonly [Frame, number]> {
    for (
      let [frame, index]: [Frame | undefined, number] = [this, at];
      frame;
      [frame, index] = [frame.caller, frame.call]
    )
      yield [frame, index];
  }

  /** The innermost place in the user's own text. */
  spanAt(at: number): Span | undefined {
    return this.code.function.library ? this.caller?.spanAt(this.call) : this.code.instructions[at]!.span;
  }

  isInEndlessLoop(at: number): boolean {
    return [...this.stack(at)].some(([{ code }, index]) => isEndlessAt(code, index));
  }

  /** Whether the value of the local may matter once that instruction is reached. May say yes wrongly. */
  needs(variable: Variable, at: number): boolean {
    const [first, last] = lifetimesOf(this.code).get(variable) ?? [0, -1];
    return first <= at && at <= last;
  }
}

const lifetimes = new WeakMap<Code, Map<Variable, [first: number, last: number]>>();

function lifetimesOf(code: Code): Map<Variable, [first: number, last: number]> {
  if (lifetimes.has(code)) return lifetimes.get(code)!;
  const found = new Map<Variable, [number, number]>(code.function.parameters.map((each) => [each, [-1, -1]]));
  for (const [at, instruction] of code.instructions.entries())
    forEachVariable(instruction, (variable, escapes) => {
      const [first, last] = found.get(variable) ?? [at, at];
      const loops = code.loops.filter(({ head, end }) => first < head && head <= at && at <= end);
      found.set(variable, [first, escapes ? Infinity : Math.max(last, at, ...loops.map(({ end }) => end))]);
    });
  lifetimes.set(code, found);
  return found;
}

type Visit = (variable: Variable, escapes: boolean) => void;

function forEachVariable(node: Instruction | Expression | Place, visit: Visit, isAddressed = false): void {
  if ("variable" in node) visit(node.variable, isAddressed || !isScalar(node.variable.type));
  if ("result" in node && node.result) visit(node.result, false);
  for (const [name, part] of Object.entries(node))
    if (name !== "type" && name !== "of")
      for (const operand of [part].flat())
        if (typeof operand === "object" && "kind" in operand) forEachVariable(operand, visit, node.kind === "address");
}
