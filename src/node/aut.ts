/** `weft export --to aut`, from a file name to the text. */

import { autOf } from "../compare/aut.ts";
import { Observation, sharedSelectors } from "../compare/observation.ts";
import { hasErrors } from "../source/diagnostic.ts";
import { type CompareOptions, Inquiry, reveal, selectorFor } from "./comparison.ts";
import { errorIn } from "./load.ts";
import { inputOf } from "./options.ts";

/** There is no text unless all states were found. */
export async function autOfFile(
  file: string,
  options: CompareOptions,
): Promise<{ inquiry: Inquiry; chunks?: Iterable<string> }> {
  const inquiry = new Inquiry([{ ...inputOf(file, options), purpose: "compare" }], options);
  const { diagnostics } = inquiry;
  const { model } = inquiry.models[0]!;
  if (!model) return { inquiry };
  const named = options.observe?.flatMap((text) => {
    const selector = selectorFor(text, [model]);
    if (!("kind" in selector)) diagnostics.push(errorIn(file, "bad-event", selector.message, selector.suggestion));
    return "kind" in selector ? selector : [];
  });
  if (hasErrors(diagnostics)) return { inquiry };
  reveal(model);
  const result = await autOf(
    new Observation(model, named ?? sharedSelectors(model, model), []),
    inquiry.settingsFor("states"),
  );
  if (!("gap" in result)) return { inquiry, chunks: result };
  diagnostics.push(errorIn(file, "incomplete", `not all states can be found: ${result.gap}`));
  return { inquiry };
}
