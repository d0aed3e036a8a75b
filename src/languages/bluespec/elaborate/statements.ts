/**
 * Runs statements. Loops are unrolled. Under a condition that is not known yet both branches run, and each variable
 * becomes a choice between its two values.
 */

import { any, FALSE, not, or, type Term, TRUE } from "../../../model/bits/terms.ts";
import { once } from "../../../source/once.ts";
import type { Span } from "../../../source/span.ts";
import type { Effect, Relation } from "../design.ts";
import { didYouMean, fail, LIMITS } from "../problem.ts";
import type { Attribute, Expression, Statement } from "../syntax.ts";
import { relationOf } from "./attributes.ts";
import { choose, under } from "./choose.ts";
import { type Context, inPath } from "./context.ts";
import { conditionOf, conform, convert, expect, plain, read, settled, staticNumber, staticValue } from "./convert.ts";
import { evaluate, replaced } from "./expressions.ts";
import { andThen, branch } from "./guards.ts";
import { filtered, match, type Tested, test } from "./patterns.ts";
import { routineValue } from "./routines.ts";
import { type Binding, Scope } from "./scope.ts";
import { isVariable, learn, membersOf, resolve, type Type, typeOfName, typeText, UNKNOWN, VOID } from "./types.ts";
import {
  action,
  MISSING,
  mismatch,
  NOTHING,
  type Of,
  type Rule,
  requirement,
  typeOf,
  undetermined,
  type Value,
  vector,
} from "./values.ts";

export interface Purpose {
  readonly role: "value" | "action" | "actionvalue" | "rules" | "interface" | "module";
  /** Of the result. */
  readonly type: Type;
  /** A function's, to which its result may be assigned. */
  readonly name?: string;
  /** A module's, and where it was instantiated. */
  readonly path?: string;
  readonly site?: Span;
}

type Kind<Name> = Extract<Statement, { kind: Name }>;

export class Frame {
  private readonly effects: Effect[] = [];
  private readonly rules: Rule[] = [];
  private readonly relations: Relation<Rule | string>[] = [];
  private readonly members = new Map<string, () => Value>();
  private result?: Value;
  private acts = false;
  /** The variable that a module ends by returning. An instance of that name has the module's own interface. */
  private returnedName?: string;
  /** When the present statement runs, and when a `return` has. */
  private path: Term = TRUE;
  private returned: Term = FALSE;
  /** What the declarations of the present block hide. */
  private hidden = new Map<string, Binding | undefined>();
  /** How many blocks are around the present statement. */
  private depth = 0;

  constructor(
    private readonly scope: Scope,
    private readonly context: Context,
    private readonly purpose: Purpose,
  ) {
    scope.isChanging = true;
  }

  valueOf(body: readonly Statement[], span: Span): Value {
    this.run(body);
    const { role, type } = this.purpose;
    const { result, effects } = this;
    const isAction = this.acts || role !== "value" || (!result && (type.name === "ActionValue" || type.isOpen));
    if (!isAction) return result ?? fail("no-value", "this never returns a value", span);
    const wrapsAction = result?.kind === "action" && role === "value";
    return wrapsAction ? action([...effects, ...result.effects], result.result) : action(effects, result ?? NOTHING);
  }

  rulesOf(body: readonly Statement[]): Value {
    this.run(body);
    // The block may be made many times, and its attributes are about its own rules each time.
    const own = (member: Rule | string): Rule | string => {
      const named = this.rules.filter(({ name }) => name === member);
      return named.length === 1 ? named[0]! : member;
    };
    const relations = this.relations.map((each) => ({ ...each, groups: each.groups.map((group) => group.map(own)) }));
    return { kind: "rules", rules: this.rules, relations };
  }

  interfaceOf(body: readonly Statement[], span: Span): Value {
    const last = body.at(-1);
    if (last?.kind === "return" && last.value.kind === "name") this.returnedName = last.value.name;
    this.run(body);
    const { type } = this.purpose;
    const value: Of<"interface"> = { kind: "interface", type, members: this.members };
    if (this.result || isVariable(type)) return this.result ?? value;
    return conform(value, type, span);
  }

  note(attributes: readonly Attribute[]): void {
    const relations = attributes.flatMap((attribute) => relationOf(attribute, (text) => this.value(text)) ?? []);
    if (relations[0]) this.addRules({ rules: [], relations }, relations[0].span);
  }

