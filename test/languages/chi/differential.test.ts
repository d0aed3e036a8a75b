/** The lowering against independent renderings of the same rules, on seeded random programs. */
import { expect, test } from "vitest";
import { showValue } from "../../../src/languages/chi/simulate/constant.ts";
import { evaluate } from "../../../src/model/evaluate.ts";
import { Interpreter } from "../../../src/model/interpreter.ts";
import { viewpoint } from "../../../src/model/moves.ts";
import { keyOf } from "../../../src/model/state.ts";
import { Random, seeds } from "../../support/random.ts";
import { naiveGraph } from "./naive.ts";
import { randomFeatures, randomFormula, randomModel } from "./random-program.ts";
import { exported, modelOf, programOf, verdictsOf } from "./support.ts";

const STATUSES = ["terminated", "deadlocked", "stable"];
const WATCHING = STATUSES.map((name) => `//@ check is_${name}: ${name}\n`).join("");

function loweredGraph(text) {
  const model = modelOf(WATCHING + text, { purpose: "compare" });
  const interpreter = new Interpreter({ model, assertions: true, endStates: false });
  const states = [interpreter.start().state];
  const numbers = new Map([[keyOf(model, states[0]), 0]]);
  const numberOf = (state, key = keyOf(model, state)) =>
    numbers.get(key) ?? numbers.set(key, states.push(state) - 1).size - 1;
  const nodes = [];
  for (const state of states) {
    const moves = interpreter.moves(state).filter(({ transition }) => transition.target !== 1);
    const edges = moves.map((move) => [
      move.transition.duration ? "tick" : "step",
      numberOf(interpreter.take(state, move).state),
    ]);
    const truths = model.claims.map(({ formula }) => evaluate(formula.atom.expression, viewpoint(state, 0)) !== 0);
    const values = ["p", "q", "n"].map((name) => JSON.parse(model.values(state).get(name)));
    nodes.push({ seen: { values, ...Object.fromEntries(STATUSES.map((name, at) => [name, truths[at]])) }, edges });
  }
  return { nodes, isTimed: model.time !== undefined };
}

/** Strong bisimilarity, by refining until nothing changes. */
function areBisimilar(one, other, isTimed) {
  const nodes = [
    ...one,
    ...other.map((node) => ({ ...node, edges: node.edges.map(([label, to]) => [label, to + one.length]) })),
  ];
  let blocks = nodes.map(({ seen }) => JSON.stringify({ ...seen, stable: isTimed && seen.stable }));
  for (let count = 0; count !== new Set(blocks).size; ) {
    count = new Set(blocks).size;
    const numbers = new Map();
    blocks = nodes.map(({ edges }, at) => {
      const key = `${blocks[at]} ${[...new Set(edges.map(([label, to]) => `${label} ${blocks[to]}`))].sort()}`;
      return numbers.get(key) ?? numbers.set(key, numbers.size).size - 1;
    });
  }
  return blocks[0] === blocks[one.length];
}

test("the Model is bisimilar to the rules of the language", () => {
  let states = 0;
  for (const seed of seeds(100)) {
    const random = new Random(seed);
    const features = randomFeatures(random);
    const text = randomModel(random, features);
    const naive = naiveGraph(programOf(text), 300);
    if (!naive) continue;
    states += naive.length;
    expect(areBisimilar(naive, loweredGraph(text).nodes, features.timed), `seed ${seed}: ${text}`).toBe(true);
  }
  expect(states).toBeGreaterThan(1000);
}, 3_600_000);

test("eager steps, jumps of time, and the flat and linear forms keep every verdict", async () => {
  const found = new Set();
  for (const seed of seeds(4)) {
    const random = new Random(seed);
    const features = randomFeatures(random);
    const formulas = random.list(3, 3, () => randomFormula(random, features));
    const model = randomModel(random, features);
    if (!naiveGraph(programOf(model), 300)) continue;
    const checks = (wrap) => formulas.map((formula, at) => `//@ check c${at}: ${wrap(formula)}\n`).join("");
    const text = checks((formula) => formula) + model;
    // Under `until`, each `within` is decided by counting ticks instead of by a clock.
    const plain = await verdictsOf(checks((formula) => `false until (${formula})`) + model, { purpose: "compare" });
    // Counting can make an automaton too large.
    if (Object.values(plain).includes("inconclusive")) continue;
    for (const version of [text, exported(text, "flat"), exported(text, "linear")])
      expect(await verdictsOf(version), `seed ${seed}: ${text}\n${version}`).toEqual(plain);
    for (const verdict of Object.values(plain)) found.add(verdict);
  }
  expect([...found].sort()).toEqual(["holds", "violated"]);
}, 3_600_000);

