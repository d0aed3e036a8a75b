import { describe, expect, test } from "vitest";
import { changesOf, modelOf, simulate } from "./simulating.ts";

const run = (declarations, body, until = undefined) => simulate(modelOf(declarations, body), { until, sampled: true });
const last = ({ samples }, name) => samples[name].at(-1)[1];

/** The time at which the guard first lets an action through. */
function when(declarations, equations, guard, until = undefined) {
  const result = run(declarations, `${equations} | ${guard} -> skip`, until);
  expect(result.message).toMatch(/^The model terminates/);
  return Math.max(...Object.values(result.samples).map((samples) => samples.at(-1)[0]));
}

const OSCILLATOR = ["cont x: real = 0.0, v: real = 1.0", "x' = v, v' = -x"] as const;
const RAMP = ["cont x: real = 0.0", "x' = 1"] as const;

describe("the solver", () => {
  test("keeps the phase of an oscillator over a hundred periods", () => {
    const result = run(
      `${OSCILLATOR[0]}, var n: nat = 0`,
      `${OSCILLATOR[1]} || *(x < 0 -> skip; x >= 0 -> n := n + 1)`,
      629,
    );
    const times = changesOf(result.samples.n);
    expect(times).toHaveLength(100);
    expect(times[99]).toBeCloseTo(200 * Math.PI, 7);
  });

  // The reference values of these two are those of the Bari test set for initial value problems.
  test("follows Robertson's stiff reaction, with its conservation law as an algebraic equation", () => {
    const result = run(
      "cont a: real = 1.0, b: real = 0.0 /$ b.mag := 1e-9 $/, alg c: real",
      "a' = -0.04 * a + 1e4 * b * c, b' = 0.04 * a - 1e4 * b * c - 3e7 * b ^ 2, a + b + c = 1",
      1e11,
    );
    expect(last(result, "a") / 0.2083340149701255e-7).toBeCloseTo(1, 4);
    expect(last(result, "b") / 0.8333360770334713e-13).toBeCloseTo(1, 4);
  });

  test("follows Van der Pol's stiff oscillator", () => {
    const result = run("cont x: real = 2.0, v: real = 0.0", "x' = v, 1e-6 * v' = (1 - x ^ 2) * v - x", 2);
    expect(last(result, "x")).toBeCloseTo(1.706167732170483, 7);
    expect(last(result, "v")).toBeCloseTo(-0.8928097010247975, 7);
  });

  test("finds an event inside a long step of a stiff equation", () => {
    const time = when("cont x: real = 0.0", "x' = -1e8 * (x - sin(time)) + cos(time)", "x <= -0.5");
    expect(time).toBeCloseTo((7 * Math.PI) / 6, 7);
  });

  test("swings a pendulum of index 3 with the period of the elliptic integral", () => {
    const result = run(
      "cont x: real = 1.0, y: real = 0.0, u, v: real, alg f: real, var n: nat = 0",
      "x' = u, y' = v, u' = -f * x, v' = -f * y - 1, x ^ 2 + y ^ 2 = 1 || *(x <= 0 -> n := n + 1; x > 0.5 -> skip)",
      80,
    );
    const quarter = 1.8540746773013719;
    const times = changesOf(result.samples.n);
    expect(times).toHaveLength(11);
    for (const [swing, time] of times.entries()) expect(time).toBeCloseTo((1 + 4 * swing) * quarter, 6);
    expect(Math.hypot(last(result, "x"), last(result, "y"))).toBeCloseTo(1, 10);
  });

  test("keeps the given coordinate of a pendulum, and takes the other near its hint", () => {
    const { samples } = run(
      "cont x: real = 0.8, y: real /$ y := -1.0 $/, u, v: real, alg f: real",
      "x' = u, y' = v, u' = -f * x, v' = -f * y - 1, x ^ 2 + y ^ 2 = 1",
      1,
    );
    expect(samples.x[0][1]).toBe(0.8);
    expect(samples.y[0][1]).toBeCloseTo(-0.6, 10);
  });

  test("changes the index when a clutch closes", () => {
    const result = run(
      "cont a: real = 2.0, b: real = 0.0, alg torque: real",
      "a' = 1 - torque, b' = torque || (torque = 3 | a <= b -> skip); a = b",
      2.4,
    );
    expect(last(result, "a")).toBeCloseTo(2.2, 8);
    expect(last(result, "torque")).toBeCloseTo(0.5, 8);
  });

  test("solves an algebraic loop, and an equation that calls a function", () => {
    const text = `func cube(val x: real) -> real = |[ ret x * x * x ]|
      ${modelOf("alg p, q, r: real", "p + q = time, p - exp(q) = 1, cube(r) + r = 5 * time")}`;
    const result = simulate(text, { until: 2, sampled: true });
    expect([last(result, "p"), last(result, "q"), last(result, "r")]).toEqual(
      [2, 0, 2].map((x) => expect.closeTo(x, 9)),
    );
  });

  test.each([
    [3, 2],
    [-3, -2],
  ])("a hint of %d leads to the root %d", (hint, root) => {
    expect(last(run(`alg x: real /$ x := ${hint} $/`, "x * x = 4 | delay 1"), "x")).toBeCloseTo(root, 10);
  });

  test.each([
    ["cont x: real, init x' = 0", "x' = 8 - x ^ 3", 2],
    ["cont x: real, alg q: real, init q = 3", "x' = 0, q = 2 * x", 1.5],
    ["cont x, y: real, init x + y = 3 and x - y = 1", "delay 9", 2],
    ["cont x: real, init x * x = 4 and x < 0", "delay 9", -2],
  ])("%s is solved", (declarations, body, value) => {
    expect(last(run(declarations, body, 1), "x")).toBeCloseTo(value, 9);
  });

  test.each(["q = sqrt(v)", "q = v ^ 0.5", "q * abs(q) = v"])(
    "empties a tank with %s, and fills it again",
    (outflow) => {
      const [tank, equations] = ["cont v: real = 9.0, alg q: real, var feed: real = 0.0", `v' = feed - q, ${outflow}`];
      expect(when(tank, equations, "v <= 0")).toBeCloseTo(6, 6);
      expect(last(run(tank, `${equations} || delay 100; feed := 2`, 300), "v")).toBeCloseTo(4, 7);
    },
  );

  test.each(["q = sign(a - b) * sqrt(abs(a - b))", "q * abs(q) = a - b"])("levels two tanks with %s", (flow) => {
    const result = run(
      "cont a: real = 4.0, b, c: real = 0.0, alg q: real",
      `a' = -q, b' = q, ${flow}, c' = cos(time)`,
      20,
    );
    expect([last(result, "a"), last(result, "c")]).toEqual([expect.closeTo(2, 7), expect.closeTo(Math.sin(20), 7)]);
  });

  test("a guard is not evaluated before its variables are solved", () => {
    expect(when("alg q: real", "q = 2 + time", "1 / q < 0.25")).toBeCloseTo(2, 7);
  });

  test("does not leap over a pulse", () => {
    expect(last(run("cont x: real = 0.0", "x' = 0 max (1 - abs(time - 5000))", 1e6), "x")).toBeCloseTo(1, 7);
  });

  test("follows a square wave", () => {
    expect(last(run("cont x: real = 0.0", "x' = floor(time) mod 2", 100), "x")).toBeCloseTo(50, 6);
  });

  test("leaves a variable without an equation as it is", () => {
    const result = run("cont x: real = 0.0, rate: real = 3.0", "(x' = rate | delay 2); delay 5");
    expect([last(result, "x"), last(result, "rate")]).toEqual([expect.closeTo(6, 10), 3]);
  });

  test("follows a chain of two hundred equations", () => {
    const names = Array.from({ length: 200 }, (_, index) => `x${index}`);
    const equations = names.map((name, index) => `${name}' = ${names[index - 1] ?? 1} - ${name}`);
    expect(last(run(`cont ${names}: real`, `${equations}`, 2), "x1")).toBeCloseTo(1 - 3 * Math.exp(-2), 8);
  });
});

