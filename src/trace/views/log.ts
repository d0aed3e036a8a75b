/** A run as it happens, a line for each step that has something to show. */

import type { Event } from "../../model/draft.ts";
import type { Model } from "../../model/model.ts";
import { actionsOf } from "../../model/moves.ts";
import { processAt, type State } from "../../model/state.ts";
import type { SourceFile } from "../../source/span.ts";
import { printed } from "../printf.ts";
import { changesBetween, eventText, isSilent, rowsOf } from "../steps.ts";
import { clipped, type Paint } from "../style.ts";
import { lineText } from "../text.ts";
import { CYCLE, type View, type Write } from "./view.ts";

export type Detail = "steps" | "globals" | "locals" | "sends" | "receives";

export interface LogOptions {
  /** Needed if it has `values` of its own. */
  readonly model?: Model;
  readonly details: ReadonlySet<Detail>;
  readonly main: SourceFile;
  readonly paint: Paint;
  readonly write: Write;
  /** Takes what the model prints, if that does not go among the lines. */
  readonly print?: Write;
  /** The text for the byte of a `%c`. */
  readonly character?: (byte: number) => string;
}

const MAX_EFFECTS = 16;

function detailOf(event: Event, state: State): Detail | undefined {
  if (event.kind === "store") return processAt(state, event.process)!.locals.has(event.variable) ? "locals" : "globals";
  return ({ send: "sends", receive: "receives", spawn: "steps" } as Partial<Record<string, Detail>>)[event.kind];
}

export function logView({ model, details, main, paint, write, print, character }: LogOptions): View {
  let isMidLine = false;
  const line = (text: string): void => {
    write(`${isMidLine ? "\n" : ""}${text.trimEnd()}\n`);
    isMidLine = false;
  };
  return {
    cycle: () => details.size > 0 && line(paint("yellow", `-- ${CYCLE} --`)),
    step(taken, number) {
      const { before, move, outcome } = taken;
      const label = paint("dim", String(number).padStart(5));
      if (move === "stutter" && details.has("steps")) line(`${label}  (nothing can move)`);
      const rows = rowsOf({ ...taken, outcome: { ...outcome, events: [] } });
      for (const [index, { process: self }] of actionsOf(move).entries()) {
        const { process, span, statement } = rows[index]!;
        const changes = model && details.has("globals") ? changesBetween(before, outcome.state ?? before, model) : [];
        const effects = outcome.events
          .filter((event) => event.process === self && details.has(detailOf(event, before)!))
          .filter(({ kind }) => kind !== "store" || !model?.values)
          .flatMap((event) => eventText(event, outcome.state ?? before) ?? [])
          .concat(changes);
        if (effects.length === 0 && (!details.has("steps") || isSilent(move))) continue;
        const cells = [
          label,
          paint("cyan", process.padEnd(12)),
          paint("dim", `line ${lineText(span, main)}`.padEnd(8)),
          ...(details.has("steps") ? [paint("plain", clipped(statement, 100).padEnd(32))] : []),
          paint("bold", effects.slice(0, MAX_EFFECTS).join(", ") + (effects.length > MAX_EFFECTS ? ", ..." : "")),
        ];
        line(cells.join("  "));
      }
      for (const event of outcome.events) {
        const text = event.kind === "print" ? printed(event.effect, event.values, character) : "";
        if (text === "") continue;
        (print ?? write)(text);
        isMidLine = !print && !text.endsWith("\n");
      }
    },
    end() {
      if (isMidLine) write("\n");
    },
  };
}
