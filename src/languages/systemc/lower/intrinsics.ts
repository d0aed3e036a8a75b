/** What the intrinsics do on a path. Printing does nothing, so what is only printed is no part of the model. */
import type { Cell } from "../../../kernel/design.ts";
import { read } from "../../../kernel/reads.ts";
import { magnitude, resize } from "../../../model/bits/derived.ts";
import { arithmetic, FALSE, isConstant, ite, literal, not, or, type Term } from "../../../model/bits/terms.ts";
import type { Func, IntegerType, Type } from "../cpp/core.ts";
import { sizeOf } from "../cpp/core.ts";
import type { Intrinsic, PureIntrinsic } from "../cpp/intrinsics.ts";
import { isPure, pure } from "../library/pure.ts";
import type { IntrinsicCall } from "../machine/code.ts";
import { FAULTS, Fault, Refusal } from "../machine/faults.ts";
import { describe, extentOf, moved, type Slot, type Value } from "../machine/memory.ts";
import { reportOf, SEVERITIES } from "../machine/reports.ts";
import { overriderOf } from "../machine/scalars.ts";
import { BOOL, BYTE, isLibrary, SIZE } from "../machine/types.ts";
import { scalarOf } from "../simulate/intrinsics.ts";
import { checked, copyBytes, followed, load, roomOf, setBytes } from "./access.ts";
import { evaluate } from "./evaluate.ts";
import { HANDLE, leaveSegment, setTrigger } from "./exits.ts";
import { below, converted } from "./integers.ts";
import { DeadEnd, type Path } from "./path.ts";
import { bitsFor, isNatural, isValue, rangeOf } from "./ranges.ts";
import { isSignal } from "./signals.ts";
import { eraseElements, insertElements, valuesUpTo } from "./storage.ts";
import { type Abstract, casesOf, fromTerm, type Known, Opaque, termOf } from "./values.ts";

const ZERO = literal(64, 0);
const TEXT: Type = { kind: "text" };

/** A call, with its arguments evaluated. */
class Use {
  readonly values: readonly Abstract[];
  readonly types: readonly Type[];
  readonly result: Type;

  constructor(
    readonly path: Path,
    call: IntrinsicCall,
  ) {
    this.values = call.arguments.map((argument) => evaluate(path, argument));
    this.types = call.arguments.map(({ type }) => type);
    this.result = call.result?.type ?? SIZE;
  }

  term(at: number, width = 64): Term {
    const type = this.types[at] as IntegerType;
    return converted(termOf(this.values[at], type), type, width);
  }

  /** For each object that the argument may point to. */
  each(at: number, work: (slot: Slot) => void): undefined {
    this.path.each(this.values[at], (pointer) => work(followed(pointer)));
  }

  map(work: (slot: Slot) => Abstract): Abstract {
    return this.path.map(this.values[0], this.result, (pointer) => work(followed(pointer)));
  }

  /** For a message. */
  text(at: number): string {
    const value = this.values[at];
    return typeof value === "string" ? value : "...";
  }

  opaque(what: string): Abstract {
    return this.path.world.opaque(new Opaque(what, this.path.walk.someSpan), this.result);
  }
}

const ignore = (): undefined => undefined;

function tooLate(): never {
  throw new Refusal("unsupported", "modules and processes cannot be made once the simulation runs");
}

const named = (use: Use, slot: Slot) => use.path.world.run.structure.objects.get(slot);

