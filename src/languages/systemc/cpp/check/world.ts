/** All that is known of one program while it is checked. */
import { normalise } from "../../../../source/files.ts";
import type { Span } from "../../../../source/span.ts";
import type { Library } from "../../library/index.ts";
import type { ClassType } from "../names/classes.ts";
import { declareAll, openNamespace } from "../names/declare.ts";
import type { Fn } from "../names/functions.ts";
import { type Entity, type Global, Scope, type Visibility } from "../names/scope.ts";
import { type FunctionSyntax, lastOf, type Name, type VariableSyntax } from "../parse/syntax.ts";
import { isBuiltIn, refuse } from "../refusal.ts";
import { Functions } from "./bodies.ts";
import { Globals } from "./globals.ts";

/** A definition whose name has a scope, as in `void bus::run() {}`. */
export interface Outside {
  readonly syntax: FunctionSyntax | VariableSyntax;
  readonly scope: Scope;
  /** The scope that its name says, once that is known, unless it is a template. */
  home?: Scope;
  matched?: boolean;
}

/** Definitions that need other definitions, such as templates, may go this deep. */
const MAX_NEEDS = 150;
/** Expressions that may be checked in all, over all instances of templates. */
const MAX_WORK = 3_000_000;

export class World {
  readonly library: Library;
  /** The names in the user's text. */
  readonly words: ReadonlySet<string>;
  readonly global = Scope.namespace(this, "");
  /** It sees all of the library, and nothing of the user's. */
  readonly libraryScope = Scope.namespace(this, "");
  readonly classes: ClassType[] = [];
  readonly functions = new Functions();
  readonly globals = new Globals();
  readonly enumerators = new Map<string, bigint>();
  enums = 0;
  /** What the user has defined, outside templates, in order: all of it is checked, whether or not it is used. */
  readonly agenda: (ClassType | Fn | Global | (() => unknown))[] = [];
  readonly outsiders = new Map<string, Outside[]>();
  private readonly visibility = new Map<Entity, Visibility>();
  private readonly loaded = new Set<unknown>();
  private depth = 0;
  private work = 0;

  constructor(library: Library, words: ReadonlySet<string>) {
    this.words = words;
    this.library = library;
    const open = (text: string): Scope => openNamespace(this.libraryScope, { text });
    for (const text of library.namespaces) {
      this.libraryScope.use(open(text));
      this.global.add(text, { kind: "namespace", scope: open(text) });
    }
    // C's library is both global and in `std`.
    for (const scope of [this.global, open("std")]) scope.use(open("__c"));
  }

  /** Declares the parts of the library that have this name in them. */
  demand(text: string): void {
    for (const part of this.library.declaring(text)) {
      if (this.loaded.has(part)) continue;
      this.loaded.add(part);
      declareAll(part.declarations(), openNamespace(this.libraryScope, { text: part.namespace }));
      for (const need of part.needs) this.demand(need);
    }
  }

  /** False if one of the `others` is the same text, included by another unit. */
  introduce(entity: Entity, name: Name, internal: boolean, others: readonly Entity[] = []): boolean {
    const twin = others.find((other) => {
      const seen = this.visibility.get(other);
      return seen && !internal && !seen.from.has(name.unit) && isSamePlace(seen.name.span, name.span);
    });
    if (twin) this.alsoDeclared(twin, name);
    else this.visibility.set(entity, { name, internal, from: new Map([[name.unit, name.order]]) });
    return !twin;
  }

  alsoDeclared(entity: Entity, { unit, order }: Name): void {
    const from = this.visibility.get(entity)?.from;
    if (from && !from.has(unit)) from.set(unit, order);
  }

  /** Unless `strict`, it is enough that a linker would see it. */
  isVisible(entity: Entity, { unit, order }: Name, strict: boolean): boolean {
    const seen = this.visibility.get(entity);
    if (!seen) return true;
    return strict ? (seen.from.get(unit) ?? Infinity) <= order : !seen.internal || seen.from.has(unit);
  }

  addOutside(text: string, syntax: Outside["syntax"], scope: Scope): void {
    const { name } = syntax;
    const list = this.outsiders.get(text) ?? [];
    this.outsiders.set(text, list);
    const isTwin = ({ syntax: other }: Outside): boolean =>
      other.name.unit !== name.unit && isSamePlace(other.name.span, name.span);
    if (!list.some(isTwin)) list.push({ syntax, scope });
  }

  outside(text: string): readonly Outside[] {
    return this.outsiders.get(text) ?? [];
  }

  defined(what: ClassType | Fn | Global): void {
    if (what.kind === "class" && what.scope.parent!.frame) what.layOut(what.core.span);
    const scope = what.kind === "class" ? what.scope.parent : what.scope;
    if (isOrdinary(scope) && what.syntax && !isBuiltIn(what.syntax.name.span)) this.agenda.push(what);
  }

  noteConstant(name: Name, prefixes: readonly string[], value: bigint): void {
    if (name.unit > 0) for (const prefix of ["", ...prefixes]) this.enumerators.set(prefix + lastOf(name).text, value);
  }

  /** At namespace level the work waits until all is declared. */
  later(span: Span, work: () => unknown, scope: Scope): void {
    if (scope.isNamespace && !isBuiltIn(span)) this.agenda.push(work);
    else work();
  }

  deeper<T>(span: Span, work: () => T): T {
    if (this.depth >= MAX_NEEDS) {
      refuse("nesting-too-deep", `this depends on itself, or on a chain of more than ${MAX_NEEDS} definitions`, span);
    }
    this.depth++;
    try {
      return work();
    } finally {
      this.depth--;
    }
  }

  spend(span: Span, amount = 1): void {
    this.work += amount;
    if (this.work <= MAX_WORK) return;
    refuse("nesting-too-deep", `the program grows to more than ${MAX_WORK.toLocaleString("en")} expressions`, span);
  }
}

function isSamePlace(a: Span, b: Span): boolean {
  return a.start === b.start && normalise(a.file.path) === normalise(b.file.path);
}

/** Whether it is in no template and no function. */
function isOrdinary(scope: Scope | undefined): boolean {
  return !scope || ((scope.isNamespace || scope.class !== undefined) && isOrdinary(scope.parent));
}
