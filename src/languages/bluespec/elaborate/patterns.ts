/** Conditions, and the variables that their patterns bind. */
import { and, eq, FALSE, literal, not, type Term, TRUE } from "../../../model/bits/terms.ts";
import { fail } from "../problem.ts";
import type { Expression, Pattern } from "../syntax.ts";
import { across } from "./choose.ts";
import type { Context } from "./context.ts";
import { conditionOf, expect, plain, settled } from "./convert.ts";
import { evaluate } from "./expressions.ts";
import { allOf, branch, keeping } from "./guards.ts";
import { binary, numberIn } from "./operators.ts";
import { type Binding, Scope } from "./scope.ts";
import { fieldOf } from "./select.ts";
import { hasTag, payloadOf } from "./unions.ts";
import { bool, type Value } from "./values.ts";

export interface Tested {
  readonly term: Term;
  readonly bindings: Map<string, Binding>;
}

export function test(expression: Expression, scope: Scope, context: Context): Tested {
  if (expression.kind === "matches")
    return match(expression.pattern, evaluate(expression.subject, scope, context), scope, context);
  if (expression.kind === "binary" && expression.operator === "&&&")
    return filtered(test(expression.left, scope, context), expression.right, scope, context);
  return { term: conditionOf(evaluate(expression, scope, context), expression.span), bindings: new Map() };
}

export function filtered(first: Tested, filter: Expression | undefined, scope: Scope, context: Context): Tested {
  if (!filter) return first;
  if (first.term === FALSE && first.bindings.size === 0 && filter.kind !== "matches") return first;
  const second = test(filter, new Scope(scope, first.bindings), context);
  return { term: branch(first.term, second.term, FALSE), bindings: new Map([...first.bindings, ...second.bindings]) };
}

export function match(whole: Pattern, subject: Value, scope: Scope, context: Context): Tested {
  const bindings = new Map<string, Binding>();
  const fits = (pattern: Pattern, value: Value): Term => {
    const { span } = pattern;
    switch (pattern.kind) {
      case "any":
        return TRUE;
      case "bind":
        bindings.set(pattern.name, { value });
        return TRUE;
      case "equal": {
        const { value: label } = pattern;
        if (label.kind !== "number" || !label.wild)
          return conditionOf(binary("==", value, evaluate(label, scope, context), span), span);
        const { term } = numberIn(value, span);
        if ((label.width ?? term.width) !== term.width)
          fail("type-mismatch", `expected ${term.width} bits, but this has ${label.width}`, span);
        return keeping([term], eq(and(term, not(literal(term.width, label.wild))), literal(term.width, label.value)));
      }
      case "tagged": {
        const known = plain(value);
        const has = conditionOf(
          across(known, span, (each) => bool(hasTag(each, pattern.tag, span))),
          span,
        );
        if (!pattern.payload) return has;
        const payload = across(known, span, (each) => payloadOf(each, pattern.tag, span));
        return branch(has, fits(pattern.payload, payload), FALSE);
      }
      case "fields":
        return allOf(pattern.fields.map(([name, field]) => fits(field, fieldOf(value, name, span))));
      case "tuple": {
        const { fields, type } = expect("struct", "a tuple", settled(value), span);
        if (type.name !== `Tuple${pattern.items.length}`)
          fail("type-mismatch", `this pattern does not fit a ${type.name}`, span);
        return allOf([...fields.values()].map((field, index) => fits(pattern.items[index]!, field)));
      }
    }
  };
  return { term: fits(whole, subject), bindings };
}
