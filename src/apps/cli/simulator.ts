/** `weft simulate` on a model whose language has a timed simulator of its own. */
import { isatty } from "node:tty";
import type { Measure, SimulatedStep, SimulationOutcome, SimulationRequest, Simulator } from "../../model/simulator.ts";
import { errorIn } from "../../node/load.ts";
import { positionOf, type SourceFile } from "../../source/span.ts";
import { clipped, painter, table } from "../../trace/style.ts";
import { lineText, placeText } from "../../trace/text.ts";
import { EXIT_CODES, paint, printDiagnostics } from "./output.ts";
import { dumpTo, isRecorded, probeFor, takesStandardOutput } from "./recorders.ts";
import type { SimulateOptions } from "./simulate.ts";
import { aside, out, readLine } from "./streams.ts";

const plain = painter(false);

export function runSimulator(simulator: Simulator, main: SourceFile, options: SimulateOptions): number {
  const idle = (["table", "chart", "skip", "abstract"] as const).find((name) => options[name] !== undefined);
  if (idle) {
    const message = `--${idle} does not apply to a simulation in this language`;
    printDiagnostics([errorIn(main.path, "idle-option", message, "--show steps lists the steps")]);
    return EXIT_CODES.error;
  }
  let { seed } = options;
  const printed: string[] = [];
  const print = options.json
    ? (text: string) => void printed.push(text)
    : takesStandardOutput(options)
      ? aside
      : out.write;
  const outcome = simulator({
    ...watchers(main, options, print),
    seed,
    anySeed: () => (seed ??= Math.floor(Math.random() * 1e6)),
    steps: options.steps,
    replications: options.replications,
    warmup: options.warmup,
    print,
    remark: (text, span) => aside(`${plain("plain", span ? `${placeText(span)}: ${text}` : text)}\n`),
    pause() {
      out.flushIfDue();
      return true;
    },
    dump(path, recording) {
      const probe = dumpTo(path, recording);
      if (typeof probe !== "string") return probe;
      aside(`${plain("plain", `warning: '${path}' is not written: ${probe}`)}\n`);
      return undefined;
    },
  });
  if (options.json) out.line(JSON.stringify(reportOf(outcome, seed, printed.join("")), null, 2));
  else tell(outcome, seed, print);
  out.flush();
  return outcome.ending === "fault" || outcome.ending === "deadlock" ? EXIT_CODES.violated : 0;
}

function watchers(
  main: SourceFile,
  options: SimulateOptions,
  print: (text: string) => void,
): Pick<SimulationRequest, "record" | "step" | "choose"> {
  const show = options.show ? print : options.interactive ? aside : undefined;
  return {
    record: isRecorded(options) ? (recording) => probeFor(options, recording) : undefined,
    step: show && ((step) => show(`${stepText(step, main)}\n`)),
    choose: options.interactive ? (steps) => ask(steps, main) : undefined,
  };
}

function stepText({ time, actor, span, text, effects = [] }: SimulatedStep, main: SourceFile): string {
  const cells = [
    paint("dim", (typeof time === "number" ? numberText(time, 9) : time).padStart(9)),
    paint("cyan", actor.padEnd(12)),
    paint("dim", `line ${lineText(span, main)}`.padEnd(8)),
    paint("plain", clipped(text, 100).padEnd(32)),
    paint("bold", effects.join(", ")),
  ];
  return cells.join("  ").trimEnd();
}

function ask(steps: readonly SimulatedStep[], main: SourceFile): number | undefined {
  const rows = steps.map(({ actor, span, text }, index) => [
    `${index + 1})`,
    actor,
    `line ${lineText(span, main)}`,
    clipped(text, 100),
  ]);
  aside(`${table(rows, [{ right: true }, {}, {}, {}], plain).join("\n")}\n`);
  for (;;) {
    aside(`1-${steps.length}, q(uit)> `);
    const line = readLine()?.trim().toLowerCase();
    if (line === undefined || !isatty(0)) aside(`${plain("plain", line ?? "")}\n`);
    if (line === undefined || line === "q" || line === "quit") return undefined;
    if (/^\d+$/.test(line) && steps[Number(line) - 1]) return Number(line) - 1;
  }
}

function numberText(value: number, digits: number): string {
  return String(Number.isInteger(value) ? value : Number(value.toPrecision(digits)));
}

function measureLines(measures: readonly Measure[]): string[] {
  const rows = measures.map(({ name, kind, mean, margin }) => [
    name,
    kind,
    Number.isNaN(mean) ? "nothing to measure" : numberText(mean, 6),
    margin === undefined ? "" : `± ${numberText(margin, 2)} (95%)`,
  ]);
  return table(rows, [{ style: "bold" }, { style: "dim" }, {}, { style: "dim" }], paint);
}

function tell(outcome: SimulationOutcome, seed: number | undefined, print: (text: string) => void): void {
  const { message, span, details = [], measures = [] } = outcome;
  for (const line of measureLines(measures)) print(`${line}\n`);
  const lines = [
    seed === undefined ? message : `${message} (seed ${seed})`,
    ...(span ? [`  at ${placeText(span)}`] : []),
    ...details,
  ];
  aside(lines.map((line) => `${plain("plain", line)}\n`).join(""));
}

function reportOf(
  { ending, message, span, details, measures }: SimulationOutcome,
  seed: number | undefined,
  output: string,
): object {
  return { format: 1, ending, message, ...(span && positionOf(span)), details, seed, measures, output };
}
