/** The atoms, guards and scopes of a program, each compiled when a run first comes to it. */
import type { Channel, Expression, Port, Process, Program, Scope } from "../program.ts";
import { Bag } from "./bag.ts";
import { type Datum, Fault, show } from "./data.ts";
import { Entry, type InitialEquations } from "./entry.ts";
import type { Compiler } from "./expressions.ts";
import type { Offer } from "./location.ts";
import type { Compute } from "./operators.ts";
import { Timer } from "./timer.ts";

/** A channel, and who is ready to use it. */
export class Line {
  slot = -1;
  readonly senders = new Bag<Offer>();
  readonly receivers = new Bag<Offer>();

  constructor(readonly channel: Channel) {}
}

/** Every field is always there, so that the engine sees one shape. */
export class Action {
  /** `stop` stops time. `standing` never acts: it is equations, an invariant, or a scope that waits to be entered. */
  kind: "internal" | "delay" | "send" | "receive" | "stop" | "standing" = "internal";
  /** Whether it stops time while it waits for a partner. */
  isUrgent = false;
  /** What decides, beside its guards, whether it can act. */
  reads: readonly Expression[] = [];
  /** Gives what is sent or printed. */
  perform: () => Datum | undefined = () => undefined;
  accept: (value: Datum) => void = () => {};
  line: Compute<Line> | undefined = undefined;
  timer: Timer | undefined = undefined;

  constructor(
    readonly process: Process,
    /** The instance that it belongs to. */
    readonly actor: string,
  ) {}
}

export class Actions {
  /** The instance that each process belongs to. */
  readonly actors = new Map<Process, string>();
  /** Of the scopes that have been entered since the equations were last solved. */
  readonly unsolved: InitialEquations[] = [];
  private readonly lines: readonly Line[];
  private readonly actions = new Map<Process, Action>();
  private readonly entries = new Map<Scope, Entry>();
  private readonly tests = new Map<Expression, Compute<boolean>>();

  constructor(
    program: Program,
    readonly compiler: Compiler,
  ) {
    this.lines = program.channels.map((channel) => new Line(channel));
    this.name(program.body, program.name);
  }

  actionOf(process: Process): Action {
    return cached(this.actions, process, () =>
      Object.assign(new Action(process, this.actors.get(process)!), this.compile(process)),
    );
  }

  entryOf(scope: Scope): Entry {
    return cached(this.entries, scope, () => new Entry(scope, this.compiler, this.unsolved));
  }

  testOf(condition: Expression): Compute<boolean> {
    return cached(this.tests, condition, () => this.compiler.test(condition));
  }

  /** Gives a function that puts the timers and the entries back as they are now. */
  snapshot(): () => void {
    const timers = [...this.actions.values()].flatMap(({ timer }) => timer ?? []);
    const saved = [...timers, ...this.entries.values()].map((each) => [each, { ...each }] as const);
    return () => {
      for (const [each, fields] of saved) Object.assign(each, fields);
    };
  }

  private name(process: Process, outer: string): void {
    if (this.actors.has(process)) return;
    const actor = (process.kind === "scope" && process.instance) || outer;
    this.actors.set(process, actor);
    if ("body" in process) this.name(process.body, actor);
    if ("parts" in process) for (const part of process.parts) this.name(part, actor);
    if (process.kind === "mode") this.name(process.mode.body, actor);
  }

  private compile(process: Process): Partial<Action> {
    const { compiler } = this;
    switch (process.kind) {
      case "skip":
      case "while":
        return {};
      case "assign":
        return { perform: compiler.assignment(process.targets, process.values) as () => undefined };
      case "print": {
        const pieces = process.values.map((value) => ({ type: value.type, compute: compiler.value(value) }));
        const perform = (): string =>
          pieces.map(({ type, compute }) => (type.kind === "string" ? compute() : show(compute(), type))).join("");
        return { perform };
      }
      case "delay": {
        const reads = [process.length];
        const timer = new Timer(compiler.store, compiler.number(process.length), compiler.cellsOf(reads), process.span);
        return { kind: "delay", reads, timer };
      }
      case "send":
        return { ...this.communication(process), ...(process.value && { perform: compiler.value(process.value) }) };
      case "receive": {
        const { targets } = process;
        return { ...this.communication(process), ...(targets.length > 0 && { accept: compiler.assigner(targets) }) };
      }
      case "deadlock":
        return { kind: "stop", isUrgent: true };
      default:
        return { kind: "standing" };
    }
  }

  private communication({ kind, port, urgent }: Process & { kind: "send" | "receive" }): Partial<Action> {
    return { kind, isUrgent: urgent, reads: port.index ? [port.index] : [], line: this.lineOf(port) };
  }

  private lineOf({ channels, index }: Port): Compute<Line> {
    const lines = channels.map((channel) => this.lines[channel.index]!);
    const [only] = lines;
    if (!index) return () => only!;
    const select = this.compiler.number(index);
    return () => {
      const number = select();
      const line = lines[number];
      if (!line) throw new Fault(`there is no channel ${number} in a bundle of ${lines.length}`, index.span);
      return line;
    };
  }
}

export function cached<Key, Value>(map: Map<Key, Value>, key: Key, make: () => Value): Value {
  if (!map.has(key)) map.set(key, make());
  return map.get(key)!;
}
