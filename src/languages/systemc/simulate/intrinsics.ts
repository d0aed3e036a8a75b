/** What the intrinsics do in a run. */
import type { Func } from "../cpp/core.ts";
import type { Intrinsic, PureIntrinsic } from "../cpp/intrinsics.ts";
import { writeTime } from "../library/numerals.ts";
import { format, isPure, pure, type Scalar, Stream } from "../library/pure.ts";
import { checked, copyBytes, eraseElements, followed, insertElements, setBytes, textAt } from "../machine/access.ts";
import { keyOf, type Surroundings } from "../machine/compile.ts";
import { FAULTS, Fault, Refusal } from "../machine/faults.ts";
import { addressOf, declarationOf, Slot, type Value } from "../machine/memory.ts";
import { reportOf, SEVERITIES } from "../machine/reports.ts";
import type { Process, Trigger } from "../machine/structure.ts";
import { isLibrary, SIZE } from "../machine/types.ts";
import { Halt, type Run } from "./run.ts";
import type { Task } from "./scheduler.ts";

// biome-ignore lint/suspicious/noExplicitAny: each intrinsic states the types of its own arguments
type Table<Name extends string> = Record<Name, (...values: any[]) => unknown>;

export function intrinsicsOf(run: Run): Surroundings["intrinsic"] {
  const table: Table<Exclude<Intrinsic, PureIntrinsic>> = {
    ...hierarchy(run),
    ...scheduling(run),
    ...control(run),
    ...output(run),
    ...memory(run),
  };
  return ({ name, result }) => {
    if (isPure(name)) return (values) => pure(name, values.map(scalarOf), result?.type ?? SIZE);
    const perform = table[name];
    return (values) => perform(...values) as Value;
  };
}

/** A pointer is printed as a made-up address. */
export function scalarOf(value: Value): Scalar {
  if (value instanceof Slot) return BigInt(0x1000 + 0x100 * value.origin.span.start + addressOf(value));
  return typeof value === "object" ? BigInt(value !== null) : value!;
}

function hierarchy(run: Run) {
  const { structure } = run;
  const process = (handle: bigint): Process => {
    if (run.hasStarted)
      throw new Refusal("unsupported", "processes cannot be made or changed once the simulation runs");
    return structure.processes[Number(handle)]!;
  };
  return {
    object_new: (object: Slot, kind: string, basename: string) => structure.add(object, kind, basename),
    object_name: (object: Slot) => structure.objects.get(object)?.name ?? "",
    object_basename: (object: Slot) => structure.objects.get(object)?.basename ?? "",
    object_parent: (object: Slot) => structure.objects.get(object)?.parent?.slot ?? null,
    module_enter: (module: Slot) => structure.enter(module),
    module_leave: () => structure.leave(),
    unique_name: (stem: string) => structure.uniqueName(stem),
    unbound(port: Slot) {
      throw new Fault(FAULTS.unbound(structure.nameOf(port)), declarationOf(port));
    },
    process_new(kind: bigint, module: Slot, func: Func, name: string) {
      process(0n);
      const kinds = ["method", "thread", "clocked"] as const;
      return BigInt(
        structure.addProcess(
          kinds[Number(kind)]!,
          module,
          func,
          name,
          func.library ? (run.span ?? func.span) : func.span,
        ),
      );
    },
    process_sensitive(handle: bigint, event: Slot) {
      if (!process(handle).sensitivity.includes(event)) process(handle).sensitivity.push(followed(event));
    },
    process_dont_initialize(handle: bigint) {
      process(handle).initialised = false;
    },
    process_reset: (handle: bigint, current: Slot, level: bigint, wake: Slot | null) =>
      process(handle).resets.push({ current, level, wake }),
    process_self: () => BigInt(run.task ? structure.processes.indexOf(run.task.process) : -1),
    elaborating: () => BigInt(!run.hasStarted),
    process_name: () => run.task?.process.name ?? "",
  };
}

function triggerOf(all: bigint, timed: bigint, time: bigint, events: readonly (Slot | null)[]): Trigger {
  return { all: all !== 0n, time: timed ? time : undefined, events: events.filter((event) => event !== null) };
}

