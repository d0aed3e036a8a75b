/** Calls of functions, unfolded into terms. A loop or a recursion that may go on past a bound cuts the run. */
import type { Func, Process, Variable } from "../program.ts";
import { zeroOf } from "../types.ts";
import { childrenOf } from "../walk.ts";
import type { Datum } from "./data.ts";
import { Evaluator, unverifiable } from "./expressions.ts";
import type { Term } from "./terms.ts";

const MAX_STEPS = 50_000;
const MAX_DEPTH = 200;

/** One way through a function: when it is taken, and what the variables hold on it. */
interface Flow {
  readonly when: Term;
  readonly values: ReadonlyMap<Variable, Datum>;
}

/** The steps of all the calls that one outermost call leads to. */
let steps = 0;

export function called(func: Func, given: readonly Datum[], caller: Evaluator): Datum {
  const { terms, layout, outside, reached } = caller;
  if (outside.depth === 0) steps = 0;
  if (reached === terms.zero) return undefined;
  const limit = reached === terms.one && given.every(isKnown) ? MAX_DEPTH : layout.measures.length + 8;
  if (outside.depth <= limit) return new Call(func, caller).result(given);
  caller.cut(terms.one, `'${func.name}' calls itself more than ${limit} levels deep; --bound allows more`);
  return undefined;
}

function isKnown(datum: Datum): boolean {
  if (!datum || "id" in datum) return datum?.low === datum?.high;
  return "items" in datum ? isKnown(datum.length) && datum.items.every(isKnown) : datum.fields.every(isKnown);
}

class Call {
  private readonly returns: [Term, Datum][] = [];

  constructor(
    private readonly func: Func,
    private readonly caller: Evaluator,
  ) {}

  result(given: readonly Datum[]): Datum {
    const { func, caller } = this;
    const values = new Map(given.map((datum, at) => [func.variables[at]!, datum]));
    const end = this.run(func.body, { when: caller.terms.one, values });
    if (end) caller.fail(end.when, `'${func.name}' ends without returning a value`);
    const last = this.returns.pop()?.[1];
    return this.returns.reduceRight((rest, [when, datum]) => caller.data.choice(when, datum, rest), last);
  }

  /** Evaluates on the flow, and gives the flow after what that has assigned. */
  private on(flow: Flow, evaluate: (evaluator: Evaluator) => void): Flow {
    const { caller } = this;
    const values = new Map(flow.values);
    const evaluator = new Evaluator(caller.layout, {
      read: (variable) => values.get(variable),
      write: (variable, datum) => values.set(variable, this.bounded(datum, evaluator)),
      special: ({ span }) => {
        throw unverifiable("a function takes a sample here", span);
      },
      fail: (condition, message) => caller.fail(condition, message),
      cut: (condition, reason) => caller.cut(condition, reason),
      depth: caller.outside.depth + 1,
    });
    evaluator.under(flow.when, () => evaluate(evaluator));
    return { ...flow, values };
  }

  /** A list that grows in a loop would otherwise get longer with each round that is unfolded. */
  private bounded(datum: Datum, evaluator: Evaluator): Datum {
    const { terms, layout } = evaluator;
    const most = layout.measures.length + 1;
    if (!datum || !("items" in datum) || datum.items.length <= most) return datum;
    evaluator.cut(
      terms.less(most, datum.length),
      `a list in '${this.func.name}' outgrows ${most} elements; --bound allows more`,
    );
    return { length: terms.clamp(datum.length, 0, most), items: datum.items.slice(0, most) };
  }

  private narrowed(flow: Flow, condition: Term): Flow | undefined {
    const { terms } = this.caller;
    const when = terms.and(flow.when, condition);
    return when === terms.zero ? undefined : { ...flow, when };
  }

  private truth(process: Process & { kind: "guard" | "while" | "emit" }, flow: Flow): Term {
    let truth = flow.when;
    this.on(flow, (evaluator) => {
      truth = evaluator.term(process.condition);
    });
    return truth;
  }

