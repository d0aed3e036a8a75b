/**
 * Reads the domains that users define, and checks them against Definition 2 of Gallardo, Merino and Pimentel. A check
 * tries every value of a small type, and reasons about intervals and residues in a large one; it never samples.
 */
import { truncate } from "../model/arithmetic.ts";
import type { Expression, Type } from "../model/model.ts";
import type { Diagnostic } from "../source/diagnostic.ts";
import type { SourceFile, Span } from "../source/span.ts";
import type { Token } from "../source/token.ts";
import { type Class, type Factor, MAX_CLASSES } from "./domains.ts";
import {
  allOf,
  has,
  INT,
  intersection,
  lcm,
  membersOf,
  overlap,
  type Piece,
  piecesOf,
  plainestOf,
  single,
  sizeOf,
  truncated,
  type Values,
} from "./pieces.ts";
import { Reader } from "./reader.ts";
import { BUILT_IN } from "./requests.ts";
import { byLabel, dissect, estimateTerm, MAX_MODULUS, modulusOf } from "./terms.ts";

const TYPES = new Map<string, Type>([
  ["bit", { bits: 1, signed: false }],
  ["bool", { bits: 1, signed: false }],
  ["byte", { bits: 8, signed: false }],
  ["short", { bits: 16, signed: true }],
  ["int", INT],
]);
const MAX_TRIED = 2 ** 16;
const MAX_PIECES = 1024;
const EFFORT = 4000;

interface Named {
  readonly name: string;
  readonly span: Span;
}

/** A set of classes. */
type Union = Named & { readonly classes: readonly Class[] };

/** Adds to `factors`. Throws `Refusal` at bad syntax or classes. Faults of the tables go into `diagnostics`. */
export function readDomains(
  file: SourceFile,
  tokens: readonly Token[],
  factors: Factor[],
  trusts: boolean,
  diagnostics: Diagnostic[],
): void {
  const reader = new Reader(tokens, "bad-domain", { file, start: 0, end: 0 });
  do {
    reader.expect("abstraction");
    const { text, span } = reader.take("name", "the domain's name");
    if ([...BUILT_IN, ...factors.map((each) => each.text)].includes(text))
      reader.fail(`there is already a domain '${text}'`, span);
    factors.push(new Definition(reader, trusts, diagnostics).read(text, span));
  } while (reader.peek());
}

class Definition {
  private type = INT;
  private variable = "";
  private readonly classes: Class[] = [];
  private readonly unions = new Map<string, Union>();

  constructor(
    private readonly reader: Reader,
    private readonly trusts: boolean,
    private readonly diagnostics: Diagnostic[],
  ) {}

  read(text: string, span: Span): Factor {
    const { reader, classes } = this;
    reader.expect("(");
    this.type = TYPES.get(reader.peek()?.text ?? "") ?? reader.expected(`one of ${[...TYPES.keys()].join(", ")}`);
    reader.take("name", "a type");
    this.variable = reader.take("name", "a name for the value").text;
    reader.expect(")");
    reader.expect("{");
    let rest: Values = [allOf(this.type)];
    while (reader.peek(1)?.text === ":") rest = this.readClass(rest);
    if (classes.length === 0) reader.expected("a class, as in 'even: v % 2 == 0'");
    if (rest.length > 0)
      reader.fail(`no class of '${text}' holds ${plainestOf(rest)}`, span, "add a last one, as in 'other: else'");
    while (!reader.accept("}")) {
      if (reader.peek(1)?.text === "=") this.readUnion();
      else if (reader.accept("test")) this.readTest();
      else if (reader.accept("effect")) this.readEffect();
      else reader.expected("a union of classes, 'test', 'effect' or '}'");
      reader.accept(";");
    }
    return { text, classes, type: this.type };
  }

  private newName(): Named {
    const { text, span } = this.reader.take("name", "a name");
    if (this.unions.has(text)) this.reader.fail(`'${text}' is defined twice`, span);
    return { name: text, span };
  }

  private union(): Union {
    const { text, span } = this.reader.take("name", "a class");
    return { ...(this.unions.get(text) ?? this.reader.fail(`there is no class '${text}'`, span)), span };
  }

  /** Takes and gives the values that have no class yet. */
  private readClass(rest: Values): Values {
    const { reader } = this;
    const { name, span } = this.newName();
    reader.expect(":");
    const truths = reader.accept("else") ? new Map([[true, rest]]) : this.truthsOf(reader.term(this.variable));
    reader.accept(";");
    if (!truths || (truths.get(true)?.length ?? 0) > MAX_PIECES || this.classes.length === MAX_CLASSES) {
      const suggestion = "define classes by comparisons with constants, remainders and masks";
      return reader.fail(`the values of '${name}' are not a few ranges and residues`, span, suggestion);
    }
    const values = truths.get(true) ?? [];
    if (values.length === 0) reader.fail(`the class '${name}' is empty`, span);
    const other = this.classes.find((each) => overlap(each.values, values));
    if (other)
      reader.fail(
        `'${other.name}' and '${name}' overlap: both hold ${plainestOf(intersection(other.values, values))}`,
        span,
      );
    this.classes.push({ name, values });
    this.unions.set(name, { name, span, classes: this.classes.slice(-1) });
    return intersection(rest, truths.get(false) ?? []);
  }

