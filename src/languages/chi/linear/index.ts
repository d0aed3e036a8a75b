/** The linear form of a program: one loop of guarded steps over its variables, program counters and timers. */
import type { Span } from "../../../source/span.ts";
import type { Channel, Equation, Expression, Process, Program, Variable } from "../program.ts";
import { atomsOf, processesIn, subexpressionsOf, textAt, variablesIn } from "../walk.ts";
import { type Action, Actions, groupBy, isSampled, meeting, straying } from "./actions.ts";
import { areConcurrent, type Offer, Offers } from "./offers.ts";
import { assign, assume, flowOf, literal, not, type Ops, operation, read, set } from "./ops.ts";
import { Sharing } from "./sharing.ts";
import { Threads } from "./threads.ts";

export interface Label {
  readonly text: string;
  readonly actor: string;
  readonly span: Span;
  /** The channel, if it is a handshake on one that is known. */
  readonly channel?: Channel;
  /** Set if it is not simply one atom of the program. */
  readonly isAdded?: boolean;
}

export interface Rule {
  readonly label: Label;
  /** If it passes, and is not `lazy`, time stands still, even where the rest makes the step impossible. */
  readonly ready: Ops;
  readonly rest: Ops;
  /** An `eager` one may be taken to the exclusion of all others. */
  readonly rank: "eager" | "urgent" | "handshake" | "lazy";
  /** Set on a send or receive whose partner is the environment. A receiving step chooses the value. */
  readonly event?: { readonly channel: Channel; readonly direction: "!" | "?"; readonly value?: Variable };
}

/** Something that is on offer: `at` assumes where its thread is, and `ready` the rest. */
export interface Standing {
  readonly label: Label;
  readonly at: Ops;
  readonly ready: Ops;
}

export interface Linear {
  readonly program: Program;
  readonly threads: Threads;
  readonly start: Ops;
  readonly rules: readonly Rule[];
  readonly terminated: Ops;
  /** With the lengths of their delays. */
  readonly timers: ReadonlyMap<Variable, Expression>;
  /** Whether nobody will read its value, given those of the program counters. It is then put back to zero. */
  isDead(variable: Variable, counterOf: (counter: Variable) => number): boolean;
  /** All that is ever on offer. */
  readonly standing: readonly (Standing & { readonly process: Process })[];
  /** These stop time, though they may have no step. */
  readonly stoppers: readonly Standing[];
  /** A state in which one of these passes does not exist. */
  readonly breaches: readonly Standing[];
  /** While time passes: the scopes that are entered by that, the timers that run, and the equations that hold. */
  readonly entries: readonly Standing[];
  readonly waits: readonly (Standing & { readonly timer: Variable })[];
  readonly flows: readonly (Standing & { readonly equation: Equation })[];
}

/** What is open to an environment. */
export interface Surface {
  /** These get their values from it. */
  readonly shared: readonly Variable[];
  readonly observed: readonly Variable[];
  readonly ports: readonly Channel[];
}

type Communication = Process & { kind: "send" | "receive" };

const MAX_RULES = 100_000;

/** With a surface, or without `isReduced`, every step stays possible. */
export function linearOf(program: Program, surface?: Surface, isReduced = surface === undefined): Linear {
  return new Lineariser(program, surface ?? { shared: [], observed: [], ports: [] }).linear(isReduced);
}

class Lineariser {
  private readonly threads: Threads;
  private readonly offers: Offers;
  private readonly actions: Actions;
  private readonly sharing: Sharing;
  private readonly labels = new Map<Process, Label>();
  /** The model's own variables keep their values, for whoever reads a run. */
  private readonly kept: ReadonlySet<Variable>;
  private readonly atoms: readonly Expression[];

  constructor(
    private readonly program: Program,
    private readonly surface: Surface,
  ) {
    this.threads = new Threads(program, new Set(surface.shared));
    this.offers = new Offers(this.threads);
    this.actions = new Actions(this.threads, this.offers.all);
    this.atoms = program.checks.flatMap(({ formula }) => atomsOf(formula));
    this.kept = new Set(program.body.variables);
    const endings = flowOf(this.offers.endings).uses;
    const observed = new Set([...this.atoms.flatMap(variablesIn), ...surface.observed, ...endings]);
    this.sharing = new Sharing(this.threads, this.offers.all, this.actions.all, observed);
  }

