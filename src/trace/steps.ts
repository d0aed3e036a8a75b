/** The steps of a run as rows of plain text, for any kind of display. */
import type { Event } from "../model/draft.ts";
import type { Model } from "../model/model.ts";
import { actionsOf, type Move } from "../model/moves.ts";
import type { State } from "../model/state.ts";
import { durationOf } from "../model/time.ts";
import type { Span } from "../source/span.ts";
import { assignmentText, channelText, messageText, processName, valueText } from "./names.ts";
import { printed } from "./printf.ts";
import type { Taken } from "./run.ts";

/** What one process did in a step. A handshake has two. */
export interface Row {
  readonly process: string;
  readonly statement: string;
  readonly span: Span;
  readonly effects: readonly string[];
}

const MAX_STORES = 8;

/** A model with `values` of its own shows how those change. */
export function rowsOf({ before, move, outcome }: Taken, model?: Model): Row[] {
  const after = outcome.state ?? before;
  return actionsOf(move).map(({ process, transition }, index) => {
    const events = outcome.events.filter(
      (event) => event.process === process && !(model?.values && event.kind === "store"),
    );
    const changes = index === 0 && model ? changesBetween(before, after, model) : [];
    const effects = [...changes, ...events.flatMap((event) => eventText(event, after) ?? [])];
    const shown = effects.length > MAX_STORES ? [...effects.slice(0, MAX_STORES), "..."] : effects;
    const { text, span, actor = processName(before, process) } = transition.statement;
    const exits = transition.effects[0]?.kind === "exit";
    return { process: actor, statement: exits ? "(exits)" : text, span, effects: shown };
  });
}

export function changesBetween(before: State, after: State, model: Model): string[] {
  const old = model.values?.(before);
  return [...(model.values?.(after) ?? [])].flatMap(([name, text]) =>
    old?.get(name) === text ? [] : `${name} = ${text}`,
  );
}

export function isSilent(move: Move): boolean {
  return move !== "stutter" && move.transition.statement.isSilent === true;
}

/** A step as it is shown: together with the silent steps after it. */
export interface Told {
  readonly taken: Taken;
  /** Its place in the run. */
  readonly index: number;
  /** The ticks of model time at its end. */
  readonly elapsed: number;
}

/** Silent steps before the first of the others are left out. */
export function* toldSteps(steps: Iterable<Taken>): Generator<Told> {
  let told: Told | undefined;
  let [index, elapsed] = [-1, 0];
  for (const taken of steps) {
    index++;
    elapsed += durationOf(taken.before, taken.move);
    if (!isSilent(taken.move)) {
      if (told) yield told;
      told = { taken, index, elapsed };
    } else if (told) {
      const { state = taken.before, faults } = taken.outcome;
      const events = [...told.taken.outcome.events, ...taken.outcome.events];
      told = { ...told, taken: { ...told.taken, outcome: { state, events, faults } } };
    }
  }
  if (told) yield told;
}

export function eventText(event: Event, state: State): string | undefined {
  switch (event.kind) {
    case "store":
      return event.value === event.old || event.variable.internal
        ? undefined
        : assignmentText(event.variable, event.element, event.value, state);
    case "send":
    case "receive": {
      const sign = event.kind === "send" ? "!" : "?";
      return `${channelText(event.channel, state)}${sign}${messageText(event.message, event.channel, state)}`;
    }
    case "print":
      return `prints ${JSON.stringify(printed(event.effect, event.values).replace(/\n$/, ""))}`;
    case "spawn": {
      const values = event.values.map((value, index) => valueText(value, event.type.locals[index]!.type, state));
      return `starts ${event.type.name}[${event.child}]${values.length > 0 ? `(${values.join(", ")})` : ""}`;
    }
    case "failure":
      return undefined;
  }
}
