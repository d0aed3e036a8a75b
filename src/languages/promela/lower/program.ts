/** From a syntax tree to a Model. */
import { asLinear } from "../../../logic/branching.ts";
import { type Claim, MAX_PROCESSES, type Model, type Monitor, type Variable } from "../../../model/model.ts";
import type { OwnProperty } from "../../../model/own.ts";
import type { SourceFile, Span } from "../../../source/span.ts";
import type { Token } from "../../../source/token.ts";
import type { EmbeddedC } from "../c/embedded.ts";
import { noteAt, type Report, recover } from "../report.ts";
import type { Ltl, Observer, Proctype, Program } from "../syntax.ts";
import { lowerPriority } from "./actions.ts";
import { lowerBody } from "./body.ts";
import { builtin } from "./build.ts";
import { BYTE, declare, declareMtype, declareRecord, declaring, memberOf, mtypeOf } from "./declarations.ts";
import { refuseSteplessLabels } from "./events.ts";
import { lowerConstant, lowerExpression } from "./expressions.ts";
import { FormulaReader } from "./formulas.ts";
import type { Graph } from "./graph.ts";
import { layOut } from "./layout.ts";
import { lintExclusiveUses } from "./lint-exclusive.ts";
import { monitorOf } from "./monitors.ts";
import { type Context, emptyProcessType, type Mutable, type Process, Scope } from "./scope.ts";

/** The result is not to be used if errors were reported. */
export function lowerProgram(
  { units, skippedNames }: Program,
  file: SourceFile,
  report: Report,
  embedded: EmbeddedC,
): Model {
  const context: Context = {
    report,
    forgiven: new Set(skippedNames),
    records: new Map(),
    mtypes: new Map(),
    processes: new Map(),
    loneBits: new Set(),
    passed: [],
    deferred: [],
    exclusiveUses: [],
    embedded,
    prioritised: false,
    handshakes: false,
    widestMessage: 0,
    storage: 0,
    transitions: 0,
  };
  mtypeOf(context);
  const scope = new Scope(context, []);
  const processes = new Map<Proctype, Process>();
  for (const unit of units) if (unit.kind === "proctype") processes.set(unit, announce(unit, context));

  const initial: Model["initial"][number][] = [];
  const graphs = new Map<Process, Graph>();
  for (const unit of units) {
    if (unit.kind === "mtype") declareMtype(unit, scope);
    else if (unit.kind === "typedef") recover(() => declareRecord(unit, scope));
    else if (unit.kind === "declaration") {
      declaring(unit.name.text, context, () => declare(unit, memberOf(unit, scope), scope));
    } else if (unit.kind === "proctype") {
      const process = processes.get(unit)!;
      const namesake = scope.find(unit.name.text);
      if (namesake) {
        const note = noteAt(namesake.member.span, "the other is declared here");
        report.error("redeclared", `'${unit.name.text}' is already the name of something else`, unit.name.span, note);
      }
      graphs.set(process, lowerProcess(process, scope));
      recover(() => activate(process, initial, scope));
    }
  }
  // Claims come last, so that they see every global.
  const observers = units.filter((unit) => "span" in unit);
  const { claims, further, monitors } = lowerObservers(observers, scope);
  embedded.finish(units, scope);
  for (const task of context.deferred) recover(task);
  for (const [process, graph] of graphs) {
    const { locations, start } = layOut(graph, context, process);
    Object.assign(process.type, { locations, start });
  }
  refuseSteplessLabels(context);
  if (initial.length === 0 && report.errors === 0) {
    const span = [...processes.keys()][0]?.name.span ?? { file, start: 0, end: 0 };
    const suggestion = "add an 'init' process, or write 'active' before a proctype";
    report.error("no-process", "no process is running at the start", span, { suggestion });
  }
  const processTypes = [...processes.values()].map(({ type }) => type);
  const model = {
    globals: scope.variables,
    processTypes,
    initial,
    prioritised: context.prioritised,
    monitors,
    claims,
    ...(further.length > 0 && { further }),
  };
  if (report.errors === 0) lintExclusiveUses(model, context.exclusiveUses, report);
  return model;
}

function announce(syntax: Proctype, { processes, report }: Context): Process {
  const { text, span } = syntax.name;
  const type = emptyProcessType(text, span);
  const process: Process = { syntax, type, locals: new Map(), labels: new Set(), watched: new Map() };
  const earlier = processes.get(text);
  if (earlier && text !== "init")
    report.error("redeclared", `'${text}' is defined twice`, span, noteAt(earlier.type.span, "the other is here"));
  if (!earlier) processes.set(text, process);
  return process;
}