describe("events", () => {
  test.each([
    ["x >= 5", 5],
    ["x > 5", 5],
    ["x = 5", 5],
    ["x /= 0", 0],
    ["x >= 500 and x <= 500.0001", 500],
    ["abs(x - 500) < 0.0001", 499.9999],
    ["(x - 500) ^ 2 <= 1e-8", 499.9999],
    ["(x - 500) ^ 2 <= 0", 500],
    ["sin(x) >= 1", Math.PI / 2],
    ["x > 100 and sin(50 * x) > 0.99999", (2 * Math.PI * 796 + Math.asin(0.99999)) / 50],
    ["floor(x) = 7", 7],
    ["round(x) in [3, 9]", 2.5],
    ["round(x) in [300]", 299.5],
    ["time * x >= 2", Math.SQRT2],
    ["x > 1 and ln(x - 1) >= 0", 2],
  ])("%s first holds at %d", (guard, time) => {
    expect(when(...RAMP, guard)).toBeCloseTo(time, 6);
  });

  test("a guard that holds only near the top of a swing", () => {
    expect(when(...OSCILLATOR, "x >= 0.99999")).toBeCloseTo(Math.asin(0.99999), 6);
  });

  test("a guard on a derivative", () => {
    expect(when(...OSCILLATOR, "x' <= 0")).toBeCloseTo(Math.PI / 2, 7);
  });

  test("a guard on the time needs no equation", () => {
    expect(run("", 'time = 1e6 + 0.5 -> !!"now"')).toMatchObject({ printed: "now", message: /1000000.5$/ });
    expect(run("", "delay 2; time = 1 -> skip").message).toBe("Deadlock at time 2");
  });

  test("a crossing and a delay that coincide are both possible", () => {
    const text = modelOf(RAMP[0], `x' = 0.1 | x >= 0.3 -> !!"x" | delay 3; !!"delay"`);
    const seen = new Set(Array.from({ length: 20 }, (_, seed) => simulate(text, { seed }).printed));
    expect(seen).toEqual(new Set(["x", "delay"]));
  });

  test("guards switch equations", () => {
    expect(when(RAMP[0], "x < 1 -> x' = 1 | x >= 1 -> x' = x", "x >= 2")).toBeCloseTo(1 + Math.LN2, 7);
  });

  test("an invariant forces an action that could wait, and otherwise stops time", () => {
    for (let seed = 0; seed < 10; seed++) {
      const text = modelOf(RAMP[0], "*(x' = 1, x <= 2 | [x >= 1.9 -> x := 0])");
      const { ending, samples } = simulate(text, { seed, until: 20, sampled: true });
      expect(ending).toBe("horizon");
      expect(Math.max(...samples.x.map(([, value]) => value))).toBeCloseTo(2, 1);
    }
    expect(run(RAMP[0], "x' = 1, x <= 2").message).toBe("Timelock at time 2");
  });

  test.each([
    ["a sliding mode", "cont x: real = 21.0", "x > 20 -> x' = -1 | x <= 20 -> x' = 1", 1],
    ["a relay", "cont x: real = 1.0, var u: int = -1", "x' = u || *(x < 0 -> u := 1; x > 0 -> u := -1)", 1],
    ["a ball", "cont h: real = 0.0, v: real = 1.0", "h' = v, v' = -2 || *(h <= 0 and v < 0 -> v := -0.9 * v)", 10],
    [
      "a ball that must rise",
      "cont h: real = 0.0, v: real = 1.0",
      "h' = v, v' = -2 || *(h > 0 -> skip; h <= 0 -> v := -0.5 * v)",
      2,
    ],
    ["halving delays", "var d: real = 1.0", "*(delay d; d := d / 2)", 2],
  ])("%s is Zeno behaviour", (_, declarations, body, time) => {
    const { ending, message } = run(declarations, body, 100);
    expect([ending, message]).toEqual(["fault", expect.stringContaining("Zeno behaviour")]);
    expect(Number(/time ([\d.]+)/.exec(message)[1])).toBeCloseTo(time, 4);
  });

  test("picoseconds are not", () => {
    const body = "1e-12 * v' = u - v || *(v >= 0.75 -> u := 0; v <= 0.25 -> u := 1)";
    expect(run("cont v: real = 0.0, var u: real = 1.0", body, 1e-10).ending).toBe("horizon");
  });

  test("the mean of a curve, and of a condition on it", () => {
    const text = `//@ mean power: x * x\n//@ mean high: x >= 0.5\n${modelOf(...OSCILLATOR)}`;
    const { measures } = simulate(text, { until: 4 * Math.PI });
    expect(measures.map(({ mean }) => mean)).toEqual([expect.closeTo(0.5, 7), expect.closeTo(1 / 3, 7)]);
  });
});

