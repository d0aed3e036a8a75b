/** The functions of the core language: which are needed, and their bodies. */
import type { Span } from "../../../../source/span.ts";
import * as make from "../build.ts";
import type { Func, Place, Statement, Variable } from "../core.ts";
import { type ClassType, requireComplete } from "../names/classes.ts";
import { type Defined, defining, definitionOf } from "../names/definitions.ts";
import { CONSTRUCTOR, DESTRUCTOR, type Fn } from "../names/functions.ts";
import { resolveType } from "../names/resolve.ts";
import { type Local, Scope } from "../names/scope.ts";
import { type CppType, constOf, coreType, plain, pointerTo, show, VOID } from "../names/types.ts";
import type { FunctionSyntax } from "../parse/syntax.ts";
import { isBuiltIn, MAX_DEPTH, onBehalfOf, refuse, tooDeep } from "../refusal.ts";
import { coreResult } from "./calls.ts";
import { Frame } from "./frame.ts";
import type { Closure } from "./lambdas.ts";
import { isIdle } from "./lifetime.ts";
import { localValue } from "./names.ts";
import { namedResult } from "./results.ts";
import { construction, destruction, memberwiseAssignment } from "./special.ts";
import { DEDUCED, sequence } from "./statements.ts";
import { lvalue } from "./value.ts";

interface Entry {
  readonly fn: Fn;
  readonly asBase: boolean;
  readonly func: Func & { body: readonly Statement[] };
  readonly definition: Defined<FunctionSyntax> | undefined;
  /** The user's text that first asked for it. */
  use: Span | undefined;
  /** How many instances of templates lead to it. */
  readonly depth: number;
  state: "declared" | "queued" | "defining" | "defined";
}

const closures = new WeakMap<Fn, Closure>();

export class Functions {
  private readonly entries = [new Map<Fn, Entry>(), new Map<Fn, Entry>()] as const;
  private readonly byFunc = new Map<Func, Entry>();
  private readonly queue: Entry[] = [];
  private readonly calledVirtually = new Set<Entry>();
  private readonly built = new Set<ClassType>();
  /** The user's text that the function being defined is for. */
  private use: Span | undefined;
  private depth = 0;

  get all(): Func[] {
    const isUsed = (entry: Entry): boolean => entry.state === "defined" || this.calledVirtually.has(entry);
    return [...this.byFunc.values()].filter(isUsed).map(({ func }) => func);
  }

  /** `base` is for a constructor or destructor that must leave virtual bases alone. */
  need(fn: Fn, scope: Scope, span: Span, how: "direct" | "virtual" | "base"): Func {
    const operation = fn.text === CONSTRUCTOR ? "make" : "destroy";
    const asBase = how === "base" && fn.owner!.virtualBases.some((base) => !isIdle(base, operation, span, true));
    const entry = this.entryFor(fn, asBase);
    if (scope.frame?.unevaluated) return entry.func;
    const isImplicit = scope.frame?.fn?.has("implicit");
    entry.use ??= isBuiltIn(span) || isImplicit ? this.use : span;
    if (how === "virtual") this.calledVirtually.add(entry);
    else this.enqueue(entry);
    return entry.func;
  }

  noteBuilt(type: ClassType): void {
    this.built.add(type);
  }

  private entryFor(declared: Fn, asBase: boolean): Entry {
    const entries = this.entries[asBase ? 1 : 0];
    let entry = entries.get(declared);
    if (entry) return entry;
    const fn = defining(declared);
    entry = entries.get(fn);
    if (!entry) {
      const definition = definitionOf(fn);
      const depth = fn.origin || fn.owner?.template ? this.depth + 1 : 0;
      if (depth > MAX_DEPTH) tooDeep(this.use ?? fn.syntax.name.span);
      entry = { fn, asBase, definition, depth, func: headOf(fn, definition ?? fn), use: undefined, state: "declared" };
      this.byFunc.set(entry.func, entry);
    }
    entries.set(declared, entry).set(fn, entry);
    return entry;
  }

