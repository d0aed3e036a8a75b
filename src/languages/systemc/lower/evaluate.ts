/** The values of flattened expressions on a path. A place is given as a pointer to it. */
import { arithmetic, FALSE, literal, type Term, TRUE } from "../../../model/bits/terms.ts";
import { type Expression, type IntegerType, type Place, sizeOf, type Type } from "../cpp/core.ts";
import { keyOf } from "../machine/compile.ts";
import { FAULTS, Fault, Refusal } from "../machine/faults.ts";
import { describe, distance, extentOf, moved, type Slot, sequenceOf, type Value } from "../machine/memory.ts";
import { castTo, comparison, conversion, operation } from "../machine/scalars.ts";
import { BOOL, targetOf } from "../machine/types.ts";
import { followed, load, roomOf } from "./access.ts";
import { calculate, compare, converted } from "./integers.ts";
import type { Path } from "./path.ts";
import { isNatural, isValue, rangeOf } from "./ranges.ts";
import {
  type Abstract,
  Bits,
  combine,
  definedness,
  fromCases,
  fromTerm,
  type Known,
  Options,
  termOf,
} from "./values.ts";
import { MAX_TARGETS } from "./variables.ts";

const POINTER: Type = { kind: "pointer", to: { kind: "void" } };

function fail(message: string): never {
  throw new Fault(message);
}

/** Of an integer. */
export const termFor = (path: Path, node: Expression): Term => termOf(evaluate(path, node), node.type as IntegerType);

export function evaluate(path: Path, node: Expression): Abstract {
  switch (node.kind) {
    case "integer":
    case "double":
      return node.value;
    case "text":
      return node.type.kind === "text" ? node.value : path.world.run.texts.pointerTo(node.value, node.span);
    case "function":
      return node.function;
    case "load":
      if (node.place.kind === "variable") {
        const slot = locate(path, node.place) as Slot;
        return initialised(path, slot, path.get(slot));
      }
      return path.map(locate(path, node.place), node.type, (slot) =>
        initialised(path, slot as Slot, load(path, slot as Slot)),
      );
    case "address":
      return node.place.kind === "target" ? evaluate(path, node.place.pointer) : locate(path, node.place);
    case "arithmetic":
    case "compare":
      return binary(path, node);
    case "offset":
      return offset(
        path,
        evaluate(path, node.left),
        evaluate(path, node.right),
        node.right.type as IntegerType,
        node.type,
      );
    case "distance": {
      const { left, right } = node;
      return path.apply([evaluate(path, left), evaluate(path, right)], [left.type, right.type], node.type, ([a, b]) =>
        distance(a as Slot | null, b as Slot | null, targetOf(left.type)),
      );
    }
    case "convert": {
      const [value, from, to] = [evaluate(path, node.operand), node.operand.type, node.type];
      if (value instanceof Bits && to.kind === "integer")
        return fromTerm(converted(value.term, from as IntegerType, to.width), to);
      const convert = conversion(from, to, fail);
      return path.apply([value], [from], to, ([known]) => convert(known as Value));
    }
    case "cast": {
      const value = evaluate(path, node.operand);
      if (node.way === "up") return value;
      return path.map(value, node.type, (known) => {
        const object = known as Slot | null;
        return (
          object &&
          path.map(path.get(object), node.type, (become) => castTo(node.way, node.type, object, become as Value))
        );
      });
    }
    default:
      return null;
  }
}

function initialised(path: Path, slot: Slot, value: Abstract): Abstract {
  path.require(definedness(value), () => FAULTS.uninitialised(describe(slot)));
  if (value instanceof Bits) return fromTerm(value.term, slot.type as IntegerType);
  if (!(value instanceof Options) || !value.cases.has(undefined)) return value;
  return fromCases(new Map([...value.cases].filter(([known]) => known !== undefined)));
}

