/** Finds and reads packages, and gives each the names that it imports. */

import { FALSE, TRUE } from "../../../model/bits/terms.ts";
import { decodeSource, isBinary } from "../../../source/decode.ts";
import type { Host } from "../../../source/host.ts";
import { once } from "../../../source/once.ts";
import type { SourceFile, Span } from "../../../source/span.ts";
import { LIBRARY_PACKAGES } from "../library/text/index.ts";
import { LIST_PREFIX } from "../library/text/lists.ts";
import { Cursor } from "../parse/cursor.ts";
import { lex, type Token } from "../parse/lex.ts";
import { parsePackage } from "../parse/package.ts";
import { fail, LIMITS } from "../problem.ts";
import type { Package, Routine, Statement, Typed } from "../syntax.ts";
import type { Context } from "./context.ts";
import { routineValue } from "./routines.ts";
import { Scope } from "./scope.ts";
import { Frame, lazily } from "./statements.ts";
import { UNKNOWN } from "./types.ts";
import { bool, type Value, vector } from "./values.ts";

export interface Unit {
  readonly scope: Scope;
  readonly exported: Scope;
  /** Its own, in order. */
  readonly modules: readonly Routine[];
  /** Its modules, functions and constants. */
  readonly values: readonly Statement[];
}

export interface Search {
  readonly defines?: readonly string[];
  readonly includeFolders?: readonly string[];
}

export class Packages {
  private readonly units = new Map<string, Unit | undefined>();
  private readonly library: Scope;

  /** Each file that is read is added to `files`. */
  constructor(
    private readonly host: Host,
    private readonly search: Search,
    private readonly context: Context,
    private readonly files: SourceFile[],
  ) {
    const base = new Scope();
    base.values.set("True", { value: bool(TRUE) }).set("False", { value: bool(FALSE) });
    base.values.set("vec", {
      value: { kind: "function", arity: Infinity, type: UNKNOWN, apply: (all) => vector(all) },
    });
    base.values.set("Nil", { value: vector([], true) });
    base.values.set(
      "Cons",
      lazily(() => this.library.values.get(`${LIST_PREFIX}cons`)!.value),
    );
    this.library = this.define(parsePackage(new Cursor(this.tokensOf(context.library, []))), base).scope;
  }

  main(path: string): Unit {
    const span = { file: { path, text: "" }, start: 0, end: 0 };
    const bytes = this.host.readFile(path);
    if ("problem" in bytes) fail("unreadable-file", `cannot read '${path}': ${bytes.problem}`, span);
    if (/\.bs$/i.test(path)) fail("unsupported", "the Haskell syntax of Bluespec is not supported", span);
    return this.unitOf(this.decoded(path, bytes, span));
  }

  tokensOf(file: SourceFile, defines = this.search.defines ?? []): Token[] {
    const include = (name: string, span: Span): SourceFile =>
      this.find(name, span) ?? fail("unreadable-file", `cannot find '${name}'`, span);
    return lex(file, { defines, include });
  }

  private decoded(path: string, bytes: Uint8Array, span: Span): SourceFile {
    const file = decodeSource(path, bytes);
    if (isBinary(file)) fail("unreadable-file", `cannot read '${path}': it is a binary file, not text`, span);
    this.files.push(file);
    return file;
  }

  private find(name: string, from: Span): SourceFile | undefined {
    const beside = [from.file, this.files[0]!].map(({ path }) => path.replace(/[^/\\]*$/, ""));
    for (const folder of [
      ...beside,
      ...(this.search.includeFolders ?? []).map((each) => each.replace(/[/\\]?$/, "/")),
    ]) {
      const path = folder + name;
      const known = this.files.find((file) => file.path === path);
      const bytes = known ? undefined : this.host.readFile(path);
      if (!bytes || !("problem" in bytes)) return known ?? this.decoded(path, bytes!, from);
    }
    return undefined;
  }

  private unitOf(file: SourceFile): Unit {
    this.units.set(file.path, undefined);
    const unit = this.define(parsePackage(new Cursor(this.tokensOf(file))), this.library);
    this.units.set(file.path, unit);
    return unit;
  }

