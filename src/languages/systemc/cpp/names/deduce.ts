/**
 * Deduces the arguments of a template by matching types against what is written. It only collects: whether a call
 * fits is seen afterwards, from the types that the arguments give.
 */
import { apparentType, type Value } from "../check/value.ts";
import {
  lastOf,
  type Name,
  plainText,
  type TemplateArgument,
  type TemplateParameter,
  type TypeSyntax,
} from "../parse/syntax.ts";
import { attempt, refuse } from "../refusal.ts";
import { lookUp } from "./lookup.ts";
import { libraryEntity, resolveType } from "./resolve.ts";
import { Scope } from "./scope.ts";
import { type Argument, keyOf, type Template } from "./templates.ts";
import { type CppType, constOf, decayed, plain, referenceTo, show } from "./types.ts";

export class Deduction {
  readonly found: (Argument | undefined)[];
  private readonly parameters: readonly TemplateParameter[];
  private readonly scope: Scope;
  /** This many were written out, and are not deduced. */
  private readonly given: number;

  constructor(parameters: readonly TemplateParameter[], scope: Scope, given: readonly Argument[] = []) {
    this.parameters = parameters;
    this.scope = scope;
    this.found = [...given];
    this.given = given.length;
  }

  /** Each of these is false if there is a contradiction. */
  matchValue(pattern: TypeSyntax, value: Value): boolean {
    if (value.type.kind === "overloads") return true;
    if (value.items) {
      const inner = pattern.kind === "reference" ? pattern.of : pattern;
      const last = inner.kind === "named" ? lastOf(inner.name) : undefined;
      const of = last?.text === "initializer_list" ? last.arguments?.[0]?.type() : undefined;
      return !of || value.items.every((item) => this.matchValue(of, item));
    }
    const type = apparentType(value);
    if (pattern.kind !== "reference") return this.match(pattern, decayed(type));
    if (pattern.rvalue && value.lvalue && this.indexOf(pattern.of) >= 0)
      return this.match(pattern.of, referenceTo(type));
    const isLiteral = value.type.kind === "array" && value.scalar !== undefined;
    const whole = pattern.of.kind === "const" ? pattern.of.of : pattern.of;
    return this.match(pattern.of, isLiteral && whole.kind !== "array" ? decayed(type) : type);
  }

  matchAll(patterns: readonly TemplateArgument[], list: readonly Argument[]): boolean {
    return patterns.every((pattern, at) => {
      const argument = list[at];
      if (!argument) return false;
      return "key" in argument
        ? this.match(pattern.type(), argument)
        : this.note(this.indexOfName(pattern.name), argument);
    });
  }

  private match(pattern: TypeSyntax, type: CppType): boolean {
    const index = this.indexOf(pattern);
    if (index >= 0) return this.note(index, type);
    const inner = plain(type);
    switch (pattern.kind) {
      case "const":
        return this.match(pattern.of, inner);
      case "pointer":
        if (inner.kind !== "pointer") return true;
        if (pattern.memberOf && inner.memberOf) this.note(this.indexOfName(pattern.memberOf), inner.memberOf, true);
        return this.match(pattern.of, inner.of);
      case "reference":
        return inner.kind !== "reference" || this.match(pattern.of, inner.of);
      case "array": {
        if (inner.kind === "pointer") return this.match(pattern.of, inner.of);
        if (inner.kind !== "array") return true;
        const length = this.indexOfName(pattern.length?.kind === "name" ? pattern.length.name : undefined);
        const of = constOf(inner.of, type.kind === "const");
        return this.note(length, { value: BigInt(inner.length ?? 0) }) && this.match(pattern.of, of);
      }
      case "function":
        if (inner.kind !== "function" || inner.parameters.length !== pattern.parameters.length) return true;
        return (
          this.match(pattern.result, inner.result) &&
          pattern.parameters.every((parameter, at) => this.match(parameter.type, inner.parameters[at]!))
        );
      case "named":
        return this.matchInstance(pattern.name, inner);
      default:
        return true;
    }
  }

  private matchInstance(name: Name, type: CppType): boolean {
    const patterns = lastOf(name).arguments;
    if (!patterns || type.kind !== "class") return true;
    const [entity] = attempt(() => lookUp(name, this.scope, true)) ?? [];
    const injected = entity?.kind === "type" ? entity.type() : undefined;
    const template = injected?.kind === "class" ? injected.template : entity;
    if (type.template !== template && type.syntax) type.open(name.span);
    const instance = template && [type, ...type.ancestors].find((one) => one.template === template);
    return !instance || this.matchAll(patterns, instance.arguments);
  }

  private indexOf(pattern: TypeSyntax): number {
    if (pattern.kind === "auto") return this.parameters.findIndex(({ name }) => name === "auto");
    return pattern.kind === "named" ? this.indexOfName(pattern.name) : -1;
  }

  private indexOfName(name: Name | undefined): number {
    const text = plainText(name);
    return this.parameters.findIndex((parameter) => parameter.name === text);
  }

  private note(index: number, argument: Argument, weakly = false): boolean {
    if (index < this.given) return true;
    const earlier = this.found[index];
    this.found[index] ??= argument;
    return weakly || !earlier || keyOf([earlier]) === keyOf([argument]);
  }
}

/** How much a pattern demands. Of two templates that fit, the one that demands more is the more specialised. */
export function specificity(pattern: TypeSyntax, parameters: readonly TemplateParameter[]): number {
  const isFree = (name: Name | undefined): boolean =>
    parameters.some((parameter) => parameter.name === plainText(name));
  if (pattern.kind === "const" || pattern.kind === "reference") return specificity(pattern.of, parameters);
  if (pattern.kind === "pointer" || pattern.kind === "array") return 1 + specificity(pattern.of, parameters);
  if (pattern.kind !== "named") return 10;
  if (isFree(pattern.name)) return 0;
  const inner = lastOf(pattern.name).arguments;
  return inner ? 1 + inner.filter(({ name }) => !isFree(name)).length : 10;
}

export function hasAuto(type: TypeSyntax): boolean {
  return type.kind === "auto" || ("of" in type && hasAuto(type.of));
}

/** The type that `pattern`, which has an `auto` in it, takes from its initialiser. */
export function deduceAuto(pattern: TypeSyntax, value: Value, parent: Scope): CppType {
  const deduction = new Deduction([{ name: "auto" }], parent);
  deduction.matchValue(pattern, value);
  const first = value.items?.[0];
  const list = first && (libraryEntity(parent, "initializer_list", value.span) as Template);
  const type = first ? list!.instance([decayed(constOf(first.type, first.constant))], value.span) : deduction.found[0];
  if (!type) refuse("bad-type", `'auto' cannot be deduced from '${show(value.type)}'`, value.span);
  const scope = new Scope(parent);
  scope.add("auto", { kind: "type", type: () => type as CppType });
  return resolveType(pattern, scope);
}