  private value(expression: Expression): Value {
    return evaluate(expression, this.scope, this.context);
  }

  /** These tell whether a `return` has certainly run. */
  private run(body: readonly Statement[]): boolean {
    return body.some((statement) => this.step(statement));
  }

  private block(work: () => boolean, bindings?: Tested["bindings"]): boolean {
    const outer = this.hidden;
    this.hidden = new Map();
    this.depth++;
    for (const [name, binding] of bindings ?? []) this.declare(name, binding);
    const hasReturned = work();
    for (const [name, binding] of this.hidden)
      binding ? this.scope.values.set(name, binding) : this.scope.values.delete(name);
    this.hidden = outer;
    this.depth--;
    return hasReturned;
  }

  private declare(name: string, binding: Binding): void {
    if (!this.hidden.has(name)) this.hidden.set(name, this.scope.values.get(name));
    this.scope.values.set(name, binding);
  }

  private step(statement: Statement): boolean {
    const { span } = statement;
    const { scope, context } = this;
    context.spend(span);
    switch (statement.kind) {
      case "block":
        return this.block(() => this.run(statement.body));
      case "group":
        return this.run(statement.body);
      case "if": {
        const { yes, no } = statement;
        return this.fork(
          test(statement.test, scope, context),
          () => this.step(yes),
          () => no !== undefined && this.step(no),
          span,
        );
      }
      case "case":
        return this.arms(statement, this.value(statement.subject), 0);
      case "while":
        for (;;) {
          const goesOn = conditionOf(this.value(statement.test), statement.test.span);
          if (goesOn === FALSE) return false;
          if (goesOn !== TRUE)
            fail("not-static", "the condition of a loop must be known during elaboration", statement.test.span);
          if (this.block(() => this.step(statement.body))) return true;
        }
      case "return":
        this.give(this.value(statement.value), statement.value.span);
        this.returned = or(this.returned, this.path);
        return true;
      case "do": {
        const { value } = statement;
        const result = this.perform(this.value(value), UNKNOWN, nameOf(value), span);
        // Such a block needs no `return` before it.
        if (value.kind === "block" && value.role === "actionvalue") this.give(result, span);
        break;
      }
      case "declare":
        this.declare(statement.name, this.declared(statement));
        break;
      case "assign":
        this.assignment(statement);
        break;
      case "match": {
        const given = this.value(statement.value);
        const value = statement.runs ? this.perform(given, UNKNOWN, nameOf(statement.value), span) : given;
        for (const [name, binding] of match(statement.pattern, value, scope, context).bindings)
          this.declare(name, binding);
        break;
      }
      case "routine":
        this.define(statement);
        break;
      case "rule": {
        const guard = statement.guard && test(statement.guard, scope, context);
        const frame = new Frame(new Scope(scope, guard?.bindings), context, { role: "action", type: VOID });
        const { effects } = frame.valueOf(statement.body, span) as Of<"action">;
        const rule = { name: statement.name, effects: [requirement(guard?.term ?? TRUE, span), ...effects], span };
        this.addRules({ rules: [rule], relations: [] }, span);
        break;
      }
      case "attributes":
        this.note(statement.attributes);
    }
    return false;
  }

  private fork({ term, bindings }: Tested, yes: () => boolean, no: () => boolean, span: Span): boolean {
    if (term === TRUE || term === FALSE) return term === TRUE ? this.block(yes, bindings) : this.block(no);
    const { scope, path } = this;
    const before = scope.values;
    const [first, second] = [term, not(term)].map((condition, index) => {
      scope.values = new Map(before);
      this.path = andThen(path, condition);
      return { hasReturned: index === 0 ? this.block(yes, bindings) : this.block(no), values: scope.values };
    }) as [Outcome, Outcome];
    this.path = path;
    for (const name of new Set([...first.values.keys(), ...second.values.keys()])) {
      const [a, b] = [first, second].map(({ values }) => values.get(name) ?? scope.parent!.binding(name)!) as [
        Binding,
        Binding,
      ];
      if (a === b || first.hasReturned) continue;
      scope.values.set(name, second.hasReturned ? a : { ...a, value: choose(term, a.value, b.value, span) });
    }
    return first.hasReturned && second.hasReturned;
  }

