/**
 * A sorted send compares members of cells. That is right unless the buffer holds a message whose order against the new
 * one the cells leave open. Then the new one may also go to any other position.
 */
import { binary, chain, constant, negation } from "../model/build.ts";
import type { Expression, Pattern, Send } from "../model/model.ts";
import type { Group } from "./groups.ts";
import { hullOf, sizeOf } from "./pieces.ts";
import type { Rewriter } from "./rewriter.ts";
import { isWide } from "./tables.ts";
import { ANY_VALUE, capacityOf } from "./tags.ts";
import { masked } from "./terms.ts";

/** A further way to send: before so many of the newest messages, if the condition holds. */
export interface Position {
  readonly overtakes: number;
  readonly condition: Expression;
}

/** `send` is the rewritten one, still without tags. */
export function otherPositions(rewriter: Rewriter, original: Send, send: Send): Position[] {
  const capacity = capacityOf(rewriter.slots, original);
  const doubts = original.sorted && capacity > 1 ? doubtsAbout(rewriter, original, send) : [];
  if (doubts.length === 0) return [];
  const { channel } = send;
  return Array.from({ length: capacity }, (_, overtakes) => {
    const hasEnough = binary(">=", { kind: "length", channel }, constant(Math.max(1, overtakes)));
    // The values are evaluated only if there is room, as they are for the send itself.
    const condition = chain("&&", [hasEnough, negation({ kind: "full", channel }), chain("||", doubts)]);
    return { overtakes, condition };
  });
}

/** For each abstract field: that some message ties with the new one before it, and may go either way in it. */
function doubtsAbout({ slots, groups, tags }: Rewriter, original: Send, { channel, values }: Send): Expression[] {
  const fields = values.map((_, index) => slots.fieldsAt(original, index));
  const ties = values.map((value, index): Pattern => {
    const [first, ...others] = fields[index]!;
    const isAlike =
      first && others.every(({ type }) => type.bits === first.type.bits && type.signed === first.type.signed);
    if (!isAlike) return ANY_VALUE;
    return { kind: "match", value: groups.has(first) || first.type.bits === 32 ? value : masked(value, first.type) };
  });
  const hasTie = (length: number): Expression => {
    const prefix = ties.map((tie, index) => (index < length ? tie : ANY_VALUE));
    const patterns = tags.spread(original.channel, prefix, () => ANY_VALUE);
    return { kind: "poll", receive: { kind: "receive", channel, patterns, anywhere: true, keep: true } };
  };
  return values.flatMap((value, index) => {
    const group = groups.get(fields[index]![0]!);
    if (!group || group.cells.every((cell) => sizeOf(cell.values) === 1)) return [];
    return isOrdered(group) ? binary("&&", isWide(group, value), hasTie(index + 1)) : hasTie(index);
  });
}

/** Whether all values of a cell are below all those of the next. */
function isOrdered({ cells }: Group): boolean {
  const hulls = cells.map(({ values }) => hullOf(values));
  return hulls.every(({ low }, index) => index === 0 || hulls[index - 1]!.high < low);
}
