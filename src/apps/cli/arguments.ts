/** The options that commands share, and how their values are read. */
import { type Command, InvalidArgumentError, Option } from "commander";
import { SETTING_NAMES, SETTINGS, type Settings } from "../../model/settings.ts";
import { EXTRA_CHECKS } from "../../node/load.ts";
import { LANGUAGES } from "../../service/languages.ts";
import { TOPICS } from "../../teach/events.ts";
import type { CommandOptions } from "./check.ts";

export function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

export function ignorable(value: string, earlier: readonly string[] = []): string[] {
  const kinds = value.split(",");
  if (kinds.some((kind) => kind !== "assert" && kind !== "end"))
    throw new InvalidArgumentError("Give assert, end, or assert,end.");
  return [...earlier, ...kinds];
}

export function count(value: string): number {
  if (!/^\d+$/.test(value) || Number(value) === 0) throw new InvalidArgumentError("Give a positive whole number.");
  return Number(value);
}

export function seconds(value: string): number {
  const [, amount, unit = "s"] = /^(\d+\.?\d*|\.\d+)([smh])?$/.exec(value) ?? [];
  if (!(Number(amount) > 0))
    throw new InvalidArgumentError("Give a positive number of seconds, or a time such as 5m or 2h.");
  return Number(amount) * 60 ** "smh".indexOf(unit);
}

export function size(value: string): number {
  const [, amount, unit = "M"] = /^(\d+\.?\d*|\.\d+) ?(?:([KMGT])(?:i?B)?)?$/i.exec(value) ?? [];
  if (!(Number(amount) > 0))
    throw new InvalidArgumentError("Give a size such as 500M or 8G; a bare number is megabytes.");
  return Number(amount) * 1024 ** (1 + "KMGT".indexOf(unit.toUpperCase()));
}

function amount(value: string): number {
  if (!/^(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(value)) throw new InvalidArgumentError("Give a number.");
  return Number(value);
}

export function natural(value: string): number {
  if (!/^\d{1,15}$/.test(value)) throw new InvalidArgumentError("Give a whole number.");
  return Number(value);
}

function list(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, ...value.split(",").filter((item) => item !== "")];
}

const DETAILS = ["steps", "globals", "locals", "variables", "sends", "receives", "messages", "all"];

function details(value: string, earlier: readonly string[] = []): string[] {
  const all = list(value, earlier);
  if (all.length > 0 && all.every((item) => DETAILS.includes(item))) return all;
  throw new InvalidArgumentError(`Give some of ${DETAILS.join(", ")}.`);
}

export function withViewOptions(command: Command): Command {
  const tabular = (flags: string, help: string, parse: typeof list): Option =>
    new Option(flags, help).argParser(parse).implies({ table: true }).conflicts(["show", "chart"]);
  const sampled = (flags: string, help: string): Option =>
    new Option(flags, help).conflicts(["show", "table", "chart"]);
  return command
    .option("--show <details>", `a line for each step with any of: ${DETAILS.join(", ")}`, details)
    .addOption(new Option("--table", "a table with a column for each variable").conflicts(["show", "chart"]))
    .addOption(tabular("--columns <texts>", "only the columns whose names contain one of these", list))
    .addOption(tabular("--hide-columns <texts>", "not the columns whose names contain one of these", list))
    .addOption(tabular("--hide-statements <text>", "not the rows whose statements contain this", collect))
    .addOption(new Option("--chart <format>", "a sequence chart").choices(["text", "svg", "mermaid"]).conflicts("show"))
    .addOption(sampled("--wave", "a waveform of the signals"))
    .addOption(sampled("--vcd [file]", "a waveform as VCD, in the file or on standard output"))
    .addOption(sampled("--csv [file]", "the values over time as CSV, likewise"))
    .addOption(sampled("--plot [file]", "plots and timelines as SVG, likewise"))
    .option("--signals <names>", "only these in a waveform, CSV or plot; * stands for anything", list)
    .option("--skip <n>", "show nothing of the first n steps", natural)
    .option("--steps <n>", "stop after step n", natural)
    .option("--allow-c", "allow the model's embedded C")
    .option("--c-time <seconds>", "give up on a fragment of C after this long; 5 unless set", seconds);
}

export function withSettings(command: Command, names: readonly (keyof Settings)[]): Command {
  for (const { flags, help, kind } of names.map((name) => SETTINGS[name])) {
    if (flags === undefined) continue;
    if (kind === "list" || kind === "words") command.option(flags, help, kind === "list" ? collect : list);
    else command.option(flags, help);
  }
  return command;
}

