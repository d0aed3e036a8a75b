/** The value of a function that has no effects, found by running its code on terms. */
import { Code } from "../../../kernel/code.ts";
import type { Cell, Node, Store } from "../../../kernel/design.ts";
import { read, readsIn, rereading } from "../../../kernel/reads.ts";
import { literal } from "../../../model/bits/terms.ts";
import type { Span } from "../../../source/span.ts";
import { declaredType } from "../elaborate/types.ts";
import type { Site } from "../expressions/site.ts";
import { fail, unsupported } from "../problem.ts";
import { type Bits, both, known } from "../values/bits.ts";
import { execute, MAX_ELEMENTS, valuesIn } from "../values/execute.ts";
import { load, type Storage } from "../values/places.ts";
import { type Callee, type Given, inline } from "./calls.ts";
import { Thread } from "./thread.ts";

const STEPS = { constant: 200_000, term: 5000 };

type Summary = (values: readonly Bits[], site: Site) => Bits;

/** Nothing if the function has effects, keeps something from one call to the next, or has loops that do not unroll. */
export function summaryOf(callee: Callee, site: Site): Summary | undefined {
  const { routine, scope } = callee;
  return scope.keep(routine.ports, () => {
    const types = routine.ports.map((port) => declaredType(port, scope));
    if (routine.ports.some(({ direction }) => direction !== "input") || types.some((type) => type.special))
      return undefined;
    const placeholder = (width: number): Cell => ({ name: "argument", width, initial: 0n, span: routine.span });
    const cells = types.map(
      ({ width, isFourState }) => [placeholder(width), isFourState && placeholder(width)] as const,
    );
    const given = cells.map(([value, unknown]) =>
      unknown ? { value: read(value), unknown: read(unknown) } : known(read(value)),
    );
    const reads = new Set<Storage>();
    const result = run(callee, given, "term", { ...site, reads, seesIntoCalls: true }, routine.span);
    return (
      result &&
      ((values: readonly Bits[], caller: Site) => {
        if (caller.seesIntoCalls) for (const storage of reads) caller.reads?.add(storage);
        const planes = new Map(
          cells.flatMap(([value, unknown], at) => [
            [value, values[at]!.value],
            [unknown, values[at]!.unknown],
          ]),
        );
        return both(
          result,
          rereading((cell) => planes.get(cell)),
        );
      })
    );
  });
}

/** For one call, where no code can be written. */
export function tried(callee: Callee, given: readonly Given[], site: Site, span: Span): Bits {
  const result = run(callee, given, site.isConstant ? "constant" : "term", site, span);
  if (result) return result;
  const { name } = callee.routine;
  if (!site.isConstant)
    unsupported(`a call of '${name}', which has effects or open loops, in an event or a property`, span);
  fail(
    "not-constant",
    `'${name}' gives no constant: it has effects, or has not ended after ${STEPS.constant.toLocaleString("en")} steps`,
    span,
  );
}

function run(
  callee: Callee,
  given: readonly Given[],
  trial: keyof typeof STEPS,
  site: Site,
  span: Span,
): Bits | undefined {
  const { scope, depth, reads, seesIntoCalls, clock } = site;
  const thread = new Thread(scope.world, new Code(-1, callee.routine.name, span, "active"), trial);
  const starts: Store[] = [];
  thread.code.add({ kind: "assign", stores: starts });
  const { result } = inline(callee, given, { scope, thread, depth, reads, seesIntoCalls, clock }, span);
  if (thread.isOpaque && trial === "term") return undefined;
  // A constant function starts afresh. Any other may find what its last call left.
  for (const cell of trial === "constant" ? thread.cells : [])
    for (let at = 0; at < Math.min(cell.length ?? 1, MAX_ELEMENTS); at++)
      starts.push({
        cell,
        index: cell.length ? literal(32, at) : undefined,
        value: literal(cell.width, cell.initial as bigint),
      });
  const own = new Set(thread.cells);
  const treat = ({ kind }: Node) =>
    kind === "end" ? "stop" : kind === "print" && trial === "constant" ? "pass" : "fail";
  const contents = execute(thread.code.build().nodes, 0, {
    treat,
    mayWrite: (cell) => own.has(cell),
    steps: STEPS[trial],
  });
  const bits = contents && both(load(result!, scope.world.missing, span), valuesIn(contents));
  return bits && !readsIn([bits.value, bits.unknown]).some(({ cell }) => own.has(cell)) ? bits : undefined;
}
