/** A check on one thread of the browser. */
import { answer, prepare } from "../../../check/answer.ts";
import { Clock } from "../../../check/clock.ts";
import { smallFirst, type Task } from "../../../check/schedule.ts";
import type { Model } from "../../../model/model.ts";
import { asked, type Property, propertiesOf, type Question, soughtIn } from "../../../model/property.ts";
import { type Diagnostic, hasErrors } from "../../../source/diagnostic.ts";
import { type CheckEvent, findingOf, sourcesOf } from "../data/findings.ts";
import { plainProblem } from "../data/place.ts";
import { isFinding, type Options, type Project } from "../data/project.ts";
import { FOREIGN, readForSearch } from "./read.ts";

/** A browser may end the whole tab, without warning, when it takes much more. */
const MEMORY_BYTES = 1.5 * 2 ** 30;

export function questionFor(model: Model, property: Property, { fair, ignore }: Options): Question {
  return asked({
    model,
    property,
    fairness: fair,
    assertions: !ignore.includes("assert"),
    endStates: !ignore.includes("end"),
  });
}

export async function check(request: Project, signal: AbortSignal, tell: (event: CheckEvent) => void): Promise<void> {
  const { options } = request;
  const find = isFinding(options);
  const { model, files, ...rest } = readForSearch(request);
  const diagnostics = [...rest.diagnostics];
  if (model?.foreign) {
    const span = { file: files[0]!, start: 0, end: 0 };
    const suggestion = "use 'weft check --allow-c' or 'weft open --allow-c'";
    diagnostics.push({ severity: "error", code: "embedded-c", message: FOREIGN, span, suggestion });
  }
  const properties: (Property | Diagnostic)[] = !model ? [] : find ? [soughtIn(model)] : propertiesOf(model);
  const work = (hasErrors(diagnostics) ? [] : properties).flatMap((property) => {
    if ("severity" in property) {
      diagnostics.push(property);
      return [];
    }
    const question = questionFor(model!, property, options);
    const plan = prepare(question);
    if ("system" in plan) return { question, plan };
    diagnostics.push(plan);
    return [];
  });
  const tellProblems = (): void => tell({ kind: "problems", problems: diagnostics.map(plainProblem) });
  tell({ kind: "read", sources: sourcesOf(files) });
  tellProblems();
  const clock = new Clock(options.time, signal);
  const tasks = work.map(
    ({ question, plan }): Task => ({
      mayWait: true,
      ask: (maxStates) =>
        answer(question, plan, {
          maxStates,
          clock,
          memory: MEMORY_BYTES,
          order: find ? "bfs" : options.search,
          depth: options.depth,
          causes: 1,
          reduce: options.reduce,
          onProgress: ({ states, transitions }) =>
            tell({ kind: "progress", property: question.property.name, states, transitions }),
        }),
    }),
  );
  for await (const result of smallFirst(hasErrors(diagnostics) ? [] : tasks)) {
    if (!find) diagnostics.push(...result.warnings);
    tell({ kind: "finding", finding: findingOf(result) });
    tellProblems();
  }
}
