/** A design as a Model. Each property searches a variant of its own, which explores only the orders that it can see. */

import { eventually } from "../../logic/build.ts";
import type { Expression, Model } from "../../model/model.ts";
import type { OwnProperty, Purpose } from "../../model/own.ts";
import { once } from "../../source/once.ts";
import { decideBySolver } from "../../symbolic/index.ts";
import { trapped } from "../analysis/flow.ts";
import type { Design } from "../design.ts";
import { coarsened } from "./coarsen.ts";
import { modelOf } from "./model.ts";
import { type Prepared, prepare } from "./prepared.ts";
import { programFor } from "./program.ts";
import { KEPT_CYCLES, type Options, type Question } from "./question.ts";
import { SETTLES } from "./temporal.ts";

export type { Options };

/** With so few free bits, a search of so many edges is quicker than starting the solver, and often enough. */
const GLANCE = { choices: 10, edges: 2 ** 17 };

type Parts = Pick<OwnProperty, "name" | "span" | "about" | "cover" | "advisory" | "doubt">;

export function lower(design: Design, options: Options & { readonly purpose?: Purpose } = {}): Model {
  const coarse = coarsened(design, options);
  const prepared = prepare(coarse.design, coarse.options);
  const base: Question = { kind: options.purpose === "check" ? "temporal" : "all" };
  const whole = programFor(prepared, base, mayNeverSettle(prepared));
  const own = design.properties.map((property) =>
    propertyOf(prepared, { kind: "property", property }, { ...property, cover: property.kind === "cover" }),
  );
  const { model, isOver } = modelOf(whole);
  const ending = options.purpose === "check" && couldHang(prepared) ? [finishes(design, isOver!)] : [];
  return { ...model, properties: [...own, ...builtIn(prepared, whole.straight !== undefined), ...ending] };
}

/** Whether a testbench that means to finish could wait for ever while a clock runs on, which is no deadlock. */
function couldHang({ design, nodes, points }: Prepared): boolean {
  const hasClock = points.some(({ all, canEnd }) => !canEnd && all.some(({ wait }) => wait?.delay));
  const waits = nodes.some((node) => node.kind === "wait" && node.mustEnd && !node.delay);
  const isBench = design.standard === "verilog" && !design.open && nodes.some(({ kind }) => kind === "finish");
  return isBench && hasClock && waits;
}

function finishes({ span }: Design, expression: Expression): OwnProperty {
  return {
    kind: "safety",
    name: "finishes",
    about: "every run comes to an end",
    span,
    advisory: true,
    assertions: false,
    endStates: false,
    branching: eventually({ kind: "atom", atom: { expression, text: "(the run finishes)", span } }),
  };
}

/** Unless the Model is `straight`, that time steps end is one of its claims. */
function builtIn(prepared: Prepared, isStraight: boolean): OwnProperty[] {
  const { span, standard, open, isComparison, omitted = [] } = prepared.design;
  const doubt = omitted[0] && `${omitted[0]} has too many values to be kept, so a race on it would not show`;
  const properties: OwnProperty[] = [];
  const add = (question: Question, name: string, about: string, more: Partial<Parts> = {}): unknown =>
    properties.push(propertyOf(prepared, question, { name, about, span, ...more }));
  const step = standard === "verilog" ? "a time step" : "an evaluation phase";
  if (!isComparison)
    add({ kind: "race" }, "race", `no two orders of ${step} end differently`, {
      advisory: standard === "systemc",
      doubt,
    });
  if (!isComparison && !open) add({ kind: "deadlock" }, "deadlock", "no process waits in vain");
  if (open && prepared.nodes.some(({ kind }) => kind === "assume"))
    add({ kind: "assumptions" }, "assumptions", `some run keeps the assumptions for ${KEPT_CYCLES} cycles`, {
      cover: true,
    });
  if (isStraight) add({ kind: "temporal" }, SETTLES, "every time step ends");
  return properties;
}

/** Whether the loops of an open design are better searched for a cycle than unrolled up to a limit. */
function mayNeverSettle({ design, idempotent, logic }: Prepared): boolean {
  const hasTrap = design.processes.some(({ nodes }) => trapped(nodes).size > 0);
  return hasTrap || logic.length < idempotent.length || design.temporal.length > 0;
}

function propertyOf(prepared: Prepared, question: Question, parts: Parts): OwnProperty {
  const program = once(() => programFor(prepared, question));
  const lowered = once(() => modelOf(program()));
  const { engine } = prepared.options;
  const evident = (): string | undefined => {
    const { hasRivals, straight } = program();
    if (question.kind === "race" && !hasRivals) return "no two processes that are ready together share anything";
    return question.kind === "temporal" && straight?.isComplete ? "there is no loop within a clock cycle" : undefined;
  };
  return {
    ...parts,
    kind: "safety",
    assertions: true,
    endStates: question.kind === "deadlock",
    variant: () => lowered().model,
    explain: (failure) => lowered().teller.explain(failure),
    glance() {
      const bits = program().straight?.bits;
      const isWorth = bits && (engine ?? "auto") === "auto" && !evident();
      return isWorth && Math.max(bits.first, bits.cycle) <= GLANCE.choices ? GLANCE.edges >> bits.cycle : undefined;
    },
    async decide(limits) {
      const { straight } = program();
      if (evident()) return { verdict: "holds", message: evident() };
      if (!straight) return undefined;
      return decideBySolver(lowered().model, { cover: parts.cover, bits: straight.bits, engine }, limits);
    },
  };
}
