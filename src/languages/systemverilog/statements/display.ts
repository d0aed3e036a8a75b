/** The arguments of `$display` and its kin, as values to read and a way to write them (IEEE 1800 §21.2). */
import type { Native, Run } from "../../../kernel/design.ts";
import { read } from "../../../kernel/reads.ts";
import type { Term } from "../../../model/bits/terms.ts";
import type { Span } from "../../../source/span.ts";
import { analyse } from "../expressions/analyse.ts";
import { bitsOf, integral, type Site } from "../expressions/site.ts";
import { joining } from "../expressions/strings.ts";
import { ticksPerUnit } from "../expressions/system.ts";
import { fail, LIMITS, unsupported } from "../problem.ts";
import type { Expression } from "../syntax.ts";
import { type Bits, slice } from "../values/bits.ts";
import * as format from "../values/format.ts";
import { type Field, padded, type Shown, type TimeFormat } from "../values/format.ts";
import { indicesOf, type Type } from "../values/types.ts";

export interface Message {
  readonly values: Term[];
  readonly render: Native<string>;
}

type Operands = readonly (Expression | undefined)[];
type Part = Native<string>;

export const TIME_FORMAT = Symbol("$timeformat");
const SPECIFIER = /%(-?)(0?)(\d*)(?:\.(\d*))?([\s\S]?)/g;
const BITS_OF_DIGIT: Record<string, number> = { b: 1, o: 3, h: 4, x: 4 };

/** `base` is the letter for an argument that no format takes. */
export function messageOf(operands: Operands, site: Site, base = "d"): Message {
  const composer = new Composer(site, []);
  const render = composer.all(operands, base);
  return { values: composer.values, render: (values, run) => format.decoded(render(values, run)) };
}

/** With one character for each byte. */
export function bytesOfMessage(operands: Operands, site: Site): Message {
  const composer = new Composer(site, []);
  return { values: composer.values, render: composer.all(operands, "d") };
}

class Composer {
  constructor(
    private readonly site: Site,
    readonly values: Term[],
  ) {}

  all(operands: Operands, base: string): Part {
    const [parts, rest] = [[] as (Part | string)[], [...operands]];
    while (rest.length > 0) {
      const next = rest.shift();
      if (next?.kind === "string") parts.push(...this.formatted(next.text, rest, next.span));
      else parts.push(next ? this.one(next, {}, undefined, base) : " ");
    }
    return (values, run) => {
      let text = "";
      for (const part of parts) text += typeof part === "string" ? part : part(values, run);
      return text;
    };
  }

  private formatted(text: string, rest: (Expression | undefined)[], span: Span): (Part | string)[] {
    const parts: (Part | string)[] = [];
    let at = 0;
    for (const found of text.matchAll(SPECIFIER)) {
      const [whole, minus, zero, width, precision, written] = found;
      const letter = written!.toLowerCase();
      const field = {
        toLeft: Boolean(minus),
        zeros: Boolean(zero),
        width: width ? Number(width) : undefined,
        precision: precision === undefined ? undefined : Number(precision),
      };
      if ((field.width ?? 0) > LIMITS.width) fail("too-wide", `the field '${whole}' is too wide`, span);
      parts.push(text.slice(at, found.index));
      at = found.index + whole.length;
      if (letter === "%" || letter === "m") parts.push(letter === "%" ? "%" : padded(this.site.scope.path, field));
      else if (!/^[bodhxcstefgvp]$/.test(letter)) unsupported(`the format '${whole}'`, span);
      else if (rest.length === 0) {
        this.site.scope.world.warn("missing-argument", `nothing is given for '${whole}'`, span);
        parts.push(`<${whole}>`);
      } else
        parts.push(this.one(rest.shift() ?? fail("bad-call", `nothing is given for '${whole}'`, span), field, letter));
    }
    return [...parts, text.slice(at)];
  }

