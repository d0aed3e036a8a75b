/** Calls. A function of the user's is summarised once, where that loses nothing; the others are inlined. */
import type { Class, Expression, Func } from "../cpp/core.ts";
import { evaluate } from "./evaluate.ts";
import { executeAll } from "./execute.ts";
import { globalsIn } from "./globals.ts";
import { wait } from "./intrinsics.ts";
import { constantOf, not } from "./logic.ts";
import type { Machine } from "./machine.ts";
import { BOOL } from "./shapes.ts";
import { DEAD, unsupported, zeroOf } from "./state.ts";
import { specialised } from "./summaries.ts";
import { isPointer, type Pointer, pointerTo, type Value } from "./values.ts";

const MAX_DEPTH = 100;
/** What a port is taken to be bound to. */
const CHANNELS = ["sc_signal", "sc_fifo", "tlm_fifo", "sc_mutex", "sc_semaphore"];

export function call(machine: Machine, expression: Extract<Expression, { kind: "call" }>): Value {
  const { function: named, virtual, type } = expression;
  if (named.library && named.plainName === "wait") {
    wait(machine);
    return zeroOf(type);
  }
  const values = expression.arguments.map((each) => evaluate(machine, each));
  if (machine.isDead) return zeroOf(type);
  const func = virtual ? overriderOf(machine, named, values[0] as Pointer) : named;
  const isConstant = values.every((value) => !isPointer(value) && constantOf(value) !== undefined);
  const isRecursive = machine.frames.some((frame) => frame.func === func);
  if (machine.frames.length > MAX_DEPTH) throw unsupported(`calls that nest more than ${MAX_DEPTH} deep`, machine.span);
  if (isRecursive && !isConstant && !func.library) return unknownResult(machine, func);
  const since = machine.exits.length;
  const isSummarised = !func.library && !isConstant && !machine.sought && specialised(machine, func, values);
  if (!isSummarised) enter(machine, func, values);

  const result = pointerTo(machine.store.root("result", type, "local"));
  const ends = machine
    .collect(since, "return")
    .map(({ state, value }) => (value ? machine.store.write(state, result, value) : state));
  machine.state = DEAD;
  machine.join(ends);
  return type.kind === "void" || machine.isDead ? zeroOf(type) : machine.load(result, type);
}

/** Runs the body, which leaves only by exits. Without values, the parameters are the inputs. */
export function enter(machine: Machine, func: Func, values?: readonly Value[]): void {
  machine.frames.push({ func, locals: new Map() });
  for (const [at, parameter] of func.parameters.entries()) {
    const shape = machine.declare(parameter, !values);
    if (values) machine.write(pointerTo(shape), values[at]!);
    else machine.inputs.push(shape);
    if (!values && isReference(func, at)) machine.store.references.add(shape);
  }
  executeAll(machine, func.body);
  if (func.result.kind === "void") machine.leave({ kind: "return" });
  else machine.leave({ kind: "error", message: `${func.plainName} ends without a result` });
  machine.frames.pop();
}

/** The core language has made a pointer of it, though the source has none. */
function isReference({ parameters }: Func, at: number): boolean {
  const { name, type, span } = parameters[at]!;
  if (name === "this" || name === "(result)" || type.kind !== "pointer") return name === "(result)";
  const declaration = span.file.text.slice(Math.max(0, span.start - 80), span.end).replace(/^[\s\S]*[(,]/, "");
  return !/[*[][^>]*$/.test(declaration) && !/^\s*\[/.test(span.file.text.slice(span.end, span.end + 8));
}

function overriderOf({ context, span }: Machine, func: Func, object: Pointer): Func {
  const found = new Set<Func | undefined>();
  for (const { type, key } of object.keys()) {
    const own = (type as { readonly class: Class }).class;
    const derived = key === "pointee" ? context.program.classes.filter(({ ancestors }) => ancestors.includes(own)) : [];
    const able = [own, ...derived].filter(
      ({ overriders }) => overriders.get(func)?.body.length || overriders.get(func)?.library === false,
    );
    const usual = able.filter(({ library, plainName }) => library && CHANNELS.includes(plainName));
    for (const { overriders } of usual.length > 0 ? usual.slice(0, 1) : able) found.add(overriders.get(func));
  }
  if (found.size === 1) return [...found][0]!;
  const hint =
    found.size === 0 && func.library
      ? "a port needs a channel: give the file with sc_main too, or name the module with --top"
      : undefined;
  throw unsupported(`a call of ${func.plainName}, which ${found.size} functions of this program implement`, span, hint);
}

function unknownResult(machine: Machine, func: Func): Value {
  const { store } = machine;
  const hasGlobals = [...globalsIn(func.body)].some(({ constant, name }) => !constant && !name.startsWith("std::"));
  if (func.parameters.some(({ type }) => type.kind === "pointer") || func.result.kind === "pointer" || hasGlobals)
    throw unsupported("recursion with pointers, objects or globals", machine.span);
  machine.notes.gaps.add(`the recursive call of ${func.plainName} may give anything`);
  machine.require(not(store.some(store.numbered("fails"), BOOL)), `the recursive call of ${func.plainName} fails`);
  return store.some(store.numbered(func.plainName), func.result);
}
