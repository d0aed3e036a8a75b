/** The variables of a Model that hold cells, a word each, and the expressions and effects over them. */
import { Lowering } from "../../model/bits/lower.ts";
import { concat, input, ite, literal, remake, type Term } from "../../model/bits/terms.ts";
import { folder } from "../../model/bits/walk.ts";
import { split, WORD } from "../../model/bits/words.ts";
import { constant } from "../../model/build.ts";
import type { Effect, Expression, Variable } from "../../model/model.ts";
import type { State } from "../../model/state.ts";
import type { Span } from "../../source/span.ts";
import type { Cell } from "../design.ts";
import { isRead, rereading } from "../reads.ts";
import type { Write } from "./graph.ts";
import { clamped, zeroOf } from "./writes.ts";

export class Storage {
  private readonly words = new Map<Cell, readonly Variable[]>();
  private readonly holders = new Map<Term, Variable>();
  private readonly lowering: Lowering;

  /** The same term over words of the Model. */
  private readonly stored: (term: Term) => Term = folder<Term>((term, operands) => {
    if (!isRead(term)) return remake(term, operands);
    const { cell } = term;
    const place = term.index && clamped(this.stored(term.index), cell.length!);
    const words = this.wordsOf(cell).map((variable) => {
      const { bits } = variable.type;
      const word = place ? this.lowering.element(bits, place.index) : input(bits);
      this.holders.set(word, variable);
      return place ? ite(place.isInside, word, literal(bits, 0)) : word;
    });
    return concat(words.reverse());
  });

  constructor(span: Span) {
    this.lowering = new Lowering((word) => this.holders.get(word)!, span);
  }

  get globals(): Variable[] {
    return [...[...this.words.values()].flat(), ...this.lowering.temporaries];
  }

  /** For a term of at most a word. Nothing if it would be larger than that. */
  expression(term: Term, maxSize?: number): Expression | undefined {
    return this.lowering.expression(this.stored(term), maxSize);
  }

  effects(writes: readonly Write[]): Effect[] {
    return this.lowering.effects(
      writes.flatMap(({ cell, index, value }) => {
        const parts = split(this.stored(value));
        return this.wordsOf(cell).map((variable, at) => ({
          variable,
          index: index && this.stored(index),
          value: parts[at]!,
        }));
      }),
    );
  }

  /** Evaluates terms in a state. */
  reader({ globals }: State): (term: Term) => bigint {
    const value = rereading((cell, index) => {
      const at = Number(index?.value ?? 0);
      const words = this.words.get(cell)?.map((word) => literal(word.type.bits, globals.get(word)?.[at] ?? 0));
      return words ? concat(words.reverse()) : literal(cell.width, initialOf(cell, at));
    });
    return (term) => value(term).value;
  }

  private wordsOf(cell: Cell): readonly Variable[] {
    if (!this.words.has(cell)) this.words.set(cell, variablesFor(cell));
    return this.words.get(cell)!;
  }
}

function initialOf({ initial }: Cell, at: number): bigint {
  return initial === "any" ? 0n : typeof initial === "bigint" ? initial : (initial[at] ?? 0n);
}

/** The lowest first. */
function variablesFor(cell: Cell): Variable[] {
  const { name, width, length, internal, span } = cell;
  return split(zeroOf(cell)).map(({ width: bits }, word) => {
    const start = (at: number): Expression =>
      constant(Number(BigInt.asUintN(bits, initialOf(cell, at) >> BigInt(word * WORD))) | 0);
    const isListed = typeof cell.initial === "object" && length !== undefined;
    return {
      name: `${name}${width > WORD ? `.word${word}` : ""}${length === undefined ? "" : "[]"}`,
      type: { bits, signed: bits === WORD },
      dimensions: length === undefined ? [] : [length],
      initial: isListed ? Array.from({ length }, (_, at) => start(at)) : start(0),
      internal,
      span,
    };
  });
}
