/** What names stand for, and the tree of instances by which properties reach them. */
import type { Span } from "../../../source/span.ts";
import type { Channel, Expression, Func, Target, Type } from "../program.ts";
import { didYouMean, Refusal } from "../refusal.ts";
import type * as Tree from "../syntax/tree.ts";

export type Entity =
  | { readonly kind: "constant"; readonly value: Expression }
  /** A shared parameter may stand for one element of a variable. */
  | { readonly kind: "variable"; readonly target: Target }
  | Ends
  | ModeEntity
  | { readonly kind: "type"; readonly type: Type }
  | { readonly kind: "func"; readonly func: Func }
  | { readonly kind: "process"; readonly definition: Tree.Definition }
  /** Its declaration has an error, which has been reported. */
  | { readonly kind: "broken" };

export interface Ends {
  readonly kind: "channel";
  readonly channels: readonly Channel[];
  readonly isBundle: boolean;
  readonly direction?: "!" | "?";
}

export interface ModeEntity {
  readonly kind: "mode";
  readonly name: Tree.Name;
  readonly body: Tree.Statement;
  readonly names: Names;
}

/** Thrown where an error has been reported already. */
export class Reported {}

export class Names {
  /** A function is a top-level item that is checked when it is first used. */
  private readonly own = new Map<string, Entity | (() => Entity)>();

  constructor(private readonly outer?: Names) {}

  declare({ text, span }: Tree.Name, entity: Entity | (() => Entity)): void {
    if (this.own.has(text)) throw new Refusal("duplicate-name", `'${text}' is declared twice`, span);
    this.own.set(text, entity);
  }

  replace(name: string, entity: Entity | (() => Entity)): void {
    this.own.set(name, entity);
  }

  find(name: string): Entity | undefined {
    const found = this.own.get(name) ?? this.outer?.find(name);
    const entity = typeof found === "function" ? found() : found;
    if (entity?.kind === "broken") throw new Reported();
    return entity;
  }

  get(name: string, span: Span, others: readonly string[] = []): Entity {
    const entity = this.find(name);
    if (entity) return entity;
    throw new Refusal("unknown-name", `'${name}' is not declared`, span, didYouMean(name, [...this.all(), ...others]));
  }

  private all(): string[] {
    return [...this.own.keys(), ...(this.outer?.all() ?? [])];
  }
}

/** An instance of a process, or a scope with a label. Scopes without one belong to the instance around them. */
export class Instance {
  private readonly children: Instance[] = [];
  private readonly members: [string, Entity][] = [];
  /** Each is told the prefix of the full names of this instance, once that is known. */
  private readonly unnamed: ((prefix: string) => void)[] = [];
  private readonly taken = new Set<string>();
  private path: readonly string[] = [];

  /** The label, or else the name of the process. */
  constructor(private readonly stem = "") {}

  child(stem: string): Instance {
    const child = new Instance(stem);
    this.children.push(child);
    return child;
  }

  /** Gives a name that no other member has. */
  unique(name: string): string {
    let unique = name;
    for (let count = 2; this.taken.has(unique); count++) unique = `${name}_${count}`;
    this.taken.add(unique);
    return unique;
  }

  add(name: string, entity: Entity): void {
    this.members.push([name, entity]);
  }

  whenNamed(tell: (prefix: string) => void): void {
    this.unnamed.push(tell);
  }

  /** Instances with the same stem are numbered from 0: `Machine.0`, `Machine.1`. */
  assignNames(path: readonly string[] = []): void {
    this.path = path;
    for (const tell of this.unnamed) tell(path.map((part) => `${part}.`).join(""));
    const groups = new Map<string, Instance[]>();
    for (const child of this.children) {
      if (!groups.has(child.stem)) groups.set(child.stem, []);
      groups.get(child.stem)!.push(child);
    }
    for (const [stem, group] of groups) {
      for (const [index, child] of group.entries())
        child.assignNames([...path, stem, ...(group.length > 1 ? [String(index)] : [])]);
    }
  }

  /** All that is declared in it or below, by full name. */
  everything(): [string, Entity][] {
    const own = this.members.map(([name, entity]): [string, Entity] => [[...this.path, name].join("."), entity]);
    return [...own, ...this.children.flatMap((child) => child.everything())];
  }
}
