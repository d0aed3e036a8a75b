/** Searches a plan's system, reduced if that is allowed, and then looks for a shorter violation than the first. */
import { LimitReached, MEMORY_LIMIT } from "../compile/limit.ts";
import { Miss, type StateSpace } from "../compile/space.ts";
import { Interpreter } from "../model/interpreter.ts";
import type { Statement } from "../model/model.ts";
import type { Property } from "../model/property.ts";
import { canRewrite } from "../model/rewrite.ts";
import { automataOf, type System } from "../model/system.ts";
import { transitionsOf } from "../model/walk.ts";
import { type Keep, type Reduced, reduce } from "../passes/reduce.ts";
import { EarliestSearch } from "../search/earliest.ts";
import { explore } from "../search/explore.ts";
import { Graph, type Task } from "../search/graph.ts";
import { cutShort, type Finding, isCutShort, type Search } from "../search/search.ts";
import { tighten } from "../search/shorten.ts";
import type { Clock } from "./clock.ts";
import { type Method, scratchStore, searchOf } from "./method.ts";
import type { Plan } from "./plan.ts";
import { SAMPLE_BYTES, SAMPLE_STATES, spreadHint } from "./spread.ts";
import { withElapsedTime } from "./timing.ts";

export interface Settings extends Method {
  readonly clock: Clock;
  readonly reduce?: boolean;
  /** All that this check asks about, since rules share one sweep; every property, if absent. */
  readonly together?: readonly Property[];
  readonly onProgress?: (figures: Figures) => void;
  /** For side questions, which are given up at this many states. */
  readonly maxStates?: number;
  /** How many states the first look takes; tests lower it to try tight layouts on small models. */
  readonly surveyStates?: number;
  /** How many states may be spent on a shorter violation; tests lower it to try the trails of reduced searches. */
  readonly effort?: number;
}

export interface Figures {
  readonly states: number;
  readonly transitions: number;
}

/** A finding, with what is needed to make sense of it. */
export interface Found extends Pick<Reduced, "originalOf"> {
  readonly finding: Finding;
  readonly space: StateSpace;
}

export interface Searched extends Figures {
  readonly found: readonly Found[];
  /** Why some behaviour was not seen. */
  readonly gap?: string;
  /** Known only after a complete search. */
  readonly unexecuted?: ReadonlySet<Statement>;
  /** The memory that the search held at its end. */
  readonly bytes?: number;
  /** The estimated share of the states that a lossy store let through. */
  readonly coverage?: number;
  /** What made the states too many, if a limit was reached. */
  readonly spread?: string;
}

export const STATE_LIMIT = "state limit";

const LEAST_EFFORT = 300_000;
const MOST_EFFORT_BYTES = 2 ** 29;
const EARLIEST_EFFORT = 2_000_000;
const TIGHTEN_STATES = 30_000;

export async function search(plan: Plan, settings: Settings, shorten = true): Promise<Searched> {
  // A depth, and a list of all causes, speak of the model's own steps.
  const keep = settings.depth !== undefined || settings.causes > 1 ? "steps" : plan.keep;
  const first = await persist(plan, keep, settings);
  // Merged steps can hide from a watcher what came just before a fault.
  const isDoubtful = settings.reduce && keep === "verdict" && first.found.length === 0 && isCutShort(first.gap);
  const searched = isDoubtful ? await persist(plan, "steps", settings) : first;
  const [found, ...others] = searched.found;
  if (!found || !shorten) return searched;
  const isTimed = plan.system.model.time && !found.finding.cycle && settings.causes === 1;
  const soonest = isTimed && (await earliest(plan.system, settings, searched.states));
  if (soonest) return { ...searched, found: [soonest] };
  const isExact = isDoubtful || keep === "steps" || !settings.reduce;
  if (found.finding.shortest && isExact) return searched;
  return { ...searched, found: [await shortened(plan, settings, found, searched.states, isExact), ...others] };
}

/** The store `auto` is exact, until memory runs short. Then it starts again with tree compression. */
async function persist(plan: Plan, keep: Keep, settings: Settings): Promise<Searched> {
  const first = await attempt(plan, keep, settings, false);
  if ((settings.store ?? "auto") !== "auto" || first.gap !== MEMORY_LIMIT || first.found.length > 0) return first;
  const second = await attempt(plan, keep, { ...settings, store: "tree" }, false);
  return second.gap !== undefined && second.found.length === 0 && second.states < first.states
    ? { ...first, gap: second.gap }
    : second;
}

interface Ran<Kind extends Search> extends Pick<Reduced, "originalOf"> {
  /** The last one that was begun. */
  readonly search?: Kind;
  /** Why it did not run to its end. */
  readonly stopped?: string;
}

