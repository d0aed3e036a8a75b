/** Expressions and places. */
import type { Expression, IntegerType, Place } from "../cpp/core.ts";
import { call } from "./calls.ts";
import { executeAll, initialise } from "./execute.ts";
import { homeOf } from "./globals.ts";
import { asNumber, calculate, compare, convert, inSort } from "./integers.ts";
import { intrinsic } from "./intrinsics.ts";
import { and, atMost, below, ite, minus, not, number, or, plus, type Term, TRUE, ZERO } from "./logic.ts";
import type { Machine } from "./machine.ts";
import { type Shape, SIZE } from "./shapes.ts";
import { given, isDead, Restart, unsupported, zeroOf } from "./state.ts";
import { either, isNull, isPointer, NULL, type Pointer, pointerTo, same, type Target, type Value } from "./values.ts";

type Of<Kind> = Extract<Expression, { kind: Kind }>;

export const termOf = (machine: Machine, expression: Expression): Term => evaluate(machine, expression) as Term;
export const pointerOf = (machine: Machine, expression: Expression): Pointer =>
  evaluate(machine, expression) as Pointer;

export function moved(
  pointer: Pointer,
  move: (shape: Shape, indices: readonly Term[]) => [Shape, readonly Term[]],
): Pointer {
  return new Map(
    [...pointer].map(([from, { when, indices }]): [Shape, Target] => {
      const [shape, after] = move(from, indices);
      return [shape, { when, indices: after }];
    }),
  );
}

export const sizeAt = (list: Pointer): Pointer => moved(list, (shape, indices) => [shape.size(), indices]);

/** Texts and functions are only ever printed or passed on, so any number will do for them. */
export function evaluate(machine: Machine, expression: Expression): Value {
  const { type } = expression;
  if (machine.isDead) return zeroOf(type);
  if (type.kind === "double") throw unsupported("floating-point arithmetic", machine.span);
  switch (expression.kind) {
    case "integer":
      return inSort(number(expression.value), type as IntegerType);
    case "text":
      return type.kind === "pointer" ? pointerTo(machine.store.root("text", type.to, "unknown")) : ZERO;
    case "load":
      return machine.load(checked(machine, locate(machine, expression.place)), type);
    case "address":
      return locate(machine, expression.place, true);
    case "arithmetic": {
      const [a, b] = [expression.left, expression.right].map((side) => asNumber(termOf(machine, side))) as [Term, Term];
      return inSort(
        calculate(machine, expression.operator, a, b, type as IntegerType, expression.checked),
        type as IntegerType,
      );
    }
    case "compare":
      return comparison(machine, expression);
    case "choose":
      return choice(machine, expression);
    case "convert":
      return conversion(machine, expression);
    case "offset": {
      const [pointer, by] = [elements(machine, expression.left), termOf(machine, expression.right)];
      return moved(pointer, (shape, indices) => [shape, indices.with(-1, plus(indices.at(-1)!, by))]);
    }
    case "distance":
      return distance(machine, expression);
    case "cast":
      if (expression.way !== "up") throw unsupported("a cast to a derived class", machine.span);
      return evaluate(machine, expression.operand);
    case "call":
      return call(machine, expression);
    case "intrinsic":
      return intrinsic(machine, expression);
    case "allocate":
      return allocation(machine, expression);
    case "after":
      executeAll(machine, expression.statements);
      return evaluate(machine, expression.value);
    case "callPointer":
      throw unsupported("a call through a pointer", machine.span);
    default:
      return zeroOf(type);
  }
}

/** An index is checked where the element is used: `mayBePast` lets it equal the length until then. */
export function locate(machine: Machine, place: Place, mayBePast = false): Pointer {
  switch (place.kind) {
    case "variable":
      return pointerTo(homeOf(machine, place.variable));
    case "field":
      return moved(checked(machine, locate(machine, place.object)), (shape, indices) => [
        shape.field(place.field),
        indices,
      ]);
    case "element": {
      const array = checked(machine, locate(machine, place.array));
      const index = asNumber(termOf(machine, place.index));
      return moved(array, (shape, indices) => [shape.element(), [...indices, index]]);
    }
    case "target": {
      const pointer = pointerOf(machine, place.pointer);
      if (mayBePast && place.pointer.kind === "offset") return pointer;
      machine.require(not(isNull(pointer)), "a null pointer is followed");
      return pointer.size > 1 ? pointer : new Map([...pointer].map(([shape, to]) => [shape, { ...to, when: TRUE }]));
    }
  }
}

