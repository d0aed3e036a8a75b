/** Makes the instructions of a function. What has effects is taken out of expressions, in the order of evaluation. */
import type { Span } from "../../../source/span.ts";
import type { Expression, Func, Place, Statement, Type, Variable } from "../cpp/core.ts";
import type { Branch, Code, Instruction, Jump, Loop } from "./code.ts";
import { hasEffects, placeHasEffects } from "./effects.ts";
import { BOOL } from "./types.ts";

const codes = new WeakMap<Func, Code>();

export function codeOf(func: Func): Code {
  if (!codes.has(func)) codes.set(func, new Flattener(func).code());
  return codes.get(func)!;
}

/** What a jump may have to leave. */
type Scope =
  | { readonly kind: "finally"; readonly cleanup: readonly Statement[] }
  | { readonly kind: "loop" | "switch"; readonly breaks: Jump[]; readonly continues: Jump[]; isLeft: boolean };

class Flattener {
  private readonly instructions: Instruction[] = [];
  private readonly loops: Loop[] = [];
  private readonly temporaries = new Set<Variable>();
  private scopes: Scope[] = [];

  constructor(private readonly func: Func) {}

  code(): Code {
    this.statements(this.func.body);
    this.add({ kind: "return", span: this.func.span });
    return { function: this.func, instructions: this.instructions, loops: this.loops };
  }

  private add<Added extends Instruction>(instruction: Added): Added {
    this.instructions.push(instruction);
    return instruction;
  }

  private get here(): number {
    return this.instructions.length;
  }

  private jump(span: Span, to = 0): Jump {
    return this.add({ kind: "jump", to, span });
  }

  private branch(test: Expression, of: Branch["of"], span = test.span): Branch {
    return this.add({ kind: "branch", test: this.expression(test), of, otherwise: 0, span });
  }

  private statements(statements: readonly Statement[]): void {
    for (const statement of statements) this.statement(statement);
  }

  private statement(statement: Statement): void {
    const { span } = statement;
    switch (statement.kind) {
      case "evaluate":
        this.discard(statement.value);
        break;
      case "declare":
        this.add({ ...statement, value: statement.value && this.expression(statement.value) });
        break;
      case "assign": {
        const value = this.before(statement.value, placeHasEffects(statement.place));
        this.add({ ...statement, value, place: this.place(statement.place) });
        break;
      }
      case "copy": {
        const from = this.placeBefore(statement.from, placeHasEffects(statement.place));
        this.add({ ...statement, from, place: this.place(statement.place) });
        break;
      }
      case "zero":
        this.add({ ...statement, place: this.place(statement.place) });
        break;
      case "become":
        this.add({ ...statement, object: this.place(statement.object) });
        break;
      case "free":
        this.add({ ...statement, pointer: this.expression(statement.pointer) });
        break;
      case "block":
        this.statements(statement.body);
        break;
      case "finally":
        this.within({ kind: "finally", cleanup: statement.cleanup }, statement.body);
        this.statements(statement.cleanup);
        break;
      case "if":
        this.either(
          this.branch(statement.test, "if"),
          () => this.statements(statement.yes),
          () => this.statements(statement.no),
          span,
        );
        break;
      case "loop":
        this.loop(statement);
        break;
      case "switch":
        this.switch(statement);
        break;
      case "break":
      case "continue":
        this.leave(statement.kind, span);
        break;
      case "return": {
        const cleansUp = this.scopes.some(({ kind }) => kind === "finally");
        const value = statement.value && this.before(statement.value, cleansUp);
        this.unwind(0);
        this.add({ kind: "return", value: value?.type.kind === "void" ? undefined : value, span });
      }
    }
  }

  private within(scope: Scope, body: readonly Statement[]): void {
    this.scopes.push(scope);
    this.statements(body);
    this.scopes.pop();
  }

