/**
 * The control of a program. Each part of a parallel composition is a thread with a program counter, which is 0 while
 * the part has not begun or has ended. A thread rests only at *places*: processes that offer something, and parallel
 * compositions whose parts are running. Forks, joins and the entries of scopes go with the step that leads to them.
 */
import type { Span } from "../../../source/span.ts";
import { isTimed } from "../check/doubts.ts";
import type { Process, Program, Scope, Type, Variable } from "../program.ts";
import { BOOL, NAT, zeroOf } from "../types.ts";
import { childrenOf, processesIn, variablesIn } from "../walk.ts";
import { assign, assume, has, joined, not, type Op, type Ops, read, set } from "./ops.ts";

export interface Thread {
  readonly counter: Variable;
  /** The composition that it is a part of. */
  readonly parent?: Process;
  readonly index: number;
  /** With the value of the counter there. */
  readonly places: Map<Process, number>;
}

interface Position {
  readonly thread: Thread;
  /** What follows it; nothing if the thread ends with it. */
  readonly next?: Process;
  readonly actor: string;
}

/** Whether the scopes on the way are entered now, were entered on an earlier arrival, or stood behind a guard. */
export type Entry = "now" | "before" | "guarded";

export class Threads {
  readonly all: Thread[] = [];
  /** The variables that the control needs. */
  readonly added: Variable[] = [];
  /** The thread in which the scope of each variable stands. */
  readonly homes = new Map<Variable, Thread>();
  /** Set once time has passed in a scope behind a guard, which fixes its initial values. */
  readonly flags = new Map<Scope, Variable>();
  private readonly positions = new Map<Process, Position>();
  private readonly entries = new Map<Scope, Op>();
  private readonly taken = new Set<string>();
  private readonly isTimed: boolean;

  /** The `shared` variables get their values from outside. */
  constructor(
    private readonly program: Program,
    private readonly shared: ReadonlySet<Variable>,
  ) {
    for (const { name } of program.variables) this.taken.add(name);
    this.isTimed = processesIn(program.body).some(isTimed);
    this.startThread(program.body, program.name, 0);
  }

  variable(stem: string, type: Type, span: Span): Variable {
    let name = stem;
    for (let count = 2; this.taken.has(name); count++) name = `${stem}${count}`;
    this.taken.add(name);
    const index = this.program.variables.length + this.added.length;
    this.added.push({ name, index, kind: "discrete", type, span });
    return this.added.at(-1)!;
  }

  positionOf(process: Process): Position {
    return this.positions.get(process)!;
  }

  private startThread(body: Process, outer: string, index: number, parent?: Thread["parent"]): void {
    const actor = (body.kind === "scope" && body.instance) || outer;
    const thread = { counter: this.variable(`${actor}.pc`, NAT, body.span), parent, index, places: new Map() };
    this.all.push(thread);
    this.addPlace(thread, body);
    this.survey(body, { thread, actor });
  }

  private survey(process: Process, position: Position): void {
    if (this.positions.has(process)) return;
    this.positions.set(process, position);
    const { kind } = process;
    const { thread } = position;
    const actor = (kind === "scope" && process.instance) || position.actor;
    const repeats = kind === "loop" || kind === "star" || kind === "while";
    if (kind === "scope") for (const variable of process.variables) this.homes.set(variable, thread);
    if (kind === "while") this.addPlace(thread, process.body);
    if (repeats || kind === "parallel") this.addPlace(thread, process);
    const children = childrenOf(process);
    for (const [index, child] of children.entries()) {
      if (kind === "sequence" && index > 0) this.addPlace(thread, child);
      const next = repeats ? process : ((kind === "sequence" ? children[index + 1] : undefined) ?? position.next);
      if (kind === "parallel") this.startThread(child, actor, index, process);
      else this.survey(child, { thread, next, actor });
    }
  }

