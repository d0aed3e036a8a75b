/** Picks the function that a call means (C++17 16.3). */
import type { Span } from "../../../../source/span.ts";
import { specificity } from "../names/deduce.ts";
import type { Fn } from "../names/functions.ts";
import type { Scope } from "../names/scope.ts";
import { decayed, show } from "../names/types.ts";
import type { TemplateArgument } from "../parse/syntax.ts";
import { attempt, isBuiltIn, refuse } from "../refusal.ts";
import { baseCost, compareFits, EXACT, type Fit, fit, LOOSE } from "./ranking.ts";
import { apparentType, qualifiedType, type Value } from "./value.ts";

export interface Call {
  readonly span: Span;
  readonly object?: Value;
  /** The first value is the object of those that are members. */
  readonly isOperator?: boolean;
  readonly written?: readonly TemplateArgument[];
  /** Whether arguments may go through constructors and conversion functions. They may by default. */
  readonly users?: boolean;
  /** A tie is no error. */
  readonly lenient?: boolean;
}

interface Candidate {
  readonly fn: Fn;
  readonly fits: readonly Fit[];
}

/** Nothing, if none of them can be called so. */
export function choose(functions: readonly Fn[], values: readonly Value[], scope: Scope, call: Call): Fn | undefined {
  const viable: Candidate[] = [];
  for (const fn of new Set(functions)) {
    const candidate = consider(fn, values, scope, call);
    if (candidate) viable.push(candidate);
  }
  if (viable.length <= 1) return viable[0]?.fn;
  const best = viable.reduce((champion, other) => (isBetter(other, champion) ? other : champion));
  const rival = viable.find((other) => other !== best && !isBetter(best, other) && !isSameFunction(best.fn, other.fn));
  // The library has fewer overloads than the one it stands for, and where two tie either will do.
  if (!rival || call.lenient || best.fn.isLibrary) return best.fn;
  const notes = [best, rival].flatMap(({ fn }) => noteOn(fn, "it could be this one"));
  return refuse(
    "ambiguous",
    `the call of '${best.fn.plainName}' with (${spellTypes(values)}) is ambiguous`,
    call.span,
    { notes },
  );
}

function consider(declared: Fn, all: readonly Value[], scope: Scope, call: Call): Candidate | undefined {
  const takesObject = call.isOperator && declared.owner !== undefined;
  const values = takesObject ? all.slice(1) : all;
  const { parameters, variadic } = declared.syntax.type;
  if (
    values.length > parameters.length ? !variadic : parameters[values.length] && !parameters[values.length]!.fallback
  ) {
    return undefined;
  }
  const object = takesObject ? all[0] : call.object;
  const fits: Fit[] = call.isOperator ? [] : [EXACT];
  if (object && declared.hasThis) {
    if (object.constant && !declared.isConst) return undefined;
    const cost = call.isOperator ? baseCost(object.type, declared.owner!) : 0;
    fits[0] = { cost, binding: Number(declared.isConst && !object.constant) };
  }
  if (call.written && !declared.templateParameters) return undefined;
  const fn = declared.templateParameters ? declared.deduce(call.written ?? [], scope, values) : declared;
  if (!fn) return undefined;
  for (const [at, value] of values.entries()) {
    const type = fn.parameters()[at];
    const one = type ? fit(value, type, scope, call.users ?? true) : LOOSE;
    if (!one) return undefined;
    fits.push(one);
  }
  if (fn.origin && fn.syntax.type.result.kind !== "auto" && !attempt(() => fn.result)) return undefined;
  const rest = values.slice(parameters.length).map((value) => decayed(apparentType(value)));
  return { fn: variadic ? fn.withRest(rest) : fn, fits };
}

function isBetter(a: Candidate, b: Candidate): boolean {
  const differences = a.fits.map((one, at) => compareFits(one, b.fits[at]!));
  if (differences.some((difference) => difference !== 0)) return differences.every((difference) => difference <= 0);
  if (!a.fn.origin !== !b.fn.origin) return !a.fn.origin;
  if (!a.fn.inherits !== !b.fn.inherits) return !a.fn.inherits;
  if (a.fn.owner && b.fn.owner && a.fn.owner !== b.fn.owner) return a.fn.owner.is(b.fn.owner);
  if (a.fn.isLibrary !== b.fn.isLibrary) return b.fn.isLibrary;
  return demands(a.fn) > demands(b.fn);
}

function demands({ origin, syntax }: Fn): number {
  const parameters = origin?.template.templateParameters;
  if (!parameters) return 0;
  const total = syntax.type.parameters.reduce((sum, { type }) => sum + specificity(type, parameters), 0);
  return total - parameters.length / 100;
}

function isSameFunction(a: Fn, b: Fn): boolean {
  return a.owner === b.owner && a.scope.namespace === b.scope.namespace && a.signature === b.signature;
}

export function spellTypes(values: readonly Value[]): string {
  return values.map((value) => (value.items ? "{...}" : show(qualifiedType(value)))).join(", ");
}

function noteOn({ syntax: { name, specifiers } }: Fn, message: string): { message: string; span: Span }[] {
  return isBuiltIn(name.span) || specifiers.includes("implicit") ? [] : [{ message, span: name.span }];
}

export function refuseCall(functions: readonly Fn[], values: readonly Value[], { span, object }: Call): never {
  const [first] = functions;
  const notes = functions.flatMap((fn) => noteOn(fn, "this one does not fit")).slice(0, 4);
  const what = first!.text.startsWith("(") ? `constructor of '${show(first!.owner!)}'` : `'${first!.plainName}'`;
  const onConstant =
    object?.constant && functions.every((fn) => fn.hasThis && !fn.isConst) ? " on a constant object" : "";
  return refuse("no-overload", `no ${what} can be called with (${spellTypes(values)})${onConstant}`, span, { notes });
}
