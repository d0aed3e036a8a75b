/** `weft simulate`. Standard output has the chosen view, or what the model prints; all else goes to standard error. */

import { isatty } from "node:tty";
import { truncate } from "../../model/arithmetic.ts";
import type { Statement } from "../../model/model.ts";
import { actionsOf, type Step } from "../../model/moves.ts";
import { WATCHER } from "../../model/system.ts";
import { abstractModel } from "../../node/abstraction.ts";
import { errorIn } from "../../node/load.ts";
import { type CheckOptions, inputOf } from "../../node/options.ts";
import { type Replayed, replay } from "../../node/replay.ts";
import { loadRunnable, mismatchOf } from "../../node/runnable.ts";
import type { Listener } from "../../simulate/acts.ts";
import { Simulation } from "../../simulate/simulation.ts";
import { type Dialogue, steer } from "../../simulate/steering.ts";
import { hasErrors } from "../../source/diagnostic.ts";
import type { SourceFile } from "../../source/span.ts";
import { processName } from "../../trace/names.ts";
import { printed } from "../../trace/printf.ts";
import type { Pick } from "../../trace/run.ts";
import { clipped, counted, painter, table } from "../../trace/style.ts";
import { deadlockLines, lineText, placeText, stateLines } from "../../trace/text.ts";
import { logView } from "../../trace/views/log.ts";
import { play } from "../../trace/views/view.ts";
import { EXIT_CODES, printDiagnostics } from "./output.ts";
import { isRecorded } from "./recorders.ts";
import { runSimulator } from "./simulator.ts";
import { aside, out, rawByte, readByte, readLine } from "./streams.ts";
import { printTranscript } from "./transcript.ts";
import { detailsOf, type ViewOptions, viewFor } from "./views.ts";

export interface SimulateOptions extends ViewOptions, CheckOptions {
  readonly seed?: number;
  readonly replications?: number;
  readonly warmup?: number;
  readonly json?: boolean;
  readonly interactive?: boolean;
  readonly trail?: string;
}

/** A table, a chart or a waveform is drawn when the run is over, so an endless run needs a limit. */
const DRAWN_STEPS = 1000;
const SEQUENCE_STEPS = 30;

const paint = painter(false);

function remark(lines: readonly string[]): void {
  aside(lines.map((line) => `${line}\n`).join(""));
}

export function runSimulate(file: string, options: SimulateOptions): number {
  const { seed = Math.floor(Math.random() * 1e6), trail } = options;
  const input = inputOf(file, options);
  if (trail !== undefined) {
    const replayed = replay(trail, options);
    const mismatch = Array.isArray(replayed) ? undefined : mismatchOf(trail, replayed, input);
    if (!Array.isArray(replayed) && !mismatch) return follow(replayed, seed, options);
    printDiagnostics(Array.isArray(replayed) ? replayed : [mismatch!]);
    return EXIT_CODES.error;
  }
  const isPlain = !(
    options.show ||
    options.table ||
    options.chart ||
    options.interactive ||
    options.skip ||
    isRecorded(options)
  );
  const loaded = loadRunnable({ ...input, purpose: isPlain ? "transcript" : "run" }, options);
  if (loaded.simulator) {
    printDiagnostics(loaded.diagnostics);
    return runSimulator(loaded.simulator, loaded.main, options);
  }
  const idle = (["replications", "warmup", "json"] as const).find((name) => options[name] !== undefined);
  if (idle && !hasErrors(loaded.diagnostics)) {
    printDiagnostics([errorIn(file, "idle-option", `--${idle} applies only to the simulation of a timed model`)]);
    return EXIT_CODES.error;
  }
  if (loaded.transcript) {
    printDiagnostics(loaded.diagnostics);
    return printTranscript(loaded.transcript, options.steps);
  }
  const [main, diagnostics] = [loaded.main, [...loaded.diagnostics]];
  const model = abstractModel(loaded, input, options, [], diagnostics);
  printDiagnostics(diagnostics);
  return model ? simulate(new Simulation(model, { seed, read: readByte }), main, seed, options) : EXIT_CODES.error;
}

function follow({ example, main, witness }: Replayed, seed: number, options: SimulateOptions): number {
  const { run } = example;
  const { model, property, assertions } = run.question;
  if (options.interactive) {
    const guide = [...run.steps()].flatMap(({ move }, index) =>
      move === "stutter" || move.process === WATCHER ? [] : run.script.picks[index]!,
    );
    const simulation = new Simulation(model, {
      seed,
      read: readByte,
      assertions: assertions && property.kind === "safety",
    });
    return simulate(simulation, main, seed, options, guide);
  }
  const { steps } = play(run, viewFor(options, main, model), {
    skip: options.skip ?? 0,
    limit: options.steps ?? Infinity,
  });
  const isWhole = steps === run.script.picks.length;
  const violation = isWhole && !witness ? `; ${property.name} is violated: ${example.message}` : "";
  remark([paint("plain", `${isWhole ? "The trail ends" : "Stopped"} after ${counted(steps, "step")}${violation}`)]);
  return violation ? EXIT_CODES.violated : 0;
}

