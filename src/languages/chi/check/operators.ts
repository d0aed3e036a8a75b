/** The types that operators and built-in functions give. Each rule gives nothing if the operands do not fit. */
import type { BinaryOperator, Builtin, Distribution, Type } from "../program.ts";
import { BOOL, contains, fits, INT, isNumeric, join, NAT, REAL } from "../types.ts";

type Rule = (...types: Type[]) => Type | undefined;

const only = (type: Type | undefined, ...kinds: Type["kind"][]): Type | undefined =>
  type && kinds.includes(type.kind) ? type : undefined;
const isComparable = (type: Type | undefined): boolean => type !== undefined && !contains(type, "distribution");
const elementOf = (type: Type, ...kinds: Type["kind"][]): Type | undefined =>
  kinds.includes(type.kind) && "element" in type && type.element.kind !== "void" ? type.element : undefined;

export function binaryType(operator: BinaryOperator, left: Type, right: Type): Type | undefined {
  const both = join(left, right);
  switch (operator) {
    case "=>":
    case "or":
    case "and":
      return only(both, "bool");
    case "=":
    case "/=":
      return isComparable(both) ? BOOL : undefined;
    case "<":
    case "<=":
    case ">":
    case ">=":
      return only(both, "nat", "int", "real", "string") && BOOL;
    case "in":
      return (right.kind === "list" || right.kind === "set") && isComparable(join(left, right.element))
        ? BOOL
        : undefined;
    case "sub":
      return only(both, "set") && BOOL;
    case "/":
      return both && isNumeric(both) ? REAL : undefined;
    case "div":
      return only(both, "nat", "int");
    case "mod":
      return only(both, "nat", "int") && right;
    case "^":
      return both && isNumeric(both) ? (right.kind === "nat" ? left : REAL) : undefined;
    case "++":
      return only(both, "list", "string");
    case "--":
      return isComparable(both) ? only(both, "list", "set") : undefined;
    case "\\/":
    case "/\\":
      return only(both, "set");
    default:
      return only(both, "nat", "int", "real");
  }
}

const ofReal: Rule = (type) => (isNumeric(type!) ? REAL : undefined);
const rounding: Rule = (type) => (isNumeric(type!) ? NAT : undefined);
const end: Rule = (list) => elementOf(list!, "list");
const rest: Rule = (list) => only(list, "list");
const part: Rule = (list, count) => (fits(count!, INT) ? only(list, "list") : undefined);

/** With the number of arguments. Like a difference of naturals, a rounded number is checked where it is stored. */
export const BUILTINS: ReadonlyMap<string, readonly [number, Rule]> = new Map<Builtin, readonly [number, Rule]>([
  ["len", [1, (type) => only(type, "list", "set", "string") && NAT]],
  ["hd", [1, end]],
  ["hr", [1, end]],
  ["tl", [1, rest]],
  ["tr", [1, rest]],
  ["take", [2, part]],
  ["drop", [2, part]],
  ["sort", [1, rest]],
  ["insert", [2, (list, element) => join(list!, { kind: "list", element: element! })]],
  ["pick", [1, (set) => elementOf(set!, "set")]],
  ["abs", [1, (type) => (type!.kind === "int" ? NAT : only(type, "nat", "real"))]],
  ["sign", [1, (type) => (isNumeric(type!) ? INT : undefined)]],
  ...(["floor", "ceil", "round"] as const).map((name) => [name, [1, rounding]] as const),
  ...(["sqrt", "cbrt", "exp", "ln", "log"] as const).map((name) => [name, [1, ofReal]] as const),
  ...(["sin", "cos", "tan", "asin", "acos", "atan"] as const).map((name) => [name, [1, ofReal]] as const),
  ...(["sinh", "cosh", "tanh"] as const).map((name) => [name, [1, ofReal]] as const),
]);

/** The number of arguments, and the type of a sample, unless that is the type of the arguments. */
export const DISTRIBUTIONS: ReadonlyMap<string, readonly [number, Type?]> = new Map<Distribution, [number, Type?]>([
  ["constant", [1]],
  ["uniform", [2]],
  ["bernoulli", [1, BOOL]],
  ["binomial", [2, NAT]],
  ["geometric", [1, NAT]],
  ["poisson", [1, NAT]],
  ["beta", [2, REAL]],
  ["erlang", [2, REAL]],
  ["exponential", [1, REAL]],
  ["gamma", [2, REAL]],
  ["lognormal", [2, REAL]],
  ["normal", [2, REAL]],
  ["random", [0, REAL]],
  ["triangle", [3, REAL]],
  ["weibull", [2, REAL]],
]);
