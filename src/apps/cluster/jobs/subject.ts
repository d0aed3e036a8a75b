/** One configuration of a model, as the coordinator knows it: it makes the jobs, and replays what they find. */
import { asked, ownOf, propertiesOf } from "../../../model/property.ts";
import { isGiven, SETTING_NAMES } from "../../../model/settings.ts";
import { linkC } from "../../../node/c/link.ts";
import { errorIn, type Input, type Loaded, load } from "../../../node/load.ts";
import { type CheckOptions, inputOf } from "../../../node/options.ts";
import { digestOf, writeTrail } from "../../../node/trails.ts";
import type { Diagnostic } from "../../../source/diagnostic.ts";
import { normalise } from "../../../source/files.ts";
import { closest } from "../../../source/suggest.ts";
import { type Counterexample, judgeAgain } from "../../../trace/judge.ts";
import { DoesNotReplay, Run } from "../../../trace/run.ts";
import { pickFor } from "../../../trace/trail.ts";
import { type Asked, askedIn, type Done, hashOf, type Job, limitsIn, type Sources, VERSION } from "./job.ts";
import { cFilesOf, sourcesAt } from "./sources.ts";

/** In the order in which they join a job's key. */
const OPTIONAL = [...new Set(["language", "top", "params", "mutex", ...SETTING_NAMES] as const)].filter(
  (name) => name !== "defines" && name !== "includeFolders",
);

export class Subject {
  /** Those that are to be checked. */
  readonly properties: readonly string[] = [];
  /** Those that could be. */
  readonly known: readonly string[] = [];
  /** Those whose verdicts do not count, because they were not asked for by name. */
  readonly advisory: readonly string[] = [];
  /** Those whose violation would count, and that need a search. */
  readonly decisive: readonly string[] = [];
  readonly diagnostics: readonly Diagnostic[];
  readonly sources: Sources = {};
  private readonly input: Input;
  private readonly asked: Asked;
  private readonly hasC: boolean;
  private readonly digest: string;
  private readonly identity: unknown;

  /** `inspect` sees the model, which is not kept, since a sweep may have thousands. */
  constructor(
    file: string,
    private readonly options: CheckOptions,
    inspect?: (loaded: Loaded) => void,
  ) {
    this.input = inputOf(file, options);
    const loaded = load(this.input);
    const { model, files, embeddedC } = loaded;
    const refusals = options.allowC ? [] : linkC(loaded, this.input, {}).errors;
    const { paths = [], ...forC } = embeddedC ? cFilesOf(this.input, files) : {};
    this.diagnostics = [...loaded.diagnostics, ...refusals];
    this.asked = askedIn({ ...options, ...forC });
    this.hasC = embeddedC !== undefined;
    this.digest = digestOf(files);
    inspect?.(loaded);
    if (!model || refusals.length > 0) return;
    const { only = [], defines, ltl = [], fair = "none", ignore = [], reduce = true, depth = 0 } = options;
    this.known = propertiesOf(model, true).map(({ name }) => name);
    this.properties =
      only.length > 0 ? this.known.filter((name) => only.includes(name)) : propertiesOf(model).map(({ name }) => name);
    const own = propertiesOf(model, true).flatMap((property) => ownOf(property) ?? []);
    this.advisory = own.filter(({ advisory }) => advisory && only.length === 0).map(({ name }) => name);
    const idle = own.filter(({ notApplicable }) => notApplicable !== undefined).map(({ name }) => name);
    this.decisive = this.properties.filter((name) => !this.advisory.includes(name) && !idle.includes(name));
    this.sources = sourcesAt([...files.map(({ path }) => path), ...paths]);
    // Stored results are found by this, so it has to stay as it is. A new option joins it only when it is given.
    this.identity = hashOf([
      [files.map(({ path }) => normalise(path)), this.digest, sourcesAt(paths), this.asked.link ?? []],
      [defines ?? [], ltl, fair, [...new Set(ignore)].sort(), reduce, depth],
      [options.search ?? "auto", options.store ?? "auto"],
      ...OPTIONAL.flatMap((name) => (isGiven(options[name]) ? [[name, options[name]]] : [])),
    ]);
  }

  /** Equal for jobs that ask the same of the same sources, whatever their limits. */
  keyOf(property: string): string {
    return hashOf([this.identity, property]);
  }

  jobFor(property: string, title: string): Job {
    const { input, sources, hasC, asked, options } = this;
    return { version: VERSION, title, file: input.file, sources, hasC, property, asked, limits: limitsIn(options) };
  }

  /** No violation is believed until it has been replayed here. `use` gets the run while it can still be shown. */
  confirm({ result, steps = [] }: Done, use: (example: Counterexample, loaded: Loaded) => void): void {
    const { fair: fairness = "none", ignore = [] } = this.options;
    const loaded = load(this.input);
    const model = loaded.model!;
    const linked = linkC(loaded, this.input, this.options);
    try {
      if (linked.errors.length > 0) throw new DoesNotReplay(linked.errors[0]!.message);
      const property = propertiesOf(model, true).find(({ name }) => name === result.name)!;
      const [assertions, endStates] = [!ignore.includes("assert"), !ignore.includes("end")];
      const { cycleStart, kind, message } = result.violation!;
      const run = new Run(asked({ model, property, fairness, assertions, endStates }), {
        picks: steps.map(pickFor),
        cycleStart,
      });
      use(judgeAgain(run, kind as Counterexample["kind"], message), loaded);
    } finally {
      linked.close?.();
    }
  }

  /** Throws what the file system throws. */
  saveTrail(path: string, example: Counterexample): void {
    writeTrail(path, this.input, this.digest, example, false);
  }
}

/** A name in `--only` must be a property of some configuration. */
export function unknownProperties(file: string, only: readonly string[], subjects: readonly Subject[]): Diagnostic[] {
  const names = [...new Set(subjects.flatMap(({ known }) => known))];
  return only
    .filter((name) => names.length > 0 && !names.includes(name))
    .map((name) => {
      const near = closest(name, names);
      const suggestion = near ? `did you mean '${near}'?` : `its properties are ${names.join(", ")}`;
      return errorIn(file, "unknown-property", `the model has no property named '${name}'`, suggestion);
    });
}
