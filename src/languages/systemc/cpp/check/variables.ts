/** Declarations of variables. */
import * as make from "../build.ts";
import type { Expression, Statement, Variable } from "../core.ts";
import { requireComplete } from "../names/classes.ts";
import { declareAll, refuseTwice } from "../names/declare.ts";
import { deduceAuto, hasAuto } from "../names/deduce.ts";
import { resolveType } from "../names/resolve.ts";
import type { Local, Scope } from "../names/scope.ts";
import { type CppType, constOf, coreType, plain, pointerTo, referenceTo } from "../names/types.ts";
import { lastOf, type VariableSyntax } from "../parse/syntax.ts";
import { refuse } from "../refusal.ts";
import { withLength } from "./aggregates.ts";
import { evaluated } from "./constants.ts";
import { initialise, type Start, startOf } from "./initialise.ts";
import { destroy, fullStatements } from "./lifetime.ts";
import { isRelated } from "./ranking.ts";
import { scalar } from "./value.ts";

export interface Made {
  readonly local: Local;
  /** What initialises its storage, and what destroys it. */
  readonly start: Statement[];
  readonly end: Statement[];
}

/** `announce` hears of the variable as soon as its type is known: its initialiser may name it. */
export function makeVariable(
  syntax: VariableSyntax,
  scope: Scope,
  global: boolean,
  announce: (local: Local) => void,
): Made {
  const { name, specifiers } = syntax;
  const { span } = name;
  let local!: Local;
  const start = fullStatements(scope, () => {
    const waits =
      hasAuto(syntax.type) || (syntax.type.kind === "array" && !syntax.type.length) || syntax.type.kind === "reference";
    const early = waits ? startOf(syntax.initialiser, scope) : undefined;
    const type = extended(constOf(declaredType(syntax, early, scope), specifiers.includes("constexpr")), early);
    requireComplete(type, span);
    const constant = type.kind === "reference" || (type.kind === "const" && !hasMutable(type.of));
    const prefix = global && !scope.frame!.fn ? (scope.enclosingClass?.scope ?? scope.namespace).prefix : "";
    const variable: Variable = { name: prefix + lastOf(name).text, type: coreType(type), span, global, constant };
    const frame = scope.frame!;
    const isResult = syntax === frame.namedResult && plain(type) === plain(frame.fn!.result);
    const holder = isResult ? { ...variable, type: coreType(pointerTo(type)), constant: true } : variable;
    local = { kind: "local", type, variable: holder, indirect: isResult, frame: global ? undefined : frame };
    announce(local);
    const place = isResult ? frame.result! : make.variablePlace(variable, span);
    return initialise(place, type, early ?? startOf(syntax.initialiser, scope), scope, span);
  });
  if (local.indirect) return { local, start, end: [] };
  const [only, more] = start;
  if (local.type.kind === "const" && only?.kind === "assign" && !more) {
    const value = knownValue(only.value, scope);
    if (value) {
      local.known = scalar(local.type.of, value);
      start[0] = { ...only, value };
    }
    if (value?.kind === "integer") scope.world.globals.known.set(local.variable, value.value);
  }
  return { local, start, end: destroy(make.variablePlace(local.variable, span), local.type, scope, span) };
}

function declaredType({ type, name }: VariableSyntax, start: Start | undefined, scope: Scope): CppType {
  const [value] = start?.values ?? [];
  if (!hasAuto(type)) return withLength(resolveType(type, scope), value, scope);
  if (!value) refuse("bad-initialiser", "'auto' needs a value", name.span);
  return deduceAuto(type, start!.direct && value.items?.length === 1 ? value.items[0]! : value, scope);
}

/** A reference to a new object keeps it alive, and so is that object. */
function extended(type: CppType, start: Start | undefined): CppType {
  const value = start?.values?.[0];
  if (type.kind !== "reference" || !value || value.place || (type.of.kind !== "const" && !type.rvalue)) return type;
  if (!isRelated(value.type, plain(type.of))) return type.of;
  // A string literal is an array that is there already.
  return value.lvalue ? referenceTo(type.of) : constOf(value.type, type.of.kind === "const");
}

function hasMutable(type: CppType): boolean {
  if (type.kind === "array") return hasMutable(type.of);
  if (type.kind !== "class") return false;
  const members = [type, ...type.ancestors].flatMap((one) => one.members);
  return members.some((member) => member.syntax?.specifiers.includes("mutable") || hasMutable(plain(member.type!)));
}

function knownValue(value: Expression, scope: Scope): Expression | undefined {
  if (value.kind === "integer" || value.kind === "double") return value;
  const number = value.type.kind === "integer" ? evaluated(value, scope.world) : undefined;
  return number === undefined ? undefined : make.integer(number, value.type, value.span);
}

/** In a block. `end` is what must run when the block is left. */
export function declareLocal(syntax: VariableSyntax, scope: Scope): Omit<Made, "local"> {
  const { name, specifiers } = syntax;
  const { text } = lastOf(name);
  if (specifiers.includes("extern")) {
    declareAll([syntax], scope);
    return { start: [], end: [] };
  }
  const earlier = scope.entities.get(text)?.find((entity) => entity.kind === "local");
  if (earlier) refuseTwice(name, earlier.variable.span);
  const isStatic = specifiers.includes("static");
  const made = makeVariable(syntax, scope, isStatic, (local) => scope.add(text, local));
  if (isStatic) return { start: scope.world.globals.addStatic(made), end: [] };
  const { variable, indirect } = made.local;
  if (indirect) return { start: [make.declare(variable, make.address(scope.frame!.result!)), ...made.start], end: [] };
  const [only, more] = made.start;
  const isPlain =
    only?.kind === "assign" && !more && only.place.kind === "variable" && only.place.variable === variable;
  return {
    start: isPlain ? [make.declare(variable, only.value)] : [make.declare(variable), ...made.start],
    end: made.end,
  };
}
