/** Names, and what they stand for. A meaning is worked out when it is first asked for, so order does not matter. */
import type { Event } from "../../../kernel/design.ts";
import type { Span } from "../../../source/span.ts";
import type { Operand, Site } from "../expressions/site.ts";
import { fail } from "../problem.ts";
import type { Expression, Module, Routine, Statement, Template, Trigger } from "../syntax.ts";
import type { Target } from "../values/places.ts";
import type { Type } from "../values/types.ts";
import type { World } from "./world.ts";

export interface Variable {
  readonly kind: "variable";
  /** A port is often a view of what it is connected to. */
  readonly place: Target;
  readonly isNet?: boolean;
}

export type Meaning =
  | Variable
  | { readonly kind: "constant"; readonly operand: Operand }
  | { readonly kind: "type"; readonly type: Type }
  | { readonly kind: "event"; readonly event: Event }
  | { readonly kind: "scope"; readonly scope: Scope; readonly block?: Statement }
  | { readonly kind: "scopes"; readonly scopes: ReadonlyMap<number, Scope> }
  | { readonly kind: "routine"; readonly routine: Routine; readonly scope: Scope }
  | { readonly kind: "template"; readonly template: Template; readonly scope: Scope }
  /** A formal argument of a template. */
  | { readonly kind: "bound"; readonly value: Expression; readonly site: Site };

interface Entry {
  readonly span: Span;
  meaning: Meaning | (() => Meaning) | "pending";
}

export class Scope {
  /** The packages that are imported whole. */
  readonly imports: Scope[] = [];
  /** The nearest instance, generate block or package, which keeps the static variables of the blocks in it. */
  readonly home: Scope;
  /** Set on an instance: the scope that it stands in. */
  above?: Scope;
  defaultClock?: { readonly trigger: Trigger; readonly scope: Scope };
  defaultDisable?: { readonly condition: Expression; readonly scope: Scope };
  private readonly entries = new Map<string, Entry>();
  private readonly kept = new Map<object, unknown>();

  constructor(
    readonly world: World,
    readonly path: string,
    readonly module: Module,
    readonly parent?: Scope,
    isHome = true,
  ) {
    this.home = isHome ? this : parent!.home;
    world.spend(module.span);
  }

  /** For a procedural block or a call. */
  inner(name?: string): Scope {
    return new Scope(this.world, name ? `${this.path}.${name}` : this.path, this.module, this, false);
  }

  define(name: string, span: Span, meaning: Meaning | (() => Meaning)): void {
    if (this.entries.has(name)) fail("duplicate-name", `'${name}' is declared twice`, span);
    this.entries.set(name, { span, meaning });
  }

  has(name: string): boolean {
    return this.entries.has(name);
  }

  own(name: string): Meaning | undefined {
    const entry = this.entries.get(name);
    if (entry?.meaning === "pending") fail("circular", `'${name}' is defined in terms of itself`, entry.span);
    if (typeof entry?.meaning !== "function") return entry?.meaning;
    const make = entry.meaning;
    entry.meaning = "pending";
    entry.meaning = make();
    return entry.meaning;
  }

  /** The scope that declares the name as it is seen from here. */
  ownerOf(name: string): Scope | undefined {
    return this.has(name) ? this : (this.imports.find((each) => each.has(name)) ?? this.parent?.ownerOf(name));
  }

  get names(): string[] {
    return [...this.entries.keys()];
  }

  get visibleNames(): string[] {
    return [...this.names, ...this.imports.flatMap((each) => each.names), ...(this.parent?.visibleNames ?? [])];
  }

  /** One thing for each piece of syntax, however often that is elaborated. */
  keep<Item>(key: object, make: () => Item): Item {
    if (!this.kept.has(key)) this.kept.set(key, make());
    return this.kept.get(key) as Item;
  }
}
