/** From the syntax of a property to an obligation (IEEE 1800 §16.7 to §16.12, Annex F). */
import { not, type Term } from "../../../model/bits/terms.ts";
import { evaluate } from "../expressions/analyse.ts";
import { integerOf } from "../expressions/constants.ts";
import type { Site } from "../expressions/site.ts";
import { fail, unsupported } from "../problem.ts";
import type { Count, Expression, Property } from "../syntax.ts";
import { isTrue } from "../values/bits.ts";
import { type Obligation, Obligations } from "./obligations.ts";
import type { Sequence } from "./sequences.ts";
import { unfolded } from "./templates.ts";

type Of<Kind> = Extract<Property, { kind: Kind }>;

export class Translator {
  readonly obligations = new Obligations();
  private readonly sequences = this.obligations.sequences;

  /** In a cover, a sequence must match, and so must the left side of an implication. */
  constructor(private isCover: boolean) {}

  /** What is to be negated has its usual meaning, in a cover too. */
  private plain(property: Property, site: Site): Obligation {
    const { isCover } = this;
    this.isCover = false;
    const result = this.property(property, site);
    this.isCover = isCover;
    return result;
  }

  property(written: Property, outer: Site): Obligation {
    const [property, site] = this.unclocked(written, outer);
    const { obligations } = this;
    if (property.kind === "disable") unsupported("'disable iff' inside a property", property.span);
    if (property.kind === "if") {
      const test = this.condition(property.condition, site);
      const branch = (condition: Term, body?: Property) =>
        obligations.following(
          "every",
          this.sequences.tick(condition),
          body ? this.property(body, site) : obligations.holds,
        );
      return obligations.join("and", [branch(test, property.body), branch(not(test), property.otherwise)]);
    }
    const found =
      property.kind === "infix"
        ? this.infix(property, site)
        : property.kind === "prefix"
          ? this.prefix(property, site)
          : undefined;
    return found ?? obligations.following("some", this.sequence(property, site), obligations.holds, this.isCover);
  }

  private infix({ operator, left, right }: Of<"infix">, site: Site): Obligation | undefined {
    const { obligations, sequences } = this;
    if (operator === "|->" || operator === "|=>") {
      const before = sequences.pair(
        "chain",
        this.sequence(left, site),
        operator === "|=>" ? sequences.anyTick : sequences.empty,
      );
      return obligations.following(this.isCover ? "some" : "every", before, this.property(right, site));
    }
    if (["intersect", "within", "throughout"].includes(operator)) return undefined;
    const negates = operator === "implies" || operator === "iff";
    const [a, b] = [left, right].map((side) => (negates ? this.plain(side, site) : this.property(side, site))) as [
      Obligation,
      Obligation,
    ];
    const implies = (from: Obligation, to: Obligation) => obligations.join("or", [obligations.not(from), to]);
    if (operator === "and" || operator === "or") return obligations.join(operator, [a, b]);
    if (operator === "implies") return implies(a, b);
    if (operator === "iff") return obligations.join("and", [implies(a, b), implies(b, a)]);
    return obligations.until(
      a,
      operator.endsWith("with") ? obligations.join("and", [a, b]) : b,
      operator.startsWith("s_"),
    );
  }

  private prefix({ operator, operand, count }: Of<"prefix">, site: Site): Obligation | undefined {
    const { obligations, sequences } = this;
    if (operator === "first_match") return undefined;
    if (operator === "strong" || operator === "weak")
      return obligations.following("some", this.sequence(operand, site), obligations.holds, operator === "strong");
    if (operator === "not") return obligations.not(this.plain(operand, site));
    const body = this.property(operand, site);
    const [low, high] = count ? this.count(count, site) : operator.endsWith("nexttime") ? [1, 1] : [0, Infinity];
    // Tools that take `eventually` without a range mean the strong one.
    const strong = operator.startsWith("s_") || (operator === "eventually" && !count);
    return obligations.following(
      operator.endsWith("eventually") ? "some" : "every",
      sequences.repeat(sequences.anyTick, low + 1, high + 1),
      body,
      strong,
    );
  }

  private sequence(written: Property, outer: Site): Sequence {
    const [property, site] = this.unclocked(written, outer);
    const { sequences } = this;
    switch (property.kind) {
      case "expression":
        return sequences.tick(this.condition(property.value, site));
      case "delay": {
        const [[low, high], right] = [this.count(property.count, site), this.sequence(property.right, site)];
        if (property.left) return sequences.delayed(this.sequence(property.left, site), low, high, right);
        return sequences.pair("chain", sequences.repeat(sequences.anyTick, low, high), right);
      }
      case "repetition":
        return this.repetition(property, site);
      case "infix":
        if (["and", "or", "intersect", "within", "throughout"].includes(property.operator))
          return this.joined(
            property.operator,
            this.sequence(property.left, site),
            this.sequence(property.right, site),
          );
        break;
      case "prefix":
        if (property.operator === "first_match") return sequences.first([this.sequence(property.operand, site)]);
    }
    return fail("bad-property", "a sequence is needed here, and this is a property", property.span);
  }

  private repetition({ operator, operand, count, span }: Of<"repetition">, site: Site): Sequence {
    const { sequences } = this;
    const [once, [low, high]] = [this.sequence(operand, site), this.count(count, site)];
    if (operator === "*") return sequences.repeat(once, low, high);
    if (once.kind !== "tick") fail("bad-property", `[${operator}] repeats only a condition`, span);
    const gap = sequences.repeat(sequences.tick(not(once.condition)), 0, Infinity);
    const reached = sequences.repeat(sequences.pair("chain", gap, once), low, high);
    return operator === "->" ? reached : sequences.pair("chain", reached, gap);
  }

  private joined(operator: string, left: Sequence, right: Sequence): Sequence {
    const { sequences } = this;
    const anything = sequences.repeat(sequences.anyTick, 0, Infinity);
    const padded = (sequence: Sequence) => sequences.pair("chain", sequence, anything);
    if (operator === "or") return sequences.pair("either", left, right);
    if (operator === "and")
      return sequences.pair(
        "either",
        sequences.pair("both", padded(left), right),
        sequences.pair("both", left, padded(right)),
      );
    if (operator === "throughout") return sequences.pair("both", sequences.repeat(left, 0, Infinity), right);
    return sequences.pair(
      "both",
      operator === "within" ? sequences.pair("chain", anything, padded(left)) : left,
      right,
    );
  }

  private condition(expression: Expression, site: Site): Term {
    return site.scope.world.clocks.sampled(isTrue(evaluate(expression, site)));
  }

  private count({ low, high }: Count, site: Site): [number, number] {
    const [from, to] = [integerOf(low, site), high.kind === "unbounded" ? Infinity : integerOf(high, site)];
    return from >= 0 && from <= to ? [from, to] : fail("bad-range", "this is no range of ticks", low.span);
  }

  private unclocked(written: Property, outer: Site): [Property, Site] {
    const [property, site] = unfolded(written, outer);
    if (property.kind !== "clocked") return [property, site];
    if (site.scope.world.clocks.of(property.clock, site.scope) !== site.clock)
      unsupported("a property with several clocks", property.clock.span);
    return this.unclocked(property.body, site);
  }
}
