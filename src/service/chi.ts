/** Chi, with its comparisons as properties. The language finds the behaviour of each side, and `compare` decides. */
import { Clock } from "../check/clock.ts";
import { compareOpen, type Likeness, OPEN_RELATIONS, type OpenRelation } from "../compare/open.ts";
import { type Comparison, read as readChi, readSides } from "../languages/chi/index.ts";
import { Cut } from "../languages/chi/open.ts";
import { Refusal } from "../languages/chi/refusal.ts";
import { plainLocation } from "../model/build.ts";
import type { Model } from "../model/model.ts";
import type { Decision, Limits, OwnProperty } from "../model/own.ts";
import type { Reading, ReadSettings } from "../model/reading.ts";
import type { Host } from "../source/host.ts";

const MAX_STEPS = 40;

export function read(path: string, host: Host, settings: ReadSettings): Reading {
  const { comparisons = [], ...reading } = readChi(path, host, settings);
  if (!comparisons[0]) return reading;
  const further = comparisons.flatMap((comparison) => propertiesOf(comparison, OPEN_RELATIONS));
  const model = reading.model ?? emptyModel(comparisons[0]);
  return { ...reading, model: { ...model, further: [...(model.further ?? []), ...further] } };
}

/** For `weft compare`: the `//@ compare` lines of one file, or one process or model of each of two. */
export function readComparisons(
  sides: readonly { readonly path: string; readonly top?: string }[],
  host: Host,
  settings: ReadSettings,
  relations: readonly OpenRelation[] = OPEN_RELATIONS,
): Reading {
  const { comparisons = [], ...reading } = readSides(sides, host, settings);
  const properties = comparisons.flatMap((comparison) => propertiesOf(comparison, relations));
  return { ...reading, model: comparisons[0] && { ...emptyModel(comparisons[0]), properties } };
}

function emptyModel({ span }: Comparison): Model {
  const locations = [{ ...plainLocation([], span), validEnd: true }];
  const type = { name: "nothing", locals: [], parameters: 0, locations, start: 0, span };
  const initial = [{ type, priority: 1 }];
  return { globals: [], processTypes: [type], initial, prioritised: false, monitors: [], claims: [], properties: [] };
}

function propertiesOf(comparison: Comparison, relations: readonly OpenRelation[]): OwnProperty[] {
  return relations.map((relation) => ({
    kind: "safety",
    name: comparison.name ? `${comparison.name}.${relation}` : relation,
    span: comparison.span,
    assertions: false,
    endStates: false,
    decide: (limits) => decide(comparison, relation, limits),
  }));
}

async function decide({ sides }: Comparison, relation: OpenRelation, limits: Limits): Promise<Decision> {
  const likeness: Likeness = { states: 0, transitions: 0 };
  const clock = Object.assign(new Clock(), { stopped: limits.stopped });
  const stopped = await clock.run(compareOpen(sides, relation, likeness)).catch((thrown: unknown) => {
    if (thrown instanceof Cut) return thrown.reason;
    if (!(thrown instanceof Refusal)) throw thrown;
    return [thrown.diagnostic.message, thrown.diagnostic.suggestion ?? []].flat().join("; ");
  });
  const { states, transitions, reason, run = [] } = likeness;
  if (stopped !== undefined) return { verdict: "inconclusive", message: stopped, states, transitions };
  if (reason === undefined) return { verdict: "holds", states, transitions };
  const steps = run.map((text, at) => `  ${String(at + 1).padStart(4)}  ${text}`);
  const details = steps.length > MAX_STEPS ? ["   ...", ...steps.slice(-MAX_STEPS)] : steps;
  return { verdict: "violated", message: reason, details, states, transitions };
}
