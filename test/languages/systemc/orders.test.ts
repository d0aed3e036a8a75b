/** The model has exactly the outcomes that the simulator gives when it is made to try every order. */
import { expect, test } from "vitest";
import { seeds } from "../../support/random.ts";
import { findings, reading, run } from "./checking.ts";
import { randomModule } from "./random-system.ts";

const MAX_RUNS = 400;

/** Nothing if there are too many orders. */
function outcomesOf(text) {
  const { simulator } = reading(text, { purpose: "run" });
  const [digests, pending] = [new Set(), [[]]];
  let deadlocks = false;
  for (const prefix of pending) {
    const taken = [];
    const choose = (options) => {
      if (taken.length >= prefix.length)
        for (let other = 1; other < options.length; other++) pending.push([...taken, other]);
      taken.push(prefix[taken.length] ?? 0);
      return taken.at(-1);
    };
    const { output, ending } = run(simulator, { choose });
    digests.add(/\d+$/.exec(output)[0]);
    deadlocks ||= ending === "deadlock";
    if (pending.length > MAX_RUNS) return undefined;
  }
  return { digests: [...digests], deadlocks };
}

test.for(seeds(3))("seed %i", async (seed, { skip }) => {
  const program = (end) => `#include <systemc.h>\n${randomModule(seed, "top")}
    int sc_main(int, char*[]) { top m("m"); m.go(); ${end} return 0; }`;
  const outcomes = outcomesOf(program("cout << m.digest;"));
  if (!outcomes) skip();
  const { digests, deadlocks } = outcomes;
  const among = (some) => program(`sc_assert(false${some.map((digest) => ` || m.digest == ${digest}u`).join("")});`);
  const all = await findings(among(digests));
  expect([all.assertions, all.settles, "deadlock" in all]).toEqual([undefined, undefined, deadlocks]);
  if (digests.length > 1) expect(all.race).toBeDefined();
  expect(
    (await findings(among(digests.toSpliced(seed % digests.length, 1)), { only: ["assertions"] })).assertions,
  ).toMatch(/false/);
});