describe("equations that cannot be solved", () => {
  test.each([
    ["alg a, b, c: real", "a + b = 1, c = 2", "underdetermined: 1 equation for the 2 unknowns a and b"],
    ["cont x: real, alg q: real", "x' = q", "underdetermined: 1 equation for the 2 unknowns x' and q"],
    ["alg q: real", "q > 1 -> skip", "underdetermined: none for the unknown q"],
    ["cont x, y: real", "x' = 1, y' = 1 || x' = 2", "overdetermined: 2 equations for the unknown x'"],
    ["alg a, b: real", "a = 1, b = 2, a + b = time", "overdetermined: 3 equations for the 2 unknowns a and b"],
    ["alg a: real", "a * a = -1", "no solution was found for a"],
    ["cont x: real = 1.0, alg y: real", "x' = y, x = sin(time)", "inconsistent: x is 1, but they need 0"],
    ["cont x: real = 1.0", "x' = 0.5 - sign(x)", "At time 2, the solution for x cannot be continued"],
    ["cont x: real = 1.0", "x' = x * x", "At time 1, the solution for x cannot be continued"],
    ["alg a: real /$ a := 1 $/", "a * a = 1 - time", "At time 1, the solution for a cannot be continued"],
  ])("%s: %s", (declarations, body, message) => {
    expect(run(declarations, body, 5)).toMatchObject({ ending: "fault", message: expect.stringContaining(message) });
  });

  test("one equation in two places is one equation", () => {
    expect(last(run("cont x: real, var k: real = 2.0", "x' = k * k || x' = k * k", 1), "x")).toBeCloseTo(4, 10);
  });

  test("an equation may be missing while no time passes", () => {
    expect(last(run("cont x: real, alg q: real", "x' = q || skip; skip; q = 2", 1), "x")).toBeCloseTo(2, 10);
  });
});

describe("an initial value reads the solution of the state in which its scope starts", () => {
  test.each([
    ["|[ var z: real = 12 / y :: !!z ]|", "2"],
    ["x := 4.0; |[ var z: real = y :: |[ var w: real = z + 1 :: !!w ]| ]|", "9"],
    ["x := 4.0; x > 3 -> |[ cont z: real = y :: z' = 0 || !!z ]|", "8"],
    ["x := 4.0; |[ var z: real = x' :: !!z ]|", "-4"],
  ])("%s", (body, printed) => {
    expect(run("cont x: real = 3.0, alg y: real", `y = 2 * x, x' = -x || ${body}`, 1).printed).toBe(printed);
  });

  test("and is an error if there is none", () => {
    expect(run("alg y: real, var z: real = y", "y = z + 1", 1).message).toContain("never agree");
  });
});
