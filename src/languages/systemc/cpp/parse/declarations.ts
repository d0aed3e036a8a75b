/** Declarations, from the grammar's trees. */
import { once } from "../../../../source/once.ts";
import { refuse, unsupported } from "../refusal.ts";
import { expressionOf, initialiserOf } from "./expressions.ts";
import { statementsOf } from "./statements.ts";
import {
  type ClassSyntax,
  type Declaration,
  type Definition,
  type EnumSyntax,
  madeName,
  type Name,
  plainText,
  type TemplateParameter,
  type TypeSyntax,
  type VariableSyntax,
} from "./syntax.ts";
import { filledIn, type Node } from "./tree.ts";
import { baseTypeOf, declared, nameOf, specifiersOf, typeOf, typeOfPiece, unknown } from "./types.ts";

type Templates = readonly (readonly TemplateParameter[])[];

export function declarationsIn(list: Node): Declaration[] {
  return list.parts.flatMap((node) => declarationsOf(node));
}

export function declarationsOf(node: Node, templates: Templates = []): Declaration[] {
  switch (node.type) {
    case "declaration":
    case "field_declaration":
    case "function_definition":
    case "type_definition":
      return simple(node, templates);
    case "class_specifier":
    case "struct_specifier":
    case "enum_specifier":
      return [typeDefinition(node, templates)];
    case "template_declaration":
      return declarationsOf(node.parts[1]!, [...templates, node.get("parameters")!.parts.map(templateParameter)]);
    case "template_instantiation":
      return [];
    case "alias_declaration":
      return [{ kind: "alias", name: nameOf(node.get("name")!), type: typeOf(node.get("type")!), templates }];
    case "namespace_definition": {
      const name = node.get("name")?.first.name;
      const opened: Declaration[] = name && node.find("inline") ? [{ kind: "using", name, namespace: true }] : [];
      return [{ kind: "namespace", name, body: declarationsIn(node.get("body")!) }, ...opened];
    }
    case "namespace_alias_definition": {
      const body: Declaration[] = [{ kind: "using", name: nameOf(node.parts[1]!), namespace: true }];
      return [{ kind: "namespace", name: nameOf(node.parts[0]!), body }];
    }
    case "linkage_specification": {
      const body = node.get("body")!;
      return body.type === "declaration_list" ? declarationsIn(body) : declarationsOf(body);
    }
    case "using_declaration":
      return [{ kind: "using", name: nameOf(node.parts[0]!), namespace: node.find("namespace") !== undefined }];
    case "static_assert_declaration": {
      const message = node.get("message")?.first.words?.join(" ") ?? "";
      return [{ kind: "assertion", test: expressionOf(node.get("condition")!), message }];
    }
    case "friend_declaration":
      // Access is not enforced, so only a friend that is defined here matters.
      return (node.find("function_definition") ? simple(node.parts[0]!, templates) : []).map((friend) =>
        friend.kind === "function" ? { ...friend, specifiers: [...friend.specifiers, "friend"] } : friend,
      );
    case "expression_statement":
      if (node.parts.length === 0) return [];
      return refuse("syntax-error", "expected a declaration", node.span);
    default:
      return unknown(node);
  }
}

function templateParameter(node: Node): TemplateParameter {
  const fallback = (node.get("default_type") ?? node.get("default_value"))?.first.name?.parts[0]?.arguments?.[0];
  if (node.first.spelling === "class" || node.first.spelling === "typename") {
    const name = node.parts.find((part) => !part.field?.startsWith("default") && part.type !== "class_specifier");
    return { name: (name ?? node.parts[0]?.get("name"))?.first.text ?? "", fallback };
  }
  const { type, name } = declared(baseTypeOf(node), node.get("declarator"));
  return { name: plainText(name) ?? "", type, fallback };
}