  private arms(statement: Kind<"case">, subject: Value, from: number): boolean {
    const { scope, context } = this;
    for (let index = from; index < statement.arms.length; index++) {
      const { patterns, filter, body } = statement.arms[index]!;
      const tests = patterns.map((pattern) => match(pattern, subject, scope, context));
      const either = {
        term: tests.length > 0 ? any(tests.map(({ term }) => term)) : TRUE,
        bindings: tests[0]?.bindings ?? new Map(),
      };
      const tested = filtered(either, filter, scope, context);
      if (tested.term !== FALSE)
        return this.fork(
          tested,
          () => this.step(body),
          () => this.arms(statement, subject, index + 1),
          body.span,
        );
    }
    // No arm fits, so a value is `?`.
    if (statement.arms.some(({ body }) => body.kind === "return")) this.result ??= MISSING;
    return false;
  }

  private get active(): Term {
    return branch(this.returned, FALSE, this.path);
  }

  private give(given: Value, span: Span): void {
    const { type, role } = this.purpose;
    if (role === "module") this.needStatic("a module's interface", span);
    const value = type.name === "ActionValue" && given.kind !== "action" ? given : convert(given, type, span);
    // Where no action is returned, there is none.
    const otherwise =
      this.result && this.result !== MISSING ? this.result : value.kind === "action" ? action([], MISSING) : MISSING;
    this.result = choose(this.active, value, otherwise, span);
  }

  private needStatic(what: string, span: Span): void {
    if (this.path !== TRUE)
      fail("not-static", `${what} cannot depend on a condition that is not known during elaboration`, span);
  }

  private addRules(rules: Omit<Of<"rules">, "kind">, span: Span): void {
    const { role, path, site } = this.purpose;
    if (role !== "module" && role !== "rules")
      fail("misplaced", "a rule belongs in a module, or between 'rules' and 'endrules'", span);
    const own = rules.rules.map((rule) => ({ ...rule, effects: [requirement(this.path, span), ...rule.effects] }));
    if (role === "module") this.context.addRules({ rules: own, relations: rules.relations }, path!, site!);
    else {
      this.rules.push(...own);
      this.relations.push(...rules.relations);
    }
  }

  /** Instantiates a module, or does an action. */
  private perform(given: Value, type: Type, name: string, span: Span): Value {
    const { role, path, site } = this.purpose;
    if (role === "module") {
      this.needStatic("an instance", span);
      const { build } = expect("module", "a module", given, span);
      const isTransparent = name === "_";
      const own = isTransparent ? path! : this.context.unique("instance", inPath(path!, name));
      return build(type, own, span.file === this.context.library ? site! : span);
    }
    const value = settled(convert(given, typeOfName("ActionValue", [type]), span));
    if (value.kind !== "action" || role === "rules" || role === "interface")
      return mismatch(role === "rules" ? "a rule" : "an Action", value, span);
    this.acts = true;
    this.context.spend(span, value.effects.length);
    // The conditions around an action that does nothing must still be ready.
    const effects = value.effects.length > 0 ? value.effects : [requirement(TRUE, span)];
    for (const effect of under(this.active, effects)) this.effects.push(effect);
    return value.result;
  }

  private declared({ name, type: written, dimensions, value: source, runs, span }: Kind<"declare">): Binding {
    const isReturned =
      runs && this.depth === 0 && name === this.returnedName && !this.purpose.type.isOpen && dimensions.length === 0;
    const element = written ? resolve(written, this.scope) : isReturned ? this.purpose.type : UNKNOWN;
    const type = dimensions.reduce((inner) => typeOfName("Array", [inner]), element);
    const lengths = dimensions.map((each) =>
      each.kind === "fill" ? undefined : staticNumber(this.value(each), "a length", each.span),
    );
    if (
      lengths.some((length = 0) => length < 0) ||
      lengths.reduce((product: number, length = 1) => product * length, 1) > LIMITS.elements
    )
      fail("out-of-range", `an array may have from 0 to ${LIMITS.elements} elements`, span);
    if (!source)
      return {
        type,
        value: lengths.reduceRight(
          (item, length) => vector(new Array(length ?? 0).fill(item), true),
          undetermined(element, span),
        ),
      };
    const given = this.value(source);
    let value = convert(runs ? this.perform(given, type, name, source.span) : given, type, source.span);
    if (written && type.isOpen && written.name !== "_") {
      value = settled(value);
      learn(type, typeOf(type.definition?.kind === "interface" ? value : read(value)), this.scope);
    }
    if (value.kind === "vector" && (lengths[0] ?? value.items.length) !== value.items.length)
      fail("type-mismatch", `expected ${lengths[0]} elements, but this has ${value.items.length}`, source.span);
    return { value, type: written ? type : undefined };
  }

