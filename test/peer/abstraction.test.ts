/** What Spin says of exported models. Needs `spin`, `cc` and ../shared. */
import { execFileSync, spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { promelaOf } from "../../src/export/promela/index.ts";
import { abstractModel } from "../../src/node/abstraction.ts";
import { load } from "../../src/node/load.ts";
import { inputOf } from "../../src/node/options.ts";
import { optionsFor, ROWS } from "../support/abstraction-cases.ts";
import { answerTo, questionsOf } from "../support/answers.ts";
import { folderWith, ROOT } from "../support/program.ts";
import { seeds } from "../support/random.ts";
import { randomLabels } from "../support/random-labels.ts";
import { randomModel } from "../support/random-model.ts";

/** Spin, on the text that is written for a model, must agree with Weft on the model itself. */
async function compareWithSpin(file, options) {
  const input = inputOf(file, options);
  const loaded = load({ ...input, unfairChoices: true });
  const model = abstractModel(loaded, input, options, loaded.model.claims, []);
  const text = promelaOf(model);
  const questions = questionsOf(model, { fairness: options.fair ?? "none" }).filter(
    ({ property }) => options.only?.includes(property.name) ?? true,
  );
  for (const isSafety of new Set(questions.map(({ property }) => property.kind === "safety"))) {
    const cwd = folderWith({ "model.pml": text });
    const { status, stdout } = spawnSync("spin", ["-a", "model.pml"], { cwd, encoding: "utf8" });
    expect(status, `${stdout}\n${text}`).toBe(0);
    execFileSync(
      "cc",
      ["-O0", "-w", "-fwrapv", "-DNOREDUCE", ...(isSafety ? ["-DSAFETY", "-DNOCLAIM"] : []), "-o", "pan", "pan.c"],
      { cwd },
    );
    for (const question of questions.filter(({ property }) => (property.kind === "safety") === isSafety)) {
      const flags = isSafety ? [] : ["-a", "-N", question.property.name, ...(options.fair === "weak" ? ["-f"] : [])];
      const report = spawnSync("./pan", ["-n", "-w16", ...flags], { cwd, encoding: "utf8" }).stdout;
      const verdict = { 0: "holds", 1: "violated" }[/errors: (\d+)/.exec(report)?.[1]];
      expect(verdict, `${question.property.name}\n${report}\n${text}`).toBe((await answerTo(question)).verdict);
    }
  }
}

/** Compiling Spin's verifier is slow, so every third one is tried unless WEFT_SEEDS is set. */
const isTried = (_, index) => process.env.WEFT_SEEDS !== undefined || index % 3 === 0;

test.for(ROWS.filter(([, [size]]) => size !== "X=5"))(
  "Spin agrees on the export of %s at the last of %s under %s",
  ([words, sizes, domains, wanted]) =>
    compareWithSpin(...optionsFor(`${words} ${sizes.at(-1)}`, domains, Object.keys(wanted))),
);

test.for([
  [
    "a rendezvous",
    "chan c = [0] of { int }; active [2] proctype r() { byte x = _pid; end: c?eval(x) } init { int x; c!1 }",
  ],
  ["??", "chan c = [2] of { int }; init { int x = 6; c!x + 2; c!x; c??eval(x) }"],
])("Spin agrees on the export of the tags for %s", ([, text]) =>
  compareWithSpin(join(folderWith({ "m.pml": text }), "m.pml"), { abstract: ["c.1=parity, init:x=parity"] }),
);

const EXAMPLES = readdirSync(join(ROOT, "examples")).filter((name) => name.endsWith(".pml"));
const DOMAINS = { "journal.pml": ["position=mod(8)*ranges(0..SIZE)"], "ticket-counter.pml": ["tickets=auto"] };

test.for(EXAMPLES.filter(isTried))("Spin agrees on the export of %s", (name) =>
  compareWithSpin(join(ROOT, "examples", name), { abstract: DOMAINS[name] }),
);

test.for(seeds(2))("Spin agrees on the export of random model %i", (seed) => {
  const text = randomModel(seed, { spin: true, ltl: seed % 3 === 0, without: ["accept", "progress"] });
  return compareWithSpin(join(folderWith({ "m.pml": text }), "m.pml"), { only: [seed % 3 === 0 ? "f0" : "safety"] });
});

test.for(seeds(3))("Spin agrees on the export of labels inside atomic sequences, %i", (seed) => {
  // Under a claim Spin also counts the accept labels of processes, which are a property of their own in Weft.
  const text = randomLabels(seed).replaceAll("accept", "mark");
  return compareWithSpin(join(folderWith({ "m.pml": text }), "m.pml"), { only: ["f0"] });
});
