/** The commands of `weft`. */

import { Command, CommanderError, Option } from "commander";
import { SETTING_NAMES } from "../../model/settings.ts";
import type { CompareOptions } from "../../node/comparison.ts";
import { errorIn } from "../../node/load.ts";
import { pauseOptimiser } from "../../node/machine.ts";
import { languageFor, openLanguage } from "../../service/languages.ts";
import { addClusterCommands } from "../cluster/commands.ts";
import type { OpenOptions } from "../workbench/server/open.ts";
import {
  collect,
  optionsOf,
  type Parsed,
  withChannelOptions,
  withCheckOptions,
  withCompareOptions,
  withExportOptions,
  withExtraChecks,
  withInputOptions,
  withMacroOptions,
  withPropertyOptions,
  withSearchOptions,
  withSettings,
  withSimulationOptions,
  withTeachOptions,
  withViewOptions,
  withWalkOptions,
} from "./arguments.ts";
import { reportFault } from "./fault.ts";
import { addFormulaCommand } from "./formula.ts";
import type { LtlOptions } from "./ltl.ts";
import { EXIT_CODES, printJson } from "./output.ts";

/** Put in by the build. */
declare const WEFT_VERSION: string;

function exitWith(code: number): void {
  process.exitCode = code;
}

/** Those of all files that the command names, itself or through a trail. */
async function openLanguages(command: Command): Promise<void> {
  const { language, trail = command.name() === "replay" ? command.args[0] : undefined } = command.opts();
  const isCpp = command.args.some((file) => languageFor(file, language)?.name === "systemc");
  const resume = isCpp ? pauseOptimiser() : undefined;
  for (const file of command.args) await openLanguage(file, language);
  resume?.();
  if (trail !== undefined) await (await import("../../node/replay.ts")).openLanguageOfTrail(trail);
}

/** Two hardware modules are compared by checking their product. */
async function compareModules(command: Command, first: string, second: string): Promise<void> {
  const { against, relation, observe, hide, observeInputs, ...options } = command.opts<Parsed & CompareOptions>();
  const isOther = command.getOptionValueSource("relation") === "cli" && relation !== "bisimulation";
  if (isOther || observe || hide || observeInputs)
    command.error("error: modules are compared by bisimilarity of their ports; name them with --top and --against");
  const versus = { versus: second, versusTop: against ?? options.versusTop };
  exitWith(await (await import("./check.ts")).runCheck(first, { ...optionsOf(options), ...versus }));
}

