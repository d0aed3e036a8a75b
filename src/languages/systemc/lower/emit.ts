import type { Code, Label } from "../../../kernel/code.ts";
import type { Cell, Wait } from "../../../kernel/design.ts";
import { read } from "../../../kernel/reads.ts";
import { any, isConstant, type Term, TRUE } from "../../../model/bits/terms.ts";
import { termsUnder } from "../../../model/bits/walk.ts";
import { settled } from "./events.ts";
import type { Actor } from "./frames.ts";
import { originOf } from "./origins.ts";
import { isValue } from "./ranges.ts";
import type { Awaited, Exit, Segment } from "./segment.ts";
import { Sharing } from "./sharing.ts";
import { storesOf } from "./slice.ts";
import { type Setting, type Step, Steps } from "./steps.ts";
import { kept } from "./world.ts";

/** A wait. All exits to it share its node, or else equal states would differ. */
interface Stop {
  readonly label: Label;
  readonly exit: Exit;
  /** Holds the delay, unless that is one constant. */
  delay?: Cell;
}

export class ProcessWriter {
  private readonly labels = new Map<Segment, Label>();
  private readonly stops = new Map<Segment, Map<Awaited, Stop>>();
  private readonly temporaries = new Map<number, Cell[]>();
  private readonly steps: Steps;

  /** The first of the segments is where the actor starts. */
  constructor(
    private readonly setting: Setting,
    private readonly actor: Actor,
    private readonly segments: readonly Segment[],
    private readonly code: Code,
  ) {
    this.steps = new Steps(setting, code);
  }

  /** `first` is the wait in which it starts, if any. */
  write(first: Exit | undefined): void {
    const { code } = this;
    for (const exit of [...(first ? [first] : []), ...this.segments.flatMap(({ exits }) => exits)]) this.planStop(exit);
    const stops = [...this.stops.values()].flatMap((each) => [...each.values()]);
    const opening = first && this.stopOf(first);
    if (opening?.delay) code.set(opening.delay, first!.delay!);
    if (opening) this.writeStop(opening);
    for (const segment of this.segments) this.writeSegment(segment);
    for (const stop of stops) if (stop !== opening) this.writeStop(stop);
  }

  private labelOf(segment: Segment): Label {
    return kept(this.labels, segment, () => this.code.label());
  }

  private stopOf(exit: Exit): Stop | undefined {
    if (!exit.wait) return undefined;
    const stops = kept(this.stops, exit.next!, () => new Map<Awaited, Stop>());
    return kept(stops, exit.wait, () => ({ label: this.code.label(), exit }));
  }

  private planStop(exit: Exit): void {
    const stop = this.stopOf(exit);
    if (stop && exit.delay && !(isConstant(exit.delay) && exit.delay === stop.exit.delay))
      stop.delay ??= this.setting.builder.temporary(`${this.actor.key}.delay`, 64, this.actor.span);
  }

  private writeStop({ label, exit, delay }: Stop): void {
    const { code, actor } = this;
    code.place(label);
    code.origin = actor.kind === "method" || actor.kind === "update" ? undefined : originOf(exit.span);
    code.wait(this.waitFor(exit, delay ? read(delay) : exit.delay));
    code.origin = undefined;
    const resets = actor.process?.resets ?? [];
    const isReset = any(resets.map(({ current, level }) => isValue(settled(this.setting.world, current), level)));
    if (exit.next!.at !== "entry") code.jumpIf(isReset, this.labelOf(this.segments[0]!));
    code.jump(this.labelOf(exit.next!));
  }

  private waitFor({ wait, next }: Exit, delay: Term | undefined): Omit<Wait, "kind"> {
    const { actor } = this;
    const { events } = this.setting;
    if (actor.kind === "update")
      return { triggers: [{ kind: "event", event: events.request(actor) }], region: "update" };
    if (actor.kind === "main") {
      // An sc_main that starts the simulation several times is a testbench, and need not drive all threads to their ends.
      const isHorizon = delay && this.segments.every(({ exits }) => exits.every((exit) => !exit.wait));
      return { triggers: [{ kind: "event", event: events.stop }], delay, orIdle: !delay, isHorizon, region: "first" };
    }
    const { sensitivity, resets } = actor.process!;
    const awaited = wait!.all ? [] : wait!.events.length > 0 || delay ? wait!.events : sensitivity;
    const triggers = [...awaited, ...resets.flatMap(({ wake }) => wake ?? [])].flatMap((event) =>
      events.triggersOf(event),
    );
    const all = wait!.all ? wait!.events.map((event) => events.of(event)) : undefined;
    const mustEnd = next!.at !== "entry" && !next!.frame.isInEndlessLoop(next!.at - 1);
    return { triggers: triggers.length > 0 || !(all || delay) ? triggers : undefined, all, delay, mustEnd };
  }

