import { elementCount, elementName, truncate } from "./arithmetic.ts";
import { isChecked } from "./checks.ts";
import {
  callForeign,
  channelName,
  channelOf,
  checkArity,
  elementOf,
  elementsOf,
  evaluate,
  findMessage,
  isHandshake,
  type Viewpoint,
} from "./evaluate.ts";
import { Abort } from "./fault.ts";
import { type ForeignCall, wordsOf } from "./foreign.ts";
import {
  type Effect,
  MAX_CHANNELS,
  MAX_PROCESSES,
  type MonitorEdge,
  type ProcessType,
  type Receive,
  type Send,
  type Type,
  type Variable,
} from "./model.ts";
import { messageOf, viewpoint } from "./moves.ts";
import { type Occurrence, recorded } from "./recorder.ts";
import { type Channel, type Message, type Process, processAt, type State } from "./state.ts";
import { type System, WATCHER } from "./system.ts";
import { initialValuesOf } from "./walk.ts";

/** What a step did, in order. */
export type Event = { readonly process: number } & (
  | {
      readonly kind: "store";
      readonly variable: Variable;
      readonly element: number;
      readonly value: number;
      readonly old: number;
      /** The value before it was cut to fit. */
      readonly given: number;
    }
  | { readonly kind: "send" | "receive"; readonly channel: Channel; readonly message: Message }
  | { readonly kind: "print"; readonly effect: Extract<Effect, { kind: "print" }>; readonly values: readonly number[] }
  | { readonly kind: "spawn"; readonly child: number; readonly type: ProcessType; readonly values: readonly number[] }
  | { readonly kind: "failure"; readonly message?: string; readonly check?: "overflow" }
);

/** A state in the making: carries out the parts of one step. Its methods throw `Abort` on a fault. */
export class Draft {
  readonly events: Event[] = [];
  /** The variable being created, to blame for a fault in its initial value. */
  creating: Variable | undefined;
  private readonly copies = new Set<object>();

  constructor(
    private readonly system: System,
    public state: State,
    private readonly timeout = false,
  ) {}

  update(self: number, changes: Partial<Process>): void {
    const process = { ...processAt(this.state, self)!, ...changes };
    this.state =
      self === WATCHER
        ? { ...this.state, watcher: process }
        : { ...this.state, processes: this.state.processes.with(self, process) };
  }

  perform(self: number, effect: Effect): void {
    const view = this.view(self);
    switch (effect.kind) {
      case "assign":
        this.store(self, effect.place.variable, [elementOf(effect.place, view)], evaluate(effect.value, view));
        break;
      case "fill":
        this.store(self, effect.variable, Array(elementCount(effect.variable)).keys(), evaluate(effect.value, view));
        break;
      case "evaluate":
        evaluate(effect.value, view);
        break;
      case "limit":
        if (evaluate(effect.value, view)) throw new Abort(effect.isError ? "runtime" : "limit", effect.reason);
        break;
      case "assert":
        if (!evaluate(effect.condition, view) && (this.system.assertions || self === WATCHER)) {
          this.events.push({ kind: "failure", process: self });
        }
        break;
      case "print":
        this.events.push({ kind: "print", process: self, effect, values: effect.values.map((v) => evaluate(v, view)) });
        break;
      case "spawn": {
        const values = effect.values.map((value) => evaluate(value, view));
        for (const [index, { name, type }] of effect.type.locals.slice(0, effect.type.parameters).entries()) {
          this.checkFit(self, values[index] ?? 0, type, () => name);
        }
        const child = this.spawn(effect.type, values, effect.priority);
        this.events.push({ kind: "spawn", process: self, child, type: effect.type, values });
        break;
      }
      case "exit":
        this.state = {
          ...this.state,
          processes: this.state.processes.slice(0, -1),
          channels: this.state.channels.filter((channel) => channel.owner !== self),
        };
        break;
      case "foreign":
        this.runForeign(self, effect.call);
        break;
      case "setPriority": {
        const other = evaluate(effect.process, view);
        const priority = evaluate(effect.value, view);
        if (priority < 1 || priority > 255) throw new Abort("runtime", `priority ${priority} is outside 1 to 255`);
        if (this.state.processes[other] && this.system.model.prioritised) this.update(other, { priority });
      }
    }
  }

