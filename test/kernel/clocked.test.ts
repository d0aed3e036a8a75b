/** Random open modules, against every order of the same module under a testbench that does what the environment does. */
import { expect, test } from "vitest";
import { read } from "../../src/kernel/reads.ts";
import { equals } from "../../src/model/bits/derived.ts";
import { and, FALSE, ite, literal, not, or, slice, TRUE, xor } from "../../src/model/bits/terms.ts";
import { Random, seeds } from "../support/random.ts";
import { explore } from "./reference.ts";
import { defer, fall, plus, results, rise, Sketch, ticks } from "./support.ts";

function randomModule(seed: number, isOpen: boolean) {
  const random = new Random(seed);
  const sketch = new Sketch();
  const port = (name, width, initial, more?) =>
    isOpen ? sketch.input(name, width, more) : sketch.variable(name, width, initial);
  const [clock, awake, data] = [port("clock", 1, 0n, { isClock: true }), port("awake", 1, 1n), port("data", 2, 0n)];
  const registers = random.list(2, 3, (at) => sketch.variable(`r${at}`, 2, BigInt(random.between(0, 1))));
  const memory = sketch.variable("m", 2, 0n, { length: random.pick([2, 9]) });
  const pool = [data, ...registers].map((cell) => read(cell));
  const bit = () => slice(random.pick(pool), random.between(0, 1), 1);
  const condition = () => (random.chance(0.5) ? bit() : equals(random.pick(pool), random.between(0, 3)));
  const value = () =>
    random.weighted(
      [3, () => plus(random.pick(pool), random.between(0, 1))],
      [3, () => random.pick([and, and, or, xor])(random.pick(pool), not(random.pick(pool)))],
      [1, () => ite(read(awake), random.pick(pool), literal(2, 0))],
      [1, () => read(memory, bit())],
    );
  random.list(0, 3, (at) => pool.push(sketch.wire(`w${at}`, value())));
  const hasReset = random.chance(0.4);
  for (const [at, cell] of registers.entries()) {
    const store = (code, next) => (isBlocking ? code.set(cell, next) : defer(code, cell, next));
    const isBlocking = !hasReset && random.chance(0.2);
    const work = (code) => {
      code.when(condition(), () => store(code, value()));
      if (at === 0 && random.chance(0.4))
        code.add({ kind: "defer", stores: [{ cell: memory, index: bit(), value: value() }] });
    };
    const reset = (code) =>
      code.when(
        read(awake),
        () => work(code),
        () => store(code, literal(2, 0)),
      );
    const divided = { kind: "rise", value: slice(read(registers[0]), 0, 1) };
    if (hasReset) sketch.always(`ff${at}`, [rise(clock), fall(awake)], reset);
    else sketch.always(`ff${at}`, [at > 0 && random.chance(0.2) ? divided : rise(clock)], work);
  }
  for (const name of ["a", "b", "c"])
    sketch.always(name, { triggers: [rise(clock)], region: "observed" }, (code) =>
      sketch.check(
        code,
        name,
        sketch.sampled(not(and(equals(read(random.pick(registers)), random.between(2, 3)), condition()))),
      ),
    );
  if (!isOpen) drive(sketch, clock, hasReset ? [[data], [awake]] : [[data, awake]]);
  return sketch.design();
}

function drive(sketch, clock, phases) {
  const pause = (code) => code.wait({ delay: ticks(1), region: "first" });
  const body = (code) => {
    for (const inputs of phases) {
      for (const input of inputs) {
        const cell = sketch.temporary("next", input.width);
        code.add({ kind: "choose", cell });
        code.set(input, read(cell));
        code.set(cell, literal(cell.width, 0));
      }
      pause(code);
    }
    for (const level of [TRUE, FALSE]) {
      code.set(clock, level);
      pause(code);
    }
    code.jump(code.entry);
  };
  sketch.initial("driver", body, "first");
}

test.each(seeds(5))("module %i gets the verdicts that it gets under a testbench", async (seed) => {
  const found = explore(randomModule(seed, false), 6000);
  if (!found) return;
  const actual = await results(randomModule(seed, true), {}, ["a", "b", "c", "settles"]);
  const expected = ["a", "b", "c"].map((name) => (found.reached.has(name) ? "violated" : "holds"));
  expect(Object.values(actual).map(({ verdict }) => verdict)).toEqual([...expected, "holds"]);
});