const TABLE: Record<Exclude<Intrinsic, PureIntrinsic>, (use: Use) => Abstract> = {
  object_new: ignore,
  object_name: (use) => use.map((slot) => named(use, slot)?.name ?? use.opaque("the name of an object")),
  object_basename: (use) => use.map((slot) => named(use, slot)?.basename ?? use.opaque("the name of an object")),
  object_parent: (use) => use.map((slot) => named(use, slot)?.parent?.slot ?? null),
  unique_name: (use) => use.opaque("a generated name"),
  module_enter: tooLate,
  module_leave: ignore,
  process_new: tooLate,
  process_sensitive: tooLate,
  process_dont_initialize: tooLate,
  process_reset: tooLate,
  resolution: tooLate,
  process_self: ({ path }) => BigInt(path.world.run.structure.processes.indexOf(path.walk.frame.actor.process!)),
  elaborating: () => 0n,
  process_name: ({ path }) => path.walk.frame.actor.process?.name ?? "",
  unbound: (use) =>
    use.each(0, (port) => {
      throw new Fault(FAULTS.unbound(use.path.world.nameOf(port)));
    }),

  notify: (use) => use.each(0, (event) => notify(use.path, event, undefined)),
  notify_after: (use) => use.each(0, (event) => notify(use.path, event, use.term(1))),
  cancel: (use) =>
    use.each(0, (event) => {
      use.path.emit({ kind: "cancel", event });
      if (isQueued(event)) use.path.set(deadlineOf(use.path, event), 0n);
    }),
  triggered: (use) => use.map((event) => fromTerm(triggered(use.path, event), BOOL)),
  remaining: (use) => use.map((event) => fromTerm(remaining(use.path, event), SIZE)),
  wait(use) {
    const { path } = use;
    if (!["thread", "clocked"].includes(path.walk.frame.actor.kind)) throw new Fault(FAULTS.wait);
    leaveSegment(path, path.walk.at + 1, awaitedBy(use), use.term(2));
    throw new DeadEnd();
  },
  next_trigger(use) {
    if (use.path.walk.frame.actor.kind !== "method") throw new Fault(FAULTS.nextTrigger);
    return void setTrigger(use.path, awaitedBy(use), fromTerm(use.term(2), SIZE));
  },
  request_update: (use) => use.each(0, (channel) => requestUpdate(use.path, channel, use.values[1] as Func)),

  start(use) {
    const { path } = use;
    if (path.walk.frame.actor.kind !== "main") throw new Fault(FAULTS.nestedStart);
    path.require(not(termOf(path.get(stoppedIn(path)), BOOL)), FAULTS.restart);
    const awaited = path.apply([use.values[0]], [BOOL], HANDLE, ([timed]) =>
      path.world.awaited([], false, timed !== 0n),
    );
    leaveSegment(path, path.walk.at + 1, awaited, use.term(1));
    throw new DeadEnd();
  },
  stop({ path }) {
    path.set(stoppedIn(path), 1n);
    return void path.emit({ kind: "stop" });
  },
  stopped: ({ path }) => path.get(stoppedIn(path)),
  now: ({ path }) => fromTerm(read(path.world.now), SIZE),
  delta_count: (use) => use.opaque("the number of delta cycles"),
  exit(use) {
    use.path.require(isValue(use.term(0), 0), FAULTS.status);
    use.path.emit({ kind: "finish" });
    throw new DeadEnd();
  },
  assert: (use) => void use.path.require(not(isValue(use.term(0), 0)), use.text(1)),
  limit: (use) => void use.path.confine(not(isValue(use.term(0), 0)), use.text(1)),
  report: (use) =>
    void use.path.under(valuesUpTo(use.term(0), SEVERITIES.length - 1), (severity) => {
      if (severity >= SEVERITIES.indexOf("Error"))
        throw new Fault(reportOf(BigInt(severity), use.text(1), use.text(2)));
    }),
  rand({ path, result }) {
    const cell = choose(path, 31, undefined);
    path.world.costly.add(cell);
    return fromTerm(read(cell), result as IntegerType);
  },
  srand: ignore,
  trace_open: () => 0n,
  trace: ignore,
  trace_close: ignore,

  stream_new: ignore,
  stream_set: ignore,
  stream_text: (use) => use.opaque("a string that is made with a stream"),
  print: (use) => use.opaque("the length of what is printed"),
  printf: (use) => use.opaque("the length of what is printed"),

  list_size: (use) => use.map((list) => use.path.get(checked(use.path, list))),
  list_insert: (use) => use.each(0, (list) => insertElements(use.path, list, use.term(1), use.term(2))),
  list_erase: (use) => use.each(0, (list) => eraseElements(use.path, list, use.term(1), use.term(2))),
  memcpy: (use) =>
    use.values[2] === 0n
      ? undefined
      : use.each(0, (to) =>
          use.each(1, (from) =>
            forSizes(use.path, use.term(2), [to, from], (size) => copyBytes(use.path, to, from, size)),
          ),
        ),
  memset: (use) =>
    use.each(0, (to) => forSizes(use.path, use.term(2), [to], (size) => setBytes(use.path, to, use.term(1, 8), size))),
  text_chars: ({ path, values, types, result }) =>
    path.apply(values, types, result, ([text]) => path.world.run.texts.pointerTo(text as string, path.walk.someSpan)),
  text_from: ({ path, values, types }) =>
    path.apply(values, types, TEXT, ([pointer]) => textAt(path, followed(pointer))),
};

export function perform(path: Path, call: IntrinsicCall): Abstract {
  const [use, { name }] = [new Use(path, call), call];
  if (!isPure(name)) return TABLE[name](use);
  return path.apply(use.values, use.types, use.result, (known) =>
    pure(name, (known as Value[]).map(scalarOf), use.result),
  );
}

function choose(path: Path, width: number, bound: Term | undefined): Cell {
  const cell: Cell = {
    name: `${path.walk.frame.actor.key}.rand`,
    width,
    initial: 0n,
    internal: true,
    span: path.walk.someSpan,
  };
  path.emit({ kind: "choose", cell, below: bound });
  return cell;
}

/** `rand() % count`. */
export function draw(path: Path, count: Term, type: IntegerType): Abstract {
  path.require(not(isValue(count, 0)), FAULTS.division);
  const size = type.signed && !isNatural(count) ? magnitude(count) : count;
  const most = rangeOf(size)[1];
  if (most === 1n) return 0n;
  const width = Math.min(31, bitsFor(most - 1n));
  const isFull = isConstant(size) && most >= 1n << BigInt(width);
  return fromTerm(read(choose(path, width, isFull ? undefined : resize(size, bitsFor(most)))), type);
}