  /** Returns the message, for the partner of a handshake. */
  send(self: number, send: Send): Message {
    const view = this.view(self);
    const channel = channelOf(send.channel, view);
    const message = messageOf(send, channel, view);
    for (const [field, value] of isChecked(this.system, "overflow") ? send.values.entries() : []) {
      const type = channel.variable.channel!.fields[field]!;
      this.checkFit(self, evaluate(value, view), type, () => `field ${field + 1} of ${channelName(channel)}`);
    }
    this.observe(self, "send", channel, message);
    if (isHandshake(channel)) return message;
    const greater = send.sorted ? channel.messages.findIndex((other) => precedes(message, other)) : -1;
    const { variable, element, messages } = channel;
    const position = send.overtakes ? messages.length - send.overtakes : greater < 0 ? Infinity : greater;
    this.replace(channel, messages.toSpliced(position, 0, message));
    this.record({ kind: "length", variable, element, values: [messages.length + 1] });
    return message;
  }

  /** `offer` is given in a handshake. It names the channel, since the sender's effects may have changed any variable. */
  receive(self: number, receive: Receive, offer?: { channel: Channel; message: Message }): void {
    const channel = offer?.channel ?? channelOf(receive.channel, this.view(self));
    const position = offer ? 0 : findMessage(receive, channel, this.view(self));
    const message = offer?.message ?? channel.messages[position]!;
    if (!receive.keep) checkArity(channel, receive.patterns.length);
    this.observe(self, "receive", channel, message);
    if (!offer && !receive.keep) this.replace(channel, channel.messages.toSpliced(position, 1));
    receive.patterns.forEach((pattern, field) => {
      if (pattern.kind !== "bind") return;
      this.store(self, pattern.place.variable, [elementOf(pattern.place, this.view(self))], message[field]!);
    });
  }

  spawn(type: ProcessType, values: readonly number[], priority: number): number {
    const self = this.state.processes.length;
    if (self === MAX_PROCESSES) throw new Abort("runtime", `more than ${MAX_PROCESSES} processes are alive`);
    const process = { type, location: type.start, priority: this.system.model.prioritised ? priority : 1 };
    this.state = { ...this.state, processes: [...this.state.processes, { ...process, locals: new Map() }] };
    this.createLocals(self, values);
    return self;
  }

  record(event: Occurrence): void {
    if (this.system.recorder) this.state = recorded(this.system.recorder, this.state, event);
  }

  createLocals(self: number, values: readonly number[]): void {
    const { type } = processAt(this.state, self)!;
    const locals = new Map<Variable, Int32Array>();
    this.update(self, { locals });
    for (const [index, variable] of type.locals.entries()) {
      const elements = this.create(variable, self, self);
      if (index < type.parameters) elements[0] = truncate(values[index] ?? 0, variable.type);
      locals.set(variable, elements);
    }
  }

  createGlobals(): void {
    const globals = new Map<Variable, Int32Array>();
    this.state = { ...this.state, globals };
    for (const variable of this.system.model.globals) globals.set(variable, this.create(variable, 0, undefined));
  }

  private create(variable: Variable, self: number, owner: number | undefined): Int32Array {
    this.creating = variable;
    const elements = new Int32Array(elementCount(variable));
    if (variable.channel) {
      const { channels } = this.state;
      if (channels.length + elements.length > MAX_CHANNELS) {
        throw new Abort("runtime", `more than ${MAX_CHANNELS} channels exist`);
      }
      const made = Array.from(elements, (_, element): Channel => ({ variable, element, owner, messages: [] }));
      this.state = { ...this.state, channels: [...channels, ...made] };
      return elements.map((_, element) => channels.length + element + 1);
    }
    const values = initialValuesOf(variable).map((value) => truncate(evaluate(value, this.view(self)), variable.type));
    if (Array.isArray(variable.initial)) elements.set(values);
    else elements.fill(values[0] ?? 0);
    return elements;
  }

