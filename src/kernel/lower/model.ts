/** A program as a Model. */
import type { Term } from "../../model/bits/terms.ts";
import { split } from "../../model/bits/words.ts";
import type { Expression, Model } from "../../model/model.ts";
import type { Signal } from "../../model/own.ts";
import type { Wave } from "../design.ts";
import { isDefined } from "../nodes.ts";
import { read } from "../reads.ts";
import { timeScaleOf } from "../time.ts";
import { processOf } from "./emit.ts";
import type { Program } from "./program.ts";
import { Storage } from "./storage.ts";
import { Teller } from "./teller.ts";
import { claimsOf } from "./temporal.ts";

export function modelOf(program: Program): { model: Model; teller: Teller; isOver?: Expression } {
  const { design } = program.kernel;
  const storage = new Storage(design.span);
  const signals = design.waves.flatMap((wave) => signalOf(wave, storage) ?? []);
  const [type, spots] = processOf(design.name, program.start, storage, design.span);
  const claims = claimsOf(program, (term) => storage.expression(term)!);
  const { latches } = program.observer;
  const isOver = latches && storage.expression(read(latches.over));
  const teller = new Teller(program, storage, spots);
  const model: Model = {
    globals: storage.globals,
    processTypes: [type],
    initial: [{ type, priority: 1 }],
    prioritised: false,
    monitors: [],
    claims,
    signals,
    time: timeScaleOf(design.tick),
    values: (state) => teller.values(state),
    waiting: (state) => teller.waiting(state),
  };
  return { model, teller, isOver };
}

/** Nothing if a term is too large for an expression. */
function signalOf({ name, value, unknown, signed }: Wave, storage: Storage): Signal | undefined {
  const wordsOf = (term: Term): Expression[] | undefined => {
    const words = split(term).map((word) => storage.expression(word));
    return words.every(isDefined) ? words : undefined;
  };
  const [words, unknowns] = [wordsOf(value), unknown && wordsOf(unknown)];
  return words && (unknowns || !unknown) ? { name, bits: value.width, words, unknown: unknowns, signed } : undefined;
}
