/** The one process of the Model: a loop with a transition for each step. */
import { plainLocation, plainTransition } from "../../../model/build.ts";
import type { Effect, Model, ProcessType, Transition } from "../../../model/model.ts";
import type { Emitter } from "./emit.ts";
import type { Machine, Step } from "./machine.ts";

const [RUNNING, ENDED, JUMPING] = [0, 1, 2];

/** The size, as a tree, of a duration that is worked out in a step of its own. */
const LONG_DURATION = 500;

/** The first eager step that can goes alone. Time yields to all that is urgent, and the end to everything. */
export function processOf(all: readonly Step[], machine: Machine, emitter: Emitter): ProcessType {
  const { name, span } = machine.linear.program;
  const ranked = (...ranks: Step["rank"][]): Step[] => all.filter(({ rank }) => ranks.includes(rank));
  const eager = ranked("eager");
  const steps = [...eager, ...ranked("urgent", "handshake"), ...ranked("tick"), ...ranked("lazy")];
  const guards = steps.map(({ guard }) => emitter.expression(guard));
  const ending = emitter.expression(machine.terminated);
  const silent = (text: string) => ({ text, span, isAdded: true, isSilent: true });
  const { tick, scale } = machine.layout.measures;
  // Ticks of different lengths are different events.
  const tickName = tick === scale ? "tick" : `tick_1_${scale / tick}`;
  const jumps: Transition[] = [];
  const transitions = steps.map((step, at) => {
    const { rank, label, duration, updates } = step;
    const head = { guard: guards[at], yieldsTo: rank === "tick" ? at : Math.min(at, eager.length) };
    const shown = { statement: label, labels: rank === "tick" ? [tickName] : label.channel && [label.channel.name] };
    if (!duration || duration.size <= LONG_DURATION) {
      const body = { effects: emitter.effects(step), duration: duration && emitter.expression(duration) };
      return plainTransition(RUNNING, span, { ...head, ...shown, ...body });
    }
    const { terms } = machine;
    const cell = terms.addCell("jump", Math.min(0, duration.low), duration.high);
    const after = emitter.effects({ ...step, updates: new Map([...updates, [cell, terms.zero]]) });
    jumps.push(
      plainTransition(RUNNING, span, { ...shown, effects: after, duration: emitter.expression(terms.load(cell)) }),
    );
    const effects = emitter.effects({ traps: [], updates: new Map([[cell, duration]]) });
    return plainTransition(JUMPING, span, {
      ...head,
      effects,
      control: "indivisible",
      statement: silent("the next expiry"),
    });
  });
  const end = { guard: ending, yieldsTo: steps.length, statement: silent("terminated"), labels: ["terminate"] };
  const locations = [
    plainLocation([...transitions, plainTransition(ENDED, span, end)], span),
    { ...plainLocation([], span), validEnd: true },
    ...(jumps.length > 0 ? [plainLocation(jumps, span)] : []),
  ];
  return { name, locals: [], parameters: 0, locations, start: RUNNING, span };
}

/** A run-time error is no deadlock. Here it only cuts its run. */
export function withoutErrors(model: Model): Model {
  const cut = (effect: Effect): Effect =>
    effect.kind === "limit" && effect.isError
      ? { ...effect, isError: false, reason: `some runs end in a run-time error (${effect.reason})` }
      : effect;
  const [own] = model.processTypes as [ProcessType];
  const locations = own.locations.map((location) => ({
    ...location,
    transitions: location.transitions.map((each) => ({ ...each, effects: each.effects.map(cut) })),
  }));
  const type = { ...own, locations };
  return { ...model, processTypes: [type], initial: [{ type, priority: 1 }] };
}