  private readUnion(): void {
    const named = this.newName();
    this.reader.expect("=");
    const classes = this.reader.list("|", () => this.union()).flatMap((each) => each.classes);
    this.unions.set(named.name, { ...named, classes: [...new Set(classes)] });
  }

  /** The values of the type, by a label that is the same for equal results of the term. Nothing if it cannot tell. */
  private sorted<Label>(
    term: Expression,
    labelOf: (results: Values) => Label | undefined,
    none: Label,
  ): Map<Label, Values> | undefined {
    const all = [allOf(this.type)];
    const on = (piece: Piece): Label | undefined => {
      const { values, faults } = estimateTerm(term, [[piece]]);
      return values.length === 0 ? none : faults ? undefined : labelOf(values);
    };
    const steps = this.classes.flatMap(({ values }) => values.map(({ step }) => step || 1));
    const modulus = steps.reduce((m, step) => (lcm(m, step) <= MAX_MODULUS ? lcm(m, step) : m), modulusOf(term));
    const parts = dissect(all, modulus, on, EFFORT);
    if (parts || sizeOf(all) > MAX_TRIED) return parts && byLabel(parts);
    const each = byLabel(membersOf(all).map((value) => ({ piece: single(value), label: on(single(value))! })));
    return new Map([...each].map(([label, pieces]) => [label, piecesOf(membersOf(pieces))]));
  }

  private truthsOf(term: Expression): Map<boolean, Values> | undefined {
    return this.sorted(
      term,
      (results) => (!has(results, 0) ? true : results.some(({ low, high }) => low || high) ? undefined : false),
      false,
    );
  }

  /** Gives the operation as written, too. */
  private operation(): { term: Expression; text: string; span: Span } {
    const start = this.reader.span;
    const term = this.reader.term(this.variable);
    const span = this.reader.since(start);
    this.reader.expect(":");
    return { term, span, text: span.file.text.slice(span.start, span.end) };
  }

  private report(
    severity: Diagnostic["severity"],
    code: string,
    message: string,
    span: Span,
    suggestion?: string,
  ): void {
    this.diagnostics.push({ severity, code, message, span, suggestion });
  }

  private undecided(text: string, span: Span): void {
    const message = `the table for '${text}' cannot be checked`;
    if (this.trusts)
      this.report("warning", "unchecked-domain", `${message}, so the operation is derived instead`, span);
    else this.report("error", "unchecked-domain", message, span, "leave it out, or pass --trust-domains");
  }

  private readTest(): void {
    const { term, text, span } = this.operation();
    const listed = this.reader.list(",", () => this.union());
    const truths = this.truthsOf(term);
    if (!truths) {
      this.undecided(text, span);
      return;
    }
    const isListed = ({ name }: Union): boolean => listed.some((each) => each.name === name);
    for (const union of this.unions.values()) {
      const witnesses = intersection(valuesOf(union), truths.get(true) ?? []);
      const part = listed.find((each) => each.name !== union.name && isWithin(each, union));
      const lead = `the test '${text}' is ${isListed(union) ? "" : "not "}listed for '${union.name}'`;
      if (isListed(union)) {
        if (witnesses.length === 0)
          this.report("warning", "imprecise-domain", `${lead}, but holds nowhere in it (Cτ)`, span);
      } else if (witnesses.length > 0) {
        const witness = `${this.variable} = ${plainestOf(witnesses)}`;
        this.report("error", "unsound-domain", `${lead}, but holds for ${witness} (LCτ${part ? " and Mτ" : ""})`, span);
      } else if (part) this.report("error", "unsound-domain", `${lead}, but is for its part '${part.name}' (Mτ)`, span);
    }
  }

  private readEffect(): void {
    const { reader, type } = this;
    const { term, text, span } = this.operation();
    const rows = reader.list(",", () => {
      const from = this.union();
      reader.expect("->");
      return { from, to: this.union() };
    });
    const classOf = (results: Values): Class | undefined => {
      const reached = this.classes.filter(({ values }) => overlap(values, truncated(results, type)));
      return reached.length === 1 ? reached[0] : undefined;
    };
    const sources = this.sorted<Class | null>(term, classOf, null);
    if (!sources) {
      this.undecided(text, span);
      return;
    }
    for (const { from, to } of rows) {
      const lead = `the effect '${text}' takes '${from.name}' to '${to.name}'`;
      const missed = [...sources].filter(([reached]) => reached && !to.classes.includes(reached));
      const witnesses = missed.flatMap(([, values]) => intersection(values, valuesOf(from)));
      const part = rows.find((other) => isWithin(other.from, from) && !isWithin(other.to, to));
      if (witnesses.length > 0) {
        const witness = plainestOf(witnesses);
        const result = truncate(estimateTerm(term, [[single(witness)]]).values[0]!.low, type);
        const { name } = classOf([single(result)])!;
        const message = `${lead}, but ${this.variable} = ${witness} gives ${result}, which is in '${name}' (LCφ)`;
        this.report("error", "unsound-domain", message, from.span);
      } else if (part) {
        this.report(
          "error",
          "unsound-domain",
          `${lead}, but its part '${part.from.name}' to '${part.to.name}' (Mφ)`,
          from.span,
        );
      }
    }
  }
}

function valuesOf({ classes }: Union): Values {
  return classes.flatMap(({ values }) => values);
}

function isWithin(part: Union, whole: Union): boolean {
  return part.classes.every((each) => whole.classes.includes(each));
}
