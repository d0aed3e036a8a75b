/**
 * The linear form as Chi: one loop of guarded assignments, with program counters. Timers count down in an alternative
 * that lets one tick pass. The checks get what `stable`, `terminated` and `deadlocked` mean in those terms.
 */
import { type Linear, linearOf, type Rule, type Standing } from "../linear/index.ts";
import { assign, assume, everyOp, joined, literal, not, type Ops, operation, read } from "../linear/ops.ts";
import { valuesOf } from "../lower/choices.ts";
import type { Layout } from "../lower/layout.ts";
import { Machine } from "../lower/machine.ts";
import type { Bounds } from "../lower/measures.ts";
import { movingComparisons, Time } from "../lower/time.ts";
import type { Expression, Program, Variable } from "../program.ts";
import { contains, REAL, zeroOf } from "../types.ts";
import { atomsOf, isMoving, mapOperands, subexpressionsOf } from "../walk.ts";
import { type Command, Commands, NOTHING, unwritable } from "./commands.ts";
import { listed, ProcessWriter, scopeLines } from "./flat.ts";
import { Writer } from "./text.ts";

export function linearText(program: Program, bounds: Bounds): string {
  return new LinearWriter(linearOf(program, undefined, false), bounds).text();
}

class LinearWriter {
  private readonly writer: Writer;
  private readonly commands: Commands;
  private readonly layout: Layout;
  /** True while a tick passes. */
  private readonly ticking = { name: "ticking" };
  private readonly isTimed: boolean;

  constructor(
    private readonly linear: Linear,
    bounds: Bounds,
  ) {
    const { program, flows, breaches } = linear;
    const solved = flows[0]?.equation ?? program.variables.find(({ kind }) => kind === "algebraic");
    if (solved) throw unwritable("it has equations", solved.span);
    // Ticks stand for time only in a model that can be verified, and these refuse any other.
    const machine = new Machine(linear, bounds);
    this.isTimed = new Time(machine, true).step !== undefined;
    this.layout = machine.layout;
    const clock = this.layout.measures.expressions.find(({ kind }) => kind === "time");
    if (clock && breaches[0]) throw unwritable("it has both invariants and 'time'", clock.span);
    const guards = linear.waits.flatMap(({ ready }) =>
      ready.flatMap((op) => (op.kind === "assume" ? op.condition : [])),
    );
    const fleeting = guards.flatMap(movingComparisons).find((each) => !staysAfterTick(each));
    if (fleeting) throw unwritable("this guard of a delay can change just after a tick", fleeting.span);
    this.writer = new Writer((name) => this.status(name));
    this.commands = new Commands(
      ({ variable, conditions }) => valuesOf(variable, conditions, this.layout),
      program.span,
    );
    for (const variable of this.variables) this.writer.name(variable);
  }

  private get variables(): Variable[] {
    return [...this.linear.program.variables, ...this.linear.threads.added];
  }

  text(): string {
    const { writer, linear } = this;
    const { program, rules, terminated } = linear;
    const processes = new ProcessWriter(writer);
    const steps = rules.flatMap((rule) => this.commandsOf(rule).map((each) => [this.alternative(each, rule)]));
    const ended = this.condition([terminated]);
    const all = [...steps, ...(this.isTimed ? this.tick() : [])];
    const loop = all.length > 0 ? listed("(", "|", ")", all) : ["false -> skip"];
    const isOver = `${ended} and not (${this.enabled(rules)})`;
    const body = [`not (${isOver}) *>`, ...loop.map((line) => `  ${line}`)];
    const model = [`model ${writer.name(program)}() =`, ...scopeLines(this.declarations(processes), body)];
    const checks = program.checks.map((check) => writer.check(check));
    return [...checks, ...processes.preamble(), ...model, ""].join("\n");
  }

  private condition(options: readonly Ops[]): string {
    return this.writer.operand(this.commands.passing(options));
  }

  private any(standing: readonly Standing[]): Ops[] {
    return standing.map(({ at, ready }) => [...at, ...ready]);
  }

