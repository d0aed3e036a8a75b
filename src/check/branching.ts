/** Decides a branching-time property: lists the whole graph on the compiled engine, and checks the formula on that. */
import { LimitReached } from "../compile/limit.ts";
import { isTerminal } from "../logic/automaton.ts";
import {
  type Branching,
  isQuantified,
  partsOf,
  plainAtomsOf,
  printBranching,
  withoutForall,
} from "../logic/branching.ts";
import { not } from "../logic/build.ts";
import { failingPart } from "../logic/lasso.ts";
import { AutomatonTooLarge, translate } from "../logic/translate.ts";
import { plainLocation, plainTransition } from "../model/build.ts";
import type { Atom, Model, Transition } from "../model/model.ts";
import type { Question } from "../model/property.ts";
import { recordingFor } from "../model/recorder.ts";
import { NOBODY } from "../model/state.ts";
import type { System } from "../model/system.ts";
import { transitionsOf } from "../model/walk.ts";
import { automatonOf, spanOf } from "../model/watchers.ts";
import { BranchingChecker } from "../search/branching.ts";
import { Graph, type Task } from "../search/graph.ts";
import { Kripke } from "../search/kripke.ts";
import { edgeOf } from "../search/paths.ts";
import { type Hop, YES } from "../search/product.ts";
import type { Span } from "../source/span.ts";
import { type Counterexample, shown } from "../trace/judge.ts";
import { Run } from "../trace/run.ts";
import { isSilent } from "../trace/steps.ts";
import { Clock } from "./clock.ts";
import { follow } from "./follow.ts";
import { scratchStore } from "./method.ts";
import { type Found, runSearch, type Settings, STATE_LIMIT } from "./search.ts";
import { type Answer, scriptOf } from "./verify.ts";

/** After the search has been stopped, a violation among the states seen is looked for this long. */
const GRACE_SECONDS = 1;

/** Why the formula cannot be decided for this question, if so. */
function obstacleTo({ model, fairness }: Question, formula: Branching<Atom>, { depth }: Settings): string | undefined {
  if (depth !== undefined) return "--depth does not apply to a branching formula";
  if (model.foreign) return "a branching formula cannot be checked with embedded C";
  const isFair = fairness !== "none" || model.processTypes.flatMap(transitionsOf).some(({ fair }) => fair);
  if (!isFair || isAboutPrefixes(formula)) return undefined;
  return "fairness is supported only in branching formulas whose quantifiers finite runs decide";
}

/** Every finite run can go on fairly, so to such a formula fairness makes no difference. */
function isAboutPrefixes(formula: Branching<Atom>): boolean {
  const parts = partsOf(formula);
  const sought = parts.filter(isQuantified).map(({ quantifier, path }) => (quantifier === "exists" ? path : not(path)));
  return [not(formula), ...sought].every((path) => isTerminal(translate(path, (atom) => String(parts.indexOf(atom)))));
}

export async function verifyBranching(question: Question, given: Branching<Atom>, settings: Settings): Promise<Answer> {
  const formula = withoutForall(given);
  const obstacle = obstacleTo(question, formula, settings);
  if (obstacle) return { states: 0, transitions: 0, counterexamples: [], gap: obstacle };
  const atoms = plainAtomsOf(formula);
  const distinct = [...new Map(atoms.map((atom) => [atom.text, atom])).values()];
  const system = markingSystem(question.model, distinct, spanOf(question));
  const begin = (space: Graph["space"]): Kripke =>
    new Kripke(Graph.from(space, scratchStore(space, settings)), settings.memory);
  const {
    search: kripke,
    stopped,
    originalOf,
  } = await revealing(question.model, () => runSearch(system, "steps", settings, begin));
  if (!kripke) return { states: 0, transitions: 0, counterexamples: [], gap: stopped };
  const gap = stopped ?? kripke.gap;
  const checker = new BranchingChecker<Atom>(kripke, gap === undefined, ({ text }) => {
    const mark = distinct.findIndex((atom) => atom.text === text);
    return (state) => kripke.hasMark(state, mark);
  });
  const counterexamples: Counterexample[] = [];
  function* decide(): Task {
    try {
      const run = yield* checker.counterexample(formula);
      if (run) counterexamples.push(counterexampleOf(question, formula, { kripke: kripke!, checker, originalOf }, run));
    } catch (error) {
      throw error instanceof AutomatonTooLarge ? new LimitReached(error.message) : error;
    }
  }
  const clock = stopped === undefined || stopped === STATE_LIMIT ? settings.clock : new Clock(GRACE_SECONDS);
  const undecided = await clock.run(decide());
  const { states, transitions, bytes } = kripke;
  return { states, transitions, bytes, counterexamples, gap: gap ?? undecided };
}

