/**
 * Terms over the whole numbers of a state. Equal terms are one object, each knows an interval that holds its value,
 * and none can fault: whoever divides makes sure that the divisor is not zero.
 */

/** One whole number of the state. */
export interface Cell {
  readonly name: string;
  readonly index: number;
  readonly low: number;
  readonly high: number;
}

export type Operator = "+" | "-" | "*" | "/" | "%" | "min" | "max" | "==" | "<" | "!" | "&&" | "||" | "?";

export interface Term {
  readonly id: number;
  /** Absent for a cell, and for a constant, whose interval is its value. */
  readonly operator?: Operator;
  readonly operands: readonly Term[];
  readonly cell?: Cell;
  readonly low: number;
  readonly high: number;
  /** As a tree. */
  readonly size: number;
}

export type Updates = ReadonlyMap<Cell, Term>;

const MAX_TERMS = 2_000_000;
const WORD = [-(2 ** 31), 2 ** 31 - 1] as const;

export const isConstant = ({ low, high }: Term): boolean => low === high;

const APPLY: Record<Operator, (a: number, b: number, c: number) => number> = {
  "+": (a, b) => (a + b) | 0,
  "-": (a, b) => (a - b) | 0,
  "*": Math.imul,
  "/": (a, b) => (a / b) | 0,
  "%": (a, b) => (a % b) | 0,
  min: (a, b) => Math.min(a, b),
  max: (a, b) => Math.max(a, b),
  "==": (a, b) => Number(a === b),
  "<": (a, b) => Number(a < b),
  "!": (a) => Number(!a),
  "&&": (a, b) => a && b,
  "||": (a, b) => a || b,
  "?": (a, b, c) => (a ? b : c),
};

function intervalOf(operator: Operator, a: Term, b: Term, c: Term): readonly [number, number] {
  const reach = Math.max(-a.low, a.high);
  switch (operator) {
    case "+":
      return [a.low + b.low, a.high + b.high];
    case "-":
      return [a.low - b.high, a.high - b.low];
    case "*": {
      const corners = [a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high];
      return [Math.min(...corners), Math.max(...corners)];
    }
    case "/":
      if (b.low > 0) return [Math.min(0, Math.trunc(a.low / b.low)), Math.max(0, Math.trunc(a.high / b.low))];
      return [a.low >= 0 && b.low >= 0 ? 0 : -reach, reach];
    case "%": {
      const most = Math.min(reach, Math.max(-b.low, b.high, 1) - 1);
      return [a.low < 0 ? -most : 0, most];
    }
    case "min":
    case "max":
      return [Math[operator](a.low, b.low), Math[operator](a.high, b.high)];
    case "==":
      return [0, Number(a.low <= b.high && b.low <= a.high)];
    case "<":
      return [Number(a.high < b.low), Number(a.low < b.high)];
    case "?":
      return [Math.min(b.low, c.low), Math.max(b.high, c.high)];
    default:
      return [0, 1];
  }
}

export class Terms {
  readonly cells: Cell[] = [];
  private readonly known = new Map<string, Term>();
  private readonly reads = new Map<Term, ReadonlySet<Cell>>();
  readonly zero = this.constant(0);
  readonly one = this.constant(1);

  private intern(key: string, parts: Omit<Term, "id">): Term {
    if (this.known.size > MAX_TERMS) throw new RangeError("its lists and functions unfold into too much arithmetic");
    if (!this.known.has(key)) this.known.set(key, { id: this.known.size, ...parts });
    return this.known.get(key)!;
  }

  constant(value: number): Term {
    return this.intern(`=${value}`, { operands: [], low: value + 0, high: value + 0, size: 1 });
  }

  addCell(name: string, low: number, high: number): Cell {
    this.cells.push({ name, index: this.cells.length, low, high });
    return this.cells.at(-1)!;
  }

  load(cell: Cell): Term {
    const { low, high, index } = cell;
    return low === high ? this.constant(low) : this.intern(`@${index}`, { cell, operands: [], low, high, size: 1 });
  }

  make(operator: Operator, ...operands: Term[]): Term {
    const [a, b, c] = operands as [Term, Term, Term];
    if (operands.every(isConstant)) return this.constant(APPLY[operator](a.low, b?.low, c?.low));
    const simpler = this.simplified(operator, a, b, c);
    if (simpler) return simpler;
    const interval = intervalOf(operator, a, b, c);
    const [low, high] = interval[0] < WORD[0] || interval[1] > WORD[1] ? WORD : interval;
    if (low === high) return this.constant(low);
    // A minimum becomes a conditional, which has each operand twice.
    const size = 1 + operands.reduce((sum, each) => sum + each.size, 0) * (operator[0] === "m" ? 2 : 1);
    return this.intern(operator + operands.map(({ id }) => id).join(), { operator, operands, low, high, size });
  }

