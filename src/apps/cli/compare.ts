/** `weft compare`, `weft channels`, and the export of a state space. */
import { once } from "node:events";
import type { Result } from "../../check/answer.ts";
import type { Peak } from "../../compare/occupancy.ts";
import { autOfFile } from "../../node/aut.ts";
import { type CompareOptions, compareFiles, type Inquiry, measureFile } from "../../node/comparison.ts";
import { compareProcesses, isAboutProcesses } from "../../node/processes.ts";
import { reportOf } from "../../node/report.ts";
import { positionOf } from "../../source/span.ts";
import type { Counterexample } from "../../trace/judge.ts";
import { clipped, counted, table } from "../../trace/style.ts";
import { counterexampleLines } from "../../trace/text.ts";
import { EXIT_CODES, paint, print, printDiagnostics, quoted } from "./output.ts";
import { ProgressLine } from "./progress.ts";
import { MAX_STEPS, summaryLines, trailLines } from "./results.ts";

export interface CommandOptions extends CompareOptions {
  readonly json?: boolean;
}

/** The first interrupt ends the search with a report. */
async function watched<Outcome extends { inquiry: Inquiry }>(
  options: CommandOptions,
  work: (options: CompareOptions) => Promise<Outcome>,
): Promise<Outcome> {
  const progress = new ProgressLine();
  const interrupt = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => interrupt.abort());
  const result = await work({ ...options, signal: interrupt.signal, onProgress: progress.update });
  progress.clear();
  if (!options.json) printDiagnostics(result.inquiry.diagnostics);
  return result;
}

export async function runCompare(first: string, second: string | undefined, options: CommandOptions): Promise<number> {
  if (second === undefined || isAboutProcesses([first, second], options))
    return runProcesses([first, second ?? []].flat(), options);
  const { inquiry, result, assumed } = await watched(options, (given) => compareFiles(first, second, given));
  const report = reportOf({ ...inquiry, results: result ? [result] : [] });
  const difference = result?.difference;
  if (options.json) {
    const details = difference && {
      only: [first, second][difference.able],
      events: difference.events,
      formula: difference.formula,
    };
    const properties = report.properties.map((each) => ({
      ...each,
      violation: each.violation && { ...each.violation, ...details },
    }));
    print([JSON.stringify({ ...report, properties }, null, 2)]);
  } else if (result) {
    if (assumed)
      print([paint("dim", `Observing what both declare: ${clipped(assumed.join(" "), 200) || "nothing"}`), ""]);
    if (difference) {
      const { example, able } = difference;
      const hint = result.hint ? [`  ${paint("green", "note:")} ${paint("plain", result.hint)}`] : [];
      const lines = counterexampleLines(example, { paint, main: inquiry.models[able]!.main, maxSteps: MAX_STEPS });
      print([...lines, "", ...hint, ...trailLines(inquiry, example), ""]);
    }
    print(summaryLines([result]));
  }
  return EXIT_CODES[report.verdict];
}

/** The equivalences of Chi, each as a property. */
async function runProcesses(names: readonly string[], options: CommandOptions): Promise<number> {
  const { inquiry, results, files } = await watched(options, (given) => compareProcesses(names, given));
  const report = reportOf({ ...inquiry, results });
  const linesOf = ({ counterexamples: [example], details = [] }: Result): string[] =>
    example
      ? [
          ...counterexampleLines(example, { paint, main: files[0]!, maxSteps: MAX_STEPS }),
          ...details.map((line) => paint("plain", line)),
          "",
        ]
      : [];
  print(options.json ? [JSON.stringify(report, null, 2)] : [...results.flatMap(linesOf), ...summaryLines(results)]);
  return EXIT_CODES[report.verdict];
}

/** `weft export --to aut`. */
export async function runAut(file: string, options: CommandOptions): Promise<number> {
  const { chunks } = await watched(options, (given) => autOfFile(file, given));
  for (const chunk of chunks ?? []) if (!process.stdout.write(chunk)) await once(process.stdout, "drain");
  return chunks ? 0 : EXIT_CODES.error;
}

export async function runChannels(file: string, options: CommandOptions): Promise<number> {
  const { inquiry, occupancy } = await watched(options, (given) => measureFile(file, given));
  const { peaks = [], states, transitions, reason } = occupancy ?? {};
  const verdict = !occupancy ? "error" : reason ? "inconclusive" : "complete";
  const trailOf = (example?: Counterexample): string | undefined => example && inquiry.trails.get(example);
  const capacityOf = ({ variable }: Peak): number => variable.channel!.capacity;
  if (options.json) {
    const channels = peaks.map((each) => {
      const { name, variable, peak, example } = each;
      const steps = example?.run.script.picks.length;
      return { name, ...positionOf(variable.span), capacity: capacityOf(each), peak, steps, trail: trailOf(example) };
    });
    const { diagnostics } = reportOf({ ...inquiry, results: [] });
    print([JSON.stringify({ format: 1, verdict, states, transitions, reason, channels, diagnostics }, null, 2)]);
  } else if (occupancy) {
    const rows = peaks.map((each) => {
      const trail = trailOf(each.example);
      const note = each.peak === capacityOf(each) ? "full" : reason ? "or more" : "";
      return [
        each.name,
        String(capacityOf(each)),
        String(each.peak),
        note,
        trail ? `weft replay ${quoted(trail)}` : "",
      ];
    });
    const columns = [
      { style: "cyan" },
      { right: true },
      { right: true, style: "bold" },
      { style: "yellow" },
      { style: "dim" },
    ] as const;
    const heading = ["channel", "capacity", "peak", "", "a shortest run to the peak"];
    const figures = `${counted(states!, "state")}, ${counted(transitions!, "transition")}`;
    print([
      ...(rows.length > 0 ? table([heading, ...rows], columns, paint) : ["The model has no buffered channel."]),
      "",
      reason
        ? `${paint("yellow", "inconclusive")}  ${paint("plain", `${figures}  (${reason})`)}`
        : paint("dim", figures),
    ]);
  }
  return verdict === "complete" ? 0 : EXIT_CODES[verdict];
}
