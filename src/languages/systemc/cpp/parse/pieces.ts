/** What the grammar sees in place of tokens. It cannot know what names mean, so their spelling tells it. */
import type { Span } from "../../../../source/span.ts";
import { madeName, type Name } from "./syntax.ts";

export interface Piece {
  readonly text: string;
  /** What the grammar is shown. */
  spelling: string;
  readonly span: Span;
  /** Of a name; or of the class in `C::*`. */
  readonly name?: Name;
  readonly isType?: boolean;
  /** Of a built-in type, or of strings in a row. */
  readonly words?: readonly string[];
  /** After the type in `new`, where the grammar allows none. */
  stars?: number;
  /** Of a `{` whose contents have been left out. */
  readonly inside?: () => Piece[];
}

export const NAME = "n";
/** To the grammar this is a literal with a suffix: no type, and yet it may be assigned to. */
export const VALUE = "0_v";

export function verbatim({ text, span }: Pick<Piece, "text" | "span">): Piece {
  return { text, spelling: text, span };
}

export function nameless(span: Span): Piece {
  return { text: "", spelling: NAME, span, name: madeName("", span) };
}

const BEFORE_OPERAND = new Set(["(", "-", "+", "*", "&", "++", "--"]);
const BEFORE_BRACKET = new Set([NAME, VALUE, "if", "while", "switch", "sizeof"]);

/** Leaves the grammar one reading where it would have two. */
export function steer(pieces: readonly Piece[]): Piece[] {
  const steered: Piece[] = [];
  for (const [at, piece] of pieces.entries()) {
    const before = pieces[at - 1]?.text ?? ";";
    if (piece.spelling === NAME && before === "(") piece.spelling = spellingInBrackets(pieces, at);
    // The grammar takes `= delete` only in a class, but takes `= default` anywhere.
    if (piece.text === "delete" && before === "=" && pieces[at + 1]?.text === ";") piece.spelling = "default";
    // Only a declaration can start with this word, which changes nothing.
    if (piece.isType && /^[;{}]$/.test(before) && startsDeclarator(pieces, at + 1)) {
      steered.push(verbatim({ text: "volatile", span: piece.span }));
    }
    if (piece.text !== "template" || (before !== "." && before !== "->")) steered.push(piece);
  }
  return steered;
}

/** What follows `(` decides between a cast and an operand, and between parameters and arguments. */
function spellingInBrackets(pieces: readonly Piece[], at: number): string {
  const next = pieces[at + 1];
  if (!pieces[at]!.isType) return next?.spelling === NAME || next?.text === "{" ? NAME : VALUE;
  const isCast = next?.text === ")" && BEFORE_OPERAND.has(pieces[at + 2]?.text ?? "");
  return isCast && !BEFORE_BRACKET.has(pieces[at - 2]?.spelling ?? "") ? "int" : NAME;
}

/** As in `int (*p)[3]`, which would also do as a conversion of `*p`. */
function startsDeclarator(pieces: readonly Piece[], at: number): boolean {
  if (pieces[at]?.text !== "(") return false;
  const spelled = pieces.slice(at, at + 12).map(({ spelling }) => spelling);
  return /^\([*&]+(const)?n(\[[^()]*\])?\)[([]/.test(spelled.join(""));
}