function lowerProcess(process: Process, globals: Scope): Graph {
  const { context } = globals;
  const { syntax, type } = process;
  const locals: Variable[] = [];
  const scope = new Scope(context, locals, "process", globals, process);
  for (const parameter of syntax.parameters) {
    const { text, span } = parameter.name;
    const first = locals.length;
    declaring(text, context, () => declare(parameter, memberOf(parameter, scope), scope));
    if (parameter.initialiser) context.report.error("bad-parameter", "a parameter has no initial value", span);
    if (locals.slice(first).some((variable) => variable.dimensions.length > 0)) {
      const suggestion = "make the array global, or pass its elements one by one";
      context.report.error("bad-parameter", "a parameter cannot be, or hold, an array", span, { suggestion });
    }
    // The argument takes the place of what a typedef gives its fields.
    for (const variable of locals.slice(first) as Mutable<Variable>[]) {
      delete variable.initial;
      delete variable.channel;
    }
  }
  type.locals = locals;
  type.parameters = locals.length;
  if (syntax.receivesPid) declarePid(syntax.receivesPid, scope);
  const graph = lowerBody(syntax.body, scope);
  const { provided } = syntax;
  if (provided) type.provided = recover(() => lowerExpression(provided, scope, { probes: "positive" }));
  return graph;
}

/** In Spin a receive into `_pid` overwrites it. Such a process gets a variable of that name. */
function declarePid(name: Token, scope: Scope): void {
  const { text, span } = name;
  const suggestion = "to take only messages that hold this process's number, write 'eval(_pid)'";
  scope.context.report.warn("receive-into-pid", "this accepts any value, and overwrites '_pid'", span, { suggestion });
  const variable: Variable = { name: text, type: BYTE, dimensions: [], initial: builtin("self"), span };
  scope.variables.push(variable);
  scope.declare(name, { kind: "scalar", member: variable, variable });
}

function activate({ syntax, type }: Process, initial: Model["initial"][number][], scope: Scope): void {
  const { active } = syntax;
  const priority = lowerPriority(syntax.priority, scope);
  const copies =
    typeof active === "number" ? active : lowerConstant(active, scope, "a number of processes", 0, MAX_PROCESSES);
  if (initial.length + copies > MAX_PROCESSES) {
    scope.context.report.fail("too-large", `at most ${MAX_PROCESSES} processes can be alive at once`, type.span);
  }
  for (let copy = 0; copy < copies; copy++) initial.push({ type, priority });
}

function lowerObservers(
  units: readonly (Observer | Ltl)[],
  globals: Scope,
): Required<Pick<Model, "claims" | "further" | "monitors">> {
  const { context } = globals;
  const formulas = new FormulaReader(globals);
  const nameOf = claimNamer(units, context.report);
  const claims: Claim[] = [];
  const further: OwnProperty[] = [];
  const monitors: Monitor[] = [];
  for (const unit of units) {
    const { span } = unit;
    if (unit.kind === "ltl") {
      const [name, branching] = [nameOf(unit), formulas.read(unit.formula)];
      const formula = asLinear(branching);
      if (formula) claims.push({ kind: "formula", name, formula, span });
      else further.push({ kind: "safety", name, span, branching, assertions: false, endStates: false });
      continue;
    }
    const scope = new Scope(context, [], unit.kind === "never" ? "claim" : "monitor", globals);
    const layout = layOut(lowerBody(unit.body, scope), context);
    if (unit.kind !== "never") {
      if (scope.variables[0])
        context.report.error("bad-trace", "a trace block has no variables", scope.variables[0].span);
      monitors.push(monitorOf(unit, layout));
      continue;
    }
    const name = nameOf(unit);
    const { locations, start, end } = layout;
    const automaton = { name, locals: scope.variables, parameters: 0, locations, start, span };
    const reached = new Set([start]);
    for (const at of reached) for (const { target } of locations[at]!.transitions) reached.add(target);
    claims.push({ kind: "never", name, automaton, ...(reached.has(end) && { end }), span });
  }
  return { claims, further, monitors };
}

/** Claims without a name are numbered by kind, past any name that the user has taken. */
function claimNamer(units: readonly (Observer | Ltl)[], report: Report): (unit: Observer | Ltl) => string {
  const taken = new Map<string, Span>();
  for (const { name, kind } of units) {
    if (!name || (kind !== "ltl" && kind !== "never")) continue;
    const earlier = taken.get(name.text);
    if (earlier) {
      report.error(
        "redeclared",
        `two claims are named '${name.text}'`,
        name.span,
        noteAt(earlier, "the other is here"),
      );
    }
    taken.set(name.text, name.span);
  }
  const counts = new Map<string, number>();
  return ({ name, kind }) => {
    if (name) return name.text;
    let number = counts.get(kind) ?? 0;
    while (taken.has(`${kind}_${number}`)) number++;
    counts.set(kind, number + 1);
    return `${kind}_${number}`;
  };
}
