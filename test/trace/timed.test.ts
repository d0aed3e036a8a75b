import { expect, test } from "vitest";
import { painter } from "../../src/trace/style.ts";
import { csvProbe } from "../../src/trace/timed/csv.ts";
import { vcdProbe } from "../../src/trace/timed/vcd.ts";
import { waveProbe } from "../../src/trace/timed/wave.ts";

const BUS = {
  time: { scale: 10, unit: "ns" },
  tracks: [
    { name: "tb.clk", kind: "bits", bits: 1 },
    { name: "tb.dut.sum", kind: "bits", bits: 4, signed: true },
  ],
};
const SAMPLES = [
  [0, 0, 0],
  [0, 1, "xxxx"],
  [1, 0, 1],
  [1, 1, "1z00"],
  [1, 1, 14],
  [3, 0, 0],
];

function written(make, recording, samples, ...more) {
  let text = "";
  const probe = make(
    recording,
    (part) => {
      text += part;
    },
    ...more,
  );
  for (const sample of samples) probe.sample(...sample);
  probe.end(5);
  return text;
}

test("VCD has scopes, unknown bits, and the last value at each time", () => {
  expect(written(vcdProbe, BUS, SAMPLES).split("\n").slice(1).join(" ")).toBe(
    "$timescale 10 ns $end $scope module tb $end $var wire 1 a clk $end $scope module dut $end $var wire 4 b sum $end " +
      "$upscope $end $upscope $end $enddefinitions $end #0 $dumpvars 0a bxxxx b $end #1 1a b1110 b #3 0a #5 ",
  );
});

test("CSV has a row for each change, and its text stays text", () => {
  expect(written(csvProbe, BUS, SAMPLES)).toBe(
    "time (ns),tb.clk,tb.dut.sum\r\n0,0,x\r\n10,1,b1z00\r\n10,1,-2\r\n30,0,-2\r\n",
  );
  const named = {
    time: { scale: 0.1, unit: "" },
    tracks: [
      { name: "=a,b", kind: "text" },
      { name: "h", kind: "curve" },
    ],
  };
  expect(
    written(csvProbe, named, [
      [3, 0, "@x"],
      [3, 1, -1.5e-9],
    ]),
  ).toBe(`time,"'=a,b",h\r\n0.3,'@x,-1.5e-9\r\n`);
});

test("a wave has a column for each time", () => {
  expect(written(waveProbe, BUS, SAMPLES, painter(false)).split("\n")).toEqual([
    "  time        0  10ns 30ns",
    "  tb.clk      ___/‾‾‾‾\\____",
    "  tb.dut.sum   x |-2",
    "",
  ]);
});