/** Runs a search of the system, reduced if that is allowed, within the limits of the settings. */
export async function runSearch<Kind extends Search>(
  original: System,
  keep: Keep,
  settings: Settings,
  searchIn: (space: StateSpace) => Kind,
): Promise<Ran<Kind>> {
  const { clock, maxStates = Infinity } = settings;
  const { system, originalOf }: Reduced = settings.reduce
    ? reduce(original, keep)
    : { system: original, originalOf: (each) => each };
  const { state: start, faults } = new Interpreter(system).start();
  if (!start) return { originalOf, stopped: cutShort(faults[0]!) };
  let current: Kind | undefined;
  const begin = (space: StateSpace): Kind => {
    current = searchIn(space);
    return current;
  };
  function* bounded(task: Task): Task {
    for (const _ of task) {
      if (current!.states > maxStates) throw new LimitReached(STATE_LIMIT);
      yield;
    }
  }
  const task = bounded(explore(system, start, begin, settings.surveyStates));
  const stopped = await clock.run(task, () => settings.onProgress?.(figuresOf(current)));
  return { search: current, stopped, originalOf };
}

function figuresOf(search: Search | undefined): Figures {
  return { states: search?.states ?? 0, transitions: search?.transitions ?? 0 };
}

/** With `nearest`, it looks near the initial state first. */
async function attempt(
  { system, acceptance }: Plan,
  keep: Keep,
  settings: Settings,
  nearest: boolean,
): Promise<Searched> {
  const { causes, maxStates = Infinity } = settings;
  const begin = (space: StateSpace): Search => searchOf(space, acceptance, settings, nearest);
  const { search: current, stopped, originalOf } = await runSearch(system, keep, settings, begin);
  if (!current) return { ...figuresOf(current), found: [], gap: stopped };
  const { space, bytes, coverage } = current;
  const searched = { ...figuresOf(current), bytes, coverage, gap: stopped ?? current.gap };
  const found = current.findings().map((finding) => ({ finding, space, originalOf }));
  if (stopped !== undefined && found.length === 0 && maxStates === Infinity) {
    const sample = current.sample?.(Math.min(SAMPLE_STATES, Math.ceil(SAMPLE_BYTES / space.widths.stateBytes)));
    return { ...searched, found, spread: sample && spreadHint(space.layout, sample) };
  }
  if (searched.gap !== undefined || found.length >= causes) return { ...searched, found };
  const statements = automataOf(space.layout.facts.system)
    .flatMap(transitionsOf)
    .map(({ statement }) => statement);
  return { ...searched, found, unexecuted: new Set(statements.filter((each) => !space.hasExecuted(each))) };
}

/** The violation at the least model time, if that can be found with a bounded effort. */
async function earliest(original: System, settings: Settings, states: number): Promise<Found | undefined> {
  const isTimed = original.model.processTypes.flatMap(transitionsOf).some(({ duration }) => duration);
  if (!isTimed || !canRewrite(original)) return undefined;
  const { system, originals, elapsed } = withElapsedTime(original);
  const maxStates = settings.order === "bfs" ? Infinity : Math.max(EARLIEST_EFFORT, 2 * states);
  const begin = (space: StateSpace): Search =>
    new EarliestSearch(Graph.from(space, scratchStore(space, settings)), elapsed);
  const { search: done, originalOf } = await runSearch(system, "steps", { ...settings, maxStates }, begin);
  const [finding] = done?.findings() ?? [];
  return finding && { finding, space: done!.space, originalOf: (each) => originals.get(originalOf(each))! };
}

/** The effort is in proportion to what finding the first one took, unless the user asked for a shortest one. */
async function shortened(
  plan: Plan,
  settings: Settings,
  first: Found,
  states: number,
  isExact: boolean,
): Promise<Found> {
  const affordable = Math.min(Math.max(LEAST_EFFORT, 2 * states), MOST_EFFORT_BYTES / first.space.layout.stateBytes);
  const effort = settings.effort ?? (settings.order === "bfs" && !plan.acceptance ? Infinity : affordable);
  const exact: Settings = { ...settings, store: settings.store === "tree" ? "tree" : "exact", onProgress: undefined };
  const [near] = (await attempt(plan, "steps", { ...exact, maxStates: effort }, true)).found;
  if (near?.finding.shortest) return near;
  const lengthOf = ({ finding }: Found): number => finding.path.length + (finding.cycle?.length ?? 0);
  let best = near && !(isExact && lengthOf(first) < lengthOf(near)) ? near : first;
  function* cutCorners(): Task {
    try {
      const newStore = () => scratchStore(best.space, exact);
      const path = yield* tighten(best.space, newStore, best.finding.path, Math.min(effort, TIGHTEN_STATES));
      best = { ...best, finding: { ...best.finding, path } };
    } catch (error) {
      // States beyond the first search need not fit its layout.
      if (!(error instanceof Miss)) throw error;
    }
  }
  await settings.clock.run(cutCorners());
  return best;
}
