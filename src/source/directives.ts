import { conditionHolds } from "./conditions.ts";
import { type Environment, Expander, type TokenSource } from "./expand.ts";
import type { Files } from "./files.ts";
import { MAX_INCLUDE_DEPTH, MAX_NESTING } from "./limits.ts";
import { define, isDefined } from "./macros.ts";
import { type RawToken, type Scanned, scan, spell } from "./scan.ts";
import { joinSpans, type SourceFile, type Span } from "./span.ts";
import { closest } from "./suggest.ts";

interface Conditional {
  readonly directive: RawToken;
  live: boolean;
  /** No later group can be live: one has been, or the whole conditional is skipped. */
  settled: boolean;
  hasElse: boolean;
}

interface OpenFile extends Scanned {
  readonly file: SourceFile;
  readonly conditionals: Conditional[];
  at: number;
}

const CONDITIONALS = ["if", "ifdef", "ifndef", "elif", "elifdef", "elifndef", "else", "endif"];
const OTHERS = ["define", "undef", "include", "error", "warning", "pragma", "line"];

/** Carries out directives, and gives the tokens that remain. */
export class DirectiveReader implements TokenSource {
  /** The last token read outside a macro's arguments: the one that the current output comes from. */
  current: RawToken | undefined;
  /** The line at which a logical line has begun since this was last cleared. */
  freshLine: number | undefined;
  /** Words that open a block of C. A header that is not found there is left for the compiler, as `\#include`. */
  cKeywords: readonly string[] = [];
  /** How many braces of such a block are open; absent outside one. */
  private cDepth: number | undefined;
  private readonly stack: OpenFile[] = [];
  private readonly scanned = new Map<SourceFile, Scanned>();
  private readonly once = new Set<SourceFile>();
  private readonly environment: Environment;
  private readonly files: Files;

  constructor(environment: Environment, files: Files) {
    this.environment = environment;
    this.files = files;
  }

  enter(file: SourceFile): void {
    const scanned = this.scanned.get(file) ?? scan(file, this.environment.cppHeader !== undefined);
    this.scanned.set(file, scanned);
    const { problem } = scanned;
    if (problem) this.environment.reporter.fatal(problem.code, problem.message, problem.span);
    this.stack.push({ tokens: scanned.tokens, file, conditionals: [], at: 0 });
  }

  next(inArguments: boolean): RawToken | undefined {
    for (;;) {
      const open = this.stack[this.stack.length - 1];
      if (!open) return undefined;
      const token = open.tokens[open.at];
      if (!token) {
        if (inArguments) return undefined;
        this.leave(open);
        continue;
      }
      open.at++;
      if (token.first && token.text === "#") this.directive(open);
      else if (isLive(open)) {
        this.followC(token);
        if (inArguments) return token;
        this.current = token;
        if (token.first) this.freshLine = token.line;
        return token;
      }
    }
  }

  nextIsBracket(): boolean {
    const open = this.stack.at(-1);
    return open?.tokens[open.at]?.text === "(";
  }

  private followC({ text }: RawToken): void {
    if (this.cDepth === undefined) this.cDepth = this.cKeywords.includes(text) ? 0 : undefined;
    else if (text === "{") this.cDepth++;
    else if (text === "}" && --this.cDepth <= 0) this.cDepth = undefined;
  }

  private leave(open: OpenFile): void {
    this.stack.pop();
    for (const { directive } of open.conditionals) {
      this.environment.reporter.error("unterminated-if", `this #${directive.text} has no #endif`, directive.span);
    }
  }

  private directive(open: OpenFile): void {
    const start = open.at;
    while (open.tokens[open.at]?.first === false) open.at++;
    if (open.at === start) return;
    const name = open.tokens[start]!;
    const operands = open.tokens.slice(start + 1, open.at);
    if (CONDITIONALS.includes(name.text)) this.conditional(open, name, operands);
    // A number makes it a line marker. Those and #line are ignored: messages give the lines that an editor shows.
    else if (isLive(open) && name.kind !== "number") this.command(open, name, operands);
  }

  private conditional(open: OpenFile, directive: RawToken, operands: readonly RawToken[]): void {
    const { reporter } = this.environment;
    if (directive.text.startsWith("if")) {
      if (open.conditionals.length >= MAX_NESTING) {
        reporter.fatal("nesting-too-deep", `conditionals are nested more than ${MAX_NESTING} deep`, directive.span);
      }
      open.conditionals.push({ directive, live: false, settled: !isLive(open), hasElse: false });
    }
    const conditional = open.conditionals.at(-1);
    if (!conditional) reporter.error("unmatched-directive", `this #${directive.text} has no #if`, directive.span);
    else if (directive.text === "endif") open.conditionals.pop();
    else {
      if (conditional.hasElse) {
        reporter.error("unmatched-directive", `this #${directive.text} comes after #else`, directive.span, {
          notes: [{ message: "the conditional starts here", span: conditional.directive.span }],
        });
      }
      conditional.hasElse ||= directive.text === "else";
      conditional.live = !conditional.settled && this.holds(directive, operands);
      conditional.settled ||= conditional.live;
    }
  }

