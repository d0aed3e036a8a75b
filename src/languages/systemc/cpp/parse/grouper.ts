/** Groups tokens into pieces. A whole name, with its scopes and template arguments, is one piece. */
import { MAX_DEPTH, refuse, tooDeep, unsupported } from "../refusal.ts";
import { Cursor, type Word } from "./cursor.ts";
import { NAME, nameless, type Piece, steer, verbatim } from "./pieces.ts";
import { lastOf, type Name, type NamePart, plainText, type TemplateArgument } from "./syntax.ts";
import { Shadows, type Vocabulary } from "./vocabulary.ts";
import { BUILT_IN_TYPES, CASTS, KEYWORDS, REFUSED } from "./words.ts";

/** What all the pieces of one translation unit share. The library is unit 0. */
export interface Unit {
  readonly number: number;
  /** The place of its first token. */
  readonly first: number;
  readonly vocabulary: Vocabulary;
  argument(pieces: readonly Piece[]): TemplateArgument;
}

const OPENERS = new Map([
  [")", "("],
  ["]", "["],
  ["}", "{"],
]);
const SYMBOL = /^[-+*/%&|^<>=!~?:;,.()[\]{}]/;

/** Each stands in for an operator of the same precedence that the grammar cannot mistake, or of the nearest. */
const STAND_INS = new Map([
  ["<", "<="],
  [">", ">="],
  ["->*", "/"],
  [".*", "/"],
]);

export class Grouper extends Cursor {
  private readonly unit: Unit;
  private readonly shadows: Shadows;
  private readonly brackets: Word[] = [];
  /** Places where `<` turned out to be less-than. */
  private readonly comparisons = new Set<number>();
  private depth = 0;
  private inTypedef = false;
  private inClassHead = false;

  /** The tokens have been through `prepare`. */
  constructor(tokens: readonly Word[], unit: Unit, shadows = new Shadows()) {
    super(tokens);
    this.unit = unit;
    this.shadows = shadows;
  }