  private either(branch: Branch, yes: () => void, no: () => void, span: Span): void {
    yes();
    const skip = this.jump(span);
    branch.otherwise = this.here;
    no();
    skip.to = this.here;
  }

  private loop({ test, testFirst, body, step, span }: Extract<Statement, { kind: "loop" }>): void {
    const scope: Scope = { kind: "loop", breaks: [], continues: [], isLeft: false };
    const head = this.here;
    let exit = test && testFirst ? this.branch(test, "loop") : undefined;
    this.within(scope, body);
    for (const jump of scope.continues) jump.to = this.here;
    this.statements(step);
    if (test && !testFirst) exit = this.branch(test, "loop");
    this.loops.push({ head, end: this.here, hasTest: test !== undefined, endless: !test && !scope.isLeft, span });
    this.jump(span, head);
    if (exit) exit.otherwise = this.here;
    for (const jump of scope.breaks) jump.to = this.here;
  }

  private switch({ value, cases, span }: Extract<Statement, { kind: "switch" }>): void {
    const left = this.before(value, true);
    const entries = cases.map((each) => {
      if (each.value === undefined) return undefined;
      const right: Expression = { kind: "integer", value: each.value, type: left.type, span: each.span };
      const test: Expression = { kind: "compare", operator: "==", left, right, type: BOOL, span: each.span };
      const branch = this.branch(test, "case");
      const jump = this.jump(each.span);
      branch.otherwise = this.here;
      return jump;
    });
    const other = this.jump(span);
    const scope: Scope = {
      kind: "switch",
      breaks: entries.includes(undefined) ? [] : [other],
      continues: [],
      isLeft: false,
    };
    for (const [at, each] of cases.entries()) {
      (entries[at] ?? other).to = this.here;
      this.within(scope, each.body);
    }
    for (const jump of scope.breaks) jump.to = this.here;
  }

  private leave(how: "break" | "continue", span: Span): void {
    const depth = this.scopes.findLastIndex(({ kind }) => kind === "loop" || (kind === "switch" && how === "break"));
    const scope = this.scopes[depth] as Exclude<Scope, { kind: "finally" }>;
    this.unwind(how === "break" ? depth : depth + 1);
    (how === "break" ? scope.breaks : scope.continues).push(this.jump(span));
  }

  /** Leaves all scopes from that depth on. */
  private unwind(depth: number): void {
    const { scopes } = this;
    for (let at = scopes.length - 1; at >= depth; at--) {
      const scope = scopes[at]!;
      this.scopes = scopes.slice(0, at);
      if (scope.kind === "finally") this.statements(scope.cleanup);
      else scope.isLeft = true;
    }
    this.scopes = scopes;
  }

  private discard(expression: Expression): void {
    const value = this.expression(expression);
    if (!this.isSettled(value)) this.add({ kind: "evaluate", value, span: value.span });
  }

  /** Whether nothing that runs later can change its value. */
  private isSettled(value: Expression): boolean {
    if (value.kind === "address") return value.place.kind === "variable";
    if (value.kind === "load") return value.place.kind === "variable" && this.temporaries.has(value.place.variable);
    return ["integer", "double", "text", "null", "function", "nothing"].includes(value.kind);
  }

  /** Calls `emit` with a new temporary, if the expression has a value, and gives what reads that. */
  private into({ type, span }: Expression, emit: (result: Variable | undefined) => void): Expression {
    if (type.kind === "void") {
      emit(undefined);
      return { kind: "nothing", type, span };
    }
    const variable: Variable = { name: "", type, span, global: false, constant: true };
    this.temporaries.add(variable);
    emit(variable);
    return { kind: "load", place: { kind: "variable", variable, type, span }, type, span };
  }

  private give(variable: Variable | undefined, expression: Expression): void {
    if (variable) this.add({ kind: "declare", variable, value: this.expression(expression), span: expression.span });
    else this.discard(expression);
  }

