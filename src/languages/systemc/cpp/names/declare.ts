/** Enters declarations into scopes. What they mean is worked out when it is needed. */
import { once } from "../../../../source/once.ts";
import { integer } from "../build.ts";
import { constantOf } from "../check/constants.ts";
import { scalar, type Value } from "../check/value.ts";
import {
  type ClassSyntax,
  type Declaration,
  type EnumSyntax,
  type FunctionSyntax,
  lastOf,
  type Name,
  plainText,
  spellName,
  type VariableSyntax,
} from "../parse/syntax.ts";
import { refuse, unsupported } from "../refusal.ts";
import { ClassType, type Member } from "./classes.ts";
import { CONSTRUCTOR, CONVERSION, DESTRUCTOR, Fn } from "./functions.ts";
import { find, isTypeLike, lookUp, qualifierOf } from "./lookup.ts";
import { resolveType } from "./resolve.ts";
import { type Entity, Scope } from "./scope.ts";
import { Template } from "./templates.ts";
import { coreType, type EnumType, INT, LONG, plain, SIZE, UNSIGNED } from "./types.ts";

/** `hidden` is for the inside of a namespace with no name. */
export function declareAll(declarations: readonly Declaration[], scope: Scope, hidden = false): void {
  for (const declaration of declarations) declare(declaration, scope, hidden);
}

function declare(syntax: Declaration, scope: Scope, hidden: boolean): void {
  const { world } = scope;
  switch (syntax.kind) {
    case "namespace":
      declareAll(syntax.body, (syntax.name?.parts ?? []).reduce(openNamespace, scope), hidden || !syntax.name);
      break;
    case "using":
      declareUsing(syntax.name, syntax.namespace, scope);
      break;
    case "assertion":
      world.later(
        syntax.test.span,
        () => {
          if (constantOf(syntax.test, scope, "a static assertion")) return;
          refuse("static-assertion", syntax.message.slice(1, -1) || "this static assertion fails", syntax.test.span);
        },
        scope,
      );
      break;
    case "alias": {
      const type = once(() => world.deeper(syntax.name.span, () => resolveType(syntax.type, scope)));
      // `typedef struct x x` is no new name, and `typedef T T2` must not find itself.
      if (scope.frame && syntax.templates.length === 0) type();
      enter(scope, syntax.name, syntax.templates[0] ? new Template(syntax, scope) : { kind: "type", type }, hidden);
      break;
    }
    case "class":
      declareClass(syntax, scope, hidden);
      break;
    case "enum":
      declareEnum(syntax, scope, hidden);
      break;
    case "function": {
      const variable = asVariable(syntax, scope);
      if (variable) declareVariable(variable, scope, hidden);
      else declareFunction(syntax, scope, hidden);
      break;
    }
    case "variable":
      declareVariable(syntax, scope, hidden);
  }
}

/** False if a header has declared it already, in another unit. */
function enter(scope: Scope, name: Name, entity: Entity, internal: boolean, text = lastOf(name).text): boolean {
  if (scope.isNamespace && name.unit > 0 && !scope.world.introduce(entity, name, internal, scope.entities.get(text))) {
    return false;
  }
  scope.add(text, entity);
  return true;
}

export function refuseTwice(name: Name, earlier?: Name["span"]): never {
  const notes = earlier ? [{ message: "it is first defined here", span: earlier }] : [];
  return refuse("redefinition", `'${spellName(name)}' is defined twice`, name.span, { notes });
}

export function openNamespace(parent: Scope, { text }: { readonly text: string }): Scope {
  const earlier = parent.entities.get(text)?.find((entity) => entity.kind === "namespace");
  if (earlier) return earlier.scope;
  const scope = Scope.namespace(parent, text);
  parent.add(text, { kind: "namespace", scope });
  return scope;
}

