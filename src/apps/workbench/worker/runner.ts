/** One run without the user's help, by the language's own simulator if it has one. */
import type { Model } from "../../../model/model.ts";
import type { Transcript } from "../../../model/own.ts";
import type { Simulator } from "../../../model/simulator.ts";
import { Simulation } from "../../../simulate/simulation.ts";
import { printed } from "../../../trace/printf.ts";
import { counted } from "../../../trace/style.ts";
import { plotProbe } from "../../../trace/timed/plot.ts";
import type { Project } from "../data/project.ts";
import { FOREIGN, read, Unfit } from "./read.ts";

const MAX_STEPS = 10_000;
const MAX_MILLISECONDS = 3000;
const MAX_CHARACTERS = 100_000;

export interface Outcome {
  readonly output: string;
  readonly message: string;
  readonly isBad: boolean;
  readonly details: readonly string[];
  /** As SVG. */
  readonly plot?: string;
}

type Print = (text: string) => void;
type Ending = Omit<Outcome, "output">;

function timed(simulator: Simulator, seed: number | undefined, print: Print): Ending {
  const deadline = performance.now() + MAX_MILLISECONDS;
  const plot: string[] = [];
  const outcome = simulator({
    seed,
    anySeed: () => 1,
    print,
    remark: (text) => print(`${text}\n`),
    pause: () => performance.now() < deadline,
    record: (recording) => plotProbe(recording, (text) => plot.push(text)),
    dump: () => undefined,
  });
  const { ending, message, details = [], measures = [] } = outcome;
  const figures = measures.map(({ name, kind, mean }) => `${name}, ${kind}: ${Number(mean.toPrecision(6))}`);
  const isBad = ending === "fault" || ending === "deadlock";
  return { message, isBad, details: [...details, ...figures], plot: plot.join("") };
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

export function run(project: Project, seed: number | undefined): Outcome {
  if (!project.main) throw new Unfit("No model is open.");
  const options = { ...project.options, formula: "", props: undefined };
  const { simulator, transcript, model, diagnostics } = read({ ...project, options }, "transcript");
  let output = "";
  const print: Print = (text) => {
    if (output.length < MAX_CHARACTERS) output += text;
  };
  const ending = simulator
    ? timed(simulator, seed, print)
    : transcript
      ? clocked(transcript, print)
      : model && random(model, seed ?? 1, print);
  const error = diagnostics.find(({ severity }) => severity === "error");
  if (!ending) throw new Unfit(`The model has an error: ${error?.message}.`);
  return { ...ending, output: output.length < MAX_CHARACTERS ? output : `${output}\n(The rest is left out.)` };
}
