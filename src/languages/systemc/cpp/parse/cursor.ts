/** A place in a list of tokens. */
import { joinSpans, type Span } from "../../../../source/span.ts";
import type { Token } from "../../../../source/token.ts";
import { unsupported } from "../refusal.ts";
import { ALTERNATIVES, BUILT_IN_TYPES, IGNORED, KEYWORDS, LITERALS, REFUSED } from "./words.ts";

export type Word = Pick<Token, "kind" | "text" | "span">;

const RESERVED = new Set([...KEYWORDS, ...BUILT_IN_TYPES, ...LITERALS, ...IGNORED, ...REFUSED.keys()]);
const SKIPPED = new Set([...IGNORED, "[", "__attribute__", "_Pragma", "throw", "override", "final"]);
const MEANINGFUL = /^_*(packed|aligned|constructor|destructor|cleanup|mode|vector_size|weak|alias)_*$/;

/** Spells out `and` and its kin. `>>` may close two lists, so it is there twice, as one and the same `>`. */
export function prepare(tokens: readonly Word[]): Word[] {
  const words: Word[] = [];
  for (const token of tokens) {
    const text = token.text === ">>" ? ">" : ALTERNATIVES.get(token.text);
    const word: Word = text ? { kind: "punctuator", text, span: token.span } : token;
    words.push(word);
    if (text === ">") words.push(word);
  }
  return words;
}

export class Cursor {
  protected readonly tokens: readonly Word[];
  protected at = 0;

  constructor(tokens: readonly Word[]) {
    this.tokens = tokens;
  }

  protected peek(ahead = 0): string {
    return this.tokens[this.at + ahead]?.text ?? "";
  }

  protected isName(ahead = 0): boolean {
    const token = this.tokens[this.at + ahead];
    return token?.kind === "name" && !RESERVED.has(token.text);
  }

  protected spanFrom(start: number): Span {
    return joinSpans(this.tokens[start]!.span, this.tokens[this.at - 1]!.span);
  }

  /** Access, attributes, exception specifications and the like. */
  protected skipIgnored(previous: { readonly text: string; readonly name?: unknown } | undefined): boolean {
    const text = this.peek();
    if (!SKIPPED.has(text) || (text === "inline" && this.peek(1) === "namespace")) return false;
    const afterDeclarator = previous?.text === ")" || previous?.text === "const";
    const endsHead = /^([;{:=]|override|final)$/;
    if (text === "[" && this.peek(1) === "[") this.skipBrackets();
    else if (this.peek(1) === "(" && /^(__attribute__|noexcept|_Pragma)$/.test(text)) this.skipBrackets();
    else if (text === "throw" && afterDeclarator && this.peek(1) === "(" && this.peek(2) === ")") this.at += 3;
    else if (IGNORED.has(text)) this.at += text[0] === "p" && this.peek(1) === ":" ? 2 : 1;
    else if (text !== "override" && text !== "final") return false;
    else if (afterDeclarator && this.peek(1) !== "=" && endsHead.test(this.peek(1))) this.at++;
    else if (afterDeclarator && this.peek(1) === "=" && /^(0|default)$/.test(this.peek(2))) this.at++;
    else if (previous?.name && /^[{:]$/.test(this.peek(1))) this.at++;
    else return false;
    return true;
  }

  private skipBrackets(): void {
    if (this.peek() !== "[") this.at++;
    let depth = 0;
    do {
      const { text, span } = this.tokens[this.at++]!;
      if (MEANINGFUL.test(text)) unsupported(`'${text}' attributes`, span);
      depth += text === "(" || text === "[" ? 1 : text === ")" || text === "]" ? -1 : 0;
    } while (depth > 0 && this.at < this.tokens.length);
  }

  /** The operator that starts with the token just passed. */
  protected joinedWithNext(text: string): string {
    const first = this.tokens[this.at - 1]!;
    const joins =
      text === ">" ? this.tokens[this.at] === first : (text === "->" || text === ".") && this.peek() === "*";
    return joins ? text + this.tokens[this.at++]!.text : text;
  }

  /** Whether the next token touches the last. */
  protected isTight(): boolean {
    return this.tokens[this.at - 1]!.span.end === this.tokens[this.at]!.span.start;
  }

  /** From `{` to the `}` that closes it. */
  protected skipToClose(): void {
    for (let depth = 0; ; this.at++) {
      const { text } = this.tokens[this.at]!;
      if (text === "{") depth++;
      else if (text === "}" && --depth === 0) return;
    }
  }
}
