/** Reads the `.g` format of SIS, petrify and Workcraft. */
import type { Diagnostic } from "../../source/diagnostic.ts";
import { MAX_DIAGNOSTICS } from "../../source/limits.ts";
import type { SourceFile, Span } from "../../source/span.ts";
import { closest } from "../../source/suggest.ts";
import { countOf, didYouMean, MAX_ARCS, Net, type Node, partsOf, Refusal, type Role } from "./net.ts";

const MAX_WORDS = 4 * MAX_ARCS;
const MAX_WORD_LENGTH = 1000;
const NAME = /^[^<>{}(),=!/+~]+$/;
const ROLES = new Map<string, Role>([
  [".inputs", "input"],
  [".outputs", "output"],
  [".internal", "internal"],
  [".internals", "internal"],
]);
const IGNORED = [".mode", ".capacity"];
const DIRECTIVES = [
  ...ROLES.keys(),
  ...IGNORED,
  ...".model .name .dummy .silent .initial .graph .marking .end".split(" "),
];

interface Word {
  readonly text: string;
  readonly span: Span;
}

export function parseG(file: SourceFile, diagnostics: Diagnostic[]): Net {
  return new Parser(file, diagnostics).parse();
}

/** The words of each line that has some, up to `.end`. Brackets, commas and `=` are words by themselves. */
function linesOf(file: SourceFile): Word[][] {
  const lines: Word[][] = [[]];
  let count = 0;
  for (const { 0: text, index } of file.text.matchAll(/#[^\n]*|\n|[<>{}(),=]|[^\s#<>{}(),=]+/g)) {
    const line = lines.at(-1)!;
    const span = { file, start: index, end: index + text.length };
    if (text === "\n" && line.length > 0) lines.push([]);
    if (text === "\n" || text.startsWith("#")) continue;
    if (text.length > MAX_WORD_LENGTH)
      throw new Refusal("name-too-long", `a name may have up to ${MAX_WORD_LENGTH} characters`, span);
    if (++count > MAX_WORDS) throw new Refusal("net-too-large", `the file has more than ${MAX_WORDS} words`, span);
    line.push({ text, span });
    if (text === ".end" && line.length === 1) break;
  }
  return lines.filter((line) => line.length > 0);
}

function unexpected(wanted: string, found: Word | undefined, before: Word): Refusal {
  const message = found ? `expected ${wanted}, but found '${found.text}'` : `expected ${wanted} after '${before.text}'`;
  return new Refusal("syntax", message, (found ?? before).span);
}

class Parser {
  private readonly net: Net;
  private readonly dummies = new Set<string>();
  private readonly arcLines: Word[][] = [];
  private readonly stated: Word[] = [];
  private marking?: Word[];
  private hasGraph = false;

  constructor(
    private readonly file: SourceFile,
    private readonly diagnostics: Diagnostic[],
  ) {
    this.net = new Net({ file, start: 0, end: 0 });
  }

  /** Declarations count wherever they stand, so the graph is read after all of them. */
  parse(): Net {
    const lines = linesOf(this.file);
    for (let at = 0; at < lines.length; at++) {
      const line = lines[at]!;
      const head = line[0]!;
      if (head.text === ".marking") at = this.takeMarking(lines, at);
      else if (head.text.startsWith(".")) this.directive(head, line.slice(1));
      else if (this.hasGraph) this.arcLines.push(line);
      else
        throw new Refusal("syntax", `expected a directive, but found '${head.text}'`, head.span, "arcs follow .graph");
    }
    if (!this.hasGraph) throw new Refusal("no-graph", "the file has no .graph", this.net.span);
    for (const line of this.arcLines) this.arcs(line);
    for (const word of this.stated) this.state(word);
    this.mark(this.marking ?? []);
    const last = lines.at(-1)![0]!;
    if (!this.marking && this.net.places.size > 0)
      this.warn("no-marking", "the file has no .marking, so no place has a token", last.span);
    if (last.text !== ".end") this.warn("no-end", "the file has no .end; it may be cut short", last.span);
    return this.net;
  }

  private directive(head: Word, words: Word[]): void {
    const role = ROLES.get(head.text);
    if (role || head.text === ".dummy" || head.text === ".silent") {
      for (const word of words) this.declare(word, role);
    } else if (head.text === ".model" || head.text === ".name") {
      this.net.title = words.map(({ text }) => text).join(" ");
    } else if (head.text === ".initial") {
      if (words[0]?.text !== "state") throw unexpected("'state'", words[0], head);
      for (const word of words.slice(1)) this.stated.push(word);
    } else if (head.text === ".graph") {
      if (words[0]) throw unexpected("a new line", words[0], head);
      this.hasGraph = true;
    } else if (head.text !== ".end" && !IGNORED.includes(head.text)) {
      const suggestion = didYouMean(closest(head.text, DIRECTIVES));
      this.warn("unknown-directive", `'${head.text}' is not known, and has no effect`, head.span, suggestion);
    }
  }

  /** Without a role, it is a dummy. */
  private declare(word: Word, role: Role | undefined): void {
    const { text, span } = word;
    if (!NAME.test(text) || text.endsWith("-")) throw unexpected("a name", word, word);
    if (role ? this.dummies.has(text) : this.net.signals.has(text))
      throw new Refusal("declared-twice", `'${text}' cannot be both a signal and a dummy`, span);
    if (role) this.net.signal(text, role, span);
    else this.dummies.add(text);
  }

  /** Returns the number of its last line. */
  private takeMarking(lines: Word[][], first: number): number {
    const head = lines[first]![0]!;
    if (this.marking) throw new Refusal("declared-twice", "the file has a second .marking", head.span);
    const last = lines.findIndex((line, at) => at >= first && line.some(({ text }) => text === "}"));
    const [, open, ...words] = lines.slice(first, last < 0 ? undefined : last + 1).flat();
    if (open?.text !== "{") throw unexpected("'{'", open, head);
    if (last < 0) throw new Refusal("syntax", "this '{' is not closed", open.span);
    const close = words.findIndex(({ text }) => text === "}");
    if (words[close + 1]) throw unexpected("a new line", words[close + 1], head);
    this.marking = words.slice(0, close);
    return last;
  }

  private arcs(line: Word[]): void {
    const from = this.node(line[0]!);
    for (let at = 1; at < line.length; at++) {
      const word = line[at]!;
      let weight = 1;
      if (line[at + 1]?.text === "(") {
        const [open, number, close] = line.slice(at + 1, at + 4);
        weight = countOf(number?.text ?? "", "a weight", 1, (number ?? open!).span);
        if (close?.text !== ")") throw unexpected("')'", close, number!);
        at += 3;
      }
      this.net.arc(from, this.node(word), weight, word.span);
    }
  }

  private node(word: Word): Node {
    const { text, span } = word;
    const { base, edge, isPlain } = partsOf(text);
    const signal = this.net.signals.get(base);
    if (signal || (this.dummies.has(base) && !edge)) return this.net.transition(text, signal, span);
    if (!NAME.test(base)) throw unexpected("a place or a transition", word, word);
    if (isPlain) return this.net.place(text, span);
    throw this.undeclared(base, span);
  }

  private state({ text, span }: Word): void {
    const name = text.replace(/^!/, "");
    const signal = this.net.signals.get(name);
    if (!signal) throw this.undeclared(name, span);
    const value = Number(name === text);
    if (signal.stated && signal.stated.value !== value)
      throw new Refusal("declared-twice", `'${name}' is given both initial values`, span);
    signal.stated = { value, span };
  }

  private mark(words: Word[]): void {
    const marked = new Set<Node>();
    for (let at = 0; at < words.length; ) {
      const first = words[at]!;
      const parts = words.slice(at, at + (first.text === "<" ? 5 : 1));
      if (first.text === "<" && (parts[2]?.text !== "," || parts[4]?.text !== ">"))
        throw new Refusal("syntax", "the place between two transitions is written <t,u>", first.span);
      at += parts.length;
      const name = parts.map(({ text }) => text).join("");
      const span = { ...first.span, end: parts.at(-1)!.span.end };
      const place = this.net.placeNamed(name);
      if (!place) {
        const suggestion = didYouMean(closest(name, [...this.net.places.keys()]));
        throw new Refusal("unknown-place", `the graph has no place '${name}'`, span, suggestion);
      }
      if (marked.has(place)) this.warn("marked-twice", `'${name}' is marked again, and only this counts`, span);
      marked.add(place);
      place.tokens = 1;
      if (words[at]?.text !== "=") continue;
      place.tokens = countOf(words[at + 1]?.text ?? "", "a number of tokens", 0, (words[at + 1] ?? words[at]!).span);
      at += 2;
    }
  }

  private undeclared(name: string, span: Span): Refusal {
    const near = didYouMean(closest(name, [...this.net.signals.keys()]));
    const suggestion = near ?? "list it after .inputs, .outputs or .internal";
    return new Refusal("undeclared-signal", `there is no signal '${name}'`, span, suggestion);
  }

  private warn(code: string, message: string, span: Span, suggestion?: string): void {
    if (this.diagnostics.length < MAX_DIAGNOSTICS)
      this.diagnostics.push({ severity: "warning", code, message, span, suggestion });
  }
}
