/** Random numbers: free choices for a search, and the standard's generator (IEEE 1800 Annex N) for a simulation. */
import type { Run } from "../../../kernel/design.ts";
import { read } from "../../../kernel/reads.ts";
import { resize } from "../../../model/bits/derived.ts";
import { arithmetic, ite, literal, slice, type Term, ult } from "../../../model/bits/terms.ts";
import { fail } from "../problem.ts";
import type { ExpressionOf } from "../syntax.ts";
import { type Bits, known, ones } from "../values/bits.ts";
import { INT, type Type, vector } from "../values/types.ts";
import { assigned, destinationOf, store } from "./assign.ts";
import { numberIn } from "./constants.ts";
import { type Operand, type Site, selfDetermined, threadAt } from "./site.ts";

const nextSeed = (seed: number): number => (Math.imul(69069, seed || 259341593) + 1) >>> 0;

/** The number between 0 and 1 that a seed stands for. */
const fractionOf = (seed: number): number => (1 + (seed >>> 9) / 2 ** 23) * (1 + 2 ** -23) - 1;

function signedOf(seed: number): number {
  const spread = fractionOf(seed) * 2 ** 32 - 2 ** 31;
  return Math.trunc(spread >= 0 ? spread : spread - 1) | 0;
}

/** `$random` has one stream, and `$urandom` and `$urandom_range` share another. */
function advance(stream: string, { memory, seed = 0 }: Run): number {
  const next = nextSeed((memory.get(stream) as number | undefined) ?? Math.imul(seed, 0x9e3779b1));
  memory.set(stream, next);
  return next;
}

const wordOf = (name: string, seed: number): bigint =>
  BigInt((signedOf(seed) ^ (name === "$random" ? 0 : 1 << 31)) >>> 0);

/** For a random word in a search: another with only the values that matter if it is to be divided by a number. */
const narrowers = new WeakMap<Operand, (divisor: number, signed: boolean) => Operand>();

/** So that `$urandom % 5` and `$random & 3` are choices among a few values, and not among 2³². */
export function narrowedRandom(left: Operand, operator: string, right: Operand): Operand {
  const narrow = narrowers.get(left);
  const number = narrow && (operator === "%" || operator === "&") ? numberIn(right) : undefined;
  if (!narrow || !number || number < 1 || number >= 2 ** 30) return left;
  if (operator === "&") return narrow(2 ** (32 - Math.clz32(number)), false);
  return narrow(number, left.type.signed && right.type.signed);
}

/** The same for `{$random}` and `$unsigned($random)`. */
export function unsignedRandom(inner: Operand, outer: Operand): Operand {
  const narrow = narrowers.get(inner);
  if (narrow) narrowers.set(outer, (divisor) => ({ ...narrow(divisor, false), type: outer.type }));
  return outer;
}

const effect = (type: Type, value: () => Bits): Operand => ({ ...selfDetermined(type, value), hasEffects: true });

/** `expected` is the type that it is assigned to. */
export function random({ name, operands, span }: ExpressionOf<"system">, site: Site, expected?: Type): Operand {
  const type = name === "$random" ? INT : vector(32, false, false);
  const thread = threadAt(site, name, span);
  const choice = (width: number, below?: Term, draw?: (values: readonly bigint[], run: Run) => bigint): Term => {
    const cell = thread.temporary(name, width);
    thread.code.add({ kind: "choose", cell, below, draw });
    return resize(read(cell), 32);
  };
  const [first, second] = operands;
  if (name === "$urandom_range")
    return effect(type, () => {
      const a = ones(assigned(type, first ?? fail("bad-call", `${name} needs a bound`, span), site));
      const b = second ? ones(assigned(type, second, site)) : literal(32, 0);
      const [low, high] = [ite(ult(a, b), a, b), ite(ult(a, b), b, a)];
      const count = arithmetic("add", arithmetic("sub", high, low), literal(32, 1));
      const draw = ([size]: readonly bigint[], run: Run) => {
        const seed = advance("$urandom", run);
        return size
          ? BigInt(Math.min(Math.floor(fractionOf(seed) * Number(size)), Number(size) - 1))
          : wordOf(name, seed);
      };
      return known(
        arithmetic("add", low, count === literal(32, 0) ? choice(32, undefined, draw) : choice(32, count, draw)),
      );
    });
  if (site.scope.world.mode.isSimulated)
    return effect(type, () => {
      if (!first) return known(choice(32, undefined, (_, run) => wordOf(name, advance(name, run))));
      const [seed, cell] = [ones(assigned(INT, first, site)), thread.temporary(name, 64)];
      const compute = ([old]: readonly bigint[]) =>
        (BigInt(nextSeed(Number(old))) << 32n) | wordOf(name, nextSeed(Number(old)));
      thread.code.add({ kind: "native", cell, values: [seed], compute, what: name });
      const destination = destinationOf(first, site);
      store(destination, known(resize(slice(read(cell), 32, 32), destination.type.width, true)), site);
      return known(slice(read(cell), 0, 32));
    });
  const operand = effect(type, () => known(choice(Math.min(32, expected?.width ?? 32))));
  narrowers.set(operand, (divisor, signed) => {
    const least = signed ? divisor - 1 : 0;
    return effect(type, () => known(arithmetic("sub", choice(32, literal(32, divisor + least)), literal(32, least))));
  });
  return operand;
}
