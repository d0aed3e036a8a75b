/** `a ? b : c` (C++17 8.16). */
import * as make from "../build.ts";
import type { Place, Statement } from "../core.ts";
import type { Scope } from "../names/scope.ts";
import { type CppType, isScalar, same } from "../names/types.ts";
import type { ExpressionSyntax } from "../parse/syntax.ts";
import { refuseOperands, sharedType } from "./arithmetic.ts";
import { converted, operandOf, standardConversion, truthOf, unwrapped } from "./conversions.ts";
import { check } from "./expressions.ts";
import { fit } from "./ranking.ts";
import { discard, effects, scalar, scalarOf, type Value } from "./value.ts";

export function conditional(syntax: ExpressionSyntax & { kind: "conditional" }, scope: Scope): Value {
  const { span } = syntax;
  const test = truthOf(check(syntax.test, scope), scope);
  const between = (yes: Value, no: Value): Value => {
    if (yes.type.kind === "void" && no.type.kind === "void") {
      return effects([make.when(test, discard(yes, scope), discard(no, scope))], span);
    }
    if (same(yes.type, no.type) && yes.lvalue && no.lvalue && yes.place && no.place) {
      const place = make.target(make.choose(test, make.address(yes.place), make.address(no.place), span), span);
      const value = isScalar(yes.type) ? make.choose(test, scalarOf(yes), scalarOf(no), span) : undefined;
      return { type: yes.type, lvalue: true, constant: yes.constant || no.constant, place, scalar: value, span };
    }
    const [left, right] = [unwrapped(yes, scope), unwrapped(no, scope)];
    if (left !== yes || right !== no) return between(left, right);
    const object = objectType(yes, no, scope);
    if (object) {
      const [a, b] = [converted(yes, object, scope), converted(no, object, scope)];
      return {
        type: object,
        span,
        build: (place: Place): Statement[] => [make.when(test, a.build!(place), b.build!(place))],
      };
    }
    const [a, b] = [operandOf(yes, scope), operandOf(no, scope)];
    const type = sharedType(a, b) ?? refuseOperands("?:", [yes, no], span);
    return { ...scalar(type, make.choose(test, standardConversion(a, type), standardConversion(b, type), span)), span };
  };
  return scope.frame!.perhaps(() => between(check(syntax.yes, scope), check(syntax.no, scope)));
}

/** The class that both become, if only one of them can become the other. */
function objectType(yes: Value, no: Value, scope: Scope): CppType | undefined {
  if (yes.type === no.type && yes.type.kind === "class") return yes.type;
  if (yes.type.kind !== "class" && no.type.kind !== "class") return undefined;
  const [forth, back] = [fit(yes, no.type, scope), fit(no, yes.type, scope)];
  const type =
    forth && (!back || forth.cost < back.cost)
      ? no.type
      : back && (!forth || back.cost < forth.cost)
        ? yes.type
        : undefined;
  return type?.kind === "class" ? type : undefined;
}