function simulate(
  simulation: Simulation,
  main: SourceFile,
  seed: number,
  options: SimulateOptions,
  guide?: Pick[],
): number {
  const { skip = 0, interactive } = options;
  const { model } = simulation.interpreter.system;
  const isSequence = model.summarise !== undefined && !options.show;
  const isDrawn = isSequence || options.table || options.chart !== undefined || isRecorded(options);
  const { steps: limit = isDrawn && !interactive ? skip + (isSequence ? SEQUENCE_STEPS : DRAWN_STEPS) : Infinity } =
    options;
  const view = viewFor(options, main, model);
  if (!guide) simulation.hurry(Math.min(skip, limit));
  const { state: start, steps: skipped } = simulation.point;
  if (start) view.start?.(start);
  if (interactive) {
    const echo = logView({
      model,
      details: detailsOf(["all"]),
      main,
      paint,
      write: aside,
      print: isDrawn ? aside : out.write,
    });
    const show: Dialogue["show"] = (taken, number) => number > skip && (options.show ? view : echo).step(taken, number);
    const run = steer(simulation, dialogueOf(simulation, main, show), limit, guide);
    for (const [index, taken] of run.entries())
      if (isDrawn && skipped + index >= skip) view.step(taken, skipped + index + 1);
  } else if (isDrawn || options.show) {
    while (simulation.point.steps < limit && simulation.moves.length > 0) {
      view.step(simulation.take(), simulation.point.steps);
      out.flushIfDue();
    }
  } else simulation.hurry(limit, printer());
  view.end?.();
  const { ending } = simulation;
  const advice =
    ending === "unfinished" && !interactive && options.steps === undefined ? "; --steps sets another limit" : "";
  const [headline, ...details] = endingLines(simulation, main);
  remark([`${headline}${interactive ? "" : ` (seed ${seed})`}${advice}`, ...details]);
  return ending === "fault" || ending === "deadlock" ? EXIT_CODES.violated : 0;
}

/** A value that does not fit is cut, as in verification. That is often a slip, so the first at each statement is told. */
function printer(): Listener {
  const warned = new Set<Statement>();
  return {
    pause: out.flushIfDue,
    hear({ happenings, transition: { statement }, step }) {
      for (const each of happenings) {
        if (each.kind === "print") out.write(printed(each.effect, each.values, rawByte));
        if (each.kind !== "truncation" || warned.has(statement)) continue;
        warned.add(statement);
        const what = `in step ${step}, ${each.given} does not fit and becomes ${truncate(each.given, each.type)}`;
        remark([paint("plain", `${placeText(statement.span)}: warning: ${what}`)]);
      }
    },
  };
}

function dialogueOf(simulation: Simulation, main: SourceFile, show: Dialogue["show"]): Dialogue {
  const rowsFor = (move: Step, index: number): string[][] =>
    actionsOf(move).map(({ process, transition: { statement, effects } }, part) => [
      part === 0 ? `${index + 1})` : "with",
      processName(simulation.point.state!, process),
      `line ${lineText(statement.span, main)}`,
      effects[0]?.kind === "exit" ? "(exits)" : clipped(statement.text, 100),
    ]);
  return {
    offer: (moves) =>
      remark(
        moves.length > 0
          ? table(moves.flatMap(rowsFor), [{ right: true }, {}, {}, {}], paint)
          : endingLines(simulation, main),
      ),
    ask(choices) {
      aside(`${choices > 0 ? `1-${choices}, r(andom), ` : ""}u(ndo), s(tate), q(uit)> `);
      const line = readLine();
      if (line === undefined || !isatty(0)) remark([paint("plain", line?.trim() ?? "")]);
      return line;
    },
    say: (line) => remark([line]),
    show,
  };
}

function endingLines({ ending, point: { state, fault, steps }, interpreter }: Simulation, main: SourceFile): string[] {
  const { model } = interpreter.system;
  const last = state ? stateLines(state, paint, undefined, model) : [];
  const after = `after ${counted(steps, "step")}`;
  if (fault) {
    const headline = paint("plain", `Error ${after}: ${clipped(fault.message, 400)}`);
    const place = paint("plain", `  at ${placeText(fault.statement.span)}`);
    return [headline, place, ...last];
  }
  if (ending !== "deadlock") return [`${ending === "finished" ? "The run ends" : "Stopped"} ${after}`];
  return [`Deadlock ${after}`, ...deadlockLines(state!, { paint, main, maxSteps: 0 }, model), ...last];
}