function scheduling(run: Run) {
  const { scheduler } = run;
  const event = (slot: Slot | null) => scheduler.event(checked(followed(slot)));
  const writers = new Map<Slot, Task>();
  const noteWriter = (channel: Slot, task: Task): void => {
    const other = writers.get(channel);
    const isTaken = channel.member("many")?.value ? run.updates.has(channel) : !channel.member("shared")?.value;
    if (other && isTaken && isLibrary(channel.type, "sc_signal"))
      throw new Fault(FAULTS.writers(run.structure.nameOf(channel), other.process.name, task.process.name));
    writers.set(channel, task);
  };
  return {
    notify: (slot: Slot) => scheduler.notify(event(slot)),
    notify_after: (slot: Slot, delay: bigint) => scheduler.notifyAfter(event(slot), delay),
    cancel: (slot: Slot) => scheduler.cancel(event(slot)),
    triggered: (slot: Slot) => BigInt(event(slot).firedIn === scheduler.phase),
    remaining: (slot: Slot) => (event(slot).timed?.time ?? scheduler.now) - scheduler.now,
    wait: (all: bigint, timed: bigint, time: bigint, ...events: Slot[]) =>
      run.wait(triggerOf(all, timed, time, events)),
    next_trigger(all: bigint, timed: bigint, time: bigint, ...events: Slot[]) {
      if (run.task?.process.kind !== "method") throw new Fault(FAULTS.nextTrigger);
      run.task.trigger = triggerOf(all, timed, time, events);
    },
    request_update(channel: Slot, func: Func) {
      if (run.task && writers.get(channel) !== run.task) noteWriter(channel, run.task);
      else if (!run.task && channel.member("many")?.value) writers.delete(channel);
      run.updates.set(channel, func);
    },
  };
}

function control(run: Run) {
  const { scheduler, structure, observer, traces } = run;
  return {
    start: (limited: bigint, time: bigint) => run.start(limited ? time : undefined),
    stop: () => run.stop(),
    stopped: () => BigInt(run.isStopped),
    now: () => scheduler.now,
    delta_count: () => run.deltaCount,
    resolution(femtoseconds: bigint) {
      structure.resolution = femtoseconds;
    },
    exit(code: bigint) {
      throw code === 0n ? new Halt("exit") : new Fault(FAULTS.status);
    },
    assert(holds: bigint, message: string) {
      if (!holds) throw new Fault(message);
    },
    limit(holds: bigint, message: string) {
      if (!holds) throw new Refusal("too-large", message);
    },
    report(severity: bigint, id: string, message: string, file: string, line: bigint) {
      const text = reportOf(severity, id, message);
      if (severity >= SEVERITIES.indexOf("Error")) throw new Fault(text);
      observer.write(`\n${text}\n`, false);
      if (severity === 0n) return;
      if (file) observer.write(`In file: ${file}:${line}\n`, false);
      const time = writeTime(scheduler.now * structure.resolution);
      if (run.task) observer.write(`In process: ${run.task.process.name} @ ${time}\n`, false);
    },
    rand: () => observer.rand(run.span),
    srand: (seed: bigint) => observer.srand(seed),
    trace_open: (name: string) => traces.openFile(name),
    trace: (handle: bigint, value: Slot, name: string, width: bigint, unknown?: Slot) =>
      traces.add(handle, { name, value, width: Number(width), unknown }),
    trace_close: (handle: bigint) => traces.close(handle, scheduler.now),
  };
}

function output({ observer }: Run) {
  const streams = new WeakMap<Slot, { stream: Stream; sink: bigint }>();
  const of = (slot: Slot) => {
    if (!streams.has(slot)) throw new Fault("a stream is used before it is constructed");
    return streams.get(slot)!;
  };
  const send = (sink: bigint, text: string): bigint => {
    if (sink !== 0n) observer.write(text, sink === 2n);
    return BigInt(text.length);
  };
  return {
    stream_new: (slot: Slot, sink: bigint) => streams.set(slot, { stream: new Stream(Number(sink)), sink }),
    stream_set: (slot: Slot, setting: string, ...values: Scalar[]) => of(slot).stream.set(setting, values),
    stream_text: (slot: Slot) => of(slot).stream.text,
    print: (slot: Slot, style: string, ...values: Value[]) =>
      send(of(slot).sink, of(slot).stream.print(style, values.map(scalarOf))),
    printf: (sink: bigint, pattern: string, ...values: Value[]) => send(sink, format(pattern, values.map(scalarOf))),
  };
}

function memory(run: Run) {
  return {
    list_size: (list: Slot) => checked(followed(list)).value,
    list_insert: (list: Slot, at: bigint, count: bigint) => insertElements(list, keyOf(at), keyOf(count)),
    list_erase: (list: Slot, at: bigint, count: bigint) => eraseElements(list, keyOf(at), keyOf(count)),
    memcpy: (to: Slot, from: Slot, size: bigint) => size && copyBytes(followed(to), followed(from), Number(size)),
    memset: (to: Slot, byte: bigint, size: bigint) => size && setBytes(followed(to), byte, Number(size)),
    text_chars: (text: string) => run.texts.pointerTo(text, run.program.start.span),
    text_from: textAt,
  };
}
