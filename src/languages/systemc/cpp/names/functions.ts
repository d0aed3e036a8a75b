/** Functions as they are declared, and which of them override which. */
import { once } from "../../../../source/once.ts";
import type { Span } from "../../../../source/span.ts";
import { deducedResult } from "../check/bodies.ts";
import type { Value } from "../check/value.ts";
import {
  type FunctionSyntax,
  lastOf,
  madeName,
  type TemplateArgument,
  type TemplateParameter,
  type TypeSyntax,
} from "../parse/syntax.ts";
import { attempt } from "../refusal.ts";
import type { ClassType } from "./classes.ts";
import { Deduction, hasAuto } from "./deduce.ts";
import { parameterTypes, resolveType } from "./resolve.ts";
import { Scope } from "./scope.ts";
import { type Argument, argumentFor, bindAll, keyOf, withDefaults } from "./templates.ts";
import { bare, type CppType, type FunctionType, functionOf, show } from "./types.ts";

/** What these members are declared under. */
export const CONSTRUCTOR = "(constructor)";
export const DESTRUCTOR = "~";
export const CONVERSION = "operator";

export class Fn {
  readonly kind = "function";
  readonly syntax: FunctionSyntax;
  /** Where its declaration's names are looked up. */
  readonly scope: Scope;
  /** What it is declared under. */
  readonly text: string;
  readonly owner: ClassType | undefined;
  /** Present if it is a template. */
  readonly templateParameters: readonly TemplateParameter[] | undefined;
  /** Of an instance: its template and its arguments. */
  origin?: { readonly template: Fn; readonly arguments: readonly Argument[] };
  /** A function with `...` is made anew for each list of further arguments: their types, and what it is made from. */
  rest: readonly CppType[] = [];
  general?: Fn;
  /** Of a constructor that `using` takes over: the base that it is from. */
  inherits?: ClassType;
  /** For a result of `auto`, once a `return` has shown it. */
  deduced?: CppType;
  private readonly instances = new Map<string, Fn | undefined>();

  constructor(syntax: FunctionSyntax, scope: Scope, text: string, owner?: ClassType, isInstance = false) {
    this.syntax = syntax;
    this.scope = scope;
    this.text = text;
    this.owner = owner;
    this.templateParameters = isInstance ? undefined : syntax.templates.at(-1);
  }

  readonly parameters = once(() => [...parameterTypes(this.syntax.type, this.scope), ...this.rest]);

  private readonly written = once(() =>
    resolveType(
      this.text === CONVERSION ? lastOf(this.syntax.name).arguments![0]!.type() : this.syntax.type.result,
      this.scope,
    ),
  );

  get result(): CppType {
    return hasAuto(this.syntax.type.result) ? (this.deduced ?? deducedResult(this)) : this.written();
  }

  get type(): FunctionType {
    return functionOf(this.result, this.parameters(), this.isConst);
  }

  /** Equal for declarations of one function, and for a function and its overriders. */
  get signature(): string {
    if (this.general) return this.general.signature;
    const converts = this.text === CONVERSION ? this.result.key : "";
    return `${converts}${keyOf(this.parameters())}${this.isConst}`;
  }

  get isConst(): boolean {
    return this.syntax.type.constant;
  }

  get hasThis(): boolean {
    return this.owner !== undefined && !this.has("static");
  }

  get isLibrary(): boolean {
    return this.owner?.core.library ?? this.syntax.name.unit === 0;
  }

  get plainName(): string {
    if (this.text === CONSTRUCTOR) return this.owner!.core.plainName;
    if (this.text === CONVERSION) return `operator ${show(this.result)}`;
    return this.text === DESTRUCTOR ? `~${this.owner!.core.plainName}` : this.text;
  }

