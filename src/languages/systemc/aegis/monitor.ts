/**
 * A process that reads the module at each tick before anything reacts to the edge, and remembers what it has read. A
 * property that spans several ticks is checked at its last, on those memories.
 */
import type { Code } from "../../../kernel/code.ts";
import type { Cell, Store, Trigger } from "../../../kernel/design.ts";
import { read } from "../../../kernel/reads.ts";
import { all, and, any, isConstant, not, or, type Term } from "../../../model/bits/terms.ts";
import type { Span } from "../../../source/span.ts";
import { settled } from "../lower/events.ts";
import type { Lowering } from "../lower/index.ts";
import type { Quantity } from "../lower/names.ts";
import { isValue } from "../lower/ranges.ts";
import { Refusal } from "../machine/faults.ts";
import { conditionOf } from "./meaning.ts";
import type { Rule, Side } from "./parse.ts";

export interface NamedRule extends Rule {
  readonly name: string;
}

/** How many ticks after T a property is decided. */
export const reachOf = ({ condition, assertion }: Rule): number => Math.max(condition.last, assertion.last);

export class Monitor {
  /** All that the properties read, by name. */
  readonly elements = new Map<string, Quantity>();
  readonly clock: string;
  private readonly code: Code;
  /** For a term, its values one tick ago, two ticks ago, and so on. */
  private readonly memories = new Map<Term, Cell[]>();
  private readonly isAwake: Term;

  /** `reset` is as for `--reset`. Throws a `Refusal`. */
  constructor(
    private readonly lowering: Lowering,
    private readonly span: Span,
    reset: string | undefined,
  ) {
    const { world, builder, module } = lowering;
    const declared = module!.processes.flatMap(({ resets }) => resets);
    const pin = module!.pins.find(({ name }) => name === reset?.replace(/^!/, ""));
    const named = pin ? [{ current: pin.signal.current[0]!, level: BigInt(!reset!.startsWith("!")) }] : [];
    this.isAwake = not(
      any([...declared, ...named].map(({ current, level }) => isValue(settled(world, current), level))),
    );
    this.clock = this.onlyClock();
    this.code = builder.process("(properties)", span, "armed");
    this.code.wait({ triggers: [this.tick()], region: "first" });
  }

  /** Whether the rule's condition held, outside reset, with T so many ticks ago. */
  premise(rule: Rule, ago: number): Term {
    // A memory starts as zero, so this is false before the first tick too.
    const awake = Array.from({ length: ago + 1 }, (_, ticks) => this.before(this.isAwake, ticks));
    return and(all(awake), this.holds(rule.condition, ago));
  }

  check(rule: NamedRule): void {
    const { name, span } = rule;
    const text = span.file.text.slice(span.start, span.end).replace(/\/\/.*|\/\*[\s\S]*?\*\//g, "");
    const about = text.slice(text.indexOf("(")).replace(/\s+/g, " ");
    const property = this.lowering.builder.property({ kind: "assert", name, about, span });
    const ago = reachOf(rule);
    const condition = or(not(this.premise(rule, ago)), this.holds(rule.assertion, ago));
    const when = ago === 0 ? "this tick" : `${ago} tick${ago === 1 ? "" : "s"} before the last`;
    this.code.origin = { text: about, span };
    this.code.add({ kind: "check", property, condition, message: `the assertion is false, where T is ${when}` });
    this.code.origin = undefined;
  }

  record(stores: readonly Store[]): void {
    this.lowering.observed.push(...stores.map(({ value }) => value));
    this.code.add({ kind: "assign", stores });
  }

  /** To be called last. */
  close(): void {
    const stores = [...this.memories].flatMap(([term, cells]) =>
      cells.map((cell, at) => ({ cell, value: at === 0 ? term : read(cells[at - 1]!) })),
    );
    if (stores.length > 0) this.code.add({ kind: "assign", stores });
    this.code.jump(this.code.entry);
    this.lowering.observed.push(this.isAwake, ...[...this.elements.values()].map(({ term }) => term));
  }

  private holds({ expressions }: Side, ago: number): Term {
    const { names, world } = this.lowering;
    const at = (name: string, quantity: Quantity, tick: number): Term => {
      this.elements.set(name, quantity);
      return isConstant(quantity.term) ? quantity.term : this.before(quantity.term, ago - tick);
    };
    return all(expressions.map((each) => conditionOf(each, { names, constants: world.run.program.enumerators, at })));
  }

  private before(term: Term, ticks: number): Term {
    if (ticks === 0) return term;
    const cells = this.memories.get(term) ?? [];
    this.memories.set(term, cells);
    while (cells.length < ticks)
      cells.push(this.lowering.builder.temporary(`(memory ${this.memories.size}.${cells.length})`, term.width));
    return read(cells[ticks - 1]!);
  }

  private onlyClock(): string {
    const { module } = this.lowering;
    const names = module!.ports({}).flatMap((port) => (port.direction === "input" && port.isClock ? port.name : []));
    if (names.length !== 1) {
      const has = names.length === 0 ? "none" : `${names.length}: ${names.join(", ")}`;
      throw new Refusal("not-verifiable", `FDL is for a module with one clock, and this one has ${has}`, this.span);
    }
    return names[0]!;
  }

  /** The rising edge, unless the module waits only for the falling one. */
  private tick(): Trigger {
    const { world, module } = this.lowering;
    const { slot, current } = module!.pins.find(({ name }) => name === this.clock)!.signal;
    const awaits = (edge: string): boolean =>
      module!.processes.some(({ sensitivity }) => sensitivity.includes(slot.member(edge)!));
    return { kind: awaits("fell") && !awaits("rose") ? "fall" : "rise", value: settled(world, current[0]!) };
  }
}
