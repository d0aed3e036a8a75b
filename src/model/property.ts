/** What can be asked of a model. */

import type { Diagnostic } from "../source/diagnostic.ts";
import type { Claim, Model, OptionalCheck } from "./model.ts";
import type { OwnProperty } from "./own.ts";

export type Fairness = "none" | "weak" | "strong";

export type Property =
  Claim | OwnProperty | { readonly kind: "safety" | "progress" | "acceptance"; readonly name: string };

/** One property of one model, and the assumptions under which it is judged. */
export interface Question {
  readonly model: Model;
  readonly property: Property;
  readonly fairness: Fairness;
  readonly assertions: boolean;
  readonly endStates: boolean;
}

export type ViolationKind =
  | "assertion"
  | "invalid-end"
  | "index"
  | "runtime"
  | "trace"
  | "claim-violated"
  | "acceptance-cycle"
  | "non-progress"
  | "limit"
  | "invariant"
  | "unbounded"
  | "ambiguous"
  | OptionalCheck
  | ShownKind;

/**
 * Runs that show something without being wrong in themselves: what another model cannot match, a fullest channel, or
 * the way to a state in which a branching formula fails. The last two kinds have no steps.
 */
const SHOWN_KINDS = ["unmatched", "peak", "branching", "decided", "uncovered"] as const;
export type ShownKind = (typeof SHOWN_KINDS)[number];

export function isShownKind(kind: string): kind is ShownKind {
  return SHOWN_KINDS.some((each) => each === kind);
}

export function hasRun(kind: ViolationKind): boolean {
  return kind !== "decided" && kind !== "uncovered";
}

/** With `all`, also those about labels that the model does not have. A claim keeps its name against a built-in one. */
export function propertiesOf(model: Model, all = false): Property[] {
  const { further = [] } = model;
  if (model.properties) return [...model.properties, ...model.claims, ...further];
  const locations = model.processTypes.flatMap((type) => type.locations);
  const builtIn = (kind: "safety" | "progress" | "acceptance"): Property => {
    const taken = [...model.claims, ...further].some(({ name }) => name === kind);
    return { kind, name: taken ? `built-in-${kind}` : kind };
  };
  return [
    builtIn("safety"),
    ...model.claims,
    ...further,
    ...(all || locations.some((location) => location.progress) ? [builtIn("progress")] : []),
    ...(all || locations.some((location) => location.accepting) ? [builtIn("acceptance")] : []),
  ];
}

/** Those that an ordinary search decides. A model with rules has plain safety in their place. */
export function searchedPropertiesOf(model: Model, all = false): Property[] {
  const plain = model.properties?.some(({ rule }) => rule) ? { ...model, properties: undefined } : model;
  return propertiesOf(plain, all).filter((property) => {
    const own = ownOf(property);
    return (
      !own || (!own.cover && !own.branching && own.notApplicable === undefined && (own.assertions || own.endStates))
    );
  });
}

/** The formula that was given last, for `find`; or an error if it is a branching one, which no single run satisfies. */
export function soughtIn(model: Model): Property | Diagnostic {
  const all = [...(model.properties ?? []), ...(model.further ?? [])];
  const branching = all.find(({ branching, span }) => branching && span.file.path === "<formula>");
  return branching ? refusalOf(branching, "find") : negated(model.claims.at(-1)!);
}

export function refusalOf({ span }: OwnProperty, asker: string): Diagnostic {
  const message = `${asker} takes no formula with 'exists' or 'forall'`;
  return { severity: "error", code: "branching-formula", message, span };
}

export function ownOf(property: Property): OwnProperty | undefined {
  return "endStates" in property ? property : undefined;
}

/** The question as the property's language means it. */
export function asked(question: Question): Question {
  const own = ownOf(question.property);
  if (!own) return question;
  // The assertions of a variant are not the user's, who therefore cannot have them ignored.
  if (own.variant) return { ...question, model: own.variant(), assertions: own.assertions, endStates: own.endStates };
  const [assertions, endStates] = [question.assertions && own.assertions, question.endStates && own.endStates];
  const property =
    own.rule || own.branching || own.decide || assertions || endStates
      ? own
      : { ...own, notApplicable: "it is ignored" };
  return { ...question, property, assertions, endStates };
}

/** The property whose counterexamples satisfy a formula. */
export function negated(property: Property): Property {
  return property.kind === "formula" ? { ...property, formula: { kind: "not", operand: property.formula } } : property;
}