  private one(expression: Expression, field: Field, letter: string | undefined, base = "d"): Part {
    const { site } = this;
    if (expression.kind === "system" && expression.name === "$sformatf") {
      const inner = this.all(expression.operands, "d");
      return (values, run) => padded(inner(values, run), field);
    }
    if (expression.kind === "system" && expression.name === "$realtime") {
      const [at, unit] = [this.values.push(read(site.scope.world.builder.now)) - 1, ticksPerUnit(site)];
      const show = this.ofReal(letter ?? "f", letter ? field : { precision: Math.log10(unit) });
      return (values, run) => show(Number(values[at]) / unit, run);
    }
    const operand = analyse(expression, site);
    const { real, type } = operand;
    if (expression.kind === "concatenation" && !expression.count && type.special)
      return this.one(
        { kind: "system", name: "$sformatf", operands: joining(expression), span: expression.span },
        field,
        letter,
      );
    if (letter === "p" && (type.fields || type.isUnpacked)) return this.pattern(bitsOf(operand), type);
    if (real !== undefined) {
      const show = letter ? this.ofReal(letter, field) : () => real.toPrecision(6);
      return (_, run) => show(real, run);
    }
    return this.packed(bitsOf(integral(operand, expression.span)), type, field, letter, base);
  }

  /** §21.2.1.7. */
  private pattern(bits: Bits, type: Type): Part {
    const { fields, array, isUnpacked } = type;
    if (!fields && !isUnpacked) return this.packed(bits, type, {}, "p");
    const slots = fields
      ? [...fields].map(([name, field]) => ({ label: `${name}:`, ...field }))
      : indicesOf(array!).map((_, at) => ({
          label: "",
          type: array!.element,
          low: type.width - (at + 1) * array!.element.width,
        }));
    const parts = slots.map((slot) => this.pattern(slice(bits, slot.low, slot.type.width), slot.type));
    return (values, run) => `'{${parts.map((part, at) => slots[at]!.label + part(values, run)).join(", ")}}`;
  }

  private packed(bits: Bits, type: Type, field: Field, letter: string | undefined, base = "d"): Part {
    const at = this.values.push(bits.value, bits.unknown) - 2;
    const { width, signed, special, members } = type;
    const show = this.ofBits(special ? (letter ?? "s") : (letter ?? base), field, special ? 0 : width, signed);
    const names =
      letter === "p" || letter === "s"
        ? new Map([...(members ?? [])].map(([name, { value }]) => [value.value, name]))
        : undefined;
    return (values, run) => {
      const [value, unknown] = [values[at]!, values[at + 1]!];
      const name = unknown ? undefined : names?.get(value);
      return name ? padded(name, field) : show({ value, unknown, width, signed }, run);
    };
  }

  private timeOf(amount: bigint | number, field: Field, { memory }: Run): string {
    const { world, module } = this.site.scope;
    const chosen = (memory.get(TIME_FORMAT) as TimeFormat) ?? { unit: world.tick, precision: 0, suffix: "", width: 20 };
    return format.time(amount, module.timescale?.unit ?? 0, chosen, field);
  }

  private ofReal(letter: string, field: Field): (value: number, run: Run) => string {
    if (letter === "t") return (value, run) => this.timeOf(value, field, run);
    if ("efg".includes(letter)) return (value) => padded(format.real(value, letter, field.precision), field);
    const base = BITS_OF_DIGIT[letter] ? 2 ** BITS_OF_DIGIT[letter] : 10;
    return (value) => padded((Math.sign(value) * Math.round(Math.abs(value))).toString(base), field);
  }

  private ofBits(letter: string, field: Field, width: number, signed: boolean): (shown: Shown, run: Run) => string {
    const each = BITS_OF_DIGIT[letter];
    if (each) return (shown) => format.radix(shown, each, field);
    switch (letter) {
      case "d":
      case "p":
        return (shown) => padded(format.decimal(shown), field, letter === "d" ? format.decimalWidth(width, signed) : 0);
      case "s":
        return (shown) =>
          padded(format.characters(shown), { ...field, zeros: field.zeros && !field.width }, Math.ceil(width / 8));
      case "c":
        return ({ value, unknown }) => padded(String.fromCharCode(Number(value & ~unknown & 255n)), field);
      case "v":
        return (shown) =>
          [...format.radix(shown, 1, {})].map((bit) => (bit === "z" ? "HiZ" : `St${bit.toUpperCase()}`)).join("_");
      case "t":
        return (shown, run) =>
          shown.unknown ? padded(format.decimal(shown), field, 20) : this.timeOf(format.numberOf(shown), field, run);
      default: {
        const show = this.ofReal(letter, field);
        return (shown, run) => show(Number(format.numberOf(shown)), run);
      }
    }
  }
}
