/** What elaboration builds: the hierarchy of named objects, and the processes. */
import type { Span } from "../../../source/span.ts";
import type { Func } from "../cpp/core.ts";
import { pathOf, type Slot } from "./memory.ts";
import { isLibrary } from "./types.ts";

export interface Named {
  readonly slot: Slot;
  readonly name: string;
  readonly basename: string;
  readonly parent?: Named;
}

export interface Reset {
  /** The value of the signal. */
  readonly current: Slot;
  readonly level: bigint;
  /** The edge that starts it, if it is asynchronous. */
  readonly wake: Slot | null;
}

export interface Process {
  readonly kind: "method" | "thread" | "clocked";
  readonly name: string;
  readonly module: Slot;
  readonly function: Func;
  readonly span: Span;
  /** Events. */
  readonly sensitivity: Slot[];
  readonly resets: Reset[];
  initialised: boolean;
}

/** What a process waits for. With no events and no time, that is its static sensitivity. */
export interface Trigger<Time = bigint> {
  readonly events: readonly Slot[];
  readonly all: boolean;
  readonly time?: Time;
}

export class Structure {
  readonly objects = new Map<Slot, Named>();
  readonly processes: Process[] = [];
  /** Names to show in place of the usual ones. */
  readonly aliases = new Map<Slot, string>();
  /** The femtoseconds in a tick. */
  resolution = 1000n;
  private readonly open: Named[] = [];
  private readonly taken = new Set<string>();
  private readonly counts = new Map<string, number>();

  /** A tick is ten to this power of a second. */
  get tick(): number {
    return this.resolution.toString().length - 16;
  }

  add(slot: Slot, kind: string, wanted: string): void {
    const parent = this.open.at(-1);
    let basename = wanted.replace(/[.\s]/g, "_") || this.uniqueName(kind);
    while (this.taken.has(this.inScope(basename))) basename = this.uniqueName(basename);
    const name = this.inScope(basename);
    this.taken.add(name);
    this.objects.set(slot, { slot, name, basename, parent });
  }

  enter(module: Slot): void {
    this.open.push(this.objects.get(module)!);
  }

  leave(): void {
    this.open.pop();
  }

  uniqueName(stem: string): string {
    const key = this.inScope(stem);
    const count = this.counts.get(key) ?? 0;
    this.counts.set(key, count + 1);
    return `${stem}_${count}`;
  }

  addProcess(kind: Process["kind"], module: Slot, func: Func, basename: string, span: Span): number {
    const owner = this.objects.get(module)?.name;
    const name = owner === undefined ? basename : `${owner}.${basename}`;
    const initialised = kind !== "clocked";
    return (
      this.processes.push({ kind, name, module, function: func, span, sensitivity: [], resets: [], initialised }) - 1
    );
  }

  /** A module goes by its name in the hierarchy, and what is in it by the names of members. */
  nameOf(slot: Slot): string {
    return pathOf(slot, (each) => {
      const named = this.objects.get(each);
      if (this.aliases.has(each)) return this.aliases.get(each);
      return named && (isModule(each) || pathOf(each.root) === "") ? named.name : undefined;
    });
  }

  private inScope(basename: string): string {
    return this.open.length === 0 ? basename : `${this.open.at(-1)!.name}.${basename}`;
  }
}

export const isModule = (slot: Slot): boolean => isLibrary(slot.type, "sc_module");