  private runForeign(self: number, call: ForeignCall): void {
    const { words, printed, failure, fault } = callForeign(call, this.view(self));
    if (printed) {
      const effect = { kind: "print", format: printed.replaceAll("%", "%%"), values: [] } as const;
      this.events.push({ kind: "print", process: self, effect, values: [] });
    }
    const fails = failure !== undefined && (this.system.assertions || self === WATCHER);
    if (fault !== undefined) throw new Abort(fails && fault === failure ? "assertion" : "runtime", fault);
    const { starts } = wordsOf(call);
    for (const [index, variable] of call.variables.entries()) {
      const old = elementsOf(variable, this.view(self))!;
      const values = words.subarray(starts[index], starts[index + 1]);
      const changed = [...old.keys()].filter((element) => old[element] !== values[element]);
      if (changed.length > 0) this.store(self, variable, changed, values);
    }
    if (fails) this.events.push({ kind: "failure", process: self, message: failure });
  }

  private view(self: number): Viewpoint {
    return viewpoint(this.state, self, this.timeout);
  }

  private store(process: number, variable: Variable, targets: Iterable<number>, raw: number | Int32Array): void {
    const { locals } = processAt(this.state, process)!;
    const scope = locals.has(variable) ? locals : this.state.globals;
    const elements = this.writable(scope.get(variable)!, (shared) => shared.slice());
    const changes: number[] = [];
    for (const element of targets) {
      const given = typeof raw === "number" ? raw : raw[element]!;
      const value = truncate(given, variable.type);
      this.events.push({ kind: "store", process, variable, element, value, old: elements[element]!, given });
      this.checkFit(process, given, variable.type, () => elementName(variable, element));
      if (this.system.recorder && elements[element] !== value) changes.push(element);
      elements[element] = value;
    }
    const changed = this.writable(scope as Map<Variable, Int32Array>, (shared) => new Map(shared));
    changed.set(variable, elements);
    if (scope === locals) this.update(process, { locals: changed });
    else this.state = { ...this.state, globals: changed };
    for (const element of changes) this.record({ kind: "change", variable, element, values: [elements[element]!] });
  }

  /** Copies a part of the state the first time that this step changes it. */
  private writable<Part extends object>(part: Part, copy: (shared: Part) => Part): Part {
    const own = this.copies.has(part) ? part : copy(part);
    this.copies.add(own);
    return own;
  }

  private checkFit(process: number, given: number, type: Type, name: () => string): void {
    const value = truncate(given, type);
    if (value === given || !isChecked(this.system, "overflow")) return;
    const message = `${given} does not fit in ${name()}, and becomes ${value}`;
    this.events.push({ kind: "failure", process, message, check: "overflow" });
  }

  private replace(channel: Channel, messages: readonly Message[]): void {
    const channels = this.state.channels.map((each) => (each === channel ? { ...channel, messages } : each));
    this.state = { ...this.state, channels };
  }

  /** Records an event on a channel, and lets the monitors follow it. */
  private observe(process: number, kind: MonitorEdge["direction"], channel: Channel, message: Message): void {
    this.events.push({ kind, process, channel, message });
    this.record({ kind, variable: channel.variable, element: channel.element, values: message });
    if (this.system.watcher) return;
    const number = this.state.channels.indexOf(channel) + 1;
    const concerns = (edge: MonitorEdge): boolean =>
      edge.direction === kind && evaluate(edge.channel, this.view(process)) === number;
    const monitors = this.system.model.monitors.map((monitor, index) => {
      const at = this.state.monitors[index]!;
      if (!monitor.locations.some((location) => location.edges.some(concerns))) return at;
      const edge = monitor.locations[at]!.edges.find(
        (each) =>
          concerns(each) && each.fields.every((value, field) => value === undefined || value === message[field]),
      );
      const event = `this ${kind} on ${channelName(channel)}`;
      if (monitor.kind === "required" && !edge) throw new Abort("trace", `the trace block does not allow ${event}`);
      if (monitor.kind === "forbidden" && edge?.target === monitor.end) {
        throw new Abort("trace", `${event} completes the sequence that notrace forbids`);
      }
      return edge?.target ?? monitor.end;
    });
    this.state = { ...this.state, monitors };
  }
}

function precedes(message: Message, other: Message): boolean {
  const field = message.findIndex((value, index) => value !== other[index]);
  return field >= 0 && message[field]! < other[field]!;
}
