/** From tokens to syntax. */
import { joinSpans } from "../../../../source/span.ts";
import type { Token } from "../../../../source/token.ts";
import { once, refuse } from "../refusal.ts";
import { declarationsIn } from "./declarations.ts";
import { expressionOf } from "./expressions.ts";
import { Grouper, NAME, type Piece } from "./pieces.ts";
import type { Declaration, ExpressionSyntax, TemplateArgument, TypeSyntax } from "./syntax.ts";
import { type Node, parse } from "./tree.ts";
import { typeOf, typeOfPiece } from "./types.ts";
import { learn, type Vocabulary } from "./vocabulary.ts";

export { loadParser } from "./tree.ts";

/** `known` has the names that are declared elsewhere. */
export function parseUnit(
  tokens: readonly Pick<Token, "kind" | "text" | "span">[],
  known: Vocabulary,
  unit: number,
): Declaration[] {
  const vocabulary = learn(tokens, known);
  const pieces = new Grouper(tokens, vocabulary, unit, templateArgument).all();
  return pieces.length === 0 ? [] : declarationsIn(parse(pieces, vocabulary.templates));
}

function templateArgument(pieces: readonly Piece[]): TemplateArgument {
  const span = joinSpans(pieces[0]!.span, pieces.at(-1)!.span);
  const only = pieces.length === 1 ? pieces[0] : undefined;
  const name = only?.spelling === NAME ? only.name : undefined;
  const inside = (lead: string): Node => {
    const made = (text: string): Piece => ({ text, spelling: text, span });
    return parse([...lead.split(" ").map(made), ...pieces, made(";")]).parts[0]!;
  };
  const type = (): TypeSyntax => {
    if (name || only?.spelling === "int") return typeOfPiece(only!);
    if (only) refuse("bad-template-argument", "expected a type", span);
    return typeOf(inside(`using ${NAME} =`).get("type")!);
  };
  const value = (): ExpressionSyntax => {
    if (name) return { kind: "name", name, span };
    if (only?.spelling === "0") return { kind: "literal", text: only.text, span };
    if (only) refuse("bad-template-argument", "expected a constant", span);
    return expressionOf(inside(`int ${NAME} =`).get("declarator")!.get("value")!);
  };
  return { span, name, type: once(type), value: once(value) };
}
