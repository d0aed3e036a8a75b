/** The operators on known values. */
import type { Arithmetic, Class, Comparison, Func, IntegerType, Type } from "../cpp/core.ts";
import { FAULTS, Fault } from "./faults.ts";
import { comparePointers, reinterpreted, type Slot, type Value } from "./memory.ts";
import { classOf, isA, targetOf, wrap } from "./types.ts";

/** Told of an error after which a compiled program would go on. */
export type Complain = (message: string) => void;

const EXACT: Record<Exclude<Arithmetic, "<<" | ">>">, (a: bigint, b: bigint) => bigint> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / divisor(b),
  "%": (a, b) => a % divisor(b),
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
};

const REAL: Partial<Record<Arithmetic, (a: number, b: number) => number>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
};

function divisor(value: bigint): bigint {
  if (value === 0n) throw new Fault(FAULTS.division);
  return value;
}

export type Operation = (a: Value, b: Value) => Value;

export function operation(operator: Arithmetic, type: Type, checked: boolean, complain: Complain): Operation {
  if (type.kind === "double") {
    const real = REAL[operator]!;
    return (type.single ? (a: number, b: number) => Math.fround(real(a, b)) : real) as Operation;
  }
  const integer = type as IntegerType;
  if (operator === "<<" || operator === ">>") return shifting(operator, integer, checked, complain) as Operation;
  const exact = EXACT[operator];
  const [least, most] = rangeOf(integer);
  return (a, b) => {
    const result = exact(a as bigint, b as bigint);
    if (result >= least && result <= most) return result;
    if (checked && integer.signed) complain(FAULTS.overflow);
    return wrap(result, integer);
  };
}

function shifting(operator: "<<" | ">>", type: IntegerType, checked: boolean, complain: Complain) {
  const width = BigInt(type.width);
  return (a: bigint, count: bigint): bigint => {
    let by = count;
    if (count < 0n || count >= width) {
      if (checked) complain(FAULTS.shift);
      by = checked ? count & (width - 1n) : width;
    }
    return operator === "<<" ? wrap(a << by, type) : a >> by;
  };
}

export function rangeOf({ width, signed }: IntegerType): [least: bigint, most: bigint] {
  const count = 1n << BigInt(width);
  return signed ? [-count / 2n, count / 2n - 1n] : [0n, count - 1n];
}

type Test = (a: Value, b: Value) => boolean;

const ORDERS: Record<Comparison, (a: number, b: number) => boolean> = {
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
};

export function comparison(operator: Comparison, type: Type): Test {
  const order = ORDERS[operator];
  if (type.kind !== "pointer") return order as Test;
  return (a, b) => order(comparePointers(a as Slot | null, b as Slot | null), 0);
}

export function conversion(from: Type, to: Type, complain: Complain): (value: Value) => Value {
  if (to.kind === "double") return to.single ? (value) => Math.fround(Number(value)) : Number;
  if (to.kind === "pointer") return (value) => (value ? reinterpreted(value as Slot, targetOf(to)) : null);
  if (to.kind !== "integer") return (value) => value;
  const [least, most] = rangeOf(to);
  if (from.kind === "integer")
    return (value) => ((value as bigint) >= least && (value as bigint) <= most ? value : wrap(value as bigint, to));
  return (value) => {
    const whole = Number.isFinite(value) ? BigInt(Math.trunc(value as number)) : most + 1n;
    if (whole < least || whole > most) complain(FAULTS.conversion);
    return wrap(whole, to);
  };
}

/** `become` is the value of the object's slot. */
export function classNow(object: Slot, become: Value): Class | undefined {
  return (become as Class | undefined) ?? (object.type.kind === "class" ? object.type.class : undefined);
}

export function castTo(way: "up" | "down" | "dynamic", type: Type, object: Slot, become: Value): Slot | null {
  const actual = classNow(object, way === "dynamic" ? become : undefined);
  if (way === "up" || (actual && isA(actual, classOf(targetOf(type))))) return object;
  if (way === "down") throw new Fault(FAULTS.cast);
  return null;
}

export function overriderOf(func: Func, object: Slot, become: Value): Func {
  const found = classNow(object, become)?.overriders.get(func);
  if (!found) throw new Fault(FAULTS.pure);
  return found;
}
