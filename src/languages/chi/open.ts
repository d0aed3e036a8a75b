/** Two programs as their environment sees them, to be compared. */
import { positionOf } from "../../source/span.ts";
import { rangeFor } from "./bounds.ts";
import { isTimed } from "./check/doubts.ts";
import type { Open, Pair } from "./check/index.ts";
import { linearOf } from "./linear/index.ts";
import { MAX_CHOICES, tooManyChoices, valuesOf } from "./lower/choices.ts";
import { Machine, type Step } from "./lower/machine.ts";
import type { Bounds } from "./lower/measures.ts";
import { evaluatorOf, type Term } from "./lower/terms.ts";
import type { Channel, Value, Variable } from "./program.ts";
import { Refusal } from "./refusal.ts";
import { showValue } from "./simulate/constant.ts";
import { contains, isSame, typeText } from "./types.ts";
import { processesIn } from "./walk.ts";

/** Thrown by a side that meets a bound or a run-time error, so that nothing can be said. */
export class Cut {
  constructor(readonly reason: string) {}
}

/** Throws a `Refusal` if they cannot be compared. The second takes on the names of the first's parameters. */
export function sidesOf({ sides: [one, other], span }: Pair, bounds: Bounds): [Side, Side] {
  const timed = [one, other].flatMap(({ body }) => processesIn(body)).find(isTimed);
  if (timed) throw new Refusal("untimed-only", "these equivalences are for untimed processes only", timed.span);
  const signatureOf = ({ shared, ports }: Open): string =>
    [
      ...shared.map(({ type }) => `var ${typeText(type)}`),
      ...ports.map((channels) => `chan ${channels[1] ? `${channels.length} # ` : ""}${typeText(channels[0]!.type)}`),
    ].join(", ");
  if (signatureOf(one) !== signatureOf(other)) {
    const message = `'${one.name}' takes (${signatureOf(one)}), but '${other.name}' takes (${signatureOf(other)})`;
    throw new Refusal("unequal-parameters", message, span);
  }
  const twinOf = ({ name, type }: Variable): Variable | undefined =>
    other.body.variables.find((each) => each.name === name && isSame(each.type, type) && !other.shared.includes(each));
  const isCommon = (variable: Variable): boolean =>
    !one.shared.includes(variable) && !contains(variable.type, "distribution") && twinOf(variable) !== undefined;
  const common = one.isModel && other.isModel ? one.body.variables.filter(isCommon) : [];
  const names = one.name === other.name ? [one, other].map(({ span }) => span.file.path) : [one.name, other.name];
  const [first, second] = names[0] === names[1] ? ["the first", "the second"] : names;
  const ours = [...one.shared, ...common, ...one.ports.flat()];
  const theirs = [...other.shared, ...common.map((variable) => twinOf(variable)!), ...other.ports.flat()];
  const named = (list: typeof ours) => new Map(list.map((each, at) => [each, ours[at]!.name]));
  return [new Side(first!, one, named(ours), bounds), new Side(second!, other, named(theirs), bounds)];
}

export class Side {
  private readonly machine: Machine;
  private readonly observed: readonly Variable[];
  /** The states before the start: one for each valuation of the shared variables. */
  private readonly given: Int32Array[];

  /** `names` has the observed variables and the open channels, with what both sides call them. */
  constructor(
    readonly name: string,
    program: Open,
    private readonly names: ReadonlyMap<Variable | Channel, string>,
    bounds: Bounds,
  ) {
    const observed = [...names.keys()].filter((each) => "kind" in each);
    const inherited = [...names].flatMap(([own, common]) => {
      const range = rangeFor(common, bounds);
      return range ? [[own.name, range] as const] : [];
    });
    const linear = linearOf(
      { ...program, checks: [] },
      { shared: program.shared, observed, ports: program.ports.flat() },
    );
    this.observed = observed;
    this.machine = new Machine(linear, { ...bounds, ranges: new Map([...inherited, ...bounds.ranges]) }, true);
    for (const variable of observed) this.machine.layout.shapeOf(variable);
    this.given = [this.machine.initialState];
    for (const variable of program.shared) {
      const values = this.valuesOf(variable);
      if (this.given.length * values.length > MAX_CHOICES) throw tooManyChoices(variable.span);
      this.given = this.given.flatMap((state) => values.map((value) => this.changed(state, variable, value)));
    }
  }

  private valuesOf(variable: Variable): Value[] {
    return valuesOf(variable, [], this.machine.layout);
  }

  private changed(state: Int32Array, variable: Variable, value: Value): Int32Array {
    const { layout } = this.machine;
    const [next, datum] = [state.slice(), layout.datumOf(value, variable.type, variable.span)];
    for (const [{ cell }, term] of layout.leavesOf(layout.shapeOf(variable), datum))
      if (cell) next[cell.index] = term.low;
    return next;
  }

  private textOf(
    variable: Variable,
    value: (term: Term) => number,
    datum = this.machine.layout.shapeOf(variable),
  ): string {
    return showValue(this.machine.layout.valueOf(datum, variable.type, value), variable.type);
  }

  starts(): Int32Array[] {
    return this.given.flatMap((state) => [...this.steps(state)].map(({ target }) => target));
  }

  valuation(state: Int32Array): string {
    const value = evaluatorOf(state);
    return this.observed.map((each) => `${this.names.get(each)} = ${this.textOf(each, value)}`).join(", ");
  }

  isTerminated(state: Int32Array): boolean {
    return evaluatorOf(state)(this.machine.terminated) !== 0;
  }

  *steps(state: Int32Array): Generator<{ event?: string; text: string; target: Int32Array }> {
    const value = evaluatorOf(state);
    for (const step of this.machine.steps) {
      if (!value(step.guard)) continue;
      const trap = step.traps.find(({ condition }) => value(condition));
      const { text, span } = step.label;
      const place = `line ${positionOf(span).line}`;
      if (trap)
        throw new Cut(trap.isError ? `a run ends in a run-time error (${trap.reason}, at ${place})` : trap.reason);
      const target = state.slice();
      for (const [cell, term] of step.updates) target[cell.index] = value(term);
      const event = this.eventOf(step, value);
      yield { event, text: `${place}  ${text}${event && event !== text ? `  (${event})` : ""}`, target };
    }
  }

  private eventOf({ event }: Step, value: (term: Term) => number): string | undefined {
    if (!event) return undefined;
    const message = event.value ? this.textOf(event.value, value, event.datum) : "";
    return `${this.names.get(event.channel)}${event.direction}${message}`;
  }

  *overwrites(state: Int32Array): Generator<{ text: string; target: Int32Array }> {
    for (const variable of this.observed) {
      for (const value of this.valuesOf(variable)) {
        const target = this.changed(state, variable, value);
        if (target.every((held, index) => held === state[index]) || !evaluatorOf(target)(this.machine.consistent))
          continue;
        yield { text: `${this.names.get(variable)} := ${showValue(value, variable.type)}`, target };
      }
    }
  }
}