function withSourceOptions(command: Command): Command {
  const names = LANGUAGES.map(({ name }) => name);
  return withSettings(command, SETTING_NAMES).addOption(
    new Option("--language <name>", "the model's language, if its extension does not tell").choices(names),
  );
}

export function withSimulationOptions(command: Command): Command {
  return withAbstractionOptions(withSourceOptions(command))
    .option("--link <file>", "link embedded C with this source, object or -lNAME; may be repeated", collect)
    .option("--seed <n>", "the same seed gives the same run", natural)
    .option("--replications <n>", "make this many runs, and give confidence intervals", count)
    .option("--warmup <time>", "measure nothing before this model time", amount)
    .option("--json", "print the ending and the measures as one JSON object")
    .option("--interactive", "choose each step, with undo")
    .addOption(
      new Option("--trail <file>", "follow this trail; with --interactive, go on from its end").conflicts("abstract"),
    );
}

export function withInputOptions(command: Command): Command {
  return withSourceOptions(command).option("--json", "print one JSON object instead of text");
}

export function withPropertyOptions(command: Command): Command {
  return command
    .option("--ltl <formula>", "add an LTL property", collect)
    .option("--props <file>", "add the ltl blocks and never claims of a file", collect);
}

export function withSearchOptions(command: Command): Command {
  return command
    .addOption(
      new Option("--fair <kind>", "consider only runs that are fair to every process").choices([
        "none",
        "weak",
        "strong",
      ]),
    )
    .option("--no-reduce", "search every state, and count as Spin does without its reductions")
    .option("--threads <n>", "use at most this many threads", count)
    .option("--memory <size>", "give up at this much memory, such as 500M or 8G", size)
    .option("--time <seconds>", "give up after this long", seconds)
    .option("--depth <n>", "look only at runs of up to this many steps", count)
    .option("--allow-c", "allow the model's embedded C")
    .option("--link <file>", "link embedded C with this source, object or -lNAME; may be repeated", collect)
    .option("--c-time <seconds>", "give up on a fragment of C after this long; 5 unless set", seconds)
    .option("--out <folder>", "where trails go", ".weft");
}

function withAbstractionOptions(command: Command): Command {
  return command
    .option("--abstract <target=domain>", "keep only the class of a value, as in x=parity; may be repeated", collect)
    .option("--join", "store the union of the classes that a value may be in, instead of trying each")
    .option("--domains <file>", "read domains of your own, and check them", collect)
    .option("--trust-domains", "accept their tables where those cannot be checked");
}

export function withCheckOptions(command: Command): Command {
  return withAbstractionOptions(command)
    .option("--refine <n>", "refine an abstraction at most this often; 20 unless set", natural)
    .option("--check-domains", "only check the files of --domains")
    .option("--refute", "ask of each formula that no run satisfies it")
    .option("--only <name>", "check just this property; may be repeated", collect)
    .option("--ignore <kinds>", "do not report assert, end, or assert,end", ignorable)
    .option("--check-abstraction", "test that states which differ only in UnMatched or hidden data behave alike")
    .option("--html <file>", "also write a report that opens in a browser")
    .option("--all-errors", "go on after the first error, and report one for each cause")
    .addOption(new Option("--search <order>", "the order of the search").choices(["auto", "bfs", "dfs"]))
    .addOption(
      new Option("--store <kind>", "how states are stored; hash and bitstate can miss some").choices([
        "auto",
        "exact",
        "tree",
        "hash",
        "bitstate",
      ]),
    );
}

function extraChecks(value: string, earlier: readonly string[] = []): string[] {
  const given = value.split(",").flatMap((item) => (item === "all" ? EXTRA_CHECKS : item));
  if (given.every((item) => EXTRA_CHECKS.some((check) => check === item))) return [...earlier, ...given];
  throw new InvalidArgumentError(`Give all, or some of ${EXTRA_CHECKS.join(", ")}.`);
}

export function withExtraChecks(command: Command): Command {
  return command.option("--also <checks>", `also report any of: ${EXTRA_CHECKS.join(", ")}, all`, extraChecks);
}

export function withChannelOptions(command: Command): Command {
  return command
    .option("--lose <channels>", "these channels can lose any message", list)
    .option("--duplicate <channels>", "these channels can deliver a message again", list)
    .option("--reorder <channels>", "in these channels a message can overtake others", list)
    .option("-m, --lossy", "a send to a full channel loses its message, as with spin -m");
}

