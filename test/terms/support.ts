/** Reading, running and checking terms that a test gives as text. */
import { join } from "node:path";
import { check } from "../../src/index.ts";
import { asked } from "../../src/model/property.ts";
import { positionOf } from "../../src/source/span.ts";
import { readTerms } from "../../src/terms/index.ts";
import { PAFSV, SYSTEMC_FL } from "../../src/terms/notation.ts";
import { answerTo, questionsOf } from "../support/answers.ts";
import { folderWith } from "../support/program.ts";

function toolsFor(notation, path) {
  const reading = (text, settings = {}) => {
    const bytes = typeof text === "string" ? new TextEncoder().encode(text) : text;
    return readTerms(notation, path, { readFile: () => bytes }, { purpose: "check", ...settings });
  };
  /** The first error, as `line:column: message`. */
  const refusal = (text, settings = {}) => {
    const error = reading(text, settings).diagnostics.find(({ severity }) => severity === "error");
    return error && `${positionOf(error.span).line}:${positionOf(error.span).column}: ${error.message}`;
  };
  const model = (text, settings = {}) => {
    const { model: made } = reading(text, settings);
    if (!made) throw new Error(refusal(text, settings));
    return made;
  };
  const report = async (text, options = {}) => {
    const folder = folderWith({ [path]: text });
    const result = await check(join(folder, path), { out: folder, ...options });
    if (result.verdict === "error") throw new Error(result.diagnostics.map(({ message }) => message).join("; "));
    return Object.fromEntries(result.properties.map((each) => [each.name, each]));
  };
  return {
    notation,
    reading,
    refusal,
    model,
    report,
    verdicts: async (text, options = {}) =>
      Object.fromEntries(Object.values(await report(text, options)).map(({ name, verdict }) => [name, verdict])),
    /** By the compiled search alone, without files. */
    async searched(text, name, settings = {}) {
      const question = questionsOf(model(text, settings)).find(({ property }) => property.name === name);
      return (await answerTo(asked(question))).verdict;
    },
    run(text, settings = {}, request = {}) {
      const { simulator } = reading(text, { ...settings, purpose: "run" });
      if (!simulator) throw new Error(refusal(text, { ...settings, purpose: "run" }));
      const labels = [];
      const print = (line) => labels.push(line.trim());
      return { ...simulator({ anySeed: () => 1, print, pause: () => true, ...request }), labels };
    },
    /** The decision on the first `check`. */
    decide: (text) =>
      model(text)
        .properties.find(({ name }) => name === "check_1")
        .decide({ stopped: () => undefined }),
  };
}

export const pafsv = toolsFor(PAFSV, "a.pafsv");
export const scfl = toolsFor(SYSTEMC_FL, "a.scfl");

/** What a simulation records: for each track, its value at the end of each time at which that differs. */
export function recorder() {
  const samples = new Map();
  const record = ({ tracks }) => ({
    sample(time, track, value) {
      const { name } = tracks[track];
      samples.set(name, (samples.get(name) ?? new Map()).set(time, value));
    },
    end() {},
  });
  const changesOf = (name) =>
    [...samples.get(name)].filter(([, value], at, all) => at === 0 || value !== all[at - 1][1]);
  return { record, samples, changesOf };
}
