/** Types, their sizes, and how variables in them are found by matching and from provisos. */
import type { Span } from "../../../source/span.ts";
import { didYouMean, fail, LIMITS, unsupported } from "../problem.ts";
import type { TypeDefinition, TypeSyntax } from "../syntax.ts";
import { Scope } from "./scope.ts";

export type Definition = TypeDefinition & { readonly scope: Scope };

export interface Type {
  readonly name: string;
  readonly parameters: readonly Type[];
  readonly number?: number;
  readonly definition?: Definition;
  /** Set on a variable without a value, and on all that holds one. */
  readonly isOpen: boolean;
}

export function typeOfName(name: string, parameters: readonly Type[] = [], definition?: Definition): Type {
  return { name, parameters, definition, isOpen: parameters.some((each) => each.isOpen) };
}

export const numeric = (number: number): Type => ({ name: String(number), parameters: [], number, isOpen: false });
export const sized = (name: "Bit" | "UInt" | "Int", width: number): Type => typeOfName(name, [numeric(width)]);
export const isVariable = (type: Type): boolean => type.isOpen && type.parameters.length === 0;
export const isNumber = ({ name }: Type): boolean => name === "Bit" || name === "UInt" || name === "Int";

export const UNKNOWN: Type = { name: "_", parameters: [], isOpen: true };
export const VOID = typeOfName("void");
export const INTEGER = typeOfName("Integer");
export const ACTION = typeOfName("ActionValue", [VOID]);
export const BOOL = typeOfName("Bool", [], {
  kind: "enum",
  name: "Bool",
  labels: new Map(["False", "True"].map((label, code) => [label, BigInt(code)])),
  parameters: [],
  scope: new Scope(),
  span: { file: { path: "", text: "" }, start: 0, end: 0 },
});

const FIXED = new Map([
  ...Object.entries({ void: VOID, Bool: BOOL, Action: ACTION, Integer: INTEGER }),
  ...Object.entries({ int: sized("Int", 32), bit: sized("Bit", 1), Nat: sized("Bit", 32) }),
]);
const ARITIES = new Map(
  Object.entries({
    Bit: 1,
    UInt: 1,
    Int: 1,
    Vector: 2,
    Array: 1,
    ActionValue: 1,
    Module: 1,
    String: 0,
    Rules: 0,
    Stmt: 0,
    Fmt: 0,
  }),
);
const FUNCTIONS = new Map<string, (a: number, b: number) => number>([
  ["TAdd", (a, b) => a + b],
  ["TSub", (a, b) => a - b],
  ["TMul", (a, b) => a * b],
  ["TDiv", (a, b) => Math.ceil(a / b)],
  ["TMax", Math.max],
  ["TMin", Math.min],
  ["TLog", (a) => bitsFor(BigInt(a) - 1n)],
  ["TExp", (a) => 2 ** a],
]);

export function bitsFor(largest: bigint): number {
  return largest <= 0n ? 0 : largest.toString(2).length;
}

