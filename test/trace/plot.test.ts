import { parseXml } from "@rgrove/parse-xml";
import { expect, test } from "vitest";
import { plotProbe } from "../../src/trace/timed/plot.ts";

/** `samples` are [time, track, value]. Parsing also shows that the picture is well formed. */
function plot(tracks, samples, end, time = { scale: 1, unit: "" }) {
  let svg = "";
  const probe = plotProbe({ time, tracks }, (text) => (svg += text));
  for (const [at, track, value] of samples) probe.sample(at, track, value);
  probe.end(end);
  const all = (node) => [node, ...(node.children ?? []).flatMap(all)];
  const elements = all(parseXml(svg).root);
  const named = (name) => elements.filter((element) => element.name === name);
  return { svg, named, texts: named("text").map(({ text }) => text) };
}

const lineOf = ({ named }) => named("path").find(({ attributes }) => attributes.fill === "none").attributes.d;

test("a number is drawn in steps, and a curve in slopes", () => {
  const samples = [
    [0, 0, 0],
    [5, 0, 2],
  ];
  expect(lineOf(plot([{ name: "n", kind: "number" }], samples, 10))).toBe("M55 93H455V35H855");
  expect(lineOf(plot([{ name: "x", kind: "curve" }], samples, 10))).toBe("M55 147L455 35H855");
});

test("buses show their values, and the axis its unit", () => {
  const tracks = [{ name: "data", kind: "bits", bits: 8, signed: true }];
  const { texts } = plot(
    tracks,
    [
      [0, 0, "xxxxxxxx"],
      [2000, 0, 254],
    ],
    5000,
    { scale: 10, unit: "ps" },
  );
  expect(texts).toEqual(expect.arrayContaining(["time (ns)", "50", "data", "x", "-2"]));
});

test("a long run makes a small picture that keeps its one spike, and the shares of its activities", () => {
  function* samples() {
    for (let time = 0; time < 200_000; time++) {
      yield [time, 0, time === 123_457 ? 1000 : time % 7];
      yield [time, 1, time % 4 === 0 ? "send" : "delay"];
      yield [time, 2, time % 2];
    }
  }
  const tracks = [
    { name: "n", kind: "number" },
    { name: "P", kind: "activity" },
    { name: "clk", kind: "bits", bits: 1 },
  ];
  const { svg, named, texts } = plot(tracks, samples(), 200_000);
  expect(svg.length).toBeLessThan(200_000);
  expect(texts).toContain("1000");
  const sending = named("rect").filter(
    ({ attributes }) => attributes.fill === "#e69f00" && attributes["shape-rendering"],
  );
  const area = sending.reduce((sum, { attributes }) => sum + attributes.width * attributes.height, 0);
  expect(area / (800 * 16)).toBeCloseTo(0.25, 2);
});

test("names and values stay text", () => {
  const odd = '</text><script>"&';
  const tracks = [
    { name: odd, kind: "text" },
    { name: "P", kind: "activity" },
  ];
  const { named, texts } = plot(
    tracks,
    [
      [0, 0, `${odd}\0`],
      [0, 1, odd],
    ],
    1,
  );
  expect(named("script")).toEqual([]);
  expect(texts.filter((text) => text.startsWith(odd))).toHaveLength(3);
});

test("a run without time, samples or tracks is still a picture", () => {
  const tracks = [
    { name: "n", kind: "number" },
    { name: "x", kind: "curve" },
  ];
  for (const { svg } of [
    plot([], [], 0),
    plot(tracks, [], 0),
    plot(
      tracks,
      [
        [0, 0, 1],
        [0, 0, 2],
        [0, 1, 3],
      ],
      0,
    ),
  ]) {
    expect(svg).not.toMatch(/NaN|Infinity|undefined/);
  }
});

test("tracks that are left out are counted", () => {
  const tracks = Array.from({ length: 203 }, (_, index) => ({ name: `s${index}`, kind: "bits", bits: 1 }));
  expect(plot(tracks, [[0, 202, 1]], 1).texts).toContain("3 more tracks not drawn");
});
