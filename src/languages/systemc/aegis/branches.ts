/** The branches that no run takes: at all, or in the clock cycle T of a property whose condition holds. */
import { and, FALSE, input } from "../../../model/bits/terms.ts";
import type { Limits } from "../../../model/own.ts";
import { positionOf, type Span } from "../../../source/span.ts";
import { type Goal, unreached } from "../../../symbolic/goals.ts";
import type { Register } from "../../../symbolic/machine.ts";
import type { Program, Statement } from "../cpp/core.ts";
import type { NamedRule } from "./monitor.ts";
import type { Probe, Probed } from "./probes.ts";

/** Without `--time`. */
const SECONDS = 20;

interface Way {
  readonly probe: Probe;
  readonly side: "yes" | "no";
  /** Absent if it is not worth a mention. */
  readonly text?: string;
}

export interface Inactive {
  readonly always: readonly string[];
  /** Where there are tests of which nothing is known, because the model leaves out what they read. */
  readonly unseen: readonly string[];
  /** Beside those. It has no entry for a rule whose condition never holds. */
  readonly under: ReadonlyMap<NamedRule, readonly string[]>;
}

/** Gives the reason if it cannot tell. */
export async function inactiveIn(
  probed: Probed,
  rules: readonly NamedRule[],
  limits: Limits,
): Promise<Inactive | string> {
  const defaults = defaultsIn(probed.lowering.world.run.program);
  const tests = probed.probes.filter(({ kind, isPartial }) => kind === "test" && !isPartial);
  const ways = tests
    .sort((a, b) => a.span.start - b.span.start)
    .flatMap((probe) =>
      (["yes", "no"] as const).map((side): Way => ({ probe, side, text: textOf(probe, side, defaults) })),
    );
  const goalOf = ({ probe, side }: Way): Goal => ({
    first: probed.seen(probe, "first")[side],
    cycle: probed.seen(probe, "cycle")[side],
  });
  const taken = ways.map(goalOf);
  const memories: Register[] = [];
  const premises = rules.map((rule) => goalOf({ probe: probed.premiseOf(rule), side: "yes" }));
  const conditional = rules.map((rule, at) =>
    taken.map((goal) => both(premises[at]!, delayed(goal, rule.condition.last, memories))),
  );
  const { problem } = probed;
  const machine = { ...problem.machine, registers: [...problem.machine.registers, ...memories] };
  const never = await unreached(machine, [problem.cuts, ...taken, ...premises, ...conditional.flat()], limits, SECONDS);
  if (typeof never === "string") return never;
  if (!never.has(problem.cuts)) return "some runs are cut at a limit";
  // Where neither side is taken, the test itself lies in an inactive branch.
  const listed = (goals: readonly Goal[]): string[] =>
    ways.flatMap(({ text }, at) => (text && never.has(goals[at]!) && !never.has(goals[at ^ 1]!) ? text : []));
  const always = listed(taken);
  const under = rules.flatMap((rule, at) =>
    never.has(premises[at]!)
      ? []
      : [[rule, listed(conditional[at]!).filter((text) => !always.includes(text))] as const],
  );
  const unseen = probed.probes
    .filter(({ kind, isPartial }) => kind === "test" && isPartial)
    .map(({ span }) => placeOf(span));
  return { always, unseen: [...new Set(unseen)], under: new Map(under) };
}

function placeOf(span: Span): string {
  const { file, line } = positionOf(span);
  return `${file}:${line}`;
}

const both = (a: Goal, b: Goal): Goal => ({ first: and(a.first, b.first), cycle: and(a.cycle, b.cycle) });

/** That it was reached so many steps ago. */
function delayed(goal: Goal, steps: number, memories: Register[]): Goal {
  if (steps === 0) return goal;
  const now = input(1);
  memories.push({ name: "(earlier)", now, first: goal.first, next: goal.cycle });
  return delayed({ first: FALSE, cycle: now }, steps - 1, memories);
}

function textOf({ branch, span }: Probe, side: Way["side"], defaults: ReadonlyMap<Span, Span>): string | undefined {
  const { of, test } = branch!;
  const source = test.span.file.text.slice(test.span.start, test.span.end).replace(/\s+/g, " ");
  const quote = `'${source.length > 60 ? `${source.slice(0, 57)}...` : source}'`;
  if (of === "case") {
    const other = defaults.get(test.span);
    return side === "yes" ? `${placeOf(test.span)}: this case` : other && `${placeOf(other)}: the default`;
  }
  if (of === "loop") return side === "yes" ? `${placeOf(span)}: the body of the loop` : undefined;
  // `&&` and `||` are branches too, but nobody thinks of them so.
  const isChoice = /^[\s)]*\?/.test(test.span.file.text.slice(test.span.end, test.span.end + 80));
  return of === "if" || isChoice ? `${placeOf(span)}: the ${side === "yes"} branch of ${quote}` : undefined;
}

/** For the last case of each switch, the default that is taken if it does not match either. */
function defaultsIn({ functions }: Program): Map<Span, Span> {
  const defaults = new Map<Span, Span>();
  const statements: Statement[] = functions.flatMap(({ library, body }) => (library ? [] : body));
  for (const statement of statements) {
    if (statement.kind === "if") statements.push(...statement.yes, ...statement.no);
    if ("body" in statement) statements.push(...statement.body);
    if (statement.kind !== "switch") continue;
    const { cases } = statement;
    const [last, other] = [cases.findLast((c) => c.value !== undefined), cases.find((c) => c.value === undefined)];
    if (last && other) defaults.set(last.span, other.span);
    statements.push(...cases.flatMap(({ body }) => body));
  }
  return defaults;
}
