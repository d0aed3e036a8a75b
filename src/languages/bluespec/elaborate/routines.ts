/** Calls of functions, methods and modules: each finds the values of its type variables, and then runs the body. */
import type { Span } from "../../../source/span.ts";
import { functionType } from "../parse/types.ts";
import type { Routine } from "../syntax.ts";
import { when } from "./choose.ts";
import type { Context } from "./context.ts";
import { convert, read, settled } from "./convert.ts";
import { INSTANCE } from "./display.ts";
import { test } from "./patterns.ts";
import { Scope } from "./scope.ts";
import { Frame } from "./statements.ts";
import { isVariable, learn, resolve, solve, type Type, UNKNOWN } from "./types.ts";
import { action, open, typeOf, type Value } from "./values.ts";

export function routineValue(routine: Routine, home: Scope, context: Context): Value {
  const apply = (values: readonly Value[], span: Span): Value => {
    const run = (wanted: Type, path = "", at = span): Value =>
      context.enter(at, () => new Invocation(routine, home, context, values, at).run(wanted, path));
    if (routine.role === "module") return { kind: "module", build: run };
    const isTuple = routine.span.file === context.library && /^tuple\d$/.test(routine.name);
    if (isTuple && values.some((value) => value.kind === "interface" && !value.isKept && value.members.has("_read"))) {
      // Only the type that is wanted tells whether a tuple holds a register or its value.
      const as = (wanted: Type): Value => {
        const parts = values.map((value, index) =>
          value.kind === "interface" && wanted.parameters[index]?.definition?.kind === "interface"
            ? { ...value, isKept: true }
            : value,
        );
        return context.enter(span, () => new Invocation(routine, home, context, parts, span).run(wanted, ""));
      };
      return open(as, () => run(UNKNOWN));
    }
    const invocation = context.enter(span, () => new Invocation(routine, home, context, values, span));
    if (routine.type && invocation.result().isOpen)
      return { ...open(run, () => run(UNKNOWN)), width: invocation.width() };
    return context.enter(span, () => invocation.run(UNKNOWN, ""));
  };
  if (routine.parameters.length === 0) return apply([], routine.span);
  const type = resolve(functionType(routine, routine.parameters), home);
  return {
    kind: "function",
    arity: routine.parameters.length,
    type: routine.role === "module" ? UNKNOWN : type,
    apply,
  };
}

class Invocation {
  private readonly scope: Scope;
  private readonly values: Value[];

  constructor(
    private readonly routine: Routine,
    home: Scope,
    private readonly context: Context,
    values: readonly Value[],
    private readonly span: Span,
  ) {
    this.scope = new Scope(home);
    // A register that is passed for any type at all is read.
    this.values = values.map((value, index) => {
      const isAny = routine.parameters[index]!.type && isVariable(this.parameter(index));
      return isAny && value.kind === "interface" && !value.isKept ? read(value) : value;
    });
    if (routine.role !== "module") this.learnFromValues();
  }

  result(): Type {
    return this.routine.type ? resolve(this.routine.type, this.scope) : UNKNOWN;
  }

  /** That of the result, if a proviso gives it. */
  width(): number | undefined {
    const { provisos, type } = this.routine;
    const size = provisos.find(({ name, parameters }) => name === "Bits" && parameters[0]?.name === type?.name);
    return size?.parameters[1] && resolve(size.parameters[1], this.scope).number;
  }

  run(wanted: Type, path: string): Value {
    const { routine, scope, context, span, values } = this;
    learn(this.result(), wanted, scope);
    this.learnFromValues();
    const takesFunction = values.some(({ kind }) => kind === "function");
    for (const [index, value] of values.entries()) {
      const isAny = !routine.parameters[index]!.type || routine.parameters[index]!.type?.name === "_";
      if (value.kind !== "open" || isAny || !this.parameter(index).isOpen) continue;
      // A bare number beside a function, as in a fold, takes its type from what that function does with it.
      if (takesFunction && settled(value).kind === "integer") continue;
      values[index] = settled(value);
      this.learnFromValues();
    }
    const given = values.map((value, index) => convert(value, this.parameter(index), span));
    for (const [index, { name }] of routine.parameters.entries())
      scope.values.set(name, { value: given[index]!, type: this.parameter(index) });
    const isNative = routine.span.file === context.library && routine.body.length === 0;
    const type = this.result();
    const value = isNative
      ? context.natives[routine.name]!(given, { type, path, scope, context, span })
      : routine.role === "module"
        ? this.build(path)
        : this.evaluate();
    return convert(convert(value, this.result(), routine.span), wanted, span);
  }

  private parameter(index: number): Type {
    const { type } = this.routine.parameters[index]!;
    return type ? resolve(type, this.scope) : UNKNOWN;
  }

  private learnFromValues(): void {
    for (const [index, value] of this.values.entries()) {
      const pattern = this.parameter(index);
      if (!pattern.isOpen) continue;
      const isRead = value.kind === "interface" && !isVariable(pattern) && pattern.definition !== value.type.definition;
      learn(pattern, typeOf(isRead ? read(value) : value), this.scope);
    }
    solve(this.routine.provisos, this.scope, this.span);
  }

  private evaluate(): Value {
    const { routine, scope, context } = this;
    const guard = routine.guard && test(routine.guard, scope, context);
    for (const [name, binding] of guard?.bindings ?? []) scope.values.set(name, binding);
    const type = this.result();
    const value = new Frame(scope, context, { role: "value", name: routine.name, type }).valueOf(
      routine.body,
      routine.span,
    );
    const isBare = type.name === "ActionValue" && value.kind !== "action" && value.kind !== "open";
    const result = isBare ? action([], value) : value;
    return guard ? when(guard.term, result, routine.span) : result;
  }

  private build(path: string): Value {
    const { routine, scope, context } = this;
    const outer = context.within;
    if (routine.attributes.some(({ name }) => name === "synthesize")) context.within = [...outer, path];
    // A method is evaluated when it is first called, which may be from another module.
    scope.values.set(INSTANCE, { value: { kind: "string", text: context.instanceName } });
    const frame = new Frame(scope, context, { role: "module", path, type: this.result(), site: this.span });
    frame.note(routine.attributes);
    const value = frame.interfaceOf(routine.body, routine.span);
    context.within = outer;
    return value.kind === "interface" && routine.span.file !== context.library ? { ...value, inside: scope } : value;
  }
}
