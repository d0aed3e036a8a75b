/** The page's policy lets no generated JavaScript run, so a simulator that is made of it runs on the server. */

import type { Experiment, Format, RunAnswer, RunOrder } from "../data/experiment.ts";
import type { Project } from "../data/project.ts";
import { Unfit } from "./read.ts";
import { type Outcome, recordRun, run } from "./runner.ts";

async function hereOrServed<Value>(order: RunOrder, here: () => Value): Promise<Value> {
  try {
    return here();
  } catch (error) {
    if (!(error instanceof EvalError)) throw error;
  }
  if (!self.name) throw new Unfit("A run in this language needs 'weft open' or 'weft simulate'.");
  const response = await fetch(`${self.name}run`, { method: "POST", body: JSON.stringify(order) }).catch(() => {
    throw new Unfit("The server does not answer. Start 'weft open' again; this browser keeps your edits.");
  });
  if (!response.ok) throw new Unfit(await response.text());
  const answer: RunAnswer = await response.json();
  if ("problem" in answer) throw new Unfit(answer.problem);
  return answer.value as Value;
}

export const runs = {
  run: (project: Project, experiment: Experiment): Promise<Outcome> =>
    hereOrServed({ project, experiment }, () => run(project, experiment)),
  recordRun: (project: Project, experiment: Experiment, format: Format): Promise<string> =>
    hereOrServed({ project, experiment, format }, () => recordRun(project, experiment, format)),
};
