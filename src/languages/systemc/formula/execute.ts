/** Statements. A step that begins at a wait first finds its way there, and runs nothing else on the way. */
import type { Expression, Statement, Type } from "../cpp/core.ts";
import { checked, evaluate, locate, moved, termOf } from "./evaluate.ts";
import { asNumber } from "./integers.ts";
import { and, equal, FALSE, not, number, type Term, ZERO } from "./logic.ts";
import { loop } from "./loops.ts";
import type { Machine } from "./machine.ts";
import { leavesOf, parametersOf, type Shape } from "./shapes.ts";
import { DEAD, given, zeroOf } from "./state.ts";
import { either, type Pointer, pointerTo, type Value } from "./values.ts";

type Of<Kind> = Extract<Statement, { kind: Kind }>;

/** The statement to go into, if the machine is on its way to a wait. Calls on the side are made as usual. */
export function wayOf({ sought, trail }: Machine): Statement | undefined {
  return sought && trail.every((each, at) => each === sought.trail[at]) ? sought.trail[trail.length] : undefined;
}

export function executeAll(machine: Machine, statements: readonly Statement[]): void {
  const way = wayOf(machine);
  const first = Math.max(0, way ? statements.indexOf(way) : 0);
  const isReference = (each: Statement): boolean =>
    each.kind === "declare" && each.variable.constant && each.variable.type.kind === "pointer";
  for (const statement of [...statements.slice(0, first).filter(isReference), ...statements.slice(first)]) {
    if (machine.isDead) return;
    machine.count();
    machine.trail.push(statement);
    execute(machine, statement);
    machine.trail.pop();
  }
}

function execute(machine: Machine, statement: Statement): void {
  switch (statement.kind) {
    case "evaluate":
      evaluate(machine, statement.value);
      break;
    case "declare": {
      const value = statement.value && evaluate(machine, statement.value);
      const shape = machine.declare(statement.variable);
      if (value) machine.write(pointerTo(shape), value);
      else initialise(machine, shape);
      break;
    }
    case "assign": {
      const value = evaluate(machine, statement.value);
      machine.write(checked(machine, locate(machine, statement.place)), value);
      break;
    }
    case "copy": {
      const from = checked(machine, locate(machine, statement.from));
      copy(machine, checked(machine, locate(machine, statement.place)), from, statement.place.type);
      break;
    }
    case "zero":
      fill(machine, checked(machine, locate(machine, statement.place)), statement.place.type, (leaf) =>
        zeroOf(leaf.type),
      );
      break;
    case "free":
      evaluate(machine, statement.pointer);
      machine.notes.assumptions.add("nothing is used after it has been deleted");
      break;
    case "block":
      executeAll(machine, statement.body);
      break;
    case "finally":
      withCleanup(machine, statement);
      break;
    case "if":
      branch(machine, statement);
      break;
    case "loop":
      loop(machine, statement);
      break;
    case "switch":
      select(machine, statement);
      break;
    case "return":
      machine.leave({ kind: "return", value: resultOf(machine, statement.value) });
      break;
    case "break":
    case "continue":
      machine.leave({ kind: statement.kind });
  }
}

function resultOf(machine: Machine, expression: Expression | undefined): Value | undefined {
  const value = expression && evaluate(machine, expression);
  return expression?.type.kind === "void" ? undefined : value;
}

/** The containers in new storage are empty. */
export function initialise(machine: Machine, shape: Shape): void {
  for (const [leaf] of leavesOf(shape, shape, shape.type))
    if (leaf.key === "size") machine.write(pointerTo(leaf), ZERO);
}

/** Gives each scalar of a thing a value, which may speak of the indices that the thing leaves open. */
function fill(machine: Machine, place: Pointer, type: Type, valueFor: (leaf: Shape, at: number) => Value): void {
  const leaves = new Map([...place.keys()].map((shape) => [shape, leavesOf(shape, shape, type).map(([leaf]) => leaf)]));
  const writes = [...leaves].flatMap(([shape, own]) =>
    own.map((leaf, at) => ({ shape, at, value: valueFor(leaf, at) })),
  );
  for (const { shape, at, value } of writes) {
    const { when, indices } = place.get(shape)!;
    const leaf = leaves.get(shape)![at]!;
    const kept = machine.store.content(machine.state, leaf);
    machine.write(pointerTo(leaf, indices), place.size > 1 ? either(when, value, kept) : value);
  }
}

function copy(machine: Machine, to: Pointer, from: Pointer, type: Type): void {
  fill(machine, to, type, (leaf, at) => {
    const source = moved(from, (shape, indices) => {
      const [part] = leavesOf(shape, shape, type)[at]!;
      return [part, [...indices, ...parametersOf(leaf).slice(leaf.dimensions - (part.dimensions - shape.dimensions))]];
    });
    return machine.load(source, leaf.type);
  });
}

function withCleanup(machine: Machine, { body, cleanup }: Of<"finally">): void {
  const since = machine.exits.length;
  executeAll(machine, body);
  const { state } = machine;
  for (const exit of machine.collect(since, "break", "continue", "return")) {
    machine.state = exit.state;
    executeAll(machine, cleanup);
    if (!machine.isDead) machine.exits.push({ ...exit, state: machine.state });
  }
  machine.state = state;
  executeAll(machine, cleanup);
}

function branch(machine: Machine, { test, yes, no }: Of<"if">): void {
  const way = wayOf(machine);
  const side = way && [yes, no].find((each) => each.includes(way));
  if (side) {
    executeAll(machine, side);
    return;
  }
  const condition = machine.decide(termOf(machine, test));
  const before = machine.state;
  machine.state = given(before, condition);
  executeAll(machine, yes);
  const after = machine.state;
  machine.state = given(before, not(condition));
  executeAll(machine, no);
  machine.join([after]);
}

function select(machine: Machine, { value, cases }: Of<"switch">): void {
  const way = wayOf(machine);
  const resumed = cases.find(({ body }) => way && body.includes(way));
  const chosen = resumed ? ZERO : asNumber(termOf(machine, value));
  const tests = cases.map((each) => (each.value === undefined ? FALSE : equal(chosen, number(each.value))));
  const entering = (own: Term, earlier: readonly Term[]): Term => and(...earlier.map(not), own);
  const isOther = and(...tests.map(not));
  const entries = cases.map((each, at) => {
    if (resumed) return each === resumed ? machine.state : DEAD;
    const test = each.value === undefined ? isOther : entering(tests[at]!, tests.slice(0, at));
    return machine.knows(not(test)) ? DEAD : given(machine.state, test);
  });
  const skipping = resumed || cases.some((each) => each.value === undefined) ? DEAD : given(machine.state, isOther);
  const since = machine.exits.length;
  machine.state = DEAD;
  for (const [at, { body }] of cases.entries()) {
    const fallen = machine.state;
    machine.state = entries[at]!;
    machine.join([fallen]);
    executeAll(machine, body);
  }
  const ends = [...machine.collect(since, "break").map(({ state }) => state), machine.state];
  machine.state = skipping;
  machine.join(ends);
}
