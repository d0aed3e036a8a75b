/** Where an expression or a statement is elaborated, and what comes of an expression. */
import { read } from "../../../kernel/reads.ts";
import type { Span } from "../../../source/span.ts";
import type { Clock } from "../assertions/clocks.ts";
import type { Scope } from "../elaborate/scope.ts";
import { fail, unsupported } from "../problem.ts";
import type { Frame } from "../statements/calls.ts";
import type { Entered, Way } from "../statements/disable.ts";
import type { Thread } from "../statements/thread.ts";
import { type Bits, extend, known, number } from "../values/bits.ts";
import type { Place, Storage } from "../values/places.ts";
import { REAL, type Type } from "../values/types.ts";

export interface Site {
  readonly scope: Scope;
  /** Where code goes. Without it, an expression can have no effects. */
  readonly thread?: Thread;
  /** Collects the variables that are read, for `@*` and its kin. */
  readonly reads?: Set<Storage>;
  /** Whether those that functions read count too. */
  readonly seesIntoCalls?: boolean;
  /** The counters of the loops that are being unrolled. */
  readonly fixed?: ReadonlyMap<Storage, Bits>;
  /** How often those loops repeat this. */
  readonly turns?: number;
  readonly isConstant?: boolean;
  /** Whether a constant condition rules this out, so that the files that it names need not exist. */
  readonly isDead?: boolean;
  /** For `$past` and its kin. */
  readonly clock?: Clock;
  /** How many calls and templates are open. */
  readonly depth?: number;
  readonly frame?: Frame;
  readonly loop?: { readonly exit: Way; readonly next: Way };
  readonly blocks?: readonly Entered[];
  readonly isAutomatic?: boolean;
  /** What this is part of, if that cannot wait: "a function". */
  readonly timeless?: string;
  /** Whether waiting here for ever is a deadlock. */
  readonly mustEnd?: boolean;
  /** When its immediate assertions are judged, if not at once: on `settled` values, or in the `first` cycle. */
  readonly judged?: "settled" | "first";
  readonly isCombinational?: boolean;
  /** Whether this runs after an assertion has failed, so that `$error` is no failure of its own. */
  readonly isReaction?: boolean;
}

/** An expression whose own type is known, and whose value depends on its context (IEEE 1800 §11.6, §11.8). */
export interface Operand {
  readonly type: Type;
  /** The value at a width no less than its own. Each call writes the code for its effects again. */
  at(width: number, signed: boolean): Bits;
  readonly hasEffects?: boolean;
  /** Only constants are real. */
  readonly real?: number;
  /** For what can be selected from or assigned to. */
  readonly place?: () => Place;
  readonly isNet?: boolean;
}

export const bitsOf = (operand: Operand): Bits => operand.at(operand.type.width, operand.type.signed);

/** One whose value takes no notice of its context, and is then extended. */
export function selfDetermined(type: Type, value: () => Bits, parts: readonly Operand[] = []): Operand {
  return { type, at: (width, signed) => extend(value(), width, signed), hasEffects: haveEffects(parts) };
}

export const constant = (type: Type, bits: Bits): Operand => selfDetermined(type, () => bits);
export const haveEffects = (parts: readonly Operand[]): boolean => parts.some((part) => part.hasEffects);

export function realOperand(real: number): Operand {
  const rounded = Number.isFinite(real) ? BigInt(Math.sign(real) * Math.round(Math.abs(real))) : 0n;
  return { type: REAL, real, at: (width) => number(width, rounded) };
}

export function integral(operand: Operand, span: Span): Operand {
  if (operand.type.isUnpacked) fail("bad-operand", "an unpacked array or struct cannot be used here", span);
  return operand.real === undefined ? operand : fail("bad-operand", "a real number cannot be used here", span);
}

/** What is read out of range, and what dividing by zero gives. Where there is no x, an input stands for any value. */
export function missingAt({ scope, reads, isConstant, thread }: Site, span: Span): (type: Type) => Bits {
  const { world } = scope;
  if (!world.mode.freesUnknowns || isConstant || thread?.trial === "constant") return world.missing;
  return (type) => {
    if (!type.isFourState) return world.missing(type);
    const inputs = scope.home.keep(span, () => new Map<number, Storage>());
    const { width } = type;
    if (!inputs.has(width)) inputs.set(width, { name: "x", type, value: world.unknownInput(width, span) });
    reads?.add(inputs.get(width)!);
    return known(read(inputs.get(width)!.value));
  };
}

/** The thread, for something that has an effect. */
export function threadAt({ thread, isConstant }: Site, what: string, span: Span): Thread {
  if (thread) return thread;
  if (isConstant) fail("not-constant", `${what} is not a constant`, span);
  unsupported(`${what} in an event, a property or a connection that cannot have effects`, span);
}