  private imported({ name, span }: Typed): Scope {
    const file = this.find(`${name}.bsv`, span);
    if (!file && LIBRARY_PACKAGES.includes(name)) return new Scope();
    if (!file)
      fail(
        "unknown-package",
        `there is no ${name}.bsv, and ${name} is not among the supported libraries`,
        span,
        "name its folder with -I",
      );
    if (this.units.size > LIMITS.elements)
      fail("too-large", `a design may have at most ${LIMITS.elements} packages`, span);
    if (!this.units.has(file.path)) return this.unitOf(file).exported;
    return (
      this.units.get(file.path)?.exported ??
      fail("import-cycle", `${name} imports itself, directly or through others`, span)
    );
  }

  /** A name that Vector also has must be qualified if both are imported. */
  private addLists(scope: Scope, hasVectors: boolean): void {
    for (const [name, binding] of this.library.values) {
      const plain = name.slice(LIST_PREFIX.length);
      if (name.startsWith(LIST_PREFIX) && !(hasVectors && this.library.values.has(plain)))
        scope.values.set(plain, binding);
    }
  }

  private define({ imports, exports, types, values }: Package, base: Scope): Unit {
    const outer = new Scope(base);
    const scope = new Scope(outer);
    const sources = new Map(imports.map((each) => [each.name, this.imported(each)]));
    if (sources.has("List")) this.addLists(outer, sources.has("Vector"));
    for (const source of sources.values()) copy(source, outer);
    const claim = (table: ReadonlyMap<string, unknown>, { name, span }: { name: string; span: Span }): void => {
      if (table.has(name)) fail("duplicate-name", `'${name}' is already defined`, span);
    };
    for (const type of types) {
      claim(scope.definitions, type);
      const definition = { ...type, scope };
      scope.definitions.set(type.name, definition);
      const tags =
        type.kind === "enum"
          ? [...type.labels.keys()]
          : type.kind === "union"
            ? type.members.map(({ name }) => name)
            : [];
      for (const tag of tags) scope.tags.set(tag, definition);
    }
    for (const statement of values) {
      const { name, span } = statement.kind === "routine" ? statement.routine : (statement as Statement & Typed);
      claim(scope.values, { name, span });
      scope.values.set(name, lazily(once(() => this.context.enter(span, () => this.valueOf(statement, name, scope)))));
    }
    const exported = new Scope();
    if (!exports) copy(scope, exported);
    for (const { name, span } of exports ?? []) {
      const whole = sources.get(name.replace("::*", ""));
      if (name.endsWith("::*")) copy(whole ?? scope, exported);
      else if (
        ![outer, scope].map((from) => copy(from, exported, name)).includes(true) &&
        !base.binding(name) &&
        !base.find((each) => each.definitions, name)
      )
        fail("unknown-name", `there is no '${name}' to export`, span);
    }
    const routines = values.flatMap((statement) => (statement.kind === "routine" ? statement.routine : []));
    return { scope, exported, values, modules: routines.filter(({ role }) => role === "module") };
  }

  private valueOf(statement: Statement, name: string, scope: Scope): Value {
    if (statement.kind === "routine") return routineValue(statement.routine, scope, this.context);
    const { span } = statement;
    const frame = new Frame(new Scope(scope), this.context, { role: "value", type: UNKNOWN });
    return frame.valueOf([statement, { kind: "return", value: { kind: "name", name, span }, span }], span);
  }
}

/** All, or what has one name. Tells whether there was any. */
function copy(from: Scope, to: Scope, only?: string): boolean {
  const isWanted = (name: string): boolean => only === undefined || name === only;
  for (const [name, binding] of from.values) if (isWanted(name)) to.values.set(name, binding);
  for (const [name, definition] of from.definitions) if (isWanted(name)) to.definitions.set(name, definition);
  for (const [tag, definition] of from.tags) if (isWanted(definition.name.split(".")[0]!)) to.tags.set(tag, definition);
  return only === undefined || from.values.has(only) || from.definitions.has(only);
}
