/** Turns the instructions of a function into closures, which run several times as fast as a walk over them would. */
import type { Span } from "../../../source/span.ts";
import type { Expression, Func, Place, Variable } from "../cpp/core.ts";
import { allocate, checked, copy, followed, free, load, store, zero } from "./access.ts";
import { type Call, type Code, type Instruction, type IntrinsicCall, isMain } from "./code.ts";
import { FAULTS, Fault } from "./faults.ts";
import { codeOf } from "./flatten.ts";
import { describe, distance, moved, type Origin, Slot, type Texts, type Value, zeroOf } from "./memory.ts";
import { type Complain, castTo, comparison, conversion, operation, overriderOf } from "./scalars.ts";
import type { Frame, Thread } from "./thread.ts";
import { isScalar, targetOf } from "./types.ts";

/** What running code needs of the world around it. */
export interface Surroundings {
  readonly texts: Texts;
  readonly complain: Complain;
  global(variable: Variable): Slot;
  intrinsic(call: IntrinsicCall & { readonly span: Span }): (values: Value[]) => Value;
}

export type Step = (frame: Frame, thread: Thread) => void;
type Getter<Result = Value> = (frame: Frame) => Result;

export class Routine {
  readonly code: Code;
  /** Where a frame keeps each local. The parameters come first. */
  readonly locals = new Map<Variable, number>();
  readonly origins: Origin[] = [];
  readonly steps: Step[];

  constructor(
    func: Func,
    private readonly world: Surroundings,
    private readonly routineOf: (func: Func) => Routine,
  ) {
    this.code = codeOf(func);
    for (const parameter of func.parameters) this.indexOf(parameter);
    // Much of a function never runs, so each step is compiled when it is first taken.
    this.steps = this.code.instructions.map((instruction, at) => (frame, thread) => {
      this.steps[at] = this.step(instruction);
      this.steps[at](frame, thread);
    });
  }

  private indexOf(variable: Variable): number {
    if (!this.locals.has(variable)) {
      this.locals.set(variable, this.origins.length);
      this.origins.push({ name: variable.name, span: variable.span, kind: "local" });
    }
    return this.locals.get(variable)!;
  }

  private step(instruction: Instruction): Step {
    switch (instruction.kind) {
      case "evaluate":
        return this.value(instruction.value);
      case "declare": {
        const { variable } = instruction;
        if (!isScalar(variable.type)) return this.renew(variable);
        const [slot, value] = [this.variable(variable), instruction.value && this.value(instruction.value)];
        return (frame) => {
          slot(frame).value = value?.(frame);
        };
      }
      case "assign": {
        const [value, place] = [this.value(instruction.value), this.place(instruction.place)];
        return (frame) => {
          const stored = value(frame);
          store(place(frame), stored);
        };
      }
      case "copy": {
        const [to, from] = [this.place(instruction.place), this.place(instruction.from)];
        return (frame) => copy(to(frame), from(frame), instruction.place.type);
      }
      case "zero": {
        const place = this.place(instruction.place);
        return (frame) => zero(place(frame), instruction.place.type);
      }
      case "become": {
        const object = this.place(instruction.object);
        return (frame) => {
          checked(object(frame)).value = instruction.class;
        };
      }
      case "free": {
        const pointer = this.value(instruction.pointer);
        return (frame) => free(pointer(frame) as Slot | null);
      }
      case "allocate": {
        const count = instruction.count && this.value(instruction.count);
        const origin: Origin = { name: "", span: instruction.span, kind: "heap" };
        return this.giving(instruction.result, (frame) => allocate(instruction.of, count?.(frame) as bigint, origin));
      }
      case "draw": {
        const { span, result } = instruction;
        const rand = this.world.intrinsic({ kind: "intrinsic", name: "rand", arguments: [], span });
        const [count, remainder] = [
          this.value(instruction.count),
          operation("%", result.type, true, this.world.complain),
        ];
        return this.giving(result, (frame) => remainder(rand([]), count(frame)));
      }
      case "intrinsic": {
        const [perform, values] = [this.world.intrinsic(instruction), this.values(instruction.arguments)];
        return this.giving(instruction.result, (frame) => perform(values(frame)));
      }
      case "call":
        return this.call(instruction);
      case "branch": {
        const test = this.value(instruction.test);
        return (frame) => {
          if (test(frame) === 0n) frame.next = instruction.otherwise;
        };
      }
      case "jump":
        return (frame) => {
          frame.next = instruction.to;
        };
      case "return": {
        const value = instruction.value && this.value(instruction.value);
        const { result, name } = this.code.function;
        return (frame, thread) => {
          if (!value && result.kind !== "void") this.world.complain(FAULTS.noResult(name));
          const returned = value ? value(frame) : zeroOf(result);
          if (returned && isMain(this.code.function)) throw new Fault(FAULTS.status);
          thread.leave(returned);
        };
      }
    }
  }

