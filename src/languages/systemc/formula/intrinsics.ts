/** What the built-in library cannot say in C++. Output and the scheduler's bookkeeping are no part of a formula. */
import type { Expression, IntegerType } from "../cpp/core.ts";
import { evaluate, moved, sizeAt } from "./evaluate.ts";
import { asCondition, asNumber, inSort } from "./integers.ts";
import {
  atMost,
  below,
  between,
  constantOf,
  FALSE,
  minus,
  plus,
  substitution,
  type Term,
  TRUE,
  ZERO,
} from "./logic.ts";
import type { Machine } from "./machine.ts";
import { leavesOf, parametersOf, SIZE } from "./shapes.ts";
import { unsupported, zeroOf } from "./state.ts";
import { either, mapped, type Pointer, pointerTo, type Value } from "./values.ts";

type Call = Extract<Expression, { kind: "intrinsic" }>;

const SILENT = /^(print|printf|stream_set|stream_new|request_update|next_trigger|srand|stop|trace\w*)$/;
const ERROR_SEVERITY = 2n;

export function intrinsic(machine: Machine, call: Call): Value {
  const { name, type } = call;
  const values = call.arguments.map((each) => (each.type.kind === "double" ? ZERO : evaluate(machine, each)));
  const [list, at, count] = values as [Pointer, Term, Term];
  const textAt = (index: number): string | undefined => {
    const argument = call.arguments[index];
    return argument?.kind === "text" ? argument.value : undefined;
  };
  if (SILENT.test(name) || type.kind === "text" || machine.isDead) return zeroOf(type);
  switch (name) {
    case "assert":
      machine.require(
        asCondition(values[0] as Term),
        textAt(1) ? `assertion failed: ${textAt(1)}` : "an assertion fails",
      );
      break;
    case "report":
      if ((constantOf(values[0] as Term) ?? ERROR_SEVERITY) >= ERROR_SEVERITY)
        machine.require(FALSE, "an error is reported");
      break;
    case "unbound":
      machine.require(FALSE, "a port is not bound");
      break;
    case "exit":
      machine.leave({ kind: "stop" });
      break;
    case "notify":
    case "notify_after":
    case "cancel":
      machine.write(
        moved(list, (shape, indices) => [shape.notified(), indices]),
        name === "cancel" ? FALSE : TRUE,
      );
      break;
    case "wait":
      wait(machine);
      break;
    case "elaborating":
      return zeroOf(type);
    case "rand":
      return machine.store.some(machine.store.numbered("rand"), SIZE);
    case "now":
    case "triggered":
    case "delta_count":
    case "process_self":
    case "stopped":
      machine.notes.gaps.add("what the scheduler knows, such as the time, is left open");
      return machine.store.some(machine.store.numbered(name), type);
    case "list_size":
      return inSort(machine.load(sizeAt(list), SIZE) as Term, type as IntegerType);
    case "list_insert":
    case "list_erase":
      splice(machine, list, asNumber(at), asNumber(count), name === "list_insert");
      break;
    case "text_chars":
      return pointerTo(machine.store.root("text", SIZE, "unknown"));
    default:
      throw unsupported(
        name.startsWith("text") ? "a computation on strings" : `'${name.replaceAll("_", " ")}'`,
        machine.span,
      );
  }
  return zeroOf(type);
}

/** Ends the step; or begins it, if this is the wait that it was looking for. */
export function wait(machine: Machine): void {
  const { sought, trail, frames } = machine;
  if (!sought) {
    const locals = frames.flatMap((frame) => [...frame.locals.values()]);
    machine.leave({ kind: "wait", site: { trail: [...trail], span: machine.span }, locals });
  } else if (trail.length === sought.trail.length && trail.every((each, at) => each === sought.trail[at])) {
    // What is left is where `this`, references and pointer parameters point.
    const isFixed = (value: Value): boolean =>
      value instanceof Map && [...(value as Pointer).values()].every(({ indices }) => indices.length === 0);
    const pointers = [...machine.state.memory].filter(([shape]) => !shape.isVisible && shape.type.kind === "pointer");
    if (!pointers.every(([, value]) => isFixed(value)))
      throw unsupported("a reference to an element that is held across a wait", machine.span);
    machine.sought = undefined;
    machine.state = { facts: [], memory: new Map(pointers) };
  }
}

function splice(machine: Machine, list: Pointer, at: Term, count: Term, isInsert: boolean): void {
  if (list.size !== 1) throw unsupported("a change to one of several containers", machine.span);
  const [shape, { indices }] = [...list][0]!;
  const size = machine.load(sizeAt(list), SIZE) as Term;
  const end = isInsert ? at : plus(at, count);
  machine.require(atMost(ZERO, at), `a position is outside ${shape.title}`);
  machine.require(atMost(end, size), `a position is outside ${shape.title}`);
  const element = shape.element();
  // What lies past the end does not matter, so nothing moves for a change there.
  for (const [leaf] of machine.knows(atMost(size, end)) ? [] : leavesOf(element, element, element.type)) {
    const index = parametersOf(leaf)[shape.dimensions]!;
    const content = machine.store.content(machine.state, leaf);
    const shifted = mapped(content, substitution([[index, isInsert ? minus(index, count) : plus(index, count)]]));
    machine.write(pointerTo(leaf, indices), either(below(index, at), content, shifted));
  }
  for (const [leaf] of isInsert
    ? leavesOf(element, element, element.type).filter(([each]) => each.key === "size")
    : []) {
    const isNew = between(at, parametersOf(leaf)[shape.dimensions]!, plus(at, count));
    machine.write(pointerTo(leaf, indices), either(isNew, ZERO, machine.store.content(machine.state, leaf)));
  }
  machine.write(sizeAt(list), isInsert ? plus(size, count) : minus(size, count));
}
