/** The values of a model's signals along a run, which the waveform views draw. */

import { elementCount, elementName } from "../../model/arithmetic.ts";
import { constant } from "../../model/build.ts";
import { evaluate } from "../../model/evaluate.ts";
import { Abort, attempt } from "../../model/fault.ts";
import type { Expression, Model, Variable } from "../../model/model.ts";
import { viewpoint } from "../../model/moves.ts";
import type { Signal } from "../../model/own.ts";
import type { Sample } from "../../model/simulator.ts";
import type { State } from "../../model/state.ts";
import { WATCHER } from "../../model/system.ts";

const MAX_ELEMENTS = 64;

/** Those that the language names; otherwise the globals, and of a long array its first elements. */
export function signalsOf({ signals, globals }: Model): readonly Signal[] {
  return (
    signals ??
    globals.filter(({ channel, type, internal }) => !channel && !internal && !type.describe).flatMap(elementsOf)
  );
}

function elementsOf(variable: Variable): Signal[] {
  return Array.from({ length: Math.min(MAX_ELEMENTS, elementCount(variable)) }, (_, element) => {
    const indices = variable.dimensions.map((size, at, all) => {
      const stride = all.slice(at + 1).reduce((product, each) => product * each, 1);
      return constant(Math.floor(element / stride) % size);
    });
    const words = [{ kind: "load", place: { variable, indices } } as const];
    return { name: elementName(variable, element), bits: variable.type.bits, words };
  });
}

function bitsOf(bits: number, words: readonly Expression[], state: State): bigint | undefined {
  const values = attempt(() => words.map((word) => evaluate(word, viewpoint(state, WATCHER))));
  if (values instanceof Abort) return undefined;
  return BigInt.asUintN(
    bits,
    values.reduceRight((high, value) => (high << 32n) | BigInt(value >>> 0), 0n),
  );
}

/** Its bits as a number without a sign, or as digits if some are x or z. All are x if reading it faults. */
export function sampleOf({ bits, words, unknown = [] }: Signal, state: State): Sample {
  const [value, mask] = [bitsOf(bits, words, state), bitsOf(bits, unknown, state)];
  if (value === undefined || mask === undefined) return "x";
  if (mask === 0n) return value;
  const [low, high] = [value, mask].map((plane) => plane.toString(2).padStart(bits, "0"));
  return Array.from(low!, (digit, at) => (high![at] === "0" ? digit : digit === "1" ? "x" : "z")).join("");
}

/** Nothing unless all its bits are known. */
export function levelOf(signal: Signal, state: State): bigint | undefined {
  const sample = sampleOf(signal, state);
  return typeof sample === "bigint" ? sample : undefined;
}

export function levelText(level: bigint | undefined): string {
  return level === undefined ? "x" : level < 2n ** 32n ? `${level}` : `0x${level.toString(16)}`;
}
