/** What becomes of a language's own properties. Promela has assertions, end states and linear claims, and no more. */
import type { Model } from "../../model/model.ts";
import type { OwnProperty } from "../../model/own.ts";
import type { Diagnostic } from "../../source/diagnostic.ts";

/** Why nothing that is written stands for it, if so. */
function whyLost({ branching, rule, decide, assertions, endStates }: OwnProperty): string | undefined {
  if (branching) return "it is a branching-time formula";
  if (rule) return "it is a rule about all reachable states";
  return decide && !assertions && !endStates ? "it is decided without a search" : undefined;
}

function remarkOn(property: OwnProperty): string | undefined {
  const why = whyLost(property);
  if (why) return `is not exported: ${why}`;
  if (property.cover) return "asks for a witness: it holds if its assertion can fail";
  return property.decide && !property.variant
    ? "is decided by its language, and only the search behind it is exported"
    : undefined;
}

/** A word on each property that Spin would not answer as Weft does. It is an error to have asked for a lost one. */
export function remarksOn({ properties = [], further = [] }: Model, only?: readonly string[]): Diagnostic[] {
  return [...properties, ...further].flatMap((property) => {
    const { name, span, notApplicable } = property;
    const remark = remarkOn(property);
    if (!remark || notApplicable !== undefined || (only && !only.includes(name))) return [];
    const severity = only && whyLost(property) ? "error" : "warning";
    return { severity, code: "unexported-property", message: `the property '${name}' ${remark}`, span };
  });
}
