/** Writes the inside of a `d_step`. */
import type { Transition } from "../../model/model.ts";
import type { Printer } from "./expressions.ts";
import { type Outline, regionOf } from "./outline.ts";
import type { Statements } from "./statements.ts";

const OUT = -1;

/** The statements that follow the transition with which an indivisible sequence begins. */
export function restOfRegion(first: Transition, outline: Outline, printer: Printer, statements: Statements): string[] {
  const { locations, names } = outline;
  const { inside } = regionOf(locations, first);
  const labels = new Map<number, string>();
  const jump = (to: number, next?: number): string[] => {
    if (to === next) return [];
    if (!labels.has(to)) labels.set(to, names.take("D"));
    return [`goto ${labels.get(to)}`];
  };
  const stepsOf = (each: Transition, next?: number): string[] => {
    printer.span = each.statement.span;
    const guard = each.guard && each.communication ? statements.readiness(each) : each.guard;
    const parts = [...(guard ? [printer.condition(guard)] : []), ...statements.of(each)];
    return [
      ...(parts.length > 0 ? parts : ["skip"]),
      ...jump(each.control === "indivisible" ? each.target : OUT, next),
    ];
  };
  const opening = jump(first.target, inside[0]);
  const texts = inside.map((at, index) => {
    const { transitions } = locations[at]!;
    const next = inside[index + 1] ?? OUT;
    if (transitions.length <= 1) return transitions[0] ? stepsOf(transitions[0], next).join("; ") : "false";
    return `if ${transitions.map((each) => `:: ${stepsOf(each, next).join("; ")}`).join(" ")} fi`;
  });
  const rest = inside.map((at, index) => (labels.has(at) ? `${labels.get(at)}: ${texts[index]}` : texts[index]!));
  return [...opening, ...rest, ...(labels.has(OUT) ? [`${labels.get(OUT)}: skip`] : [])];
}
