/** Free choices of values. */
import type { Cell } from "../../kernel/design.ts";
import { read } from "../../kernel/reads.ts";
import { resize } from "../../model/bits/derived.ts";
import { arithmetic, isConstant, literal, type Term } from "../../model/bits/terms.ts";
import type { Control } from "./control.ts";
import { choice, type Steps } from "./text.ts";

const MAX_LISTED = 16;

/** Gives the cell any value, or any below a bound: from a list if there are few, and otherwise bit by bit. */
export function chosen({ writer, memory }: Control, cell: Cell, below?: Term): Steps {
  const words = memory.wordsOf(cell).flat();
  const count = !below ? 2 ** cell.width : isConstant(below) ? Number(below.value) : Infinity;
  if (words.length === 1 && count <= MAX_LISTED)
    return [choice(Array.from({ length: count }, (_, value) => writer.set(memory.nameOf(words[0]!), value)))];
  let left = count === Infinity || !below ? Infinity : Math.ceil(Math.log2(count));
  const bits = words.flatMap((word) => {
    const [name, length] = [memory.nameOf(word), Math.min(word.width, left)];
    left -= length;
    const raise = (bit: number): string =>
      writer.set(name, `(${name} | ${memory.test(literal(32, 2 ** bit), cell.span)})`);
    return [writer.set(name, 0), ...Array.from({ length }, (_, bit) => choice(["skip", raise(bit)]))];
  });
  if (!below) return bits;
  const width = Math.max(cell.width, below.width);
  const value = resize(arithmetic("urem", resize(read(cell), width), resize(below, width)), cell.width);
  return [...bits, ...memory.store([{ cell, value }])];
}
