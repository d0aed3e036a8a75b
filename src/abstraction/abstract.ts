/**
 * Data abstraction, as a pass from Model to Model (after Gallardo, Merino and Pimentel, A generalized semantics of
 * PROMELA for abstract model checking, Formal Aspects of Computing 16, 2004).
 *
 * Each concrete run has an abstract run with the same locations and faults, and with the same transitions enabled in
 * every state. That is more than the paper keeps. A test that may hold and need not is not left open: the abstract
 * state says which way it goes, by the cell that a variable is in or by a guess, and both ways are searched. So
 * whatever acts on a test being false (yielding, timeouts, loss of control, deadlock, fairness) needs no rule of its
 * own. An abstract run proves nothing about the concrete model.
 */
import { substitute } from "../logic/walk.ts";
import { atomsOf } from "../model/atoms.ts";
import { constant } from "../model/build.ts";
import { Interpreter } from "../model/interpreter.ts";
import type { Claim, Expression, Location, Model, Monitor, ProcessType, Type, Variable } from "../model/model.ts";
import type { Slot, Slots } from "../model/slots.ts";
import type { State } from "../model/state.ts";
import { expressionsOf, forEachNode, initialValuesOf, readsLast } from "../model/walk.ts";
import { followerOf } from "../model/watchers.ts";
import type { Span } from "../source/span.ts";
import { type Abstraction, type Group, groupsOf } from "./groups.ts";
import { type Choice, Guesses, spawnedTypes } from "./guesses.ts";
import { sizeOf } from "./pieces.ts";
import { type Mutable, refuseEarlyLooks, withPrelude } from "./prelude.ts";
import { Refusal, unlessRefused } from "./refusal.ts";
import { type Context, Rewriter } from "./rewriter.ts";
import { type Copies, countTurns, locationsOf } from "./sequences.ts";
import { Steps } from "./steps.ts";
import { cutCells, type LocatedSite, surveyOf } from "./survey.ts";
import { TAG } from "./tags.ts";
import { nodesIn } from "./terms.ts";
import { joinCells } from "./unions.ts";
import { cellIn } from "./views.ts";

export interface Setting {
  readonly slots: Slots;
  readonly abstraction: Abstraction;
  /** Whether a variable holds the union of the cells that it may be in, instead of each in turn. */
  readonly join?: boolean;
}

export interface Abstracted {
  readonly model: Model;
  readonly groups: ReadonlyMap<Slot, Group>;
  readonly sites: readonly LocatedSite[];
  /** From the concrete ones. */
  readonly variables: ReadonlyMap<Variable, Variable>;
  /** The index of the concrete transition that one was made from, given the concrete type. None for a first guess. */
  originOf(type: ProcessType, location: number, transition: number): number | undefined;
}

/** Past this many initial states, variables begin in the cell of their value, and not anywhere in its class. */
const MAX_STARTS = 64;
const MAX_NODES = 1_000_000;

/** The result has only the given claims. Throws `Refusal`. */
export function abstracted({ slots, abstraction, join = false }: Setting, claims: readonly Claim[]): Abstracted {
  return new Pass(slots, groupsOf(slots, abstraction), claims, join).run();
}

class Pass {
  private readonly rewriter: Rewriter;
  private readonly steps: Steps;
  private readonly guesses: Guesses;
  private readonly automata: readonly ProcessType[];
  private readonly spawned: ReadonlySet<ProcessType>;
  private readonly start: State | undefined;

  constructor(
    private readonly slots: Slots,
    private readonly groups: ReadonlyMap<Slot, Group>,
    private readonly claims: readonly Claim[],
    joins: boolean,
  ) {
    const { model } = slots;
    if (model.foreign) {
      const [slot = model.processTypes[0]!] = groups.keys();
      throw new Refusal("cannot-abstract", "a model with embedded code cannot be abstracted", slot.span);
    }
    const [check] = model.checks ?? [];
    if (check)
      throw new Refusal(
        "cannot-abstract",
        `the check '${check}' cannot be made under an abstraction`,
        model.processTypes[0]!.span,
      );
    this.automata = [...model.processTypes, ...claims.flatMap((each) => (each.kind === "never" ? each.automaton : []))];
    this.rewriter = new Rewriter(slots, new Map(groups), joins);
    for (const type of this.automata) this.rewriter.types.set(type, { ...type });
    for (const slot of slots.names.keys()) if ("name" in slot) this.rewriter.variables.set(slot, { ...slot });
    this.steps = new Steps(this.rewriter);
    this.guesses = new Guesses(slots);
    this.spawned = spawnedTypes(model);
    // Where the initial state depends on whether a claim is being checked, nothing is assumed about it.
    let isSettled = true;
    for (const root of [...this.rewriter.variables.keys()].flatMap(initialValuesOf)) {
      forEachNode(root, (node) => {
        isSettled &&= node.kind !== "builtin" || node.name !== "claims";
      });
    }
    this.start = isSettled ? new Interpreter({ model, assertions: false, endStates: false }).start().state : undefined;
  }