  private enqueue(entry: Entry): void {
    if (entry.state !== "declared") return;
    entry.state = "queued";
    this.queue.push(entry);
  }

  /** Asks for a function that the user has written, even if nothing calls it. */
  include(fn: Fn): void {
    if (fn.templateParameters || fn.has("default") || fn.inherits) return;
    const entry = this.entryFor(fn, false);
    if (entry.definition) this.enqueue(entry);
  }

  defineLambda(fn: Fn, closure: Closure): void {
    closures.set(fn, closure);
    this.define(this.entryFor(fn, false));
  }

  /** False if the function may not run at compile time, or cannot yet. */
  defineIfConstant(func: Func): boolean {
    const entry = this.byFunc.get(func)!;
    if (!entry.fn.has("constexpr") || !entry.definition) return false;
    entry.fn.scope.world.deeper(func.span, () => this.define(entry));
    return entry.state === "defined";
  }

  /** Defines all that is needed. `guard` runs each piece of work, and may carry on after an error. */
  finish(guard: (work: () => void) => void): void {
    for (let done = 0; done === 0 || done < this.queue.length; done ||= 1) {
      for (; done < this.queue.length; done++) guard(() => this.define(this.queue[done]!));
      guard(() => this.addOverriders());
    }
  }

  private addOverriders(): void {
    for (const type of this.built) {
      for (const { fn, func, use } of this.calledVirtually) {
        if (!type.is(fn.owner!) || type.core.overriders.has(func)) continue;
        const overrider = fn.overriderIn(type);
        if (overrider.has("pure") && overrider.text !== DESTRUCTOR) continue;
        const entry = this.entryFor(overrider, false);
        entry.use ??= use;
        this.enqueue(entry);
        type.core.overriders.set(func, entry.func);
      }
    }
  }

  private define(entry: Entry): void {
    if (entry.state === "defining" || entry.state === "defined") return;
    const { fn, definition, func } = entry;
    const { use: outer, depth } = this;
    this.depth = entry.depth;
    entry.state = "defining";
    this.use = entry.use ?? (fn.isLibrary ? outer : func.span);
    try {
      const name = (): string => show({ key: fn.name });
      if (!definition) {
        const suggestion = "give all the program's .cpp files on the command line";
        refuse("undefined", `'${name()}' is declared but not defined`, this.use ?? func.span, { suggestion });
      }
      fn.scope.world.spend(this.use ?? func.span, 50);
      func.body = onBehalfOf(this.use, name, () => bodyOf(fn, definition, func.parameters, entry.asBase));
      entry.state = "defined";
    } finally {
      this.use = outer;
      this.depth = depth;
    }
  }
}

function declaredParameters(fn: Fn, { syntax, scope }: Defined<FunctionSyntax>): Variable[] {
  return fn.parameters().map((type, at) => {
    const { name = "", span = syntax.name.span, type: written } = syntax.type.parameters[at] ?? {};
    const isConst = written?.kind === "const" && resolveType(written, scope).kind === "const";
    const indirect = type.kind === "class";
    const constant = indirect || isConst || type.kind === "reference";
    return { name, type: coreType(indirect ? pointerTo(type) : type), span, global: false, constant };
  });
}

function hiddenParameter(name: string, type: CppType, span: Span): Variable {
  return { name, type: coreType(pointerTo(type)), span, global: false, constant: true };
}

