/** Formulas of LTL. An atom is an integer expression of C over hierarchical names, computed without overflow. */
import type { Condition, Temporal } from "../../../kernel/design.ts";
import { parseFormula } from "../../../logic/parse.ts";
import { substitute } from "../../../logic/walk.ts";
import { resize } from "../../../model/bits/derived.ts";
import { and, literal, not, or, type Term } from "../../../model/bits/terms.ts";
import type { Diagnostic } from "../../../source/diagnostic.ts";
import type { SourceFile, Span } from "../../../source/span.ts";
import { closest } from "../../../source/suggest.ts";
import type { Arithmetic, Comparison } from "../cpp/core.ts";
import { Refusal } from "../machine/faults.ts";
import type { Slot } from "../machine/memory.ts";
import { calculate, compare, converted } from "./integers.ts";
import type { Names } from "./names.ts";
import { bitsFor, isValue } from "./ranges.ts";

const WORD = /[\p{L}_][\p{L}\p{N}_]*(?:::[\p{L}\p{N}_]+)*|\d\w*|[<>=!]=|&&|\|\||<<|>>|\S/gu;
const LEVELS = ["||", "&&", "|", "^", "&", "== !=", "< <= > >=", "<< >>", "+ -", "* / %"].map((level) =>
  level.split(" "),
);
const MAX_WORDS = 1000;
const MAX_SHIFT = 64;
const BLOCK = /\s*(?:ltl\b\s*(\w*)\s*\{([^{}]*)\}\s*;?|$)/y;

/** The bare formulas, after the `ltl` blocks of the files. */
export function temporalOf(
  files: readonly SourceFile[],
  formulas: readonly SourceFile[],
  names: Names,
  constants: ReadonlyMap<string, bigint>,
  diagnostics: Diagnostic[],
): Temporal[] {
  const whole = formulas.map((file) => ({ name: "", span: { file, start: 0, end: file.text.length } }));
  let unnamed = 0;
  return [...files.flatMap(blocksOf), ...whole].flatMap(({ name, span }) => {
    const { file, start, end } = span;
    const text = " ".repeat(start) + file.text.slice(start, end);
    const parsed = parseFormula({ ...file, text }, "block");
    for (const each of parsed.diagnostics) diagnostics.push({ ...each, span: { ...each.span, file } });
    if (!parsed.formula) return [];
    const formula = substitute<string, Condition>(parsed.formula, (atom) => {
      const at = text.indexOf(atom);
      const place = at < 0 ? span : { file, start: at, end: at + atom.length };
      return {
        kind: "atom",
        atom: { text: atom, span: place, term: new Atom(atom, place, names, constants).condition() },
      };
    });
    return { name: name || `ltl_${unnamed++}`, formula, span };
  });
}