  run(): Abstracted {
    const { slots, rewriter, guesses, groups } = this;
    const { model } = slots;
    const sites = surveyOf(rewriter, this.steps, this.automata, this.claims);
    cutCells(slots, groups, sites);
    if (rewriter.joins) joinCells(new Set(groups.values()), sites);
    rewriter.tags.plan(this.atoms());
    for (const variable of model.globals) this.declare(variable);
    for (const type of this.automata) for (const variable of type.locals) this.declare(variable, type);

    // All guesses must be known before any step can renew them.
    const claims = this.claims.map((claim) => this.claim(claim));
    for (const type of this.automata) {
      const copy: Mutable<ProcessType> = rewriter.types.get(type)!;
      copy.provided = type.provided && rewriter.truth(type.provided, guesses.contextFor(type.span));
      this.copiesOf(type, false);
    }
    const copies = new Map(this.automata.map((type) => [type, this.copiesOf(type, true)]));
    refuseIfHuge(copies.values());
    const turns = countTurns(copies, slots);
    for (const [type, own] of copies) {
      const copy: Mutable<ProcessType> = rewriter.types.get(type)!;
      const holders = this.steps.holders.get(type)?.values() ?? [];
      copy.locals = [...type.locals.map((variable) => rewriter.variables.get(variable)!), ...holders];
      copy.locations = locationsOf(type, own, slots);
    }
    const whole: Model = {
      ...model,
      globals: [
        ...model.globals.map((each) => rewriter.variables.get(each)!),
        ...guesses.variables,
        ...(turns ? [turns] : []),
      ],
      processTypes: model.processTypes.map((type) => rewriter.types.get(type)!),
      initial: model.initial.map(({ type, priority }) => ({ type: rewriter.types.get(type)!, priority })),
      monitors: model.monitors.map((monitor) => this.monitor(monitor)),
      claims,
      properties: undefined,
      signals: undefined,
      summarise: undefined,
      further: undefined,
      values: undefined,
      waiting: undefined,
      time: undefined,
    };
    const choices = this.firstChoices();
    if (choices.size > 0) refuseEarlyLooks(rewriter.variables.keys());
    const originOf: Abstracted["originOf"] = (type, location, transition) =>
      copies.get(type)![location]?.flatMap((each, index) => each.map(() => index))[transition];
    const { span } = model.processTypes[0]!;
    const { variables } = rewriter;
    return { model: choices.size > 0 ? withPrelude(whole, choices, span) : whole, groups, sites, variables, originOf };
  }

  private atoms(): Expression[] {
    const atoms = this.claims.flatMap((claim) => (claim.kind === "formula" ? atomsOf(claim.formula) : []));
    return atoms.map(({ expression }) => expression);
  }

  private copiesOf(type: ProcessType, renews: boolean): Copies {
    const { guesses } = this;
    const isProcess = this.slots.model.processTypes.includes(type);
    const copiesAt = (location: Location) =>
      location.transitions.map((transition) => {
        const enabling = guesses.contextFor(transition.statement.span, isProcess ? { type, location } : undefined);
        return this.steps.copies(type, transition, enabling, renews ? guesses.after(type, location, transition) : []);
      });
    return type.locations.map(copiesAt);
  }

  private claim(claim: Claim): Claim {
    if (claim.kind === "never") return { ...claim, automaton: this.rewriter.types.get(claim.automaton)! };
    const formula = substitute(claim.formula, (atom) => {
      const expression = this.rewriter.truth(atom.expression, this.guesses.contextFor(atom.span));
      return { kind: "atom", atom: { ...atom, expression } };
    });
    return { ...claim, formula };
  }

  private monitor(monitor: Monitor): Monitor {
    const locations = monitor.locations.map((location) => ({
      ...location,
      edges: location.edges.map((edge) => {
        const context = withoutChoices("this event of a trace block", edge.statement.span);
        for (const [index, value] of edge.fields.entries()) {
          for (const fields of value === undefined ? [] : this.slots.fields.values()) {
            const cell = this.groups.get(fields[index]!)?.cellOf(value!);
            if (cell && sizeOf(cell.values) > 1) context.choose(2, "", []);
          }
        }
        const fields = this.rewriter.tags.spread(edge.channel, edge.fields, () => undefined);
        return { ...edge, fields, channel: this.rewriter.exact(edge.channel, context) };
      }),
    }));
    return { ...monitor, locations };
  }