  /** If effects follow, the value is taken now. */
  private before(expression: Expression, effectsFollow: boolean): Expression {
    const value = this.expression(expression);
    return effectsFollow && !this.isSettled(value) ? this.into(value, (result) => this.give(result, value)) : value;
  }

  private placeBefore(place: Place, effectsFollow: boolean): Place {
    const flat = this.place(place);
    if (!effectsFollow || flat.kind === "variable") return flat;
    const { type, span } = place;
    const address: Expression = { kind: "address", place: flat, type: { kind: "pointer", to: type }, span };
    return { kind: "target", pointer: this.before(address, true), type, span };
  }

  private operands(operands: readonly Expression[]): Expression[] {
    const last = operands.findLastIndex(hasEffects);
    return operands.map((operand, at) => this.before(operand, at < last));
  }

  private place(place: Place): Place {
    if (!placeHasEffects(place)) return place;
    switch (place.kind) {
      case "variable":
        return place;
      case "field":
        return { ...place, object: this.place(place.object) };
      case "element": {
        const array = this.placeBefore(place.array, hasEffects(place.index));
        return { ...place, array, index: this.expression(place.index) };
      }
      case "target":
        return { ...place, pointer: this.expression(place.pointer) };
    }
  }

  private expression(node: Expression): Expression {
    if (!hasEffects(node)) return node;
    const { span } = node;
    switch (node.kind) {
      case "load":
      case "address":
        return { ...node, place: this.place(node.place) };
      case "convert":
      case "cast":
        return { ...node, operand: this.expression(node.operand) };
      case "arithmetic":
      case "compare":
      case "offset":
      case "distance": {
        const count = drawnBelow(node);
        if (count)
          return this.into(node, (result) =>
            this.add({ kind: "draw", count: this.expression(count), result: result!, span }),
          );
        const [left, right] = this.operands([node.left, node.right]) as [Expression, Expression];
        return { ...node, left, right };
      }
      case "choose":
        return this.into(node, (result) =>
          this.either(
            this.branch(node.test, "operator"),
            () => this.give(result, node.yes),
            () => this.give(result, node.no),
            span,
          ),
        );
      case "call":
        return this.into(node, (result) => {
          const { function: callee, virtual } = node;
          this.add({ kind: "call", callee, virtual, arguments: this.operands(node.arguments), result, span });
        });
      case "callPointer":
        return this.into(node, (result) => {
          const [callee, ...rest] = this.operands([node.pointer, ...node.arguments]);
          this.add({ kind: "call", callee: callee!, virtual: true, arguments: rest, result, span });
        });
      case "intrinsic":
        return this.into(node, (result) =>
          this.add({ kind: "intrinsic", name: node.name, arguments: this.operands(node.arguments), result, span }),
        );
      case "allocate":
        return this.into(node, (result) => {
          const of = (node.type as Extract<Type, { kind: "pointer" }>).to;
          this.add({ kind: "allocate", of, count: node.count && this.expression(node.count), result: result!, span });
        });
      case "after":
        this.statements(node.statements);
        return this.expression(node.value);
      default:
        return node;
    }
  }
}

/** The `n` of `rand() % n`, or of `rand() & (n - 1)` for a power of two. */
function drawnBelow(node: Expression): Expression | undefined {
  if (node.kind !== "arithmetic" || node.type.kind !== "integer" || !isRand(node.left)) return undefined;
  const { operator, right } = node;
  if (operator === "%") return right;
  if (operator !== "&" || right.kind !== "integer") return undefined;
  const count = right.value + 1n;
  return count > 0n && count <= 1n << 30n && (count & right.value) === 0n ? { ...right, value: count } : undefined;
}

function isRand(node: Expression): boolean {
  if (node.kind === "convert") return node.type.kind === "integer" && node.type.width >= 32 && isRand(node.operand);
  if (node.kind === "call") return node.function.library && node.function.plainName === "rand";
  return node.kind === "intrinsic" && node.name === "rand";
}