function blocksOf(file: SourceFile): { name: string; span: Span }[] {
  const text = file.text.replace(/\/\/.*|\/\*[\s\S]*?\*\//g, (comment) => " ".repeat(comment.length));
  const blocks: { name: string; span: Span }[] = [];
  for (let at = 0; at < text.length; at = BLOCK.lastIndex) {
    BLOCK.lastIndex = at;
    const found = BLOCK.exec(text);
    const start = at + text.slice(at).search(found ? /(?<=\{)|$/ : /\S/);
    if (!found)
      throw new Refusal("syntax", "expected a property: ltl NAME { FORMULA }", { file, start, end: start + 1 });
    if (found[2] !== undefined) blocks.push({ name: found[1]!, span: { file, start, end: start + found[2].length } });
  }
  return blocks;
}

const truth = (value: Term): Term => not(isValue(value, 0));
const number = (condition: Term): Term => resize(condition, 2);
const widened = (value: Term, width: number): Term =>
  converted(value, { kind: "integer", width: value.width, signed: true }, width);

/** Its values are signed, and as wide as they need to be. */
class Atom {
  private readonly words: string[];
  private at = 0;

  constructor(
    text: string,
    private readonly span: Span,
    private readonly names: Names,
    private readonly constants: ReadonlyMap<string, bigint>,
  ) {
    this.words = text.match(WORD) ?? [];
    if (this.words.length > MAX_WORDS)
      throw new Refusal("too-large", `a condition may have at most ${MAX_WORDS} words`, span);
  }

  condition(): Term {
    const value = this.level(0);
    return this.at < this.words.length ? this.unexpected() : truth(value);
  }

  private unexpected(): never {
    const word = this.words[this.at];
    throw new Refusal(
      "syntax",
      word ? `unexpected '${word}' in this condition` : "this condition ends too early",
      this.span,
    );
  }

  private take(word: string): boolean {
    return this.words[this.at] === word && ++this.at > 0;
  }

  private level(level: number): Term {
    if (level === LEVELS.length) return this.unary();
    let left = this.level(level + 1);
    while (LEVELS[level]!.includes(this.words[this.at]!)) {
      const operator = this.words[this.at++]!;
      left = this.apply(operator, left, this.level(level + 1));
    }
    return left;
  }

  private apply(operator: string, a: Term, b: Term): Term {
    if (operator === "&&" || operator === "||") return number((operator === "&&" ? and : or)(truth(a), truth(b)));
    const more =
      operator === "*" ? Math.min(a.width, b.width) : operator === "<<" ? MAX_SHIFT : Number("+-/".includes(operator));
    const width = Math.max(a.width, b.width) + more;
    const [x, y] = [widened(a, width), widened(b, width)];
    if (/^([=!]=|[<>]=?)$/.test(operator)) return number(compare(operator as Comparison, x, y, true));
    return calculate(operator as Arithmetic, x, y, { kind: "integer", width, signed: true }, false, () => undefined);
  }

  private unary(): Term {
    if (this.take("!")) return number(not(truth(this.unary())));
    if (this.take("~")) return not(this.unary());
    if (this.take("-")) return this.apply("-", literal(2, 0), this.unary());
    if (!this.take("(")) return this.primary();
    const value = this.level(0);
    return this.take(")") ? value : this.unexpected();
  }

  private primary(): Term {
    const word = this.words[this.at] ?? "";
    const slot = this.names.within().get(word);
    const constant = /^(\d+|0x[\da-f]+|0b[01]+)$/i.test(word)
      ? BigInt(word)
      : (this.constants.get(word) ?? { true: 1n, false: 0n }[word]);
    if (!slot && typeof constant === "bigint") {
      this.at++;
      return literal(bitsFor(constant < 0n ? -constant : constant) + 1, constant);
    }
    const first = this.at;
    const quantity = this.names.quantity(this.path());
    const name = this.words.slice(first, this.at).join("");
    if (!quantity) throw new Refusal("type", `'${name}' is not an integer`, this.span);
    const { term, type } = quantity;
    return type.signed ? term : resize(term, term.width + 1);
  }

  private path(): Slot {
    let slot = this.member(undefined);
    for (;;) {
      if (this.take(".")) slot = this.member(slot);
      else if (!this.take("[")) return slot;
      else {
        const key = /^\d+$/.test(this.words[this.at] ?? "") ? Number(this.words[this.at++]) : this.unexpected();
        const element = this.take("]") ? this.names.element(slot, key) : this.unexpected();
        if (!element) throw new Refusal("unknown-name", `there is no element ${key} here`, this.span);
        slot = element;
      }
    }
  }

  private member(owner: Slot | undefined): Slot {
    const word = /^[\p{L}_]/u.test(this.words[this.at] ?? "") ? this.words[this.at++]! : this.unexpected();
    const known = this.names.within(owner);
    const near = known.has(word)
      ? undefined
      : closest(word, [...known.keys(), ...(owner ? [] : this.constants.keys())]);
    if (!known.has(word))
      throw new Refusal(
        "unknown-name",
        `the design has no '${word}' here`,
        this.span,
        near && `did you mean '${near}'?`,
      );
    return known.get(word)!;
  }
}
