/** Monitors against the definitions of IEEE 1800 Annex F, evaluated on runs that end in a loop. */
import { expect, test } from "vitest";
import { Random, seeds } from "../../support/random.ts";
import { printed, verdicts } from "./support.ts";

/** Ticks before the loop, and in it. */
const [STEM, LOOP] = [6, 3];
const HORIZON = 45;
const range = (low, high) => Array.from({ length: Math.max(high - low + 1, 0) }, (_, at) => low + at);
const unique = (items) => [...new Set(items)].filter((end) => end < HORIZON + 30);

/** A sequence gives the ticks at which its matches from a tick end. */
function sequence(random, values, depth, bounded) {
  const next = () => sequence(random, values, depth - 1, bounded);
  const condition = () => {
    const [name, wanted] = [random.pick([..."abc"]), random.chance(0.7)];
    return { text: wanted ? name : `!${name}`, at: (tick) => values(name, tick) === wanted };
  };
  const atom = ({ text, at } = condition()) => ({ text, ends: (tick) => (at(tick) ? [tick] : []) });
  const pair = (word, ends, a = next(), b = next()) => ({
    text: `(${a.text} ${word} ${b.text})`,
    ends: (tick) => unique(ends(a, b, tick)),
  });
  const [low, more] = [random.between(0, 2), random.between(0, 2)];
  const repeated = (a, tick, count) =>
    count === 1 ? a.ends(tick) : unique(repeated(a, tick, count - 1).flatMap((end) => a.ends(end + 1)));
  return random.weighted(
    [3, atom],
    [
      depth > 0 && 4,
      () =>
        pair(`##[${low}:${low + more}]`, (a, b, tick) =>
          a.ends(tick).flatMap((end) => range(low, low + more).flatMap((gap) => b.ends(end + gap))),
        ),
    ],
    [depth > 0 && 1, () => pair("or", (a, b, tick) => [...a.ends(tick), ...b.ends(tick)])],
    [
      depth > 0 && 1,
      () =>
        pair("and", (a, b, tick) => a.ends(tick).flatMap((end) => b.ends(tick).map((other) => Math.max(end, other)))),
    ],
    [depth > 0 && 1, () => pair("intersect", (a, b, tick) => a.ends(tick).filter((end) => b.ends(tick).includes(end)))],
    [
      depth > 0 && 2,
      (a = next()) => ({
        text: `(${a.text})[*1:${1 + more}]`,
        ends: (tick) => unique(range(1, 1 + more).flatMap((count) => repeated(a, tick, count))),
      }),
    ],
    [
      depth > 0 && 1,
      (a = next()) => ({
        text: `first_match(${a.text})`,
        ends: (tick) =>
          a
            .ends(tick)
            .toSorted((x, y) => x - y)
            .slice(0, 1),
      }),
    ],
    [
      !bounded && 1,
      ({ text, at } = condition()) => ({
        text: `(${text}[->${1 + more}])`,
        ends: (tick) =>
          range(tick, tick + 20)
            .filter(at)
            .slice(more, more + 1),
      }),
    ],
  );
}

/** A property tells whether it holds from a tick. */
function property(random, values, depth, bounded) {
  const next = () => property(random, values, depth - 1, bounded);
  const made = (text, holds) => {
    const known = [];
    // From the loop on, ticks repeat.
    const folded = (tick) => (tick < STEM ? tick : STEM + ((tick - STEM) % LOOP));
    return { text: `(${text})`, holds: (tick) => (known[folded(tick)] ??= holds(folded(tick))) };
  };
  const ahead = (tick) => range(tick, tick + STEM + LOOP);
  const until = (word, a = next(), b = next()) =>
    made(`${a.text} ${word} ${b.text}`, (tick) => {
      const stop = ahead(tick).find((each) => b.holds(each) || !a.holds(each));
      return stop === undefined ? word === "until" : b.holds(stop);
    });
  const implication = (gap, a = sequence(random, values, 1, bounded), b = next()) =>
    made(`${a.text} ${gap ? "|=>" : "|->"} ${b.text}`, (tick) => a.ends(tick).every((end) => b.holds(end + gap)));
  const isOpen = depth > 0 && !bounded;
  return random.weighted(
    [
      2,
      (a = sequence(random, values, bounded ? 2 : random.between(0, 1), true)) =>
        made(a.text, (tick) => a.ends(tick).length > 0),
    ],
    [depth > 0 && 4, () => implication(random.between(0, 1))],
    [depth > 0 && 1, (a = next()) => made(`not ${a.text}`, (tick) => !a.holds(tick))],
    [
      depth > 0 && 1,
      (a = next(), b = next()) => made(`${a.text} or ${b.text}`, (tick) => a.holds(tick) || b.holds(tick)),
    ],
    [
      depth > 0 && 1,
      (a = next(), b = next()) => made(`${a.text} and ${b.text}`, (tick) => a.holds(tick) && b.holds(tick)),
    ],
    [isOpen && 1, (a = next()) => made(`always ${a.text}`, (tick) => ahead(tick).every(a.holds))],
    [isOpen && 3, (a = next()) => made(`s_eventually ${a.text}`, (tick) => ahead(tick).some(a.holds))],
    [isOpen && 2, () => until(random.pick(["until", "s_until"]))],
  );
}

function randomRun(random) {
  const rows = Object.fromEntries(
    [..."abc"].map((name) => [name, random.list(STEM + LOOP, STEM + LOOP, () => random.chance(0.6))]),
  );
  const values = (name, tick) => rows[name][tick < STEM ? tick : STEM + ((tick - STEM) % LOOP)];
  const wires = Object.entries(rows).map(
    ([name, row]) => `wire ${name} = ${STEM + LOOP}'b${row.map(Number).reverse().join("")} >> tick;`,
  );
  const text = `reg [3:0] tick = 0; ${wires.join(" ")} always @(posedge clk) tick <= tick == ${STEM + LOOP - 1} ? ${STEM} : tick + 1;`;
  return { values, text };
}

test.each(seeds(25))("each attempt of a bounded property fails or succeeds as defined, seed %i", (seed) => {
  const random = new Random(seed);
  const { values, text } = randomRun(random);
  const [start, { text: written, holds }] = [random.between(0, STEM), property(random, values, 2, true)];
  const output = printed(`module tb; reg clk = 0; initial repeat (${2 * HORIZON}) #1 clk = !clk; ${text}
    initial #${2 * start} assert property (@(posedge clk) ${written}) $display("holds"); else $display("fails");
  endmodule`);
  expect(output.split("\n")[0], written).toBe(holds(start) ? "holds" : "fails");
});

test.each(seeds(12))("the verdict on a property with liveness is as defined, seed %i", async (seed) => {
  const random = new Random(seed);
  const { values, text } = randomRun(random);
  const { text: written, holds } = property(random, values, 2, false);
  const found = await verdicts(
    `module m (input clk); ${text} p: assert property (@(posedge clk) ${written}); endmodule`,
    { only: ["p"] },
  ).catch((error) => {
    expect(error.message).toMatch(/^counting ticks/);
  });
  if (found) expect(found.p, written).toBe(range(0, STEM + LOOP - 1).every(holds) ? "holds" : "violated");
});
