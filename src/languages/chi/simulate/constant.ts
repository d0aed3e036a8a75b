/** The simulator's evaluator, for those who need it without a run. */
import type { Expression, Type, Value } from "../program.ts";
import { constantOf, datumOf, show } from "./data.ts";
import { Compiler } from "./expressions.ts";
import { Store } from "./store.ts";

const PATIENCE = 10_000_000;

/** The expression reads no variable, no time and no sample. Throws a `Fault`. */
export function evaluateConstant(expression: Expression): Value {
  return constantOf(new Compiler(new Store(), PATIENCE).value(expression)());
}

export function showValue(value: Value, type: Type): string {
  return show(datumOf(value), type);
}
