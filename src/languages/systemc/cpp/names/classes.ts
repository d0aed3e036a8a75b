/** Classes. Their members are declared, and then laid out, only when that is needed. */
import type { Span } from "../../../../source/span.ts";
import { type Class, type Field, type Func, sizeOf, type Type } from "../core.ts";
import { type ClassSyntax, lastOf, type Name, type VariableSyntax } from "../parse/syntax.ts";
import { attempt, isBuiltIn, onBehalfOf, refuse, unsupported } from "../refusal.ts";
import { declareAll } from "./declare.ts";
import { addImplicitMembers, type Fn } from "./functions.ts";
import { namedClass, resolveType } from "./resolve.ts";
import { Scope } from "./scope.ts";
import type { Argument, Template } from "./templates.ts";
import { type CppType, coreType, plain, show } from "./types.ts";

/** A data member that is not static. */
export interface Member {
  readonly kind: "member";
  readonly owner: ClassType;
  /** A lambda's captures have none. */
  readonly syntax?: VariableSyntax;
  /** Both are there once the class is laid out. */
  type?: CppType;
  field?: Field;
}

interface OpenClass extends Class {
  ancestors: Class[];
  fields: Field[];
  offsets: number[];
  size: number;
  overriders: Map<Func, Func>;
}

export class ClassType {
  readonly kind = "class";
  readonly key: string;
  readonly scope: Scope;
  readonly core: OpenClass;
  /** Absent while it is only declared. */
  syntax?: ClassSyntax;
  template?: Template;
  arguments: readonly Argument[] = [];
  /** What the parameters of its definition stand for: its arguments, unless it is a specialisation. */
  bindings: readonly Argument[] = [];
  readonly bases: { readonly type: ClassType; readonly virtual: boolean }[] = [];
  /** Each after its own bases. */
  readonly ancestors: ClassType[] = [];
  /** Those that do not depend on a template's parameters. Only their members are found by a name alone. */
  readonly fixedAncestors: ClassType[] = [];
  readonly virtualBases: ClassType[] = [];
  readonly members: Member[] = [];
  private state: "closed" | "opening" | "open" | "measuring" | "laid out" = "closed";

  /** `suffix` spells an instance's arguments. */
  constructor(name: Name, parent: Scope, suffix = "") {
    const { span } = name;
    const plainName = lastOf(name).text;
    const full = parent.prefix + plainName + suffix;
    this.key = `${full}#${parent.world.classes.push(this)}`;
    this.scope = Scope.inFrame(parent, undefined);
    this.scope.class = this;
    this.scope.prefix = `${full.replace(/#\d+/g, "")}::`;
    const empty = { ancestors: [], fields: [], offsets: [], size: 1, overriders: new Map() };
    this.core = { name: this.scope.prefix.slice(0, -2), plainName, span, library: isBuiltIn(span), ...empty };
  }

  get isOpen(): boolean {
    return this.state !== "closed";
  }

  /** Whether it is that class or derives from it. */
  is(other: ClassType): boolean {
    if (this !== other && this.syntax) this.open(this.core.span);
    return this === other || this.ancestors.includes(other);
  }

  functions(text: string): Fn[] {
    return (this.scope.entities.get(text) ?? []).filter((entity) => entity.kind === "function");
  }

  /** Finds its bases and declares its members. */
  open(use: Span): void {
    if (this.state !== "closed") return;
    const syntax = this.syntax ?? refuse("incomplete-type", `'${show(this)}' is declared but not defined`, use);
    this.state = "opening";
    this.guarded(use, () => {
      for (const { name, virtual } of syntax.bases) {
        const base = namedClass(name, this.scope.parent!);
        this.addBase(base, virtual, name.span);
        if (!this.dependsOnParameters(name, base)) this.fixedAncestors.push(...base.ancestors, base);
      }
      this.core.ancestors = this.ancestors.map(({ core }) => core);
      this.scope.add(this.core.plainName, { kind: "type", type: () => this });
      declareAll(syntax.members!(), this.scope);
      addImplicitMembers(this);
    });
    this.state = "open";
  }

