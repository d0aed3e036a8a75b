/** A run of a model whose steps are told by their names alone: the names, the waveform, and the last state. */
import type { Model } from "../../model/model.ts";
import { actionsOf } from "../../model/moves.ts";
import { readerOf } from "../../model/rules.ts";
import type { State } from "../../model/state.ts";
import type { Paint } from "../style.ts";
import { waveView } from "./sampled.ts";
import type { View, Write } from "./view.ts";
import { signalsOf } from "./wave.ts";

const LINE_WIDTH = 108;

export function sequenceView(model: Model, paint: Paint, write: Write): View {
  const drawn: string[] = [];
  const signals = signalsOf(model);
  const wave = waveView(model, paint, (text) => drawn.push(text));
  const lines = [""];
  let last: State | undefined;
  const add = (word: string): void => {
    if (lines.at(-1)!.length + word.length >= LINE_WIDTH) lines.push("");
    lines.push(`${lines.pop()} ${word}`);
  };
  return {
    start(state) {
      last = state;
      wave.start?.(state);
    },
    cycle() {
      if (lines.at(-1) !== "") lines.push("");
      add("for ever:");
      wave.cycle?.();
    },
    step(taken, number) {
      add(actionsOf(taken.move)[0]?.transition.statement.text ?? "(nothing can move)");
      last = taken.outcome.state ?? taken.before;
      wave.step(taken, number);
    },
    end() {
      wave.end?.();
      for (const line of lines) write(` ${line ? paint("bold", line) : paint("dim", " (in the initial state)")}\n`);
      if (signals.length > 0) write(`\n${drawn.join("")}`);
      if (last && model.summarise) write(`  ${paint("dim", model.summarise(readerOf(last)))}\n`);
    },
  };
}
