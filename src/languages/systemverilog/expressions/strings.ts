/** Strings. One is its bytes, the last lowest, with zeros above them. */
import type { Native } from "../../../kernel/design.ts";
import { read } from "../../../kernel/reads.ts";
import { isConstant, slice } from "../../../model/bits/terms.ts";
import type { Span } from "../../../source/span.ts";
import { LIMITS } from "../problem.ts";
import { bytesOfMessage } from "../statements/display.ts";
import type { Expression, ExpressionOf } from "../syntax.ts";
import { type Bits, known, number } from "../values/bits.ts";
import { textOfWidth } from "../values/types.ts";
import { constant, type Operand, type Site, selfDetermined, threadAt } from "./site.ts";

const valueOfBytes = (bytes: string): bigint =>
  BigInt(`0x0${Array.from(bytes, (byte) => byte.charCodeAt(0).toString(16).padStart(2, "0")).join("")}`);

export const stringBits = (bytes: string): Bits => number(8 * Math.max(bytes.length, 1), valueOfBytes(bytes));

/** The arguments of `$sformatf` that join the parts. */
export function joining({ parts, span }: ExpressionOf<"concatenation">, times = 1): Expression[] {
  return [
    { kind: "string", text: "%0s".repeat(parts.length * times), span },
    ...Array.from({ length: times }, () => parts).flat(),
  ];
}

/** What `$sformatf` gives. To a search, text that is not constant may only be printed. */
export function formatted(operands: readonly (Expression | undefined)[], site: Site, span: Span): Operand {
  if (!site.thread) {
    const { values, render } = bytesOfMessage(operands, site);
    if (values.every(isConstant)) {
      const bits = stringBits(
        render(
          values.map(({ value }) => value),
          { memory: new Map() },
        ),
      );
      return constant(textOfWidth(bits.value.width), bits);
    }
  }
  const thread = threadAt(site, "making a string", span);
  const width = 8 * LIMITS.characters;
  const value = (): Bits => {
    const { values, render } = bytesOfMessage(operands, site);
    const cell = thread.temporary("text", width + 1);
    const compute: Native<bigint> = (each, run) => {
      const bytes = render(each, run);
      return bytes.length > LIMITS.characters ? 1n << BigInt(width) : valueOfBytes(bytes);
    };
    thread.code.add({ kind: "native", cell, values, compute, what: "making a string" });
    const tooLong = () => thread.code.limit(`a string has more than ${LIMITS.characters} characters`);
    if (thread.world.mode.isSimulated) thread.code.when(slice(read(cell), width, 1), tooLong);
    return known(slice(read(cell), 0, width));
  };
  return { ...selfDetermined(textOfWidth(width), value), hasEffects: true };
}