  linear(isReduced: boolean): Linear {
    const { program, threads, offers, actions } = this;
    const eager = isReduced && this.ordersCanBeIgnored() ? this.sharing.eager(offers.all) : new Set<Action>();
    const isCommunication = ({ offer }: Action): boolean => "port" in offer.process;
    const own = actions.all.flatMap((action) =>
      isCommunication(action) ? [] : this.single(action, eager.has(action)),
    );
    const communications = actions.all.filter(isCommunication);
    const prompt = offers.all.filter(({ isLazy }) => !isLazy);
    const rules = [
      ...own,
      ...this.handshakes(communications),
      ...communications.flatMap((action) => this.events(action)),
      ...offers.all.flatMap((offer) => this.aside(offer)),
    ];
    const stops = ({ process }: Offer): boolean => process.kind === "deadlock" || ("port" in process && process.urgent);
    return {
      program,
      threads,
      start: threads.arrive(program.body),
      rules,
      terminated: offers.terminated,
      timers: new Map([...actions.timers].map(([delay, timer]) => [timer, delay.length])),
      isDead: (variable, counterOf) => !this.kept.has(variable) && this.sharing.isDead(variable, counterOf),
      standing: offers.all.map((offer) => ({ ...this.standing(offer), process: offer.process })),
      stoppers: prompt.filter(stops).map((offer) => this.standing(offer)),
      breaches: offers.all.flatMap((offer) => this.breaches(offer)),
      entries: prompt.flatMap((offer) =>
        offer.process.kind === "scope" ? this.standing(offer, [set(threads.flags.get(offer.process)!, true)]) : [],
      ),
      waits: prompt.flatMap((offer) => this.waits(offer)),
      flows: prompt.flatMap((offer) =>
        offer.process.kind === "predicates"
          ? offer.process.equations.map((equation) => ({ ...this.standing(offer), equation }))
          : [],
      ),
    };
  }

  /** Each of these lets a step, or a check, see where other threads are. */
  private ordersCanBeIgnored(): boolean {
    const kinds = ["emit", "predicates", "inconsistent", "star", "empty"];
    const isStatus = (each: Expression): boolean => each.kind === "status" && each.name !== "terminated";
    return (
      !processesIn(this.program.body).some(({ kind }) => kinds.includes(kind)) &&
      !this.atoms.flatMap(subexpressionsOf).some(isStatus)
    );
  }

  private labelOf(process: Process): Label {
    if (!this.labels.has(process)) {
      const span = "condition" in process ? process.condition.span : process.span;
      const text = textAt(span) + (process.kind === "while" ? " *> ..." : process.kind === "emit" ? " ~> ..." : "");
      this.labels.set(process, { text, actor: this.threads.positionOf(process).actor, span });
    }
    return this.labels.get(process)!;
  }

  private standing({ process, at, ready }: Offer, more: Ops = []): Standing {
    return { label: this.labelOf(process), at: [at], ready: [...ready, ...more] };
  }

  private breaches(offer: Offer): Standing[] {
    const { process } = offer;
    if (process.kind === "inconsistent") return [this.standing(offer)];
    const conditions =
      process.kind === "emit" ? [process.condition] : "invariants" in process ? process.invariants : [];
    return conditions.map((condition) => this.standing(offer, [assume(not(condition))]));
  }

  private waits(offer: Offer): Linear["waits"] {
    const { process } = offer;
    if (process.kind !== "delay") return [];
    const { length } = process;
    const fixing = isSampled(length) ? [] : [this.actions.fixing(process)];
    return [{ ...this.standing(offer, fixing), timer: this.actions.timers.get(process)! }];
  }

