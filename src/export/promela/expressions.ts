/** Expressions as Promela text. */

import { mayFault } from "../../model/atoms.ts";
import { binary, chain, constant, negation } from "../../model/build.ts";
import type { Builtin, Expression, Place, ProcessType, Receive, Type } from "../../model/model.ts";
import { variableOf } from "../../model/slots.ts";
import { isTruthValue } from "../../model/walk.ts";
import type { Span } from "../../source/span.ts";
import { type Data, numberText, refuse } from "./data.ts";

/** Operators of one level chain from the left without brackets. Those of a lower level bind less tightly. */
const LEVELS = ["||", "&&", "== != < <= > >=", "+ -", "* / %"].map((each) => each.split(" "));
const BUILTINS: Partial<Record<Builtin, string>> = {
  self: "_pid",
  timeout: "timeout",
  last: "_last",
  noProgress: "np_",
};

/** A field of an event in a trace block that matches any value. */
export const WILDCARD: Expression = constant(0);

function levelOf(expression: Expression): number {
  return expression.kind === "binary" ? LEVELS.findIndex((level) => level.includes(expression.operator)) : Infinity;
}

function isBuiltin(expression: Expression, name: Builtin): boolean {
  return expression.kind === "builtin" && expression.name === name;
}

export class Printer {
  /** What is being written, to blame for a refusal. */
  span: Span;
  /** In a formula `->` is implication. */
  isInFormula = false;

  constructor(
    private readonly data: Data,
    private readonly labelsAt: (type: ProcessType, location: number, span: Span) => string[],
  ) {
    this.span = data.model.processTypes[0]!.span;
  }

  /** `like` names the constants that the value may be. */
  text(expression: Expression, like?: Type): string {
    const { data, span } = this;
    switch (expression.kind) {
      case "constant":
        if (expression === WILDCARD) return "_";
        return (like && !this.isInFormula && data.memberOf(like, expression.value)) || numberText(expression.value | 0);
      case "load":
        if (expression.place.variable.event) refuse("an event in a formula", expression.place.variable.span);
        return this.place(expression.place);
      case "unary":
        return expression.operator + this.operand(expression.operand, true);
      case "binary":
        return this.binary(expression);
      case "conditional": {
        const { condition, whenTrue, whenFalse } = expression;
        if (!this.isInFormula)
          return `(${this.text(condition)} -> ${this.text(whenTrue, like)} : ${this.text(whenFalse, like)})`;
        if (mayFault(whenTrue) || mayFault(whenFalse)) refuse("this conditional in a formula", span);
        const truth = isTruthValue(condition) ? condition : binary("!=", condition, constant(0));
        const falsity = binary("-", constant(1), truth);
        return `(${this.text(binary("+", binary("*", truth, whenTrue), binary("*", falsity, whenFalse)))})`;
      }
      case "builtin":
        return BUILTINS[expression.name] ?? refuse(`'${expression.name}' here`, span);
      case "length":
        return `len(${this.text(expression.channel)})`;
      case "full": {
        const capacity =
          this.capacityOf(expression.channel) ?? refuse("'full' here, on channels of several sizes", span);
        return `(len(${this.text(expression.channel)}) == ${Math.max(1, capacity)})`;
      }
      case "poll":
        return this.receive(expression.receive, "[", "]");
      case "at": {
        const process = this.process(expression);
        const labels = expression.locations.flatMap((at) => this.labelsAt(expression.type, at, span));
        return `(${labels.map((label) => `${process}@${label}`).join(" || ") || 0})`;
      }
      case "remote":
        return `(${this.process(expression)}:${this.place(expression.place)})`;
      case "enabled":
        return `enabled(${this.text(expression.process)})`;
      case "priority":
        return isBuiltin(expression.process, "self") ? "_priority" : `get_priority(${this.text(expression.process)})`;
      case "location":
        return refuse("the number of a location, which is not the same in what is written", span);
      case "firstOf":
        return refuse("the number of the first process of a type", span);
      case "foreign":
        return refuse("foreign code", span);
    }
  }

