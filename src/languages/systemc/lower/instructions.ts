/** What single instructions do on a path, and where a call may lead. */
import { and, FALSE, or, type Term, TRUE } from "../../../model/bits/terms.ts";
import type { Func, IntegerType } from "../cpp/core.ts";
import type { Instruction } from "../machine/code.ts";
import { type Slot, type Value, zeroOf } from "../machine/memory.ts";
import { overriderOf } from "../machine/scalars.ts";
import { isScalar } from "../machine/types.ts";
import { checked, copy, fill, followed, store } from "./access.ts";
import { evaluate, locate, sizeFor, termFor } from "./evaluate.ts";
import { draw, perform } from "./intrinsics.ts";
import type { Path } from "./path.ts";
import { allocate, free } from "./storage.ts";
import type { Abstract, Known } from "./values.ts";
import { kept } from "./world.ts";

interface Target {
  when: Term;
  /** Empty unless the call is virtual. */
  readonly receivers: Map<Known, Term>;
}

export function targetsOf(path: Path, named: Abstract, receiver: Abstract): Map<Func, Target> {
  const found = path.each(named, (known) => {
    const func = followed(known) as unknown as Func;
    if (!func.virtual) return [{ func, when: TRUE, object: undefined, is: TRUE }];
    const objects = path.each(receiver, (pointer) => {
      const object = checked(path, followed(pointer));
      return path.each(path.get(object), (become) => ({ func: overriderOf(func, object, become as Value), object }));
    });
    return objects.flatMap(([classes, is]) => classes.map(([each, when]) => ({ ...each, is, when: and(is, when) })));
  });
  const targets = new Map<Func, Target>();
  for (const [calls, isNamed] of found)
    for (const { func, when, object, is } of calls) {
      const target = kept(targets, func, () => ({ when: FALSE, receivers: new Map() }));
      target.when = or(target.when, and(isNamed, when));
      if (object) target.receivers.set(object, is);
    }
  return targets;
}

/** An instruction after which the path goes straight on. */
export function act(
  path: Path,
  instruction: Exclude<Instruction, { kind: "branch" | "jump" | "return" | "call" }>,
): void {
  const { frame } = path.walk;
  const each = (place: Abstract, work: (slot: Slot) => void): unknown => path.each(place, (slot) => work(slot as Slot));
  const usable = (slot: Slot): Slot => (slot.view ? slot : checked(path, slot));
  switch (instruction.kind) {
    case "evaluate":
      evaluate(path, instruction.value);
      break;
    case "declare": {
      const { variable, value } = instruction;
      if (isScalar(variable.type)) path.set(frame.local(variable), value && evaluate(path, value));
      else fill(path, frame.local(variable), variable.type, () => undefined);
      break;
    }
    case "assign": {
      const value = evaluate(path, instruction.value);
      each(locate(path, instruction.place), (slot) => store(path, slot, value));
      break;
    }
    case "copy": {
      const [sources, targets] = [locate(path, instruction.from), locate(path, instruction.place)];
      each(sources, (from) => each(targets, (to) => copy(path, usable(to), usable(from), instruction.place.type)));
      break;
    }
    case "zero":
      each(locate(path, instruction.place), (slot) => fill(path, usable(slot), instruction.place.type, zeroOf));
      break;
    case "become":
      each(locate(path, instruction.object), (slot) => path.set(slot, instruction.class));
      break;
    case "free":
      each(evaluate(path, instruction.pointer), (slot) => slot && free(path, slot));
      break;
    case "allocate": {
      const { of, count, result } = instruction;
      path.set(frame.local(result), allocate(path, of, count && sizeFor(path, count)));
      break;
    }
    case "draw":
      path.set(
        frame.local(instruction.result),
        draw(path, termFor(path, instruction.count), instruction.result.type as IntegerType),
      );
      break;
    case "intrinsic": {
      const value = perform(path, instruction);
      if (instruction.result) path.set(frame.local(instruction.result), value);
    }
  }
}