function declareUsing(name: Name, isNamespace: boolean, scope: Scope): void {
  const { text } = lastOf(name);
  if (isNamespace) {
    const [entity] = find(name, scope, true);
    if (entity?.kind !== "namespace") refuse("bad-type", `'${spellName(name)}' is not a namespace`, name.span);
    scope.use(entity.scope, name.unit);
    return;
  }
  const where = qualifierOf(name, scope) ?? refuse("syntax-error", "expected a name with a scope", name.span);
  if (scope.class && where.class && text === name.parts.at(-2)?.text) {
    for (const fn of where.class.functions(CONSTRUCTOR).filter((one) => !one.isCopying && !one.has("implicit"))) {
      scope.add(
        CONSTRUCTOR,
        Object.assign(new Fn(fn.syntax, fn.scope, CONSTRUCTOR, scope.class), { inherits: where.class }),
      );
    }
  } else if (where !== scope) {
    const entities = once(() => scope.world.deeper(name.span, () => (scope.class ? find : lookUp)(name, scope)));
    scope.add(text, { kind: "using", entities });
  }
}

function declareClass(syntax: ClassSyntax, from: Scope, hidden: boolean): void {
  const { name, templates, members } = syntax;
  const { text, arguments: specialises } = lastOf(name);
  if (name.parts.length > 1 && templates.length > 0 && !specialises) {
    unsupported("definitions of a template's nested class outside it", name.span);
  }
  const scope = qualifierOf(name, from) ?? from;
  scope.class?.open(name.span);
  if (specialises && scope.isNamespace) scope.world.demand(text);
  const others = (scope.entities.get(text) ?? []).filter(isTypeLike);
  const earlier = others.find((entity) => !hidden && scope.world.isVisible(entity, name, false));
  if (templates.length > 0) {
    if (earlier?.kind !== "template") {
      if (specialises) refuse("unknown-name", `there is no template '${text}' to specialise`, name.span);
      enter(scope, name, new Template(syntax, scope), hidden);
    } else {
      scope.world.alsoDeclared(earlier, name);
      earlier.redeclare(syntax);
    }
    return;
  }
  const declared = earlier?.kind === "type" ? earlier.type() : undefined;
  const joins = declared?.kind === "class" && (!declared.syntax || !members);
  if (declared?.kind === "class" && !joins && declared.syntax!.name.unit === name.unit)
    refuseTwice(name, declared.core.span);
  const type = joins ? declared : new ClassType(name, scope);
  if (joins) scope.world.alsoDeclared(earlier!, name);
  else if (!enter(scope, name, { kind: "type", type: () => type }, hidden)) return;
  if (!members) return;
  type.syntax = syntax;
  Object.assign(type.core, { span: name.span });
  scope.world.defined(type);
}

function declareEnum(syntax: EnumSyntax, parent: Scope, hidden: boolean): void {
  const { name, scoped, items } = syntax;
  const { world } = parent;
  const scope = new Scope(parent);
  const full = parent.prefix + lastOf(name).text;
  scope.prefix = `${full}::`;
  const type: EnumType = {
    kind: "enum",
    key: `${full}#${++world.enums}`,
    name: full,
    scope,
    scoped,
    base: INT,
    names: new Map(),
  };
  const values: bigint[] = [];
  let state: "waiting" | "counting" | "done" = "waiting";
  const count = (): EnumType => {
    if (state !== "waiting") return type;
    state = "counting";
    for (const { name: item, value } of items) {
      values.push(value ? constantOf(value, scope, "an enumerator") : (values.at(-1) ?? -1n) + 1n);
      world.noteConstant(item, [parent.prefix, scope.prefix], values.at(-1)!);
      if (!type.names.has(values.at(-1)!)) type.names.set(values.at(-1)!, lastOf(item).text);
    }
    const base = syntax.base ? plain(resolveType(syntax.base, parent)) : smallestFor(values);
    type.base = base.kind === "integer" ? base : refuse("bad-type", "expected an integer type", syntax.base!.span);
    state = "done";
    return type;
  };
  const isNew = enter(parent, name, { kind: "type", type: count }, hidden);
  for (const [at, { name: item }] of items.entries()) {
    const value = (): Value => {
      count();
      const number =
        values[at] ?? refuse("not-constant", `'${spellName(item)}' is used before it has a value`, item.span);
      const as = state === "done" ? type : smallestFor([number]);
      return scalar(as, integer(number, coreType(as), item.span));
    };
    if (scope.entities.has(lastOf(item).text)) refuseTwice(item);
    scope.add(lastOf(item).text, { kind: "constant", value });
    if (!scoped) enter(parent, item, { kind: "constant", value }, hidden);
  }
  if (isNew) world.later(name.span, count, parent);
}

