/** Loops (IEEE 1800 §12.7). */
import type { Label } from "../../../kernel/code.ts";
import { read } from "../../../kernel/reads.ts";
import { signOf } from "../../../model/bits/derived.ts";
import { arithmetic, FALSE, isConstant, ite, literal, or } from "../../../model/bits/terms.ts";
import { declareLocals } from "../elaborate/declarations.ts";
import { analyse, analyseIntegral, evaluate } from "../expressions/analyse.ts";
import { store } from "../expressions/assign.ts";
import { bitsOf } from "../expressions/site.ts";
import { integer } from "../parse/literals.ts";
import { fail } from "../problem.ts";
import type { Expression, Statement, StatementOf } from "../syntax.ts";
import { anySet, hasUnknown, isTrue } from "../values/bits.ts";
import { dimensionOf, type Range } from "../values/types.ts";
import { type Counting, countingOf, withCounter } from "./counting.ts";
import { wayTo } from "./disable.ts";
import { emit } from "./statements.ts";
import type { ThreadSite } from "./thread.ts";

type Loop = StatementOf<"loop">;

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
  const counting = countingOf(statement, site);
  if (counting) {
    unroll(statement, counting, site);
    return;
  }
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

function unroll({ declarations, body, isInner, span }: Loop, { counter, values }: Counting, site: ThreadSite): void {
  const { code } = site.thread;
  const [exit, turns] = [code.label(), (site.turns ?? 1) * values.length];
  for (const [turn, value] of values.entries()) {
    code.origin = undefined;
    if (declarations.length === 0) store({ type: counter.type, places: [counter], hasNet: false, span }, value, site);
    if (turn === values.length - 1) break;
    const next = code.label();
    emit(body, { ...within(withCounter(site, counter, value), exit, next, isInner), turns });
    code.place(next);
  }
  code.place(exit);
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
