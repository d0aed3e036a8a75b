/** Names and types for a Model's data. A type that Promela lacks is kept in a wider one, and cut on every store. */
import { allOf, fits } from "../../abstraction/pieces.ts";
import { Refusal } from "../../abstraction/refusal.ts";
import { masked } from "../../abstraction/terms.ts";
import { truncate } from "../../model/arithmetic.ts";
import { constant } from "../../model/build.ts";
import type { Effect, Expression, Model, ProcessType, Type, Variable } from "../../model/model.ts";
import { type Slot, Slots } from "../../model/slots.ts";
import { isTruthValue } from "../../model/walk.ts";
import type { Span } from "../../source/span.ts";
import { Names } from "./names.ts";

type Members = ReadonlyMap<number, string>;

export function refuse(what: string, span: Span): never {
  throw new Refusal("cannot-export", `Promela cannot express ${what}`, span);
}

const MAX_REASON = 60;
const CONTAINERS: readonly [string, Type][] = [
  ["byte", { bits: 8, signed: false }],
  ["short", { bits: 16, signed: true }],
  ["int", { bits: 32, signed: true }],
];

export class Data {
  readonly slots: Slots;
  readonly names = new Names();
  readonly scopes = new Map<ProcessType, Names>();
  /** The enumeration that becomes `mtype`. Members of the others become macros, when they are first used. */
  readonly mtype?: Members;
  readonly macros: string[] = [];
  /** The names of flags that are never set, by what an assertion that reads one stands for. */
  readonly flags = new Map<string, string>();
  private readonly given = new Map<Variable | ProcessType, string>();
  private readonly members = new Map<Members, Map<number, string>>();
  private readonly parameters: ReadonlySet<Slot>;

  constructor(
    readonly model: Model,
    read: ReadonlySet<Variable>,
  ) {
    this.slots = new Slots(model);
    this.parameters = new Set(model.processTypes.flatMap(({ locals, parameters }) => locals.slice(0, parameters)));
    for (const variable of model.globals) {
      // Spin makes these globals of C, where a name such as `done` or `time` is taken.
      const isBare = variable.hidden || !(read.has(variable) || variable.channel);
      this.given.set(variable, this.names.take(variable.name, isBare ? "_" : ""));
    }
    for (const type of model.processTypes) this.given.set(type, this.names.take(type.name));
    const isCounted = (members: Members): boolean =>
      [...members.keys()].every((key) => key >= 1 && key <= members.size);
    this.mtype = [...this.slots.names.keys()]
      .flatMap(({ type: { show } }) => (typeof show === "object" && show.size > 0 && show.size < 256 ? [show] : []))
      .find(isCounted);
    if (this.mtype)
      this.members.set(this.mtype, new Map([...this.mtype].map(([key, name]) => [key, this.names.take(name)])));
    for (const type of this.slots.automata) {
      const scope = new Names(this.names);
      this.scopes.set(type, scope);
      for (const local of type.locals) this.given.set(local, scope.take(local.name));
    }
  }

  nameOf(thing: Variable | ProcessType): string {
    return this.given.get(thing)!;
  }

  /** Spin shows the expression of a failed assertion, so a name in it can say what went wrong. */
  flagFor({ reason, isError }: Extract<Effect, { kind: "limit" }>): string {
    const meaning = `${isError ? "a run-time error" : "a limit, and no error"}: ${reason}`;
    const name = `${isError ? "ERROR" : "LIMIT"} ${reason.slice(0, MAX_REASON)}`;
    if (!this.flags.has(meaning)) this.flags.set(meaning, this.names.take(name));
    return this.flags.get(meaning)!;
  }

  /** Nothing if the type has no name for the value. */
  memberOf({ show }: Pick<Type, "show">, value: number): string | undefined {
    if (show === "boolean") return ["false", "true"][value];
    if (typeof show !== "object" || !show.has(value)) return undefined;
    const known = this.members.get(show) ?? new Map<number, string>();
    this.members.set(show, known);
    if (!known.has(value)) {
      known.set(value, this.names.take(show.get(value)!.replaceAll("..", " to ")));
      this.macros.push(`#define ${known.get(value)} ${numberText(value)}`);
    }
    return known.get(value);
  }

  /** `width` is for `unsigned`. `isExact` says that a store keeps just the bits that the Model's would. */
  typeOf(slot: Slot): { name: string; width?: number; isExact: boolean } {
    const { bits, signed, show } = slot.type;
    if (show === "channel") return { name: "chan", isExact: true };
    if (bits === 8 && !signed && show && show === this.mtype) return { name: "mtype", isExact: true };
    const isScalar = "name" in slot && slot.dimensions.length === 0 && !slot.hidden;
    // Spin gives a whole byte to a bit in an array, or alone in a message.
    if (bits === 1 && !signed && ("name" in slot ? isScalar : slot.of.channel!.fields.length > 1))
      return { name: show === "boolean" ? "bool" : "bit", isExact: true };
    const [name, container] = CONTAINERS.find(([, type]) => fits(slot.type, type))!;
    if (fits(container, slot.type)) return { name, isExact: true };
    return isScalar && !signed && !this.parameters.has(slot)
      ? { name: "unsigned", width: bits, isExact: true }
      : { name, isExact: false };
  }

  /** The value to store in the slot. */
  cut(value: Expression, slot: Slot): Expression {
    if (this.typeOf(slot).isExact) return value;
    const { type } = slot;
    if (value.kind === "constant") return constant(truncate(value.value, type));
    if (value.kind === "load" ? fits(value.place.variable.type, type) : isTruthValue(value) && allOf(type).high > 0)
      return value;
    return masked(value, type);
  }
}

export function numberText(value: number): string {
  return value === -(2 ** 31) ? "(-2147483647 - 1)" : value < 0 ? `(${value})` : String(value);
}