  private writeSegment(segment: Segment): void {
    const { code } = this;
    code.place(this.labelOf(segment));
    const early = this.steps.storedEarly(segment);
    const steps = [
      ...this.steps.of(segment.effects, early),
      ...segment.exits.map((exit, at) => this.exitStep(exit, at === segment.exits.length - 1, early)),
    ];
    const temporary = this.temporaryMaker();
    const copies = new Map(readAfterChange(steps).map((cell) => [cell, temporary(cell.width)]));
    code.origin = undefined;
    if (copies.size > 0)
      code.add({ kind: "assign", stores: [...copies].map(([cell, copy]) => ({ cell: copy, value: read(cell) })) });
    const groups = grouped(steps);
    const uses = groups.flatMap((group) => [[group[0]!.guard], ...group.map(({ terms }) => terms)]);
    const sharing = new Sharing(code, uses, temporary, copies);
    for (const group of groups) {
      const { guard, otherwise } = group[0]!;
      code.origin = undefined;
      sharing.prepare([guard, ...group.flatMap(({ terms }) => terms)]);
      const write = (): void => {
        for (const step of group) {
          code.origin = step.origin;
          step.write(sharing.get);
        }
        code.origin = undefined;
      };
      if (guard === TRUE) write();
      else code.when(sharing.get(guard), write, otherwise);
    }
    if (segment.exits.length === 0) code.jump(code.exit);
  }

  /** The segments of a process use the same few cells. */
  private temporaryMaker(): (width: number) => Cell {
    const taken = new Map<number, number>();
    return (width) => {
      const pool = kept(this.temporaries, width, () => []);
      const at = taken.get(width) ?? 0;
      taken.set(width, at + 1);
      pool[at] ??= this.setting.builder.temporary(`${this.actor.key}.t${width}_${at}`, width, this.actor.span);
      return pool[at];
    };
  }

  private exitStep(exit: Exit, isLast: boolean, early: ReadonlySet<Cell>): Step {
    const { code, actor } = this;
    const { world, cells } = this.setting;
    const stop = this.stopOf(exit);
    const stores = storesOf(world, exit).filter(({ cell }) => cells.has(cell) && !early.has(cell));
    if (stop?.delay) stores.push({ cell: stop.delay, value: exit.delay! });
    const isSeen = stores.some(({ cell }) => !cell.internal) && actor.kind !== "update";
    const span = exit.wait && actor.kind !== "method" ? exit.span : exit.span && actor.span;
    const step = this.steps.storing(stores, isLast ? TRUE : exit.guard, isSeen ? originOf(span) : undefined);
    const write: Step["write"] = (get) => {
      step.write(get);
      code.jump(stop?.label ?? (exit.next ? this.labelOf(exit.next) : code.exit));
    };
    return { ...step, stores: undefined, write };
  }
}

/** Neighbours with one guard. What follows a choice may read it, so a choice stands alone. */
function grouped(steps: readonly Step[]): Step[][] {
  const groups: Step[][] = [];
  for (const step of steps) {
    const first = groups.at(-1)?.[0];
    if (first?.guard === step.guard && !first.otherwise && !step.otherwise) groups.at(-1)!.push(step);
    else groups.push([step]);
  }
  return groups;
}

/** Terms speak of the start of the segment, so these cells need a copy. */
function readAfterChange(steps: readonly Step[]): Cell[] {
  const later = new Set<Term>();
  const found = new Set<Cell>();
  for (const { guard, terms, stores } of steps.toReversed()) {
    for (const { cell } of stores ?? []) if (later.has(read(cell))) found.add(cell);
    for (const term of termsUnder([guard, ...terms], (each) => later.has(each))) later.add(term);
  }
  return [...found];
}
