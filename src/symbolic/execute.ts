/** What expressions and effects do on one path, as `evaluate.ts` and `draft.ts` of the Model define it. */
import { elementCount } from "../model/arithmetic.ts";
import { equals, resize, select } from "../model/bits/derived.ts";
import { and, FALSE, isConstant, ite, not, or, type Term, TRUE } from "../model/bits/terms.ts";
import { WORD } from "../model/bits/words.ts";
import type { Effect, Expression, Place, Variable } from "../model/model.ts";
import { type Path, provided } from "./paths.ts";
import { binary, cut, either, trimmed, truthOf, unary, wordOf } from "./words.ts";

/** The model has something that the solver cannot be told. The message names it. */
export class Unsupported extends Error {}

export interface Write {
  readonly when: Term;
  readonly value: Term;
  /** Of two that are both made in one step, the later has the greater. */
  readonly order: number;
}

export class Executor {
  /** When an assertion fails or there is a run-time error, and when a run is cut for each reason. */
  readonly failures: Term[] = [];
  readonly limits = new Map<string, Term>();

  /** By name, to the watched scalars, which nothing may read. */
  readonly writes = new Map<string, Write[]>();
  private count = 0;

  constructor(private readonly isWatched?: (variable: Variable) => boolean) {}

  perform(effect: Effect, path: Path): void {
    const value = (expression: Expression): Term => this.evaluate(expression, path);
    switch (effect.kind) {
      case "assign":
        this.store(effect.place.variable, this.elementOf(effect.place, path, TRUE), value(effect.value), path);
        break;
      case "fill": {
        const { variable } = effect;
        path.values.set(variable, Array(elementCount(variable)).fill(cut(value(effect.value), variable.type.bits)));
        break;
      }
      case "evaluate":
        value(effect.value);
        break;
      case "print":
        effect.values.forEach(value);
        break;
      case "assert": {
        const holds = truthOf(value(effect.condition));
        this.fail(path, not(holds));
        if (holds === FALSE) path.guard = provided(path.guard, FALSE);
        break;
      }
      case "limit": {
        const isCut = truthOf(value(effect.value));
        this.limits.set(effect.reason, or(this.limits.get(effect.reason) ?? FALSE, and(path.guard.whole, isCut)));
        path.guard = provided(path.guard, not(isCut));
        break;
      }
      default:
        throw new Unsupported(`a step of kind '${effect.kind}'`);
    }
  }

  /** It is evaluated only `when` that holds, and can fail only then. */
  evaluate(expression: Expression, path: Path, when = TRUE): Term {
    switch (expression.kind) {
      case "constant":
        return wordOf(expression.value);
      case "load": {
        const { variable } = expression.place;
        const elements = path.values.get(variable)!;
        const value = select(elements, this.elementOf(expression.place, path, when), elements.at(-1)!);
        return trimmed(variable.type.signed ? resize(value, WORD, true) : value);
      }
      case "unary":
        return unary(expression.operator, this.evaluate(expression.operand, path, when));
      case "binary": {
        const { operator } = expression;
        const left = this.evaluate(expression.left, path, when);
        const goesOn = operator === "&&" ? truthOf(left) : operator === "||" ? not(truthOf(left)) : TRUE;
        if (goesOn === FALSE) return truthOf(left);
        const right = this.evaluate(expression.right, path, and(when, goesOn));
        if (operator === "/" || operator === "%") this.fail(path, and(when, not(truthOf(right))));
        return binary(operator, left, right);
      }
      case "conditional": {
        const test = truthOf(this.evaluate(expression.condition, path, when));
        if (isConstant(test))
          return this.evaluate(test === TRUE ? expression.whenTrue : expression.whenFalse, path, when);
        const yes = this.evaluate(expression.whenTrue, path, and(when, test));
        return either(test, yes, this.evaluate(expression.whenFalse, path, and(when, not(test))));
      }
      default:
        throw new Unsupported(`an expression of kind '${expression.kind}'`);
    }
  }

  private fail(path: Path, condition: Term): void {
    if (condition !== FALSE) this.failures.push(and(path.guard.whole, condition));
  }

  private elementOf({ variable, indices }: Place, path: Path, when: Term): Term {
    let element = wordOf(0);
    for (const [dimension, expression] of indices.entries()) {
      const [index, length] = [this.evaluate(expression, path, when), variable.dimensions[dimension]!];
      this.fail(path, and(when, isOutside(index, length)));
      element = dimension === 0 ? index : binary("+", binary("*", element, wordOf(length)), index);
    }
    return element;
  }

  private store(variable: Variable, element: Term, value: Term, { values, guard }: Path): void {
    const stored = cut(value, variable.type.bits);
    if (this.isWatched?.(variable)) {
      const write = { when: guard.whole, value: stored, order: this.count++ };
      this.writes.set(variable.name, [...(this.writes.get(variable.name) ?? []), write]);
      return;
    }
    values.set(
      variable,
      values.get(variable)!.map((old, at) => ite(equals(element, at), stored, old)),
    );
  }
}

function isOutside(index: Term, length: number): Term {
  const isNegative = index.width === WORD ? binary("<", index, wordOf(0)) : FALSE;
  return or(isNegative, binary(">=", index, wordOf(length)));
}
