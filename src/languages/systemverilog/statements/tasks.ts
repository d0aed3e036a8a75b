/** System tasks (IEEE 1800 §20, §21). */
import type { Native } from "../../../kernel/design.ts";
import { read, readsIn } from "../../../kernel/reads.ts";
import { equals } from "../../../model/bits/derived.ts";
import { and, arithmetic, FALSE, literal, TRUE } from "../../../model/bits/terms.ts";
import { positionOf, type Span } from "../../../source/span.ts";
import { judge } from "../assertions/immediate.ts";
import type { World } from "../elaborate/world.ts";
import { analyse } from "../expressions/analyse.ts";
import { integerOf, textOf } from "../expressions/constants.ts";
import { bitsOf } from "../expressions/site.ts";
import { operandOf } from "../expressions/system.ts";
import type { Expression, ExpressionOf } from "../syntax.ts";
import { anySet } from "../values/bits.ts";
import { decoded } from "../values/format.ts";
import { type Message, messageOf, TIME_FORMAT } from "./display.ts";
import { dumpVariables, nameDump, readMemory } from "./files.ts";
import { emit } from "./statements.ts";
import type { Thread, ThreadSite } from "./thread.ts";

type Call = ExpressionOf<"system">;

export function systemTask(call: Call, site: ThreadSite): void {
  const [, family, base] = /^\$(display|write|strobe|monitor)([boh]?)$/.exec(call.name) ?? [];
  if (family === "display" || family === "write")
    print(messageOf(call.operands, site, base || "d"), site.thread, family === "display" ? "\n" : "");
  else if (family && site.thread.trial) site.thread.isOpaque = true;
  else if (family) {
    const message = messageOf(call.operands, { ...site, thread: undefined, reads: undefined }, base || "d");
    (family === "strobe" ? strobe : monitor)(message, site);
  } else (TASKS[call.name] ?? (() => bitsOf(analyse(call, site))))(call, site);
}

const TASKS: Record<string, (call: Call, site: ThreadSite) => unknown> = {
  $finish: (_, site) => finish(site),
  $stop: (_, site) => finish(site),
  $info: severe,
  $warning: severe,
  $error: severe,
  $fatal: severe,
  $monitoron: (_, { thread }) => switchMonitor(thread, true),
  $monitoroff: (_, { thread }) => switchMonitor(thread, false),
  $readmemh: readMemory,
  $readmemb: readMemory,
  $dumpfile: nameDump,
  $dumpvars: dumpVariables,
  $timeformat: timeFormat,
  // Output is never held back.
  $fflush: () => {},
  $dumpflush: () => {},
};

function print({ values, render }: Message, { code }: Thread, end = "\n"): void {
  code.add({ kind: "print", values, render: (each, run) => render(each, run) + end });
}

function finish(site: ThreadSite): void {
  const { thread } = site;
  const { origin } = thread.code;
  if (site.timeless !== FINAL && !thread.trial)
    for (const { body, scope } of thread.world.finals) emit(body, { scope, thread, timeless: FINAL });
  thread.code.origin = origin;
  thread.code.finish();
}

const FINAL = "a final block";

/** As Icarus Verilog words it. */
export function report(
  severity: string,
  operands: readonly (Expression | undefined)[],
  site: ThreadSite,
  span: Span,
): void {
  const { values, render } = messageOf(operands, site);
  const { file, line } = positionOf(span);
  const [head, indent] = [`${severity}: ${file}:${line}:`, " ".repeat(severity.length + 2)];
  const whole: Native<string> = (each, run) =>
    `${head} ${render(each, run)}\n${indent}Time: ${each.at(-1)} Scope: ${site.scope.path}`;
  print({ values: [...values, read(site.thread.world.builder.now)], render: whole }, site.thread);
}

function severe({ name, operands, span }: Call, site: ThreadSite): void {
  const shown = name === "$fatal" && operands[0]?.kind === "number" ? operands.slice(1) : operands;
  report(name.slice(1).toUpperCase(), shown, site, span);
  if ((name === "$error" || name === "$fatal") && !site.isReaction) {
    const message = `${name} is called${shown[0]?.kind === "string" ? `: ${decoded(shown[0].text).trim()}` : ""}`;
    const property = site.thread.world.checks.shared("assertions", span);
    const otherwise = name === "$fatal" ? finish : undefined;
    judge({ role: "assert", property, message, span, otherwise }, FALSE, site);
  } else if (name === "$fatal") finish(site);
}

function strobe(message: Message, { thread, scope }: ThreadSite): void {
  const { code, world } = thread;
  const owed = world.builder.temporary("$strobe", 16);
  const count = (operator: "add" | "sub") => arithmetic(operator, read(owed), literal(owed.width, 1));
  code.set(owed, count("add"));
  const printer = world.thread(`${scope.path}.$strobe`, code.origin!.span, "armed");
  printer.code.wait({ triggers: [{ kind: "change", value: read(owed) }], region: "postponed" });
  const again = printer.code.place();
  printer.code.jumpUnless(anySet(read(owed)), printer.code.entry);
  printer.code.set(owed, count("sub"));
  printer.code.origin = code.origin;
  print(message, printer);
  printer.code.jump(again);
}

function monitors({ builder }: World) {
  const [current, isOff] = [builder.temporary("$monitor", 16), builder.temporary("$monitoroff", 1)];
  return { current, isOff, started: builder.event("$monitor", builder.span), count: 0 };
}

function monitor(message: Message, { thread, scope }: ThreadSite): void {
  const { code, world } = thread;
  const all = world.single(monitors);
  const number = ++all.count;
  code.set(all.current, literal(all.current.width, number));
  code.add({ kind: "notify", event: all.started });
  const watched = message.values.filter((value) => {
    const reads = readsIn([value]);
    return reads.length > 0 && reads.every(({ cell }) => cell !== world.builder.now);
  });
  const printer = world.thread(`${scope.path}.$monitor`, code.origin!.span, "armed");
  const changes = watched.map((value) => ({ kind: "change" as const, value }));
  printer.code.wait({ triggers: [{ kind: "event", event: all.started }, ...changes], region: "postponed" });
  printer.code.jumpUnless(and(equals(read(all.current), number), equals(read(all.isOff), 0)), printer.code.entry);
  printer.code.origin = code.origin;
  print(message, printer);
  printer.code.jump(printer.code.entry);
}

function switchMonitor({ code, world }: Thread, isOn: boolean): void {
  const { isOff, started } = world.single(monitors);
  code.set(isOff, isOn ? FALSE : TRUE);
  if (isOn) code.add({ kind: "notify", event: started });
}

function timeFormat(call: Call, site: ThreadSite): void {
  const number = (at: number) => Math.max(-20, Math.min(integerOf(operandOf(call, at), site), at === 3 ? 1000 : 20));
  const chosen =
    call.operands.length === 0
      ? undefined
      : {
          unit: number(0),
          precision: Math.max(number(1), 0),
          suffix: textOf(operandOf(call, 2), site),
          width: number(3),
        };
  // It prints nothing, but it must happen in the order of what is printed.
  const render: Native<string> = (_, { memory }) => memory.set(TIME_FORMAT, chosen) && "";
  site.thread.code.add({ kind: "print", values: [], render });
}
