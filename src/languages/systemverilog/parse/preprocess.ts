/** From files to tokens, obeying compiler directives (IEEE 1800 §22). Macros last from one file to the next. */
import type { Files } from "../../../source/files.ts";
import { MAX_EXPANSION_WORK, MAX_TOKENS } from "../../../source/limits.ts";
import { positionOf, type SourceFile, type Span } from "../../../source/span.ts";
import { fail, LIMITS, unknown, unsupported } from "../problem.ts";
import { type Macro, type Reading, readArguments, readMacro, restOfLine, substitute } from "./macros.ts";
import { KEYWORDS, type Kind, matchAt, NAME, powerOf, SPACE, scan, type Token, wordsOf } from "./scan.ts";

/** A file, or the text of a macro with the place of its use. */
interface Input extends Reading {
  readonly file: SourceFile;
  readonly use?: Span;
}

interface Condition {
  state: "taking" | "waiting" | "done";
  hasElse?: boolean;
  readonly span: Span;
}

const CONDITIONALS = wordsOf("ifdef ifndef elsif else endif");
/** These change nothing that is simulated. */
const HARMLESS = wordsOf("celldefine endcelldefine nounconnected_drive end_keywords");
const HARMLESS_LINES = wordsOf("line pragma begin_keywords");
const NET_TYPES = wordsOf("none wire tri tri0 tri1 wand triand wor trior uwire");

export class Preprocessor {
  private readonly macros = new Map<string, Macro>();
  private readonly inputs: Input[] = [];
  private readonly conditions: Condition[] = [];
  private context: Token["context"] = { netType: "wire" };
  private work = 0;

  /** Each define is `NAME` or `NAME=TEXT`. */
  constructor(
    private readonly files: Files,
    defines: readonly string[],
  ) {
    for (const define of defines) {
      const span = { file: { path: "<command line>", text: define }, start: 0, end: define.length };
      const name = matchAt(NAME, define, 0) ?? fail("bad-macro", `'${define}' is not a name for a macro`, span);
      const text = define === name ? "1" : define.slice(name.length).replace("=", " ");
      this.macros.set(name, readMacro({ text, at: 0 }, span));
    }
  }

  /** The last is the end. */
  tokensOf(file: SourceFile): Token[] {
    const tokens: Token[] = [];
    this.inputs.length = this.conditions.length = 0;
    this.inputs.push({ file, text: file.text, at: 0 });
    for (let token = this.next(); token; token = this.next()) {
      while (token?.text === "(*") token = this.afterAttribute(token);
      if (token && tokens.push(token) > MAX_TOKENS)
        fail("too-many-tokens", `the file has more than ${MAX_TOKENS.toLocaleString("en")} tokens`, token.span);
    }
    const open = this.conditions.at(-1);
    if (open) fail("bad-directive", "this has no `endif", open.span);
    const end = file.text.trimEnd().length;
    tokens.push({ kind: "end", text: "", span: { file, start: end, end }, context: this.context });
    return tokens;
  }

  private afterAttribute(opener: Token): Token | undefined {
    const attributes = [...(opener.attributes ?? [])];
    for (let last = "", token = this.next(); token; last = token.text, token = this.next()) {
      if (token.kind === "name") attributes.push(token.text);
      if (last !== "*" || token.text !== ")") continue;
      const after = this.next();
      return after && { ...after, attributes };
    }
    fail("syntax", "this attribute has no end", opener.span);
  }

  private get isSkipping(): boolean {
    return (this.conditions.at(-1)?.state ?? "taking") !== "taking";
  }

  /** The input that has the next token, with the space before that passed. */
  private advance(): Input | undefined {
    for (let input = this.inputs.at(-1); input; input = this.inputs.at(-1)) {
      const space = matchAt(SPACE, input.text, input.at);
      if (space) input.at += space.length;
      else if (input.at >= input.text.length) this.inputs.pop();
      else if (input.text.startsWith("/*", input.at))
        fail("syntax", "this comment has no end", spanIn(input, input.at, input.at + 2));
      else return input;
    }
    return undefined;
  }

  private next(): Token | undefined {
    for (let input = this.advance(); input; input = this.advance()) {
      const start = input.at;
      const directive = input.text[start] === "`" ? matchAt(NAME, input.text, start + 1) : undefined;
      const { kind, text } = scan(input.text, start);
      input.at += directive ? directive.length + 1 : text.length;
      const span = spanIn(input, start, input.at);
      if (directive) this.obey(directive, input, span);
      else if (!this.isSkipping) return this.token(kind, text, span);
    }
    return undefined;
  }

  private token(kind: Kind, text: string, span: Span): Token {
    const { context } = this;
    if (text === '"') fail("syntax", "this string has no end", span);
    if (text === "$unit") return { kind: "name", text, span, context };
    if (kind !== "name") return { kind, text, span, context };
    const plain = text[0] === "\\" && matchAt(NAME, text, 1) === text.slice(1) && !KEYWORDS.has(text.slice(1));
    return { kind: KEYWORDS.has(text) ? "keyword" : kind, text: plain ? text.slice(1) : text, span, context };
  }

