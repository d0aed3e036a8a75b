/** Results as text. */

import type { Result, Unreached } from "../../check/answer.ts";
import { timeText } from "../../model/time.ts";
import type { Session } from "../../node/session.ts";
import type { SourceFile } from "../../source/span.ts";
import type { Counterexample } from "../../trace/judge.ts";
import { clipped, counted, grouped, table } from "../../trace/style.ts";
import { counterexampleLines, lineText, placeText, runLines, stateLines, type TextOptions } from "../../trace/text.ts";
import { abstractionLines } from "./abstraction.ts";
import { paint, quoted } from "./output.ts";

export const MAX_STEPS = 120;
const MAX_UNREACHED = 12;
const STYLES = { holds: "green", violated: "red", inconclusive: "yellow", "not-applicable": "dim" } as const;

function textOptions({ files }: Session): TextOptions {
  return { paint, main: files[0]!, maxSteps: MAX_STEPS };
}

export function trailLines({ trails }: Pick<Session, "trails">, example: Counterexample): string[] {
  const trail = trails.get(example);
  const allow = example.run.question.model.foreign ? " --allow-c" : "";
  return trail ? [paint("dim", `  To see it again, in full: weft replay ${quoted(trail)}${allow}`)] : [];
}

export function detailLines(session: Session, result: Result): string[] {
  const details = (result.details ?? []).map((line) => paint("plain", line));
  return [
    ...abstractionLines(result, textOptions(session)),
    ...coverLines(session, result),
    ...findingLines(session, result),
    ...(details.length > 0 ? [...details, ""] : []),
  ];
}

/** That a cover is reached is good news, so its run is only a command away. */
function coverLines(session: Session, { name, witness }: Result): string[] {
  if (!witness) return [];
  const { time } = witness.run.question.model;
  const when = time && witness.elapsed !== undefined ? ` at time ${timeText(witness.elapsed, time)}` : "";
  return [paint("green", `${name} is covered${when}`), ...trailLines(session, witness), ""];
}

function findingLines(session: Session, result: Result): string[] {
  const [first, ...others] = result.counterexamples;
  const unreached = result.unreached?.length ? [...unreachedLines(result.unreached, session.files[0]!), ""] : [];
  if (!first)
    return result.hint
      ? [
          ...`${result.name}: ${result.hint}`.split(/(?<=\.) (?=[A-Z])/).map((line) => paint("plain", line)),
          "",
          ...unreached,
        ]
      : unreached;
  const hint = result.hint ? [`  ${paint("green", "help:")} ${paint("plain", result.hint)}`] : [];
  const causes = others.flatMap((example) => [
    `${paint("red", "also:")} ${paint("bold", clipped(example.message, 200))}`,
    paint("plain", `  at ${placeText(example.span)}, after ${counted(example.run.script.picks.length, "step")}`),
    ...trailLines(session, example),
  ]);
  const after = [...hint, ...trailLines(session, first)];
  const sections = [counterexampleLines(first, textOptions(session)), after, causes];
  return [...sections.flatMap((lines) => (lines.length > 0 ? [...lines, ""] : [])), ...unreached];
}

function unreachedLines(unreached: readonly Unreached[], main: SourceFile): string[] {
  const rows = unreached
    .slice(0, MAX_UNREACHED)
    .map(({ process, statement }) => [process, `line ${lineText(statement.span, main)}`, clipped(statement.text, 80)]);
  const more = unreached.length - rows.length;
  return [
    `No run reaches ${unreached.length === 1 ? "this statement" : `these ${grouped(unreached.length)} statements`}:`,
    ...table(rows, [{ style: "cyan" }, { style: "dim" }, {}], paint),
    ...(more > 0 ? [paint("dim", `  ... and ${grouped(more)} more, which --json lists`)] : []),
  ];
}

function figuresText({ states, transitions, seconds }: Result): string {
  return `${counted(states, "state")}, ${counted(transitions, "transition")}, ${seconds.toFixed(2)} s`;
}

export function summaryLines(results: readonly Result[]): string[] {
  const widest = (part: "name" | "verdict"): number =>
    results.reduce((most, result) => Math.max(most, result[part].length), 0);
  return results.map((result) => {
    const { name, verdict, advisory } = result;
    const reason = result.reason ?? (advisory && verdict === "violated" ? "counts only with --only" : undefined);
    const cells = [
      paint("bold", name.padEnd(widest("name"))),
      paint(STYLES[verdict], verdict.padEnd(widest("verdict"))),
      ...(verdict === "not-applicable" ? [] : [paint("dim", figuresText(result))]),
    ];
    return [...cells, ...(reason ? [paint("plain", `(${reason})`)] : [])].join("  ");
  });
}

export function foundLines({ run, end }: Counterexample, options: TextOptions): string[] {
  const { picks, cycleStart } = run.script;
  const title =
    cycleStart === undefined
      ? `a plan of ${counted(picks.length, "step")}; whatever follows, the formula is satisfied`
      : `a controller: ${counted(cycleStart, "step")}, and then a cycle of ${grouped(picks.length - cycleStart)}`;
  return [
    `${paint("green", "Found")} ${title}`,
    "",
    ...runLines(run, options),
    "",
    ...(end && !run.question.model.summarise ? stateLines(end, paint, undefined, run.question.model) : []),
  ];
}

export function witnessLines(session: Session, result: Result): string[] {
  const [example] = result.counterexamples;
  if (example) return [...foundLines(example, textOptions(session)), ...trailLines(session, example)];
  const title = result.reason
    ? paint("yellow", `No run was found (${result.reason})`)
    : paint("red", "No run satisfies the formula");
  const help = `  ${paint("green", "help:")} it is already false at the start; to reach a state, write '<> (condition)'`;
  return [`${title}  ${paint("dim", figuresText(result))}`, ...(!result.reason && result.states === 1 ? [help] : [])];
}
