/** What the models of both semantics share: the state, `$finish`, and the way a failed assertion is named. */
import { assign, load, type Store } from "../../../model/bits/lower.ts";
import { all, and, any, eq, FALSE, ite, literal, not, type Term } from "../../../model/bits/terms.ts";
import { negation, plainLocation, plainTransition } from "../../../model/build.ts";
import type { Effect, Location, Model, ProcessType, Transition } from "../../../model/model.ts";
import type { Failure, Purpose } from "../../../model/own.ts";
import type { Span } from "../../../source/span.ts";
import type { Action, Design } from "../design.ts";
import { type Firing, outcomeOf } from "../schedule/cycle.ts";
import { waitingOf } from "./deadlock.ts";
import { type Part, Storage } from "./storage.ts";

/** Something that must not happen in a step. */
export interface Trap {
  readonly condition: Term;
  readonly message: string;
}

export function assertionsOf(firings: readonly Firing[]): Trap[] {
  const effects = firings.flatMap((firing) => firing.effects).filter((effect) => effect.kind === "assert");
  return effects.map(({ condition, values, message }) => ({ condition: and(condition, not(values[0]!)), message }));
}

export class Builder {
  readonly storage: Storage;
  private readonly finished?: Part;
  private readonly messages: string[] = [];
  private trapped?: Part;

  /** Flips after each action of a comparison, so that its last event says that it changed nothing more. */
  private readonly parity?: Part;
  private readonly flags = new Map<Action, Part>();

  constructor(
    readonly design: Design,
    readonly purpose?: Purpose,
  ) {
    this.storage = new Storage(design);
    const finishes = design.actions.some(({ effects }) => effects.some(({ kind }) => kind === "finish"));
    if (finishes) this.finished = this.storage.add("$finish", 1);
    if (purpose === "compare" || purpose === "inputs") this.parity = this.storage.add("$action", 1);
  }

  /** Whether the action fired in the last step. Promela has no events, so in an export a variable remembers it. */
  fired(action: Action): Term {
    const event = this.purpose === "export" ? undefined : ({ kind: "label", label: action.name } as const);
    if (!this.flags.has(action))
      this.flags.set(action, this.storage.add(`fired(${action.name})`, 1, { event, internal: true }));
    return this.flags.get(action)!.term;
  }

  /** The last effects of an action. */
  closing(): Effect[] {
    return this.parity ? [assign(this.parity.variable, negation(load(this.parity.variable)))] : [];
  }

  private get memories(): [Action, Part][] {
    return [...this.flags].filter(([, { variable }]) => !variable.event);
  }

  get isRunning(): Term {
    return not(this.finished?.term ?? FALSE);
  }

  /** Whether a step without any action would still change the state. */
  get isSettling(): Term {
    const reverts = not(all([...outcomeOf(this.design, [])].map(([cell, value]) => eq(cell.term, value))));
    return any([reverts, ...this.memories.map(([, { term }]) => term)]);
  }

  /** Notes whether the step finishes, and which trap it falls into first. */
  notes(firings: readonly Firing[], traps: readonly Trap[]): Store[] {
    const finishes = firings.flatMap(({ effects }) =>
      effects.filter(({ kind }) => kind === "finish").map(({ condition }) => condition),
    );
    const stores =
      this.finished && finishes.length > 0 ? [{ variable: this.finished.variable, value: any(finishes) }] : [];
    for (const [action, { variable }] of this.memories)
      stores.push({ variable, value: firings.find((each) => each.action === action)?.fires ?? FALSE });
    if (traps.length === 0) return stores;
    this.trapped ??= this.storage.add("failure", 24);
    const numberOf = (message: string): number => this.messages.indexOf(message) + 1 || this.messages.push(message);
    const value = traps.reduceRight(
      (later, { condition, message }) => ite(condition, literal(24, numberOf(message)), later),
      literal(24, 0),
    );
    return [...stores, { variable: this.trapped.variable, value }];
  }

  assertion(): Effect[] {
    return this.trapped ? [{ kind: "assert", condition: negation(load(this.trapped.variable)) }] : [];
  }

  explain = ({ state }: Failure): string | undefined =>
    this.trapped && this.messages[(state?.globals.get(this.trapped.variable)?.[0] ?? 0) - 1];

  step(text: string, span: Span, guard: Term, parts: Partial<Transition> = {}): Transition {
    return plainTransition(0, span, {
      guard: this.storage.expression(guard, span),
      statement: { text, span },
      ...parts,
    });
  }

  /** The process that rests properly only after `$finish`. It starts at the first of the locations. */
  main([steps, ...others]: readonly (readonly Transition[])[]): ProcessType {
    const { name, span } = this.design;
    const end = this.finished
      ? [
          this.step("$finish", span, this.finished.term, {
            target: others.length + 1,
            effects: this.storage.effects(this.notes([], [])),
          }),
        ]
      : [];
    const locations = [[...steps!, ...end], ...others].map((transitions) => plainLocation(transitions, span));
    return processOf(name, [...locations, ...end.map(() => ({ ...plainLocation([], span), validEnd: true }))], span);
  }

  model(processTypes: readonly ProcessType[]): Model {
    const initial = processTypes.map((type) => ({ type, priority: 1 }));
    const { globals, signals } = this.storage;
    return {
      globals,
      signals,
      processTypes,
      initial,
      prioritised: false,
      monitors: [],
      claims: [],
      waiting: waitingOf(this.design, this.storage),
      observed: ["@*", "*", "$action as ;"],
    };
  }
}

export function processOf(name: string, locations: readonly Location[], span: Span): ProcessType {
  return { name, locals: [], parameters: 0, locations, start: 0, span };
}
