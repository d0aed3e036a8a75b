/** Loops (IEEE 1800 §12.7). A short `for` with constant bounds that cannot wait is unrolled. */
import type { Label } from "../../../kernel/code.ts";
import { read } from "../../../kernel/reads.ts";
import { signOf } from "../../../model/bits/derived.ts";
import { arithmetic, FALSE, isConstant, ite, literal, or, TRUE } from "../../../model/bits/terms.ts";
import { declareLocals } from "../elaborate/declarations.ts";
import { analyse, analyseIntegral, evaluate } from "../expressions/analyse.ts";
import { assigned, store } from "../expressions/assign.ts";
import { meaningOf } from "../expressions/names.ts";
import { binary } from "../expressions/operators.ts";
import { bitsOf, constant } from "../expressions/site.ts";
import { integer } from "../parse/literals.ts";
import { fail } from "../problem.ts";
import type { Expression, Statement, StatementOf } from "../syntax.ts";
import { anySet, type Bits, hasUnknown, isFixed, isTrue } from "../values/bits.ts";
import { dimensionOf, type Range } from "../values/types.ts";
import { contains, nodesIn, type Syntax } from "../walk.ts";
import { wayTo } from "./disable.ts";
import { emit } from "./statements.ts";
import { summaryOf } from "./summaries.ts";
import type { ThreadSite } from "./thread.ts";

type Loop = StatementOf<"loop">;

/** The most nodes of syntax in all turns of an unrolled loop. A simulation gains less from it than a search. */
const unrollingBudget = ({ thread }: ThreadSite): number => (thread.world.mode.isSimulated ? 1000 : 20_000);

function within(site: ThreadSite, exit: Label, next: Label, isInner = false): ThreadSite {
  return { ...site, loop: { exit: isInner ? site.loop!.exit : wayTo(exit, site), next: wayTo(next, site) } };
}

export function loop(statement: Loop, outer: ThreadSite): void {
  const { declarations, first, condition, testsLast, steps, body } = statement;
  const { code } = outer.thread;
  const { origin } = code;
  const isEndless = !condition || (condition.kind === "number" && condition.value !== 0n);
  const site = { ...outer, scope: outer.scope.inner(), mustEnd: outer.mustEnd && !isEndless };
  declareLocals(declarations, { ...site, isAutomatic: true });
  for (const each of first) emit(each, site);
  if (unroll(statement, site)) return;
  const [head, next, exit] = [code.place(), code.label(), code.label()];
  const test = () => {
    code.origin = origin;
    if (condition) code.jumpUnless(isTrue(evaluate(condition, site)), exit);
  };
  if (!testsLast) test();
  emit(body, within(site, exit, next, statement.isInner));
  code.place(next);
  for (const step of steps) emit(step, site);
  if (testsLast) test();
  code.origin = origin;
  code.jump(head);
  code.place(exit);
}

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

function unroll({ declarations, first, condition, steps, body, isInner, span }: Loop, site: ThreadSite): boolean {
  const [step, [declared]] = [assignmentIn(steps[0]), declarations];
  const start = declared ? { name: declared.name, value: declared.value } : assignmentIn(first[0]);
  if (site.thread.trial || !condition || !start?.value || step?.target.kind !== "name") return false;
  const { name } = step.target;
  const counter = meaningOf(step.target, site);
  if (declarations.length + first.length + steps.length > 2 || counter?.kind !== "variable" || counter.place.low)
    return false;
  if ("name" in start ? start.name !== name : !isNamed(start.target, name) || start.operator) return false;
  const { root, type } = counter.place;
  const hasEffects = (node: Syntax) =>
    node.kind === "assignment" || node.kind === "call" || (node.kind === "system" && /random/.test(node.name));
  if (
    contains([start.value, condition, step.value], hasEffects) ||
    contains(body, (node) => disturbs(node, name, site))
  )
    return false;
  const at = (value: Bits): ThreadSite => ({ ...site, fixed: new Map([...(site.fixed ?? []), [root, value]]) });
  const most = unrollingBudget(site) / (site.turns ?? 1) / [...nodesIn(body)].length;
  const values = [assigned(type, start.value, site)];
  for (let value = values[0]!; ; values.push(value)) {
    const goesOn = isFixed(value) ? isTrue(evaluate(condition, at(value))) : undefined;
    if (goesOn === FALSE) break;
    if (goesOn !== TRUE || values.length > most) return false;
    const operand = step.operator
      ? binary(step.operator, constant(type, value), step.value, at(value), span)
      : undefined;
    value = assigned(type, step.value, at(value), operand);
  }
  const { code } = site.thread;
  const exit = code.label();
  for (const [turn, value] of values.entries()) {
    code.origin = undefined;
    if (!declared) store({ type, places: [counter.place], hasNet: false, span }, value, site);
    if (turn === values.length - 1) break;
    const next = code.label();
    const turns = (site.turns ?? 1) * values.length;
    emit(body, { ...within(at(value), exit, next, isInner), turns });
    code.place(next);
  }
  code.place(exit);
  return true;
}

export function repeat({ count, body }: StatementOf<"repeat">, site: ThreadSite): void {
  times(count, site, (inner) => emit(body, inner));
}

export function times(count: Expression, site: ThreadSite, body: (site: ThreadSite) => void): void {
  const { thread } = site;
  const { code } = thread;
  const operand = analyseIntegral(count, site);
  const bits = bitsOf(operand);
  const isNone = or(hasUnknown(bits), operand.type.signed ? signOf(bits.value) : FALSE);
  const all = ite(isNone, literal(bits.value.width, 0), bits.value);
  const first = isConstant(all) ? literal(all.value.toString(2).length, all.value) : all;
  const left = thread.temporary("repeat", first.width);
  code.set(left, first);
  const [head, exit, next] = [code.place(), code.label(), code.label()];
  code.jumpUnless(anySet(read(left)), exit);
  code.set(left, arithmetic("sub", read(left), literal(left.width, 1)));
  body(within(site, exit, next));
  code.place(next);
  code.jump(head);
  code.place(exit);
}

/** As `for` loops, one inside the other. */
export function foreach({ array, indices, body, span }: StatementOf<"foreach">, site: ThreadSite): void {
  let { type } = analyse(array, site);
  const ranges = indices.map((index): Range => {
    if (type.isUnpacked && !type.array) fail("bad-select", "there is no such dimension", index?.span ?? span);
    const dimension = dimensionOf(type);
    type = dimension.element;
    return dimension;
  });
  const levels = indices.flatMap((index, at) => (index ? [{ ...index, ...ranges[at]! }] : []));
  const nest = (inner: Statement, level: (typeof levels)[number], depth: number) => ({
    ...countingLoop(level, inner),
    isInner: depth > 0,
  });
  emit(levels.reduceRight(nest, body), site);
}

function countingLoop(
  { name, left, right, span }: Range & { name: string; span: Expression["span"] },
  body: Statement,
): Loop {
  const counter = { kind: "name", name, span } as const;
  const type = { kind: "builtin", keyword: "int", packed: [], span } as const;
  const step = {
    kind: "assignment",
    target: counter,
    operator: left > right ? "-" : "+",
    value: integer(1, span),
    span,
  } as const;
  return {
    kind: "loop",
    declarations: [{ kind: "data", name, type, unpacked: [], value: integer(left, span), span }],
    first: [],
    condition: {
      kind: "binary",
      operator: left > right ? ">=" : "<=",
      left: counter,
      right: integer(right, span),
      span,
    },
    steps: [{ kind: "evaluate", value: step, span }],
    body,
    span,
  };
}
