/** Types and declarators, from the grammar's trees. */
import { unsupported } from "../refusal.ts";
import { expressionOf } from "./expressions.ts";
import type { Piece } from "./pieces.ts";
import type { Name, ParameterSyntax, TypeSyntax } from "./syntax.ts";
import type { Node } from "./tree.ts";

export function unknown(node: Node): never {
  return unsupported(`constructs of the kind '${node.type.replaceAll("_", " ")}'`, node.span);
}

export function nameOf(node: Node): Name {
  return node.first.name ?? unknown(node);
}

export function typeOfPiece({ name, words, span, stars = 0 }: Piece): TypeSyntax {
  let type: TypeSyntax = name ? { kind: "named", name, span } : { kind: "builtin", words: words ?? [], span };
  for (let count = 0; count < stars; count++) type = { kind: "pointer", of: type, span };
  return type;
}

function specifiedBy(node: Node): TypeSyntax {
  const { span } = node;
  switch (node.type) {
    case "primitive_type":
    case "type_identifier":
      return typeOfPiece(node.first);
    case "placeholder_type_specifier":
      return node.children.length === 1 && node.first.text === "auto" ? { kind: "auto", span } : unknown(node);
    case "decltype":
      return { kind: "decltype", value: expressionOf(node.parts[0]!), span };
    case "class_specifier":
    case "struct_specifier":
    case "enum_specifier":
      if (node.get("body")) unsupported("definitions of types in this place", span);
      return { kind: "named", name: nameOf(node.get("name")!), elaborated: true, span };
    default:
      return unknown(node);
  }
}

/** Words such as `static` and `const` among the node's children. */
export function specifiersOf(node: Node): string[] {
  return node.children
    .filter(({ type }) => /^(type_qualifier|storage_class_specifier|virtual|explicit_function_specifier)$/.test(type))
    .map(({ first }) => first.text);
}

function qualified(type: TypeSyntax, node: Node): TypeSyntax {
  return specifiersOf(node).includes("const") ? { kind: "const", of: type, span: type.span } : type;
}

/** The type before a declaration's declarators. `defined` stands for one that is defined there. */
export function baseTypeOf(node: Node, defined?: TypeSyntax): TypeSyntax {
  const type = node.get("type");
  return qualified(defined ?? (type ? specifiedBy(type) : { kind: "builtin", words: ["void"], span: node.span }), node);
}

/** Of a parameter, or a type by itself. */
export function typeOf(node: Node): TypeSyntax {
  return declared(baseTypeOf(node), node.get("declarator")).type;
}

/** Applies a declarator to a type, from the outside in. */
export function declared(of: TypeSyntax, node: Node | undefined): { type: TypeSyntax; name?: Name } {
  if (!node) return { type: of };
  const { span } = of;
  const inner = node.get("declarator");
  switch (node.type.replace("abstract_", "")) {
    case "identifier":
    case "field_identifier":
    case "type_identifier":
      return { type: of, name: nameOf(node) };
    case "pointer_declarator":
      return declared(qualified({ kind: "pointer", of, memberOf: node.first.name, span }, node), inner);
    case "reference_declarator":
      return declared({ kind: "reference", of, rvalue: node.first.text === "&&", span }, node.parts[0]);
    case "parenthesized_declarator":
      return declared(of, node.parts[0]);
    case "init_declarator":
      return declared(of, inner);
    case "array_declarator": {
      const size = node.get("size");
      return declared({ kind: "array", of, length: size && expressionOf(size), span }, inner);
    }
    case "function_declarator":
      return declared(functionType(of, node), inner);
    case "structured_binding_declarator":
      return unsupported("structured bindings", node.span);
    default:
      return unknown(node);
  }
}

function functionType(result: TypeSyntax, node: Node): TypeSyntax {
  const list = node.get("parameters")!;
  const trailing = node.find("trailing_return_type");
  if (node.find("ref_qualifier")) unsupported("'&' and '&&' after parameters", node.span);
  const parameters = list.parts.map(parameterOf);
  const only = parameters.length === 1 ? parameters[0]!.type : undefined;
  return {
    kind: "function",
    result: trailing ? typeOf(trailing.parts[0]!) : result,
    parameters: only?.kind === "builtin" && only.words[0] === "void" ? [] : parameters,
    variadic: list.find("...") !== undefined,
    constant: specifiersOf(node).includes("const"),
    span: node.span,
  };
}

function parameterOf(node: Node): ParameterSyntax {
  if (!/^(optional_)?parameter_declaration$/.test(node.type)) unknown(node);
  const { type, name } = declared(baseTypeOf(node), node.get("declarator"));
  const fallback = node.get("default_value");
  return {
    name: name?.parts[0]?.text,
    type,
    fallback: fallback && expressionOf(fallback),
    span: name?.span ?? node.span,
  };
}
