/** Models that no Promela text gives, as other languages make them. */
import { expect, test } from "vitest";
import { unlessRefused } from "../../src/abstraction/refusal.ts";
import { promelaOf } from "../../src/export/promela/index.ts";
import { remarksOn } from "../../src/export/promela/properties.ts";
import { binary, constant, plainLocation, plainTransition } from "../../src/model/build.ts";
import { answers, modelOf } from "../support/answers.ts";

const span = { file: { path: "m", text: "" }, start: 0, end: 0 };
const place = (variable, ...indices) => ({ variable, indices: indices.map(constant) });
const load = (...parts) => ({ kind: "load", place: place(...parts) });
const assign = (target, value) => ({ kind: "assign", place: target, value });
const equals = (value, wanted) => ({ kind: "assert", condition: binary("==", value, constant(wanted)) });

/** One process, with these transitions at each location, and then a valid end. */
function machine(globals, ...options) {
  const locations = options.map((each) =>
    plainLocation(
      each.map(([target, parts]) => plainTransition(target, span, parts)),
      span,
    ),
  );
  const end = { ...plainLocation([], span), validEnd: true };
  const type = { name: "top.u$1", locals: [], parameters: 0, locations: [...locations, end], start: 0, span };
  return {
    globals,
    processTypes: [type],
    initial: [{ type, priority: 1 }],
    prioritised: false,
    monitors: [],
    claims: [],
  };
}

const outcomeOf = async (model) => (await answers(promelaOf(model))).safety.counterexamples[0]?.kind ?? "holds";

test("odd widths wrap as they do in the Model, under names that Promela allows", async () => {
  const signed = { name: "do", type: { bits: 5, signed: true }, dimensions: [], initial: constant(15), span };
  const grid = { name: "größe[].3[]", type: { bits: 3, signed: false }, dimensions: [2, 3], span };
  const effects = [
    assign(place(signed), binary("+", load(signed), constant(1))),
    assign(place(grid, 1, 2), binary("-", load(signed), constant(1))),
    equals(load(signed), -16),
    equals(load(grid, 1, 2), 7),
  ];
  expect(await outcomeOf(machine([signed, grid], [[1, { effects }]]))).toBe("holds");
  expect(await outcomeOf(machine([grid], [[1, { effects: [equals(load(grid, 0, 3), 0)] }]]))).toBe("index");
});

test("an indivisible sequence with two ways out takes its first enabled transition", async () => {
  const fails = { effects: [equals(constant(0), 1)] };
  const forked = (guard) =>
    machine(
      [],
      [[1, { control: "indivisible" }]],
      [
        [3, { guard: constant(guard) }],
        [2, {}],
      ],
      [[3, fails]],
    );
  expect([await outcomeOf(forked(1)), await outcomeOf(forked(0))]).toEqual(["holds", "assertion"]);
});

test("labels, enumerations and claims keep their names", () => {
  const text = promelaOf(
    modelOf(
      "mtype = { red, green }; mtype light; active proctype p() { wait: light = green; goto wait } ltl f { <> p@wait }",
    ),
  );
  expect(text).toMatch(/mtype = \{ red, green \}.*wait:\s+light_ = green;.*ltl f \{ <> \(+p@wait\)+ \}/s);
});

test("what Promela cannot say is refused at its place", () => {
  const { diagnostic } = unlessRefused(() => promelaOf(modelOf("init { skip; pc_value(0) == 2 }")));
  expect(diagnostic).toMatchObject({ code: "cannot-export", span: { start: 13 } });
});

test("a record's channel is assigned only in ways that Spin allows for a plain one", async () => {
  const record = (body) => modelOf(`typedef R { chan c }; R r; chan d = [1] of { bit }; byte n; init { ${body} }`);
  const cleared = record("r.c = d; n = len(r.c) + 1; r.c = 0; assert(r.c == 0)");
  expect(promelaOf(cleared)).toContain("r_c = 0 + 0;");
  expect(await outcomeOf(cleared)).toBe("holds");
  const refusal = unlessRefused(() => promelaOf(record("n = (r.c > 0) + 1")));
  expect(refusal.diagnostic.message).toContain("computes with a channel");
});

test.for(["atomic { c!1; here: skip }", "atomic { skip; there: c!1; here: skip }"])(
  "a sender is seen at the label after its rendezvous in %s",
  async (body) => {
    const text = `chan c = [0] of { byte }; active proctype P() { ${body} } active proctype Q() { c?1 }
      ltl unseen { [] !P@here }`;
    expect((await answers(text)).unseen.verdict).toBe("violated");
    expect((await answers(promelaOf(modelOf(text)))).unseen.verdict).toBe("violated");
  },
);

test("a limit is an assertion that names it, and a duration is dropped", async () => {
  const count = { name: "n", type: { bits: 8, signed: false }, dimensions: [], span };
  const counter = (most, isError) => {
    const limit = {
      kind: "limit",
      value: binary(">", load(count), constant(most)),
      reason: "the queue */ is full",
      isError,
    };
    const effects = [assign(place(count), constant(3)), limit];
    return machine([count], [[1, { effects, duration: constant(77) }]]);
  };
  const text = promelaOf(counter(2));
  expect(text).toContain("assert(!(n > 2) || LIMIT_the_queue_is_full)");
  expect(promelaOf(counter(2, true))).toContain("|| ERROR_the_queue_is_full)");
  expect(text).not.toContain("77");
  expect([await outcomeOf(counter(2)), await outcomeOf(counter(3))]).toEqual(["assertion", "holds"]);
});

test("each property that Promela cannot state is named, and is an error if it was asked for", () => {
  const own = (name, parts) => ({ kind: "safety", name, span, assertions: false, endStates: false, ...parts });
  const properties = [own("plain", { assertions: true }), own("solved", { decide: async () => undefined })];
  const model = { ...machine([], [[1, {}]]), properties, further: [own("home", { branching: { kind: "true" } })] };
  expect(promelaOf(model).split("\n").slice(0, 3)).toEqual([
    "/* Note: the property 'solved' is not exported: it is decided without a search. */",
    "/* Note: the property 'home' is not exported: it is a branching-time formula. */",
    "",
  ]);
  const severities = (only) => remarksOn(model, only).map(({ severity }) => severity);
  expect([undefined, ["plain"], ["home"]].map(severities)).toEqual([["warning", "warning"], [], ["error"]]);
});