/** Requires that it is within its array. */
export function checked(machine: Machine, pointer: Pointer): Pointer {
  for (const [{ key, parent }, { when, indices }] of pointer) {
    if (key !== "element") continue;
    const { type, title } = parent!;
    if (type.kind === "array" && type.length === Infinity) {
      machine.notes.assumptions.add(`${title.replace(/^\*/, "")} points into an array that is long enough`);
      continue;
    }
    const index = indices.at(-1)!;
    const size = pointerTo(parent!.size(), indices.slice(0, -1));
    const length = type.kind === "array" ? number(type.length) : (machine.load(size, SIZE) as Term);
    machine.require(or(not(when), and(atMost(ZERO, index), below(index, length))), `an index is outside ${title}`);
  }
  return pointer;
}

/** A pointer that is used for arithmetic. */
function elements(machine: Machine, expression: Expression): Pointer {
  const pointer = pointerOf(machine, expression);
  for (const { key, parent } of pointer.keys()) {
    if (key === "element") continue;
    if (key !== "pointee") throw unsupported("arithmetic on a pointer that is not into an array", machine.span);
    machine.store.uses.arrays.add(parent!.title);
    throw new Restart();
  }
  return pointer;
}

function distance(machine: Machine, { left, right }: Of<"distance" | "offset" | "compare">): Term {
  const [a, b] = [elements(machine, left), elements(machine, right)];
  const shared = [...a].filter(([shape]) => b.has(shape));
  if (shared.length === 0 && !machine.isDead)
    throw unsupported("the distance of pointers into two arrays", machine.span);
  return shared.reduce(
    (rest, [shape, { when, indices }]) => ite(when, minus(indices.at(-1)!, b.get(shape)!.indices.at(-1)!), rest),
    ZERO,
  );
}

function comparison(machine: Machine, expression: Of<"compare">): Term {
  const { operator, left, right } = expression;
  if (left.type.kind === "text" || left.type.kind === "function")
    throw unsupported("a comparison of strings or functions", machine.span);
  if (left.type.kind === "pointer" && operator !== "==" && operator !== "!=")
    return compare(operator, distance(machine, expression), ZERO);
  const [a, b] = [evaluate(machine, left), evaluate(machine, right)];
  if (!isPointer(a) || !isPointer(b)) return compare(operator, a as Term, b as Term);
  for (const [{ key, parent, root }, { when }] of [...a, ...b]) {
    if (root.kind === "unknown") return machine.store.some(machine.store.numbered("unknown"), expression.type);
    if (a.size > 0 && b.size > 0) machine.comparesPointers = true;
    else if (when === TRUE) admitNull(machine, key === "element" ? parent! : { key, parent });
  }
  return operator === "==" ? same(a, b) : not(same(a, b));
}

/** An initial pointer that the code compares with null may be null. Ports are bound. */
function admitNull({ store, frames }: Machine, { key, parent }: Pick<Shape, "key" | "parent">): void {
  const { nullable } = store.uses;
  if (key !== "pointee" || frames.at(-1)!.func.library || parent!.text === "this" || nullable.has(parent!.title))
    return;
  nullable.add(parent!.title);
  throw new Restart();
}

function choice(machine: Machine, { test, yes, no }: Of<"choose">): Value {
  const condition = machine.decide(termOf(machine, test));
  const before = machine.state;
  machine.state = given(before, condition);
  const [first, after] = [evaluate(machine, yes), machine.state];
  machine.state = given(before, not(condition));
  const second = evaluate(machine, no);
  const value = isDead(after) ? second : machine.isDead ? first : either(condition, first, second);
  machine.join([after]);
  return value;
}

function conversion(machine: Machine, { operand, type }: Of<"convert">): Value {
  const value = evaluate(machine, operand);
  if (type.kind === "integer" && operand.type.kind === "integer")
    return convert(machine, value as Term, operand.type, type);
  const isUntyped = type.kind === "pointer" && type.to.kind === "void";
  if (isUntyped || value === NULL) return value;
  throw unsupported("a pointer that is converted to another type", machine.span);
}

function allocation(machine: Machine, { type, count }: Of<"allocate">): Pointer {
  const { to } = type as Extract<typeof type, { kind: "pointer" }>;
  const { store } = machine;
  if (store.rounds.length > 0) throw unsupported("'new' in a loop of unknown length", machine.span);
  const length = count && asNumber(termOf(machine, count));
  const shape = store.root(store.numbered("new"), length ? { kind: "list", of: to } : to, "allocated");
  initialise(machine, shape);
  if (!length) return pointerTo(shape);
  machine.write(pointerTo(shape.size()), length);
  return pointerTo(shape.element(), [ZERO]);
}