/** Specifiers, perhaps with the definition of a type, and then declarators. */
function simple(node: Node, templates: Templates): Declaration[] {
  if (node.find("bitfield_clause")) unsupported("bit-fields", node.span, "use sc_uint<N> or sc_int<N>");
  const declarators = node.children.filter(({ field }) => field === "declarator");
  const specifier = node.get("type");
  const isAlias = node.type === "type_definition";
  const defines = specifier?.type.match(/^(class|struct|enum)_/) && (specifier.get("body") || !declarators[0]);
  const borrowed = isAlias && declarators[0]?.type === "type_identifier" ? nameOf(declarators[0]) : undefined;
  const definition = defines ? typeDefinition(specifier!, templates, borrowed) : undefined;
  if (definition?.kind === "class" && !specifier!.get("name") && !declarators[0]) {
    unsupported("classes with no name and no object", specifier!.first.span);
  }
  const base = baseTypeOf(node, definition && { kind: "named", name: definition.name, span: node.span });
  const rest = declarators.flatMap((declarator): Declaration | Declaration[] => {
    if (!isAlias) return variableOrFunction(node, declarator, base, templates);
    const { type, name } = declared(base, declarator);
    const same = type.kind === "named" && plainText(type.name) === plainText(name);
    if (same) return definition || !type.elaborated ? [] : typeDefinition(specifier!, templates);
    return { kind: "alias", name: name ?? unknown(declarator), type, templates };
  });
  return definition ? [definition, ...rest] : rest;
}

/** The one variable of a condition or a range. */
export function variableOf(node: Node): VariableSyntax {
  const variable = variableOrFunction(node, node.get("declarator")!, baseTypeOf(node), []);
  return variable.kind === "variable" ? variable : unknown(node);
}

function variableOrFunction(node: Node, declarator: Node, base: TypeSyntax, templates: Templates): Declaration {
  const { type, name = unknown(declarator) } = declared(base, declarator);
  const specifiers = specifiersOf(node);
  const [value, direct] =
    declarator.type === "init_declarator"
      ? valueAfter(declarator, declarator.children[0]!)
      : valueAfter(node, declarator);
  if (type.kind !== "function") {
    if (node.get("body") && node.type === "function_definition") {
      refuse("syntax-error", `expected parameters after '${declarator.last.text}'`, declarator.span);
    }
    return { kind: "variable", name, type, specifiers, initialiser: value && initialiserOf(value, direct), templates };
  }
  const ending = node.find("pure_virtual_clause")
    ? "0"
    : (node.find("default_method_clause")?.children[1] ?? value)?.first.text;
  if (ending && !/^(0|default|delete)$/.test(ending))
    refuse("syntax-error", "a function has no initialiser", value!.span);
  if (ending) specifiers.push(ending === "0" ? "pure" : ending);
  if (!node.get("type")) specifiers.push("untyped");
  const definition = node.get("body") && once(() => definitionOf(node));
  return { kind: "function", name, type, specifiers, definition, templates };
}

/** The initialiser, and whether it has no `=`. */
function valueAfter(parent: Node, declarator: Node): [Node | undefined, boolean] {
  const at = parent.children.indexOf(declarator);
  const equals = parent.children[at + 1]?.type === "=";
  const value = parent.children[at + (equals ? 2 : 1)];
  return [value?.field?.endsWith("value") ? value : undefined, !equals];
}

function definitionOf(node: Node): Definition {
  const initialisers = (node.find("field_initializer_list")?.parts ?? []).map((item) => ({
    name: nameOf(item),
    initialiser: initialiserOf(item.parts[1]!, true),
  }));
  return { initialisers, body: statementsOf(filledIn(node.get("body")!)) };
}

let unnamed = 0;

function typeDefinition(node: Node, templates: Templates, borrowed?: Name): ClassSyntax | EnumSyntax {
  const { span } = node.first;
  const body = node.get("body");
  const name = node.get("name")?.first.name ?? borrowed ?? madeName(`(unnamed at ${++unnamed})`, span);
  if (node.type === "enum_specifier") {
    const items = (body?.parts ?? []).map((item) => ({
      name: nameOf(item),
      value: item.get("value") && expressionOf(item.get("value")!),
    }));
    const scoped = /^(class|struct)$/.test(node.children[1]!.type);
    return {
      kind: "enum",
      name,
      templates,
      scoped,
      base: node.get("base") && typeOfPiece(node.get("base")!.first),
      items,
    };
  }
  const bases = (node.find("base_class_clause")?.children ?? []).flatMap((item, at, all) =>
    item.first.name ? { name: item.first.name, virtual: all[at - 1]!.type === "virtual" } : [],
  );
  return { kind: "class", name, templates, bases, members: body && once(() => declarationsIn(filledIn(body))) };
}
