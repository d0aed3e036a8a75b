/** Code for what a transition does to the state in scope. It mirrors `model/draft.ts`. */
import { elementCount } from "../../model/arithmetic.ts";
import {
  type Effect,
  MAX_CHANNELS,
  MAX_PROCESSES,
  type Place,
  type ProcessType,
  type Statement,
  type Variable,
} from "../../model/model.ts";
import { WATCHER } from "../../model/system.ts";
import { initialValuesOf } from "../../model/walk.ts";
import {
  add,
  below,
  type Code,
  constantOf,
  drop,
  eq,
  gt,
  type I32,
  type Int,
  not,
  notBelow,
  repeatWhile,
  sub,
  trap,
  when,
} from "../wasm/code.ts";
import { at, clear, load, store } from "../wasm/memory.ts";
import type { Routine } from "../wasm/module.ts";
import { channelNumber } from "./channels.ts";
import { compute, elementOf, homeOf } from "./expressions.ts";
import { admit, storeField } from "./fields.ts";
import { foreignEffect } from "./foreign.ts";
import { channelsOlderThan, countProcesses, mayHold, PerProcess } from "./processes.ts";
import { fail, type ProcessScope, type Program, type Scope, Trap } from "./program.ts";
import { recordChange, recordsChanges } from "./recorder.ts";

export function perform(scope: ProcessScope, effect: Effect, statement: Statement): Code {
  const { program, routine, state } = scope;
  switch (effect.kind) {
    case "assign":
      return assign(scope, effect.place, compute(scope, effect.value));
    case "fill":
      return fill(scope, effect.variable, compute(scope, effect.value));
    case "evaluate":
      return drop(compute(scope, effect.value));
    case "limit":
      return when(compute(scope, effect.value), trap);
    case "print":
      return effect.values.map((value) => drop(compute(scope, value)));
    case "assert": {
      const condition = compute(scope, effect.condition);
      if (!program.facts.system.assertions && scope.process !== WATCHER) return drop(condition);
      return when(not(condition), when(not(load(at(program.muted + program.statements.get(statement)!), 8)), trap));
    }
    case "spawn": {
      const values = effect.values.map((value) => compute(scope, value));
      const { parameters } = effect.type;
      const given = Array.from({ length: parameters }, (_, index) => values[index] ?? 0);
      return [
        values.slice(parameters).map(drop),
        spawner(program, effect.type).run(state, scope.timeout, effect.priority, ...given),
      ];
    }
    case "exit":
      return clear(at(state, scope.base), scope.frame.bytes);
    case "foreign":
      return foreignEffect(scope, effect.call);
    case "setPriority":
      return routine.bind(compute(scope, effect.process), (process) =>
        routine.bind(compute(scope, effect.value), (priority) => [
          when(notBelow(sub(priority, 1), 255), trap),
          drop(prioritySetter(program).any(state, process, priority)),
        ]),
      );
  }
}

/** Takes the new priority in place of the timeout flag. */
function prioritySetter(program: Program): PerProcess {
  return new PerProcess(program, "set priority", ({ state, base, frame, timeout: priority }) =>
    frame.priority ? storeField(at(state, base), frame.priority, priority) : [],
  );
}

export function assign(scope: Scope, place: Place, value: Int): Code {
  const { setup, element } = elementOf(scope, place);
  return [setup, storeElement(scope, place.variable, value, element)];
}

export function storeElement(scope: Scope, variable: Variable, value: Int, element: Int): Code {
  const field = scope.program.layout.fields.get(variable)!;
  return admit(scope, variable, value, (stored) => [
    recordChange(scope, variable, element, stored),
    storeField(homeOf(scope, variable), field, stored, element),
  ]);
}

export function forEachElement({ routine }: Scope, variable: Variable, build: (element: Int) => Code): Code {
  const count = elementCount(variable);
  if (count === 1) return build(0);
  const element = routine.local();
  return [element.set(0), repeatWhile(below(element, count), [build(element), element.set(add(element, 1))])];
}

function fill(scope: Scope, variable: Variable, value: I32): Code {
  const field = scope.program.layout.fields.get(variable)!;
  const bits = field.bits * elementCount(variable);
  const home = homeOf(scope, variable);
  if (constantOf(value) === 0 && bits % 8 === 0 && !recordsChanges(scope, variable))
    return clear(at(home.base, home.offset, field.offset), bits / 8);
  return admit(scope, variable, value, (stored) =>
    forEachElement(scope, variable, (element) => [
      recordChange(scope, variable, element, stored),
      storeField(home, field, stored, element),
    ]),
  );
}

function spawner(program: Program, type: ProcessType): Routine {
  const signature = { parameters: 3 + type.parameters };
  return program.helper("spawn", type, signature, (routine, state, timeout, priority, ...values) => {
    const frame = program.layout.frames.get(type);
    const process = routine.local();
    const claim = [
      process.set(countProcesses({ program, state })),
      when(eq(process, MAX_PROCESSES), trap),
      store(at(process, program.tenanciesOf(type)), 1, 8),
      when(frame ? not(mayHold(program, frame, process)) : 1, fail(Trap.miss)),
    ];
    if (!frame) return claim;
    const create = program.enter(routine, frame, { state, process, timeout }, (scope) => [
      frame.channelCount > 0
        ? when(gt(channelsOlderThan(scope, process), MAX_CHANNELS - frame.channelCount), trap)
        : [],
      storeField(at(state, scope.base), frame.counter, frame.codes.get(type.start)!),
      frame.priority ? storeField(at(state, scope.base), frame.priority, priority) : [],
      type.locals.map((local, index) =>
        routine.scope(() => initialise({ ...scope, isCreating: true }, local, values[index])),
      ),
    ]);
    return [claim, create];
  });
}

/** The frame is all zero so far. */
function initialise(scope: Scope, local: Variable, argument: I32 | undefined): Code {
  if (!scope.program.layout.fields.has(local)) return [];
  if (argument) return storeElement(scope, local, argument, 0);
  if (local.channel) {
    return forEachElement(scope, local, (i) => storeElement(scope, local, channelNumber(scope, local, i, scope), i));
  }
  const values = initialValuesOf(local);
  if (!Array.isArray(local.initial)) return values[0] ? fill(scope, local, compute(scope, values[0])) : [];
  return values.map((value, element) =>
    scope.routine.scope(() => storeElement(scope, local, compute(scope, value), element)),
  );
}
