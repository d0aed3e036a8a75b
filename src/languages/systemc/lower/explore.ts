/** Finds the segments of all actors, from the state that elaboration has left. */
import { literal, TRUE, termCount } from "../../../model/bits/terms.ts";
import { dispatched } from "../machine/compile.ts";
import { Refusal } from "../machine/faults.ts";
import type { Process } from "../machine/structure.ts";
import { follow } from "./execute.ts";
import { type Actor, Frame } from "./frames.ts";
import type { Exit, Segment } from "./segment.ts";
import type { World } from "./world.ts";

const MAX_WORK = 10_000_000;
const MAX_TERMS = 500_000;

export function addProcess(world: World, process: Process): void {
  const { kind, name, module, span } = process;
  world.add({ key: name, kind, function: dispatched(process.function, module), receiver: module, process, span });
}

/** Takes over `sc_main` in its first `sc_start`. Gives that wait. */
export function adoptMain(world: World): Exit {
  const { main, request, program } = world.run;
  const span = main.frames.find(({ routine }) => !routine.code.function.library)?.routine.code.function.span;
  const actor: Actor = { key: "sc_main", kind: "main", function: program.main!, span: span ?? program.main!.span };
  let [frame, next]: [Frame | undefined, number] = [undefined, 0];
  for (const { routine, slots, next: at } of main.frames) {
    frame = frame ? frame.callee(next - 1, routine.code.function) : new Frame(actor, routine.code.function);
    frame.life.value = 1n;
    for (const [variable, index] of routine.locals) if (slots[index]) frame.keep(variable, slots[index], true);
    next = at;
  }
  const duration = request!.duration;
  const exit: Exit = {
    guard: TRUE,
    span: main.span,
    stores: new Map(),
    wait: world.awaited([], false, duration !== undefined),
    delay: duration === undefined ? undefined : literal(64, duration),
    next: world.segment(frame!, next),
  };
  world.actors.set(actor, exit.next!);
  return exit;
}

export function explore(world: World): void {
  const terms = termCount();
  // A set is iterated in the order of insertion, and sees what is added meanwhile.
  for (const segment of world.pending) {
    if (world.work > MAX_WORK || termCount() - terms > MAX_TERMS) {
      const message = "the program is too large to be verified";
      throw new Refusal("too-large", message, segment.frame.actor.span, "a smaller --bound may help, such as 3");
    }
    world.pending.delete(segment);
    follow(world, segment);
  }
}

export function reachableFrom(start: Segment): Segment[] {
  const found = new Set([start]);
  for (const { exits } of found) for (const { next } of exits) if (next) found.add(next);
  return [...found];
}
