/** Compiles expressions and assignments to closures over a store. */
import type { Span } from "../../../source/span.ts";
import type { Expression, Target, Type } from "../program.ts";
import { variablesIn } from "../walk.ts";
import { builtin } from "./builtins.ts";
import { type Datum, datumOf, Fault, List, partOf, type Sampler, setOf, showNumber } from "./data.ts";
import { FAMILIES } from "./distributions.ts";
import { Functions } from "./functions.ts";
import { type Compute, operate, RELATIONS } from "./operators.ts";
import { flows, isNumber } from "./reads.ts";
import type { Cell, Store } from "./store.ts";

export class Compiler {
  private readonly functions: Functions;

  /** A call of a function is a fault once it has taken `patience` rounds of loops and calls. */
  constructor(
    readonly store: Store,
    patience: number,
  ) {
    this.functions = new Functions(this, patience);
  }

  /** The cells whose changes can change these. */
  cellsOf(expressions: readonly Expression[]): Cell[] {
    const cells = new Set(expressions.flatMap(variablesIn).map((variable) => this.store.cellOf(variable)));
    return expressions.some(flows) ? [...cells, this.store.flowing] : [...cells];
  }

  number(expression: Expression): Compute<number> {
    return this.value(expression) as Compute<number>;
  }

  test(expression: Expression): Compute<boolean> {
    return this.value(expression) as Compute<boolean>;
  }

  value(expression: Expression): Compute {
    const { store } = this;
    switch (expression.kind) {
      case "constant": {
        const datum = datumOf(expression.value);
        return () => datum;
      }
      case "variable": {
        const cell = store.cellOf(expression.variable);
        const { quantity } = cell;
        return quantity ? () => quantity.value : () => cell.value;
      }
      case "derivative": {
        const { derivative } = store.cellOf(expression.variable).quantity!;
        return () => derivative.value;
      }
      case "time":
        return () => store.clock.value;
      case "binary":
        return this.binary(expression);
      case "builtin": {
        const call = expression.order && this.functions.callOf(expression.order);
        const precedes = call && ((one: Datum, other: Datum) => call([one, other]) as boolean);
        return builtin(expression, this.values(expression.values), precedes);
      }
      case "distribution":
        return this.distribution(expression);
      case "call": {
        const call = this.functions.callOf(expression.func);
        const values = this.values(expression.values);
        return () => call(all(values));
      }
      case "collection": {
        const elements = this.values(expression.elements);
        return expression.type.kind === "set" ? () => setOf(all(elements)) : () => new List(all(elements));
      }
      case "element": {
        const of = this.value(expression.of) as Compute<List>;
        const index = this.number(expression.index);
        return () => elementOf(of(), index(), expression.span);
      }
      case "status":
        return () => {
          throw new Fault(`${expression.name} has a meaning only in a check`, expression.span);
        };
      default:
        return unary(expression, this.value(expression.operand));
    }
  }

  /** Gives the targets a value, which is a tuple if there are several. */
  assigner(targets: readonly Target[]): (value: Datum) => void {
    const { store } = this;
    const cells = targets.map(({ variable }) => store.cellOf(variable));
    const [first] = cells;
    if (targets.length === 1 && targets[0]!.path.length === 0) return (value) => store.write(first!, value);
    const paths = targets.map(({ path }) => this.values(path));
    return (value) => {
      const places = paths.map(all) as number[][];
      for (const [index, cell] of cells.entries()) {
        const part = cells.length === 1 ? value : (value as List).at(index);
        store.write(cell, replaced(cell.value, places[index]!, part, targets[index]!.span));
      }
    };
  }

  assignment(targets: readonly Target[], expressions: readonly Expression[]): () => void {
    const assign = this.assigner(targets);
    const values = this.values(expressions);
    const [first] = values;
    return values.length === 1 ? () => assign(first!()) : () => assign(new List(all(values)));
  }

  private values(expressions: readonly Expression[]): Compute[] {
    return expressions.map((expression) => this.value(expression));
  }

  private binary(expression: Expression & { kind: "binary" }): Compute {
    const left = this.value(expression.left);
    const right = this.value(expression.right);
    const relation = RELATIONS[expression.operator];
    if (!relation || !isNumber(expression.left) || !flows(expression)) return operate(expression, left, right);
    const { flow } = this.store;
    return () => relation(flow.compare(left() as number, right() as number));
  }

  private distribution({ name, values, type, span }: Expression & { kind: "distribution" }): Compute<Sampler> {
    const parameters = this.values(values);
    if (name === "constant") {
      return () => {
        const value = parameters[0]!();
        return () => value;
      };
    }
    const { needs, admits, draw } = FAMILIES[name];
    const { random } = this.store;
    const isWhole = name === "uniform" && partOf(type, 0).kind !== "real";
    return () => {
      const given = all(parameters) as [number, number, number];
      const [a, b, c] = given;
      if (!admits(a, b, c)) throw new Fault(`${name}(${given.map(showNumber).join(", ")}) needs ${needs}`, span);
      return isWhole ? () => a + Math.floor((b - a) * random.uniform()) : () => draw(random, a, b, c);
    };
  }
}

function all(computes: readonly Compute[]): Datum[] {
  const values: Datum[] = new Array(computes.length);
  for (let index = 0; index < computes.length; index++) values[index] = computes[index]!();
  return values;
}

function unary({ kind, type, span }: Expression, operand: Compute): Compute {
  if (kind === "not") return () => !operand();
  if (kind === "negate") return () => 0 - (operand() as number);
  if (kind === "sample") return () => (operand() as Sampler)();
  return () => natural(operand(), type, span);
}

function natural(value: Datum, type: Type, span: Span): Datum {
  if (value instanceof List) {
    for (let index = 0; index < value.length; index++) natural(value.at(index), partOf(type, index), span);
  } else if (typeof value === "function") {
    return () => natural(value(), partOf(type, 0), span);
  } else if (type.kind === "nat" && (value as number) < 0) {
    throw new Fault(`${value} is not a natural number`, span);
  }
  return value;
}

function elementOf(list: List, index: number, span: Span): Datum {
  if (index >= 0 && index < list.length) return list.at(index);
  throw new Fault(`there is no element ${index} among ${list.length}`, span);
}

function replaced(whole: Datum, path: readonly number[], part: Datum, span: Span): Datum {
  const [index, ...rest] = path;
  if (index === undefined) return part;
  const items = (whole as List).toArray();
  items[index] = replaced(elementOf(whole as List, index, span), rest, part, span);
  return new List(items);
}