  /** Those that lead to a state in which the predicates hold. */
  private commandsOf(ops: Pick<Rule, "ready" | "rest">): Command[] {
    const { commands, linear } = this;
    return commands
      .of([...ops.ready, ...ops.rest])
      .flatMap((command) => commands.assumed(command, not(commands.passing(this.any(linear.breaches), command))));
  }

  private enabled(rules: readonly Rule[]): string {
    const { span } = this.linear.program;
    const guardsOf = (rule: Rule): Expression[] => {
      const canFail = this.linear.breaches.length > 0 || everyOp(rule.rest).some(({ kind }) => kind === "assume");
      const commands = canFail ? this.commandsOf(rule) : this.commands.of(rule.ready);
      return commands.map(({ guards }) => joined("and", guards, span));
    };
    return this.writer.expression(joined("or", rules.flatMap(guardsOf), span));
  }

  private assignment({ whole, parts, tried, known }: Command): string {
    const { writer } = this;
    const isIdle = ([variable, value]: [Variable, Expression]): boolean =>
      writer.expression(value) === writer.expression(known.get(variable) ?? read(variable));
    const changes = [...whole].filter((change) => !isIdle(change));
    const targets = [
      ...changes.map(([variable]) => writer.name(variable)),
      ...parts.map(([target]) => writer.target(target)),
    ];
    const values = [...changes.map(([, value]) => value), ...parts.map(([, value]) => value)];
    const risky = tried.filter(canFail).map((value) => `${writer.operand(value)} = ${writer.operand(value)} -> `);
    return risky.join("") + (targets.length > 0 ? `${targets.join(", ")} := ${writer.list(values)}` : "skip");
  }

  private alternative(command: Command, { label }: Rule): string {
    const guard = this.writer.expression(joined("and", command.guards, label.span));
    return `${guard} -> ${this.assignment(command)}`;
  }

  /** Whether nothing stops time. */
  private free(): string {
    const { rules, stoppers } = this.linear;
    const prompt = rules.filter(({ rank }) => rank === "urgent").map(({ ready }) => ready);
    const handshakes = this.enabled(rules.filter(({ rank }) => rank === "handshake"));
    return `not (${this.condition([...prompt, ...this.any(stoppers)])} or ${handshakes})`;
  }

  /** Whether something will come of waiting. */
  private awaited(): string {
    const { rules, waits, standing } = this.linear;
    const lazy = this.enabled(rules.filter(({ rank }) => rank === "lazy"));
    const timed = standing.flatMap(({ at, ready }) =>
      ready
        .flatMap((op) => (op.kind === "assume" ? movingComparisons(op.condition) : []))
        .map((each) => [...at, assume(nears(each))]),
    );
    return `(${this.condition([...this.any(waits), ...timed])} or ${lazy})`;
  }

  private status(name: "stable" | "terminated" | "deadlocked"): string {
    const { rules, terminated } = this.linear;
    const ticking = this.isTimed ? `${this.writer.name(this.ticking)} or ` : "";
    if (name === "terminated") return this.condition([terminated]);
    if (name === "stable") return ticking + this.free();
    const ways = [this.condition([terminated]), this.enabled(rules), `${this.free()} and ${this.awaited()}`];
    return `not (${ticking}${ways.join(" or ")})`;
  }

