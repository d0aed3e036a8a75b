/** The declarations of a file. Names may be used before they are declared. */
import type { SourceFile, Span } from "../../source/span.ts";
import { closest } from "../../source/suggest.ts";
import { evaluate, type Variable } from "../expression.ts";
import type { Notation } from "../notation.ts";
import { fail, Outgrown } from "../problem.ts";
import { type Communication, DONE, type Term, termOf, termsUnder } from "../term.ts";
import { Cursor, type Token } from "./cursor.ts";
import { ExpressionParser } from "./expressions.ts";
import { namesInBrackets, type Scope, TermParser } from "./terms.ts";
import { checkUnfolding } from "./unfolding.ts";

/** Tokens that are read again for instantiations. */
const MAX_INSTANTIATED = 2_000_000;

export interface Check {
  readonly sides: readonly [Term, Term];
  readonly span: Span;
}

interface Definition {
  readonly name: Token;
  readonly formals: readonly Token[];
  /** The position of its body among the tokens. */
  readonly at: number;
}

interface Instance {
  readonly name: Token;
  readonly actuals: readonly Variable[];
  body: Term;
}

export function suggestionFor(name: string, known: Iterable<string>): string | undefined {
  const near = closest(name, known);
  return near && `did you mean '${near}'?`;
}

export class TermFile {
  /** In the order of their declarations. */
  readonly variables = new Map<string, Variable>();
  readonly checks: Check[] = [];
  readonly span: Span;
  readonly time: Variable;
  init?: Term;
  private readonly cursor: Cursor;
  private readonly communications: Communication[] = [];
  private readonly definitions = new Map<string, Definition>();
  private readonly instances = new Map<string, Instance>();

  /** With a `partner`, the two share the variables that both declare. Throws a `Problem`. */
  constructor(
    file: SourceFile,
    readonly notation: Notation,
    private readonly partner?: TermFile,
  ) {
    this.span = { file, start: 0, end: 0 };
    this.time = partner?.time ?? { name: "time", span: this.span, initial: 0, role: "time" };
    this.cursor = new Cursor({ file, start: 0, end: file.text.length }, notation);
    const later: (() => void)[] = [];
    while (this.cursor.token.kind !== "end") this.declaration(later);
    for (const read of later) read();
    this.instantiate();
    const bodies = [...this.instances.values()].map(({ body }) => body);
    checkUnfolding(termsUnder([...bodies, ...this.checks.flatMap(({ sides }) => sides), this.init ?? DONE]));
  }

  variable({ text, span }: Token): Variable {
    const variable = text === "time" ? this.time : this.variables.get(text);
    if (variable) return variable;
    const suggestion = suggestionFor(text, this.variables.keys()) ?? `declare it: var ${text}`;
    return fail("undeclared-variable", `there is no variable '${text}'`, span, suggestion);
  }

  /** The process of that name, or else the one that the file starts with. */
  top(name?: string): Term | undefined {
    if (name === undefined) return this.init;
    const definition = this.definitions.get(name);
    if (!definition)
      fail("no-top", `there is no process '${name}'`, this.span, suggestionFor(name, this.definitions.keys()));
    const { span } = definition.name;
    if (definition.formals.length > 0) fail("no-top", `'${name}' has parameters, so it cannot be the top`, span);
    return termOf({ kind: "call", name, span, callee: this.instance(definition.name, []) });
  }

  private declaration(later: (() => void)[]): void {
    const { cursor } = this;
    const { token } = cursor;
    if (cursor.accept("var")) cursor.list(() => this.declareVariable());
    else if (this.notation.hasActions && cursor.accept("comm")) this.declareCommunication();
    else if (cursor.accept("proc")) {
      const [name, formals] = [cursor.name("the name of a process"), namesInBrackets(cursor)];
      const twice = formals.find(({ text }, at) => formals.findIndex((each) => each.text === text) < at);
      if (twice || this.definitions.has(name.text)) declaredTwice(twice ?? name);
      cursor.expect("=");
      this.definitions.set(name.text, { name, formals, at: this.skipTerm() });
      const standIns = formals.map(({ text, span }) => ({ name: `${name.text}:${text}`, span }));
      later.push(() => this.instance(name, standIns));
    } else if (cursor.accept("check")) {
      const [left, , right] = [this.skipTerm(), cursor.expect("~"), this.skipTerm()];
      const span = cursor.since(token.span);
      later.push(() => this.checks.push({ sides: [this.termAt(left), this.termAt(right)], span }));
    } else if (cursor.accept("init")) {
      const at = this.skipTerm();
      later.push(() => {
        if (this.init) fail("declared-twice", "a file has one 'init'", token.span, "join the two with ||");
        this.init = this.termAt(at);
      });
    } else cursor.unexpected("an operator, or 'var', 'proc', 'check' or 'init'");
    cursor.accept(";");
  }

