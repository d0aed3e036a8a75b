/** System functions (IEEE 1800 §20). */
import { read } from "../../../kernel/reads.ts";
import { resize } from "../../../model/bits/derived.ts";
import { and, arithmetic, ite, literal, not, slice, type Term } from "../../../model/bits/terms.ts";
import { positionOf } from "../../../source/span.ts";
import { sampledFunction } from "../assertions/sampled.ts";
import { typeNamed } from "../elaborate/types.ts";
import { fail, unsupported } from "../problem.ts";
import type { Expression, ExpressionOf } from "../syntax.ts";
import { anySet, type Bits, countOnes, hasUnknown, known, number, ones, strict } from "../values/bits.ts";
import { dimensionOf, INT, INTEGER, LOGIC, type Range, sizeOf, type Type, vector } from "../values/types.ts";
import { analyse, analyseIntegral } from "./analyse.ts";
import { integerOf } from "./constants.ts";
import { realOf } from "./operators.ts";
import { random, unsignedRandom } from "./random.ts";
import { bitsOf, constant, type Operand, realOperand, type Site, selfDetermined } from "./site.ts";
import { formatted } from "./strings.ts";

type Call = ExpressionOf<"system">;

const minusOne = (a: Term): Term => arithmetic("sub", a, literal(a.width, 1));
const atMostOne = (a: Term): Term => not(anySet(and(a, minusOne(a))));

function clog2(a: Bits): Bits {
  const below = minusOne(a.value);
  let length = literal(32, 0);
  for (let at = 0; at < below.width; at++) length = ite(slice(below, at, 1), literal(32, at + 1), length);
  return strict(known(ite(anySet(a.value), length, literal(32, 0))), a);
}

const OF_BITS: Record<string, [Type, (a: Bits) => Bits]> = {
  $clog2: [INTEGER, clog2],
  $countones: [INT, (a) => known(countOnes(ones(a)))],
  $onehot: [LOGIC, (a) => known(and(anySet(ones(a)), atMostOne(ones(a))))],
  $onehot0: [LOGIC, (a) => known(atMostOne(ones(a)))],
  $isunknown: [LOGIC, (a) => known(hasUnknown(a))],
};

const OF_RANGES: Record<string, (range: Range) => number> = {
  $size: sizeOf,
  $left: ({ left }) => left,
  $right: ({ right }) => right,
  $low: ({ left, right }) => Math.min(left, right),
  $high: ({ left, right }) => Math.max(left, right),
  $increment: ({ left, right }) => (left >= right ? 1 : -1),
};

const OF_REALS: Record<string, (...values: number[]) => number> = {
  $itor: (value) => value,
  $ceil: Math.ceil,
  $floor: Math.floor,
  $ln: Math.log,
  $log10: Math.log10,
  $exp: Math.exp,
  $sqrt: Math.sqrt,
  $pow: Math.pow,
  $sin: Math.sin,
  $cos: Math.cos,
  $atan: Math.atan,
};

export function operandOf({ name, operands, span }: Call, at: number): Expression {
  return operands[at] ?? fail("bad-call", `${name} needs ${at === 0 ? "an argument" : `${at + 1} arguments`}`, span);
}

/** How many ticks the scope's unit of time has. */
export const ticksPerUnit = ({ scope }: Site): number => 10 ** ((scope.module.timescale?.unit ?? 0) - scope.world.tick);

export function systemFunction(call: Call, site: Site, expected?: Type): Operand {
  const { name, operands, span } = call;
  const first = () => analyseIntegral(operandOf(call, 0), site);
  const firstType = () => typeNamed(operandOf(call, 0), site) ?? analyse(operandOf(call, 0), site).type;
  const real = (at: number) => realOf(analyse(operandOf(call, at), site), span);
  const [ofBits, ofRange, ofReals] = [OF_BITS[name], OF_RANGES[name], OF_REALS[name]];
  if (ofReals) return realOperand(ofReals(...Array.from({ length: ofReals.length }, (_, at) => real(at))));
  if (name === "$isunknown") site.scope.world.warnOfTwoStates(span);
  if (ofBits) {
    const operand = name === "$clog2" ? analyse(operandOf(call, 0), site) : first();
    return selfDetermined(ofBits[0], () => ofBits[1](bitsOf(operand)), [operand]);
  }
  if (ofRange) {
    let type = firstType();
    for (let depth = operands[1] ? integerOf(operands[1], site) : 1; depth > 1; depth--)
      type = type.array?.element ?? fail("bad-call", "there is no such dimension", span);
    return constant(INTEGER, number(32, ofRange(dimensionOf(type))));
  }
  switch (name) {
    case "$signed":
    case "$unsigned": {
      const operand = first();
      const result = selfDetermined(vector(operand.type.width, name === "$signed"), () => bitsOf(operand), [operand]);
      return name === "$signed" ? result : unsignedRandom(operand, result);
    }
    case "$sformatf":
      return formatted(operands, site, span);
    case "$bits":
      return constant(INTEGER, number(32, firstType().width));
    case "$rtoi":
      return constant(INTEGER, number(32, Math.trunc(real(0)) | 0));
    case "$time":
    case "$stime":
      return time(name === "$time" ? 64 : 32, site);
    case "$realtime":
      return unsupported("$realtime other than as an argument of $display and its kin", span, "use $time");
    case "$random":
    case "$urandom":
    case "$urandom_range":
      return random(call, site, expected);
    case "$anyseq":
    case "$anyconst":
      return free(call, site, expected?.width ?? 32);
    // A run has no plusargs.
    case "$test$plusargs":
    case "$value$plusargs":
      return constant(INT, number(32, 0));
    default:
      return sampledFunction(call, site) ?? unsupported(`the system function ${name}`, span);
  }
}

/** What formal tools leave to the environment: anew in each cycle, or once. */
function free({ name, span }: Call, { scope, thread }: Site, least: number): Operand {
  const { world } = scope;
  if (!world.mode.isOpen || thread?.trial) unsupported(`${name} in a function, or without a top that has inputs`, span);
  const path = `${scope.path}.${name}@${positionOf(span).line}`;
  const cell = (width: number) =>
    name === "$anyseq"
      ? world.freeInput(path, width, span)
      : world.builder.cell({ name: path, width, initial: "any", span });
  return { type: vector(least), at: (width) => known(read(cell(width))) };
}

/** Rounded to the scope's unit. */
function time(width: number, site: Site): Operand {
  const [now, unit] = [read(site.scope.world.builder.now), ticksPerUnit(site)];
  const rounded =
    unit === 1 ? now : arithmetic("udiv", arithmetic("add", now, literal(64, unit / 2)), literal(64, unit));
  return constant(vector(width), known(resize(rounded, width)));
}
