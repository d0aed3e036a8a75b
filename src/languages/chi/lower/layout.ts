/** The cells that hold each variable, and the ways between Chi's values and theirs. */
import type { Span } from "../../../source/span.ts";
import { rangeFor } from "../bounds.ts";
import type { Type, Value, Variable } from "../program.ts";
import { Refusal } from "../refusal.ts";
import { partOf, widthOf } from "../types.ts";
import { Data, type Datum, fieldsOf } from "./data.ts";
import { type Bounds, isWhole, MAX_NUMBER, type Measures } from "./measures.ts";
import { type Cell, type Term, Terms } from "./terms.ts";

const MAX_CELLS = 20_000;

export class Layout {
  readonly terms = new Terms();
  readonly data = new Data(this.terms);
  /** For the control's variables: the most that each can hold, as a cell holds it. */
  readonly highs = new Map<Variable, number>();
  readonly shapes = new Map<Variable, Datum>();
  /** Present if something reads the time, or there must be a horizon. */
  readonly clock?: Cell;

  constructor(
    readonly measures: Measures,
    readonly bounds: Bounds,
  ) {
    const { horizon, scale, expressions, isCapped } = measures;
    if (isCapped || expressions.some(({ kind }) => kind === "time"))
      this.clock = this.terms.addCell("time", 0, Math.min(MAX_NUMBER, Math.round(horizon * scale)));
  }

  get time(): Term {
    return this.terms.load(this.clock!);
  }

  unitOf({ kind }: Type): number {
    return kind === "real" ? this.measures.scale : 1;
  }

  /** Its value in the state, made of cells alone. */
  shapeOf(variable: Variable): Datum {
    if (!this.shapes.has(variable)) this.shapes.set(variable, this.allot(variable, variable.type, variable.name));
    return this.shapes.get(variable);
  }

  private allot(variable: Variable, type: Type, name: string): Datum {
    const { terms } = this;
    if (terms.cells.length > MAX_CELLS) {
      const message = `with '${variable.name}', a state has more than ${MAX_CELLS.toLocaleString("en")} numbers`;
      throw new Refusal("too-large", message, variable.span, "lower the length of lists with --bound");
    }
    const parts = (length: number): Datum[] =>
      Array.from({ length }, (_, at) => this.allot(variable, partOf(type, at), `${name}.${at}`));
    if (type.kind === "distribution") return undefined;
    if (widthOf(type) > 0) return { fields: parts(widthOf(type)) };
    if (type.kind !== "list" && type.kind !== "set")
      return terms.load(terms.addCell(name + this.suffixOf(type), ...this.intervalOf(variable, type)));
    const capacity = this.capacityOf(type);
    return { length: terms.load(terms.addCell(`${name}.len`, 0, capacity)), items: parts(capacity) };
  }

  /** A cell that does not hold the value itself says so in its name, which waveforms and exports show. */
  private suffixOf(type: Type): string {
    return type.kind === "string" ? ".index" : this.unitOf(type) === 1 ? "" : `.times${this.unitOf(type)}`;
  }

  private capacityOf(type: Type): number {
    const element = partOf(type, 0);
    if (type.kind === "list") return this.measures.length;
    return element.kind === "bool" ? 2 : element.kind === "enum" ? element.members.length : this.measures.length;
  }

  private intervalOf(variable: Variable, type: Type): [number, number] {
    if (type.kind === "bool") return [0, 1];
    if (type.kind === "enum") return [0, type.members.length - 1];
    if (type.kind === "string") return [0, this.measures.strings.length - 1];
    if (this.highs.has(variable)) return [0, Math.min(MAX_NUMBER, this.highs.get(variable)!)];
    const { number } = this.measures;
    const [low, high] = rangeFor(variable.name, this.bounds) ?? [-number, number];
    const held = (value: number): number => Math.min(MAX_NUMBER, Math.max(0, value) * this.unitOf(type));
    // Every cell starts as zero.
    return [type.kind === "nat" ? 0 : 0 - held(-low), held(high)];
  }

  datumOf(value: Value, type: Type, span: Span): Datum {
    if (typeof value === "object") {
      const parts = value.map((each, at) => this.datumOf(each, partOf(type, at), span));
      return widthOf(type) > 0 ? { fields: parts } : this.data.listOf(parts);
    }
    const held = typeof value === "string" ? this.measures.strings.indexOf(value) : Number(value) * this.unitOf(type);
    if (isWhole(held) && Math.abs(held) <= MAX_NUMBER) return this.terms.constant(Math.round(held));
    const most = Math.floor(MAX_NUMBER / this.unitOf(type)).toLocaleString("en");
    throw new Refusal("not-verifiable", `a search of this model holds no numbers beyond ${most}`, span);
  }

  valueOf(datum: Datum, type: Type, number: (term: Term) => number): Value {
    const { data } = this;
    const parts = (all: readonly Datum[], length: number): Value =>
      Array.from({ length }, (_, at) => this.valueOf(all[at], partOf(type, at), number));
    if (widthOf(type) > 0) return parts(fieldsOf(datum), widthOf(type));
    if (type.kind === "list" || type.kind === "set")
      return parts(data.list(datum).items, number(data.list(datum).length));
    const held = number(data.term(datum));
    if (type.kind === "string") return this.measures.strings[held]!;
    return type.kind === "bool" ? held !== 0 : held / this.unitOf(type);
  }

  /** Each term of the shape, with the one of the datum that belongs there, and whether it is the length of a list. */
  *leavesOf(shape: Datum, datum: Datum): Generator<[Term, Term, boolean]> {
    const { data } = this;
    if (!shape) return;
    if ("id" in shape) return yield [shape, data.term(datum), false];
    if ("items" in shape) yield [shape.length, data.list(datum).length, true];
    const [own, given] = "items" in shape ? [shape.items, data.list(datum).items] : [shape.fields, fieldsOf(datum)];
    for (const [at, part] of own.entries()) yield* this.leavesOf(part, given[at]);
  }
}
