/** A deadlock in the design's own terms: its rules, and the state that their guards read. */
import { termsUnder } from "../../../model/bits/walk.ts";
import type { Variable } from "../../../model/model.ts";
import type { Failure, Waiting } from "../../../model/own.ts";
import type { State } from "../../../model/state.ts";
import { type Design, VIEWS } from "../design.ts";
import type { Storage } from "./storage.ts";

const MAX_LISTED = 6;

function listed(items: readonly string[]): string {
  const more = items.length > MAX_LISTED ? ` and ${items.length - MAX_LISTED} more` : "";
  return items.slice(0, MAX_LISTED).join(", ") + more;
}

export function deadlockOf({ actions }: Design): (failure: Failure) => string | undefined {
  const rules = `the ${actions.length === 1 ? "rule" : "rules"} ${listed(actions.map(({ name }) => name))}`;
  const message = actions.length === 0 ? "the design has no rule" : `${rules} can never fire`;
  return ({ kind }) => (kind === "invalid-end" ? `deadlock: ${message}` : undefined);
}

function held(variable: Variable, { globals }: State): string {
  const { name, type } = variable;
  const value = globals.get(variable)?.[0] ?? 0;
  const label =
    type.show === "boolean" ? value !== 0 : typeof type.show === "object" ? type.show.get(value) : undefined;
  return `${name} = ${label ?? (type.signed ? value : value >>> 0)}`;
}

export function waitingOf({ actions }: Design, storage: Storage): (state: State) => Waiting[] {
  return (state) =>
    actions.map(({ name, guard, span }) => {
      const cells = new Set(termsUnder([guard]).flatMap((term) => VIEWS.get(term)?.cell ?? []));
      const values = [...cells].flatMap(
        (cell) =>
          storage.parts.get(cell)?.map(({ variable }) => held(variable, state)) ?? `nothing writes ${cell.name}`,
      );
      const because = listed([...new Set(values)]) || "it is false";
      return { actor: name, statement: { text: "its guard", span }, because };
    });
}