  private renew(variable: Variable): Step {
    const at = this.indexOf(variable);
    return (frame) => {
      frame.slots[at] = new Slot(variable.type, this.origins[at]!);
    };
  }

  private giving(result: Variable | undefined, value: Getter): Step {
    if (!result) return value;
    const slot = this.variable(result);
    return (frame) => {
      slot(frame).value = value(frame);
    };
  }

  private call({ callee, virtual, result, arguments: operands }: Call): Step {
    const values = this.values(operands);
    const slot = result && this.variable(result);
    if (!("kind" in callee) && !virtual) {
      const routine = this.routineOf(callee);
      return (frame, thread) => thread.enter(routine, values(frame), slot?.(frame));
    }
    const named = "kind" in callee ? this.value(callee) : () => callee;
    return (frame, thread) => {
      const [func, given] = [named(frame) as Func | null, values(frame)];
      if (!func) throw new Fault(FAULTS.null);
      thread.enter(this.routineOf(dispatched(func, given[0])), given, slot?.(frame));
    };
  }

  private variable(variable: Variable): Getter<Slot> {
    if (variable.global) {
      const slot = this.world.global(variable);
      return () => slot;
    }
    const at = this.indexOf(variable);
    const make = (frame: Frame): Slot => {
      frame.slots[at] = new Slot(variable.type, this.origins[at]!);
      return frame.slots[at];
    };
    return (frame) => frame.slots[at] ?? make(frame);
  }

  private place(place: Place): Getter<Slot> {
    switch (place.kind) {
      case "variable":
        return this.variable(place.variable);
      case "field": {
        const object = this.place(place.object);
        const { field } = place;
        return (frame) => object(frame).field(field);
      }
      case "element": {
        const [array, index] = [this.place(place.array), this.value(place.index)];
        return (frame) => array(frame).part(keyOf(index(frame) as bigint));
      }
      case "target": {
        const pointer = this.value(place.pointer);
        return (frame) => followed(pointer(frame));
      }
    }
  }

  private values(expressions: readonly Expression[]): Getter<Value[]> {
    const getters = expressions.map((expression) => this.value(expression));
    return (frame) => getters.map((get) => get(frame));
  }

  private value(node: Expression): Getter {
    const { complain, texts } = this.world;
    switch (node.kind) {
      case "integer":
      case "double":
        return constantly(node.value);
      case "text":
        return constantly(node.type.kind === "text" ? node.value : texts.pointerTo(node.value, node.span));
      case "function":
        return constantly(node.function);
      case "load":
        return this.load(node.place);
      case "address":
        return node.place.kind === "target" ? this.value(node.place.pointer) : this.place(node.place);
      case "arithmetic":
        return this.both(node, operation(node.operator, node.type, node.checked, complain));
      case "compare": {
        const test = comparison(node.operator, node.left.type);
        return this.both(node, (a, b) => (test(a, b) ? 1n : 0n));
      }
      case "offset":
        return this.both(node, (a, b) => (b === 0n ? a : moved(followed(a), keyOf(b as bigint), targetOf(node.type))));
      case "distance":
        return this.both(node, (a, b) => distance(a as Slot | null, b as Slot | null, targetOf(node.left.type)));
      case "convert": {
        const [operand, convert] = [this.value(node.operand), conversion(node.operand.type, node.type, complain)];
        return (frame) => convert(operand(frame));
      }
      case "cast": {
        const operand = this.value(node.operand);
        if (node.way === "up") return operand;
        return (frame) => {
          const object = operand(frame) as Slot | null;
          return object && castTo(node.way, node.type, object, object.value);
        };
      }
      default:
        return constantly(null);
    }
  }

  private both(node: { left: Expression; right: Expression }, apply: (a: Value, b: Value) => Value): Getter {
    const [left, right] = [this.value(node.left), this.value(node.right)];
    return (frame) => apply(left(frame), right(frame));
  }

  private load(place: Place): Getter {
    const get = this.place(place);
    const missing = (slot: Slot): Value => {
      this.world.complain(FAULTS.uninitialised(describe(slot)));
      return zeroOf(slot.type);
    };
    const isPlain = place.kind === "variable";
    return (frame) => {
      const slot = get(frame);
      const value = isPlain ? slot.value : load(slot);
      return value === undefined ? missing(slot) : value;
    };
  }
}

export function dispatched(func: Func, receiver: Value): Func {
  if (!func.virtual) return func;
  const object = checked(followed(receiver));
  return overriderOf(func, object, object.value);
}

/** An unsigned index that has wrapped round is as far outside as a negative one. */
export function keyOf(index: bigint): number {
  const key = Number(index);
  return Math.abs(key) < 2 ** 40 ? key : -(2 ** 40);
}

function constantly(value: Value): Getter {
  return () => value;
}
