/** Random terms and stores of many widths mean the same to the simulator, to a Model, and by their definition. */
import { expect, test } from "vitest";
import { read } from "../../src/kernel/reads.ts";
import { resize } from "../../src/model/bits/derived.ts";
import * as terms from "../../src/model/bits/terms.ts";
import { Random, seeds } from "../support/random.ts";
import { explore } from "./reference.ts";
import { Sketch, show, simulate, ticks, verdicts } from "./support.ts";

const { and, arithmetic, concat, eq, ite, literal, not, or, shift, slice, ult, xor } = terms;
const WIDTHS = [1, 3, 8, 31, 32, 33, 64, 70];

function computation(seed: number, expected?: bigint[]) {
  const random = new Random(seed);
  const sketch = new Sketch(random.pick(["verilog", "systemc"]));
  const number = (width) =>
    BigInt.asUintN(
      width,
      random.pick([0n, 2n, 33n, -1n, 1n << BigInt(width - 1), BigInt(random.between(1, 2 ** 30)) ** 3n]),
    );
  const cells = WIDTHS.map((width) => sketch.variable(`v${width}`, width, number(width)));
  const arrays = [
    [5, 3],
    [40, 11],
  ].map(([width, length]) => sketch.variable("m", width, [number(width), number(width)], { length }));
  const small = () => random.pick([term(random.pick([1, 3, 40]), 0), ticks(random.between(0, 34))]);
  const term = (width, depth) => {
    const part = (bits = width) => term(bits, depth - 1);
    const other = random.pick(WIDTHS);
    if (depth === 0) return resize(read(random.pick(cells)), width, random.chance(0.5));
    return random.weighted(
      [3, () => arithmetic(random.pick(["add", "sub", "mul"]), part(), part())],
      [width <= 33, () => arithmetic(random.pick(["udiv", "urem"]), part(), part())],
      [2, () => random.pick([and, or, xor])(part(), not(part()))],
      [2, () => shift(random.pick(["shl", "lshr"]), part(), small())],
      [2, () => ite(random.pick([eq, ult])(part(other), part(other)), part(), part())],
      [1, () => slice(concat([part(), part(other)]), random.between(0, other), width)],
      [2, () => resize(read(random.pick(arrays), small()), width)],
    );
  };
  const store = () => {
    const cell = random.pick([...cells, ...arrays, ...arrays]);
    const low = random.chance(0.5) ? small() : undefined;
    return { cell, index: cell.length && small(), low, value: term(low ? random.pick(WIDTHS) : cell.width, 2) };
  };
  const all = [
    ...cells.map((cell) => read(cell)),
    ...arrays.flatMap((cell) => Array.from({ length: cell.length }, (_, at) => read(cell, ticks(at)))),
  ];
  sketch.initial("main", (code) => {
    random.list(5, 5, () => code.add({ kind: random.pick(["assign", "defer"]), stores: random.list(1, 2, store) }));
    code.wait({ region: "postponed" });
    show(code, "", ...all);
    for (const [at, value] of expected?.entries() ?? [])
      sketch.check(code, "same", eq(all[at], literal(all[at].width, value)));
  });
  return sketch.design();
}

test.each(seeds(10))("computation %i", async (seed) => {
  const [output] = explore(computation(seed)).outputs;
  expect(simulate(computation(seed)).output).toBe(output);
  const expected = output.slice(1, -1).split(" ").map(BigInt);
  expect((await verdicts(computation(seed, expected))).same).toBe("holds");
});
