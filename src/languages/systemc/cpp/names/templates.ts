/** Templates of classes and aliases, and the arguments of all templates. */
import type { Span } from "../../../../source/span.ts";
import { integer } from "../build.ts";
import { constantOf } from "../check/constants.ts";
import { scalar } from "../check/value.ts";
import {
  type AliasSyntax,
  type ClassSyntax,
  lastOf,
  type TemplateArgument,
  type TemplateParameter,
} from "../parse/syntax.ts";
import { attempt, onBehalfOf, refuse, unsupported } from "../refusal.ts";
import { ClassType } from "./classes.ts";
import { Deduction, specificity } from "./deduce.ts";
import { resolveType } from "./resolve.ts";
import { Scope } from "./scope.ts";
import { type CppType, coreType, plain } from "./types.ts";

export type Argument = CppType | { readonly value: bigint };

export function keyOf(list: readonly Argument[]): string {
  return `<${list.map((argument) => ("key" in argument ? argument.key : argument.value)).join(", ")}>`;
}

/** Declares the parameter in `scope`. The result has the value that fits the parameter's type. */
export function bind(parameter: TemplateParameter, argument: Argument, scope: Scope, span: Span): Argument {
  if ("key" in argument === (parameter.type !== undefined)) {
    refuse("bad-template-argument", `'${parameter.name}' must be a ${parameter.type ? "constant" : "type"}`, span);
  }
  if ("key" in argument) {
    scope.add(parameter.name, { kind: "type", type: () => argument });
    return argument;
  }
  const type = plain(resolveType(parameter.type!, scope));
  if (type.kind !== "integer" && type.kind !== "enum")
    unsupported("template parameters that are not types or integers", span);
  const value = integer(type.key === "bool" ? Number(argument.value !== 0n) : argument.value, coreType(type), span);
  scope.add(parameter.name, { kind: "constant", value: () => scalar(type, value) });
  return { value: (value as { value: bigint }).value };
}

export function bindAll(
  parameters: readonly TemplateParameter[],
  list: readonly Argument[],
  parent: Scope,
  span: Span,
): Scope {
  const scope = new Scope(parent);
  for (const [at, parameter] of parameters.entries()) bind(parameter, list[at]!, scope, span);
  return scope;
}

export function argumentFor(parameter: TemplateParameter, written: TemplateArgument, scope: Scope): Argument {
  return parameter.type
    ? { value: constantOf(written.value(), scope, "a template's argument") }
    : resolveType(written.type(), scope);
}

/** Fills the gaps in `given` from the defaults. The result is absent if one has none. */
export function withDefaults(
  parameters: readonly TemplateParameter[],
  given: readonly (Argument | undefined)[],
  parent: Scope,
  span: Span,
): Argument[] | undefined {
  const scope = new Scope(parent);
  const list: Argument[] = [];
  for (const [at, parameter] of parameters.entries()) {
    const argument = given[at] ?? (parameter.fallback && argumentFor(parameter, parameter.fallback, scope));
    if (!argument) return undefined;
    list.push(bind(parameter, argument, scope, span));
  }
  return list;
}

export class Template {
  readonly kind = "template";
  private syntax: ClassSyntax | AliasSyntax;
  private parameters: readonly TemplateParameter[];
  private readonly scope: Scope;
  private readonly specialisations: ClassSyntax[] = [];
  private readonly instances = new Map<string, CppType>();

  constructor(syntax: ClassSyntax | AliasSyntax, scope: Scope) {
    this.syntax = syntax;
    this.parameters = syntax.templates[0]!;
    this.scope = scope;
  }

  /** Takes in a further declaration: the definition, or a specialisation. */
  redeclare(syntax: ClassSyntax): void {
    if (lastOf(syntax.name).arguments) {
      if (syntax.members) this.specialisations.push(syntax);
    } else if (syntax.members) {
      const earlier = this.parameters;
      this.syntax = syntax;
      this.parameters = syntax.templates[0]!.map((one, at) => ({
        ...one,
        fallback: one.fallback ?? earlier[at]?.fallback,
      }));
    }
  }

  /** The instance that these arguments, written in `scope`, name. */
  named(written: readonly TemplateArgument[], scope: Scope, span: Span): CppType {
    if (written.length > this.parameters.length) this.refuseCount(span);
    return this.instance(
      written.map((argument, at) => argumentFor(this.parameters[at]!, argument, scope)),
      span,
    );
  }

  instance(given: readonly Argument[], span: Span): CppType {
    const list = withDefaults(this.parameters, given, this.scope, span) ?? this.refuseCount(span);
    const key = keyOf(list);
    if (key.length > 10_000) refuse("nesting-too-deep", "this type has grown too large", span);
    let type = this.instances.get(key);
    if (!type) {
      const what = (): string => lastOf(this.syntax.name).text + key;
      type = onBehalfOf(span, what, () => this.scope.world.deeper(span, () => this.make(list, span)));
      this.instances.set(key, type);
    }
    return type;
  }

  private refuseCount(span: Span): never {
    const { length } = this.parameters;
    const message = `'${lastOf(this.syntax.name).text}' takes ${length} template argument${length === 1 ? "" : "s"}`;
    return refuse("bad-template-argument", message, span);
  }

  private make(list: readonly Argument[], span: Span): CppType {
    if (this.syntax.kind === "alias")
      return resolveType(this.syntax.type, bindAll(this.parameters, list, this.scope, span));
    const { syntax, bindings } = this.specialised(list, span) ?? { syntax: this.syntax, bindings: list };
    const type = new ClassType(syntax.name, bindAll(syntax.templates[0]!, bindings, this.scope, span), keyOf(list));
    return Object.assign(type, { syntax: syntax.members && syntax, template: this, arguments: list, bindings });
  }

  private specialised(
    list: readonly Argument[],
    span: Span,
  ): { syntax: ClassSyntax; bindings: Argument[] } | undefined {
    const matches = this.specialisations.flatMap((syntax) => {
      const [parameters, patterns] = [syntax.templates[0]!, lastOf(syntax.name).arguments!];
      const deduction = new Deduction(parameters, this.scope);
      const bindings = attempt(() => {
        if (!deduction.matchAll(patterns, list)) return undefined;
        const found = withDefaults(parameters, deduction.found, this.scope, span);
        const scope = found && bindAll(parameters, found, this.scope, span);
        const again = scope && patterns.map((pattern, at) => argumentFor(this.parameters[at]!, pattern, scope));
        return again && keyOf(withDefaults(this.parameters, again, this.scope, span) ?? []) === keyOf(list) && found;
      });
      const types = patterns.flatMap((pattern, at) => (this.parameters[at]?.type ? [] : pattern.type()));
      const score = types.reduce((sum, type) => sum + specificity(type, parameters), -100 * parameters.length);
      return bindings ? { syntax, bindings, score } : [];
    });
    return matches.sort((a, b) => b.score - a.score)[0];
  }
}
