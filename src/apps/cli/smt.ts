/** `weft export --to smt`. */
import type { Model } from "../../model/model.ts";
import { errorIn } from "../../node/load.ts";
import type { Diagnostic } from "../../source/diagnostic.ts";
import { smtOf } from "../../symbolic/export.ts";

export function smtText(file: string, model: Model, only?: readonly string[]): string | Diagnostic[] {
  const fit = (model.properties ?? []).filter(({ variant, assertions, rule }) => variant && assertions && !rule);
  const names = fit.map(({ name }) => name);
  if (names.length === 0)
    return [errorIn(file, "unknown-format", "only the assertions and covers of a module can be written as 'smt'")];
  const unknown = only?.find((name) => !names.includes(name));
  if (unknown !== undefined) {
    const message = `the model has no assertion or cover named '${unknown}'`;
    return [errorIn(file, "unknown-property", message, `it has ${names.join(", ")}`)];
  }
  return smtOf(fit.filter(({ name }) => only?.includes(name) ?? !["race", "settles"].includes(name)));
}
