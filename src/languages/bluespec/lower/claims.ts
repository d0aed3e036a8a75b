/** Properties, over the names inside the top module, with `fired(action)` and `enabled(action)`. */
import { substitute } from "../../../logic/walk.ts";
import { termsUnder } from "../../../model/bits/walk.ts";
import type { Claim } from "../../../model/model.ts";
import { isWire, VIEWS } from "../design.ts";
import type { Context } from "../elaborate/context.ts";
import { bare } from "../elaborate/guards.ts";
import { test } from "../elaborate/patterns.ts";
import type { Scope } from "../elaborate/scope.ts";
import { bool } from "../elaborate/values.ts";
import type { Requirement } from "../parse/formulas.ts";
import { didYouMean, fail, unsupported } from "../problem.ts";
import { reader } from "../schedule/cycle.ts";
import type { Builder } from "./builder.ts";

const BUILT_IN = ["deadlock", "assertions", "refinement"];

export function claimsOf(
  requirements: readonly Requirement[],
  builder: Builder,
  scope: Scope,
  context: Context,
): Claim[] {
  const { design, storage } = builder;
  context.prober = (question, { file, start, end }) => {
    const [name, span] = [file.text.slice(start, end), { file, start, end }];
    const names = design.actions.map((each) => each.name);
    const action =
      design.actions[names.indexOf(name)] ??
      fail("unknown-name", `there is no action '${name}'`, span, didYouMean(name, names));
    return bool(question === "enabled" ? action.guard : builder.fired(action));
  };
  const unknowns = new Set([
    design.time,
    ...design.actions.flatMap(({ parameters = [] }) => parameters.map(({ term }) => term)),
  ]);
  const taken = new Set(BUILT_IN);
  let unnamed = 0;
  return requirements.map(({ name = `ltl_${unnamed++}`, formula: written, span }) => {
    if (taken.has(name)) fail("duplicate-name", `there is already a property '${name}'`, span);
    taken.add(name);
    const formula = substitute(written, (atom) => {
      const term = bare(test(atom, scope, context).term);
      for (const part of termsUnder([term])) {
        const primitive = VIEWS.get(part)?.primitive;
        if (primitive && isWire(primitive))
          fail(
            "wire-in-property",
            `the wire '${primitive.name}' is no part of the state`,
            atom.span,
            "use fired(...) of the action that writes it",
          );
        if (unknowns.has(part))
          unsupported("a property that depends on the time or on a method's arguments", atom.span);
      }
      const text = atom.span.file.text.slice(atom.span.start, atom.span.end);
      return {
        kind: "atom",
        atom: { expression: storage.expression(reader()(term), atom.span), text, span: atom.span },
      };
    });
    return { kind: "formula", name, formula, span };
  });
}
