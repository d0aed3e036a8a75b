/** Checks processes, and expands their instances, modes and replications. */
import type { Span } from "../../../source/span.ts";
import type { Equation, Expression, Mode, Port, Process, Target } from "../program.ts";
import { Refusal, warning } from "../refusal.ts";
import type * as Tree from "../syntax/tree.ts";
import { BOOL, fits, INT, REAL, typeText } from "../types.ts";
import { childrenOf, textAt } from "../walk.ts";
import type { Context } from "./context.ts";
import { mistyped, Typer } from "./expressions.ts";
import { type Ends, type ModeEntity, Names } from "./names.ts";
import { checkBlock, checkInstance, hintsOf } from "./scopes.ts";

const MAX_PROCESSES = 500_000;
const IN_FUNCTIONS = ["skip", "assign", "return", "guard", "while", "sequence", "choice", "scope", "replication"];

type Of<Kind extends Tree.Statement["kind"]> = Tree.Statement & { kind: Kind };

/** After an error in one statement, the others are still checked. */
export function checkProcess(statement: Tree.Statement, context: Context): Process {
  const { span } = statement;
  if (++context.work.processes > MAX_PROCESSES)
    throw new RangeError(`it expands to more than ${MAX_PROCESSES.toLocaleString("en")} processes`);
  return context.work.attempt(() => checked(statement, context)) ?? { kind: "skip", span };
}

function checked(statement: Tree.Statement, context: Context): Process {
  const { typer, result } = context;
  const { kind, span } = statement;
  if (result && !IN_FUNCTIONS.includes(kind))
    throw new Refusal("in-function", "a function can only assign, choose, repeat with '*>' and return", span);
  switch (statement.kind) {
    case "assign":
      return assignment(statement, typer);
    case "send":
    case "receive":
      return communication(statement, typer);
    case "delay":
      return { kind: "delay", length: typer.as(statement.value, REAL), span };
    case "print":
      return { kind: "print", values: statement.values.map((value) => typer.expression(value)), span };
    case "return":
      if (!result) throw new Refusal("in-function", "only a function can return a value", span);
      return { kind: "return", value: typer.as(statement.value, result), span };
    case "predicates":
      return predicates(statement, context);
    case "instance":
      return checkInstance(statement, context);
    case "scope":
      return checkBlock(statement, context);
    case "delayable":
      return { kind: "delayable", body: checkProcess(statement.body, context), span };
    case "loop":
    case "star":
      return { kind: statement.kind, body: checkProcess(statement.body, { ...context, tail: undefined }), span };
    case "guard":
    case "while":
    case "emit":
      return conditioned(statement, context);
    case "sequence":
    case "choice":
    case "parallel": {
      const parts = presentParts(statement.kind, statement.parts, typer);
      return composition(statement.kind, parts.length, span, context, (at) => [parts[at]!, typer]);
    }
    case "replication":
      return replication(statement, context);
    default:
      return { kind: statement.kind, span };
  }
}

function composition(
  kind: Tree.Composition,
  count: number,
  span: Span,
  context: Context,
  partAt: (index: number) => [Tree.Statement, Typer],
): Process {
  if (context.result && kind === "parallel") throw new Refusal("in-function", "a function has no parallel parts", span);
  const parts: Process[] = [];
  for (let at = 0; at < count; at++) {
    const [part, typer] = partAt(at);
    const isLast = kind === "choice" || (kind === "sequence" && at === count - 1);
    parts.push(checkProcess(part, { ...context, typer, tail: isLast ? context.tail : undefined }));
  }
  return parts.length === 1 ? parts[0]! : { kind, parts, span };
}

function rangeOf({ low, high }: Of<"replication">, typer: Typer): [number, number] {
  return [typer.constant(low, INT).value as number, typer.constant(high, INT).value as number];
}

/** A replication over no values adds nothing to a composition of its own kind. */
function presentParts(kind: string, parts: readonly Tree.Statement[], typer: Typer): readonly Tree.Statement[] {
  const present = parts.filter((part) => {
    if (part.kind !== "replication" || part.composition !== kind) return true;
    const [low, high] = rangeOf(part, typer);
    return low <= high;
  });
  return present.length > 0 ? present : parts;
}

