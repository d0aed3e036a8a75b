/** Checks declarations, and binds the parameters of instances. */
import type { Expression, Hint, Scope, Target, Type, Variable } from "../program.ts";
import { Refusal, warning } from "../refusal.ts";
import type * as Tree from "../syntax/tree.ts";
import { BOOL, isSame, REAL, typeText } from "../types.ts";
import { textAt } from "../walk.ts";
import type { Context } from "./context.ts";
import { checkCount, mistyped, Typer } from "./expressions.ts";
import { type Ends, type Entity, Names } from "./names.ts";
import { checkProcess, endsOf } from "./processes.ts";

const KINDS = { var: "discrete", val: "discrete", cont: "continuous", alg: "algebraic" } as const;

export type Parameter = Tree.DataDeclaration | Tree.ChannelDeclaration;

/** A scope while it is being declared. */
export class Frame {
  readonly context: Context;
  private readonly own = { variables: [] as Variable[], channels: [] as Ends["channels"][number][] };
  private readonly isInstance: boolean;

  /** With a name, it is an instance. `outer` has the names that it can see. */
  constructor(context: Context, outer: Names, name?: string) {
    const typer = new Typer(new Names(outer), context.typer.setting);
    this.isInstance = name !== undefined;
    this.context = { ...context, typer, instance: name ? context.instance.child(name) : context.instance };
  }

  /** `make` is given a name that is unique in the instance. */
  bind(name: Tree.Name, make: (unique: string) => Entity): void {
    const { work, typer, instance } = this.context;
    const unique = instance.unique(name.text);
    const entity = work.attempt(() => make(unique)) ?? { kind: "broken" };
    work.attempt(() => typer.names.declare(name, entity));
    instance.add(unique, entity);
  }

  variable(declaration: Tree.DataDeclaration, name: string, type: Type, initial?: Expression): Entity {
    const { variables, instance } = this.context;
    const [kind, { span }] = [KINDS[declaration.kind], declaration.name];
    if (kind !== "discrete" && type.kind !== "real")
      throw mistyped(`a variable that is declared with '${declaration.kind}' must be real`, span);
    const variable = { name, index: variables.length, kind, type, initial, span };
    instance.whenNamed((prefix) => Object.assign(variable, { name: prefix + name }));
    variables.push(variable);
    this.own.variables.push(variable);
    return { kind: "variable", target: { variable, path: [], type, span } };
  }

  /** A copy of a constant that nothing changes is that constant, and so can be a size or the end of a range. */
  copy(declaration: Tree.DataDeclaration, name: string, type: Type, value: Expression, body: Tree.Block): Entity {
    const isFixed = KINDS[declaration.kind] === "discrete" && !isChanged(declaration.name.text, body, this.context);
    if (isFixed && value.kind === "constant") return { kind: "constant", value: { ...value, type } };
    return this.variable(declaration, name, type, value);
  }

  channels({ size, direction, type: node, name: { span } }: Tree.ChannelDeclaration, name: string): Ends {
    const { typer, instance, channels: all, result } = this.context;
    if (result) throw new Refusal("in-function", "a function has no channels", span);
    const type = typer.type(node);
    const channels = Array.from({ length: size ? typer.count(size) : 1 }, (_, at) => {
      const channel = { name, index: all.length, type, span };
      instance.whenNamed((prefix) => Object.assign(channel, { name: prefix + name + (size ? `.${at}` : "") }));
      all.push(channel);
      this.own.channels.push(channel);
      return channel;
    });
    return { kind: "channel", channels, isBundle: size !== undefined, direction };
  }

  /** Declares what the block declares, and checks its body. */
  finish(block: Tree.Block): Scope {
    const { work, typer, instance } = this.context;
    const { declarations, span } = block;
    for (const declaration of declarations) this.declare(declaration, block);
    const conditions = declarations.flatMap((each) =>
      each.kind === "init" ? (work.attempt(() => typer.as(each.condition, BOOL)) ?? []) : [],
    );
    const hints = declarations.flatMap((each) =>
      each.kind === "hints" ? (work.attempt(() => hintsOf(each.hints, typer)) ?? []) : [],
    );
    const body = checkProcess(block.body, this.context);
    const scope: Scope = { kind: "scope", ...this.own, conditions, hints, body, span };
    if (this.isInstance) instance.whenNamed((prefix) => Object.assign(scope, { instance: prefix.slice(0, -1) }));
    return scope;
  }

  private declare(declaration: Tree.Declaration, block: Tree.Block): void {
    const { typer } = this.context;
    if (declaration.kind === "init" || declaration.kind === "hints") return;
    this.bind(declaration.name, (name) => {
      if (declaration.kind === "mode") return { ...declaration, names: typer.names };
      if (declaration.kind === "chan") return this.channels(declaration, name);
      const type = typer.dataType(declaration.type);
      const term = initialOf(declaration, type);
      const value = term && this.context.work.attempt(() => typer.as(term, type));
      if (value && declaration.kind === "val") return this.copy(declaration, name, type, value, block);
      return this.variable(declaration, name, type, value);
    });
  }
}

/** Names that share a value that is a tuple, which their type is not, take one field each. */
function initialOf({ value, among: [index, count] }: Tree.DataDeclaration, type: Type): Tree.Term | undefined {
  const isSpread = value?.kind === "tuple" && value.elements.length === count && type.kind !== "tuple";
  return isSpread ? value.elements[index] : value;
}

function rootOf(term: Tree.Term): string | undefined {
  return term.kind === "dot" ? rootOf(term.of) : term.kind === "name" ? term.name : undefined;
}