const FUNCTIONS = `
func down(val a, b: int) -> bool = |[ ret a div 2 > b div 2 ]|
func total(val xs: [int]) -> int = |[ xs = [] -> ret 0 | xs /= [] -> ret hd(xs) + total(tl(xs)) ]|
func find(val xs: [int], x: int) -> int =
|[ var i: nat = 0 :: i < len(xs) *> ( xs.i = x -> ret i | xs.i /= x -> i := i + 1 ); ret -1 ]|
func reversed(val xs: [int]) -> [int] =
|[ var ys: [int] = [] :: len(xs) > 0 *> xs, ys := tl(xs), [hd(xs)] ++ ys; ret ys ]|
`;
const FORMS = {
  int: "I + I;I - I;I * I;I div I;I mod I;I min I;I max I;-I;abs(I);sign(I);len(L);len(S);hd(L);hr(L);pick(S);L.(I);T.0;total(L);find(L, I);floor(R);ceil(R);round(R);I ^ abs(I)",
  real: "R + R;R - I;R * I;I / 2;R max I;-R;abs(R)",
  bool: "I < I;I >= I;R <= I;R = R;L = L;S /= S;T = T;I in L;I in S;S sub S;B and B;B or B;B => B;not B;T in [T, T]",
  "[int]":
    "L ++ L;L ++ [I];[I, I];L -- L;tl(L);tr(L);take(L, I);drop(L, I);sort(L);sort(L, down);insert(L, I);insert(L, I, down);reversed(L);T.1;hd(sort([L, L]))",
  "{int}": "S \\/ S;S /\\ S;S -- S;{I, I};{I} \\/ S",
  "(int, [int])": "(I, L);pick({T, T})",
};
const TYPES = Object.fromEntries([..."IRBLST"].map((letter, at) => [letter, Object.keys(FORMS)[at]]));

test("expressions have the values, and the errors, that the simulator gives them", () => {
  const outcomes = new Set();
  for (const seed of seeds(100)) {
    const random = new Random(seed);
    const whole = () => String(random.between(-3, 4));
    const list = () => random.list(0, 3, whole).join(", ");
    const literals = {
      I: whole,
      R: () => `${whole()}.5`,
      B: () => `${random.chance(0.5)}`,
      L: () => `[${list()}]`,
      S: () => `{${list()}}`,
      T: () => `(${whole()}, [${list()}])`,
    };
    const leaves = [];
    const make = (letter, depth) => {
      if (depth > 0)
        return `(${random.pick(FORMS[TYPES[letter]].split(";")).replace(/\b[IRBLST]\b/g, (inner) => make(inner, depth - random.between(1, 2)))})`;
      return `x${leaves.push(`x${leaves.length}: ${TYPES[letter]} = ${literals[letter]()}`) - 1}`;
    };
    const letter = random.pick([..."IIRBLLST"]);
    const assignment = `r := ${make(letter, 2)}`;
    const { values } = programOf(
      `${FUNCTIONS} const ${leaves} model M() = |[ var r: ${TYPES[letter]} :: ${assignment} ]|`,
    ).body.body;
    const model = modelOf(`${FUNCTIONS} model M() = |[ var ${leaves}, r: ${TYPES[letter]} :: ${assignment} ]|`, {
      bound: "7",
    });
    const interpreter = new Interpreter({ model, assertions: true, endStates: false });
    const { state } = interpreter.start();
    const { state: after, faults } = interpreter.take(state, interpreter.moves(state)[0]);
    outcomes.add(faults[0]?.kind ?? "value");
    if (faults[0]?.kind === "limit") continue;
    const expected = values[0].kind === "constant" ? showValue(values[0].value, values[0].type) : "error";
    expect(after ? model.values(after).get("r") : "error", `seed ${seed}: ${assignment} with ${leaves}`).toBe(expected);
  }
  expect(outcomes).toContain("runtime");
}, 3_600_000);
