/** The design as it is being built, and the budget that makes endless elaboration stop. */
import { all, and, FALSE, input, not, or, type Term, termCount } from "../../../model/bits/terms.ts";
import type { SourceFile, Span } from "../../../source/span.ts";
import type { Action, Effect, Primitive, Relation } from "../design.ts";
import { didYouMean, fail, LIMITS, Problem } from "../problem.ts";
import { withClashes, withOwnWires } from "../schedule/uses.ts";
import { bare, readiness } from "./guards.ts";
import type { Scope } from "./scope.ts";
import type { Type } from "./types.ts";
import type { Of, Rule, Value } from "./values.ts";

/** A function or module of the library that is not written in Bluespec. Its arguments have the declared types. */
export type Native = (values: readonly Value[], site: Site) => Value;

type Probe = (question: string, action: Span) => Value;

export interface Site {
  readonly type: Type;
  readonly path: string;
  readonly scope: Scope;
  readonly context: Context;
  readonly span: Span;
}

export class Context {
  readonly primitives: Primitive[] = [];
  readonly rules: Action[] = [];
  readonly time = input(64);
  /** The paths of the separately compiled modules that are being built. */
  within: readonly string[] = [];
  /** Set while properties are read, which may name what is inside modules, and ask about actions. */
  prober?: Probe;
  private readonly written: { relation: Relation<Action | string>; path: string; at: number }[] = [];
  private readonly plainNames = new Map<Action, string>();
  private readonly taken = new Map<string, number>();
  private steps = 0;
  private depth = 0;
  private cells = 0;

  constructor(
    readonly library: SourceFile,
    readonly natives: Readonly<Record<string, Native>>,
  ) {}

  /** Only in a property's own text. The methods and functions that it calls mean what they do in the design. */
  get probe(): Probe | undefined {
    return this.depth === 0 ? this.prober : undefined;
  }

  /** What `%m` prints. Only separately compiled modules have a place in it. */
  get instanceName(): string {
    const paths = this.within.filter(Boolean);
    const parts = paths.map((path, at) => path.slice(at > 0 ? paths[at - 1]!.length + 1 : 0));
    return ["top", ...parts.map((part) => part.replace(/[.[]/g, "_").replaceAll("]", ""))].join(".");
  }

  spend(span: Span, steps = 1): void {
    this.steps += steps;
    if (this.steps <= LIMITS.steps && termCount() <= LIMITS.terms) return;
    const limit = this.steps > LIMITS.steps ? `${LIMITS.steps} steps` : `${LIMITS.terms} operations of hardware`;
    fail("endless-elaboration", `elaboration goes past ${limit}`, span, "look for a loop that never ends");
  }

  /** An error inside the library is told at the call that led to it. */
  enter<Result>(span: Span, work: () => Result): Result {
    try {
      if (++this.depth > LIMITS.callDepth)
        fail(
          "endless-elaboration",
          `calls are nested more than ${LIMITS.callDepth} deep`,
          span,
          "recursion must end during elaboration",
        );
      return work();
    } catch (error) {
      if (error instanceof Problem && error.diagnostic.span.file === this.library)
        error.diagnostic = { ...error.diagnostic, span };
      throw error;
    } finally {
      this.depth--;
    }
  }

  /** A name that is used again, as in a loop, gets a number. */
  unique(kind: "rule" | "instance", name: string): string {
    const count = this.taken.get(`${kind} ${name}`) ?? 0;
    this.taken.set(`${kind} ${name}`, count + 1);
    return count === 0 ? name : this.unique(kind, `${name}_${count}`);
  }

  add(primitive: Primitive, span: Span): Primitive {
    this.cells += primitive.cells.length;
    if (this.cells > LIMITS.cells)
      fail("too-large", `a design may have at most ${LIMITS.cells} registers and entries`, span);
    this.primitives.push(primitive);
    return primitive;
  }

  addRules({ rules, relations }: Omit<Of<"rules">, "kind">, path: string, site: Span): void {
    const at = this.rules.length;
    const actions = new Map<Rule, Action>();
    for (const rule of rules) {
      const span = rule.span.file === this.library ? site : rule.span;
      if (this.rules.length === LIMITS.actions)
        fail("too-large", `a design may have at most ${LIMITS.actions} rules`, span);
      const name = this.unique("rule", inPath(path, rule.name));
      const plain = { name, ...closed(rule.effects, this.library, span), within: this.within, span };
      const action = withClashes(withOwnWires(plain));
      this.plainNames.set(action, inPath(path, rule.name));
      this.rules.push(action);
      actions.set(rule, action);
    }
    for (const relation of relations) {
      const groups = relation.groups.map((group) =>
        group.map((each) => (typeof each === "string" ? each : actions.get(each)!)),
      );
      this.written.push({ relation: { ...relation, groups }, path, at });
    }
  }

  /** A name means the next rule of that name, or the last if that is above it in a loop or none follows. */
  relations(methods: readonly Action[]): Relation[] {
    return this.written.map(({ relation, path, at }) => {
      const find = (name: string): Action[] => {
        const has = (action: Action): boolean =>
          [this.plainNames.get(action), action.name].includes(inPath(path, name));
        const [last, next] = [this.rules.slice(0, at).findLast(has), this.rules.slice(at).find(has)];
        const isAbove = next?.span.file === relation.span.file && next.span.start < relation.span.start;
        const found = (isAbove ? last : undefined) ?? next ?? last ?? methods.find(has);
        const names = this.rules.map((rule) => rule.name.slice((path && path.length + 1) || 0));
        return [found ?? fail("unknown-name", `there is no rule '${name}'`, relation.span, didYouMean(name, names))];
      };
      return {
        ...relation,
        groups: relation.groups.map((group) => group.flatMap((each) => (typeof each === "string" ? find(each) : each))),
      };
    });
  }
}

/** `_` stands for the module that it is in. */
export function inPath(path: string, name: string): string {
  if (/^_(\[|$)/.test(name)) return path + name.slice(1);
  return path ? `${path}.${name}` : name;
}

/** Gathers the implicit conditions into one guard. */
export function closed(given: readonly Effect[], library: SourceFile, site: Span): { guard: Term; effects: Effect[] } {
  const guards = given.map(({ kind, condition, values }) => {
    const needs = all([...values.map(readiness), ...(kind === "require" ? values.map(bare) : [])]);
    return and(readiness(condition), or(not(bare(condition)), needs));
  });
  const effects = given
    .filter(({ kind, condition }) => kind !== "require" && bare(condition) !== FALSE)
    .map((effect) => ({
      ...effect,
      condition: bare(effect.condition),
      values: effect.values.map(bare),
      span: effect.span.file === library ? site : effect.span,
    }));
  return { guard: all([...new Set(guards)]), effects };
}
