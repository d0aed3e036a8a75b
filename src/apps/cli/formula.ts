/** `weft formula`: what it takes. Its work is loaded only when it is asked for. */
import { type Command, Option } from "commander";
import { collect, optionsOf, type Parsed, withSettings } from "./arguments.ts";

export function addFormulaCommand(weft: Command, exitWith: (code: number) => void): void {
  const command = weft
    .command("formula")
    .description("derive logical formulae from the functions of a C++ or SystemC program")
    .argument("<file...>");
  withSettings(command, ["defines", "includeFolders", "top"])
    .option("--only <function>", "just this function; may be repeated", collect)
    .addOption(new Option("--to <format>", "the format").choices(["text", "smt", "dot"]).default("text"))
    .option("--post <condition>", "ask whether the formula implies this; may be repeated", collect)
    .option("--json", "print one JSON object")
    .action(async (files: string[], options: Parsed) =>
      exitWith(await (await import("./formulae.ts")).runFormula(files, optionsOf(options))),
    );
}