  private dependsOnParameters(name: Name, base: ClassType): boolean {
    if (!this.template || this.core.library) return false;
    return attempt(() => namedClass(name, this.scope.parent!.parent!)) !== base;
  }

  private guarded(use: Span, work: () => void): void {
    onBehalfOf(
      use,
      () => show(this),
      () => this.scope.world.deeper(use, work),
    );
  }

  private addBase(type: ClassType, virtual: boolean, span: Span): void {
    if (type.state === "opening") refuse("incomplete-type", `'${show(type)}' is not complete here`, span);
    type.open(span);
    const shared = [...type.virtualBases, ...(virtual ? [type] : [])];
    for (const base of [...type.ancestors, type]) {
      const isShared = (among: ClassType[]): boolean => among.some((other) => other.is(base));
      if (!this.ancestors.includes(base)) this.ancestors.push(base);
      else if (!isShared(shared) || !isShared(this.virtualBases)) {
        unsupported(`classes that have the same base twice ('${show(base)}')`, span, "inherit from it virtually");
      }
    }
    this.virtualBases.push(...shared.filter((base) => !this.virtualBases.includes(base)));
    this.bases.push({ type, virtual });
  }

  get isPolymorphic(): boolean {
    const declaresVirtual = ({ scope }: ClassType): boolean =>
      [...scope.entities.values()].flat().some((entity) => entity.kind === "function" && entity.has("virtual"));
    return [this, ...this.ancestors].some(declaresVirtual);
  }

  /** Gives its data members their types and places. */
  layOut(use: Span): void {
    this.open(use);
    if (this.state === "laid out") return;
    if (this.state !== "open") refuse("incomplete-type", `'${show(this)}' is not complete here`, use);
    this.state = "measuring";
    this.guarded(use, () => {
      for (const { type } of this.bases) type.layOut(use);
      for (const member of this.members)
        this.place(member, resolveType(member.syntax!.type, this.scope), member.syntax!.name);
    });
    this.measure();
  }

  /** Makes a member's field. */
  place(member: Member, type: CppType, name: Name): void {
    requireComplete(type, name.span);
    const constant = type.kind === "const" || type.kind === "reference";
    member.type = type;
    member.field = { name: lastOf(name).text, type: coreType(type), owner: this.core, span: name.span, constant };
  }

  measure(): void {
    const { core } = this;
    core.fields = [...this.ancestors, this].flatMap(({ members }) => members.map(({ field }) => field!));
    let end = this.isPolymorphic ? 8 : 0;
    const alignment = Math.max(end, alignmentOf({ kind: "class", class: core }));
    core.offsets = core.fields.map(({ type }) => {
      const start = roundUp(end, alignmentOf(type));
      end = start + sizeOf(type);
      return start;
    });
    core.size = Math.max(1, roundUp(end, alignment));
    this.state = "laid out";
  }
}

function roundUp(size: number, alignment: number): number {
  return Math.ceil(size / alignment) * alignment;
}

const alignments = new WeakMap<readonly Field[], number>();

function alignmentOf(type: Type): number {
  if (type.kind === "array") return alignmentOf(type.of);
  if (type.kind !== "class") return Math.min(8, sizeOf(type));
  const { fields } = type.class;
  if (!alignments.has(fields))
    alignments.set(
      fields,
      fields.reduce((most, field) => Math.max(most, alignmentOf(field.type)), 1),
    );
  return alignments.get(fields)!;
}

/** There is to be an object of this type. */
export function requireComplete(given: CppType, span: Span): void {
  const type = plain(given);
  if (type.kind === "class") type.layOut(span);
  else if (type.kind === "array" && type.length !== undefined) requireComplete(type.of, span);
  else if (["array", "void", "function", "braces", "overloads"].includes(type.kind)) {
    refuse("incomplete-type", `there can be no object of type '${show(type)}'`, span);
  }
}