  private addPlace({ places }: Thread, process: Process): void {
    let place = process;
    while (isPassedThrough(place)) place = childrenOf(place)[0]!;
    if (!places.has(place)) places.set(place, places.size + 1);
  }

  /** Puts its thread there, without regard to what is inside. */
  moveTo(place: Process): Op {
    const { counter, places } = this.positionOf(place).thread;
    return set(counter, places.get(place)!);
  }

  arrive(process: Process, entry: Entry = "now"): Ops {
    if (process.kind === "parallel")
      return [this.moveTo(process), ...process.parts.flatMap((part) => this.arrive(part, entry))];
    if (!isPassedThrough(process)) return [this.moveTo(process), ...this.prepare(process, entry)];
    return [...this.enterFor(process, entry), ...this.arrive(childrenOf(process)[0]!, entry)];
  }

  /** Enters the scopes at its beginning that no guard stands before. */
  private prepare(process: Process, entry: Entry): Ops {
    if (entry === "before" || process.kind === "guard" || process.kind === "while") return [];
    const first = childrenOf(process).slice(0, process.kind === "sequence" ? 1 : undefined);
    return [...this.enterFor(process, entry), ...first.flatMap((child) => this.prepare(child, entry))];
  }

  private enterFor(process: Process, entry: Entry): Ops {
    if (process.kind !== "scope" || entry === "before") return [];
    if (entry === "now") return this.initialise(process);
    const entering = this.enterGuarded(process);
    const flag = this.flags.get(process);
    return flag ? [...entering, set(flag, false)] : entering;
  }

  private initialise({ variables, conditions }: Scope): Ops {
    const mentioned = new Set(conditions.flatMap(variablesIn));
    const starts = variables.flatMap((variable): Ops => {
      const { initial, type } = variable;
      if (this.shared.has(variable) || type.kind === "distribution") return [];
      if (initial) return [assign(variable, initial)];
      return [mentioned.has(variable) ? { kind: "choose", variable, conditions } : set(variable, zeroOf(type))];
    });
    return [...starts, ...conditions.map(assume)];
  }

  /** Always the same op, so that a handshake whose two sides are in the scope can enter it once. */
  enterGuarded(scope: Scope): Ops {
    if (scope.variables.length + scope.conditions.length === 0) return [];
    if (!this.entries.has(scope)) {
      const { variables, conditions, span } = scope;
      const isSteady = ({ kind, initial }: Variable): boolean =>
        kind === "discrete" && (initial === undefined || initial.kind === "constant");
      if (this.isTimed && (conditions.length > 0 || !variables.every(isSteady)))
        this.flags.set(scope, this.variable(`${this.positionOf(scope).actor}.entered`, BOOL, span));
      const flag = this.flags.get(scope);
      const condition = flag ? not(read(flag)) : joined("and", [], span);
      this.entries.set(scope, { kind: "when", condition, ops: this.initialise(scope) });
    }
    return [this.entries.get(scope)!];
  }

  /** Goes on after the process has ended. The last part of a composition to end also does that for the whole. */
  finish(process: Process): Ops {
    const { thread, next } = this.positionOf(process);
    if (next) return this.arrive(next);
    const { counter, parent } = thread;
    if (!parent) return [set(counter, 0)];
    const others = this.partsOf(parent).flatMap((other) => (other === thread ? [] : has(other.counter, 0)));
    return [set(counter, 0), { kind: "when", condition: joined("and", others, parent.span), ops: this.finish(parent) }];
  }

  partsOf(composition: Process): Thread[] {
    return childrenOf(composition).map((part) => this.positionOf(part).thread);
  }

  outerOf({ parent }: Thread): Thread | undefined {
    return parent && this.positionOf(parent).thread;
  }

  isInside(thread: Thread | undefined, outer: Thread): boolean {
    return thread !== undefined && (thread === outer || this.isInside(this.outerOf(thread), outer));
  }
}

function isPassedThrough({ kind }: Process): boolean {
  return kind === "sequence" || kind === "scope" || kind === "loop" || kind === "mode";
}