/** For commands that go through all states, and have no property. */
export function withWalkOptions(command: Command): Command {
  return withChannelOptions(withInputOptions(command))
    .option("--no-reduce", "keep the data that no event depends on")
    .option("--memory <size>", "give up at this much memory, such as 500M or 8G", size)
    .option("--time <seconds>", "give up after this long", seconds)
    .option("--allow-c", "allow embedded C")
    .option("--link <file>", "link embedded C with this source, object or -lNAME; may be repeated", collect)
    .option("--c-time <seconds>", "give up on a fragment of C after this long; 5 unless set", seconds)
    .option("--out <folder>", "where trails go", ".weft");
}

export function withCompareOptions(command: Command): Command {
  const relations = ["traces", "trace-equivalence", "bisimulation", "branching", "stuttering"];
  const ofChi = ["sensitive", "rooted", "congruence"];
  return command
    .addOption(
      new Option("--relation <kind>", "what must hold between them; traces, or for Chi its four").choices([
        ...relations,
        ...ofChi,
      ]),
    )
    .option(
      "--observe <event>",
      "a visible event: c!, c?, a variable or @label, perhaps 'as NAME'; may be repeated",
      collect,
    )
    .option("--against <which>", "the schedule or top module of the second design, if not that of the first")
    .option("--observe-inputs", "compare two schedules cycle by cycle, with the methods that are offered")
    .option("--hide <event>", "an exception to --observe; may be repeated", collect);
}

function topics(value: string, earlier: readonly string[] = []): string[] {
  const known = Object.keys(TOPICS);
  const given = list(value).flatMap((item) => (item === "all" ? known : item === "none" ? [] : item));
  if (given.every((item) => known.includes(item))) return [...earlier, ...given];
  throw new InvalidArgumentError(`Give all, none, or some of ${known.join(", ")}.`);
}

export function withMacroOptions(command: Command): Command {
  return withSettings(command, ["defines", "includeFolders"]);
}

export function withTeachOptions(command: Command): Command {
  const explained = Object.entries(TOPICS).map(([name, meaning]) => `\n  ${name.padEnd(13)}${meaning}`);
  return withPropertyOptions(withMacroOptions(command))
    .option("--only <name>", "the property; safety unless given", collect)
    .addOption(new Option("--fair <kind>", "consider only fair runs").choices(["none", "weak", "strong"]))
    .option("--ignore <kinds>", "do not report assert, end, or assert,end", ignorable)
    .option("--show <topics>", "what to tell: all, none, or some of the topics below", topics)
    .option("--json", "JSON lines instead of key=value,")
    .option("--seed <n>", "try the steps in a random order; the same seed gives the same order", natural)
    .addOption(new Option("--simulate", "follow one random run").conflicts(["only", "ltl", "fair", "errors"]))
    .option("--steps <n>", "stop after this many steps", natural)
    .option("--errors <n>", "stop at this many errors; 0 finds all", (value) => natural(value) || Infinity)
    .option("--allow-c", "allow the model's embedded C")
    .option("--link <file>", "link embedded C with this source, object or -lNAME; may be repeated", collect)
    .option("--c-time <seconds>", "give up on a fragment of C after this long; 5 unless set", seconds)
    .option("--dot <folder>", "write the state graph after each step, as numbered DOT files")
    .option("--nodes <n>", "draw at most this many states", count)
    .addHelpText("after", `\nTopics:${explained.join("")}`);
}

export function withExportOptions(command: Command): Command {
  const formats = "promela, dot, aut, or a format of the model's language: schedule, terms, smt, flat, linear";
  return withAbstractionOptions(withPropertyOptions(withSourceOptions(command)))
    .addOption(new Option("--to <format>", formats).makeOptionMandatory())
    .option("--observe <event>", "for aut: a visible event, as for compare; may be repeated", collect)
    .option("--only <name>", "just this claim, or for dot this process; may be repeated", collect);
}

export type Parsed = CommandOptions & {
  readonly define?: string[];
  readonly include?: string[];
  readonly param?: string[];
  readonly range?: string[];
};

/** `sources` are the files after the first. */
export function optionsOf({ define, include, param, range, ...rest }: Parsed, sources?: string[]): CommandOptions {
  return { ...rest, defines: define, includeFolders: include, params: param, ranges: range, sources };
}