  private merged(flows: readonly (Flow | undefined)[]): Flow | undefined {
    const { terms, data } = this.caller;
    return flows.reduceRight((rest, flow) => {
      if (!rest || !flow) return rest ?? flow;
      const variables = new Set([...flow.values.keys(), ...rest.values.keys()]);
      const values = [...variables].map(
        (each) => [each, data.choice(flow.when, flow.values.get(each), rest.values.get(each))] as const,
      );
      return { when: terms.or(flow.when, rest.when), values: new Map(values) };
    }, undefined);
  }

  /** Gives the flow that reaches its end, if any does. */
  private run(process: Process, flow: Flow | undefined): Flow | undefined {
    if (!flow) return undefined;
    if (++steps > MAX_STEPS) throw unverifiable(`'${this.func.name}' unfolds into too many steps`, this.func.span);
    switch (process.kind) {
      case "assign":
        return this.on(flow, (evaluator) => evaluator.assign(process.targets, process.values));
      case "return":
        this.on(flow, (evaluator) => this.returns.push([flow.when, evaluator.as(process.value, this.func.result)]));
        return undefined;
      case "scope":
        return this.run(process.body, this.entered(process, flow));
      case "sequence":
        return process.parts.reduce<Flow | undefined>((before, part) => this.run(part, before), flow);
      case "guard":
      case "choice":
        return this.chosen(process, flow);
      case "while":
        return this.repeated(process, flow);
      default:
        return flow;
    }
  }

  private entered({ variables }: Process & { kind: "scope" }, flow: Flow): Flow {
    return this.on(flow, (evaluator) => {
      for (const variable of variables) {
        const { initial, type, span } = variable;
        evaluator.outside.write(
          variable,
          evaluator.as(initial ?? { kind: "constant", value: zeroOf(type), type, span }, type),
        );
      }
    });
  }

  /** The first alternative that can begin is taken. */
  private chosen(process: Process, flow: Flow): Flow | undefined {
    const { terms } = this.caller;
    const ends: (Flow | undefined)[] = [];
    let rest: Flow | undefined = flow;
    for (const part of process.kind === "choice" ? process.parts : [process]) {
      if (!rest) break;
      const can = this.canBegin(part, rest);
      ends.push(this.run(part.kind === "guard" ? part.body : part, this.narrowed(rest, can)));
      rest = this.narrowed(rest, terms.not(can));
    }
    if (rest) this.caller.fail(rest.when, `no guard in '${this.func.name}' is true`);
    const end = this.merged(ends);
    // If nothing returned, all of the flow goes on, or else the call fails.
    return end && !this.mayReturn(process) ? { ...end, when: flow.when } : end;
  }

  private mayReturn(process: Process): boolean {
    return process.kind === "return" || childrenOf(process).some((child) => this.mayReturn(child));
  }

  private canBegin(process: Process, flow: Flow): Term {
    const { terms } = this.caller;
    if (process.kind === "sequence") return this.canBegin(process.parts[0]!, flow);
    if (process.kind === "scope") return this.canBegin(process.body, this.entered(process, flow));
    if (process.kind === "choice") {
      return process.parts.reduce((can, part) => {
        const rest = this.narrowed(flow, terms.not(can));
        return rest ? terms.or(can, this.canBegin(part, rest)) : can;
      }, terms.zero);
    }
    if (process.kind !== "guard") return terms.one;
    const holds = this.truth(process, flow);
    const inner = this.narrowed(flow, holds);
    return inner ? terms.and(holds, this.canBegin(process.body, inner)) : terms.zero;
  }

  private repeated(loop: Process & { kind: "guard" | "while" | "emit" }, start: Flow): Flow | undefined {
    const { caller } = this;
    const { terms } = caller;
    const most = 2 * caller.layout.measures.length + 32;
    const ends: (Flow | undefined)[] = [];
    let flow: Flow | undefined = start;
    for (let open = 0; flow; ) {
      const holds = this.truth(loop, flow);
      ends.push(this.narrowed(flow, terms.not(holds)));
      flow = this.narrowed(flow, holds);
      if (flow && holds !== terms.one && ++open > most) {
        caller.cut(flow.when, `a loop in '${this.func.name}' has more than ${most} rounds; --bound allows more`);
        break;
      }
      flow = this.run(loop.body, flow);
    }
    const end = this.merged(ends);
    return end && !this.mayReturn(loop) ? { ...end, when: start.when } : end;
  }
}
