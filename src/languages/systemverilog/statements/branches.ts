/** `if` and `case` (IEEE 1800 §12.4, §12.5). */
import { all, and, any, FALSE, not, or, type Term, TRUE } from "../../../model/bits/terms.ts";
import { Evaluator, termsUnder } from "../../../model/bits/walk.ts";
import type { Span } from "../../../source/span.ts";
import { judge } from "../assertions/immediate.ts";
import { analyseIntegral, evaluate } from "../expressions/analyse.ts";
import { commonType, isMember } from "../expressions/operators.ts";
import { bitsOf, constant, type Site } from "../expressions/site.ts";
import { fail } from "../problem.ts";
import type { Expression, Member, Qualifier, Statement, StatementOf } from "../syntax.ts";
import { type Bits, hasUnknown, identical, isTrue, isZero, zeds } from "../values/bits.ts";
import { originOf } from "../walk.ts";
import { emit } from "./statements.ts";
import type { ThreadSite } from "./thread.ts";

interface Arm {
  /** It may write code. */
  condition(): Term;
  readonly body: Statement;
  readonly span: Span;
}

export function ifStatement(statement: StatementOf<"if">, site: ThreadSite): void {
  const arms: Arm[] = [];
  let rest: Statement | undefined = statement;
  for (; rest?.kind === "if" && (rest === statement || !rest.qualifier); rest = rest.otherwise) {
    const { condition, body, span } = rest;
    arms.push({ condition: () => isTrue(evaluate(condition, site)), body, span });
  }
  choose(
    statement.qualifier ? checked(statement.qualifier, arms, rest, FALSE, site, statement.span) : arms,
    rest,
    site,
  );
}

export function caseStatement(
  { qualifier, mode, value, arms: written, otherwise, span }: StatementOf<"case">,
  site: ThreadSite,
): void {
  const members = written.flatMap((arm) => arm.members);
  const { matches, subject } = matcher(mode, value, members, site);
  let arms = written.map(({ members, body }): Arm => ({ condition: () => any(members.map(matches)), body, span }));
  if (qualifier) arms = checked(qualifier, arms, otherwise, hasUnknown(subject), site, span);
  // Without this, a case that lists every value would seem to keep old values, like a latch.
  const isFull = !otherwise && isZero(subject.unknown) && members.every(isPlain) && covers(arms);
  choose(isFull ? arms.slice(0, -1) : arms, isFull ? arms.at(-1)!.body : otherwise, site);
}

const isPlain = ({ low }: Member): boolean => low.kind === "number" || low.kind === "name";

/** Whether some arm is taken whatever the few bits that they depend on are. */
function covers(arms: readonly Arm[]): boolean {
  const taken = any(arms.map((arm) => arm.condition()));
  const inputs = termsUnder([taken]).filter(({ operator }) => operator === "input");
  const bits = inputs.reduce((sum, { width }) => sum + width, 0);
  if (bits > 10 || arms.length === 0) return false;
  const evaluator = new Evaluator([taken]);
  for (let values = 0n; values < 2 ** bits; values++) {
    let rest = values;
    for (const input of inputs) {
      evaluator.set(input, BigInt.asUintN(input.width, rest));
      rest >>= BigInt(input.width);
    }
    evaluator.update();
    if (!evaluator.get(taken)) return false;
  }
  return true;
}

/** Evaluates the value of a case once, and gives the test for an item. */
export function matcher(mode: StatementOf<"case">["mode"], value: Expression, members: readonly Member[], site: Site) {
  const operand = analyseIntegral(value, site);
  if (mode === "inside") {
    const subject = bitsOf(operand);
    const held = operand.hasEffects ? constant(operand.type, subject) : operand;
    return { subject, matches: (member: Member) => isTrue(isMember(held, member, site)) };
  }
  const range = members.find(({ high }) => high);
  if (range) fail("syntax", "a range needs 'case (...) inside'", range.low.span);
  const items = new Map(members.map((member) => [member, analyseIntegral(member.low, site)]));
  const { width, signed } = commonType([operand, ...items.values()]);
  const subject = operand.at(width, signed);
  const wild = (bits: Bits) => (mode === "casex" ? bits.unknown : zeds(bits));
  const matches = (member: Member): Term => {
    const item = items.get(member)!.at(width, signed);
    return identical(subject, item, mode === "case" ? undefined : or(wild(subject), wild(item)));
  };
  return { subject, matches };
}

/** Checks what `unique` or `priority` promises, and gives the arms with their conditions evaluated. */
function checked(
  qualifier: Qualifier,
  arms: Arm[],
  otherwise: Statement | undefined,
  excuse: Term,
  site: ThreadSite,
  span: Span,
): Arm[] {
  const { world, trial } = site.thread;
  if (world.mode.isSimulated || trial || arms.length === 0) return arms;
  const conditions = arms.map((arm) => arm.condition());
  let [some, several] = [FALSE, FALSE];
  for (const condition of conditions) [some, several] = [or(some, condition), or(several, and(some, condition))];
  const isKept = or(
    excuse,
    all([otherwise || qualifier === "unique0" ? TRUE : some, qualifier === "priority" ? TRUE : not(several)]),
  );
  const fixed = arms.map((arm, at) => ({ ...arm, condition: () => conditions[at]! }));
  if (!covers([{ ...arms[0]!, condition: () => isKept }])) {
    const message = `'${qualifier}' is broken: no branch applies${qualifier === "priority" ? "" : ", or several do"}`;
    judge({ role: "assert", property: world.checks.shared("unique", span), message, span }, isKept, site);
  }
  return fixed;
}

/** A branch that is never taken is still checked, but not in each turn of an unrolled loop. */
function choose(arms: readonly Arm[], otherwise: Statement | undefined, site: ThreadSite): void {
  const { code, world } = site.thread;
  const after = code.label();
  let isDecided = false;
  for (const { condition, body, span } of arms) {
    code.origin = originOf(span);
    const [term, next] = [condition(), code.label()];
    const isDead = isDecided || term === FALSE;
    if (isDead && site.fixed) continue;
    world.spend(span);
    code.jumpUnless(term, next);
    emit(body, isDead ? { ...site, isDead } : site);
    code.jump(after);
    code.place(next);
    isDecided ||= term === TRUE;
  }
  if (otherwise && !(isDecided && site.fixed)) emit(otherwise, isDecided ? { ...site, isDead: true } : site);
  code.place(after);
}
