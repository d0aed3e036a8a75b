/** What of a design its users look at. */
import { substitute } from "../logic/walk.ts";
import type { Term } from "../model/bits/terms.ts";
import type { Condition, Design, Wave } from "./design.ts";
import { readsIn } from "./reads.ts";

export const termsOfWave = ({ value, unknown }: Wave): Term[] => (unknown ? [value, unknown] : [value]);

/** Whether it shows only internal cells. Those are forgotten when they are dead, whatever shows them. */
export const isLocal = (wave: Wave): boolean => readsIn(termsOfWave(wave)).every(({ cell }) => cell.internal);

/** Those whose cells must keep their values. */
export function termsShown({ waves, ports }: Design): Term[] {
  return [
    ...waves.filter((wave) => !isLocal(wave)).flatMap(termsOfWave),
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
