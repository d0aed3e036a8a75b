/** The shared cases of abstraction, and the figures of the paper that they come from. */
import { join } from "node:path";
import { expect, test } from "vitest";
import { check } from "../../src/index.ts";
import { Interpreter } from "../../src/model/interpreter.ts";
import { actionsOf } from "../../src/model/moves.ts";
import { keyOf } from "../../src/model/state.ts";
import { abstractModel, checkDomains } from "../../src/node/abstraction.ts";
import { load } from "../../src/node/load.ts";
import { inputOf } from "../../src/node/options.ts";
import { CASES, LIFT, optionsFor, PARITIES, RING, ROWS, STOCK } from "../support/abstraction-cases.ts";

async function ask(words, domains, name, more = {}) {
  const [file, options] = optionsFor(words, domains, [name]);
  return (await check(file, { ...options, ...more })).properties[0];
}

async function outcomeOf(words, domains, name, more = {}) {
  const { verdict, violation, states } = await ask(words, domains, name, { ...more, refine: 0 });
  const refined = verdict === "inconclusive" && (await ask(words, domains, name, more)).verdict;
  return { outcome: refined === "holds" ? "spurious" : (violation?.kind ?? verdict), states };
}

test.for(ROWS)("%s at %s under %s", async ([words, sizes, domains, wanted]) => {
  for (const [name, outcome] of Object.entries(wanted)) {
    const found = [];
    for (const size of sizes) found.push(await outcomeOf(`${words} ${size}`, domains, name));
    expect(
      found.map((each) => each.outcome),
      name,
    ).toEqual(sizes.map(() => outcome));
    if (outcome === "holds") expect(new Set(found.map(({ states }) => states)).size, name).toBe(1);
  }
});

test.for(ROWS)(
  "with --join, %s at %s under %s has the same verdicts in the end",
  async ([words, sizes, domains, wanted]) => {
    for (const [name, outcome] of Object.entries(wanted)) {
      const { verdict } = await ask(`${words} ${sizes.at(-1)}`, domains, name, { join: true });
      expect(verdict, name).toBe(outcome === "holds" || outcome === "spurious" ? "holds" : "violated");
    }
  },
);

test("that a very tall lift reaches the top is never denied", async () => {
  expect((await ask("lift N=1000000000", LIFT, "reaches_top")).verdict).toMatch(/holds|inconclusive/);
});

test("messages inherit a domain, refinement finds a stride, and a trail stays short", async () => {
  const { inherited } = (await ask("seqno BITS=30", "seq=mod(4), expect=mod(4)", "safety")).abstraction;
  expect(inherited.toSorted()).toEqual(["ack.1", "data.1", "receiver:m", "sender:a"]);
  const { rounds } = (await ask("dma SIZE=1000000000", RING, "safety")).abstraction;
  expect(rounds.at(-1).domains[0]).toContain("mod(4)");
  expect((await ask("stock N=1000000000", STOCK, "safety")).violation.steps).toBeLessThan(12);
});

test("the shared domains are accepted, or refused with witnesses", () => {
  const errorsOf = (name) => checkDomains(inputOf(join(CASES, `${name}.abs`), {}), {});
  expect(errorsOf("eo")).toEqual([]);
  const unsound = { code: "unsound-domain", message: expect.stringMatching(/v = -?\d+/) };
  for (const name of ["eo-as-printed", "sign-no-wrap"]) expect(errorsOf(name)).toMatchObject([unsound, unsound]);
});

test("eo.abs gives the answers of parity", async () => {
  const [words, , , wanted] = ROWS[0];
  for (const [name, outcome] of Object.entries(wanted))
    expect((await outcomeOf(words, "i=eo, j=eo", name, { domains: [join(CASES, "eo.abs")] })).outcome).toBe(outcome);
});

/** Figs. 9 and 11: what is executed on the way to each configuration after the first, and then the concrete i and j. */
const FIGURE = [
  [[/^i < /], 1, 1],
  [[/^c!i c\?j$/], 1, 1],
  [[/^printf.*j/], 1, 1],
  [[/^i = i \+ 1$/], 2, 1],
  [[/^i < /], 2, 1],
  [[/^c!i c\?j$/], 2, 2],
  [[/j % 2/], 2, 2],
  [[/Even/, /^j = 1$/], 2, 1],
  [[/^i = i \+ 1$/], 3, 1],
] as const;

/** The runs of a simulation that follow the figure: how i and j are shown in each configuration, and if the last is the first. */
function runsOfFigure(abstract) {
  const input = inputOf(join(CASES, "evenodd.pml"), {});
  const model = abstractModel(load(input), input, { abstract }, [], []);
  const interpreter = new Interpreter({ model, assertions: true, endStates: true });
  const textOf = (move) =>
    actionsOf(move)
      .map(({ transition }) => transition.statement.text)
      .join(" ");
  const after = (state, wanted) =>
    interpreter.moves(state).flatMap((move) => (wanted.test(textOf(move)) ? interpreter.take(state, move).state : []));
  const guessed = (state) =>
    after(state, /first guess/).length > 0 ? after(state, /first guess/).flatMap(guessed) : [state];
  let runs = guessed(interpreter.start().state).map((state) => [state]);
  for (const [steps] of FIGURE) {
    const ends = (run) => steps.reduce((states, step) => states.flatMap((each) => after(each, step)), [run.at(-1)]);
    runs = runs.flatMap((run) => ends(run).map((state) => [...run, state]));
  }
  const shown = (state, name) => {
    const variable = model.globals.find((each) => each.name === name);
    const [value] = state.globals.get(variable);
    return variable.type.show?.get(value).split(" ")[0] ?? value;
  };
  return runs.map((run) => ({
    values: run.slice(1).map((state) => [shown(state, "i"), shown(state, "j")]),
    isClosed: keyOf(model, run[0]) === keyOf(model, run.at(-1)),
  }));
}

test("a simulation can follow Fig. 9", () => {
  expect(runsOfFigure([])).toEqual([{ values: FIGURE.map(([, i, j]) => [i, j]), isClosed: false }]);
});

test("under parity it can follow Fig. 11, where configuration 9 is configuration 0", () => {
  const values = FIGURE.map(([, ...both]) => both.map((value) => (value % 2 ? "odd" : "even")));
  expect(runsOfFigure([PARITIES])).toContainEqual({ values, isClosed: true });
});