export function resolve({ name, parameters: given, span }: TypeSyntax, scope: Scope, depth = 0): Type {
  if (depth > LIMITS.nesting) fail("type-mismatch", `the type ${name} is defined by itself`, span);
  const parameters = given.map((each) => resolve(each, scope, depth + 1));
  const definition = scope.find((each) => each.definitions, name);
  const takes = (count: number): void => {
    if (count !== parameters.length)
      fail("type-mismatch", `${name} takes ${count} parameters, not ${parameters.length}`, span);
  };
  const checked = (number: number): Type =>
    Number.isSafeInteger(number) && number >= 0
      ? numeric(number)
      : fail("out-of-range", `${number} cannot be a size`, span);
  if (definition) {
    takes(definition.parameters.length);
    const type = typeOfName(name, parameters, definition);
    return definition.kind === "synonym" ? resolve(definition.type, scopeOf(type), depth + 1) : type;
  }
  if (/^\d/.test(name)) return checked(Number(name));
  if (name === "->") return typeOfName(name, parameters);
  if (FIXED.has(name)) return FIXED.get(name)!;
  if (/^[a-z_$]/.test(name)) {
    // The only constructor that such a variable stands for in practice is that of modules.
    if (parameters.length === 1) return typeOfName("Module", parameters);
    if (parameters.length > 0) unsupported("a type variable with parameters", span);
    return scope.find((each) => each.variables, name) ?? { ...UNKNOWN, name };
  }
  const type = typeOfName(name, parameters);
  if (name === "SizeOf") {
    takes(1);
    return type.isOpen ? type : numeric(widthOf(parameters[0]!, span));
  }
  const compute = FUNCTIONS.get(name);
  if (!compute && !ARITIES.has(name)) {
    if (["Real", "Clock", "Reset", "Inout", "File"].includes(name)) unsupported(`the type ${name}`, span);
    const names = [...scope.namesIn((each) => each.definitions), ...ARITIES.keys(), ...FIXED.keys()];
    fail(
      "unknown-name",
      `there is no type '${name}' here, or it is a part of the library that is not supported`,
      span,
      didYouMean(name, names),
    );
  }
  takes(compute?.length ?? ARITIES.get(name)!);
  const sizes = compute || isNumber(type) ? parameters : name === "Vector" ? parameters.slice(0, 1) : [];
  const wrong = sizes.find((each) => !each.isOpen && each.number === undefined);
  if (wrong) fail("type-mismatch", `${name} takes a number, not ${typeText(wrong)}`, span);
  const limit = name === "Vector" ? LIMITS.elements : LIMITS.width;
  if (!compute && (sizes[0]?.number ?? 0) > limit)
    fail("too-large", `the size of a ${name} may be at most ${limit}`, span);
  return compute && !type.isOpen ? checked(compute(parameters[0]!.number!, parameters[1]?.number ?? 0)) : type;
}

function scopeOf({ definition, parameters }: Type): Scope {
  const scope = new Scope(definition!.scope);
  for (const [index, name] of definition!.parameters.entries()) scope.variables.set(name, parameters[index]!);
  return scope;
}

const members = new WeakMap<Type, ReadonlyMap<string, Type>>();

/** The fields, tags or methods, in order. */
export function membersOf(type: Type): ReadonlyMap<string, Type> {
  if (!members.has(type)) {
    const written = type.definition && "members" in type.definition ? type.definition.members : [];
    members.set(type, new Map(written.map((member) => [member.name, resolve(member.type, scopeOf(type))])));
  }
  return members.get(type)!;
}

const sizes = new WeakMap<Type, number | undefined>();

/** Nothing for a type that is not made of bits. */
export function sizeOf(type: Type, depth = 0): number | undefined {
  if (!sizes.has(type)) sizes.set(type, measure(type, depth));
  return sizes.get(type);
}

function measure(type: Type, depth: number): number | undefined {
  const { name, parameters, definition } = type;
  if (type.isOpen) return undefined;
  if (isNumber(type)) return parameters[0]!.number;
  if (name === "void") return 0;
  if (definition?.kind === "enum")
    return bitsFor([...definition.labels.values()].reduce((a, b) => (a > b ? a : b), 0n));
  if (name !== "Vector" && definition?.kind !== "struct" && definition?.kind !== "union") return undefined;
  if (depth > LIMITS.nesting && definition) unsupported(`the type ${name}, which contains itself,`, definition.span);
  const parts = (name === "Vector" ? [parameters[1]!] : [...membersOf(type).values()]).map((part) =>
    sizeOf(part, depth + 1),
  );
  if (!parts.every((part) => part !== undefined)) return undefined;
  if (name === "Vector") return parameters[0]!.number! * parts[0]!;
  return definition!.kind === "struct" ? parts.reduce((a, b) => a + b, 0) : tagWidthOf(type) + Math.max(0, ...parts);
}

