import { simulatorOf } from "../../../src/languages/chi/simulate/index.ts";
import { programOf } from "./support.ts";

/** Runs a model, and gives its outcome with what it printed and the samples of each track. */
export function simulate(text, { until = undefined, params = undefined, sampled = false, ...more } = {}) {
  let printed = "";
  const samples = {};
  const record = ({ tracks }) => {
    for (const { name } of tracks) samples[name] = [];
    return { sample: (time, track, value) => samples[tracks[track].name].push([time, value]), end() {} };
  };
  const request = {
    seed: 1,
    anySeed: () => 1,
    print: (piece) => {
      printed += piece;
    },
    remark() {},
    pause: () => true,
    dump: () => undefined,
    record: sampled ? record : undefined,
    ...more,
  };
  const outcome = simulatorOf(programOf(text, { params }), until)(request);
  return { ...outcome, printed, samples };
}

/** A model with these declarations and this body. */
export const modelOf = (declarations, body) => `model M() = |[ ${declarations}${declarations && " ::"} ${body} ]|`;

/** The times at which a variable changes, after its first value. */
export const changesOf = (samples) => samples.slice(1).map(([time]) => time);