  /** The timers run down before the delay, while the guards are as they were. */
  private tick(): string[][] {
    const { writer, linear, layout } = this;
    const { span } = linear.program;
    const length = literal(layout.measures.tick / layout.measures.scale, REAL, span);
    const lists = [
      ...linear.entries.map((entry) => this.any([entry])),
      ...[...linear.timers.keys()].map((timer) => {
        const lower = assign(timer, operation(read(timer), "-", length, REAL));
        return this.any(linear.waits.filter((wait) => wait.timer === timer)).map((ops) => [...ops, lower]);
      }),
    ];
    const parts = lists.flatMap((options) => {
      const commands = options.flatMap((ops) => this.commands.of(ops));
      const cases = commands.map(
        (each) => `${writer.expression(joined("and", each.guards, span))} -> ${this.assignment(each)}`,
      );
      return cases.length > 0 ? [[`( ${[...cases, `not ${this.condition(options)} -> skip`].join(" | ")} )`]] : [];
    });
    const flag = writer.name(this.ticking);
    const checked = linear.program.checks.flatMap(({ formula }) => atomsOf(formula)).flatMap(movingComparisons);
    const watched = checked.map((each) => ` or ${writer.operand(nears(each))}`).join("");
    const first = `${this.free()} and (${this.awaited()}${watched}) -> ${flag} := true`;
    return [
      [...listed("(", ";", ")", [[first], ...parts, [`delay ${writer.expression(length)}`], [`${flag} := false`]])],
    ];
  }

  /** A start with one outcome gives initial values, and any other a predicate. */
  private declarations(processes: ProcessWriter): string[][] {
    const { writer, linear } = this;
    const { span } = linear.program;
    const zeros = this.variables.filter(({ type }) => !contains(type, "distribution"));
    const whole = new Map(zeros.map((each) => [each, literal(zeroOf(each.type), each.type, span)]));
    const starts = this.commands
      .of(linear.start, { ...NOTHING, whole })
      .flatMap((start) => this.commands.assumed(start, not(this.commands.passing(this.any(linear.breaches), start))));
    const textsOf = (variable: Variable): string[] =>
      starts.map((start) => writer.expression(start.whole.get(variable)!));
    const open = zeros.filter((variable) => new Set(textsOf(variable)).size > 1);
    const declared = this.variables.map((variable) => {
      const initial = open.includes(variable)
        ? undefined
        : (starts[0]?.whole.get(variable) ?? whole.get(variable) ?? variable.initial);
      return [processes.declaration(variable, initial)];
    });
    const cases = starts.map((_, at) =>
      open.map((each) => `${writer.name(each)} = ${textsOf(each)[at]}`).join(" and "),
    );
    return [
      ...declared,
      ...(this.isTimed ? [[`var ${writer.name(this.ticking)}: bool = false`]] : []),
      ...(open.length > 0 || starts.length === 0 ? [[`init ${cases.join(" or ") || "false"}`]] : []),
    ];
  }
}

function canFail(value: Expression): boolean {
  const parts = subexpressionsOf(value);
  const isRisky = (part: Expression): boolean =>
    part.kind === "binary"
      ? ["div", "mod", "/"].includes(part.operator)
      : ["builtin", "element", "call"].includes(part.kind);
  return parts.some(isRisky) && parts.every(({ kind }) => kind !== "sample");
}

/** As `time >= e` and `time < e` do. */
function staysAfterTick({ operator, left, right }: Expression & { kind: "binary" }): boolean {
  const [own, other, operators] = left.kind === "time" ? [left, right, [">=", "<"]] : [right, left, ["<=", ">"]];
  return own.kind === "time" && !isMoving(other) && operators.includes(operator);
}

/** Whether the sides of a comparison meet, now or as time goes on. */
function nears({ left, right, span }: Expression & { kind: "binary" }): Expression {
  // Said simply, it leaves the time only compared with constants, which needs no horizon.
  if (left.kind === "time" && right.kind === "constant") return operation(left, "<=", right);
  if (right.kind === "time" && left.kind === "constant") return operation(right, "<=", left);
  const later = (expression: Expression): Expression =>
    expression.kind === "time"
      ? operation(expression, "+", literal(1, REAL, span), REAL)
      : mapOperands(expression, later);
  const gap = operation(left, "-", right, REAL);
  const zero = literal(0, REAL, span);
  const ways = (["<", ">"] as const).map((sign) =>
    operation(operation(gap, sign, later(gap)), "and", operation(gap, sign === "<" ? "<=" : ">=", zero)),
  );
  return joined("or", ways, span);
}
