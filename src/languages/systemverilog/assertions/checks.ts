/** The properties of a design, and their names. */
import type { Property, Temporal } from "../../../kernel/design.ts";
import { type Term, TRUE } from "../../../model/bits/terms.ts";
import { positionOf, type Span } from "../../../source/span.ts";
import type { Scope } from "../elaborate/scope.ts";
import type { World } from "../elaborate/world.ts";
import { fail } from "../problem.ts";
import type { Assertion } from "../syntax.ts";
import type { Draft } from "../values/places.ts";
import { originOf } from "../walk.ts";

const SHARED = {
  assertions: "no assertion without a label fails, and neither $error nor $fatal is called",
  unique: "every 'unique' and 'priority' is kept",
};
const RESERVED = ["race", "deadlock", "settles", "assumptions", "released", ...Object.keys(SHARED)];

export class Checks {
  /** Whether assertions and covers count yet. */
  enabled: Term = TRUE;
  hasAssumptions = false;
  private readonly named: { readonly bearer: { name: string }; readonly scope: Scope }[] = [];
  private readonly formulas: Temporal[] = [];

  constructor(private readonly world: World) {}

  shared(name: keyof typeof SHARED, span: Span): Property {
    const { builder } = this.world;
    const known = builder.properties.find(({ about }) => about === SHARED[name]);
    return known ?? builder.property({ kind: "assert", name, about: SHARED[name], span });
  }

  /** Nothing for an assumption. */
  propertyOf(assertion: Assertion, scope: Scope): Property | undefined {
    const { role, label, span } = assertion;
    if (role === "assume") return undefined;
    if (role === "assert" && !label) return this.shared("assertions", span);
    return scope.home.keep(assertion, () => {
      const bearer = { kind: role, name: nameOf(assertion), about: originOf(assertion.property.span).text, span };
      this.named.push({ bearer, scope });
      return this.world.builder.property(bearer);
    });
  }

  addLiveness(assertion: Assertion, scope: Scope, formula: Temporal["formula"]): void {
    const bearer: Draft<Temporal> = {
      name: nameOf(assertion),
      formula,
      assumed: assertion.role === "assume",
      message: `${nameOf(assertion)} fails: ${originOf(assertion.property.span).text}`,
      span: assertion.span,
    };
    this.named.push({ bearer, scope });
    this.world.builder.temporal.push(bearer);
  }

  /** One from outside the source. */
  addFormula(formula: Temporal): void {
    this.formulas.push(formula);
  }

  /** A label that is not unique gives way to its hierarchical name. */
  finish(): void {
    const counts = new Map(RESERVED.map((name) => [name, 1]));
    for (const { bearer } of this.named) counts.set(bearer.name, (counts.get(bearer.name) ?? 0) + 1);
    const taken = new Set(RESERVED);
    for (const { bearer, scope } of this.named) {
      const name = counts.get(bearer.name) === 1 ? bearer.name : `${scope.path}.${bearer.name}`;
      bearer.name = name;
      for (let copy = 2; taken.has(bearer.name); copy++) bearer.name = `${name}_${copy}`;
      taken.add(bearer.name);
    }
    for (const formula of this.formulas) {
      if (taken.has(formula.name))
        fail("duplicate-name", `there is already a property '${formula.name}'`, formula.span);
      taken.add(formula.name);
      this.world.builder.temporal.push(formula);
    }
  }
}

const nameOf = ({ role, label, span }: Assertion): string => label ?? `${role}_${positionOf(span).line}`;