  private obey(directive: string, input: Input, span: Span): void {
    if (CONDITIONALS.has(directive)) this.branch(directive, input, span);
    else if (this.isSkipping) {
      if (directive === "define") restOfLine(input);
    } else if (directive === "define") {
      const name = nameIn(input, span);
      this.macros.set(name, readMacro(input, span));
    } else if (directive === "undef") this.macros.delete(nameIn(input, span));
    else if (directive === "undefineall") this.macros.clear();
    else if (directive === "include") this.include(span);
    else if (directive === "timescale") this.setTimescale(input, span);
    else if (directive === "default_nettype") {
      const netType = nameIn(input, span);
      if (!NET_TYPES.has(netType)) unsupported(`the net type '${netType}'`, span);
      this.context = { ...this.context, netType };
    } else if (directive === "resetall") this.context = { netType: "wire" };
    else if (directive === "__FILE__") this.push(JSON.stringify(span.file.path), span);
    else if (directive === "__LINE__") this.push(String(positionOf(span).line), span);
    else if (directive === "unconnected_drive") unsupported("`unconnected_drive", span);
    else if (HARMLESS_LINES.has(directive)) restOfLine(input);
    else if (!HARMLESS.has(directive)) this.expand(directive, span);
  }

  private branch(directive: string, input: Input, span: Span): void {
    const isDefined = () => this.macros.has(nameIn(input, span));
    if (directive.startsWith("if")) {
      const holds = isDefined() === (directive === "ifdef");
      this.conditions.push({ state: this.isSkipping ? "done" : holds ? "taking" : "waiting", span });
      return;
    }
    const open = this.conditions.at(-1) ?? fail("bad-directive", `this \`${directive} has no \`ifdef`, span);
    if (directive === "endif") this.conditions.pop();
    else {
      if (open.hasElse) fail("bad-directive", `this \`${directive} follows an \`else`, span);
      open.hasElse = directive === "else";
      const holds = open.hasElse || isDefined();
      open.state = open.state !== "waiting" ? "done" : holds ? "taking" : "waiting";
    }
  }

  private include(span: Span): void {
    const token = this.next();
    if (token?.kind !== "string") fail("bad-directive", "`include needs a file's name in double quotes", span);
    const name = token.text.slice(1, -1);
    const beside = this.files.find(name, span.file);
    // Simulators look in the working folder.
    const file = "text" in beside || beside.found ? beside : this.files.open(name);
    if (!("text" in file))
      fail(file.code, `cannot include '${name}': ${file.problem}`, token.span, "name its folder with -I");
    this.enter({ file, text: file.text, at: 0 }, span);
  }

  private setTimescale(input: Input, span: Span): void {
    const text = restOfLine(input).replace(/`(\w+)/g, (use, name) => this.macros.get(name)?.body ?? use);
    const [unit, precision] = text.replace(/;\s*$/, "").split("/").map(powerOf);
    if (unit === undefined || precision === undefined || precision > unit)
      fail("bad-directive", "`timescale needs a unit and a precision no larger, such as 1ns/1ps", span);
    this.context = { ...this.context, timescale: { unit, precision } };
  }

  private expand(name: string, span: Span): void {
    const macro = this.macros.get(name) ?? unknown("macro", name, span, this.macros.keys());
    let [use, given] = [span, [] as string[]];
    if (macro.formals) {
      const input = this.advance();
      if (input?.text[input.at] !== "(") fail("bad-macro", `\`${name} needs arguments`, span);
      given = readArguments(input, span);
      if (!input.use && input.file === span.file) use = { ...span, end: input.at };
    }
    this.push(substitute(name, macro, given, use), { ...use, macro: use.macro ?? { name, span: macro.span } });
  }

  private push(text: string, use: Span): void {
    // The space keeps the input open while a macro at its very end is expanded, so that recursion shows as depth.
    this.enter({ file: use.file, text: `${text} `, at: 0, use }, use);
  }

  private enter(input: Input, span: Span): void {
    if (this.inputs.push(input) > LIMITS.nesting)
      fail("nesting-too-deep", `macros and includes are nested more than ${LIMITS.nesting} deep`, span);
    this.work += input.text.length / 8 + 4;
    if (this.work > MAX_EXPANSION_WORK)
      fail("expansion-too-large", "macros and includes expand to too much text", span);
  }
}

function spanIn({ file, use }: Input, start: number, end: number): Span {
  return use ?? { file, start, end };
}

function nameIn(input: Reading, span: Span): string {
  input.at += matchAt(/[ \t]*/y, input.text, input.at)!.length;
  const name = matchAt(NAME, input.text, input.at) ?? fail("bad-directive", "this directive needs a name", span);
  input.at += name.length;
  return name;
}
