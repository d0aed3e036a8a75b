/** What of a design its users look at. */
import { substitute } from "../logic/walk.ts";
import type { Term } from "../model/bits/terms.ts";
import type { Condition, Design } from "./design.ts";

export function termsShown({ waves, ports }: Design): Term[] {
  return [
    ...waves.flatMap(({ value, unknown }) => (unknown ? [value, unknown] : [value])),
    ...ports.flatMap((port) => (port.direction === "output" ? [port.value] : [])),
  ];
}

export function conditionsOf({ temporal }: Design): Condition[] {
  const conditions: Condition[] = [];
  for (const { formula } of temporal)
    substitute(formula, (atom) => {
      conditions.push(atom);
      return { kind: "atom", atom };
    });
  return conditions;
}
