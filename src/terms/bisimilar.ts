/**
 * Stateless bisimilarity (the PAFSV paper, Definition 4): each step of one term is matched by the other under
 * every valuation, and the values may change between any two steps. Pairs of terms are explored on the fly, and one
 * is refuted once some step of it has no answer left, so a difference is found even between terms that keep growing.
 */
import type { Decision, Limits } from "../model/own.ts";
import { positionOf } from "../source/span.ts";
import { type Valuation, type Variable, valueText } from "./expression.ts";
import { listenedTo, variablesOf } from "./facts.ts";
import { GROWTH, Outgrown } from "./problem.ts";
import { labelOf, patienceOf, stepsOf, told } from "./rules.ts";
import { MAX_GROWTH } from "./run.ts";
import { DONE, headsOf, type Term, termsUnder } from "./term.ts";

const MAX_PAIRS = 200_000;
const MAX_VALUATIONS = 2 ** 20;
const MAX_SHOWN = 20;
const SIDES = ["left", "right"];

interface Pair {
  readonly terms: readonly [Term, Term];
  /** The challenges that it is an answer to. */
  readonly answers: Challenge[];
  refutation?: Challenge;
}

/** A step of one side, which the other must match. */
interface Challenge {
  readonly pair: Pair;
  readonly side: number;
  readonly values: Valuation;
  readonly move: Move;
  /** How many answers are not refuted. */
  open: number;
  /** The answer that was refuted last. */
  best?: Pair;
}

interface Move {
  /** Such as `do aa(x,1)`. Moves match if these are equal. */
  readonly text: string;
  readonly next: Term;
  readonly source?: Term;
}

const rangeOf = ({ range }: Variable): readonly [number, number] => range ?? [0, 1];

function* valuationsOf(variables: readonly Variable[]): Generator<Valuation> {
  const values = new Map(variables.map((each) => [each, rangeOf(each)[0]]));
  for (;;) {
    yield new Map(values);
    const at = variables.findIndex((each) => values.get(each)! < rangeOf(each)[1]);
    if (at < 0) return;
    for (const each of variables.slice(0, at)) values.set(each, rangeOf(each)[0]);
    values.set(variables[at]!, values.get(variables[at]!)! + 1);
  }
}

function movesOf(term: Term, values: Valuation, awaited: readonly Variable[]): Move[] {
  const moves = stepsOf(term, values).map((step): Move => {
    const isTold = (variable: Variable): boolean =>
      step.marks.length === 1 && "variable" in step.marks[0]! && step.marks[0].variable === variable;
    const changes = [...step.writes].filter(([each, value]) => value !== values.get(each) && !isTold(each));
    const effect = changes.length > 0 ? ` (making ${valuesText(new Map(changes))})` : "";
    const text = `do ${labelOf(step)}${effect}${step.next === DONE ? " and terminate" : " and go on"}`;
    return { text, next: step.next, source: step.source };
  });
  const later = patienceOf(term, values)?.after(1);
  if (later) moves.push({ text: "let a tick pass", next: later });
  for (const variable of awaited)
    for (const change of valuationsOf([variable]))
      moves.push({ text: `see another process make ${valuesText(change)}`, next: told(term, values, change) });
  return moves;
}

function valuesText(values: Valuation): string {
  return Array.from(values, ([{ name }, value]) => `${name} = ${valueText(value)}`)
    .sort()
    .join(", ");
}

export function decideBisimilar(left: Term, right: Term, limits: Limits): Decision {
  const game = new Game(limits);
  const root = game.pairOf(left, right);
  const reason = game.play(root);
  const figures = { states: game.pairs.size, transitions: game.challenges };
  if (root.refutation) return { verdict: "violated", ...explanationOf(root), ...figures };
  const variables = variablesOf(termsUnder([left, right]));
  const readsTime = variables.some(({ role }) => role === "time");
  const doubt = reason ?? (readsTime ? "the terms read 'time', and only the times 0 and 1 were tried" : undefined);
  if (doubt) return { verdict: "inconclusive", message: doubt, ...figures };
  const ranges = variables.map((each) => `${each.name} in ${rangeOf(each).join("..")}`).sort();
  return { verdict: "holds", message: `bisimilar${ranges.length > 0 ? ` for ${ranges.join(", ")}` : ""}`, ...figures };
}

