/** Abstractions of models given as text, and random ones. */
import { abstracted } from "../../src/abstraction/abstract.ts";
import { abstractedFor, answerAbstractly, type Subject } from "../../src/abstraction/answer.ts";
import { abstractionOf } from "../../src/abstraction/groups.ts";
import { Refusal, unlessRefused } from "../../src/abstraction/refusal.ts";
import { readRequests } from "../../src/abstraction/requests.ts";
import { Clock } from "../../src/check/clock.ts";
import { planFor } from "../../src/check/plan.ts";
import type { Model } from "../../src/model/model.ts";
import type { Question } from "../../src/model/property.ts";
import { Slots } from "../../src/model/slots.ts";
import { transitionsOf } from "../../src/model/walk.ts";
import { preprocess } from "../../src/source/preprocess.ts";
import { modelOf } from "./answers.ts";
import { Random } from "./random.ts";
import { randomMessages } from "./random-messages.ts";
import { randomModel } from "./random-model.ts";

/** It never falls back on a concrete search, so every verdict is the abstraction's own. Throws `Refusal`. */
export function subjectOf(model: Model, text: string, refine = 0): Subject {
  const { tokens, files } = preprocess("option", { readFile: () => new TextEncoder().encode(text) });
  const slots = new Slots(model);
  return { slots, abstraction: abstractionOf(slots, readRequests(files[0], tokens, [])), refine, lastLook: 0 };
}

export async function abstractAnswer(question: Question, subject: Subject, settings = {}) {
  const first = abstractedFor(subject, question);
  if (first instanceof Refusal) return { verdict: "refused", ...first.diagnostic };
  const usual = { clock: new Clock(), memory: 2 ** 30, order: "auto", causes: 1, reduce: true, threads: 1 } as const;
  return answerAbstractly(question, planFor(question), { ...usual, ...settings }, subject, first);
}

const DOMAINS =
  "sign parity any auto mod(3) mod(4) points(0) points(1,2) ranges(0,1..2) ranges(1..255) ranges(0,1,2,3)";

export function randomDomains(model: Model, seed: number): string {
  const random = new Random(seed + 2 ** 20);
  const names = [...new Slots(model).names].filter(([slot]) => slot.type.show !== "channel").map(([, name]) => name);
  const domain = () => random.list(1, random.pick([1, 1, 2]), () => random.pick(DOMAINS.split(" "))).join("*");
  return random.list(1, 3, (index) => `${random.pick(index ? names : names.slice(0, 2))}=${domain()}`).join(", ");
}

/** What acts on a rendezvous, or on a match, being disabled. */
const MIXES = ["provided", "unless", "dStep", "priorities", "timeout", "atomic", "random", "sorted", "polls"] as const;

/** A third each: any model, one with a rendezvous among such constructs, and one that is all about messages. */
export function randomCase(seed: number) {
  const random = new Random(seed + 2 ** 22);
  const kind = random.between(0, 2);
  const claims = { ltl: seed % 3 === 0, next: seed % 15 === 0, never: seed % 7 === 0, size: 14 };
  const mix = kind === 1 ? ["rendezvous" as const, ...random.list(2, 4, () => random.pick(MIXES))] : [];
  const text = kind === 2 ? randomMessages(seed) : randomModel(seed, { ...claims, with: mix });
  const model = modelOf(text);
  const field = kind === 2 ? `c0.1=${random.pick(DOMAINS.split(" "))}, ` : "";
  return { text, model, domains: field + randomDomains(model, seed), join: random.chance(0.4) };
}

const MOST_TRANSITIONS = 120;

/** The first of the seed's cases whose abstract model is quick to compile. */
export function smallCase(seed: number) {
  for (let other = seed; ; other += 2 ** 24) {
    const drawn = randomCase(other);
    const made = unlessRefused(() => abstracted({ ...subjectOf(drawn.model, drawn.domains), join: drawn.join }, []));
    if (made instanceof Refusal || made.model.processTypes.flatMap(transitionsOf).length <= MOST_TRANSITIONS)
      return drawn;
  }
}
