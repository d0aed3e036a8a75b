/**
 * Flattened Chi: one model, without instances, constants, replications or hints. Channels, and the variables of scopes
 * that are entered at the start and never again, are declared at the top. Other scopes stay, since moving their
 * variables out would take a step to start them afresh.
 */
import type { Channel, Expression, Func, Mode, Port, Process, Program, Scope, Variable } from "../program.ts";
import { childrenOf, processesIn } from "../walk.ts";
import { Writer } from "./text.ts";

const SHORT_LINE = 66;
const KEYWORDS = { discrete: "var", continuous: "cont", algebraic: "alg" };
const SIGNS = { sequence: ";", choice: "|", parallel: "||", guard: "->", while: "*>", emit: "~>" };

/** Lines, of which the first goes on from wherever the text is. */
type Lines = readonly string[];

function hung(head: string, [first, ...rest]: Lines, indent = head.length): Lines {
  return [head + first, ...rest.map((line) => " ".repeat(indent) + line)];
}

/** On one line if that is short, and else with each part after its sign. */
export function listed(open: string, sign: string, close: string, parts: readonly Lines[]): Lines {
  const between = sign === ";" || sign === "," ? `${sign} ` : ` ${sign} `;
  const line = `${open} ${parts.map(([first]) => first).join(between)} ${close}`;
  if (line.length <= SHORT_LINE && parts.every((part) => part.length === 1)) return [line.trimEnd()];
  const width = Math.max(open.length, sign.length);
  const lines = parts.flatMap((part, at) => hung(`${at === 0 ? open.padEnd(width) : sign.padStart(width)} `, part));
  return close ? [...lines, close] : lines;
}

export function scopeLines(declarations: readonly Lines[], body: Lines): Lines {
  if (declarations.length === 0) return [...hung("|[ ", body), "]|"];
  return [...listed("|[", ",", "", declarations), ...hung(":: ", body), "]|"];
}

export class ProcessWriter {
  /** The scopes whose declarations are at the top. */
  readonly hoisted = new Set<Scope>();
  private readonly bundles = new Map<Channel, [{ name: string }, number]>();
  /** The modes that the innermost copy has met. */
  private modes?: Set<Mode>;

  constructor(readonly writer: Writer) {}

  declaration(variable: Variable, initial: Expression | undefined): string {
    const { writer } = this;
    const value = initial ? ` = ${writer.expression(initial)}` : "";
    return `${KEYWORDS[variable.kind]} ${writer.name(variable)}: ${writer.type(variable.type)}${value}`;
  }

  declarations({ variables, conditions }: Scope): Lines[] {
    return [
      ...variables.map((each) => [this.declaration(each, each.initial)]),
      ...conditions.map((each) => [`init ${this.writer.expression(each)}`]),
    ];
  }

  /** A bundle stays one if something selects from it as it runs. */
  channels({ channels, body }: Program): Lines[] {
    const { writer, bundles } = this;
    const lines: Lines[] = [];
    for (const process of processesIn(body)) {
      const members = "port" in process && process.port.index ? process.port.channels : [];
      if (!members[0] || bundles.has(members[0])) continue;
      const bundle = { name: members[0].name.replace(/\.0$/, "") };
      for (const [at, member] of members.entries()) bundles.set(member, [bundle, at]);
      lines.push([`chan ${writer.name(bundle)}: ${members.length} # ${writer.type(members[0].type)}`]);
    }
    const singles = channels.filter((channel) => !bundles.has(channel));
    return [...lines, ...singles.map((each) => [`chan ${writer.name(each)}: ${writer.type(each.type)}`])];
  }

  readonly channel = (channel: Channel): string => {
    const [bundle, at] = this.bundles.get(channel) ?? [];
    return bundle ? `${this.writer.name(bundle)}.${at}` : this.writer.name(channel);
  };

  private port({ channels: [first], index }: Port): string {
    const { writer } = this;
    return index ? `${writer.name(this.bundles.get(first!)![0])}.${writer.index(index)}` : this.channel(first!);
  }

  /** So that a prefix can stand before it. `isTail` says whether a mode would go on with the copy that it is in. */
  process(process: Process, isTail = false): Lines {
    const { writer } = this;
    switch (process.kind) {
      case "sequence":
      case "choice":
      case "parallel": {
        const goesOn = (at: number): boolean =>
          isTail && (process.kind === "choice" || (process.kind === "sequence" && at === process.parts.length - 1));
        return listed(
          "(",
          SIGNS[process.kind],
          ")",
          process.parts.map((part, at) => this.process(part, goesOn(at))),
        );
      }
      case "guard":
      case "while":
      case "emit": {
        const body = this.process(process.body, isTail && process.kind !== "while");
        const head = `${writer.expression(process.condition)} ${SIGNS[process.kind]}`;
        return body.length === 1 ? hung(`${head} `, body) : [head, ...hung("  ", body)];
      }
      case "loop":
      case "star":
        return hung(process.kind === "loop" ? "*" : "star ", this.process(process.body));
      case "delayable":
        return listed("[", "", "]", [this.process(process.body, isTail)]);
      case "scope":
        return this.scope(process, isTail);
      case "mode":
        return this.mode(process.mode, isTail);
      default:
        return [this.atom(process)];
    }
  }

