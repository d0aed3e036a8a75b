/** From a name to what it stands for. */
import type { Span } from "../../../../source/span.ts";
import { closest } from "../../../../source/suggest.ts";
import { refuseOutsider } from "../../library/outside.ts";
import { lastOf, type Name, type NamePart, spellName } from "../parse/syntax.ts";
import { refuse } from "../refusal.ts";
import type { ClassType } from "./classes.ts";
import type { Fn } from "./functions.ts";
import { typeNamedBy } from "./resolve.ts";
import type { Entity, Scope } from "./scope.ts";
import { bare, type CppType, plain, show } from "./types.ts";

type Filter = (entity: Entity) => boolean;

export function isTypeLike({ kind }: Entity): boolean {
  return kind === "type" || kind === "template" || kind === "namespace";
}

/** All that the name may mean: one entity, or functions. With `typesOnly`, variables and functions hide nothing. */
export function lookUp(name: Name, scope: Scope, typesOnly = false): readonly Entity[] {
  const where = qualifierOf(name, scope);
  return lookUpPart(lastOf(name), name, where, scope, typesOnly);
}

/** As `lookUp`, but there must be something. */
export function find(name: Name, scope: Scope, typesOnly = false): readonly Entity[] {
  const found = lookUp(name, scope, typesOnly);
  if (found.length > 0) return found;
  if (typesOnly && lookUp(name, scope).length > 0) refuse("bad-type", `'${spellName(name)}' is not a type`, name.span);
  return refuseUnknown(lastOf(name).text, name.span, qualifierOf(name, scope), scope);
}

/** The scope that all but the name's last part denote, if there are such parts. */
export function qualifierOf(name: Name, scope: Scope): Scope | undefined {
  let where = name.rooted ? scope.world.global : undefined;
  for (const part of name.parts.slice(0, -1)) {
    const [entity] = lookUpPart(part, name, where, scope, true);
    if (!entity) return refuseUnknown(part.text, name.span, where, scope);
    if (entity.kind === "namespace") where = entity.scope;
    else {
      const type = plain(typeNamedBy(entity, part, scope, name.span));
      if (type.kind !== "class" && type.kind !== "enum")
        refuse("bad-type", `'${show(type)}' has no members`, name.span);
      where = type.scope;
    }
  }
  return where;
}

function lookUpPart(
  part: NamePart,
  name: Name,
  where: Scope | undefined,
  from: Scope,
  types: boolean,
): readonly Entity[] {
  const { world } = from;
  // For the library and its macros: the class that the text is in.
  const self = part.text === "__self" ? from.enclosingClass : undefined;
  if (self) return [{ kind: "type", type: () => self }];
  const search = (strict: boolean): readonly Entity[] => {
    const wanted: Filter = (entity) => (!types || isTypeLike(entity)) && world.isVisible(entity, name, strict);
    if (where) return within(where, part.text, wanted, name);
    for (let scope: Scope | undefined = from; scope; scope = scope.parent) {
      const found =
        scope.class && strict
          ? membersNamed(scope.class, part.text, name.span, wanted, scope.class.fixedAncestors)
          : within(scope, part.text, wanted, name);
      if (found.length > 0) return found;
    }
    // The library's namespaces are not inside the global one, but a user may add to them.
    return name.unit > 0 ? within(world.global, part.text, wanted, name) : [];
  };
  const found = search(true);
  return found.length > 0 || name.unit === 0 ? found : search(false);
}

function declaredIn(scope: Scope, text: string, wanted: Filter): Entity[] {
  const list = scope.entities.get(text);
  if (!list) return [];
  const found = list.flatMap((entity) => (entity.kind === "using" ? entity.entities() : entity)).filter(wanted);
  // A variable or a function hides a class of its name.
  return found.some((entity) => !isTypeLike(entity)) ? found.filter((entity) => !isTypeLike(entity)) : found;
}

function within(scope: Scope, text: string, wanted: Filter, name: Name, seen = new Set<Scope>()): readonly Entity[] {
  if (scope.class) return membersNamed(scope.class, text, name.span, wanted);
  if (scope.isNamespace) scope.world.demand(text);
  const found = declaredIn(scope, text, wanted);
  seen.add(scope);
  for (const [used, units] of scope.used) {
    if (found.some(({ kind }) => kind !== "function")) break;
    if (seen.has(used) || !(units.has(0) || units.has(name.unit))) continue;
    const more = within(used, text, wanted, name, seen);
    found.push(...more.filter(({ kind }) => kind === "function" || found.length === 0));
  }
  return found;
}

export function membersNamed(
  owner: ClassType,
  text: string,
  span: Span,
  wanted: Filter = () => true,
  ancestors: readonly ClassType[] = owner.ancestors,
): readonly Entity[] {
  owner.open(span);
  const own = declaredIn(owner.scope, text, wanted);
  if (own.length > 0 || ancestors.length === 0) return own;
  const holders = [...new Set(ancestors)].filter((base) => declaredIn(base.scope, text, wanted).length > 0);
  const nearest = holders.filter((base) => !holders.some((other) => other.ancestors.includes(base)));
  const found = nearest.flatMap((base) => declaredIn(base.scope, text, wanted));
  if (nearest.length > 1 && !nearest.every((base) => base.core.library) && !found.every(isTypeLike)) {
    refuse("ambiguous", `'${text}' is a member of both '${show(nearest[0]!)}' and '${show(nearest[1]!)}'`, span);
  }
  return found;
}

/** The functions of this name in the namespaces of the arguments' types. */
export function associated(text: string, types: readonly CppType[]): Fn[] {
  const scopes = new Set<Scope>();
  const visit = (given: CppType): void => {
    const type = bare(given);
    if (type.kind === "pointer" || type.kind === "array") visit(type.of);
    else if (type.kind === "enum") scopes.add(type.scope.namespace);
    else if (type.kind === "class") {
      if (type.syntax) type.open(type.core.span);
      for (const { scope } of [type, ...type.ancestors]) scopes.add(scope.namespace);
      for (const argument of type.arguments) if ("key" in argument) visit(argument);
    }
  };
  types.forEach(visit);
  return [...scopes].flatMap((scope) => {
    scope.world.demand(text);
    return (scope.entities.get(text) ?? []).filter((entity) => entity.kind === "function");
  });
}

export function refuseUnknown(text: string, span: Span, where: Scope | undefined, from: Scope): never {
  const owner = where?.class;
  if (!owner || owner.core.library) refuseOutsider(text, span);
  const scopes = where ? [where] : [];
  for (let scope = where ? undefined : from; scope; scope = scope.parent) scopes.push(scope);
  const all = scopes.flatMap((scope) => [scope, ...(scope.class?.ancestors.map((base) => base.scope) ?? [])]);
  const home = owner ? undefined : from.world.library.namespaceOf(text);
  const names = [...all.flatMap((scope) => [...scope.entities.keys()]), ...(owner ? [] : from.world.library.names)];
  const meant = home
    ? `${home}::${text}`
    : closest(
        text,
        names.filter((name) => /^(?!__)\w/.test(name)),
      );
  const extra = meant ? { suggestion: `did you mean '${meant}'?` } : {};
  if (!where?.prefix) return refuse("unknown-name", `'${text}' is not declared`, span, extra);
  const holder = owner ? show(owner) : where.prefix.slice(0, -2);
  const builtIn = owner ? owner.core.library : from.world.library.namespaces.includes(holder);
  return refuse("unknown-name", `${builtIn ? "the built-in " : ""}'${holder}' has no '${text}'`, span, extra);
}
