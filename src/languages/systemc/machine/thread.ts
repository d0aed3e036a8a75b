/** A stack of calls, which runs until it ends or is told to pause. */
import type { Span } from "../../../source/span.ts";
import { isEndlessAt } from "./code.ts";
import type { Routine } from "./compile.ts";
import { Fault } from "./faults.ts";
import { Slot, type Value } from "./memory.ts";

const MAX_DEPTH = 50_000;

export interface Frame {
  readonly routine: Routine;
  readonly slots: Slot[];
  /** Where the caller wants the value. */
  readonly result: Slot | undefined;
  /** The instruction after the one that is running. */
  next: number;
}

export class Thread {
  readonly frames: Frame[] = [];
  private top: Frame | undefined;

  get hasEnded(): boolean {
    return this.frames.length === 0;
  }

  get isInEndlessLoop(): boolean {
    return this.frames.some(({ routine, next }) => isEndlessAt(routine.code, next - 1));
  }

  enter(routine: Routine, values: readonly Value[], result?: Slot): void {
    if (this.frames.length === MAX_DEPTH) throw new Fault(`calls are nested more than ${MAX_DEPTH} deep`);
    const slots = routine.code.function.parameters.map(({ type }, at) => {
      const slot = new Slot(type, routine.origins[at]!);
      slot.value = values[at];
      return slot;
    });
    this.top = { routine, slots, result, next: 0 };
    this.frames.push(this.top);
  }

  leave(value?: Value): void {
    const { slots, result } = this.frames.pop()!;
    for (const slot of slots) if (slot) slot.alive = false;
    if (result) result.value = value;
    this.top = this.frames.at(-1);
  }

  /** Makes `run` return after this instruction. */
  pause(): void {
    this.top = undefined;
  }

  /** Takes at most so many steps. Tells whether it has ended or paused. */
  run(steps: number): boolean {
    this.top = this.frames.at(-1);
    for (let left = steps; left > 0; left--) {
      const frame = this.top;
      if (!frame) return true;
      frame.routine.steps[frame.next++]!(frame, this);
    }
    return !this.top;
  }

  /** The innermost place in the user's own text. */
  get span(): Span | undefined {
    const frame = this.frames.findLast(({ routine }) => !routine.code.function.library);
    return frame?.routine.code.instructions[Math.max(0, frame.next - 1)]?.span;
  }
}
