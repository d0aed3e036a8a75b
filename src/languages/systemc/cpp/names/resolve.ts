/** From types as written to types. */
import type { Span } from "../../../../source/span.ts";
import { constantOf } from "../check/constants.ts";
import { declaredTypeOf } from "../check/expressions.ts";
import {
  type FunctionTypeSyntax,
  lastOf,
  madeName,
  type Name,
  type NamePart,
  plainText,
  type TypeSyntax,
} from "../parse/syntax.ts";
import { refuse, unsupported } from "../refusal.ts";
import type { ClassType } from "./classes.ts";
import { declareAll } from "./declare.ts";
import { find, lookUp } from "./lookup.ts";
import type { Entity, Scope } from "./scope.ts";
import {
  arrayOf,
  bitsType,
  builtInType,
  type CppType,
  constOf,
  decayed,
  type FunctionType,
  functionOf,
  listOf,
  plain,
  pointerTo,
  referenceTo,
  show,
  TEXT,
} from "./types.ts";

export const MAX_ELEMENTS = 2 ** 26;
export const MAX_BITS = 2 ** 16;

export function resolveType(syntax: TypeSyntax, scope: Scope): CppType {
  const { span } = syntax;
  switch (syntax.kind) {
    case "builtin":
      return builtInType(syntax.words, span);
    case "named":
      if (syntax.elaborated && plainText(syntax.name) && lookUp(syntax.name, scope, true).length === 0) {
        declareAll([{ kind: "class", name: syntax.name, templates: [], bases: [] }], scope.namespace);
      }
      return namedType(syntax.name, scope);
    case "auto": {
      const [deduced] = scope.entities.get("auto") ?? [];
      return deduced?.kind === "type" ? deduced.type() : unsupported("uses of 'auto' in this place", span);
    }
    case "decltype":
      return declaredTypeOf(syntax.value, scope);
    case "const":
      return constOf(resolveType(syntax.of, scope));
    case "pointer": {
      const of = resolveType(syntax.of, scope);
      if (of.kind === "reference") refuse("bad-type", "a pointer cannot point to a reference", span);
      if (syntax.memberOf && of.kind !== "function") unsupported("pointers to data members", span);
      return pointerTo(of, syntax.memberOf && namedClass(syntax.memberOf, scope));
    }
    case "reference": {
      const of = resolveType(syntax.of, scope);
      if (plain(of).kind === "void") refuse("bad-type", "a reference cannot refer to 'void'", span);
      return referenceTo(of, syntax.rvalue);
    }
    case "array": {
      const of = resolveType(syntax.of, scope);
      const length = syntax.length && constantOf(syntax.length, scope, "the length of an array");
      if (/reference|function|void/.test(plain(of).kind)) refuse("bad-type", `no array can hold '${show(of)}'`, span);
      if (length !== undefined && (length < 0n || length > MAX_ELEMENTS)) {
        refuse("bad-type", `an array has 0 to ${MAX_ELEMENTS} elements, not ${length}`, syntax.length!.span);
      }
      return arrayOf(of, length === undefined ? undefined : Number(length));
    }
    case "function":
      return functionOf(resolveType(syntax.result, scope), parameterTypes(syntax, scope), syntax.constant);
  }
}

export function parameterTypes({ parameters }: FunctionTypeSyntax, scope: Scope): FunctionType["parameters"] {
  return parameters.map(({ type, span }) => {
    const resolved = decayed(resolveType(type, scope));
    return resolved.kind === "void" ? refuse("bad-type", "a parameter cannot be 'void'", span) : resolved;
  });
}

export function namedType(name: Name, scope: Scope): CppType {
  return specialType(name, scope) ?? typeNamedBy(find(name, scope, true)[0]!, lastOf(name), scope, name.span);
}

export function namedClass(name: Name, scope: Scope): ClassType {
  const type = plain(namedType(name, scope));
  return type.kind === "class" ? type : refuse("bad-type", `'${show(type)}' is not a class`, name.span);
}

/** The types that only the library can name. */
export function specialType(name: Name, scope: Scope): CppType | undefined {
  const { text, arguments: [first, second] = [] } = lastOf(name);
  if (name.unit > 0) return undefined;
  if (text === "__text") return TEXT;
  if (text === "__function") return { kind: "anyFunction", key: "function" };
  if (text === "__list") return listOf(resolveType(first!.type(), scope));
  if (text === "__if") {
    return constantOf(first!.value(), scope, "a condition")
      ? TEXT
      : refuse("bad-type", "this does not apply", name.span);
  }
  if (text !== "__bits") return undefined;
  const width = constantOf(first!.value(), scope, "a width");
  if (width < 1n || width > MAX_BITS) refuse("bad-type", `a width is 1 to ${MAX_BITS} bits, not ${width}`, name.span);
  return bitsType(Number(width), second !== undefined && constantOf(second.value(), scope, "a sign") !== 0n);
}

export function typeNamedBy(entity: Entity, part: NamePart, scope: Scope, span: Span): CppType {
  if (entity.kind === "template") {
    if (part.arguments) return entity.named(part.arguments, scope, span);
    return refuse("bad-template-argument", `'${part.text}' needs template arguments`, span);
  }
  if (entity.kind !== "type") return refuse("bad-type", `'${part.text}' is not a type`, span);
  const type = entity.type();
  if (!part.arguments) return type;
  // Inside a class template its name is the class, unless arguments follow.
  if (type.kind === "class" && type.template) return type.template.named(part.arguments, scope, span);
  return refuse("bad-template-argument", `'${part.text}' is not a template`, span);
}

/** A class or template of the library's, by its name in full. */
export function libraryEntity(scope: Scope, text: string, span: Span): Entity {
  return find(madeName(text, span), scope.world.libraryScope, true)[0]!;
}
