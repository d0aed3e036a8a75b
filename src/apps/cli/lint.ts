/** `weft lint`. */
import { irrelevantTo } from "../../check/irrelevant.ts";
import { ownOf, propertiesOf } from "../../model/property.ts";
import { load } from "../../node/load.ts";
import { inputOf } from "../../node/options.ts";
import { reportOf } from "../../node/report.ts";
import { hasErrors } from "../../source/diagnostic.ts";
import type { CommandOptions } from "./check.ts";
import { EXIT_CODES, paint, print, printDiagnostics } from "./output.ts";

export function runLint(file: string, options: CommandOptions): number {
  const input = inputOf(file, options);
  const loaded = load(input);
  // A model that can only be simulated has nothing wrong with it.
  const isForSimulation = loaded.diagnostics.some(({ code }) => code === "not-verifiable");
  const { model, diagnostics } = isForSimulation ? load({ ...input, purpose: "edit" }) : loaded;
  const irrelevant = (model ? propertiesOf(model) : [])
    .filter((property) => !ownOf(property))
    .map((property) => ({
      property: property.name,
      variables: irrelevantTo({ model: model!, property, fairness: "none", assertions: true, endStates: true }),
    }));
  if (options.json) {
    print([JSON.stringify({ ...reportOf({ diagnostics, results: [], trails: new Map() }), irrelevant }, null, 2)]);
  } else {
    printDiagnostics(diagnostics);
    print(
      irrelevant
        .filter(({ variables }) => variables.length > 0)
        .map(({ property, variables }) => `${paint("bold", property)} does not depend on ${variables.join(", ")}`),
    );
  }
  return hasErrors(diagnostics) ? EXIT_CODES.error : 0;
}
