/** Expressions, from the grammar's trees. */
import { refuse, unsupported } from "../refusal.ts";
import { statementsOf } from "./statements.ts";
import type { ExpressionSyntax, FunctionTypeSyntax, Initialiser, LambdaSyntax, TypeSyntax } from "./syntax.ts";
import type { Node } from "./tree.ts";
import { baseTypeOf, declared, nameOf, typeOf, typeOfPiece, unknown } from "./types.ts";
import { CASTS } from "./words.ts";

export function expressionOf(node: Node): ExpressionSyntax {
  const { span, first } = node;
  const part = (field: string): ExpressionSyntax =>
    expressionOf(node.get(field) ?? refuse("syntax-error", "an operand is missing", span));
  const operator = (node.get("operator") ?? node).first.text;
  switch (node.type) {
    case "identifier":
    case "user_defined_literal":
      return { kind: "name", name: nameOf(node), span };
    case "number_literal":
    case "this":
      return { kind: "literal", text: first.text, span };
    case "string_literal":
      return { kind: "string", pieces: first.words!, span };
    case "concatenated_string":
      return refuse("syntax-error", "only strings can stand side by side; prefixes are not supported", span);
    case "parenthesized_expression":
      return expressionOf(node.parts[0]!);
    case "unary_expression":
    case "pointer_expression":
      return { kind: "prefix", operator, operand: part("argument"), span };
    case "update_expression":
      return update(node, operator);
    case "binary_expression":
    case "assignment_expression":
      return { kind: "binary", operator, left: part("left"), right: part("right"), span };
    case "comma_expression":
      return commas(node);
    case "subscript_expression": {
      const [index, more] = node.get("indices")!.parts;
      if (!index || more) refuse("syntax-error", "expected one index", span);
      return { kind: "binary", operator: "[]", left: part("argument"), right: expressionOf(index), span };
    }
    case "conditional_expression":
      return { kind: "conditional", test: part("condition"), yes: part("consequence"), no: part("alternative"), span };
    case "field_expression":
      return {
        kind: "member",
        object: part("argument"),
        arrow: operator === "->",
        name: nameOf(node.get("field")!),
        span,
      };
    case "call_expression":
      return call(node);
    case "initializer_list":
      return { kind: "braces", items: node.parts.map(expressionOf), span };
    case "initializer_pair":
      return unsupported("designated initialisers", span);
    case "compound_literal_expression": {
      if (first.text === "") return part("value");
      const type = first.text === "(" ? typeOf(node.get("type")!) : typeOfPiece(first);
      return { kind: "construct", type, initialiser: initialiserOf(node.get("value")!, true), span };
    }
    case "cast_expression":
      return { kind: "cast", way: "", type: typeOf(node.get("type")!), operand: part("value"), span };
    case "sizeof_expression":
      return node.get("type")
        ? { kind: "sizeof", type: typeOf(node.get("type")!), span }
        : { kind: "sizeof", operand: part("value"), span };
    case "new_expression":
      return allocation(node);
    case "delete_expression":
      return { kind: "delete", operand: expressionOf(node.parts[0]!), array: node.find("[") !== undefined, span };
    case "lambda_expression":
      return lambda(node);
    default:
      return unknown(node);
  }
}

/** The grammar lets `++` take in an assignment to its right, and a sign to its left. */
function update(node: Node, operator: string): ExpressionSyntax {
  const { span } = node;
  const argument = node.get("argument")!;
  const kind = node.children[0] === argument ? "postfix" : "prefix";
  const operand = expressionOf(argument);
  if (argument.type === "parenthesized_expression") return { kind, operator, operand, span };
  if (kind === "prefix" && operand.kind === "binary" && argument.type === "assignment_expression") {
    return { ...operand, left: { kind, operator, operand: operand.left, span }, span };
  }
  if (kind === "postfix" && (operand.kind === "prefix" || (operand.kind === "cast" && !operand.way))) {
    return { ...operand, operand: { kind, operator, operand: operand.operand, span }, span };
  }
  return { kind, operator, operand, span };
}

/** The grammar groups them to the right. */
function commas(node: Node): ExpressionSyntax {
  let left = expressionOf(node.get("left")!);
  for (let rest = node.get("right"); rest; ) {
    const more: boolean = rest.type === "comma_expression";
    left = {
      kind: "binary",
      operator: ",",
      left,
      right: expressionOf(more ? rest.get("left")! : rest),
      span: node.span,
    };
    rest = more ? rest.get("right") : undefined;
  }
  return left;
}

function call(node: Node): ExpressionSyntax {
  const { span } = node;
  const callee = node.get("function")!;
  const initialiser = initialiserOf(node.get("arguments")!, true);
  if (callee.type === "primitive_type")
    return { kind: "construct", type: typeOfPiece(callee.first), initialiser, span };
  const { text, name } = callee.first;
  if (callee.children.length > 0 || !CASTS.has(text)) {
    return { kind: "call", callee: expressionOf(callee), arguments: initialiser.arguments, span };
  }
  const type = name!.parts[0]!.arguments?.[0]?.type();
  if (!type || initialiser.arguments.length !== 1) refuse("syntax-error", `expected ${text}<type>(value)`, span);
  return { kind: "cast", way: text, type, operand: initialiser.arguments[0]!, span };
}

export function initialiserOf(node: Node, direct: boolean): Initialiser {
  return { direct, arguments: node.type === "argument_list" ? node.parts.map(expressionOf) : [expressionOf(node)] };
}

function allocation(node: Node): ExpressionSyntax {
  const { span } = node;
  const lengths: ExpressionSyntax[] = [];
  for (let bound = node.get("declarator"); bound; bound = bound.find("new_declarator")) {
    lengths.push(expressionOf(bound.get("length")!));
  }
  const wrap = (of: TypeSyntax, length: ExpressionSyntax): TypeSyntax => ({ kind: "array", of, length, span });
  const at = node.get("placement")?.parts[0];
  const given = node.get("arguments");
  return {
    kind: "new",
    type: lengths.slice(1).reduceRight(wrap, baseTypeOf(node)),
    count: lengths[0],
    at: at && expressionOf(at),
    initialiser: given && initialiserOf(given, true),
    span,
  };
}

function lambda(node: Node): LambdaSyntax {
  const { span } = node;
  const list = node.get("captures")!;
  const captures = list.children.flatMap((item, at) => {
    if (!item.named || item.type === "lambda_default_capture") return [];
    if (item.first.text === "this" && list.children[at - 1]!.type !== "*") return [];
    if (item.type !== "identifier") unsupported("captures of this form", item.span);
    return { name: nameOf(item), byReference: list.children[at - 1]!.type === "&" };
  });
  const result: TypeSyntax = { kind: "auto", span };
  const plain: FunctionTypeSyntax = {
    kind: "function",
    result,
    parameters: [],
    variadic: false,
    constant: false,
    span,
  };
  const type = node.get("declarator") ? declared(result, node.get("declarator")).type : plain;
  if (type.kind !== "function" || node.get("template_parameters")) return unknown(node);
  const otherwise = list.find("lambda_default_capture")?.first.text ?? "";
  return { kind: "lambda", otherwise, captures, type, body: statementsOf(node.get("body")!), span };
}
