/** From tokens to syntax. */
import { once } from "../../../../source/once.ts";
import { scan } from "../../../../source/scan.ts";
import { joinSpans, type SourceFile } from "../../../../source/span.ts";
import { refuse } from "../refusal.ts";
import { prepare, type Word } from "./cursor.ts";
import { declarationsIn } from "./declarations.ts";
import { expressionOf } from "./expressions.ts";
import { Grouper } from "./grouper.ts";
import { NAME, type Piece } from "./pieces.ts";
import type { Declaration, ExpressionSyntax, TemplateArgument, TypeSyntax } from "./syntax.ts";
import { parse, parseBetween } from "./tree.ts";
import { typeOf, typeOfPiece } from "./types.ts";
import { learn, type Vocabulary } from "./vocabulary.ts";

export { loadParser } from "./tree.ts";

/** `known` has the names that are declared elsewhere. The library, which is unit 0, has all of its own there. */
export function parseUnit(tokens: readonly Word[], known: Vocabulary, number: number, first = 0): Declaration[] {
  const vocabulary = number === 0 ? known : learn(tokens, known);
  const pieces = new Grouper(prepare(tokens), { number, first, vocabulary, argument }).all(number === 0);
  return pieces.length === 0 ? [] : declarationsIn(parse(pieces, vocabulary.templates));
}

/** Of a text that needs no preprocessing. */
export function wordsOf(file: SourceFile): Word[] {
  return scan(file, true).tokens.filter((token) => token.kind !== "unclosed") as Word[];
}

function argument(pieces: readonly Piece[]): TemplateArgument {
  const span = joinSpans(pieces[0]!.span, pieces.at(-1)!.span);
  const only = pieces.length === 1 ? pieces[0] : undefined;
  const name = only?.spelling === NAME ? only.name : undefined;
  const type = (): TypeSyntax => {
    if (name || only?.spelling === "int") return typeOfPiece(only!);
    if (only) refuse("bad-template-argument", "expected a type", span);
    return typeOf(parseBetween(`using ${NAME} =`, pieces, ";", span).get("type")!);
  };
  const value = (): ExpressionSyntax => {
    if (name) return { kind: "name", name, span };
    if (only?.spelling === "0") return { kind: "literal", text: only.text, span };
    if (only) refuse("bad-template-argument", "expected a constant", span);
    return expressionOf(parseBetween(`int ${NAME} =`, pieces, ";", span).get("declarator")!.get("value")!);
  };
  return { span, name, type: once(type), value: once(value) };
}
