/** Lambdas: each is an object of a class of its own, with a field for what it captures. */
import type { Span } from "../../../../source/span.ts";
import * as make from "../build.ts";
import type { Place, Statement } from "../core.ts";
import { ClassType, type Member } from "../names/classes.ts";
import { Fn } from "../names/functions.ts";
import { find } from "../names/lookup.ts";
import type { Local, Scope } from "../names/scope.ts";
import { type CppType, referenceTo } from "../names/types.ts";
import { type FunctionSyntax, type LambdaSyntax, madeName, spellName } from "../parse/syntax.ts";
import { refuse } from "../refusal.ts";
import type { Frame } from "./frame.ts";
import { initialise } from "./initialise.ts";
import { localValue, selfIn } from "./names.ts";
import { qualifiedType, stored, type Value } from "./value.ts";

export class Closure {
  readonly type: ClassType;
  /** For each member, what it starts as, in the function around the lambda. */
  readonly captures = new Map<Local | "this", { readonly member: Member; readonly value: Value }>();
  private readonly syntax: LambdaSyntax;
  private readonly outer: Scope;

  constructor(syntax: LambdaSyntax, outer: Scope) {
    const name = madeName("(lambda)", syntax.span, outer.frame?.fn?.syntax.name);
    this.syntax = syntax;
    this.outer = outer;
    this.type = new ClassType(name, outer);
    this.type.syntax = { kind: "class", name, templates: [], bases: [], members: () => [] };
    this.type.layOut(syntax.span);
    for (const capture of syntax.captures) {
      const [local] = find(capture.name, outer);
      if (local?.kind !== "local")
        refuse("bad-capture", `'${spellName(capture.name)}' is not a local variable`, capture.name.span);
      this.add(local, localValue(local, outer, capture.name.span), capture.byReference);
    }
  }

  captured(local: Local, frame: Frame, span: Span): Value {
    if (!this.captures.has(local)) {
      const { otherwise } = this.syntax;
      if (!otherwise)
        refuse("bad-capture", `'${local.variable.name}' is not captured`, span, { suggestion: "write [&]" });
      this.add(local, localValue(local, this.outer, span), otherwise === "&");
    }
    return this.read(local, frame, span);
  }

  self(frame: Frame, span: Span): Value | undefined {
    const value = selfIn(this.outer, span);
    if (value && !this.captures.has("this")) this.add("this", value, true);
    return value && this.read("this", frame, span);
  }

  private add(key: Local | "this", value: Value, byReference: boolean): void {
    const member: Member = { kind: "member", owner: this.type };
    const type: CppType = byReference ? referenceTo(qualifiedType(value)) : value.type;
    this.type.place(member, type, madeName(key === "this" ? key : key.variable.name, value.span));
    this.type.members.push(member);
    this.type.measure();
    this.captures.set(key, { member, value });
  }

  private read(key: Local | "this", frame: Frame, span: Span): Value {
    const { member } = this.captures.get(key)!;
    return stored(member.type!, make.fieldPlace(frame.self!.place!, member.field!, span));
  }
}

export function lambda(syntax: LambdaSyntax, scope: Scope): Value {
  const { span, body } = syntax;
  const closure = new Closure(syntax, scope);
  const { type } = closure;
  const declaration: FunctionSyntax = {
    kind: "function",
    name: { ...type.syntax!.name, parts: [{ text: "operator()" }] },
    templates: [],
    type: { ...syntax.type, constant: true },
    specifiers: [],
    definition: () => ({ initialisers: [], body }),
  };
  const fn = new Fn(declaration, type.scope, "operator()", type);
  type.scope.add(fn.text, fn);
  // The body is checked now, as it sees the locals that are declared by now, and shows what is captured.
  scope.world.functions.defineLambda(fn, closure);
  const build = (place: Place): Statement[] =>
    [...closure.captures.values()].flatMap(({ member, value }) =>
      initialise(
        make.fieldPlace(place, member.field!, span),
        member.type!,
        { values: [value], direct: true },
        scope,
        span,
      ),
    );
  return { type, build, span };
}