/** States that differ in hidden data can differ in their futures, so for this search they are not taken for one. */
async function revealing<Result>({ globals }: Model, work: () => Promise<Result>): Promise<Result> {
  const hidden: { hidden?: boolean }[] = globals.filter((variable) => variable.hidden);
  for (const variable of hidden) variable.hidden = false;
  try {
    return await work();
  } finally {
    for (const variable of hidden) variable.hidden = true;
  }
}

/** Its watcher tests each atom in turn, and marks the edges from a state with those that hold in it. */
function markingSystem(model: Model, atoms: readonly Atom[], span: Span): System {
  const marks = new Map<Transition, readonly number[]>();
  const tests = atoms.map(({ expression: guard, text, span: at }, index) => {
    const parts = { control: "exclusive", statement: { text, span: at } } as const;
    const holds = plainTransition(index + 1, span, { ...parts, guard });
    marks.set(holds, [index]);
    return plainLocation([holds, plainTransition(index + 1, span, { ...parts, yieldsTo: 1 })], span);
  });
  const automaton = automatonOf([...tests, plainLocation([plainTransition(0, span)], span)], span);
  const watcher = { automaton, stutters: true, marks, markCount: atoms.length, tracksProcesses: false };
  const reads = atoms.map(({ expression }) => expression);
  return recordingFor({ model, assertions: false, endStates: false, watcher }, reads);
}

interface Checked extends Pick<Found, "originalOf"> {
  readonly kripke: Kripke;
  readonly checker: BranchingChecker<Atom>;
}

function counterexampleOf(
  question: Question,
  formula: Branching<Atom>,
  { kripke, checker, originalOf }: Checked,
  { prefix, cycle }: { prefix: Hop[]; cycle?: Hop[] },
): Counterexample {
  const recordOf = ({ from, edge }: Hop): Uint8Array =>
    edgeOf(kripke.graph, { from, index: edge - kripke.firstEdge(from), to: kripke.targets[edge]! });
  const finding = { path: prefix.map(recordOf), cycle: cycle?.map(recordOf), shortest: true };
  const moves = follow(kripke.space, finding, false);
  if (!moves) throw new Error("the interpreter cannot follow the compiled code");
  const run = new Run(question, scriptOf(question, moves, originalOf));
  const states = [0, ...[...prefix, ...(cycle?.slice(0, -1) ?? [])].map(({ edge }) => kripke.targets[edge]!)];
  const holds = (atom: Parameters<typeof checker.valueOf>[0], at: number): boolean =>
    checker.valueOf(atom, states[at]!) === YES;
  const failure = failingPart(formula, { length: states.length, loopStart: prefix.length, holds });
  const steps = stepsBefore(run, failure?.position ?? 0);
  const text = printBranching(failure?.formula ?? formula, (atom) => atom.text);
  return shown(run, "branching", `${text} is false ${steps === 0 ? "at the start" : `after step ${steps}`}`);
}

/** How many steps are shown before a run's state with this place among those that a formula sees. */
function stepsBefore(run: Run, position: number): number {
  let [seen, steps] = [0, 0];
  for (const { before, move } of run.steps()) {
    if (before.holder === NOBODY && seen++ === position) break;
    steps += Number(!isSilent(move));
  }
  return steps;
}