  private scope(scope: Scope, isTail: boolean): Lines {
    const declarations = this.hoisted.has(scope) ? [] : this.declarations(scope);
    const body = this.process(scope.body, isTail);
    return declarations.length === 0 ? body : scopeLines(declarations, body);
  }

  /** A mode is declared where it is first used, so that it sees the scopes around that. */
  private mode(mode: Mode, isTail: boolean): Lines {
    const { modes: outer, writer } = this;
    if (isTail && outer?.has(mode)) return [writer.name(mode)];
    const group = groupOf(mode, isTail ? outer : undefined);
    this.modes = new Set([...((isTail && outer) || []), ...group]);
    const declarations = group.map((each) =>
      listed(`mode ${writer.name(each)} = (`, "", ")", [this.process(each.body, true)]),
    );
    this.modes = outer;
    return scopeLines(declarations, [writer.name(mode)]);
  }

  private atom(process: Process): string {
    const { writer } = this;
    switch (process.kind) {
      case "assign":
        return `${process.targets.map(writer.target).join(", ")} := ${writer.list(process.values)}`;
      case "send":
        return this.port(process.port) + (process.urgent ? "!!" : "!") + writer.list([process.value ?? []].flat());
      case "receive":
        return this.port(process.port) + (process.urgent ? "??" : "?") + process.targets.map(writer.target).join(", ");
      case "delay":
        return `delay ${writer.expression(process.length)}`;
      case "print":
        return `!!${writer.list(process.values)}`;
      case "return":
        return `ret ${writer.expression(process.value)}`;
      case "predicates": {
        const equations = process.equations.map(
          ({ left, right }) => `${writer.operand(left)} = ${writer.operand(right)}`,
        );
        const parts = [
          equations[0] && `eqn ${equations.join(", ")}`,
          process.invariants[0] && `inv ${writer.list(process.invariants)}`,
        ];
        return parts.every((part) => part) ? `( ${parts.join(" || ")} )` : parts.find((part) => part)!;
      }
      default:
        return process.kind;
    }
  }

  /** All that the file needs before its model. Call it last. */
  preamble(): string[] {
    const { writer } = this;
    const functions: string[] = [];
    for (const func of writer.funcs) functions.push(...this.func(func), "");
    const enumerations = writer.enumerations();
    return [...enumerations, ...(enumerations.length > 0 ? [""] : []), ...functions];
  }

  private func(func: Func): Lines {
    const { writer } = this;
    const parameters = func.variables
      .slice(0, func.parameters)
      .map((each) => `${writer.name(each)}: ${writer.type(each.type)}`);
    const head = `func ${writer.name(func)}(${parameters.length > 0 ? "val " : ""}${parameters.join(", ")})`;
    const scope = func.body as Scope;
    return [
      `${head} -> ${writer.type(func.result)} =`,
      ...scopeLines(this.declarations(scope), this.process(scope.body)),
    ];
  }
}

/** The mode, and those that it leads to in tail position without entering a scope that declares anything. */
function groupOf(mode: Mode, declared?: ReadonlySet<Mode>): Mode[] {
  const group = new Set([mode]);
  const visit = (process: Process): void => {
    const isClosed = process.kind === "scope" && process.variables.length + process.conditions.length > 0;
    if (process.kind === "mode" && !declared?.has(process.mode)) group.add(process.mode);
    if (isClosed || ["mode", "parallel", "loop", "star", "while"].includes(process.kind)) return;
    childrenOf(process)
      .slice(process.kind === "sequence" ? -1 : 0)
      .forEach(visit);
  };
  for (const each of group) visit(each.body);
  return [...group];
}

function scopesAtStart(process: Process): Scope[] {
  if (!["scope", "parallel", "sequence"].includes(process.kind)) return [];
  const inner = childrenOf(process).slice(0, process.kind === "sequence" ? 1 : undefined);
  return [...(process.kind === "scope" ? [process] : []), ...inner.flatMap(scopesAtStart)];
}

export function flatText(program: Program): string {
  const writer = new Writer();
  const processes = new ProcessWriter(writer);
  for (const variable of program.variables) writer.name(variable);
  const scopes = scopesAtStart(program.body);
  for (const scope of scopes) processes.hoisted.add(scope);
  const declarations = [...processes.channels(program), ...scopes.flatMap((scope) => processes.declarations(scope))];
  const model = [`model ${writer.name(program)}() =`, ...scopeLines(declarations, processes.process(program.body))];
  const properties = [
    ...program.checks.map((check) => writer.check(check)),
    ...program.measures.map((measure) => writer.measure(measure, processes.channel)),
  ];
  return [...properties, ...processes.preamble(), ...model, ""].join("\n");
}