  /** Steps that leave the thread where it is: drawing the length of a delay, and failing on the index of a channel. */
  private aside(offer: Offer): Rule[] {
    const { process, at, ready } = offer;
    const label = { ...this.labelOf(process), isAdded: true };
    const stray = "port" in process ? straying(process) : undefined;
    if (stray) return [{ label, ready: [at, ...ready, ...stray], rest: [], rank: "urgent" }];
    if (process.kind !== "delay" || !isSampled(process.length)) return [];
    const { condition, ops } = this.actions.fixing(process);
    return [{ label, ready: [at, ...ready, assume(condition)], rest: ops, rank: "urgent" }];
  }

  /** One action, or the two of a handshake. What both have on their ways is done once. */
  private joint(actions: readonly Action[], test: Ops, effect: Ops): Pick<Rule, "ready" | "rest"> {
    const offers = actions.map(({ offer }) => offer);
    const ways = new Set([...offers.map(({ at }) => at), ...offers.flatMap(({ ready }) => ready)]);
    const siblings = new Set(offers.flatMap((offer) => offer.siblings).filter((op) => !ways.has(op)));
    const isOneThread = offers[0]!.thread === offers[1]?.thread;
    const rest = [
      ...siblings,
      ...offers.flatMap(({ moves }) => moves),
      ...effect,
      ...actions.flatMap(({ drops }) => drops),
      ...actions.flatMap((action) => (isOneThread ? action.after : this.sharing.tidied(action, this.kept))),
    ];
    return { ready: [...ways, ...test], rest };
  }

  private single(action: Action, isEager: boolean): Rule {
    const { process, isLazy } = action.offer;
    const rank = isLazy ? "lazy" : isEager ? "eager" : "urgent";
    return { label: this.labelOf(process), rank, ...this.joint([action], action.test, action.effect) };
  }

  private handshakes(actions: readonly Action[]): Rule[] {
    const atomOf = ({ offer }: Action): Communication => offer.process as Communication;
    const receivers = groupBy(actions, (each) => (atomOf(each).kind === "receive" ? atomOf(each).port.channels : []));
    const rules: Rule[] = [];
    for (const sender of actions) {
      const send = atomOf(sender);
      if (send.kind !== "send") continue;
      for (const receiver of new Set(send.port.channels.flatMap((channel) => receivers.get(channel) ?? []))) {
        const receive = atomOf(receiver);
        if (receive.kind !== "receive" || !areConcurrent(sender.offer, receiver.offer)) continue;
        const [ours, theirs] = [this.labelOf(send), this.labelOf(receive)];
        const channel = [send, receive].find(({ port }) => !port.index)?.port.channels[0];
        const partner = theirs.actor === ours.actor ? "" : `${theirs.actor}: `;
        const label = { ...ours, text: `${ours.text} to ${partner}${theirs.text}`, channel, isAdded: true };
        const effect: Ops = send.value ? [{ kind: "assign", targets: receive.targets, values: [send.value] }] : [];
        rules.push({ label, rank: "handshake", ...this.joint([sender, receiver], meeting(send, receive), effect) });
      }
      if (rules.length > MAX_RULES)
        throw new RangeError(`it has more than ${MAX_RULES.toLocaleString("en")} handshakes`);
    }
    return rules;
  }

  private readonly messages = new Map<Channel, Variable>();

  private events(action: Action): Rule[] {
    const atom = action.offer.process as Communication;
    const { channels, index } = atom.port;
    return channels.flatMap((channel, position): Rule[] => {
      if (!this.surface.ports.includes(channel)) return [];
      const { name, type, span } = channel;
      if (type.kind !== "void" && !this.messages.has(channel))
        this.messages.set(channel, this.threads.variable(name, type, span));
      const value = this.messages.get(channel);
      const test = index ? [assume(operation(index, "=", literal(position, index.type, span)))] : [];
      const effect: Ops = !value
        ? []
        : atom.kind === "send"
          ? [assign(value, atom.value!)]
          : [
              { kind: "choose", variable: value, conditions: [] },
              { kind: "assign", targets: atom.targets, values: [read(value)] },
            ];
      const event = { channel, direction: atom.kind === "send" ? "!" : "?", value } as const;
      return [{ label: this.labelOf(atom), rank: "lazy", event, ...this.joint([action], test, effect) }];
    });
  }
}
