/** What the time-course analysis knows at each line and tick, given the condition of a property. */
import { and, eq, literal, not, slice, type Term } from "../../../model/bits/terms.ts";
import { positionOf } from "../../../source/span.ts";
import { type Frame, inputsIn } from "../../../symbolic/machine.ts";
import { type Solver, valuationOf, type Work } from "../../../symbolic/solver.ts";
import type { IntegerType } from "../cpp/core.ts";
import { fromAnyWait } from "./course.ts";
import { type NamedRule, reachOf } from "./monitor.ts";
import type { Probe, Probed } from "./probes.ts";

interface Known {
  readonly text: string;
  readonly term: Term;
}

const tickText = (tick: number): string => (tick === 0 ? "T" : tick > 0 ? `T+${tick}` : `T${tick}`);

export function* factsOf(probed: Probed, rule: NamedRule, history: number, newSolver: () => Solver): Work<string[]> {
  const [run, solver] = yield* fromAnyWait(probed.problem.machine, probed.lowering.world, newSolver);
  while (run.frames.length <= history + reachOf(rule)) run.extend();
  solver.assert(run.frames[history + rule.condition.last]!.at(probed.seen(probed.premiseOf(rule), "cycle").yes));
  if (!(yield* solver.allows([]))) return [];
  const teller = new Teller(solver);
  const shown = probed.probes.filter(({ kind, branch }) => kind !== "premise" && (branch?.of ?? "if") === "if");
  const reads = shown.filter(({ kind }) => kind === "read");
  const steps = shown.filter(({ kind, isPartial }) => kind !== "read" && !isPartial);
  steps.sort((a, b) => positionOf(a.span).line - positionOf(b.span).line);
  const lines: string[] = [];
  for (const [at, frame] of run.frames.entries()) {
    const tick = tickText(at - history);
    for (const probe of at === run.frames.length - 1 && reachOf(rule) > 0 ? reads : [...reads, ...steps]) {
      const fact = yield* factAt(probed, probe, frame, tick, teller);
      const place = probe.kind === "read" ? "read" : `line ${positionOf(probe.span).line}`;
      if (fact) lines.push(`  ${tick.padEnd(5)} ${place.padEnd(9)} ${fact}`);
    }
  }
  return lines;
}

function* factAt(probed: Probed, probe: Probe, frame: Frame, tick: string, teller: Teller): Work<string | undefined> {
  const { kind, name, type } = probe;
  const seen = probed.seen(probe, "cycle");
  const [runs, value] = [frame.at(seen.runs), frame.at(seen.value)];
  if (!(yield* teller.solver.allows([runs]))) return undefined;
  const said = yield* teller.describe(value, type, runs);
  const isCertain = !(yield* teller.solver.allows([not(runs)]));
  if (isCertain && kind !== "test" && !said?.startsWith("="))
    teller.known.push({
      term: value,
      text: `${name}(${tick}${kind === "read" ? "" : `, line ${positionOf(probe.span).line}`})`,
    });
  const subject = kind === "test" ? "the test" : kind === "drive" ? `${name} (written)` : name;
  return said && `${subject} ${said}${isCertain ? "" : ", if the line runs"}`;
}

class Teller {
  /** Values that have a name, of which later ones may be copies. */
  readonly known: Known[] = [];

  constructor(readonly solver: Solver) {}

  /** As a constant, a copy or the negation of a known value, or an interval. Nothing if it can be anything. */
  *describe(value: Term, type: IntegerType, when: Term): Work<string | undefined> {
    const { solver } = this;
    const alike = this.known.filter(({ term }) => term.width === value.width);
    const negated = value.width === 1 ? alike.map(({ term, text }) => ({ term: not(term), text: `!${text}` })) : [];
    const inputs = inputsIn([value, ...alike.map(({ term }) => term)]);
    yield* solver.allows([when]);
    const example = valuationOf(solver.values(inputs));
    const constant = { term: literal(value.width, example(value)), text: numberText(example(value), type) };
    for (const { term, text } of [constant, ...alike, ...negated].filter((c) => example(c.term) === example(value)))
      if (!(yield* solver.allows([when, not(eq(value, term))]))) return `= ${text}`;
    const [least, most] = [yield* this.extreme(value, type, when, false), yield* this.extreme(value, type, when, true)];
    if (numberOf(most, type) - numberOf(least, type) + 1n === 1n << BigInt(value.width)) return undefined;
    return `in ${numberOf(least, type)}..${numberOf(most, type)}`;
  }

  /** Bit by bit, from the top. */
  private *extreme(value: Term, { signed }: IntegerType, when: Term, isMost: boolean): Work<bigint> {
    let [fixed, bits] = [when, 0n];
    const top = value.width - 1;
    const wanted = (bit: number): boolean => isMost !== (signed && bit === top);
    const end = Array.from({ length: value.width }, (_, bit) => BigInt(wanted(bit)) << BigInt(bit)).reduce(
      (a, b) => a | b,
    );
    if (yield* this.solver.allows([when, eq(value, literal(value.width, end))])) return end;
    for (let bit = top; bit >= 0; bit--) {
      const wish = wanted(bit) ? slice(value, bit, 1) : not(slice(value, bit, 1));
      const isGranted = yield* this.solver.allows([fixed, wish]);
      if (isGranted) fixed = and(fixed, wish);
      if (isGranted === wanted(bit)) bits |= 1n << BigInt(bit);
    }
    return bits;
  }
}

const numberOf = (bits: bigint, { width, signed }: IntegerType): bigint => (signed ? BigInt.asIntN(width, bits) : bits);

function numberText(bits: bigint, type: IntegerType): string {
  const value = numberOf(bits, type);
  return type.names?.get(value) ?? (type.width === 1 ? String(value !== 0n) : String(value));
}