function binary(path: Path, node: Extract<Expression, { kind: "arithmetic" | "compare" }>): Abstract {
  const { left, right } = node;
  const [a, b] = [evaluate(path, left), evaluate(path, right)];
  if (a instanceof Bits || b instanceof Bits) {
    const type = left.type as IntegerType;
    const [x, y] = [termOf(a, type), termOf(b, right.type as IntegerType)];
    if (node.kind === "compare") return fromTerm(compare(node.operator, x, y, type.signed), BOOL);
    return fromTerm(calculate(node.operator, x, y, type, node.checked && !path.walk.isInFifo, path.require), type);
  }
  const test = node.kind === "compare" && comparison(node.operator, left.type);
  const apply = node.kind === "arithmetic" ? operation(node.operator, node.type, node.checked, fail) : undefined;
  const work = ([x, y]: Known[]): Abstract =>
    test ? BigInt(test(x as Value, y as Value)) : apply!(x as Value, y as Value);
  return left.type.kind === "integer"
    ? work([a, b] as Known[])
    : path.apply([a, b], [left.type, right.type], node.type, work);
}

export function locate(path: Path, place: Place): Abstract {
  switch (place.kind) {
    case "variable":
      return place.variable.global ? path.world.run.global(place.variable) : path.walk.frame.local(place.variable);
    case "field":
      return path.map(locate(path, place.object), POINTER, (object) => (object as Slot).field(place.field));
    case "target":
      return path.map(evaluate(path, place.pointer), POINTER, followed);
    case "element": {
      const [arrays, index] = [locate(path, place.array), evaluate(path, place.index)];
      return path.map(arrays, POINTER, (known) => {
        const array = known as Slot;
        if (!(index instanceof Bits)) return array.part(keyOf(index as bigint));
        const room = roomOf(path, array);
        // A negative index is as far outside when it is read without its sign.
        const term = index.term.width < 32 ? converted(index.term, place.index.type as IntegerType, 64) : index.term;
        const cases = indices(term, 0, room, array);
        if (rangeOf(term)[1] > room) cases.push([room + 2, compare(">", term, literal(term.width, room), false)]);
        return fromCases(new Map(cases.filter(([, is]) => is !== FALSE).map(([key, is]) => [array.part(key), is])));
      });
    }
  }
}

/** The numbers from `least` to `most` that a signed term may be. */
function indices(term: Term, least: number, most: number, within: Slot): [number, Term][] {
  const [low, high] = rangeOf(term);
  const [first, last] = isNatural(term) ? [Math.max(least, Number(low)), Math.min(most, Number(high))] : [least, most];
  if (last - first > MAX_TARGETS + 2) {
    const message = `${describe(within)} is indexed by a variable and has more than ${MAX_TARGETS} elements`;
    throw new Refusal("too-large", message, undefined, "make it smaller for verification, such as with -D");
  }
  const keys = Array.from({ length: Math.max(0, last - first + 1) }, (_, at) => first + at);
  return keys
    .map((key): [number, Term] => [key, isValue(term, BigInt.asUintN(64, BigInt(key)))])
    .filter(([, is]) => is !== FALSE);
}

/** C++ lets a pointer go one past the end. One before the start is let pass too, since loops that count down do that. */
function offset(path: Path, pointer: Abstract, count: Abstract, type: IntegerType, result: Type): Abstract {
  if (count === 0n) return pointer;
  const [target, term] = [targetOf(result), converted(termOf(count, type), type, 64)];
  return path.map(pointer, result, (known) => {
    const slot = followed(known);
    const [within, place, places] = rangeOfPointer(path, slot, target);
    const cases = place > places ? [] : indices(term, -1 - place, places - place, within);
    const [least, most] = [literal(64, -1 - place), literal(64, places + 1)];
    const isInside = cases.length === 0 ? FALSE : compare("<=", arithmetic("sub", term, least), most, false);
    path.require(rangeOf(term)[1] <= places - place ? TRUE : isInside, () => FAULTS.outside(describe(within)));
    return combine(
      cases.map(([by, is]) => [moved(slot, by, target), is]),
      result,
    );
  });
}

/** What it ranges over, at which of its places it is, and how many those are. */
function rangeOfPointer(path: Path, slot: Slot, target: Type): [Slot, number, number] {
  const sequence = sequenceOf(slot);
  if (sequence) return [sequence, slot.key, roomOf(path, sequence)];
  const { within, offset: at } = extentOf(slot);
  const bytes = within.type.kind === "list" ? roomOf(path, within) * sizeOf(within.type.of) : sizeOf(within.type);
  const place = Math.floor(at / sizeOf(target));
  return [within, place, place + Math.floor((bytes - at) / sizeOf(target))];
}

/** As 64 bits. */
export function sizeFor(path: Path, node: Expression): Term {
  return converted(termFor(path, node), node.type as IntegerType, 64);
}
