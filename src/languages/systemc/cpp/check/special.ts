/** What constructors, destructors and assignments do for the bases and members of their class. */
import type { Span } from "../../../../source/span.ts";
import * as make from "../build.ts";
import type { Expression, Place, Statement } from "../core.ts";
import type { ClassType, Member } from "../names/classes.ts";
import type { Fn } from "../names/functions.ts";
import { membersNamed } from "../names/lookup.ts";
import { namedType } from "../names/resolve.ts";
import { Scope } from "../names/scope.ts";
import { type CppType, constOf, plain, show } from "../names/types.ts";
import { type Definition, type FunctionSyntax, type Initialiser, lastOf, plainText } from "../parse/syntax.ts";
import { refuse } from "../refusal.ts";
import { asBase } from "./aggregates.ts";
import { initialise, type Start, startOf } from "./initialise.ts";
import { destroy, emptied, forElements, fullStatements, hasList, isIdle } from "./lifetime.ts";
import { operate } from "./operators.ts";
import { discard, lvalue, stored, type Value } from "./value.ts";

/** In the order of their construction. A base's own virtual bases are left to the whole object. */
function basesOf(owner: ClassType, asBase: boolean): ClassType[] {
  return [
    ...(asBase ? [] : owner.virtualBases),
    ...owner.bases.filter(({ virtual }) => !virtual).map(({ type }) => type),
  ];
}

function become(owner: ClassType, self: Place, scope: Scope): Statement[] {
  if (!owner.isPolymorphic) return [];
  scope.world.functions.noteBuilt(owner);
  return [{ kind: "become", object: self, class: owner.core, span: self.span }];
}

type Written = Map<ClassType | Member, { readonly initialiser: Initialiser; readonly span: Span }>;

function targetsOf(initialisers: Definition["initialisers"], owner: ClassType, scope: Scope): Written {
  const written: Written = new Map();
  for (const { name, initialiser } of initialisers) {
    const [entity] = plainText(name) ? membersNamed(owner, lastOf(name).text, name.span) : [];
    const part = entity?.kind === "member" ? entity : plain(namedType(name, scope));
    const isOwn =
      part.kind === "member" ? part.owner === owner : [owner, ...basesOf(owner, false)].some((one) => one === part);
    if (!isOwn) refuse("bad-initialiser", `'${lastOf(name).text}' is no base or member of '${show(owner)}'`, name.span);
    written.set(part as ClassType | Member, { initialiser, span: name.span });
  }
  return written;
}

/** What runs before a constructor's body. */
export function construction(
  fn: Fn,
  { definition, specifiers }: FunctionSyntax,
  parameters: readonly Value[],
  scope: Scope,
  isBase: boolean,
): Statement[] {
  const owner = fn.owner!;
  const self = scope.frame!.self!.place!;
  const written = targetsOf((!fn.inherits && definition?.().initialisers) || [], owner, scope);
  const original = specifiers.includes("default") ? parameters[0] : undefined;
  const part = (key: ClassType | Member, place: Place, type: CppType, otherwise: () => Start): Statement[] =>
    fullStatements(scope, () => {
      const given = written.get(key);
      const start = given ? startOf(given.initialiser, scope) : otherwise();
      const asBase = key.kind === "class" && (key !== owner || isBase);
      return initialise(place, type, { ...start, asBase }, scope, given?.span ?? self.span);
    });
  if (written.has(owner)) return part(owner, self, owner, () => ({}));
  const bases = basesOf(owner, isBase).flatMap((base) =>
    part(base, asBase(self, base), base, () => {
      const copied = original && { ...original, type: base, place: asBase(original.place!, base) };
      return { values: base === fn.inherits ? parameters : copied && [copied], direct: true };
    }),
  );
  const members = owner.members.flatMap((member) =>
    part(member, make.fieldPlace(self, member.field!, self.span), member.type!, () => {
      if (original) return { values: [memberOf(original, member)], direct: true };
      return startOf(member.syntax!.initialiser, Scope.inFrame(owner.scope, scope.frame));
    }),
  );
  return [...bases, ...become(owner, self, scope), ...members];
}

function memberOf(object: Value, { type, field }: Member): Value {
  const value = stored(constOf(type!, object.constant === true), make.fieldPlace(object.place!, field!, object.span));
  return { ...value, lvalue: object.lvalue || type!.kind === "reference" };
}

/** A destructor's body, with what runs around it. */
export function destruction(owner: ClassType, body: Statement[], scope: Scope, isBase: boolean): Statement[] {
  const self = scope.frame!.self!.place!;
  const { span } = self;
  const cleanup = [
    ...owner.members
      .toReversed()
      .flatMap(({ field, type }) => destroy(make.fieldPlace(self, field!, span), type!, scope, span)),
    ...basesOf(owner, isBase)
      .reverse()
      .flatMap((base) => destroy(asBase(self, base), base, scope, span, true)),
  ];
  if (body.length === 0) return cleanup;
  return [
    ...become(owner, self, scope),
    ...(cleanup.length > 0 ? [{ kind: "finally", body, cleanup, span } as const] : body),
  ];
}

/** The body of an `operator=` that is `= default`. */
export function memberwiseAssignment(owner: ClassType, original: Value, scope: Scope): Statement[] {
  const self = scope.frame!.self!;
  const { span } = self;
  const part = (object: Value, base: ClassType): Value => ({
    ...object,
    type: base,
    place: asBase(object.place!, base),
  });
  return [
    ...owner.bases.flatMap(({ type }) => assignWhole(part(self, type), part(original, type), scope)),
    ...owner.members.flatMap((member) => assignWhole(memberOf(self, member), memberOf(original, member), scope)),
    { kind: "return", value: make.address(self.place!), span },
  ];
}

function assignWhole(to: Value, from: Value, scope: Scope): Statement[] {
  const { type, span } = to;
  const [place, source] = [to.place!, from.place!];
  if (isIdle(type, "assign", span) && (from.lvalue || !hasList(place.type)))
    return [{ kind: "copy", place, from: source, span }];
  if (type.kind === "array") {
    const other = (index: Expression): Value => ({ ...from, type: type.of, place: make.element(source, index, span) });
    return forElements(place, (one, index) => assignWhole(lvalue(type.of, one), other(index), scope));
  }
  if (type.kind !== "list")
    return fullStatements(scope, () => discard(operate("=", to, from, scope, span, true), scope));
  const refill = [
    ...destroy(place, type, scope, span),
    ...emptied(place),
    ...initialise(place, type, { values: [from] }, scope, span),
  ];
  return [make.when(make.compare("!=", make.address(place), make.address(source), span), refill)];
}