  get name(): string {
    const suffix = this.origin ? keyOf(this.origin.arguments).replace(/#\d+/g, "") : "";
    return (this.owner?.scope ?? this.scope.namespace).prefix + this.plainName + suffix;
  }

  has(specifier: string): boolean {
    return this.syntax.specifiers.includes(specifier);
  }

  /** The function of this name and signature that the class itself declares. */
  counterpartIn(owner: ClassType): Fn | undefined {
    return owner.functions(this.text).find((other) => !other.templateParameters && other.signature === this.signature);
  }

  readonly isVirtual: () => boolean = once(() => {
    if (!this.hasThis || this.origin || this.templateParameters || this.text === CONSTRUCTOR) return false;
    return this.has("virtual") || this.owner!.ancestors.some((base) => this.counterpartIn(base)?.has("virtual"));
  });

  /** What runs in an object of that class. */
  overriderIn(type: ClassType): Fn {
    const all = [type, ...type.ancestors].flatMap((one) => (one.is(this.owner!) && this.counterpartIn(one)) || []);
    return all.find((one) => !all.some((other) => other.owner!.ancestors.includes(one.owner!)))!;
  }

  /** The instance of a template that these arguments ask for, if there is one. */
  deduce(written: readonly TemplateArgument[], from: Scope, values: readonly Value[]): Fn | undefined {
    const parameters = this.templateParameters!;
    if (written.length > parameters.length) return undefined;
    const given = attempt(() => written.map((argument, at) => argumentFor(parameters[at]!, argument, from)));
    if (!given) return undefined;
    const deduction = new Deduction(parameters, this.scope, given);
    const patterns = this.syntax.type.parameters;
    if (!values.every((value, at) => !patterns[at] || deduction.matchValue(patterns[at].type, value))) return undefined;
    return this.instance(deduction.found, this.syntax.name.span);
  }

  instance(given: readonly (Argument | undefined)[], span: Span): Fn | undefined {
    const parameters = this.templateParameters!;
    if (parameters.some(({ fallback }, at) => !given[at] && !fallback)) return undefined;
    const key = Array.from(given, (argument) => argument && keyOf([argument])).join();
    if (!this.instances.has(key)) {
      const made = attempt(() => {
        const list = withDefaults(parameters, given, this.scope, span)!;
        const instance = this.instances.get(keyOf(list)) ?? this.copy(bindAll(parameters, list, this.scope, span));
        instance.origin = { template: this, arguments: list };
        instance.parameters();
        this.instances.set(keyOf(list), instance);
        return instance;
      });
      this.instances.set(key, made);
    }
    return this.instances.get(key);
  }

  /** A function with `...`, made for these further arguments. */
  withRest(rest: readonly CppType[]): Fn {
    const key = keyOf(rest);
    if (!this.instances.has(key))
      this.instances.set(key, Object.assign(this.copy(this.scope), { rest, general: this }));
    return this.instances.get(key)!;
  }

  private copy(scope: Scope): Fn {
    const { inherits, origin } = this;
    return Object.assign(new Fn(this.syntax, scope, this.text, this.owner, true), { inherits, origin });
  }

  /** Whether it makes or assigns an object from another of its class. */
  get isCopying(): boolean {
    if (this.templateParameters || this.origin || this.syntax.type.parameters.length !== 1) return false;
    return (this.text === CONSTRUCTOR || this.text === "operator=") && bare(this.parameters()[0]!) === this.owner;
  }
}

/** The members that a class has unless it says otherwise. They are declared `= default`. */
export function addImplicitMembers(owner: ClassType): void {
  const { span } = owner.core;
  const scope = new Scope(owner.scope);
  scope.add("(self)", { kind: "type", type: () => owner });
  const self: TypeSyntax = { kind: "named", name: madeName("(self)", span), span };
  const none: TypeSyntax = { kind: "builtin", words: ["void"], span };
  const other: TypeSyntax = { kind: "reference", of: { kind: "const", of: self, span }, rvalue: false, span };
  const itself: TypeSyntax = { kind: "reference", of: self, rvalue: false, span };
  const spent: TypeSyntax = { ...itself, rvalue: true };
  const add = (text: string, result: TypeSyntax, types: TypeSyntax[]): void => {
    const parameters = types.map((type) => ({ type, span }));
    const type = { kind: "function", result, parameters, variadic: false, constant: false, span } as const;
    const name = madeName(text, span);
    const syntax: FunctionSyntax = { kind: "function", name, templates: [], type, specifiers: ["default", "implicit"] };
    owner.scope.add(text, new Fn(syntax, scope, text, owner));
  };
  // Only what could be a copy is resolved, so that other signatures can wait.
  const copies = (text: string): boolean =>
    owner
      .functions(text)
      .some((fn) => !fn.inherits && mayName(fn.syntax.type.parameters[0]?.type, owner) && fn.isCopying);
  // The library's classes gain nothing by being moved, except through what a container holds.
  const mayMove = !owner.core.library || /^(vector|deque|queue|stack|array)$/.test(owner.core.plainName);
  const moves = mayMove && !copies(CONSTRUCTOR) && !copies("operator=") && owner.functions(DESTRUCTOR).length === 0;
  if (owner.functions(CONSTRUCTOR).every((fn) => fn.inherits)) add(CONSTRUCTOR, none, []);
  if (!copies(CONSTRUCTOR)) add(CONSTRUCTOR, none, [other]);
  if (!copies("operator=")) add("operator=", itself, [other]);
  if (moves) add(CONSTRUCTOR, none, [spent]);
  if (moves) add("operator=", itself, [spent]);
  if (owner.functions(DESTRUCTOR).length === 0) add(DESTRUCTOR, none, []);
}

function mayName(type: TypeSyntax | undefined, owner: ClassType): boolean {
  if (type?.kind === "const" || type?.kind === "reference") return mayName(type.of, owner);
  return type?.kind === "named" && (!owner.core.library || lastOf(type.name).text === owner.core.plainName);
}