function headOf(fn: Fn, definition: Defined<FunctionSyntax>): Entry["func"] {
  const { span } = definition.syntax.name;
  const { owner, result } = fn;
  const roles: Record<string, Func["role"]> = { [CONSTRUCTOR]: "constructor", [DESTRUCTOR]: "destructor" };
  return {
    name: fn.name.replace(/#\d+/g, ""),
    plainName: fn.plainName,
    span,
    library: fn.isLibrary,
    role: fn.hasThis ? (Object.hasOwn(roles, fn.text) ? roles[fn.text]! : "method") : "function",
    owner: owner?.core,
    virtual: fn.isVirtual(),
    parameters: [
      ...(fn.hasThis ? [hiddenParameter("this", owner!, span)] : []),
      ...(plain(result).kind === "class" ? [hiddenParameter("(result)", result, span)] : []),
      ...declaredParameters(fn, definition),
    ],
    result: coreResult(result),
    body: [],
  };
}

function bodyOf(
  fn: Fn,
  definition: Defined<FunctionSyntax>,
  variables: readonly Variable[],
  asBase: boolean,
  deducing = false,
): Statement[] {
  const { syntax } = definition;
  const { span } = syntax.name;
  const frame = Object.assign(new Frame(fn), { closure: closures.get(fn), deducing });
  const scope = Scope.inFrame(definition.scope, frame);
  const pointee = (variable: Variable): Place => make.target(make.read(variable, span), span);
  fn.owner?.layOut(span);
  if (fn.hasThis) frame.self = lvalue(constOf(fn.owner!, fn.isConst), pointee(variables[0]!));
  const result = variables.find(({ name }) => name === "(result)");
  frame.result = result && pointee(result);
  const parameters = variables.slice(variables.length - fn.parameters().length).map((variable, at) => {
    const type = fn.parameters()[at]!;
    requireComplete(type, variable.span);
    const isConst = syntax.type.parameters[at]?.type.kind === "const";
    const local: Local = {
      kind: "local",
      type: constOf(type, isConst),
      variable,
      indirect: type.kind === "class",
      frame,
    };
    if (variable.name) scope.add(variable.name, local);
    const moves = syntax.specifiers.includes("default") && type.kind === "reference" && type.rvalue;
    return { ...localValue(local, scope, variable.span), lvalue: !moves };
  });
  frame.rest = parameters.slice(syntax.type.parameters.length);
  const { initialisers, body } = (!fn.inherits && syntax.definition?.()) || { initialisers: [], body: [] };
  if (fn.text === CONSTRUCTOR)
    return [...construction(fn, syntax, parameters, scope, asBase), ...sequence(body, new Scope(scope))];
  if (initialisers[0]) refuse("syntax-error", "only a constructor initialises members", initialisers[0].name.span);
  if (fn.text === DESTRUCTOR) return destruction(fn.owner!, sequence(body, scope), scope, asBase);
  if (!syntax.definition) {
    if (!fn.isCopying) refuse("syntax-error", `'${fn.plainName}' cannot be '= default'`, span);
    return memberwiseAssignment(fn.owner!, parameters[0]!, scope);
  }
  frame.namedResult = result && namedResult(body);
  const statements = sequence(body, scope);
  // Compilers let this pass, and tutorials count on it.
  const isMain = !fn.owner && /^(sc_)?main$/.test(fn.text) && fn.result.kind === "integer";
  return isMain ? [...statements, { kind: "return", value: make.zeroOf(coreType(fn.result), span), span }] : statements;
}

/** The result of a function that says `auto`: its body is read as far as the first `return`. */
export function deducedResult(declared: Fn): CppType {
  const fn = defining(declared);
  const { span } = fn.syntax.name;
  const definition = definitionOf(fn) ?? refuse("undefined", `'${fn.plainName}' is declared but not defined`, span);
  const variables = [
    ...(fn.hasThis ? [hiddenParameter("this", fn.owner!, span)] : []),
    ...declaredParameters(fn, definition),
  ];
  try {
    fn.scope.world.deeper(span, () => bodyOf(fn, definition, variables, false, true));
  } catch (signal) {
    if (signal !== DEDUCED) throw signal;
  }
  fn.deduced ??= VOID;
  declared.deduced = fn.deduced;
  return fn.deduced;
}
