/** What choices mean for sequences in which a process keeps control. */
import { componentsOf } from "../logic/components.ts";
import { binary, constant, plainTransition } from "../model/build.ts";
import { mayBlock } from "../model/exclusion.ts";
import type { Effect, Expression, Location, ProcessType, Transition, Variable } from "../model/model.ts";
import type { Slots } from "../model/slots.ts";
import { expressionsOf, forEachNode, transitionsOf } from "../model/walk.ts";
import { Refusal } from "./refusal.ts";
import { FAULTY } from "./tables.ts";

/** For each location of a process type, and each of its transitions, the copies. */
export type Copies = readonly (readonly (readonly Transition[])[])[];

/**
 * Puts the copies in place. An indivisible sequence takes only its first enabled transition, so where it has copies to
 * choose from it is made exclusive, with the same order and the same fault if it blocks.
 */
export function locationsOf(type: ProcessType, copies: Copies, slots: Slots): Location[] {
  const inside = new Set(
    transitionsOf(type).flatMap(({ control, target }) => (control === "indivisible" ? target : [])),
  );
  const loose = new Set([...inside].filter((at) => copies[at]!.some(({ length }) => length > 1)));
  for (const at of loose) refuseIfDiffers(type, at, slots);
  return type.locations.map((location, at) => {
    const starts = [0];
    for (const { length } of copies[at]!) starts.push(starts.at(-1)! + length);
    const transitions = copies[at]!.flatMap((each, index) =>
      each.map(
        (copy): Transition => ({
          ...copy,
          yieldsTo: starts[loose.has(at) ? index : copy.yieldsTo]!,
          control: loose.has(copy.target) ? "exclusive" : copy.control,
        }),
      ),
    );
    if (loose.has(at) && mayBlock(location)) {
      const parts = { effects: [{ kind: "evaluate", value: FAULTY }], statement: transitions[0]!.statement } as const;
      transitions.push(plainTransition(at, location.span, { ...parts, yieldsTo: transitions.length }));
    }
    return { ...location, transitions };
  });
}

function refuseIfDiffers(type: ProcessType, at: number, slots: Slots): void {
  const { transitions, span } = type.locations[at]!;
  const refuse = (what: string): never => {
    const message = `a d_step cannot choose among classes ${what}`;
    throw new Refusal("cannot-abstract", message, span, "use 'atomic', or keep the variables of the d_step concrete");
  };
  if (slots.model.prioritised || type.provided) refuse("in a process with a priority or a 'provided' clause");
  if (
    type.start === at ||
    transitionsOf(type).some(({ target, control }) => target === at && control !== "indivisible")
  )
    refuse("where it can be entered from outside");
  if (transitions.some(({ communication }) => communication?.kind === "send" && slots.mayBeHandshake(communication)))
    refuse("where it may offer a rendezvous");
  const inner = transitionsOf(type).flatMap(({ control, target }) =>
    control === "indivisible" ? type.locations[target]!.transitions : [],
  );
  for (const root of inner.flatMap(expressionsOf)) {
    forEachNode(root, (node) => {
      if (node.kind === "enabled" || (node.kind === "builtin" && node.name === "last"))
        refuse("in a process whose d_steps read '_last' or 'enabled'");
    });
  }
}

const MAX_TURNS = 255;

/**
 * A sequence that never ends is a fault, but choices could lead its abstract image out of the loop. So the steps that
 * choose on a loop are counted, and too many in one sequence are a fault too. Gives the counter, if one is needed.
 */
export function countTurns(all: Map<ProcessType, Copies>, slots: Slots): Variable | undefined {
  const isHandshake = ({ communication }: Transition, kind: string): boolean =>
    communication?.kind === kind && slots.mayBeHandshake(communication);
  const canRelay = [...all.keys()]
    .flatMap(transitionsOf)
    .some((t) => t.control !== "free" && isHandshake(t, "receive"));
  const goesOn = (transition: Transition): boolean =>
    transition.control !== "free" || (canRelay && isHandshake(transition, "send"));
  const counted = new Set<Transition>();
  for (const [{ locations }, copies] of all) {
    const component = componentsOf(locations.map(({ transitions }) => transitions.filter(goesOn)));
    for (const [at, { transitions }] of locations.entries()) {
      for (const [index, each] of transitions.entries())
        if (copies[at]![index]!.length > 1 && goesOn(each) && component[at] === component[each.target])
          counted.add(each);
    }
  }
  const [first] = counted;
  if (!first) return undefined;
  const variable = { name: "turns", type: { bits: 8, signed: false }, dimensions: [], span: first.statement.span };
  const place = { variable, indices: [] };
  const turns: Expression = { kind: "load", place };
  const step: Expression = binary("/", constant(1), binary("<", turns, constant(MAX_TURNS)));
  for (const [type, copies] of all) {
    const effectsFor = (transition: Transition): Effect[] => {
      if (counted.has(transition)) return [{ kind: "assign", place, value: binary("+", turns, step) }];
      const ends = !goesOn(transition) && !isHandshake(transition, "send") && transition.effects[0]?.kind !== "exit";
      return ends && slots.model.processTypes.includes(type) ? [{ kind: "assign", place, value: constant(0) }] : [];
    };
    const extended = type.locations.map(({ transitions }, at) =>
      transitions.map((transition, index) =>
        copies[at]![index]!.map((copy) => ({ ...copy, effects: [...copy.effects, ...effectsFor(transition)] })),
      ),
    );
    all.set(type, extended);
  }
  return variable;
}
