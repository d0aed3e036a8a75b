/** Loops. One whose test is always decided is unrolled, and any other is generalised. */
import type { Statement } from "../cpp/core.ts";
import { termOf } from "./evaluate.ts";
import { executeAll, wayOf } from "./execute.ts";
import { generalise } from "./generalise.ts";
import { not, type Term, TRUE } from "./logic.ts";
import type { Exit, Machine } from "./machine.ts";
import { DEAD, given, isDead } from "./state.ts";

export type Loop = Extract<Statement, { kind: "loop" }>;

const MAX_UNROLLED = 300;
/** Rounds of an unrolled loop that it may or may not get to. */
const MAX_UNCERTAIN = 16;

export function loop(machine: Machine, statement: Loop): void {
  const since = machine.exits.length;
  const way = wayOf(machine);
  if (way ? statement.body.includes(way) : !statement.testFirst) body(machine, statement);
  if (machine.sought) round(machine, statement);
  if (!machine.isDead && !unrolled(machine, statement)) generalise(machine, statement);
  machine.state = DEAD;
  machine.join(machine.collect(since, "break").map(({ state }) => state));
}

/** The test, the body and the step. A false test is a break. Gives the test. */
export function round(machine: Machine, statement: Loop): Term {
  const test = statement.test ? machine.decide(termOf(machine, statement.test)) : TRUE;
  const before = machine.state;
  machine.state = given(before, not(test));
  machine.leave({ kind: "break", isByTest: true });
  machine.state = given(before, test);
  body(machine, statement);
  return test;
}

function body(machine: Machine, statement: Loop): void {
  const since = machine.exits.length;
  executeAll(machine, statement.body);
  machine.join(machine.collect(since, "continue").map(({ state }) => state));
  executeAll(machine, statement.step);
}

/** If no path goes round for long: because the test is constant, or because each round ends at a wait. */
function unrolled(machine: Machine, statement: Loop): boolean {
  const { end, exits, commit } = machine.trial(machine.state, () => {
    for (let count = 0; count < (statement.test ? MAX_UNROLLED : 2) && !machine.isDead; count++) {
      if (round(machine, statement).operator !== "constant") return;
      if (machine.exits.filter(({ kind }: Exit) => kind !== "error").length > MAX_UNCERTAIN) return;
    }
  });
  if (!isDead(end)) return false;
  commit();
  machine.exits.push(...exits);
  return true;
}
