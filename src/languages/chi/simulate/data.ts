/** Values as the simulator holds them. */
import type { Span } from "../../../source/span.ts";
import type { Type, Value } from "../program.ts";

export type Datum = boolean | number | string | List | Sampler;

/** A distribution. */
export type Sampler = () => Datum;

/** What ends a run with an error. */
export class Fault extends Error {
  constructor(
    message: string,
    readonly span: Span,
  ) {
    super(message);
  }
}

/**
 * A list, set, vector or tuple: an unchanging stretch of an array that it may share with others. Only the list that
 * ends where the array does may append in place. So a queue takes constant time for each element, however long it is.
 */
export class List {
  constructor(
    private readonly items: Datum[],
    private readonly start = 0,
    readonly length = items.length,
  ) {}

  at(index: number): Datum {
    return this.items[this.start + index]!;
  }

  slice(from: number, to: number): List {
    return new List(this.items, this.start + from, to - from);
  }

  concat(other: List): List {
    const { start, length } = this;
    const isInPlace = length > 0 && start + length === this.items.length && start <= length + 16;
    if (!isInPlace) return new List(this.toArray().concat(other.toArray()));
    for (let index = 0; index < other.length; index++) this.items.push(other.at(index));
    return new List(this.items, start, length + other.length);
  }

  toArray(): Datum[] {
    return this.items.slice(this.start, this.start + this.length);
  }
}

/** A total order on the values of one type. */
export function order(one: Datum, other: Datum): number {
  if (!(one instanceof List && other instanceof List)) return one === other ? 0 : one < other ? -1 : 1;
  for (let index = 0; index < one.length && index < other.length; index++) {
    const difference = order(one.at(index), other.at(index));
    if (difference !== 0) return difference;
  }
  return one.length - other.length;
}

export function setOf(items: Datum[]): List {
  return new List(items.sort(order).filter((item, index) => index === 0 || order(items[index - 1]!, item) !== 0));
}

export const datumOf = (value: Value): Datum => (typeof value === "object" ? new List(value.map(datumOf)) : value);

export const constantOf = (datum: Datum): Value =>
  datum instanceof List ? datum.toArray().map(constantOf) : (datum as Value);

export function zeroOf(type: Type, span: Span): Datum {
  switch (type.kind) {
    case "bool":
      return false;
    case "string":
      return "";
    case "list":
    case "set":
      return new List([]);
    case "vector":
      return new List(new Array(type.length).fill(zeroOf(type.element, span)));
    case "tuple":
      return new List(type.fields.map((field) => zeroOf(field, span)));
    case "distribution":
      return () => {
        throw new Fault("this distribution is sampled before it has been given a value", span);
      };
    default:
      return 0;
  }
}

/** Six decimals, or six digits of a small number, without the zeros at the end. */
export function showNumber(value: number): string {
  if (Number.isInteger(value)) return String(value);
  return String(Number(Math.abs(value) < 0.1 ? value.toPrecision(6) : value.toFixed(6)));
}

const BRACKETS = { list: "[]", vector: "[]", set: "{}", tuple: "()" };

/** As Chi would write it. */
export function show(datum: Datum, type: Type): string {
  if (typeof datum === "function") return "a distribution";
  if (typeof datum === "number") return type.kind === "enum" ? type.members[datum]! : showNumber(datum);
  if (!(datum instanceof List)) return JSON.stringify(datum);
  const [open, close] = BRACKETS[type.kind as keyof typeof BRACKETS];
  return `${open}${datum
    .toArray()
    .map((item, index) => show(item, partOf(type, index)))
    .join(", ")}${close}`;
}

export function partOf(type: Type, index: number): Type {
  return type.kind === "tuple" ? type.fields[index]! : "element" in type ? type.element : type;
}
