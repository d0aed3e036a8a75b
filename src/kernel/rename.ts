/** The same design over other cells. */
import type { Term } from "../model/bits/terms.ts";
import type { Cell, Node, Store, Trigger, Wave } from "./design.ts";
import { mapStore } from "./nodes.ts";
import { read, rereading } from "./reads.ts";

export class Renaming {
  readonly term: (term: Term) => Term;

  /** `offset` is added to the indices of processes. */
  constructor(
    readonly cell: (cell: Cell) => Cell,
    private readonly offset: number,
  ) {
    this.term = rereading((each, index) => read(cell(each), index));
  }

  wave = (wave: Wave): Wave => ({ ...wave, value: this.term(wave.value), unknown: this.maybe(wave.unknown) });

  node = (node: Node): Node => {
    switch (node.kind) {
      case "assign":
        return { ...node, stores: node.stores.map(this.store) };
      case "defer":
        return { ...node, stores: node.stores.map(this.store), delay: this.maybe(node.delay) };
      case "choose":
        return { ...node, cell: this.cell(node.cell), below: this.maybe(node.below) };
      case "native":
        return { ...node, cell: this.cell(node.cell), values: node.values.map(this.term) };
      case "print":
        return { ...node, values: node.values.map(this.term) };
      case "dump":
        return { ...node, waves: node.waves.map(this.wave) };
      case "check":
      case "assume":
      case "branch":
        return { ...node, condition: this.term(node.condition) };
      case "notify":
        return { ...node, delay: this.maybe(node.delay) };
      case "wait":
        return { ...node, delay: this.maybe(node.delay), triggers: node.triggers?.map(this.trigger) };
      case "divert":
        return { ...node, process: node.process + this.offset };
      default:
        return node;
    }
  };

  private maybe = (term?: Term): Term | undefined => term && this.term(term);

  private store = (store: Store): Store => ({ ...mapStore(store, this.term), cell: this.cell(store.cell) });

  private trigger = (trigger: Trigger): Trigger => {
    if (trigger.kind === "event") return trigger;
    if (trigger.kind === "contents") return { ...trigger, cell: this.cell(trigger.cell) };
    const value = this.term(trigger.value);
    return trigger.kind === "change"
      ? { ...trigger, value }
      : { ...trigger, value, unknown: this.maybe(trigger.unknown) };
  };
}