  /** As a whole statement, where Spin allows `full` and `nfull` under `&&` and `||`. */
  condition(expression: Expression, isNegated = false): string {
    if (!this.needsProbe(expression)) return this.text(isNegated ? negation(expression) : expression);
    if (expression.kind === "full") return `${isNegated ? "nfull" : "full"}(${this.text(expression.channel)})`;
    if (expression.kind === "unary") return this.condition(expression.operand, !isNegated);
    const { operator, left, right } = expression as Expression & { kind: "binary" };
    const sides = [left, right].map((side) => `(${this.condition(side, isNegated)})`);
    return sides.join((operator === "&&") === isNegated ? " || " : " && ");
  }

  /** An element of several dimensions is found in one, with every index still checked. */
  place({ variable, indices }: Place): string {
    if (variable.event) refuse("an event in a formula", this.span);
    const name = this.data.nameOf(variable);
    if (indices.length <= 1) return indices[0] ? `${name}[${this.text(indices[0])}]` : name;
    const { dimensions } = variable;
    const flat = indices.reduce((sum, index, at) => binary("+", binary("*", sum, constant(dimensions[at]!)), index));
    const checks = indices.flatMap((index, at) =>
      index.kind === "constant" && index.value >>> 0 < dimensions[at]!
        ? []
        : [binary(">=", index, constant(0)), binary("<", index, constant(dimensions[at]!))],
    );
    const checked: Expression = {
      kind: "conditional",
      condition: chain("&&", checks),
      whenTrue: flat,
      whenFalse: constant(-1),
    };
    return `${name}[${this.text(checks.length > 0 ? checked : flat)}]`;
  }

  channel(expression: Expression): string {
    if (expression.kind !== "load" || expression.place.variable.type.show !== "channel")
      refuse("a channel that is computed, or belongs to another process", this.span);
    return this.text(expression);
  }

  receive(receive: Receive, open = "", close = ""): string {
    const fields = receive.patterns.map((pattern, index) => {
      if (pattern.kind !== "match") return pattern.kind === "bind" && open !== "[" ? this.place(pattern.place) : "_";
      const { value } = pattern;
      const text = this.text(value, this.data.slots.fieldsAt(receive, index)[0]?.type);
      return value.kind === "constant" && value.value >= 0 ? text : `eval(${text})`;
    });
    return `${this.channel(receive.channel)}${receive.anywhere ? "??" : "?"}${open}${fields.join(", ")}${close}`;
  }

  operand(expression: Expression, isTight = false, like?: Type): string {
    const isCompound =
      expression.kind === "binary" || expression.kind === "poll" || (isTight && expression.kind === "unary");
    return isCompound ? `(${this.text(expression)})` : this.text(expression, like);
  }

  private binary(expression: Expression & { kind: "binary" }): string {
    const { operator, left } = expression;
    let { right } = expression;
    if (operator === "+" && isBuiltin(left, "processes") && isBuiltin(right, "claims")) return "_nr_pr";
    if (operator === "<<" || operator === ">>")
      right = right.kind === "constant" ? constant(right.value & 31) : binary("&", right, constant(31));
    const level = levelOf(expression);
    const side = (own: Expression, other: Expression, chains: boolean): string => {
      const isBare =
        own.kind === "binary" && level >= 0 && !this.isInFormula && levelOf(own) + Number(chains) > Math.max(level, 0);
      const like = operator === "==" || operator === "!=" ? variableOf(other)?.type : undefined;
      return isBare ? this.text(own) : this.operand(own, true, like);
    };
    return `${side(left, right, level !== 2)} ${operator} ${side(right, left, false)}`;
  }

  private process({ process, type }: { process: Expression; type: ProcessType }): string {
    const name = this.data.nameOf(type);
    return process.kind === "firstOf" && process.type === type ? name : `${name}[${this.text(process)}]`;
  }

  private capacityOf(channel: Expression): number | undefined {
    const capacities = new Set(this.data.slots.channelsIn(channel).map((each) => each.channel!.capacity));
    return capacities.size > 1 ? undefined : ([...capacities][0] ?? 0);
  }

  private needsProbe(expression: Expression): boolean {
    if (expression.kind === "full") return this.capacityOf(expression.channel) === undefined;
    if (expression.kind === "unary") return expression.operator === "!" && this.needsProbe(expression.operand);
    const isLogical = expression.kind === "binary" && (expression.operator === "&&" || expression.operator === "||");
    return isLogical && (this.needsProbe(expression.left) || this.needsProbe(expression.right));
  }
}