  private declareVariable(): void {
    const { cursor } = this;
    const name = cursor.name("the name of a variable");
    if (name.text === "time") fail("declared-twice", "'time' is predefined", name.span);
    if (this.variables.has(name.text)) declaredTwice(name);
    const own: Variable = { name: name.text, span: name.span };
    if (cursor.accept("in")) {
      const [low, , high] = [this.constant(), cursor.expect(".."), this.constant()];
      if (low > high) fail("empty-range", `the range of '${name.text}' is empty`, cursor.since(name.span));
      own.range = [low, high];
    }
    if (cursor.accept("=")) own.initial = this.constant();
    const shared = this.partner?.variables.get(name.text);
    if (shared && own.range) {
      const bounds = [...own.range, ...(shared.range ?? [])];
      shared.range = [Math.min(...bounds), Math.max(...bounds)];
    }
    this.variables.set(name.text, shared ?? own);
  }

  private constant(): number {
    const { span } = this.cursor.token;
    const refuse = (): never => fail("not-constant", "this must be a 32-bit constant", this.cursor.since(span));
    try {
      return evaluate(new ExpressionParser(this.cursor, refuse).expression(true), new Map()) ?? refuse();
    } catch (thrown) {
      if (thrown instanceof Outgrown) refuse();
      throw thrown;
    }
  }

  private declareCommunication(): void {
    const { cursor } = this;
    const action = (): Token => cursor.name("an action");
    const [one, , other, , result] = [action(), cursor.expect("|"), action(), cursor.expect("->"), action()];
    const names = [one.text, other.text] as const;
    if (this.communications.some((each) => String(each.names.toSorted()) === String(names.toSorted())))
      declaredTwice({ ...one, text: names.join(" | ") });
    this.communications.push({ names, result: result.text });
  }

  /** Checks only its syntax, and tells where it began. */
  private skipTerm(): number {
    const { at } = this.cursor;
    const variable = ({ text, span }: Token): Variable => ({ name: text, span });
    this.termIn({ communications: [], variable, assigned: variable, callee: () => ({ body: DONE }) });
    return at;
  }

  private termIn(scope: Scope): Term {
    return this.cursor.nested(() => new TermParser(this.cursor, scope).term());
  }

  private termAt(at: number, bound = new Map<string, Variable>()): Term {
    const variable = (name: Token): Variable => bound.get(name.text) ?? this.variable(name);
    const assigned = (name: Token): Variable =>
      variable(name).role ? fail("read-only", "'time' can only be read, in an expression", name.span) : variable(name);
    this.cursor.at = at;
    const callee = (name: Token, actuals: readonly Variable[]) => this.instance(name, actuals);
    return this.termIn({ communications: this.communications, variable, assigned, callee });
  }

  private instance(name: Token, actuals: readonly Variable[]): Instance {
    const { text, span } = name;
    const formals = this.definitions.get(text)?.formals;
    if (!formals)
      fail("undeclared-process", `there is no process '${text}'`, span, suggestionFor(text, this.definitions.keys()));
    if (formals.length !== actuals.length)
      fail("argument-count", `'${text}' takes ${formals.length} variables, not ${actuals.length}`, span);
    const key = `${text} ${actuals.map((each) => each.name)}`;
    if (!this.instances.has(key)) this.instances.set(key, { name, actuals, body: DONE });
    return this.instances.get(key)!;
  }

  /** Each instantiation reads the body again, with its own variables. */
  private instantiate(): void {
    let work = 0;
    for (const instance of this.instances.values()) {
      const { formals, at } = this.definitions.get(instance.name.text)!;
      instance.body = this.termAt(at, new Map(formals.map(({ text }, index) => [text, instance.actuals[index]!])));
      work += this.cursor.at - at;
      if (work > MAX_INSTANTIATED)
        fail("too-large", `instantiations make more than ${MAX_INSTANTIATED} tokens`, instance.name.span);
    }
  }
}

function declaredTwice({ text, span }: Token): never {
  return fail("declared-twice", `'${text}' is declared twice`, span);
}
