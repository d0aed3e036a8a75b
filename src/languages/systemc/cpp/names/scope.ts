/** What names stand for, and where. */
import type { Frame } from "../check/frame.ts";
import type { Value } from "../check/value.ts";
import type { World } from "../check/world.ts";
import type { Variable } from "../core.ts";
import type { Name, VariableSyntax } from "../parse/syntax.ts";
import type { ClassType, Member } from "./classes.ts";
import type { Fn } from "./functions.ts";
import type { Template } from "./templates.ts";
import type { CppType } from "./types.ts";

export interface Local {
  readonly kind: "local";
  readonly type: CppType;
  readonly variable: Variable;
  /** The variable holds a pointer to it. */
  readonly indirect: boolean;
  /** Absent for a static one, which a lambda need not capture. */
  readonly frame?: Frame;
  /** Of a constant. */
  known?: Value;
}

export interface Global {
  readonly kind: "global";
  readonly syntax: VariableSyntax;
  readonly scope: Scope;
}

export type Entity =
  | { readonly kind: "namespace"; readonly scope: Scope }
  | { readonly kind: "type"; type(): CppType }
  | { readonly kind: "constant"; value(): Value }
  | { readonly kind: "using"; entities(): readonly Entity[] }
  | Template
  | Fn
  | Member
  | Local
  | Global;

/** An entity of the user's at namespace level is seen only after its declaration, and only in units that have one. */
export interface Visibility {
  readonly name: Name;
  /** For each unit, where it is declared. */
  readonly from: Map<number, number>;
  readonly internal: boolean;
}

export class Scope {
  readonly world: World;
  readonly parent: Scope | undefined;
  readonly entities = new Map<string, Entity[]>();
  /** The namespaces that `using namespace` has named here, each with the units that do so. Unit 0 stands for all. */
  readonly used = new Map<Scope, Set<number>>();
  /** What goes before the names that are declared here, as in `std::`. */
  prefix: string;
  isNamespace = false;
  /** Of a class's own scope. */
  class?: ClassType;
  /** The function whose body this is in. */
  frame?: Frame;

  constructor(parent: Scope | World) {
    this.parent = parent instanceof Scope ? parent : undefined;
    this.world = parent instanceof Scope ? parent.world : parent;
    this.prefix = this.parent?.prefix ?? "";
    this.frame = this.parent?.frame;
  }

  static inFrame(parent: Scope, frame: Frame | undefined): Scope {
    const scope = new Scope(parent);
    scope.frame = frame;
    return scope;
  }

  static namespace(parent: Scope | World, name: string): Scope {
    const scope = new Scope(parent);
    scope.isNamespace = true;
    if (name) scope.prefix += `${name}::`;
    return scope;
  }

  add(text: string, entity: Entity): void {
    const list = this.entities.get(text);
    if (list) list.push(entity);
    else this.entities.set(text, [entity]);
  }

  use(namespace: Scope, unit = 0): void {
    this.used.set(namespace, (this.used.get(namespace) ?? new Set<number>()).add(unit));
  }

  get namespace(): Scope {
    return this.isNamespace ? this : this.parent!.namespace;
  }

  get enclosingClass(): ClassType | undefined {
    return this.class ?? this.parent?.enclosingClass;
  }
}