  private simplified(operator: Operator, a: Term, b: Term, c: Term): Term | undefined {
    const { zero, one } = this;
    switch (operator) {
      case "+":
        return a === zero ? b : b === zero ? a : undefined;
      case "-":
        if (a.operator === "+" && a.operands[1] === b) return a.operands[0];
        return b === zero ? a : a === b ? zero : undefined;
      case "*":
        return a === one ? b : b === one ? a : undefined;
      case "/":
        return b === one ? a : undefined;
      case "min":
      case "max":
        if (a === b || a.high <= b.low) return operator === "min" ? a : b;
        return b.high <= a.low ? (operator === "min" ? b : a) : undefined;
      case "==":
        return a === b ? one : isConstant(a) ? this.equal(b, a) : isConstant(b) ? this.equalsConstant(a, b) : undefined;
      case "<":
        return a === b ? zero : undefined;
      case "!":
        return a.operator === "!" ? a.operands[0] : undefined;
      case "&&":
      case "||": {
        const [neutral, decisive] = operator === "&&" ? [one, zero] : [zero, one];
        if (a === decisive || b === decisive || areOpposite(a, b)) return decisive;
        return a === neutral || a === b ? b : b === neutral ? a : undefined;
      }
      case "?":
        return this.simplerChoice(a, b, c);
      default:
        return undefined;
    }
  }

  private equalsConstant(term: Term, constant: Term): Term | undefined {
    const [condition, yes, no] = term.operands as [Term, Term, Term];
    if (term.operator === "?" && (isConstant(yes) || isConstant(no)))
      return this.choice(condition, this.equal(yes, constant), this.equal(no, constant));
    if (term.low !== 0 || term.high !== 1 || constant.low >>> 1 !== 0) return undefined;
    return constant === this.one ? term : this.not(term);
  }

  private simplerChoice(condition: Term, yes: Term, no: Term): Term | undefined {
    const { zero, one } = this;
    if (isConstant(condition) || yes === no) return condition === zero ? no : yes;
    if (Math.min(yes.low, no.low) < 0 || Math.max(yes.high, no.high) > 1) return undefined;
    if (yes === one || no === zero) return yes === one ? this.or(condition, no) : this.and(condition, yes);
    if (yes === zero) return this.and(this.not(condition), no);
    return no === one ? this.or(this.not(condition), yes) : undefined;
  }

  not(term: Term): Term {
    return this.make("!", term);
  }

  and(...terms: Term[]): Term {
    return this.all("&&", terms);
  }

  or(...terms: Term[]): Term {
    return this.all("||", terms);
  }

  all(operator: "&&" | "||", terms: readonly Term[]): Term {
    if (terms.length <= 1) return terms[0] ?? (operator === "&&" ? this.one : this.zero);
    const half = terms.length >> 1;
    return this.make(operator, this.all(operator, terms.slice(0, half)), this.all(operator, terms.slice(half)));
  }

  equal(left: Term, right: Term | number): Term {
    return this.make("==", left, this.termOf(right));
  }

  less(left: Term | number, right: Term | number): Term {
    return this.make("<", this.termOf(left), this.termOf(right));
  }

  plus(left: Term, right: Term | number): Term {
    return this.make("+", left, this.termOf(right));
  }

  minus(left: Term | number, right: Term | number): Term {
    return this.make("-", this.termOf(left), this.termOf(right));
  }

  clamp(term: Term, low: number, high: number): Term {
    return this.make("min", this.make("max", term, this.constant(low)), this.constant(high));
  }

  choice(condition: Term, yes: Term, no: Term): Term {
    return this.make("?", condition, yes, no);
  }

  private termOf(value: Term | number): Term {
    return typeof value === "number" ? this.constant(value) : value;
  }

  /** Its value after the updates, in terms of the state before them. */
  after(root: Term, updates: Updates): Term {
    const done = new Map<Term, Term>();
    const visit = (term: Term): Term => {
      if (!term.operator) return (term.cell && updates.get(term.cell)) ?? term;
      if (!done.has(term)) {
        const operands = term.operands.map(visit);
        const isSame = operands.every((operand, index) => operand === term.operands[index]);
        done.set(term, isSame ? term : this.make(term.operator, ...operands));
      }
      return done.get(term)!;
    };
    return visit(root);
  }

  cellsOf(root: Term): ReadonlySet<Cell> {
    if (!this.reads.has(root)) this.reads.set(root, new Set([...subtermsOf(root)].flatMap(({ cell }) => cell ?? [])));
    return this.reads.get(root)!;
  }

  isChangedBy(term: Term, updates: Updates): boolean {
    const cells = this.cellsOf(term);
    return [...updates.keys()].some((cell) => cells.has(cell));
  }
}

export function subtermsOf(root: Term): Set<Term> {
  const found = new Set([root]);
  for (const term of found) for (const operand of term.operands) found.add(operand);
  return found;
}

function areOpposite(one: Term, other: Term): boolean {
  return (one.operator === "!" && one.operands[0] === other) || (other.operator === "!" && other.operands[0] === one);
}

/** Gives the values of terms in one state, which has the value of each cell at its index. */
export function evaluatorOf(state: ArrayLike<number>): (term: Term) => number {
  const known = new Map<Term, number>();
  const compute = ({ operator, operands: [a, b, c] }: Term): number => {
    const first = value(a!);
    if (operator === "?") return value(first ? b! : c!);
    if (operator === "&&" || operator === "||") return Boolean(first) === (operator === "&&") ? value(b!) : first;
    return APPLY[operator!](first, b ? value(b) : 0, 0);
  };
  const value = (term: Term): number => {
    if (!term.operator) return term.cell ? state[term.cell.index]! : term.low;
    if (term.size < 32) return compute(term);
    if (!known.has(term)) known.set(term, compute(term));
    return known.get(term)!;
  };
  return value;
}
