/** Parses classic Chi. It stops at the first error. */
import type { Diagnostic } from "../../../source/diagnostic.ts";
import { joinSpans, type SourceFile } from "../../../source/span.ts";
import { Refusal, warning } from "../refusal.ts";
import { Cursor } from "./cursor.ts";
import { lex, type Token } from "./lex.ts";
import { PRECEDENCE, TermParser } from "./terms.ts";
import type * as Tree from "./tree.ts";

const DECLARING = ["var", "val", "cont", "alg", "chan", "mode", "init"];
const ANNOTATIONS = ["check", "compare", "throughput", "flowtime", "mean"];
const ATOMS = new Map<string, "skip" | "deadlock" | "inconsistent" | "empty">([
  ["skip", "skip"],
  ["deadlock", "deadlock"],
  ["delta", "deadlock"],
  ["inconsistent", "inconsistent"],
  ["empty", "empty"],
]);
const COMPOSITIONS = new Map<string, Tree.Composition>([
  [";", "sequence"],
  ["|", "choice"],
  ["||", "parallel"],
]);
const CONDITIONED = new Map<string, "guard" | "while" | "emit">([
  ["->", "guard"],
  ["*>", "while"],
  ["~>", "emit"],
]);

export function parseFile(file: SourceFile, warnings: Diagnostic[]): [Tree.Item[], Tree.Annotation[]] {
  const { code, annotations } = lex(file);
  return [new Parser(new Cursor(code), warnings).items(), annotationsIn(annotations)];
}

/** In a file of properties, `//@` may be left out. */
export function parseProperties(file: SourceFile): Tree.Annotation[] {
  const { code, annotations } = lex(file);
  return [...annotationsIn(annotations), ...annotationsIn(code)];
}

export function parseTerm(file: SourceFile, isTemporal: boolean): Tree.Term {
  const cursor = new Cursor(lex(file).code);
  const term = new TermParser(cursor, isTemporal).term();
  if (!cursor.isAtEnd) cursor.fail("an operator");
  return term;
}

function annotationsIn(tokens: readonly Token[]): Tree.Annotation[] {
  const cursor = new Cursor(tokens);
  const annotations: Tree.Annotation[] = [];
  while (!cursor.isAtEnd) {
    if (!cursor.is(...ANNOTATIONS)) cursor.fail("check, compare, throughput, flowtime or mean");
    const first = cursor.next();
    const kind = first.text as Tree.Annotation["kind"];
    const name = cursor.peek().kind === "word" ? cursor.next() : cursor.fail("a name");
    cursor.expect(":");
    const terms = cursor.commas(new TermParser(cursor, kind === "check").term);
    annotations.push({ kind, name, terms, span: cursor.from(first) });
  }
  return annotations;
}

/** Whether the token shows that what stands before it is part of an expression. */
function continuesTerm({ text }: Token): boolean {
  return PRECEDENCE.has(text) || CONDITIONED.has(text) || [".", "'", ",", ":=", "!", "!!", "?", "??"].includes(text);
}

function composed(kind: Tree.Composition, parts: readonly Tree.Statement[]): Tree.Statement {
  return parts.length === 1 ? parts[0]! : { kind, parts, span: joinSpans(parts[0]!.span, parts.at(-1)!.span) };
}

class Parser {
  private readonly terms: TermParser;

  constructor(
    private readonly cursor: Cursor,
    private readonly warnings: Diagnostic[],
  ) {
    this.terms = new TermParser(cursor);
  }

  items(): Tree.Item[] {
    const { cursor } = this;
    const items: Tree.Item[][] = [];
    while (!cursor.isAtEnd) {
      if (!cursor.is("model", "proc", "func", "const", "type", "enum", "from", "xper"))
        cursor.fail("model, proc, func, const, type, enum or xper");
      const keyword = cursor.next().text;
      if (keyword === "from") for (const word of ["standardlib", "import", "*"]) cursor.expect(word);
      else items.push(cursor.commas(() => this.item(keyword)));
    }
    return items.flat();
  }

