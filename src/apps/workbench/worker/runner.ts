/** One run without the user's help, by the language's own simulator if it has one. */
import type { Model } from "../../../model/model.ts";
import type { Transcript } from "../../../model/own.ts";
import type { Reading } from "../../../model/reading.ts";
import type { Simulator } from "../../../model/simulator.ts";
import { Simulation } from "../../../simulate/simulation.ts";
import type { Host } from "../../../source/host.ts";
import { printed } from "../../../trace/printf.ts";
import { counted } from "../../../trace/style.ts";
import type { Experiment, Format } from "../data/experiment.ts";
import { sourcesOf } from "../data/findings.ts";
import { type Place, placeOf } from "../data/place.ts";
import type { Project, Source } from "../data/project.ts";
import { conduct, type Timed } from "./experiment.ts";
import { FOREIGN, read, Unfit } from "./read.ts";

const MAX_STEPS = 10_000;
const MAX_CHARACTERS = 100_000;

export interface Outcome {
  readonly output: string;
  readonly message: string;
  readonly isBad: boolean;
  readonly details: readonly string[];
  /** Where it went wrong. */
  readonly place?: Place;
  readonly sources: readonly Source[];
  /** Present if the language has a timed simulator. */
  readonly timed?: Timed;
}

type Print = (text: string) => void;
type Ending = Omit<Outcome, "output" | "sources">;

function timed(simulator: Simulator, experiment: Experiment, until: string | undefined, print: Print): Ending {
  const { outcome, text, isCut } = conduct(simulator, { ...experiment, until }, "svg", print);
  const { ending, message, span, details = [], measures = [] } = outcome;
  const advice = until
    ? "Use weft simulate for a run that takes longer."
    : "Give a time under Until to choose its end.";
  return {
    message: isCut ? `${message}. ${advice}` : message,
    isBad: ending === "fault" || ending === "deadlock",
    details,
    place: span && placeOf(span),
    timed: { measures, plot: text, until },
  };
}

function clocked(transcript: Transcript, print: Print): Ending {
  const { cycles, ending, fault } = transcript(MAX_STEPS, print);
  const what = { finished: "The run ends", idle: "Deadlock", limit: "Stopped", fault: "Error" }[ending];
  const message = `${what} after ${counted(cycles, "cycle")}${fault ? `: ${fault.message}` : ""}`;
  return { message, isBad: ending === "idle" || ending === "fault", details: [] };
}

function random(model: Model, seed: number, print: Print): Ending {
  if (model.foreign) throw new Unfit(`This view is not available: ${FOREIGN}.`);
  const simulation = new Simulation(model, { seed });
  while (simulation.point.steps < MAX_STEPS && simulation.moves.length > 0)
    for (const event of simulation.take().outcome.events)
      if (event.kind === "print") print(printed(event.effect, event.values));
  const { ending, point } = simulation;
  const what = { finished: "The run ends", deadlock: "Deadlock", unfinished: "Stopped", fault: "Error" }[ending];
  const message = `${what} after ${counted(point.steps, "step")}${point.fault ? `: ${point.fault.message}` : ""}`;
  return { message, isBad: ending === "deadlock" || ending === "fault", details: [] };
}

/** The horizon is the experiment's, or else the model's option, or else that of a command that the file quotes. */
function readFor(project: Project, experiment: Experiment, disk?: Host): Reading & { until?: string } {
  if (!project.main) throw new Unfit("No model is open.");
  const text = project.files.find(({ path }) => path === project.main)?.text ?? "";
  const until = experiment.until || project.options.until || /weft simulate .*--until (\S+)/.exec(text)?.[1];
  const options = { ...project.options, formula: "", props: undefined, until };
  return { ...read({ ...project, options }, "transcript", disk), until };
}

/** The values of the run that `run` shows, as a file. */
export function recordRun(project: Project, experiment: Experiment, format: Format, disk?: Host): string {
  const { simulator, until } = readFor(project, experiment, disk);
  if (!simulator) throw new Unfit("The model has an error.");
  return conduct(simulator, { ...experiment, until, replications: 1 }, format, () => {}).text;
}

export function run(project: Project, experiment: Experiment, disk?: Host): Outcome {
  const { simulator, transcript, model, diagnostics, files, until } = readFor(project, experiment, disk);
  let output = "";
  const print: Print = (text) => {
    if (output.length < MAX_CHARACTERS) output += text;
  };
  const ending = simulator
    ? timed(simulator, experiment, until, print)
    : transcript
      ? clocked(transcript, print)
      : model && random(model, experiment.seed ?? 1, print);
  const error = diagnostics.find(({ severity }) => severity === "error");
  if (!ending) throw new Unfit(`The model has an error: ${error?.message}.`);
  if (output.length >= MAX_CHARACTERS) output += "\n(The rest is left out.)";
  return { ...ending, output, sources: sourcesOf(files) };
}
