/** Evaluates terms of at most 32 bits many times over, on unsigned numbers in typed arrays. */
import { compute, type Operator, type Term } from "../model/bits/terms.ts";
import { termsUnder } from "../model/bits/walk.ts";

interface Gate {
  readonly operator: Operator;
  readonly place: number;
  readonly a: number;
  readonly b: number;
  readonly c: number;
  readonly mask: number;
  readonly term: Term;
}

export class Circuit {
  /** By `placeOf`. Inputs are set here. */
  readonly values: Uint32Array;
  private readonly places: ReadonlyMap<Term, number>;
  private readonly gates: readonly Gate[];
  private readonly parts: readonly (readonly number[])[];

  constructor(roots: readonly Term[]) {
    const terms = termsUnder(roots);
    this.places = new Map(terms.map((term, place) => [term, place]));
    this.values = Uint32Array.from(terms, ({ value }) => Number(value));
    this.parts = terms.map(({ operands }) => operands.map((operand) => this.placeOf(operand)));
    this.gates = terms.flatMap((term, place) => {
      const [a, b = Number(term.value), c = 0] = this.parts[place]!;
      return a === undefined ? [] : { operator: term.operator, place, a, b, c, mask: (2 ** term.width - 1) | 0, term };
    });
  }

  get size(): number {
    return this.values.length;
  }

  placeOf(term: Term): number {
    return this.places.get(term)!;
  }

  update(): void {
    for (const gate of this.gates) this.values[gate.place] = this.outputOf(gate) & gate.mask;
  }

  private outputOf({ operator, place, a, b, c, term }: Gate): number {
    const { values } = this;
    const x = values[a]!;
    switch (operator) {
      case "ite":
        return values[x ? b : c]!;
      case "and":
        return x & values[b]!;
      case "not":
        return ~x;
      case "or":
        return x | values[b]!;
      case "eq":
        return Number(x === values[b]);
      case "slice":
        return x >>> b;
      case "xor":
        return x ^ values[b]!;
      case "ult":
        return Number(x < values[b]!);
      case "add":
        return x + values[b]!;
      case "sub":
        return x - values[b]!;
      case "concat":
        return this.parts[place]!.reduce((high, part, at) => (high << term.operands[at]!.width) | values[part]!, 0);
      default:
        return Number(compute(operator, term.width, BigInt(x), BigInt(values[b]!)));
    }
  }
}
