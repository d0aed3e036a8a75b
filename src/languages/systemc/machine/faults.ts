/** What a program must not do, and what Weft cannot do. */
import type { Span } from "../../../source/span.ts";

/** An error of the program. A span is given where the thrower knows better than the instruction. */
export class Fault extends Error {
  constructor(
    message: string,
    public span?: Span,
  ) {
    super(message);
  }
}

/** The program may be right, but is outside what can be run or verified. */
export class Refusal extends Error {
  constructor(
    readonly code: string,
    message: string,
    public span?: Span,
    readonly suggestion?: string,
  ) {
    super(message);
  }
}

export const FAULTS = {
  null: "a null pointer is followed",
  division: "division by zero",
  overflow: "signed overflow",
  shift: "a shift by a negative count, or by the width or more",
  conversion: "a floating-point value does not fit in the integer type",
  cast: "the object is not of the class that it is cast to",
  pure: "a pure virtual function is called",
  unrelated: "pointers into different objects are subtracted",
  free: "what is deleted did not come from new, or has been deleted already",
  count: "new is asked for a negative or a huge number of elements",
  constant: "a constant string is written to",
  restart: "sc_start is called after sc_stop",
  nestedStart: "sc_start is called by a process",
  wait: "wait is called outside a thread",
  nextTrigger: "next_trigger is called outside a method",
  immediate: "an event is notified immediately in the update phase",
  position: "the position is outside the container",
  noResult: (name: string): string => `'${name}' ends without returning a value`,
  uninitialised: (name: string): string => `${name} is read before it has a value`,
  outside: (name: string): string => `an access is outside ${name}`,
  ended: (name: string): string => `${name} is used after its life has ended`,
  status: "the program exits with a status other than 0",
  unbound: (port: string): string => `port ${port} is not bound`,
  writers: (signal: string, a: string, b: string): string => `signal ${signal} has two writers: ${a} and ${b}`,
} as const;
