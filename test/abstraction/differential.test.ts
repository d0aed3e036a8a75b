import { expect, test } from "vitest";
import { negated } from "../../src/model/property.ts";
import { abstractAnswer, smallCase, subjectOf } from "../support/abstractions.ts";
import { answerTo, questionsOf } from "../support/answers.ts";
import { seeds } from "../support/random.ts";

const SEEDS = seeds(200);

test("no verdict under a random abstraction contradicts the concrete search", { timeout: 3_600_000 }, async () => {
  const tally = { holds: 0, violated: 0, inconclusive: 0, refused: 0 };
  for (const seed of SEEDS) {
    const { text, model, domains, join } = smallCase(seed);
    const subject = { ...subjectOf(model, domains, seed % 4 === 0 ? 20 : 0), join };
    for (const asked of questionsOf(model, { fairness: ["none", "weak", "none", "strong", "weak"][seed % 5] })) {
      const question = seed % 6 === 0 ? { ...asked, property: negated(asked.property) } : asked;
      const title = `seed ${seed}, ${question.property.name}, ${domains}, join ${join}\n${text}`;
      const settings = { effort: 0, maxStates: 10_000, reduce: seed % 2 === 0 };
      const found = await abstractAnswer(question, subject, settings).catch((error) =>
        expect.fail(title + error.stack),
      );
      tally[found.verdict]++;
      if (found.verdict !== "holds" && found.verdict !== "violated") continue;
      const truth = await answerTo(question, { effort: 0 });
      expect(found.verdict, title).toBe(truth.verdict);
      const unreached = new Set(truth.unreached?.map(({ statement }) => statement));
      for (const { statement } of found.unreached ?? []) expect(unreached.has(statement), title).toBe(true);
    }
  }
  if (process.env.WEFT_SEEDS) console.log(tally);
  expect(Math.min(tally.holds, tally.violated)).toBeGreaterThan(SEEDS.length / 4);
});
