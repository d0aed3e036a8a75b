import { expect, test } from "vitest";
import { abstracted } from "../../src/abstraction/abstract.ts";
import { Refusal, unlessRefused } from "../../src/abstraction/refusal.ts";
import { promelaOf } from "../../src/export/promela/index.ts";
import { randomDomains, subjectOf } from "../support/abstractions.ts";
import { answerTo, modelOf, questionsOf } from "../support/answers.ts";
import { seeds } from "../support/random.ts";
import { randomLabels } from "../support/random-labels.ts";
import { randomModel } from "../support/random-model.ts";

const SEEDS = seeds(40);

/** Every third model is abstracted first, which gives steps that no Promela text has. */
function anyModel(seed: number) {
  const text = randomModel(seed, { ltl: seed % 4 === 0, next: seed % 8 === 0, never: seed % 5 === 0, size: 14 });
  const model = modelOf(text);
  if (seed % 3 > 0) return { text, model };
  const domains = randomDomains(model, seed);
  const subject = { ...subjectOf(model, domains), join: seed % 4 === 1 };
  return { text: `${domains}\n${text}`, model: abstracted(subject, model.claims).model };
}

function labelledModel(seed: number) {
  const text = randomLabels(seed);
  return { text, model: modelOf(text) };
}

test("a model that is written and read again has the same verdicts", { timeout: 3_600_000 }, () => compare(anyModel));

test("so has one with labels inside atomic sequences", { timeout: 3_600_000 }, () => compare(labelledModel));

async function compare(modelFor) {
  const refusals = [];
  for (const seed of SEEDS) {
    const made = unlessRefused(() => ((each) => ({ ...each, written: promelaOf(each.model) }))(modelFor(seed)));
    if (made instanceof Refusal) {
      refusals.push(made.diagnostic.message);
      continue;
    }
    const title = `seed ${seed}\n${made.text}\n${made.written}`;
    const assumptions = { fairness: seed % 7 < 2 ? "weak" : "none" } as const;
    expect.soft(() => modelOf(made.written), title).not.toThrow();
    const originals = questionsOf(made.model, assumptions);
    for (const question of questionsOf(modelOf(made.written), assumptions)) {
      const { name } = question.property;
      const original = originals.find(({ property }) => property.name === name.replace("next_1", "next"));
      const settings = { effort: 0, maxStates: 50_000 };
      const [before, after] = [await answerTo(original, settings), await answerTo(question, settings)];
      if (before.reason !== "state limit" && after.reason !== "state limit")
        expect.soft(after.verdict, `${name}, ${title}`).toBe(before.verdict);
    }
  }
  if (process.env.WEFT_SEEDS) console.log(refusals.sort().join("\n"));
  expect(refusals.length).toBeLessThan(SEEDS.length / 4);
}
