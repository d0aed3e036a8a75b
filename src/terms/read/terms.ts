/** Process terms, in either notation. */
import { joinSpans } from "../../source/span.ts";
import { holds, not, type Variable } from "../expression.ts";
import { type Communication, type Edge, type Kind, type Parts, type Term, termOf } from "../term.ts";
import type { Cursor, Token } from "./cursor.ts";
import { ExpressionParser } from "./expressions.ts";

export interface Scope {
  readonly communications: readonly Communication[];
  variable(name: Token): Variable;
  assigned(name: Token): Variable;
  callee(name: Token, actuals: readonly Variable[]): { body: Term };
}

const DECLARATIONS = ["var", "proc", "check", "init", "comm", ""];

const kindIn = (table: Readonly<Record<string, Kind>>, { text }: Token): Kind | undefined =>
  Object.hasOwn(table, text) ? table[text] : undefined;

export class TermParser {
  private readonly expressions: ExpressionParser;

  constructor(
    private readonly cursor: Cursor,
    private readonly scope: Scope,
  ) {
    this.expressions = new ExpressionParser(cursor, (name) => scope.variable(name));
  }

  term(level = 0): Term {
    const { cursor } = this;
    const operators = cursor.notation.levels[level];
    if (!operators) return this.unit();
    const links: Parts[] = [];
    for (;;) {
      const { span } = cursor.token;
      let term = this.term(level + 1);
      // A semicolon may also end a declaration.
      if (cursor.token.text === ";" && DECLARATIONS.includes(cursor.following!)) cursor.take();
      const kind = kindIn(operators, cursor.token);
      if (!kind && links.every((link) => link.kind === "choice"))
        return alternatives([...links.map(({ first }) => first!), term]);
      if (!kind) {
        for (const link of links.reverse()) term = termOf({ ...link, second: term, span: cursor.since(link.span) });
        return term;
      }
      cursor.take();
      if (kind !== "sequence" && kind !== "choice") cursor.deepen();
      const value = kind === "timeout" || kind === "watchdog" ? this.expressions.bracketed() : undefined;
      links.push({ kind, span, first: term, value, communications: this.scope.communications });
    }
  }

  private unit(): Term {
    const { cursor } = this;
    const { token } = cursor;
    return cursor.nested(() => {
      if (token.text === "(") return cursor.within("(", ")", () => this.term());
      if (token.text === "cover" && cursor.following?.startsWith('"')) return this.cover();
      const kind = kindIn(cursor.notation.prefixes, token);
      if (kind) cursor.take();
      const parts = kind ? { kind, ...this.operands(kind) } : this.named();
      return termOf({ ...parts, span: cursor.since(token.span) });
    });
  }

  private cover(): Term {
    const { span } = this.cursor.take();
    const { value, ...parts } = this.operands("assert");
    return termOf({
      ...parts,
      kind: "assert",
      value: not(holds(value!)),
      isCover: true,
      span: this.cursor.since(span),
    });
  }

  private operands(kind: Kind): Partial<Parts> {
    const { cursor, expressions } = this;
    switch (kind) {
      case "follow":
        return this.assignment();
      case "delay":
        return { value: expressions.bracketed() };
      case "if": {
        const [value, first] = [expressions.bracketed(), this.unit()];
        return {
          value,
          first,
          second: cursor.accept("else") ? this.unit() : termOf({ kind: "skip", span: first.span }),
        };
      }
      case "assert": {
        const name = cursor.token.kind === "string" ? cursor.take().text.slice(1, -1) : undefined;
        return { name, value: expressions.bracketed(), first: this.unit() };
      }
      case "wait":
      case "while":
      case "emit":
        return { value: expressions.bracketed(), first: this.unit() };
      case "event":
        return { events: cursor.within("(", ")", () => this.events()), first: this.unit() };
      case "block":
      case "hide": {
        const names = () => (cursor.token.text === "}" ? [] : cursor.list(() => cursor.name("an action").text));
        return { names: cursor.within("{", "}", names), first: this.unit() };
      }
      case "any":
      case "repeat":
      case "star":
      case "urgent":
      case "group":
        return { first: this.unit() };
      default:
        return {};
    }
  }

  private events(): Parts["events"] {
    const { cursor } = this;
    const events = [];
    do {
      const edge: Edge = cursor.accept("posedge") ? "posedge" : cursor.accept("negedge") ? "negedge" : "change";
      const variable = this.scope.assigned(cursor.name("a variable"));
      variable.isAwaited = true;
      events.push({ edge, variable });
    } while (cursor.accept(",") || cursor.accept("or"));
    return events;
  }

  /** An assignment or a call. */
  private named(): Omit<Parts, "span"> {
    const { cursor, scope } = this;
    const { hasActions } = cursor.notation;
    if (cursor.token.kind !== "name") cursor.unexpected("a term");
    if (hasActions && cursor.following === ":") {
      const [action] = [cursor.take(), cursor.take()];
      return { kind: "assign", name: action.text, ...this.assignment() };
    }
    if (["=", ":=", "<=", "=="].includes(cursor.following!)) return { kind: "assign", ...this.assignment() };
    const name = cursor.take();
    const actuals = namesInBrackets(cursor).map((each) => scope.assigned(each));
    return { kind: "call", name: name.text, callee: scope.callee(name, actuals) };
  }

  private assignment(): Pick<Parts, "target" | "value"> {
    const target = this.scope.assigned(this.cursor.name("a variable"));
    this.cursor.expect(this.cursor.notation.becomes);
    return { target, value: this.expressions.expression(true) };
  }
}

/** A balanced tree, so that a wide choice is not a deep one. */
function alternatives(terms: readonly Term[]): Term {
  if (terms.length === 1) return terms[0]!;
  const half = terms.length >> 1;
  const [first, second] = [alternatives(terms.slice(0, half)), alternatives(terms.slice(half))];
  return termOf({ kind: "choice", first, second, span: joinSpans(first.span, second.span) });
}

/** The parameters of a process, or what is passed for them. */
export function namesInBrackets(cursor: Cursor): Token[] {
  if (!cursor.notation.hasActions || cursor.token.text !== "(") return [];
  return cursor.within("(", ")", () => (cursor.token.text === ")" ? [] : cursor.list(() => cursor.name("a variable"))));
}