  /** The one value that a variable begins with, if it has only one life. */
  private firstValues(variable: Variable, owner?: ProcessType): Int32Array | undefined {
    if (!owner) return this.start?.globals.get(variable);
    const processes = this.start?.processes.filter(({ type }) => type === owner) ?? [];
    return processes.length === 1 && !this.spawned.has(owner) ? processes[0]!.locals.get(variable) : undefined;
  }

  private declare(variable: Variable, owner?: ProcessType): void {
    const { groups, rewriter } = this;
    const copy: Mutable<Variable> = rewriter.variables.get(variable)!;
    const typeOf = (slot: Slot): Type => groups.get(slot)?.shown ?? slot.type;
    copy.type = typeOf(variable);
    if (variable.channel) {
      const fields = rewriter.tags.spread(variable, this.slots.fields.get(variable)!.map(typeOf), () => TAG);
      copy.channel = { ...variable.channel, fields };
    }
    if (!variable.initial) return;
    const context = withoutChoices(`the initial value of ${variable.name}`, variable.span);
    const values = unlessRefused(() =>
      initialValuesOf(variable).map((value) => rewriter.stored(value, variable, context, cellIn)),
    );
    const known = this.firstValues(variable, owner);
    if (values instanceof Refusal && !known) throw values;
    const member = (value: number): Expression => constant(groups.get(variable)?.cellOf(value)?.member ?? value);
    const initial = values instanceof Refusal ? Array.from(known!, member) : values;
    copy.initial = "kind" in variable.initial ? initial[0] : initial;
  }

  /** By the abstract type of the processes that make them. */
  private firstChoices(): Map<ProcessType, Choice[]> {
    const { groups, rewriter } = this;
    const { model } = this.slots;
    const types = [...new Set(model.initial.map(({ type }) => type))];
    const free = types.filter((type) => !this.spawned.has(type));
    const needed = this.guesses.first();
    const watching = followerOf(this.atoms(), types[0]!.span);
    // The last mover is process 0 at the start, so that one must end the prelude if anybody asks.
    const everything = { ...model, processTypes: [...this.automata, watching] };
    const asksLast = readsLast({ model: everything, assertions: false, endStates: false });
    const isAlone = (type: ProcessType): boolean => model.initial.filter((each) => each.type === type).length === 1;
    const leader = asksLast ? free.find((type) => type === types[0]) : (free.find(isAlone) ?? free[0]);
    if (!leader && needed.length > 0) {
      const message =
        "the classes do not decide this test, and no process that is only 'active' can make the first guess";
      throw new Refusal("cannot-abstract", message, needed[0]!.place.variable.span);
    }
    let starts = 1;
    const blurred = (variables: readonly Variable[], owner?: ProcessType): Choice[] =>
      variables.flatMap((variable) => {
        const [group, first] = [groups.get(variable), this.firstValues(variable, owner)];
        if (!group || !first || rewriter.joins || variable.dimensions.length > 0) return [];
        const values = group.cells
          .filter((cell) => cell.class === group.cellOf(first[0]!)!.class)
          .map(({ member }) => member);
        if (values.length === 1 || starts * values.length > MAX_STARTS) return [];
        starts *= values.length;
        return { place: { variable: rewriter.variables.get(variable)!, indices: [] }, values };
      });
    const choices = new Map<ProcessType, Choice[]>();
    for (const type of leader ? new Set([leader, ...(asksLast ? [] : free)]) : []) {
      const own = [...(type === leader ? [...blurred(model.globals), ...needed] : []), ...blurred(type.locals, type)];
      if (own.length > 0) choices.set(rewriter.types.get(type)!, own);
    }
    return choices;
  }
}

function refuseIfHuge(all: Iterable<Copies>): void {
  let nodes = 0;
  for (const copy of [...all].flat(3)) {
    for (const root of expressionsOf(copy)) nodes += nodesIn(root);
    if (nodes <= MAX_NODES) continue;
    const message = `by this statement the abstract model has more than ${MAX_NODES} operations, too many to compile`;
    throw new Refusal("cannot-abstract", message, copy.statement.span, "use fewer classes, or shorter expressions");
  }
}

function withoutChoices(what: string, span: Span): Context {
  const choose = (): never => {
    throw new Refusal("cannot-abstract", `the classes do not decide ${what}`, span);
  };
  return { span, choose };
}