  private item(kind: string): Tree.Item {
    const { cursor, terms } = this;
    const name = cursor.name();
    cursor.expect(kind === "const" ? ":" : kind === "type" || kind === "enum" ? "=" : "(");
    if (kind === "type") return { kind, name, type: terms.type(), span: cursor.from(name) };
    if (kind === "xper") return { kind, name, values: cursor.until(")", terms.term), span: cursor.from(name) };
    if (kind === "const") {
      const type = terms.type();
      cursor.expect("=");
      return { kind, name, type, value: terms.term(), span: cursor.from(name) };
    }
    if (kind === "enum") {
      cursor.expect("{");
      const members = cursor.commas(() => cursor.name());
      cursor.expect("}");
      return { kind, name, members, span: cursor.from(name) };
    }
    const parameters = cursor.is(")") ? [] : this.declarations(kind === "func" ? "val" : undefined);
    cursor.expect(")");
    if (kind === "func") cursor.expect("->");
    const result = kind === "func" ? terms.type() : undefined;
    cursor.expect("=");
    const body = this.block();
    return { kind: kind as Tree.Definition["kind"], name, parameters, result, body, span: cursor.from(name) };
  }

  private block(label?: Tree.Name): Tree.Block {
    const { cursor } = this;
    const first = cursor.peek();
    cursor.expect("|[");
    const declarations = cursor.is(...DECLARING) ? this.declarations() : [];
    if (declarations.length > 0 && !cursor.accept("::")) cursor.fail("',' or '::'");
    const body = this.process();
    this.close("]|");
    return { kind: "scope", label, declarations, body, span: cursor.from(first) };
  }

  private close(bracket: string): void {
    if (!this.cursor.accept(bracket)) this.cursor.fail(`';', '|', '||' or '${bracket}'`);
  }

  private declarations(implied?: string): Tree.Declaration[] {
    const { cursor } = this;
    let keyword = implied;
    const groups = cursor.commas((): Tree.Declaration[] => {
      keyword = cursor.is(...DECLARING) ? cursor.next().text : (keyword ?? cursor.fail("var, val or chan"));
      const group = this.group(keyword);
      return cursor.is("/$") ? [...group, { kind: "hints", hints: this.hints() }] : group;
    });
    return groups.flat();
  }

  private group(keyword: string): Tree.Declaration[] {
    const { cursor, terms } = this;
    if (keyword === "init") return [{ kind: "init", condition: terms.term() }];
    if (keyword === "chan") return this.channels();
    if (keyword === "mode") {
      const name = cursor.name();
      cursor.expect("=");
      cursor.expect("(");
      const body = this.process();
      this.close(")");
      return [{ kind: "mode", name, body }];
    }
    const names = cursor.commas(() => cursor.name());
    cursor.expect(":");
    const type = terms.type();
    const value = cursor.accept("=") ? terms.term() : undefined;
    const kind = keyword as Tree.DataDeclaration["kind"];
    return names.map((name, index) => ({ kind, name, type, value, among: [index, names.length] }));
  }

  private channels(): Tree.Declaration[] {
    const { cursor, terms } = this;
    const ends = cursor.commas(() => {
      const name = cursor.name();
      const marks = new Set<string>();
      while (cursor.is("!", "?")) marks.add(cursor.next().text);
      return { name, direction: marks.size === 1 ? ([...marks][0] as "!" | "?") : undefined };
    });
    cursor.expect(":");
    let ahead = 0;
    while (!["#", ",", ")", "::", ""].includes(cursor.peek(ahead).text)) ahead += cursor.width(ahead);
    const size = cursor.peek(ahead).text === "#" ? terms.term() : undefined;
    if (size) cursor.expect("#");
    const type = terms.type();
    return ends.map((end) => ({ kind: "chan", ...end, size, type }));
  }

  private hints(): Tree.HintNode[] {
    const { cursor, terms } = this;
    if (!cursor.accept("/$")) return [];
    return cursor.until("$/", () => {
      const target = terms.term();
      cursor.expect(":=");
      return { target, value: terms.term() };
    });
  }

  /** `|` and `||` are equally strong, and group to the right. */
  private process(): Tree.Statement {
    const { cursor } = this;
    return cursor.nested(() => {
      const parts = [this.sequence()];
      if (!cursor.is("|", "||")) return parts[0]!;
      const operator = cursor.peek().text;
      while (cursor.accept(operator)) {
        const part = this.sequence();
        parts.push(cursor.is(operator === "|" ? "||" : "|") ? this.mixed(part) : part);
      }
      return composed(COMPOSITIONS.get(operator)!, parts);
    });
  }