const stoppedIn = ({ world }: Path): Slot => world.own(world, "stopped", BOOL, BigInt(world.run.isStopped));

function awaitedBy({ path, values, types }: Use): Abstract {
  const [given, kinds] = [values.toSpliced(2, 1), types.toSpliced(2, 1)];
  const awaited = path.apply(given, kinds, HANDLE, ([all, timed, ...events]) => {
    const slots = (events.filter((event) => event !== null) as Slot[]).map((event) => checked(path, event));
    return path.world.awaited(slots, all !== 0n, timed !== 0n);
  });
  if ([...casesOf(awaited as Known)].some(([known]) => known instanceof Opaque))
    throw new Refusal("not-verifiable", "this may wait for too many different sets of events");
  return awaited;
}

const isQueued = ({ parent }: Slot): boolean => parent !== undefined && isLibrary(parent.type, "sc_event_queue");

function deadlineOf({ world }: Path, event: Slot): Slot {
  return world.own(event, "due", SIZE, world.run.scheduler.events.get(event)?.timed?.time ?? 0n);
}

function remaining(path: Path, event: Slot): Term {
  const [due, now] = [termOf(path.get(deadlineOf(path, event)), SIZE), read(path.world.now)];
  return ite(below(now, due), arithmetic("sub", due, now), ZERO);
}

/** The flag tells of the segment's start, and this process may have notified the event since. */
function triggered({ walk, world }: Path, event: Slot): Term {
  return walk.segment.effects
    .filter((effect) => effect.kind === "notify" && effect.event === event && !effect.delay)
    .reduce((sum, { guard }) => or(sum, guard), read(world.flag(event)));
}

function notify(path: Path, event: Slot, delay: Term | undefined): void {
  path.emit({ kind: "notify", event: checked(path, event), delay });
  if (!isQueued(event)) return;
  const [left, wanted] = [remaining(path, event), delay ?? ZERO];
  const earliest = ite(or(isValue(left, 0), below(wanted, left)), wanted, left);
  path.set(deadlineOf(path, event), fromTerm(arithmetic("add", read(path.world.now), earliest), SIZE));
}

function requestUpdate(path: Path, channel: Slot, func: Func): void {
  const { world } = path;
  if (isSignal(channel)) noteWriter(path, channel);
  const signal = world.signal(channel);
  if (!signal) {
    path.emit({
      kind: "update",
      actor: world.updater(channel, func.virtual ? overriderOf(func, channel, channel.value) : func),
    });
    return;
  }
  const values = signal.next.map((slot) => path.get(slot));
  for (const [at, slot] of signal.current.entries()) world.admit(slot, values[at], path.walk.someSpan);
  for (const slot of signal.next) path.stores.delete(slot);
  path.emit({ kind: "drive", signal, values });
}

function noteWriter(path: Path, signal: Slot): void {
  const { actor } = path.walk.frame;
  if (actor.process && signal.member("many")?.value) {
    path.world.claim(signal, actor);
    path.emit({ kind: "claim", signal, actor });
  }
  if (!actor.process || signal.member("shared")?.value) return;
  const writer = path.world.own(signal, "writer", HANDLE, null);
  path.each(path.get(writer), (other) => {
    if (other && other !== actor)
      throw new Fault(FAULTS.writers(path.world.nameOf(signal), (other as typeof actor).key, actor.key));
  });
  path.set(writer, actor);
}

/** Does the work for each number of bytes that fits what all the pointers point into. Any other is a fault. */
function forSizes(path: Path, size: Term, pointers: readonly Slot[], work: (size: number) => void): void {
  let most = Infinity;
  for (const { within, offset } of pointers.map(extentOf)) {
    const { type } = within;
    const room = (type.kind === "list" ? roomOf(path, within) * sizeOf(type.of) : sizeOf(type)) - offset;
    path.require(room < 0 ? FALSE : below(size, literal(64, room + 1)), () => FAULTS.outside(describe(within)));
    most = Math.min(most, room);
  }
  const few = path.casesOf(fromTerm(size, SIZE), SIZE)?.map(([known, is]) => [Number(known), is] as const);
  path.under(few?.filter(([each]) => each <= most) ?? valuesUpTo(size, most), work);
}

function textAt(path: Path, first: Slot): Abstract {
  let text = "";
  for (let slot = first; ; slot = moved(slot, 1, BYTE)) {
    const code = slot.origin.kind === "text" && !slot.outside ? slot.value : load(path, slot);
    if (code === 0n) return text;
    if (code === undefined) throw new Fault(FAULTS.uninitialised(describe(slot)));
    if (typeof code !== "bigint") return new Opaque("a string whose characters vary", path.walk.someSpan);
    text += String.fromCharCode(Number(code) & 255);
  }
}