export const tagWidthOf = (union: Type): number => bitsFor(BigInt(membersOf(union).size - 1));

export function widthOf(type: Type, span: Span): number {
  const size = sizeOf(type);
  if (type.isOpen) fail("ambiguous-type", `the type here is not known in full: ${typeText(type)}`, span, "declare it");
  if (size === undefined) fail("type-mismatch", `${typeText(type)} is not made of bits`, span);
  if (size > LIMITS.width) fail("too-large", `a value may have at most ${LIMITS.width} bits`, span);
  return size;
}

export function typeText({ name, parameters }: Type): string {
  if (name === "ActionValue" && parameters[0] === VOID) return "Action";
  if (name === "->") return `a function of ${parameters.slice(0, -1).map(typeText).join(", ")}`;
  return parameters.length > 0 ? `${name}#(${parameters.map(typeText).join(", ")})` : name;
}

/** Whether they could be one type. */
export function agree(a: Type, b: Type): boolean {
  const isVague = (type: Type): boolean => isVariable(type) || FUNCTIONS.has(type.name) || type.name === "SizeOf";
  if (a === b || isVague(a) || isVague(b)) return true;
  if (a.name !== b.name || a.definition !== b.definition) return false;
  return (
    a.parameters.length !== b.parameters.length ||
    a.parameters.every((each, index) => agree(each, b.parameters[index]!))
  );
}

/** Gives values to the variables of the pattern. What does not fit is reported when the value is converted. */
export function learn(pattern: Type, actual: Type, scope: Scope): void {
  if (!pattern.isOpen) return;
  const [first, second] = pattern.parameters;
  if (isVariable(pattern)) {
    if (!actual.isOpen && pattern.name !== "_" && !scope.variables.has(pattern.name))
      scope.variables.set(pattern.name, actual);
  } else if (pattern.name === "TAdd" && actual.number !== undefined) {
    const [known, other] = first!.isOpen ? [second!, first!] : [first!, second!];
    if (known.number !== undefined && known.number <= actual.number)
      learn(other, numeric(actual.number - known.number), scope);
  } else if (pattern.name === actual.name && pattern.parameters.length === actual.parameters.length)
    for (const [index, each] of pattern.parameters.entries()) learn(each, actual.parameters[index]!, scope);
}

/** Finds the sizes that provisos imply, and checks those that are all known. Other classes are checked by their use. */
export function solve(provisos: readonly TypeSyntax[], scope: Scope, span: Span): void {
  for (let known = -1; known < scope.variables.size; ) {
    known = scope.variables.size;
    for (const { name, parameters } of provisos) {
      const types = parameters.map((each) => resolve(each, scope));
      const [a, b, c] = types.map((type) => type.number);
      const is = (index: number, value: Type | number): void => {
        const isSize = typeof value !== "number" || (Number.isInteger(value) && value >= 0);
        const type = typeof value === "number" ? numeric(value) : value;
        if (!isSize || !types[index] || !agree(types[index], type))
          fail("type-mismatch", `the proviso ${typeText(typeOfName(name, types))} does not hold here`, span);
        learn(types[index], type, scope);
      };
      const compute = FUNCTIONS.get(`T${name}`);
      if (name === "Bits" && types[0]?.isOpen === false) is(1, widthOf(types[0], span));
      else if (name.endsWith("Alias") && types.length === 2)
        is(Number(!types[0]!.isOpen), types[Number(types[0]!.isOpen)]!);
      else if (compute && a !== undefined && (b !== undefined || compute.length === 1))
        is(compute.length, compute(a, b!));
      else if (
        (name === "Add" || name === "Mul") &&
        c !== undefined &&
        (a ?? b) !== undefined &&
        (name === "Add" || (a ?? b) !== 0)
      )
        is(Number(a !== undefined), name === "Add" ? c - (a ?? b)! : c / (a ?? b)!);
    }
  }
}