function replication(statement: Of<"replication">, context: Context): Process {
  const { typer } = context;
  const { name, span } = statement;
  const [low, high] = rangeOf(statement, typer);
  if (high < low) throw new Refusal("empty-range", `the range from ${low} to ${high} is empty`, span);
  return composition(statement.composition, high - low + 1, span, context, (at) => {
    const names = new Names(typer.names);
    const type = { kind: low < 0 ? "int" : "nat" } as const;
    names.declare(name, { kind: "constant", value: { kind: "constant", value: low + at, type, span: name.span } });
    return [statement.body, new Typer(names, typer.setting)];
  });
}

function conditioned(statement: Of<"guard" | "while" | "emit">, context: Context): Process {
  const { kind, span } = statement;
  const old = findOld(statement.condition);
  if (old && kind !== "emit") {
    const message = `in a guard, '${textAt(old.span)}' is just the present value`;
    context.work.report(
      warning("old-in-guard", message, old.span, "to see a change, keep the last value in a variable"),
    );
  }
  const condition = context.work.attempt(() => context.typer.as(statement.condition, BOOL));
  const body = checkProcess(statement.body, kind === "while" ? { ...context, tail: undefined } : context);
  return condition ? { kind, condition, body, span } : body;
}

function findOld(term: Tree.Term): Tree.Term | undefined {
  if (term.kind === "unary") return term.operator === "old" ? term : findOld(term.operand);
  if (term.kind === "binary") return findOld(term.left) ?? findOld(term.right);
  const inner = "values" in term ? term.values : "elements" in term ? term.elements : "of" in term ? [term.of] : [];
  return inner.map(findOld).find((found) => found);
}

/** `(a, b)` is the same as `a, b`. */
function targetsIn(terms: readonly Tree.Term[], typer: Typer): Target[] {
  const list = terms.length === 1 && terms[0]!.kind === "tuple" ? terms[0]!.elements : terms;
  const targets = list.map((term) => typer.target(term));
  for (const [at, { variable, path, span }] of targets.entries()) {
    if (variable.kind === "algebraic") throw mistyped("an algebraic variable gets its value from equations", span);
    const overlaps = (other: Target): boolean => other.variable === variable && other.path.length * path.length === 0;
    if (targets.slice(0, at).some(overlaps)) throw mistyped(`'${textAt(span)}' is given two values at once`, span);
  }
  return targets;
}

function typeOfAll(targets: readonly Target[]): Target["type"] {
  return targets.length === 1 ? targets[0]!.type : { kind: "tuple", fields: targets.map(({ type }) => type) };
}

function assignment(statement: Of<"assign">, typer: Typer): Process {
  const { values: terms, span } = statement;
  const targets = targetsIn(statement.targets, typer);
  if (terms.length === 1) return { kind: "assign", targets, values: [typer.as(terms[0]!, typeOfAll(targets))], span };
  if (terms.length !== targets.length)
    throw mistyped(`${terms.length} values are given to ${targets.length} variable${targets[1] ? "s" : ""}`, span);
  return { kind: "assign", targets, values: terms.map((term, at) => typer.as(term, targets[at]!.type)), span };
}

/** A channel, a bundle, one of a bundle, or a list of channels; and the index, unless that is a constant. */
export function endsOf(term: Tree.Term, typer: Typer): Ends & { readonly index?: Expression } {
  const { span } = term;
  const entity = typer.setting.member?.(term) ?? (term.kind === "name" ? typer.names.get(term.name, span) : undefined);
  if (entity?.kind === "channel") return entity;
  if (term.kind !== "dot") throw mistyped(`'${textAt(span)}' is not a channel`, span);
  const bundle = endsOf(term.of, typer);
  if (!bundle.isBundle) throw mistyped(`'${textAt(term.of.span)}' is a single channel, not a bundle`, span);
  const index = typer.as(term.index, INT);
  const channel = index.kind === "constant" ? bundle.channels[index.value as number] : undefined;
  // A constant outside the bundle may stand behind a false guard, so it is a fault only when it is used.
  return channel ? { ...bundle, channels: [channel], isBundle: false } : { ...bundle, isBundle: false, index };
}

