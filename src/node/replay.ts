import { asked, negated, propertiesOf } from "../model/property.ts";
import { openLanguage } from "../service/languages.ts";
import type { Diagnostic } from "../source/diagnostic.ts";
import type { SourceFile } from "../source/span.ts";
import { type Counterexample, judgeAgain, shown } from "../trace/judge.ts";
import { DoesNotReplay, Run } from "../trace/run.ts";
import { pickFor } from "../trace/trail.ts";
import { type COptions, linkC } from "./c/link.ts";
import { errorIn, type Input, load } from "./load.ts";
import { digestOf, readTrail } from "./trails.ts";

export interface Replayed {
  readonly example: Counterexample;
  readonly main: SourceFile;
  readonly witness: boolean;
  readonly input: Input;
}

/** To be awaited before `replay`, which says what is wrong with a trail. */
export async function openLanguageOfTrail(path: string): Promise<void> {
  const trail = readTrail(path);
  if (typeof trail !== "string") await openLanguage(trail.file, trail.language);
}

/** Gives the run if it leads to its recorded end, and otherwise errors. */
export function replay(path: string, options: COptions = {}): Replayed | Diagnostic[] {
  const trail = readTrail(path);
  if (typeof trail === "string") return [errorIn(path, "bad-trail", `cannot read '${path}': ${trail}`)];
  const loaded = load(trail);
  const { model, files, diagnostics } = loaded;
  if (!model) {
    const errors = diagnostics.filter(({ severity }) => severity === "error");
    return [...errors, errorIn(path, "stale-trail", `the trail's model, ${trail.file}, cannot be read`)];
  }
  if (digestOf(files) !== trail.digest) {
    const message = `${trail.file}, or a file that it reads, has changed since the trail was written`;
    return [errorIn(path, "stale-trail", message, "check the model again")];
  }
  const { errors } = linkC(loaded, trail, options);
  if (errors.length > 0) return [...errors];
  const { fairness, assertions, endStates, cycleStart, witness } = trail;
  try {
    if (trail.kind === "unmatched" || trail.kind === "peak") {
      const property = { kind: "safety", name: trail.property } as const;
      const question = { model: { ...model, monitors: [] }, property, fairness, assertions, endStates };
      const example = shown(new Run(question, { picks: trail.steps.map(pickFor) }), trail.kind, String(trail.message));
      return { example, main: files[0]!, witness, input: trail };
    }
    const property = propertiesOf(model, true).find(({ name }) => name === trail.property);
    if (!property) throw new DoesNotReplay(`the model has no property named '${trail.property}'`);
    const question = { model, property: witness ? negated(property) : property, fairness, assertions, endStates };
    const example = judgeAgain(
      new Run(asked(question), { picks: trail.steps.map(pickFor), cycleStart, rival: trail.rival?.map(pickFor) }),
      trail.kind,
      String(trail.message),
    );
    if (example.kind !== trail.kind)
      throw new DoesNotReplay(`it ends in another kind of violation: ${example.message}`);
    return { example, main: files[0]!, witness, input: trail };
  } catch (error) {
    if (!(error instanceof DoesNotReplay)) throw error;
    return [errorIn(path, "bad-trail", `the trail does not replay: ${error.message}`)];
  }
}