function commands(): Command {
  const weft = new Command("weft")
    .description("Explores every behaviour of a model, and says whether its properties hold.")
    .version(WEFT_VERSION)
    .exitOverride()
    .showSuggestionAfterError()
    .hook("preAction", (_, command) => openLanguages(command))
    .addHelpText("after", "\nExit codes: 0 holds, 1 violated, 2 bad usage or input, 3 inconclusive, 4 a fault in Weft");

  const check = weft.command("check").description("verify every property of a model").argument("<file...>");
  withSearchOptions(
    withChannelOptions(withExtraChecks(withCheckOptions(withPropertyOptions(withInputOptions(check))))),
  ).action(async ([file, ...more]: string[], options: Parsed) => {
    exitWith(await (await import("./check.ts")).runCheck(file!, optionsOf(options, more)));
  });

  const find = weft
    .command("find")
    .description("find a run that satisfies a formula")
    .argument("<file>")
    .argument("<formula>");
  withSearchOptions(withChannelOptions(withInputOptions(find))).action(
    async (file: string, formula: string, options: Parsed) =>
      exitWith(await (await import("./check.ts")).runFind(file, formula, optionsOf(options))),
  );

  const compare = weft.command("compare").description("compare the visible events of two models").arguments("<a> [b]");
  withWalkOptions(withCompareOptions(compare)).action(
    async (first: string, second: string | undefined, options: Parsed) => {
      if (second && languageFor(first, options.language)?.takes.includes("versus"))
        await compareModules(compare, first, second);
      else exitWith(await (await import("./compare.ts")).runCompare(first, second, optionsOf(options)));
    },
  );

  const channels = weft.command("channels").description("find how full each channel gets").argument("<file>");
  withWalkOptions(channels).action(async (file: string, options: Parsed) =>
    exitWith(await (await import("./compare.ts")).runChannels(file, optionsOf(options))),
  );

  const simulate = weft.command("simulate").description("make one run of a model").argument("<file...>");
  withViewOptions(withSimulationOptions(simulate)).action(async ([file, ...more]: string[], options: Parsed) =>
    exitWith((await import("./simulate.ts")).runSimulate(file!, optionsOf(options, more))),
  );

  const replay = weft.command("replay").description("show a counterexample again").argument("<trail>");
  withViewOptions(replay).action(async (trail: string, options: Parsed) =>
    exitWith((await import("./replay.ts")).runReplay(trail, options)),
  );

  const lint = weft
    .command("lint")
    .description("report errors and likely slips, without searching")
    .argument("<file...>");
  withPropertyOptions(withInputOptions(lint)).action(async ([file, ...more]: string[], options: Parsed) =>
    exitWith((await import("./lint.ts")).runLint(file!, optionsOf(options, more))),
  );

  weft
    .command("ltl")
    .description("print the automaton of a formula")
    .argument("<formula>")
    .addOption(new Option("--to <format>", "the format").choices(["never", "hoa", "dot"]).default("never"))
    .addOption(
      new Option("--syntax <kind>", "as in an ltl block, or as for spin -f")
        .choices(["block", "spin"])
        .default("block"),
    )
    .option("--negate", "translate its negation, which is the claim that checks it", false)
    .action(async (formula: string, options: LtlOptions) =>
      exitWith((await import("./ltl.ts")).runLtl(formula, options)),
    );

  const teach = weft.command("teach").description("check one property, and tell every step").argument("<file>");
  withTeachOptions(teach).action(async (file: string, options: Parsed) =>
    exitWith((await import("./teach.ts")).runTeach(file, optionsOf(options))),
  );

  const write = weft.command("export").description("write a model in another form").argument("<file...>");
  withExportOptions(write).action(async ([file, ...more]: string[], options: Parsed) =>
    exitWith(await (await import("./export.ts")).runExport(file!, optionsOf(options, more))),
  );

  addFormulaCommand(weft, exitWith);
  addClusterCommands(weft);

  withMacroOptions(weft.command("lsp").description("serve an editor, by the Language Server Protocol"))
    .option("--stdio", "talk on standard input and output, as it does anyway")
    .option("--clientProcessId <pid>", "end when this process does")
    .action(async (options: Parsed) => (await import("../lsp/server.ts")).runServer(WEFT_VERSION, optionsOf(options)));

  withSettings(weft.command("open").description("edit, check and simulate models in a browser"), SETTING_NAMES)
    .argument("[file]", "a model, or a folder")
    .option("--folder <folder>", "the only folder that may be read and written (default: the model's)")
    .option("--port <n>", "listen on this port; 0 takes any that is free")
    .option("--no-browser", "only print the address")
    .option("--allow-c", "allow embedded C in checks")
    .option("--link <file>", "link embedded C with this source, object or -lNAME; may be repeated", collect)
    .option("--static <folder>", "write the workbench there as one page that needs no server, and exit")
    .action(async (file: string | undefined, options: OpenOptions) =>
      exitWith(await (await import("../workbench/server/open.ts")).runOpen(file, options)),
    );

  // These two are here for the help alone: their flags follow Spin's rules, so start.ts hands them over unread.
  weft.command("spin").description("take Spin's flags; 'weft spin --' lists them");
  weft.command("pan").description("take the flags of Spin's verifier; 'weft pan --' lists them");
  weft
    .command("shim")
    .description("put a 'spin' command that starts Weft in a folder")
    .argument("<folder>")
    .action(async (folder: string) => exitWith((await import("../spin/shim.ts")).runShim(folder)));
  return weft;
}

/** Scripts get their JSON object whatever goes wrong. */
function giveUp(error: unknown): void {
  const isUsage = error instanceof CommanderError;
  if (isUsage && error.exitCode === 0) return;
  const message = error instanceof Error ? error.message.replace(/^error: /, "") : String(error);
  if (!isUsage) reportFault(error);
  if (process.argv.includes("--json"))
    printJson({ diagnostics: [errorIn("", isUsage ? "usage" : "internal", message)] });
  exitWith(isUsage ? EXIT_CODES.error : EXIT_CODES.internal);
}

// A reader such as `head` may close the pipe early. The exit code still tells the verdict.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") exitWith(EXIT_CODES.error);
});
commands().parseAsync().catch(giveUp);