function communication(statement: Of<"send" | "receive">, typer: Typer): Process {
  const { kind, urgent, data, span } = statement;
  const { channels, index, isBundle, direction } = endsOf(statement.port, typer);
  const name = textAt(statement.port.span);
  if (isBundle) throw mistyped(`'${name}' is a bundle of channels`, span, `choose one, as in '${name}.0'`);
  if (direction === (kind === "send" ? "?" : "!"))
    throw new Refusal("direction", `'${name}' is declared with '${direction}', so it cannot ${kind}`, span);
  const port: Port = { channels, index };
  const { type } = channels[0]!;
  if (type.kind === "void" && data.length > 0) throw mistyped(`'${name}' carries no values`, span);
  if (kind === "receive") {
    const targets = targetsIn(data, typer);
    if (data.length === 0 || fits(type, typeOfAll(targets))) return { kind, port, urgent, targets, span };
    throw mistyped(`'${name}' carries ${typeText(type)}, which does not fit in ${typeText(typeOfAll(targets))}`, span);
  }
  if (type.kind === "void") return { kind, port, urgent, span };
  if (data.length === 0) throw mistyped(`'${name}' carries ${typeText(type)}, and no value is sent`, span);
  const value = typer.as(data.length === 1 ? data[0]! : { kind: "tuple", elements: data, span }, type);
  return { kind, port, urgent, value, span };
}

function predicates(statement: Of<"predicates">, context: Context): Process {
  const { keyword, terms, span } = statement;
  const { typer } = context;
  const only = !keyword && terms.length === 1 ? terms[0]! : undefined;
  const entity = only?.kind === "name" ? typer.names.find(only.name) : undefined;
  if (entity?.kind === "mode") return { kind: "mode", mode: modeOf(entity, span, context), span };
  if (only?.kind === "call" && typer.names.find(only.name.text)?.kind === "process")
    return checkInstance({ ...only, kind: "instance" }, context);
  const [equations, invariants]: [Equation[], Expression[]] = [[], []];
  const add = (predicate: Expression): void => {
    if (predicate.kind !== "binary" || keyword === "inv") invariants.push(predicate);
    else if (predicate.operator === "and") [predicate.left, predicate.right].forEach(add);
    else if (predicate.operator === "=" && [predicate.left, predicate.right].some(({ type }) => type.kind === "real"))
      equations.push({ left: predicate.left, right: predicate.right, span: predicate.span });
    else invariants.push(predicate);
  };
  for (const term of terms) add(typer.as(term, BOOL));
  if (only?.kind === "binary" && only.operator === "=" && only.left.kind === "name" && invariants.length > 0) {
    const message = "this is a predicate, which must hold for ever and never ends";
    context.work.report(warning("equation-as-assignment", message, span, "assign with ':=', or put 'inv' before it"));
  }
  return { kind: "predicates", equations, invariants, hints: hintsOf(statement.hints, typer), span };
}

/** A use in tail position goes on with the copy of the modes that it is in. Any other makes a new copy. */
function modeOf(entity: ModeEntity, span: Span, context: Context): Mode {
  const { name } = entity;
  const tail = context.tail ?? new Map<ModeEntity, Mode>();
  const known = tail.get(entity);
  if (known) return known;
  if (context.open.includes(entity))
    throw new Refusal("recursion", `the mode '${name.text}' can lead back to itself only as its last part`, span);
  const mode = { name: name.text, body: { kind: "skip", span } as Process, span: name.span };
  tail.set(entity, mode);
  const typer = new Typer(entity.names, context.typer.setting);
  mode.body = checkProcess(entity.body, { ...context, typer, tail, open: [...context.open, entity] });
  if (!beginsWith(mode.body, mode, new Set())) return mode;
  mode.body = { kind: "skip", span };
  throw new Refusal("recursion", `the mode '${name.text}' leads back to itself without a step`, name.span);
}

function beginsWith(process: Process, mode: Mode, seen: Set<Process>): boolean {
  if (process.kind === "mode" && process.mode === mode) return true;
  if (process.kind === "while" || seen.has(process)) return false;
  seen.add(process);
  for (const child of childrenOf(process)) {
    if (beginsWith(child, mode, seen)) return true;
    if (process.kind === "sequence" && !mayBeEmpty(child)) break;
  }
  return false;
}

/** Whether it could end without a step. */
function mayBeEmpty(process: Process): boolean {
  if (process.kind === "empty" || process.kind === "star") return true;
  if (process.kind === "loop" || process.kind === "while") return false;
  const children = childrenOf(process);
  return process.kind === "choice" ? children.some(mayBeEmpty) : children.length > 0 && children.every(mayBeEmpty);
}