function smallestFor(values: readonly bigint[]): typeof INT {
  const fits = ({ width, signed }: typeof INT): boolean =>
    values.every((value) => (signed ? BigInt.asIntN : BigInt.asUintN)(width, value) === value);
  return [INT, UNSIGNED, LONG].find(fits) ?? SIZE;
}

/** `T x(y);` declares a variable if `y` turns out not to be a type. */
export function asVariable(syntax: FunctionSyntax, scope: Scope): VariableSyntax | undefined {
  const { name, type, specifiers, templates } = syntax;
  if (syntax.definition || scope.class || templates.length > 0 || name.parts.length > 1) return undefined;
  const names = type.parameters.map((one) => (one.type.kind === "named" && !one.name ? one.type.name : undefined));
  const first = plainText(names[0]) ? lookUp(names[0]!, scope)[0] : undefined;
  if (!first || isTypeLike(first) || names.includes(undefined)) return undefined;
  const list = names.map((one) => ({ kind: "name", name: one!, span: one!.span }) as const);
  return {
    kind: "variable",
    name,
    templates,
    specifiers,
    type: type.result,
    initialiser: { direct: true, arguments: list },
  };
}

/** What a function is declared under. */
export function textOf({ name, specifiers }: FunctionSyntax): string {
  const { text } = lastOf(name);
  if (text.startsWith("~")) return DESTRUCTOR;
  return specifiers.includes("untyped") && text !== CONVERSION ? CONSTRUCTOR : text;
}

function declareFunction(syntax: FunctionSyntax, scope: Scope, hidden: boolean): void {
  const { name, specifiers, templates } = syntax;
  const text = textOf(syntax);
  const isFriend = specifiers.includes("friend");
  const owner = isFriend ? undefined : scope.class;
  if (name.parts.length > 1 && !owner) {
    scope.world.addOutside(text, syntax, scope);
    return;
  }
  if (templates.at(-1)?.length === 0) unsupported("specialisations of functions", name.span, "use an overload");
  if (
    specifiers.includes("untyped") &&
    (!owner || (text === CONSTRUCTOR && lastOf(name).text !== owner.core.plainName))
  ) {
    refuse("syntax-error", `'${spellName(name)}' is declared with no type`, name.span);
  }
  if (syntax.type.variadic && specifiers.includes("virtual")) unsupported("virtual functions with '...'", name.span);
  const fn = new Fn(syntax, scope, text, owner);
  const isNew = enter(isFriend ? scope.namespace : scope, name, fn, hidden || specifiers.includes("static"), text);
  if (isNew && !owner) scope.world.defined(fn);
}

function declareVariable(syntax: VariableSyntax, scope: Scope, hidden: boolean): void {
  const { name, specifiers, type } = syntax;
  const owner = scope.class;
  const { text } = lastOf(name);
  if (name.parts.length > 1) {
    scope.world.addOutside(text, syntax, scope);
    return;
  }
  if (syntax.templates.length > 0) unsupported("variable templates", name.span);
  if (owner && scope.entities.get(text)?.some((entity) => !isTypeLike(entity))) refuseTwice(name);
  if (owner && !specifiers.includes("static")) {
    const member: Member = { kind: "member", owner, syntax };
    owner.members.push(member);
    scope.add(text, member);
    return;
  }
  const isConst = specifiers.includes("constexpr") || (type.kind === "array" ? type.of : type).kind === "const";
  const internal = hidden || specifiers.includes("static") || (isConst && !specifiers.includes("extern"));
  const global = { kind: "global", syntax, scope } as const;
  if (enter(scope, name, global, internal) && scope.isNamespace) scope.world.defined(global);
}
