/** `for (x : range)`, as an ordinary loop. Arrays and the library's containers go by index, not by iterator. */
import type { Statement } from "../core.ts";
import { membersNamed } from "../names/lookup.ts";
import type { Local, Scope } from "../names/scope.ts";
import { bare, show } from "../names/types.ts";
import { type ExpressionSyntax, madeName, type StatementSyntax, type TypeSyntax } from "../parse/syntax.ts";
import { refuse } from "../refusal.ts";
import { sequence } from "./statements.ts";

export function rangeLoop(syntax: StatementSyntax & { kind: "range" }, scope: Scope): Statement[] {
  const { variable, range } = syntax;
  const { span } = range;
  const named = (text: string): ExpressionSyntax => ({ kind: "name", name: madeName(text, span), span });
  const literal = (text: string): ExpressionSyntax => ({ kind: "literal", text, span });
  const binary = (operator: string, left: ExpressionSyntax, right: ExpressionSyntax): ExpressionSyntax => ({
    kind: "binary",
    operator,
    left,
    right,
    span,
  });
  const [whole, cursor] = [named("(range)"), named("(at)")];
  const method = (text: string): ExpressionSyntax => {
    const callee = { kind: "member", object: whole, arrow: false, name: madeName(text, span), span } as const;
    return { kind: "call", callee, arguments: [], span };
  };
  const declare = (from: Partial<typeof variable>, value: ExpressionSyntax): StatementSyntax => ({
    kind: "declarations",
    declarations: [{ ...variable, ...from, initialiser: { direct: false, arguments: [value] } }],
    span,
  });
  const hidden = (text: string, type: TypeSyntax): Partial<typeof variable> => ({
    name: madeName(text, span),
    type,
    specifiers: [],
  });
  const auto: TypeSyntax = { kind: "auto", span };
  const loop = (start: ExpressionSyntax, test: ExpressionSyntax, item: ExpressionSyntax): StatementSyntax => ({
    kind: "loop",
    first: declare(hidden("(at)", auto), start),
    test: { first: [], value: test },
    testFirst: true,
    step: { kind: "prefix", operator: "++", operand: cursor, span },
    body: { kind: "block", body: [declare({}, item), syntax.body], span },
    span: syntax.span,
  });
  const indexed = (length: ExpressionSyntax): StatementSyntax =>
    loop(literal("0ul"), binary("<", cursor, length), binary("[]", whole, cursor));
  const choose = (): StatementSyntax => {
    const type = bare((scope.entities.get("(range)")![0] as Local).type);
    if (type.kind === "array") return indexed(literal(`${type.length}ul`));
    const has = (text: string): boolean => type.kind === "class" && membersNamed(type, text, span).length > 0;
    if (has("__indexed")) return indexed(method("size"));
    if (!has("begin")) refuse("type-mismatch", `'${show(type)}' is not a range`, span);
    return loop(method("begin"), binary("!=", cursor, method("end")), {
      kind: "prefix",
      operator: "*",
      operand: cursor,
      span,
    });
  };
  const holder = range.kind === "braces" ? auto : ({ kind: "reference", of: auto, rvalue: true, span } as const);
  return sequence([declare(hidden("(range)", holder), range)], scope, () => sequence([choose()], scope));
}
