/** From a term with temporal operators to a formula over atoms. */
import type { Branching } from "../../../logic/branching.ts";
import type { Formula } from "../../../logic/formula.ts";
import type { Atom } from "../../../model/model.ts";
import { expandedTextOf, spanOf, textOf } from "../excerpt.ts";
import { MAX_EXPRESSION_DEPTH } from "../limits.ts";
import { recover } from "../report.ts";
import type { Chain, TemporalBinary, Term } from "../syntax.ts";
import { lowerExpression, TEMPORAL } from "./expressions.ts";
import type { Scope } from "./scope.ts";

/** A conjunction without temporal operators is split into its parts only up to this many. */
const MOST_PARTS = 4;

const CONNECTIVES: ReadonlySet<string> = new Set([...TEMPORAL, "implies", "equivalent", "&&", "||"]);

export class FormulaReader {
  /** By expanded text, which decides what an atom means. */
  private readonly atoms = new Map<string, Atom>();
  private readonly texts = new Set<string>();
  private readonly temporal = new Map<Term, boolean>();

  constructor(private readonly scope: Scope) {}

  read(term: Term, depth = 0): Branching<Atom> {
    if (depth > MAX_EXPRESSION_DEPTH) {
      const message = `this formula is more than ${MAX_EXPRESSION_DEPTH} operators deep`;
      this.scope.context.report.fatal("nesting-too-deep", message, spanOf(term.at));
    }
    if (term.kind === "temporal") {
      const [{ operator }, operand] = [term, this.read(term.operand, depth + 1)];
      if (operator !== "exists" && operator !== "forall") return { kind: operator, operand };
      return { kind: "atom", atom: { quantifier: operator, path: operand } };
    }
    if (term.kind === "unary" && term.operator === "!")
      return { kind: "not", operand: this.read(term.operand, depth + 1) };
    if (term.kind !== "chain" || !this.splits(term)) return this.atom(term);
    const { operators } = term;
    if (operators[0] === "&&" || operators[0] === "||") {
      const operands = term.operands.map((operand) => this.read(operand, depth + 1));
      return { kind: operators[0] === "&&" ? "and" : "or", operands };
    }
    this.lintGrouping(term);
    return term.operands
      .map((operand) => this.read(operand, depth + operators.length))
      .reduce((left, right, index) => ({ kind: operators[index - 1] as TemporalBinary, left, right }));
  }

  /**
   * Atoms are evaluated one by one, so `i < N && a[i]` has to stay whole: its left side protects its right from a
   * fault. Long chains stay whole to keep the automaton's alphabet small.
   */
  private splits(chain: Chain): boolean {
    const operator = chain.operators[0]!;
    if (!CONNECTIVES.has(operator)) return false;
    if (this.isTemporal(chain)) return true;
    const isShort = operator === "implies" || (operator === "&&" && chain.operands.length <= MOST_PARTS);
    if (isShort && chain.operands.slice(1).every(cannotFault)) return true;
    this.lintGrouping(chain);
    return false;
  }

  private isTemporal(term: Term): boolean {
    if (term.kind === "unary") return this.isTemporal(term.operand);
    if (term.kind !== "chain") return term.kind === "temporal";
    const known = this.temporal.get(term);
    const found = known ?? (TEMPORAL.has(term.operators[0]!) || term.operands.some((each) => this.isTemporal(each)));
    this.temporal.set(term, found);
    return found;
  }

  private atom(term: Term): Formula<Atom> {
    const expression = recover(() => lowerExpression(term, this.scope, { probes: "anywhere" }));
    if (!expression) return { kind: "true" };
    if (expression.kind === "constant") return { kind: expression.value ? "true" : "false" };
    const expanded = withoutBrackets(expandedTextOf(term.at));
    const key = expanded.replace(/'.*?'| (?=\W)|(?<=\W) /g, (found) => found.trim());
    let atom = this.atoms.get(key);
    if (!atom) {
      // A macro can be redefined between two formulas, so the same words need not be the same atom.
      let text = withoutBrackets(textOf(term.at));
      if (this.texts.has(text)) text = expanded;
      while (this.texts.has(text)) text = `(${text})`;
      atom = { expression, text, span: spanOf(term.at) };
      this.texts.add(text);
      this.atoms.set(key, atom);
    }
    return { kind: "atom", atom };
  }

  private lintGrouping({ operators, at }: Chain): void {
    if (operators.length < 2 || operators.every((each) => each === "equivalent" || each === "&&" || each === "||"))
      return;
    const sign = TEMPORAL.has(operators[0]!) ? "U" : "->";
    const message = `as in Spin, 'a ${sign} b ${sign} c' means '(a ${sign} b) ${sign} c'`;
    this.scope.context.report.warn("groups-left", message, spanOf(at), { suggestion: "add brackets" });
  }
}

/** May say no when the answer is yes. */
function cannotFault(term: Term): boolean {
  switch (term.kind) {
    case "number":
    case "event":
      return true;
    case "remoteLabel":
      return !term.process.index || cannotFault(term.process.index);
    case "reference":
      return term.path.every(({ index }) => !index || index.kind === "number");
    case "unary":
      return cannotFault(term.operand);
    case "chain":
      return !term.operators.includes("/") && !term.operators.includes("%") && term.operands.every(cannotFault);
    default:
      return false;
  }
}

/** Without the brackets that enclose all of it. */
function withoutBrackets(text: string): string {
  const opening = /^[( ]*/.exec(text)![0];
  let depth = opening.replaceAll(" ", "").length;
  let enclosing = depth;
  let end = text.length;
  while (end > 0 && (text[end - 1] === ")" || text[end - 1] === " ")) end--;
  if (text.includes("'")) return text;
  for (let at = opening.length; at < end; at++) {
    depth += text[at] === "(" ? 1 : text[at] === ")" ? -1 : 0;
    enclosing = Math.min(enclosing, depth);
  }
  return `${"(".repeat(opening.replaceAll(" ", "").length - enclosing)}${text.slice(opening.length, end)}${")".repeat(depth - enclosing)}`;
}
