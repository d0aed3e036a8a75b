import { FALSE, TRUE } from "../../../model/bits/terms.ts";
import { evaluate } from "../expressions/analyse.ts";
import { assigned } from "../expressions/assign.ts";
import { meaningOf } from "../expressions/names.ts";
import { binary } from "../expressions/operators.ts";
import { constant } from "../expressions/site.ts";
import type { Expression, Statement, StatementOf } from "../syntax.ts";
import { type Bits, isFixed, isTrue } from "../values/bits.ts";
import type { Target } from "../values/places.ts";
import { contains, nodesIn, type Syntax } from "../walk.ts";
import { summaryOf } from "./summaries.ts";
import type { ThreadSite } from "./thread.ts";

export interface Counting {
  readonly counter: Target;
  /** Its value in each turn, and then after the last. */
  readonly values: readonly Bits[];
}

/** The most nodes of syntax in all turns of an unrolled loop. A simulation gains less from it than a search. */
const unrollingBudget = ({ thread }: ThreadSite): number => (thread.world.mode.isSimulated ? 1000 : 20_000);

function assignmentIn(statement: Statement | undefined) {
  if (statement?.kind === "assign" && statement.blocking && !statement.timing)
    return { ...statement, operator: undefined };
  return statement?.kind === "evaluate" && statement.value.kind === "assignment" ? statement.value : undefined;
}

const isNamed = (node: Syntax, name: string): boolean => node.kind === "name" && node.name === name;

function isPure(callee: Expression, site: ThreadSite): boolean {
  const meaning =
    callee.kind === "name" && (callee.package || site.scope.ownerOf(callee.name)) ? meaningOf(callee, site) : undefined;
  return (
    meaning?.kind === "template" ||
    (meaning?.kind === "routine" && Boolean(meaning.routine.result && summaryOf(meaning, site)))
  );
}

/** Whether it could wait, or change the counter. */
function disturbs(node: Syntax, counter: string, site: ThreadSite): boolean {
  if (node.kind === "assign" || node.kind === "assignment") {
    const roots = nodesIn(node.target, (each) => each.kind === "concatenation");
    const isCounter = (each: Syntax): boolean => ("of" in each ? isCounter(each.of) : isNamed(each, counter));
    return [...roots].some(isCounter) || (node.kind === "assign" && node.blocking && node.timing !== undefined);
  }
  if (node.kind === "evaluate") return node.value.kind !== "system" && node.value.kind !== "assignment";
  if (node.kind === "call") return !isPure(node.callee, site);
  return node.kind === "timed" || node.kind === "wait" || (node.kind === "block" && node.join !== undefined);
}

const mayHaveEffects = (node: Syntax): boolean =>
  node.kind === "assignment" || node.kind === "call" || (node.kind === "system" && node.name.includes("random"));

export function withCounter(site: ThreadSite, { root }: Target, value: Bits): ThreadSite {
  return { ...site, fixed: new Map([...(site.fixed ?? []), [root, value]]) };
}

/** The first value, if the loop starts by setting this variable and nothing else. */
function startOf({ declarations, first }: StatementOf<"loop">, name: string): Expression | undefined {
  if (declarations.length + first.length !== 1) return undefined;
  const [declared, set] = [declarations[0], assignmentIn(first[0])];
  if (declared) return declared.name === name ? declared.value : undefined;
  return set && !set.operator && isNamed(set.target, name) ? set.value : undefined;
}

export function countingOf(loop: StatementOf<"loop">, site: ThreadSite): Counting | undefined {
  const { condition, steps, body, span } = loop;
  const step = steps.length === 1 ? assignmentIn(steps[0]) : undefined;
  if (site.thread.trial || !condition || step?.target.kind !== "name") return undefined;
  const { name } = step.target;
  const [start, meaning] = [startOf(loop, name), meaningOf(step.target, site)];
  if (!start || meaning?.kind !== "variable" || meaning.place.type !== meaning.place.root.type) return undefined;
  if (contains([start, condition, step.value], mayHaveEffects)) return undefined;
  if (contains(body, (node) => disturbs(node, name, site))) return undefined;
  const { place: counter } = meaning;
  const { type } = counter;
  const most = unrollingBudget(site) / (site.turns ?? 1) / [...nodesIn(body)].length;
  const values = [assigned(type, start, site)];
  while (values.length <= most && isFixed(values.at(-1)!)) {
    const value = values.at(-1)!;
    const turn = withCounter(site, counter, value);
    const goesOn = isTrue(evaluate(condition, turn));
    if (goesOn !== TRUE) return goesOn === FALSE ? { counter, values } : undefined;
    const operand = step.operator ? binary(step.operator, constant(type, value), step.value, turn, span) : undefined;
    values.push(assigned(type, step.value, turn, operand));
  }
  return undefined;
}
