/** The formulae for ../shared/cases/systemc/bus_arbiter.cpp are equivalent to those of the README there. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { claimOf } from "../../src/languages/systemc/formula/claims.ts";
import { termOfCase } from "../../src/languages/systemc/formula/derive.ts";
import {
  and,
  apply,
  between,
  conjuncts,
  not,
  ONE,
  partsOf,
  plus,
  quantified,
  remade,
  rewriter,
  substitution,
  variable,
  ZERO,
} from "../../src/languages/systemc/formula/logic.ts";
import { EFFORT } from "../../src/languages/systemc/formula/prover.ts";
import { derived } from "../languages/systemc/formula-support.ts";
import { ROOT } from "../support/program.ts";

const SOURCE = readFileSync(join(ROOT, "../shared/cases/systemc/bus_arbiter.cpp"), "utf8");

const N = "pending.size()";
const all = (body, last = `${N} - 1`, name = "k") => `(forall ${name} in 0 .. ${last}: ${body})`;
const some = (body, name = "f") => `(exists ${name} in 0 .. ${N} - 1: ${body})`;
const burst = (k) => `(pending[${k}]->status == XFER_WAIT && pending[${k}]->lock == LOCK_SET)`;
const granted = (k) => `(pending[${k}]->lock == LOCK_GRANTED)`;
const none = (is, last?) => all(`!${is("k")}`, last);
const isFirst = (is, f) => `${is(f)} && ${none(is, `${f} - 1`)}`;
const priority = (k) => `pending[${k}]->priority`;
const isLeast = (w, last) => all(`${priority(w)} <= ${priority("i")}`, last, "i");
const ties = (k) => `(exists e in 0 .. ${k} - 1: ${priority("e")} == ${priority(k)} && ${isLeast("e", `${k} - 1`)})`;
const unchanged = all("pending[k]->lock' == pending[k]->lock");
const neither = `${N} > 0 && ${none(burst)} && ${none(granted)}`;
const newLock = "k == f && pending[k]->lock != LOCK_NO ? LOCK_GRANTED : pending[k]->lock";

/** For each case: how it ends, when it applies, and what then holds. */
const README = {
  additive: [["return", "true", "result == 1 + (n > 0 ? n : 0)"]],
  clear_locks: [["return", "true", all(`pending[k]->lock' == (${granted("k")} ? LOCK_SET : LOCK_NO)`)]],
  arbitrate: [
    ["error", `${N} == 0`, "true"],
    ["return", some(isFirst(burst, "f")), `${some(`${isFirst(burst, "f")} && result == pending[f]`)} && ${unchanged}`],
    [
      "return",
      `${none(burst)} && ${some(isFirst(granted, "f"))}`,
      `${some(`${isFirst(granted, "f")} && result == pending[f]`)} && ${unchanged}`,
    ],
    ["error", `${neither} && ${some(ties("f"))}`, "true"],
    [
      "return",
      `${neither} && ${none(ties)}`,
      some(`${isLeast("f", `${N} - 1`)} && result == pending[f] && ${all(`pending[k]->lock' == (${newLock})`)}`),
    ],
  ],
};

test.for(Object.keys(README))("%s", async (name) => {
  const [formula] = (await derived(SOURCE, { only: [name] })).formulae;
  const answer = (...terms) => formula.machine.context.prover.check(and(...terms), EFFORT.question).answer;
  expect([...formula.gaps]).toEqual([]);
  expect(formula.cases.map(({ exit }) => exit.kind)).toEqual(README[name].map(([kind]) => kind));
  for (const [at, each] of formula.cases.entries()) {
    const claim = (text) => claimOf({ path: "README", text }, formula, each.exit);
    const [, when, then] = README[name][at];
    expect(answer(termOfCase(each), not(claim(when))), `case ${at + 1} applies only then`).toBe("unsat");
    expect(answer(termOfCase(each), not(claim(then))), `case ${at + 1} does that`).toBe("unsat");
    // The README's outcome is unique, so what is left is that the case does apply.
    const { premise, witnesses } = at < 3 ? { premise: claim(when) } : withLeast(claim, at === 3);
    expect(formula.machine.context.prover.check(premise, EFFORT.tidy).answer).not.toBe("unsat");
    const applies = witnesses ? instantiated(each.condition, witnesses) : closed(each.condition);
    for (const part of conjuncts(applies))
      expect(answer(premise, not(part)), `case ${at + 1} applies then`).toBe("unsat");
  }
});

/** With its unknown indices bound by `exists`. */
function closed(condition) {
  const parts = partsOf([condition]);
  const size = parts.find(({ name }) => name?.text === N);
  return parts
    .filter(({ name }) => name?.role === "some")
    .reduce((body, { name }) => {
      const bound = variable(name.text);
      return quantified(
        "exists",
        bound,
        ZERO,
        plus(size, ONE),
        rewriter((each) => (each === name ? bound : undefined))(body),
      );
    }, condition);
}

/**
 * Cases 4 and 5 of the README, with two facts that take induction, which the solver does not do: each prefix has a
 * first least priority, and if there is a tie then there is a first.
 */
function withLeast(claim, hasTie) {
  const [least, tie] = ["least", "tie"].map((text) => ({ text, role: "some", sort: "int" }));
  const size = partsOf([claim(`${N} > 0`)]).find(({ name }) => name?.text === N);
  const body = (text) => claim(`forall z in 0 .. ${N}: ${text}`).operands;
  const at = ([bound, , , term], value) => substitution([[bound, value]])(term);
  const isFirstLeast = `${isLeast("w", "z - 1")} && ${all(`${priority("w")} < ${priority("i")}`, "w - 1", "i")}`;
  const [z, , , { operands: inner }] = body(`exists w in 0 .. z - 1: ${isFirstLeast}`);
  const leastOf = (end) => apply(least, [end]);
  const defined = quantified(
    "forall",
    z,
    ONE,
    plus(size, ONE),
    and(between(ZERO, leastOf(z), z), at(inner, leastOf(z))),
  );
  const end = hasTie ? apply(tie) : size;
  const ending = hasTie ? `z < ${N} && ${ties("z")} && ${none(ties, "z - 1")}` : `z >= 0 && ${none(ties, "z - 1")}`;
  return { premise: and(claim(neither), defined, at(body(ending), end)), witnesses: { end, leastOf } };
}

/** With the round in which the loop ends, and the winner before each round, put in for what is said to exist. */
function instantiated(term, witnesses) {
  const { end, leastOf } = witnesses;
  const { operator, name, operands } = term;
  if (name?.role === "some") return name.text.startsWith("w") ? leastOf(end) : end;
  const parts = operands.map((each) => instantiated(each, witnesses));
  if (operator !== "exists") return remade(term, parts);
  const [winner, low, round, body] = parts;
  return substitution([[winner, leastOf(round)]])(and(between(low, winner, round), body));
}