class Game {
  readonly pairs = new Map<string, Pair>();
  challenges = 0;

  constructor(private readonly limits: Limits) {}

  pairOf(left: Term, right: Term): Pair {
    const key = `${left.id} ${right.id}`;
    if (!this.pairs.has(key)) this.pairs.set(key, { terms: [left, right], answers: [] });
    return this.pairs.get(key)!;
  }

  /** Tells why some pairs were left out, if any were. */
  play(root: Pair): string | undefined {
    let reason: string | undefined;
    for (const pair of this.pairs.values()) {
      if (root.refutation) break;
      if (this.pairs.size > MAX_PAIRS) return `there are more than ${MAX_PAIRS} pairs of terms to compare`;
      try {
        this.expand(pair);
      } catch (thrown) {
        if (!(thrown instanceof Outgrown)) throw thrown;
        if (thrown.message === GROWTH || this.limits.stopped()) return thrown.message;
        reason ??= thrown.message;
      }
    }
    return reason;
  }

  private expand(pair: Pair): void {
    const { terms } = pair;
    if (terms[0] === terms[1]) return;
    if (terms.some(({ growth }) => growth > MAX_GROWTH / 4)) throw new Outgrown(GROWTH);
    const heads = terms.flatMap(headsOf);
    const [variables, awaited] = [variablesOf(heads), listenedTo(heads)];
    const count = variables.reduce((product, each) => product * (rangeOf(each)[1] - rangeOf(each)[0] + 1), 1);
    if (count > MAX_VALUATIONS) throw new Outgrown(`a step depends on more than ${MAX_VALUATIONS} valuations`);
    const posed = new Set<string>();
    for (const values of valuationsOf(variables)) {
      const stop = this.limits.stopped();
      if (stop) throw new Outgrown(stop);
      const moves = terms.map((term) => movesOf(term, values, awaited));
      for (const side of [0, 1])
        for (const move of moves[side]!) {
          const replies = moves[1 - side]!.filter(({ text }) => text === move.text).map(({ next }) => next);
          const key = `${side} ${move.next.id} ${replies.map(({ id }) => id)}`;
          if (posed.has(key)) continue;
          posed.add(key);
          this.pose({ pair, side, values, move, open: 0 }, replies);
          if (pair.refutation) return;
        }
    }
  }

  private pose(challenge: Challenge, replies: readonly Term[]): void {
    const { side, move } = challenge;
    this.challenges++;
    for (const reply of new Set(replies)) {
      const answer = side === 0 ? this.pairOf(move.next, reply) : this.pairOf(reply, move.next);
      if (answer.refutation) challenge.best = answer;
      else {
        challenge.open++;
        answer.answers.push(challenge);
      }
    }
    const lost = challenge.open === 0 ? [challenge] : [];
    for (const each of lost) {
      if (each.pair.refutation) continue;
      each.pair.refutation = each;
      for (const earlier of each.pair.answers) {
        earlier.best = each.pair;
        if (--earlier.open === 0) lost.push(earlier);
      }
    }
  }
}

function explanationOf(root: Pair): Pick<Decision, "message" | "details"> {
  const play = [root.refutation!];
  for (const { best } of play) if (best) play.push(best.refutation!);
  const lines = play.map(({ side, values, move, best }, index) => {
    const given = values.size > 0 ? `with ${valuesText(values)}, ` : "";
    const place = move.source ? ` (line ${positionOf(move.source.span).line})` : "";
    const answer = best ? "follows" : "cannot";
    return `${index + 1}. ${given}the ${SIDES[side]} can ${move.text}${place}; the ${SIDES[1 - side]} ${answer}`;
  });
  const steps = play.length - 1;
  const after = steps === 0 ? "" : `after ${steps} step${steps === 1 ? "" : "s"}, `;
  const message = `the terms differ: ${after}${lines.at(-1)!.replace(/^\d+\. /, "")}`;
  const details =
    lines.length > MAX_SHOWN ? [...lines.slice(0, MAX_SHOWN / 2), "...", ...lines.slice(-MAX_SHOWN / 2)] : lines;
  return { message, details: steps === 0 ? undefined : details };
}
