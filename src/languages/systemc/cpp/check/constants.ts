/** Integer constants, which may come from calls of `constexpr` functions. */
import * as make from "../build.ts";
import type { Expression, Func, IntegerType, Place, Statement, Variable } from "../core.ts";
import { Scope } from "../names/scope.ts";
import { isIntegral } from "../names/types.ts";
import type { ExpressionSyntax } from "../parse/syntax.ts";
import { refuse } from "../refusal.ts";
import { operandOf } from "./conversions.ts";
import { check } from "./expressions.ts";
import { Frame } from "./frame.ts";
import type { World } from "./world.ts";

export function constantOf(syntax: ExpressionSyntax, scope: Scope, what: string): bigint {
  const inner = Scope.inFrame(scope, Object.assign(new Frame(), { unevaluated: true }));
  const value = operandOf(check(syntax, inner), inner);
  const known = (isIntegral(value.type) || value.type.kind === "enum") && evaluated(value.scalar!, scope.world);
  return typeof known === "bigint" ? known : refuse("not-constant", `${what} must be a constant integer`, syntax.span);
}

export function evaluated(expression: Expression, world: World): bigint | undefined {
  if (expression.kind === "integer") return expression.value;
  try {
    const value = new Evaluator(world, 0).value(expression);
    return typeof value === "bigint" ? value : undefined;
  } catch (error) {
    if (error === NOT_CONSTANT) return undefined;
    throw error;
  }
}

const NOT_CONSTANT = Symbol("not constant");
const MAX_CALLS = 200;

interface Cell {
  value?: Datum;
}

/** An integer, or the address of a local. */
type Datum = bigint | Cell;
type Exit = "break" | "continue" | { readonly value?: Datum } | undefined;

function giveUp(): never {
  throw NOT_CONSTANT;
}

/** Runs one call, on integers and references to them only. */
class Evaluator {
  private readonly cells = new Map<Variable, Cell>();
  private readonly world: World;
  private readonly depth: number;

  constructor(world: World, depth: number) {
    this.world = world;
    this.depth = depth;
  }

  value(node: Expression): Datum {
    switch (node.kind) {
      case "integer":
        return node.value;
      case "nothing":
        return 0n;
      case "load":
        return this.cell(node.place).value ?? giveUp();
      case "address":
        return this.cell(node.place);
      case "arithmetic": {
        const [a, b] = [this.integer(node.left), this.integer(node.right)];
        return make.calculate(node.operator, a, b, node.type as IntegerType, node.checked) ?? giveUp();
      }
      case "compare":
        return BigInt(make.holds(node.operator, this.integer(node.left), this.integer(node.right)));
      case "choose":
        return this.value(this.integer(node.test) ? node.yes : node.no);
      case "convert":
        return node.type.kind === "integer" ? make.wrap(this.integer(node.operand), node.type) : giveUp();
      case "after":
        this.run(node.statements);
        return this.value(node.value);
      case "call":
        return this.call(node.function, node.arguments);
      default:
        return giveUp();
    }
  }

  private integer(node: Expression): bigint {
    const value = this.value(node);
    return typeof value === "bigint" ? value : giveUp();
  }

  private cell(place: Place): Cell {
    if (place.kind === "variable") return this.cells.get(place.variable) ?? this.known(place.variable);
    const cell = place.kind === "target" ? this.value(place.pointer) : giveUp();
    return typeof cell === "bigint" ? giveUp() : cell;
  }

  private known(variable: Variable): Cell {
    return { value: this.world.globals.known.get(variable) ?? giveUp() };
  }

  private call(func: Func, list: readonly Expression[]): Datum {
    const inner = new Evaluator(this.world, this.depth + 1);
    for (const [at, argument] of list.entries()) inner.cells.set(func.parameters[at]!, { value: this.value(argument) });
    if (this.depth >= MAX_CALLS || !this.world.functions.defineIfConstant(func)) giveUp();
    const exit = inner.run(func.body);
    return (typeof exit === "object" ? exit.value : undefined) ?? (func.result.kind === "void" ? 0n : giveUp());
  }

  private run(statements: readonly Statement[]): Exit {
    for (const statement of statements) {
      const exit = this.step(statement);
      if (exit) return exit;
    }
    return undefined;
  }

  private step(node: Statement): Exit {
    this.world.spend(node.span);
    switch (node.kind) {
      case "evaluate":
        this.value(node.value);
        return undefined;
      case "declare":
        this.cells.set(node.variable, { value: node.value && this.value(node.value) });
        return undefined;
      case "assign": {
        const value = this.value(node.value);
        this.cell(node.place).value = value;
        return undefined;
      }
      case "block":
        return this.run(node.body);
      case "if":
        return this.run(this.integer(node.test) ? node.yes : node.no);
      case "loop":
        return this.loop(node);
      case "break":
      case "continue":
        return node.kind;
      case "return":
        return { value: node.value && this.value(node.value) };
      default:
        return giveUp();
    }
  }

  private loop({ test, testFirst, body, step, span }: Statement & { kind: "loop" }): Exit {
    for (let first = true; (first && !testFirst) || !test || this.integer(test); first = false) {
      this.world.spend(span);
      const exit = this.run(body);
      if (exit && exit !== "continue") return exit === "break" ? undefined : exit;
      this.run(step);
    }
    return undefined;
  }
}
