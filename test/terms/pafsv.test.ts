import { describe, expect, test } from "vitest";
import { pafsv } from "./support.ts";

const { run, refusal, verdicts, report, decide, searched, reading } = pafsv;

describe("a simulation", () => {
  test.each([
    ["x := 5; skip; y := x + 2", "aa(x,5) tau aa(y,7)"],
    ["delay(3); x := time || delay(1); y := time", "delay(1) tau aa(y,1) delay(2) tau aa(x,3)"],
    ["delay(3); x := 1 [] delay(2); x := 2", "delay(2) tau aa(x,2)"],
    ["while (x < 2) x := x + 1", "aa(x,1) aa(x,2) tau"],
    ["x := u + 1; if (u == u) y := 1 else y := 0 && u", "aa(x,undefined) aa(y,0)"],
    ["x := 1 / 0; y := x === 'x", "aa(x,undefined) aa(y,1)"],
    ["x := 1; x := 0 || @(posedge x) y := x", "aa(x,1) aa(x,0) aa(y,0)"],
    ["x := 4'hff + 'b1_0; y := int'(2147483647 + 1)", "aa(x,17) aa(y,-2147483648)"],
    ["x := 2 || assign y := x * x", "aa(x,2) aa(y,4)"],
    ["wait (time == 2) x := 1", "delay(1) delay(1) aa(x,1)"],
  ])("of %s does %s", (term, labels) => {
    const outcome = run(`var x = 0, y = 0, u init ${term}`);
    expect([outcome.labels.join(" "), outcome.ending]).toEqual([labels, "finished"]);
  });

  test.each([
    ["x := 1; @(x) skip", "deadlock", "Deadlock at time 0"],
    ["delay(2); deadlock || delay(5)", "deadlock", "Deadlock at time 2"],
    ["delay(4); assert (x) skip", "fault", "assert (x) fails at time 4"],
    ["repeat x := 2 * x + 1", "limit", "a value does not fit into 32 bits"],
    ["Grow", "limit", "the term keeps growing"],
    ["repeat skip", "limit", "after 10000 steps"],
  ])("of %s ends as a %s", (term, ending, message) => {
    const outcome = run(`var x = 0 proc Grow = skip; Grow; skip init ${term}`);
    expect(outcome).toMatchObject({ ending, message: expect.stringContaining(message) });
  });

  test("takes a top, a horizon and a seed", () => {
    const text = "var x proc Tick = repeat (delay(2); (x := 0 [] x := 1)) init skip";
    expect(run(text, { top: "Tick", until: "3" })).toMatchObject({
      ending: "horizon",
      labels: ["delay(2)", "tau", "aa(x,0)"],
    });
    expect(run(text, { top: "Tick", until: "40" }, { seed: 1 }).labels).toContain("aa(x,1)");
  });
});

describe("a search", () => {
  test.each([
    ["x := 1 || assert (x == 0) skip", "assertions", "violated"],
    ["x := 1 disrupt assert (x == 1) skip", "assertions", "holds"],
    ["any x := 1; delay(1); x := 2 || delay(3); delay(1); assert (x != 1) skip", "assertions", "violated"],
    ["repeat wait (x) y := 1 || repeat wait (y) x := 1", "deadlock", "violated"],
    ["x := 1 || assign y := x || repeat if (y) @(x) skip else skip", "deadlock", "holds"],
    ["repeat (delay(1000); x := time; y := y + 1)", "deadlock", "holds"],
    ["repeat (delay(1000); assert (time < 90000) skip)", "assertions", "violated"],
    ["repeat (delay(1000); x := time; assert (x < 200000) skip)", "assertions", "inconclusive"],
    ["repeat (x := 2 * x + 1; assert (x > 0) skip)", "assertions", "inconclusive"],
    ["x := 65536; wait (x * x == 0) assert (0) skip", "assertions", "inconclusive"],
    [Array.from({ length: 50 }, (_, at) => `delay(${at + 1}); x := 1`).join(" [] "), "deadlock", "holds"],
    [`${"x := !x; ".repeat(1500)} (y := 1 || assert (!x) skip)`, "assertions", "holds"],
    ["Grow", "deadlock", "inconclusive"],
    ["Grow || delay(0); assert (0) skip", "assertions", "violated"],
  ])("finds the verdict of term %#", async (term, name, verdict) => {
    expect(await searched(`var x = 0, y = 0 proc Grow = skip; Grow; skip init ${term}`, name)).toBe(verdict);
  });

  test("reports the earliest failure of each named assertion, and covers", async () => {
    const found = await report(
      `var x = 0 init (delay(7) [] delay(3); skip; skip; any delay(0));
      assert "late" (time > 5) assert "zero" (x == 0) cover "met" (time == 4) skip`,
      { until: "9" },
    );
    expect(found.late).toMatchObject({ verdict: "violated", violation: { time: 3, line: 2 } });
    expect([found.zero.verdict, found.met.verdict]).toEqual(["inconclusive", "holds"]);
  });

  test("checks formulas, with fairness between the parallel processes", async () => {
    const [text, options] = ["var x = 0, y init repeat x := !x || y := 1", { ltl: ["<> (y == 1)"], only: ["ltl_0"] }];
    expect(await verdicts(text, options)).toEqual({ ltl_0: "violated" });
    expect(await verdicts(text, { ...options, fair: "weak" })).toEqual({ ltl_0: "holds" });
  });

  test("lets time go on for a formula while all wait", async () => {
    const ltl = ["[] (time < 3)", "<> (time == 1)"];
    const found = await verdicts("var x = 0 init delay(2); wait (x) skip", { ltl });
    expect(found).toEqual({ assertions: "holds", deadlock: "violated", ltl_0: "violated", ltl_1: "holds" });
  });

  test("makes a model as large as the sum of its parallel processes", () => {
    const text = `var x = 0 proc P = repeat (x := 1; delay(1); x := 0) init x := 0; (${Array(60).fill("P").join(" || ")})`;
    const { processTypes } = pafsv.model(text);
    expect(processTypes.flatMap(({ locations }) => locations[0].transitions).length).toBeLessThan(400);
  });
});