  private holds(directive: RawToken, operands: readonly RawToken[]): boolean {
    if (directive.text === "else") return true;
    if (!directive.text.endsWith("def")) return conditionHolds(directive, operands, this.environment);
    const name = this.macroName(directive, operands);
    return name !== undefined && isDefined(this.environment.macros, name) !== directive.text.endsWith("ndef");
  }

  private macroName(directive: RawToken, [name]: readonly RawToken[]): string | undefined {
    if (name?.kind === "name") return name.text;
    const { span } = name ?? directive;
    this.environment.reporter.error("bad-directive", `expected a macro's name after #${directive.text}`, span);
    return undefined;
  }

  private command(open: OpenFile, directive: RawToken, operands: readonly RawToken[]): void {
    const { macros, reporter } = this.environment;
    switch (directive.text) {
      case "define":
        if (this.macroName(directive, operands)) define(macros, operands, reporter);
        break;
      case "undef":
        macros.delete(this.macroName(directive, operands) ?? "");
        break;
      case "include":
        this.include(open, directive, operands);
        break;
      case "error":
        reporter.error("error-directive", spell(operands) || "#error", directive.span);
        break;
      case "warning":
        reporter.warn("warning-directive", spell(operands) || "#warning", directive.span);
        break;
      case "pragma":
        if (operands[0]?.text === "once") this.once.add(open.file);
        else if (operands[0]?.text === "pack" && this.environment.cppHeader) {
          reporter.error("unsupported", "'#pragma pack' is not supported", directive.span);
        }
        break;
      case "line":
      case "ident":
        break;
      default: {
        const meant = closest(directive.text, [...OTHERS, ...CONDITIONALS]);
        reporter.error("unknown-directive", `unknown directive '#${directive.text}'`, directive.span, {
          suggestion: meant ? `did you mean '#${meant}'?` : "a comment is written /* like this */ or after //",
        });
      }
    }
  }

  private include(open: OpenFile, directive: RawToken, operands: readonly RawToken[]): void {
    const { reporter } = this.environment;
    const span = operands[0] ? joinSpans(operands[0].span, operands.at(-1)!.span) : directive.span;
    const match = /^"([^"]+)"|^<([^>]+)>/.exec(spell(operands[0]?.kind === "name" ? this.expand(operands) : operands));
    if (!match) {
      reporter.error("bad-directive", 'expected "file" or <file> after #include', span);
      return;
    }
    const name = match[1] ?? match[2]!;
    const builtIn = this.environment.cppHeader?.(name);
    const found = builtIn?.overrides ? builtIn : this.files.find(name, match[1] ? open.file : undefined);
    const file = "text" in found ? found : (builtIn ?? found);
    if ("text" in file && file !== builtIn) this.environment.listener?.included(file, span);
    if (!("text" in file) && !file.found && this.cDepth) {
      const signs = ["\\", "#"].map(
        (text, at): RawToken => ({ ...directive, kind: "punctuator", text, first: at === 0 }),
      );
      const tokens = [
        ...signs,
        ...[directive, ...operands].map((token) => ({ ...token, frozen: operands[0]!.kind !== "name" })),
      ];
      this.stack.push({ tokens, file: open.file, conditionals: [], at: 0 });
    } else if (!("text" in file)) {
      const suggestion = match[1]
        ? "files are sought beside the including file, then in the folders given with -I"
        : `<...> looks only in the folders given with -I; write "${name}" to look beside this file`;
      reporter.error(file.code, `cannot include '${name}': ${file.problem}`, span, file.found ? {} : { suggestion });
    } else if (!this.once.has(file)) {
      if (this.stack.length >= MAX_INCLUDE_DEPTH) this.refuseDepth(file, span);
      reporter.spend(1 + (this.scanned.get(file)?.tokens.length ?? 0), span);
      this.enter(file);
    }
  }

  /** A file may include itself under a condition, so a cycle is an error only once it has run too deep. */
  private refuseDepth(file: SourceFile, span: Span): never {
    const { reporter } = this.environment;
    const start = this.stack.findLastIndex((open) => open.file === file);
    if (start < 0)
      return reporter.fatal("nesting-too-deep", `includes are nested more than ${MAX_INCLUDE_DEPTH} deep`, span);
    const cycle = [...this.stack.slice(start).map((open) => open.file.path), file.path].join(" -> ");
    return reporter.fatal("include-cycle", `'${file.path}' includes itself without end: ${cycle}`, span, {
      suggestion: "remove one #include, or put #pragma once at the top of the file",
    });
  }

  private expand(tokens: readonly RawToken[]): RawToken[] {
    const expander = new Expander(this.environment, tokens);
    const result: RawToken[] = [];
    for (let item = expander.next(); item !== undefined; item = expander.next()) {
      if (typeof item === "object") result.push(item);
    }
    return result;
  }
}

function isLive({ conditionals }: OpenFile): boolean {
  return conditionals.length === 0 || conditionals[conditionals.length - 1]!.live;
}
