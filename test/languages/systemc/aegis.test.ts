import { join } from "node:path";
import { expect, test } from "vitest";
import { check } from "../../../src/index.ts";
import { parseFdl } from "../../../src/languages/systemc/aegis/parse.ts";
import { Refusal } from "../../../src/languages/systemc/machine/faults.ts";
import { folderWith } from "../../support/program.ts";
import { Random, seeds } from "../../support/random.ts";

const PIPE = `#include <systemc.h>
enum mode { IDLE, LOAD, SEND };
SC_MODULE(pipe2) {
  sc_in_clk clk;
  sc_in<bool> rst, go;
  sc_in<unsigned> in;
  sc_out<unsigned> out;
  sc_signal<mode> state;
  unsigned kept[2] = {0, 0};
  SC_CTOR(pipe2) { SC_CTHREAD(run, clk.pos()); reset_signal_is(rst, true); }
  void run() {
    state = IDLE;
    wait();
    while (true) {
      while (!go) wait();
      kept[1] = in;
      state = LOAD;
      wait();
      out = kept[1] + 1;
      state = state == LOAD ? SEND : IDLE;
      wait();
      state = IDLE;
      wait();
    }
  }
};`;

async function report(fdl, options = {}, source = PIPE) {
  const folder = folderWith({ "a.cpp": source, "a.fdl": fdl });
  return await check(join(folder, "a.cpp"), {
    top: "pipe2",
    props: [join(folder, "a.fdl")],
    out: folder,
    time: 600,
    ...options,
  });
}

test("properties speak of members, bits and enumerators, wrap as C++ does, and say nothing during reset", async () => {
  const { properties } = await report(`\ufeff// \u00e9t\u00e9\r
    adds: (T, state(T+1) == LOAD) => (T+2, out == in(T) + 1, kept[1] == in(T), out[0] != in[0](T))
    grows: (T, state == LOAD) => (T+1, out > kept[1])
    idle: (T, rst) => (T, false)`);
  const results = Object.fromEntries(properties.map((each) => [each.name, each]));
  expect([results.adds.verdict, results.grows.verdict, results.idle.verdict]).toEqual(["holds", "violated", "holds"]);
  expect(results.idle.details).toEqual(["The condition of idle never holds, so the property says nothing"]);
  expect(results.branches.details.slice(1)).toEqual([
    expect.stringMatching(/a.cpp:20: the false branch of 'state == LOAD'/),
  ]);
});

test("a test that the model leaves out keeps `branches` from holding", async () => {
  const source = `#include <systemc.h>
    SC_MODULE(m) {
      sc_in_clk clk; sc_in<int> in; int seen = 0;
      SC_CTOR(m) { SC_METHOD(run); sensitive << clk.pos(); }
      void run() { if (in.read() * 0.5 > 1e20) seen = 1; }
    };`;
  const [{ verdict, reason }] = (await report("", { top: "m", only: ["branches"] }, source)).properties;
  expect([verdict, reason]).toEqual(["inconclusive", expect.stringMatching(/^nothing is known of the tests at .*:5,/)]);
});

test.for([
  ["(T, og) => (T+1, true)", {}, "the module has no 'og' here"],
  ["(T, kept[2]) => (T, true)", {}, "'kept' has no element or bit 2"],
  ["race: (T, go) => (T, go)", {}, "there is already a property named 'race'"],
  ["(T, go) => (T, go)", { top: undefined }, "FDL speaks of one module"],
  ["(T, go) => (T, go)", { history: "x" }, "--history takes a number of ticks from 0 to 256, not 'x'"],
])("%s is refused", async ([fdl, options, message]) => {
  expect((await report(fdl, options)).diagnostics.map((each) => each.message)).toEqual([message]);
});

function refusalOf(text) {
  try {
    parseFdl({ path: "a.fdl", text });
    return undefined;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    expect(error.span.end).toBeLessThanOrEqual(text.length);
    return `${error.span.start}: ${error.message}`;
  }
}

test("bad syntax is refused where it is", () => {
  expect(refusalOf("(T, a = 1) => (T, b)")).toBe("6: expected ',' or ')', not '='");
  expect(refusalOf("(T+1, a) => (T, b)")).toBe("1: a condition begins at T");
  expect(refusalOf("(T, a(T-1)) => (T, b)")).toBe("7: no time lies before T");
  expect(refusalOf("(T, a) => (T+999, b)")).toBe("13: a property may span at most 256 ticks");
  expect(refusalOf("(T, a) /* b")).toBe("7: this comment never ends");
  expect(refusalOf(`(T, ${"(".repeat(100_000)}`)).toMatch(/may nest 200 deep/);
  expect(refusalOf(`(T, ${"a + ".repeat(100_000)}a) => (T, a)`)).toMatch(/at most 4000 words/);
});

test("damaged properties are read or refused", () => {
  const words = "p : ( T , a [ 1 ] . b ( T + 2 ) && ! c ? 0x1f : - d ) => ( T + 1 , e << 2 >= f ) ;".split(" ");
  let refused = 0;
  for (const seed of seeds(2000)) {
    const random = new Random(seed);
    const damaged = words.flatMap((word) =>
      random.chance(0.04)
        ? random.list(0, 2, () => random.pick([...words, "/*", "//", "\n", "\u0000", "\ud800"]))
        : word,
    );
    if (refusalOf(damaged.join(random.pick([" ", ""])))) refused++;
  }
  expect(refusalOf(words.join(" "))).toBeUndefined();
  expect(refused).toBeGreaterThan(0);
});