  /** If `lazily`, the bodies of classes and functions are left out, to be grouped when they are needed. */
  all(lazily = false): Piece[] {
    const pieces: Piece[] = [];
    while (this.at < this.tokens.length) {
      const text = this.peek();
      const opensBody = text === "{" && (this.inClassHead || /^(\)|const)$/.test(pieces.at(-1)?.text ?? ""));
      if (lazily && opensBody) this.postpone(pieces);
      else this.take(pieces);
      this.inClassHead = text === "struct" || (this.inClassHead && text !== "{" && text !== ";");
    }
    const open = this.brackets.at(-1);
    if (open) refuse("syntax-error", `this '${open.text}' is never closed`, open.span);
    return steer(pieces);
  }

  private postpone(pieces: Piece[]): void {
    const { at: start, inClassHead } = this;
    const shadows = this.shadows.copy();
    this.skipToClose();
    const end = ++this.at;
    const inside = (): Piece[] =>
      new Grouper(this.tokens.slice(start + 1, end - 1), this.unit, shadows).all(inClassHead);
    pieces.push({ ...verbatim(this.tokens[start]!), inside }, verbatim(this.tokens[end - 1]!));
    this.shadows.endDeclaration();
  }

  private take(pieces: Piece[]): void {
    const start = this.at;
    const { kind, text, span } = this.tokens[start]!;
    const previous = pieces.at(-1);
    if (this.skipIgnored(previous)) return;
    // The grammar wants a name in `T* = nullptr`.
    if (text === "=" && previous?.text === "*") pieces.push(nameless(span));
    // And it wants a type in the default argument `= {}`.
    if (text === "{" && previous?.text === "=" && this.brackets.at(-1)?.text === "(") pieces.push(nameless(span));
    if (text === "template" && this.peek(1) === "<") this.templateHeader(pieces);
    else if (BUILT_IN_TYPES.has(text) || kind === "string") {
      const words: string[] = [];
      const continues = (): boolean =>
        kind === "string" ? this.tokens[this.at]?.kind === kind : BUILT_IN_TYPES.has(this.peek());
      while (continues()) words.push(this.tokens[this.at++]!.text);
      if (this.peek() === "const" && BUILT_IN_TYPES.has(this.peek(1))) {
        pieces.push(verbatim(this.tokens[this.at++]!));
        while (continues()) words.push(this.tokens[this.at++]!.text);
      }
      const isType = kind !== "string";
      pieces.push({ text, spelling: isType ? "int" : '""', span: this.spanFrom(start), words, isType });
    } else if (this.isName() || text === "::" || text === "typename" || this.startsDestructor(previous)) {
      pieces.push(this.name(pieces));
    } else if (kind === "punctuator") pieces.push(this.symbol());
    else {
      if (REFUSED.has(text)) unsupported(REFUSED.get(text)!, span);
      this.inTypedef ||= text === "typedef";
      this.at++;
      pieces.push({
        text,
        spelling: KEYWORDS.has(text) || text === "this" ? text : "0",
        span,
        isType: text === "auto",
      });
    }
    if (previous?.text === "new" && pieces.at(-1)!.isType) {
      for (pieces.at(-1)!.stars = 0; this.peek() === "*"; this.at++) pieces.at(-1)!.stars!++;
    }
  }

  private symbol(): Piece {
    const token = this.tokens[this.at++]!;
    const { span } = token;
    const text = this.joinedWithNext(token.text);
    if (!SYMBOL.test(text)) refuse("syntax-error", `unexpected '${text}'`, span);
    if (text === "..." && this.peek() !== ")") unsupported("variadic templates", span);
    if (text === "(" || text === "[" || text === "{") {
      if (this.brackets.push(token) > MAX_DEPTH) tooDeep(span);
    } else if (OPENERS.has(text)) {
      const open = this.brackets.pop();
      const notes = open ? [{ message: `the last bracket still open is this '${open.text}'`, span: open.span }] : [];
      if (open?.text !== OPENERS.get(text)) refuse("syntax-error", `unexpected '${text}'`, span, { notes });
    }
    if (text === "{") this.shadows.open();
    else if (text === "}") this.shadows.close(this.peek() === "," || this.peek() === "{");
    else if (text === ";" && this.brackets.at(-1)?.text !== "(") {
      this.shadows.endDeclaration();
      this.inTypedef = false;
    }
    return { text, spelling: STAND_INS.get(text) ?? text, span };
  }

  private templateHeader(pieces: Piece[]): void {
    pieces.push(verbatim(this.tokens[this.at++]!));
    pieces.push(verbatim(this.tokens[this.at++]!));
    const depth = this.brackets.length;
    while (this.at < this.tokens.length && !(this.peek() === ">" && this.brackets.length === depth)) {
      const text = this.peek();
      if (text === "template") unsupported("templates as parameters of templates", this.tokens[this.at]!.span);
      if (text === "class" || (text === "typename" && !/^(::|<)$/.test(this.peek(2)))) {
        this.shadows.declare(this.peek(1), true, true);
        pieces.push(verbatim(this.tokens[this.at++]!));
      } else if (text === "=") {
        // A default is one piece, as an argument is.
        pieces.push(verbatim(this.tokens[this.at++]!));
        const start = this.at;
        const value =
          this.templateArgument(true) ?? refuse("syntax-error", "expected a default", this.spanFrom(start - 1));
        const name = this.nameOf([{ text: "", arguments: [value] }], start);
        pieces.push({ text: "=", spelling: NAME, span: name.span, name });
      } else this.take(pieces);
    }
    if (this.at < this.tokens.length) pieces.push(verbatim(this.tokens[this.at++]!));
  }

  private startsDestructor(previous: Piece | undefined): boolean {
    if (this.peek() !== "~" || !this.isName(1) || this.peek(2) !== "(") return false;
    return [";", "{", "}", "virtual", ".", "->"].includes(previous?.text ?? "") && this.namesType(this.peek(1), true);
  }

  private namesType(text: string, unqualified: boolean): boolean {
    return (unqualified ? this.shadows.isType(text) : undefined) ?? this.unit.vocabulary.types.has(text);
  }

  private nameOf(parts: readonly NamePart[], start: number): Name {
    const rooted = this.tokens[start]!.text === "::";
    return { parts, rooted, span: this.spanFrom(start), unit: this.unit.number, order: this.unit.first + start };
  }

  private name(before: readonly Piece[]): Piece {
    const announced = this.peek() === "typename";
    if (announced) this.at++;
    const start = Math.min(this.at, this.tokens.length - 1);
    const parts: NamePart[] = [];
    const member = before.at(-1)?.text === "." || before.at(-1)?.text === "->";
    if (this.peek() === "::") this.at++;
    for (;;) {
      parts.push(this.namePart(this.at === start && !member, this.tokens[this.at - 1]?.text === "template"));
      if (this.peek() !== "::") break;
      this.at += this.peek(1) === "template" ? 2 : 1;
      if (this.peek() === "*") {
        this.at++;
        return { text: "::*", spelling: "*", span: this.spanFrom(start), name: this.nameOf(parts, start) };
      }
    }
    const name = this.nameOf(parts, start);
    const { text } = lastOf(name);
    this.noteShadow(name, before);
    const isType = announced || (!member && this.namesType(text, parts.length === 1));
    return { text, spelling: NAME, span: name.span, name, isType };
  }

  /** After a type, a name is being declared. */
  private noteShadow(name: Name, before: readonly Piece[]): void {
    const text = plainText(name) ?? "";
    const { types, functionTemplates } = this.unit.vocabulary;
    if (this.inTypedef || !(types.has(text) || (functionTemplates.has(text) && this.peek() !== "("))) return;
    const type = before.findLast((piece) => !/^(\*|&|&&|const)$/.test(piece.text));
    if (type?.isType) this.shadows.declare(text, false, this.brackets.at(-1)?.text === "(");
  }

  private namePart(unqualified: boolean, announced: boolean): NamePart {
    const tilde = this.peek() === "~" ? this.tokens[this.at++]!.text : "";
    if (!this.isName()) refuse("syntax-error", "expected a name", (this.tokens[this.at] ?? this.tokens.at(-1)!).span);
    const { text } = this.tokens[this.at++]!;
    if (text === "operator") return this.operatorName();
    if (this.peek() !== "<" || (unqualified && this.shadows.isType(text) !== undefined)) return { text: tilde + text };
    const { templates, functionTemplates } = this.unit.vocabulary;
    // The library writes less-than with a space before it.
    const certain = announced || CASTS.has(text) || templates.has(text) || (this.unit.number === 0 && this.isTight());
    const possible = certain || functionTemplates.has(text);
    return { text: tilde + text, arguments: possible ? this.templateArguments(certain) : undefined };
  }

  private operatorName(): NamePart {
    const token = this.tokens[this.at] ?? this.tokens.at(-1)!;
    if (token.text === "new" || token.text === "delete") unsupported("replaced 'new' and 'delete'", token.span);
    if (token.kind === "string") unsupported("user-defined literals", token.span);
    if (token.kind === "punctuator" && token.text !== "::") {
      this.at++;
      const paired = (token.text === "(" || token.text === "[") && this.at < this.tokens.length;
      const sign = paired ? token.text + this.tokens[this.at++]!.text : this.joinedWithNext(token.text);
      return { text: `operator${sign}`, arguments: this.peek() === "<" ? this.templateArguments(true) : undefined };
    }
    const pieces: Piece[] = [];
    while (!["(", ";", ""].includes(this.peek())) this.nested(() => this.take(pieces));
    if (pieces.length === 0) refuse("syntax-error", "expected an operator", token.span);
    return { text: "operator", arguments: [this.unit.argument(pieces)] };
  }

  private nested(work: () => void): void {
    if (++this.depth > MAX_DEPTH) tooDeep(this.tokens[this.at]!.span);
    work();
    this.depth--;
  }

  /** Unless `certain`, the name is at most a function's, and a bracket must follow. */
  private templateArguments(certain: boolean): TemplateArgument[] | undefined {
    const start = this.at;
    const open = this.brackets.length;
    if (this.comparisons.has(start)) return undefined;
    const list: (TemplateArgument | undefined)[] = [];
    if (this.peek(1) === ">") this.at++;
    while (this.peek() !== ">" && (list.length === 0 || list.at(-1))) {
      this.at++;
      list.push(this.templateArgument(certain));
    }
    if (list.every((item) => item !== undefined) && (certain || /^[(),;]$/.test(this.peek(1)))) {
      this.at++;
      return list;
    }
    this.comparisons.add(start);
    this.brackets.length = open;
    this.at = start;
    return undefined;
  }

  /** Up to a `,` or `>`; or nothing, if what comes cannot be an argument. */
  private templateArgument(certain: boolean): TemplateArgument | undefined {
    const pieces: Piece[] = [];
    const open = this.brackets.length;
    for (;;) {
      const text = this.peek();
      const outermost = this.brackets.length === open;
      if (outermost && (text === "," || text === ">")) return pieces[0] && this.unit.argument(steer(pieces));
      if (/^[;{}]?$/.test(text) || (outermost && OPENERS.has(text))) return undefined;
      if (outermost && !certain && /^(&&|\|\||\?)$/.test(text)) return undefined;
      this.nested(() => this.take(pieces));
    }
  }
}