  private assignment({ target, value: source, runs, span }: Kind<"assign">): void {
    const given = this.value(source);
    const isResult = target.kind === "name" && target.name === this.purpose.name && !this.scope.values.has(target.name);
    if (isResult) this.give(runs ? this.perform(given, UNKNOWN, "", span) : given, source.span);
    else {
      const type = this.typeAt(target);
      this.assign(
        target,
        convert(runs ? this.perform(given, type, this.nameAt(target), source.span) : given, type, source.span),
      );
    }
  }

  private variable({ name, span }: { name: string; span: Span }): Binding {
    const names = (): string[] => this.scope.namesIn((each) => each.values);
    return (
      this.scope.binding(name) ??
      fail("unknown-name", `there is no variable '${name}'`, span, didYouMean(name, names()))
    );
  }

  private typeAt(target: Expression): Type {
    if (target.kind === "name") {
      const { type, value } = this.variable(target);
      const isRegister = value.kind === "interface" && value.members.has("_write");
      if (
        isRegister &&
        type?.definition &&
        this.purpose.role.startsWith("action") &&
        !this.scope.values.has(target.name)
      )
        fail("misplaced", `'${target.name}' is a register`, target.span, "write to it with <=");
      return type ?? (isRegister ? UNKNOWN : typeOf(value));
    }
    if (target.kind !== "field" && target.kind !== "index")
      fail("syntax", "only a variable, or a part of one, can be assigned", target.span);
    const base = this.typeAt(target.base);
    if (target.kind === "field") return membersOf(base).get(target.name) ?? UNKNOWN;
    return base.name === "Vector" || base.name === "Array" ? base.parameters.at(-1)! : UNKNOWN;
  }

  private nameAt(target: Expression): string {
    if (target.kind === "index")
      return `${this.nameAt(target.base)}[${staticValue(plain(this.value(target.index))) ?? ""}]`;
    return target.kind === "field" ? `${this.nameAt(target.base)}.${target.name}` : nameOf(target);
  }

  private assign(target: Expression, value: Value): void {
    if (target.kind === "name") this.scope.values.set(target.name, { type: this.variable(target).type, value });
    else if (target.kind === "field" || target.kind === "index")
      this.assign(target.base, replaced(target, this.value(target.base), value, this.scope, this.context));
  }

  private define({ routine, span }: Kind<"routine">): void {
    const home = this.scope.snapshot();
    const { name, role } = routine;
    const { type, role: own } = this.purpose;
    const value = once(() => routineValue(routine, home, this.context));
    if (role !== "method") {
      const binding = lazily(value);
      if (routine.parameters.length > 0) home.values.set(name, binding);
      this.declare(name, binding);
      return;
    }
    if (own !== "module" && own !== "interface")
      fail("misplaced", "a method belongs in a module or an interface", span);
    this.needStatic("a method", span);
    if (!isVariable(type) && !membersOf(type).has(name))
      fail(
        "unknown-name",
        `${typeText(type)} has no member '${name}'`,
        routine.span,
        didYouMean(name, membersOf(type).keys()),
      );
    if (this.members.has(name)) fail("duplicate-name", `'${name}' is already defined`, routine.span);
    this.members.set(name, value);
  }
}

interface Outcome {
  readonly hasReturned: boolean;
  readonly values: Map<string, Binding>;
}

export function lazily(make: () => Value): Binding {
  return {
    get value(): Value {
      return make();
    },
  };
}

/** An instance without a name is called after its module. Rules that are added belong to the module that adds them. */
function nameOf(expression: Expression): string {
  if (expression.kind === "call") return nameOf(expression.callee);
  return expression.kind !== "name" ? "instance" : expression.name === "addRules" ? "_" : expression.name;
}