  private mixed(first: Tree.Statement): Tree.Statement {
    const { text, span } = this.cursor.next();
    const message = "'|' and '||' are mixed without brackets; they are equally strong, and group to the right";
    this.warnings.push(warning("mixed-composition", message, span, "add brackets"));
    return composed(COMPOSITIONS.get(text)!, [first, this.process()]);
  }

  private sequence(): Tree.Statement {
    const parts = [this.prefixed()];
    while (this.cursor.accept(";")) parts.push(this.prefixed());
    return composed("sequence", parts);
  }

  private prefixed(): Tree.Statement {
    return this.cursor.nested(() => {
      const statement = this.statement();
      // Hints steer the solver of equations, so elsewhere there is nothing for them to do.
      const hints = this.hints();
      return statement.kind === "predicates" && hints.length > 0 ? { ...statement, hints } : statement;
    });
  }

  private statement(): Tree.Statement {
    const { cursor, terms } = this;
    const first = cursor.peek();
    if (cursor.accept("!!")) return { kind: "print", values: cursor.commas(terms.term), span: cursor.from(first) };
    if (cursor.accept("delay")) return { kind: "delay", value: terms.term(), span: cursor.from(first) };
    if (cursor.accept("ret")) return { kind: "return", value: terms.term(), span: cursor.from(first) };
    if (cursor.accept("*")) return { kind: "loop", body: this.prefixed(), span: cursor.from(first) };
    if (cursor.is("|[")) return this.block();
    if (cursor.is("eqn", "inv")) {
      const keyword = cursor.next().text as "eqn" | "inv";
      return { kind: "predicates", keyword, terms: cursor.commas(terms.term), hints: [], span: cursor.from(first) };
    }
    const following = cursor.peek(cursor.width());
    if (first.kind === "word" && following.text === ":") return this.labelled();
    if (cursor.is("star") && (following.text === "*" || !continuesTerm(following))) {
      cursor.next();
      return { kind: "star", body: this.prefixed(), span: cursor.from(first) };
    }
    if (continuesTerm(following)) return this.startingWithTerm();
    if (ATOMS.has(first.text)) return { kind: ATOMS.get(first.text)!, span: cursor.next().span };
    if (cursor.accept("[")) {
      const body = this.process();
      this.close("]");
      return { kind: "delayable", body, span: cursor.from(first) };
    }
    if (!cursor.accept("(")) return this.startingWithTerm();
    const inner = COMPOSITIONS.has(cursor.peek().text) ? this.replication() : this.process();
    this.close(")");
    return inner;
  }

  private labelled(): Tree.Statement {
    const { cursor } = this;
    const label = cursor.name();
    cursor.expect(":");
    if (cursor.is("|[")) return this.block(label);
    const name = cursor.name("a scope or an instance");
    cursor.expect("(");
    return { kind: "instance", label, name, values: cursor.until(")", this.terms.term), span: cursor.from(name) };
  }

  private replication(): Tree.Statement {
    const { cursor, terms } = this;
    const first = cursor.next();
    cursor.expect(",");
    const name = cursor.name();
    if (!cursor.accept("<") || !cursor.accept("-")) cursor.fail("'<-'");
    const low = terms.term();
    cursor.expect("..");
    const high = terms.term();
    cursor.expect(",");
    const [composition, body] = [COMPOSITIONS.get(first.text)!, this.process()];
    return { kind: "replication", composition, name, low, high, body, span: cursor.from(first) };
  }

  private startingWithTerm(): Tree.Statement {
    const { cursor, terms } = this;
    const first = cursor.peek();
    if (!terms.isAhead) cursor.fail("a process");
    const list = cursor.commas(terms.term);
    if (cursor.accept(":="))
      return { kind: "assign", targets: list, values: cursor.commas(terms.term), span: cursor.from(first) };
    const conditioned = CONDITIONED.get(cursor.peek().text);
    if (!conditioned && !cursor.is("!", "!!", "?", "??"))
      return { kind: "predicates", terms: list, hints: [], span: cursor.from(first) };
    const { text, span } = cursor.next();
    if (list.length > 1) throw new Refusal("syntax", `only one expression can stand before '${text}'`, span);
    if (conditioned) return { kind: conditioned, condition: list[0]!, body: this.prefixed(), span: cursor.from(first) };
    const data = terms.isAhead ? cursor.commas(terms.term) : [];
    const kind = text[0] === "!" ? "send" : "receive";
    return { kind, port: list[0]!, urgent: text.length === 2, data, span: cursor.from(first) };
  }
}
