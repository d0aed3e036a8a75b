/** Builds the top module, and makes its action methods into actions that the environment takes. */
import { input, TRUE } from "../../../model/bits/terms.ts";
import type { Diagnostic } from "../../../source/diagnostic.ts";
import type { Span } from "../../../source/span.ts";
import type { Action, Design } from "../design.ts";
import { didYouMean, fail, unsupported } from "../problem.ts";
import { withClashes, withOwnWires } from "../schedule/uses.ts";
import type { Expression, Routine, Statement } from "../syntax.ts";
import { type Context, closed } from "./context.ts";
import { call, expect, settled } from "./convert.ts";
import type { Unit } from "./packages.ts";
import { Scope } from "./scope.ts";
import { lazily } from "./statements.ts";
import { membersOf, sizeOf, type Type, typeText, UNKNOWN } from "./types.ts";
import { pack, typeOf, unpack, type Value } from "./values.ts";

/** Without a name it is a module that nothing instantiates. A choice among several adds a warning. */
export function topOf(
  { modules, values }: Unit,
  name: string | undefined,
  start: Span,
  diagnostics: Diagnostic[],
): Routine {
  const names = modules.map((module) => module.name);
  if (name !== undefined) {
    const advice = didYouMean(name, names) ?? `its modules are ${names.join(", ") || "none"}`;
    return (
      modules.find((module) => module.name === name) ??
      fail("unknown-top", `the file has no module '${name}'`, start, advice)
    );
  }
  const used = new Set<string>();
  for (const statement of values) {
    const own = statement.kind === "routine" ? statement.routine.name : undefined;
    for (const each of namesIn(statement)) if (each !== own) used.add(each);
  }
  const unused = modules.filter((module) => !used.has(module.name));
  const roots = unused.length > 0 ? unused : modules;
  const free = roots.filter(({ parameters }) => parameters.length === 0);
  const marked = free.findLast(({ attributes }) => attributes.some((attribute) => attribute.name === "synthesize"));
  const top = marked ?? free.at(-1) ?? roots.at(-1) ?? fail("unknown-top", "the file has no module", start);
  const others = roots.filter((module) => module !== top).map((module) => module.name);
  if (others.length > 0)
    diagnostics.push({
      severity: "warning",
      code: "top-chosen",
      message: `${top.name} is taken as the top module, rather than ${others.join(" or ")}`,
      span: top.span,
      suggestion: "choose with --top NAME",
    });
  return top;
}

/** The names in its expressions, at any depth. */
function namesIn(statement: Statement): string[] {
  const names: string[] = [];
  const pending: object[] = [statement];
  for (let node = pending.pop(); node; node = pending.pop()) {
    const expression = node as Expression;
    if (expression.kind === "name") names.push(expression.name);
    for (const [key, part] of Object.entries(node)) if (key !== "span" && typeof part === "object") pending.push(part);
  }
  return names;
}

/** `scope` has the names that properties may use. */
export function elaborate(
  top: Routine,
  values: readonly Value[],
  unit: Unit,
  context: Context,
): { design: Design; scope: Scope } {
  const { name, span } = top;
  const module = expect("module", "a module", call(unit.scope.binding(name)!.value, values, span), span);
  const ports = settled(module.build(UNKNOWN, "", span));
  if (typeOf(ports).isOpen)
    fail(
      "ambiguous-type",
      `${name} is polymorphic: its interface is ${typeText(typeOf(ports))}`,
      span,
      "add a module that instantiates it, and name that with --top",
    );
  const statements = top.body.flatMap((each) => (each.kind === "group" ? each.body : each));
  const methods: Action[] = [];
  const gather = (value: Value, type: Type, path: string, labels: readonly string[], at: Span): void => {
    const below = (part: string): string => (path ? `${path}.${part}` : part);
    if (value.kind === "interface" && value.type.definition?.kind === "interface") {
      for (const member of value.type.definition.members) {
        const own = statements.find((each) => !path && each.kind === "routine" && each.routine.name === member.name);
        const part = settled(value.members.get(member.name)!());
        gather(part, membersOf(value.type).get(member.name)!, below(member.name), member.labels!, own?.span ?? at);
      }
    } else if (value.kind === "vector")
      for (const [index, item] of value.items.entries()) gather(item, typeOf(item), `${path}[${index}]`, [], at);
    else if (value.kind === "struct")
      for (const [field, item] of value.fields) gather(item, typeOf(item), below(field), [], at);
    else if ((type.name === "->" ? type.parameters.at(-1)! : type).name === "ActionValue") {
      const parameters = (type.name === "->" ? type.parameters.slice(0, -1) : []).map((each, index) => ({
        name: labels[index] ?? String(index + 1),
        type: each,
        term: input(sizeOf(each) ?? unsupported(`a top method that takes ${typeText(each)}`, at)),
      }));
      const { effects, result } = expect(
        "action",
        "an Action",
        call(
          value,
          parameters.map((each) => unpack(each.type, each.term)),
          at,
        ),
        at,
      );
      // What it returns is read, and must be ready, though nobody uses it.
      const returned = sizeOf(typeOf(result)) ? [pack(result, at)] : [];
      const use = { kind: "print", pieces: [], condition: TRUE, values: returned, span: at } as const;
      const body = closed([...effects, use], context.library, at);
      const method = { name: context.unique("rule", path), parameters, ...body, within: [], span: at };
      methods.push(withClashes(withOwnWires(method)));
    }
  };
  gather(ports, typeOf(ports), "", [], span);
  const { primitives, rules, time } = context;
  const design = {
    name,
    primitives,
    actions: [...methods, ...rules],
    relations: context.relations(methods),
    time,
    span,
  };
  const members = new Scope(unit.scope);
  if (ports.kind === "interface")
    for (const [member, value] of ports.members) members.values.set(member, lazily(value));
  const inside = ports.kind === "interface" ? ports.inside : undefined;
  return { design, scope: new Scope(members, inside?.values, inside?.variables) };
}
