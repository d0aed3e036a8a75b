/** The formulae of random functions against runs of those functions in the simulator. */
import { expect, test } from "vitest";
import { claimOf } from "../../../src/languages/systemc/formula/claims.ts";
import { and, not } from "../../../src/languages/systemc/formula/logic.ts";
import { read } from "../../../src/languages/systemc/index.ts";
import { Random, seeds } from "../../support/random.ts";
import { derived, hostWith } from "./formula-support.ts";

const EFFORT = 400_000;

function randomFunction(random: Random) {
  const small = () => String(random.between(0, 3));
  const scalar = () => random.pick(["a", "b", "x", "y", "g", small()]);
  const value = (...more) => {
    const leaf = () => (more.length > 0 && random.chance(0.6) ? random.pick(more) : scalar());
    return random.weighted(
      [4, leaf],
      [3, () => `(${leaf()} ${random.pick(["+", "-"])} ${leaf()})`],
      [1, () => `(${leaf()} ${random.pick(["/", "%", "*", "&", ">>"])} ${random.between(1, 3)})`],
      [0.5, () => `(int)(unsigned char)${leaf()}`],
      [1, () => `${random.pick(["least", "bump", "where"])}(v, ${leaf()})`],
    );
  };
  const test = (...more) => `${value(...more)} ${random.pick(["<", "<=", "==", "!=", ">"])} ${value(...more)}`;
  const target = () => random.pick(["x", "y", "g"]);
  const inLoop = () =>
    random.pick([
      () => `${target()} += ${small()};`,
      () => `v[i] = ${value("v[i]", "i")};`,
      () => `if (${test("v[i]", "i")}) v[i] = ${value("i")};`,
      () => `if (${test("v[i]")}) ${random.pick(["break", "continue", "return i"])};`,
      () => `if (v[i] ${random.pick(["<", "<=", ">"])} x) { x = v[i]; y = i; }`,
      () => `if (${test("v[i]")}) ${target()} = ${value("i")};`,
      () => `v[i] = v[i ${random.pick(["+", "-"])} 1];`,
      () => `${target()} = ${value("v[i]")};`,
      () => `for (int j = 0; j < i; j++) if (v[j] == v[i]) return j;`,
    ])();
  const head = () =>
    random.pick([
      "for (int i = 0; i < (int)v.size(); i++)",
      "for (int i = 1; i < (int)v.size(); i++)",
      "for (int i = 0; i < a; i += 2)",
      "for (int i = (int)v.size() - 1; i >= 0; i--)",
      "for (int i = 0; i != (int)v.size(); ++i)",
      "for (int i = 0; i < 2; i++)",
      "for (int i = 0; i < 6 / b; i++)",
    ]);
  const statement = (depth) =>
    random.weighted(
      [2, () => `${target()} = ${value()};`],
      [4, () => `${head()} { ${random.list(1, 2, inLoop).join(" ")} }`],
      [0.5, () => `v.push_back(${value()});`],
      [0.5, () => `switch (${value()}) { case 0: x++; case 1: y = ${value()}; break; default: g--; }`],
      [depth && 1.5, () => `if (${test()}) { ${statement(0)} } else { ${statement(0)} }`],
    );
  return `#include <systemc.h>
#include <vector>
int g;
int least(std::vector<int>& v, int n) { return n < (int)v.size() ? n : v.size(); }
int bump(std::vector<int>&, int n) { if (n > 1) g++; return n; }
int where(std::vector<int>& v, int n) { for (int i = 0; i < (int)v.size(); i++) if (v[i] == n) return i; return -1; }
int f(std::vector<int>& v, int a, int b) {
  int x = ${random.pick(["a", "0", "2"])}, y = -1;
  ${random.list(1, 2, () => statement(1)).join("\n  ")}
  return x + 7 * y;
}`;
}

/** What the run leaves behind, as a postcondition; nothing if it ends in an error. */
function outcomeOf(source, { v, a, b, g }) {
  const main = `int sc_main(int, char**) {
    std::vector<int> v; ${v.map((each) => `v.push_back(${each});`).join(" ")} g = ${g};
    int result = f(v, ${a}, ${b});
    printf("result == %d && g' == %d && v.size()' == %d", result, g, (int)v.size());
    for (int i = 0; i < (int)v.size(); i++) printf(" && v[%d]' == %d", i, v[i]);
    printf(";");
    return 0;
  }`;
  let output = "";
  const print = (text) => {
    output += text;
  };
  const { simulator } = read("a.cpp", hostWith({ "a.cpp": `${source}\n${main}` }), { purpose: "run" });
  simulator({ anySeed: () => 1, print, remark() {}, pause: () => true, dump() {} });
  return output.endsWith(";") ? output.slice(0, -1) : undefined;
}

test.each(seeds(6))("the formula of function %i allows its runs, and if it is exact no others", async (seed) => {
  const random = new Random(seed);
  const source = randomFunction(random);
  const { formulae, diagnostics } = await derived(source, { only: ["f"] });
  expect(diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
  const [formula] = formulae;
  const answers = (question) =>
    formula.cases.map(
      (each) => formula.machine.context.prover.check(and(each.condition, question(each.exit)), EFFORT).answer,
    );
  const claim = (text, exit) => claimOf({ path: "claim", text }, formula, exit);
  for (let run = 0; run < 3; run++) {
    const number = () => random.between(-1, 4);
    const input = { v: random.list(0, 4, number), a: number(), b: number(), g: number() };
    const { v, a, b, g } = input;
    const start = [
      `a == ${a} && b == ${b} && g == ${g} && v.size() == ${v.length}`,
      ...v.map((n, at) => `v[${at}] == ${n}`),
    ];
    const outcome = outcomeOf(source, input);
    const matches = (exit) => claim(exit.kind === "error" ? String(!outcome) : (outcome ?? "false"), exit);
    const story = `${source}\n${start.join(" && ")}\n${outcome}`;
    const allowed = answers((exit) => and(claim(start.join(" && "), exit), matches(exit)));
    expect(allowed, story).not.toEqual(allowed.map(() => "unsat"));
    if (formula.gaps.size === 0)
      expect(
        answers((exit) => and(claim(start.join(" && "), exit), not(matches(exit)))),
        story,
      ).not.toContain("sat");
  }
});
