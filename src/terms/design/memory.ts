/** The cells of a design as variables: one for each 32 bits of each element. */
import type { Cell, Store, Trigger } from "../../kernel/design.ts";
import { read, rereading } from "../../kernel/reads.ts";
import { equals, resize, select } from "../../model/bits/derived.ts";
import { Lowering } from "../../model/bits/lower.ts";
import { and, any, concat, eq, FALSE, input, ite, literal, not, or, shift, type Term } from "../../model/bits/terms.ts";
import { substitution } from "../../model/bits/walk.ts";
import { split, WORD } from "../../model/bits/words.ts";
import type { Variable } from "../../model/model.ts";
import type { Span } from "../../source/span.ts";
import { fail } from "../problem.ts";
import type { Steps, Writer } from "./text.ts";

const MAX_WORDS = 1024;

export function refuse(what: string, span: Span, suggestion?: string): never {
  return fail("not-exportable", `${what} cannot be written as terms`, span, suggestion);
}

/** New values for some words, over the old ones. */
export type Changes = Map<Term, Term>;

export class Memory {
  /** A term of the design as one over words. Those that the other methods give, and `test` takes, are such. */
  readonly lowered = rereading((cell, index) => this.valueOf(cell, index));
  private readonly words = new Map<Cell, Term[][]>();
  private readonly variables = new Map<Term, Variable>();
  private readonly lowering: Lowering;
  private declared = 0;

  constructor(
    private readonly writer: Writer,
    now: Cell,
  ) {
    this.lowering = new Lowering((word) => this.variables.get(word)!, now.span);
    this.words.set(now, [[this.word("time", 31, now.span), literal(now.width - 31, 0)]]);
  }

  /** For each element its words, the lowest first. */
  wordsOf(cell: Cell): Term[][] {
    const { name, width, length, initial, span } = cell;
    if (this.words.has(cell)) return this.words.get(cell)!;
    if ((length ?? 1) * Math.ceil(width / WORD) > MAX_WORDS)
      refuse(`${name}, with more than ${MAX_WORDS} words,`, span);
    const elements = Array.from({ length: length ?? 1 }, (_, element) => {
      const start = initial === "any" ? 0n : typeof initial === "bigint" ? initial : (initial[element] ?? 0n);
      return split(literal(width, start)).map((part, at) => {
        const wanted = `${name}${length === undefined ? "" : `_${element}`}${at === 0 ? "" : `_word${at}`}`;
        return this.word(this.writer.variable(wanted, Number(BigInt.asIntN(WORD, part.value))), part.width, span);
      });
    });
    this.words.set(cell, elements);
    return elements;
  }

  nameOf(word: Term): string {
    return this.variables.get(word)!.name;
  }

  changesOf(stores: readonly Store[], changes: Changes = new Map()): Changes {
    for (const { cell, index, low, value } of stores)
      for (const [element, words] of this.wordsOf(cell).entries()) {
        const isHit = index && equals(this.lowered(index), element);
        if (isHit === FALSE) continue;
        const old = joined(words.map((word) => changes.get(word) ?? word));
        const fresh = low ? spliced(old, this.lowered(low), this.lowered(value)) : this.lowered(value);
        for (const [at, part] of split(isHit ? ite(isHit, fresh, old) : fresh).entries()) changes.set(words[at]!, part);
      }
    return changes;
  }

  /** Whether going from one set of changes to another sets the trigger off. */
  fires(trigger: Trigger, before: Changes, after: Changes): Term {
    if (trigger.kind === "event") return FALSE;
    const [then, now] = [before, after].map((changes) => substitution((word) => changes.get(word)));
    const differs = (value: Term): Term => (then!(value) === now!(value) ? FALSE : not(eq(then!(value), now!(value))));
    if (trigger.kind === "contents") return any(this.wordsOf(trigger.cell).flat().map(differs));
    const value = this.lowered(trigger.value);
    if (trigger.kind === "change") return differs(value);
    const known = not(this.lowered(trigger.unknown ?? FALSE));
    const [low, high] = [and(known, not(value)), and(known, value)];
    const [from, to] = trigger.kind === "rise" ? [low, high] : [high, low];
    if (differs(from) === FALSE && differs(to) === FALSE) return FALSE;
    return or(and(then!(from), not(now!(from))), and(not(then!(to)), now!(to)));
  }

  /** Assignments that make the changes as if at once. */
  made(changes: Changes): Steps {
    const stores = [...changes].flatMap(([word, value]) =>
      word === value ? [] : { variable: this.variables.get(word)!, value },
    );
    const effects = this.lowering.effects(stores);
    // Temporaries are named only now, so that they clash with nothing.
    for (const temporary of this.lowering.temporaries.slice(this.declared))
      Object.assign(temporary, { name: this.writer.variable("held") });
    this.declared = this.lowering.temporaries.length;
    return effects.flatMap((effect) => {
      if (effect.kind !== "assign") return [];
      const text = this.writer.expression(effect.value);
      return this.writer.set(effect.place.variable.name, text.includes("|") ? `(${text})` : text);
    });
  }

  store(stores: readonly Store[]): Steps {
    return this.made(this.changesOf(stores));
  }

  /** A term of at most a word. */
  test(term: Term, span: Span, isOperand = false): string {
    const expression = this.lowering.expression(term) ?? refuse("so large a condition", span);
    return this.writer.expression(expression, isOperand);
  }

  private valueOf(cell: Cell, index?: Term): Term {
    const elements = this.wordsOf(cell).map(joined);
    return index ? select(elements, index, literal(cell.width, 0)) : elements[0]!;
  }

  private word(name: string, bits: number, span: Span): Term {
    const word = input(bits);
    this.variables.set(word, { name, type: { bits, signed: bits === WORD }, dimensions: [], span });
    return word;
  }
}

const joined = (words: readonly Term[]): Term => concat(words.toReversed());

function spliced(whole: Term, low: Term, part: Term): Term {
  const placed = (bits: Term): Term => shift("shl", resize(bits, whole.width), low);
  return or(and(whole, not(placed(literal(part.width, -1)))), placed(part));
}

/** A store to each element, of what `value` makes of a way to read the same element of any cell. */
export function eachElement(cell: Cell, value: (at: (cell: Cell) => Term) => Term): Store[] {
  return Array.from({ length: cell.length ?? 1 }, (_, element) => {
    const index = cell.length === undefined ? undefined : literal(WORD, element);
    return { cell, index, value: value((each) => read(each, index)) };
  });
}

export const cleared = (cell: Cell): Store[] => eachElement(cell, () => literal(cell.width, 0));

/** A new cell with as many elements, all zero. */
export function likeCell(cell: Cell, suffix: string, width = cell.width): Cell {
  return { name: `${cell.name}_${suffix}`, width, length: cell.length, initial: 0n, span: cell.span };
}