describe("bisimilarity", () => {
  test.each([
    ["delay(1); skip [] delay(1); skip ~ delay(1); skip", "holds"],
    ["repeat x := 1 ~ x := 1; repeat (x := 1; x := 1)", "holds"],
    ["x := 1 || y := 1 ~ x := 1; y := 1 [] y := 1; x := 1", "holds"],
    ["y := x * x ~ y := x", "holds"],
    ["y := n * n ~ y := n", "violated"],
    ["delay(2) ~ delay(1); delay(1)", "violated"],
    ["delay(900) ~ delay(901)", "violated"],
    ["@(x) skip ~ @(posedge x, negedge x) skip", "holds"],
    ["@(n) skip ~ @(posedge n, negedge n) skip", "violated"],
    ["assert (x) skip ~ skip", "violated"],
    ["wait (time < 5) skip ~ skip", "inconclusive"],
    ["Grow ~ repeat skip", "inconclusive"],
  ])("%s: %s", async (pair, verdict) => {
    expect(await decide(`var x, y, n in 0..2 proc Grow = skip; Grow; skip check ${pair}`)).toMatchObject({ verdict });
  });

  test("gives the values under which the terms differ", async () => {
    expect((await decide("var n in -1..1, y check skip; y := n * n ~ skip; y := n")).details).toEqual([
      "1. the left can do tau and go on (line 1); the right follows",
      "2. with n = -1, y = 0, the left can do aa(y,1) and terminate (line 1); the right cannot",
    ]);
  });
});

describe("a circuit", () => {
  test.each([
    ["repeat x := !x", "holds holds holds"],
    ["x := 1; repeat skip", "violated holds holds"],
    ["x := 0 [] x := 1", "holds violated violated"],
  ])("%s is divergence-free, deterministic and non-terminating: %s", async (term, expected) => {
    const only = ["divergence-free", "deterministic", "non-terminating"];
    expect(Object.values(await verdicts(`var x = 0 init ${term}`, { ncl: true, only })).join(" ")).toBe(expected);
  });

  test("is written for other tools with its own labels", () => {
    const aut = reading("var x init delay(2); x := 5").writers.aut();
    expect(aut).toBe('des (0, 3, 4)\n(0, "delay(2)", 1)\n(1, i, 2)\n(2, "aa(x,5)", 3)\n');
  });

  test("is drawn as its transition graph", () => {
    const dot = reading("var x = 0 init x := 1; deadlock [] skip").writers.dot();
    expect(dot).toContain('n1 [label="1\\nx=1\\ndeadlock"];\n  n2 [label="2\\nterminated"];');
    expect(dot).toContain('n0 -> n1 [label="aa(x,1)"];\n  n0 -> n2 [label="tau"];');
  });
});

test.each([
  ["var count init cuont := 1", "1:16: there is no variable 'cuont'"],
  ["init Missing", "1:6: there is no process 'Missing'"],
  ["var x init x = 1", "1:14: expected ':=', but found '='"],
  ["var x, x", "1:8: 'x' is declared twice"],
  ["var x in 3..1", "1:5: the range of 'x' is empty"],
  ["var x = 1, y = x", "1:16: this must be a 32-bit constant"],
  ["var x = 4294967296", "1:9: 4294967296 does not fit into a signed 32-bit integer"],
  ["init time := 1", "1:6: 'time' can only be read, in an expression"],
  ["init skip /* open", "1:11: this comment is never closed"],
  ["proc A = skip [] B\nproc B = wait (1) A", "2:19: 'A' is called again before any step is taken"],
  [`var x = 1 init x := ${"x / (".repeat(30)}x${")".repeat(30)}`, expect.stringContaining("more than 1000000 parts")],
  [
    Array.from({ length: 40 }, (_, at) => `proc P${at + 1} = P${at} [] P${at}`)
      .join("\n")
      .concat(" proc P0 = skip"),
    expect.stringContaining("calls may unfold"),
  ],
  ["proc A = skip", "1:1: the file has no 'init'"],
  [`init ${"(".repeat(5000)}`, "1:505: terms and expressions may nest 500 levels deep"],
])("bad input is refused (%#)", (text, message) => {
  expect(refusal(text)).toEqual(message);
});

test("a file may be UTF-16 with CRLF, and a sequence may be long", () => {
  const text = `\ufeff// größe\r\nvar größe = 0\r\ninit ${"größe := größe + 1;\r\n".repeat(5000)}`;
  expect(run(new Uint8Array(Buffer.from(text, "utf16le"))).labels.at(-1)).toBe("aa(größe,5000)");
});
