/** Declares the top-level items of a file. Each is checked when it is first used, so their order is free. */
import type { Func, Process, Type } from "../program.ts";
import { Refusal } from "../refusal.ts";
import type * as Tree from "../syntax/tree.ts";
import type { Context, Work } from "./context.ts";
import { Typer } from "./expressions.ts";
import { type Entity, Instance } from "./names.ts";
import { Frame, parametersOf } from "./scopes.ts";

export function rootContext(work: Work, result?: Type): Context {
  const typer = new Typer(work.globals, { isPure: result !== undefined });
  return { work, typer, instance: new Instance(), variables: [], channels: [], open: [], result };
}

/** `given` has the values from the command line, which replace those of constants. */
export function declareItems(items: readonly Tree.Item[], given: ReadonlyMap<string, Tree.Term>, work: Work): void {
  for (const item of items) work.attempt(() => declareItem(item, given, work));
  for (const { name } of items) work.attempt(() => work.globals.find(name.text));
}

function declareItem(item: Tree.Item, given: ReadonlyMap<string, Tree.Term>, work: Work): void {
  const { globals } = work;
  const { name } = item;
  const typer = new Typer(globals);
  const later = (make: () => Entity): void =>
    globals.declare(name, () => {
      globals.replace(name.text, () => {
        throw new Refusal("recursion", `'${name.text}' is defined in terms of itself`, name.span);
      });
      const entity = work.attempt(make) ?? { kind: "broken" };
      globals.replace(name.text, entity);
      return entity;
    });
  if (item.kind === "const") {
    const term = given.get(name.text) ?? item.value;
    later(() => ({ kind: "constant", value: typer.constant(term, typer.dataType(item.type)) }));
  } else if (item.kind === "type") later(() => ({ kind: "type", type: typer.type(item.type) }));
  else if (item.kind === "func") later(() => ({ kind: "func", func: checkFunction(item, work) }));
  else if (item.kind === "enum") {
    const type: Type = { kind: "enum", name: name.text, members: item.members.map(({ text }) => text) };
    globals.declare(name, { kind: "type", type });
    for (const [value, member] of item.members.entries())
      globals.declare(member, { kind: "constant", value: { kind: "constant", value, type, span: member.span } });
  } else if (item.kind !== "xper") globals.declare(name, { kind: "process", definition: item });
}

function checkFunction(definition: Tree.Definition, work: Work): Func {
  const { name, span } = definition;
  const result = new Typer(work.globals).dataType(definition.result!);
  const frame = new Frame(rootContext(work, result), work.globals);
  const { variables, typer } = frame.context;
  const parameters = parametersOf(definition);
  for (const parameter of parameters) {
    if (parameter.kind !== "val" && parameter.kind !== "var")
      throw new Refusal("in-function", "the parameters of a function are values", parameter.name.span);
    const type = typer.dataType(parameter.type);
    frame.bind(parameter.name, (unique) => frame.variable(parameter, unique, type));
  }
  const body: Process = { kind: "skip", span };
  const func = { name: name.text, variables, parameters: parameters.length, result, body: body as Process, span };
  work.globals.replace(name.text, { kind: "func", func });
  const scope = frame.finish(definition.body);
  func.body = { ...scope, variables: scope.variables.slice(parameters.length) };
  return func;
}
