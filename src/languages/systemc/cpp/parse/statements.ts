/** Statements, from the grammar's trees. */
import { refuse, unsupported } from "../refusal.ts";
import { declarationsOf, variableOf } from "./declarations.ts";
import { expressionOf } from "./expressions.ts";
import type { CaseSyntax, Condition, StatementSyntax } from "./syntax.ts";
import type { Node } from "./tree.ts";

export function statementsOf(block: Node): StatementSyntax[] {
  return block.parts.map(statementOf);
}

function statementOf(node: Node): StatementSyntax {
  const { span } = node;
  const part = (field: string): StatementSyntax => statementOf(node.get(field)!);
  switch (node.type) {
    case "compound_statement":
      return { kind: "block", body: statementsOf(node), span };
    case "expression_statement":
      return node.parts[0]
        ? { kind: "expression", value: expressionOf(node.parts[0]), span }
        : { kind: "block", body: [], span };
    case "init_statement":
      return statementOf(node.parts[0]!);
    case "labeled_statement":
      return statementOf(node.parts[1]!);
    case "if_statement": {
      const no = node.get("alternative")?.parts[0];
      const constant = node.find("constexpr") !== undefined;
      return {
        kind: "if",
        constant,
        test: conditionOf(node),
        yes: part("consequence"),
        no: no && statementOf(no),
        span,
      };
    }
    case "while_statement":
    case "do_statement":
      return { kind: "loop", test: conditionOf(node), testFirst: node.first.text !== "do", body: part("body"), span };
    case "for_statement":
      return forLoop(node);
    case "for_range_loop": {
      if (node.get("initializer")) unsupported("statements before a range", span);
      const variable = variableOf(node);
      return { kind: "range", variable, range: expressionOf(node.get("right")!), body: part("body"), span };
    }
    case "switch_statement":
      return { kind: "switch", test: conditionOf(node), cases: casesOf(node.get("body")!), span };
    case "case_statement":
      return unsupported("'case' labels that are not directly in their 'switch'", node.first.span);
    case "break_statement":
      return { kind: "break", span };
    case "continue_statement":
      return { kind: "continue", span };
    case "return_statement":
      return { kind: "return", value: node.parts[0] && expressionOf(node.parts[0]), span };
    default:
      return { kind: "declarations", declarations: declarationsOf(node), span };
  }
}

function conditionOf(statement: Node): Condition {
  const node = statement.get("condition")!;
  if (node.type !== "condition_clause") return { first: [], value: expressionOf(node) };
  const first = node.get("initializer") ? [statementOf(node.get("initializer")!)] : [];
  const value = node.get("value")!;
  if (value.type !== "declaration") return { first, value: expressionOf(value) };
  const { span } = value;
  const variable = variableOf(value);
  first.push({ kind: "declarations", declarations: [variable], span });
  return { first, value: { kind: "name", name: variable.name, span } };
}

function forLoop(node: Node): StatementSyntax {
  const [start, test, step] = ["initializer", "condition", "update"].map((field) => node.get(field));
  const first = (from: Node): StatementSyntax =>
    from.type === "declaration"
      ? statementOf(from)
      : { kind: "expression", value: expressionOf(from), span: from.span };
  return {
    kind: "loop",
    first: start && first(start),
    test: test && conditionOf(node),
    testFirst: true,
    step: step && expressionOf(step),
    body: statementOf(node.get("body")!),
    span: node.span,
  };
}

function casesOf(block: Node): CaseSyntax[] {
  const cases: (CaseSyntax & { body: StatementSyntax[] })[] = [];
  for (const node of block.parts) {
    if (node.type === "case_statement") {
      const value = node.get("value");
      const body = node.parts.filter((part) => part !== value).map(statementOf);
      cases.push({ value: value && expressionOf(value), body, span: node.first.span });
    } else if (cases.length > 0) cases.at(-1)!.body.push(statementOf(node));
    else if (node.first.text !== ";") refuse("syntax-error", "expected 'case' or 'default'", node.span);
  }
  return cases;
}