/** Whether anything in the statement could give a variable of that name a value. */
function isChanged(name: string, statement: Tree.Statement, context: Context): boolean {
  const isNamed = (term: Tree.Term): boolean =>
    term.kind === "tuple" ? term.elements.some(isNamed) : rootOf(term) === name;
  const isShared = (call: { name: Tree.Name; values: readonly Tree.Term[] }): boolean => {
    const callee = context.work.attempt(() => context.work.globals.find(call.name.text));
    if (callee?.kind !== "process" || context.open.includes(callee.definition)) return false;
    const { definition } = callee;
    const inner = { ...context, open: [...context.open, definition] };
    return call.values.some((value, at) => {
      const parameter = definition.parameters[at];
      return isNamed(value) && parameter?.kind === "var" && isChanged(parameter.name.text, definition.body, inner);
    });
  };
  const inside = (inner: Tree.Statement): boolean => isChanged(name, inner, context);
  if (statement.kind === "assign") return statement.targets.some(isNamed);
  if (statement.kind === "receive") return statement.data.some(isNamed);
  if (statement.kind === "instance") return isShared(statement);
  if (statement.kind === "predicates") return statement.terms.some((term) => term.kind === "call" && isShared(term));
  if (statement.kind === "scope" && statement.declarations.some((each) => each.kind === "mode" && inside(each.body)))
    return true;
  return "parts" in statement ? statement.parts.some(inside) : "body" in statement && inside(statement.body);
}

export function hintsOf(nodes: readonly Tree.HintNode[], typer: Typer): Hint[] {
  return nodes.map(({ target, value }) => {
    const isMagnitude = target.kind === "dot" && target.index.kind === "name" && target.index.name === "mag";
    const { variable } = typer.target(isMagnitude ? target.of : target);
    return { kind: isMagnitude ? "magnitude" : "guess", variable, value: typer.as(value, REAL) };
  });
}

export function checkBlock(block: Tree.Block, context: Context): Scope {
  return new Frame(context, context.typer.names, block.label?.text).finish(block);
}

export function parametersOf({ parameters, name }: Tree.Definition): Parameter[] {
  return parameters.flatMap((each) => {
    if (each.kind !== "mode" && each.kind !== "init") return each.kind === "hints" ? [] : each;
    throw new Refusal("syntax", `'${each.kind}' cannot stand among the parameters of '${name.text}'`, name.span);
  });
}

export function checkInstance(call: Tree.Statement & { kind: "instance" }, context: Context): Scope {
  const { name, values, span } = call;
  const entity = context.typer.names.get(name.text, name.span);
  if (entity.kind !== "process") throw mistyped(`'${name.text}' is not a process`, name.span);
  const { definition } = entity;
  if (context.open.includes(definition))
    throw new Refusal("recursion", `'${name.text}' cannot have an instance of itself`, span, "use a loop or a mode");
  const parameters = parametersOf(definition);
  checkCount(name.text, values.length, parameters.length, span);
  context.work.used.add(definition);
  const inner = { ...context, open: [...context.open, definition], tail: undefined };
  const frame = new Frame(inner, context.work.globals, (call.label ?? name).text);
  for (const [at, parameter] of parameters.entries()) {
    frame.bind(parameter.name, (unique) => {
      if (parameter.kind === "chan") return passedChannels(parameter, values[at]!, context, frame.context.typer);
      const type = frame.context.typer.dataType(parameter.type);
      const target = parameter.kind === "val" ? undefined : sharedTarget(values[at]!, type, context.typer);
      if (target) return { kind: "variable", target };
      return frame.copy(parameter, unique, type, context.typer.as(values[at]!, type), definition.body);
    });
  }
  return frame.finish(definition.body);
}

function sharedTarget(term: Tree.Term, type: Type, typer: Typer): Target | undefined {
  if (typer.names.find(rootOf(term) ?? "")?.kind !== "variable") return undefined;
  const target = typer.target(term);
  const text = textAt(term.span);
  if (!isSame(target.type, type))
    throw mistyped(`'${text}' is shared, so it must be ${typeText(type)}, not ${typeText(target.type)}`, term.span);
  if (target.path.every(({ kind }) => kind === "constant")) return target;
  throw new Refusal("not-constant", `'${text}' is shared, so its index must be a constant`, term.span);
}

function passedChannels(parameter: Tree.ChannelDeclaration, term: Tree.Term, caller: Context, callee: Typer): Ends {
  const { span } = term;
  const [ends, text, type] = [endsOf(term, caller.typer), textAt(span), callee.type(parameter.type)];
  const carried = ends.channels[0]!.type;
  if (ends.index) {
    const message = `the index of '${text}' must be a constant from 0 to ${ends.channels.length - 1}`;
    throw new Refusal("not-constant", message, span);
  }
  if (!isSame(carried, type))
    throw mistyped(`expected a channel of ${typeText(type)}, but '${text}' carries ${typeText(carried)}`, span);
  if (ends.direction && parameter.direction && ends.direction !== parameter.direction)
    throw new Refusal(
      "direction",
      `'${text}' is declared with '${ends.direction}', and passed for the other end`,
      span,
    );
  const size = parameter.size && callee.count(parameter.size);
  const wanted = size ? `a bundle of ${size}` : "a single channel";
  if (ends.isBundle && size !== ends.channels.length)
    throw mistyped(`expected ${wanted}, but '${text}' is a bundle of ${ends.channels.length}`, span);
  if (size && !ends.isBundle)
    caller.work.report(warning("single-for-bundle", `a single channel is passed where ${wanted} is declared`, span));
  return { ...ends, direction: parameter.direction ?? ends.direction };
}
