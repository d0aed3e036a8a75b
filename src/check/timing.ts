import { binary, constant } from "../model/build.ts";
import type { Effect, Variable } from "../model/model.ts";
import { type Rewritten, rewrite } from "../model/rewrite.ts";
import type { System } from "../model/system.ts";

const MAX_TICKS = 2 ** 31 - 2;

/** The system with a hidden variable that adds up the durations of its steps. `canRewrite` must hold. */
export function withElapsedTime(system: System): Rewritten & { readonly elapsed: Variable } {
  const { model } = system;
  const { span } = model.processTypes[0]!;
  const type = { bits: 32, signed: true };
  const elapsed: Variable = { name: "elapsed", type, dimensions: [], hidden: true, grows: true, internal: true, span };
  const place = { variable: elapsed, indices: [] };
  const now = { kind: "load", place } as const;
  const rewritten = rewrite({ ...system, model: { ...model, globals: [...model.globals, elapsed] } }, (transition) => {
    const { duration, effects } = transition;
    if (!duration) return transition;
    // The limit also keeps reductions from taking the variable for unread.
    const ticks: Effect[] = [
      { kind: "limit", value: binary(">", duration, binary("-", constant(MAX_TICKS), now)), reason: "time overflows" },
      { kind: "assign", place, value: binary("+", now, duration) },
    ];
    return { ...transition, effects: [...ticks, ...effects] };
  });
  return { ...rewritten, elapsed };
}
