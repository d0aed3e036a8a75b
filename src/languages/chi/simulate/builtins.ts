/** Chi's built-in functions, as closures over their arguments. */
import { UNARY } from "../../../hybrid/terms.ts";
import type { Expression } from "../program.ts";
import { type Datum, Fault, List, order, showNumber } from "./data.ts";
import type { Compute } from "./operators.ts";

const REAL_FUNCTIONS = { ...UNARY, ceil: Math.ceil, round: Math.round, log: Math.log10 };

export function builtin(
  { name, span }: Expression & { kind: "builtin" },
  values: readonly Compute[],
  precedes = (one: Datum, other: Datum): boolean => order(one, other) < 0,
): Compute {
  const list = values[0] as Compute<List>;
  const second = values[1]!;
  const filled = (): List => {
    const items = list();
    if (items.length === 0) throw new Fault(`${name} of an empty ${name === "pick" ? "set" : "list"}`, span);
    return items;
  };
  const cut = (items: List): number => {
    const count = second() as number;
    if (count < 0) throw new Fault(`${name} of ${count} elements`, span);
    return Math.min(count, items.length);
  };
  const of =
    (source: Compute<List>, part: (items: List) => Datum): Compute =>
    () =>
      part(source());
  switch (name) {
    case "len":
      return () => {
        const items = list() as List | string;
        return typeof items === "string" ? [...items].length : items.length;
      };
    case "hd":
    case "pick":
      return () => filled().at(0);
    case "tl":
      return of(filled, (items) => items.slice(1, items.length));
    case "hr":
      return of(filled, (items) => items.at(items.length - 1));
    case "tr":
      return of(filled, (items) => items.slice(0, items.length - 1));
    case "take":
      return of(list, (items) => items.slice(0, cut(items)));
    case "drop":
      return of(list, (items) => items.slice(cut(items), items.length));
    case "sort":
      return of(list, (items) => new List(items.toArray().sort((a, b) => +precedes(b, a) - +precedes(a, b))));
    case "insert":
      return of(list, (items) => inserted(items.toArray(), second(), precedes));
  }
  const apply = REAL_FUNCTIONS[name];
  const argument = values[0] as Compute<number>;
  return () => {
    const value = argument();
    const result = apply(value) + 0;
    if (Number.isFinite(result)) return result;
    throw new Fault(`${name}(${showNumber(value)}) has no real value`, span);
  };
}

function inserted(items: Datum[], item: Datum, precedes: (one: Datum, other: Datum) => boolean): List {
  const index = items.findIndex((other) => precedes(item, other));
  items.splice(index < 0 ? items.length : index, 0, item);
  return new List(items);
}
