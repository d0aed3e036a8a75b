/** Notes how the values of a state change along a run. */
import { evaluate } from "../../../model/evaluate.ts";
import { Abort, attempt } from "../../../model/fault.ts";
import type { Atom, Location, Variable } from "../../../model/model.ts";
import { viewpoint } from "../../../model/moves.ts";
import type { State, Values } from "../../../model/state.ts";
import { WATCHER } from "../../../model/system.ts";
import { channelText, messageText, processName, valueText } from "../../../trace/names.ts";
import type { Cell, Group, Item } from "./recording.ts";

const MAX_ELEMENTS = 4096;
const MAX_MESSAGES = 32;

function newCell(hasTexts: boolean): Cell {
  return { steps: [], values: [], texts: hasTexts ? [] : undefined };
}

export class History {
  readonly constants = new Map<string, number>();
  private readonly groupsByKey = new Map<string, { group: Group; items: Map<unknown, Item> }>();
  private previous?: State;
  private step = 0;

  constructor(
    private readonly atoms: readonly Atom[],
    private readonly statementAt: (location: Location) => number,
    /** The state as the language's users name it, in place of the variables and processes behind it. */
    private readonly named?: (state: State) => ReadonlyMap<string, string>,
  ) {
    this.groupOf("formula", "Propositions");
    this.groupOf("globals", "Globals");
    this.groupOf("channels", "Channels");
  }

  get groups(): Group[] {
    return [...this.groupsByKey.values()].map(({ group }) => group).filter(({ items, at }) => at || items.length > 0);
  }

  /** States share what a step leaves alone, so most of the comparing is by identity. */
  see(state: State, step: number): void {
    this.step = step;
    if (this.named) this.seeNamed(this.named(state));
    else {
      this.seeValues("globals", "Globals", state, state.globals, this.previous?.globals);
      if (state.channels !== this.previous?.channels) this.seeChannels(state);
      this.seeProcesses(state);
    }
    for (const { text, expression } of this.atoms) {
      const truth = attempt(() => evaluate(expression, viewpoint(state, WATCHER)));
      const [cell] = this.itemOf("formula", "Propositions", text, text).cells;
      if (truth instanceof Abort) this.set(cell!, 0, truth.message);
      else this.set(cell!, Number(truth !== 0), String(truth !== 0));
    }
    this.previous = state;
  }

  private seeNamed(values: ReadonlyMap<string, string>): void {
    for (const { name, cells } of this.groupOf("globals", "Globals").group.items)
      if (!values.has(name)) this.set(cells[0]!, null);
    for (const [name, text] of values) {
      const [cell] = this.itemOf("globals", "Globals", name, name).cells;
      this.set(cell!, text === "true" ? 1 : Number(text) || 0, text);
    }
  }

  private seeProcesses(state: State): void {
    const { previous } = this;
    for (const [number, old] of previous?.processes.entries() ?? []) {
      if (state.processes[number]?.type === old.type) continue;
      const { at, items } = this.groupOf("process", processName(previous!, number)).group;
      for (const cell of [at!, ...items.flatMap(({ cells }) => cells)]) this.set(cell, null);
    }
    for (const [number, process] of state.processes.entries()) {
      const old = previous?.processes[number];
      if (process === old) continue;
      const name = processName(state, number);
      const location = process.type.locations[process.location]!;
      const { group } = this.groupOf("process", name);
      group.labels ??= process.type.locations.flatMap(({ labels }) => labels);
      this.set(group.at!, this.statementAt(location), location.labels.join(" "));
      this.seeValues("process", name, state, process.locals, old?.type === process.type ? old.locals : undefined);
    }
  }

  private seeValues(kind: Group["kind"], group: string, state: State, values: Values, olds?: Values): void {
    if (values === olds) return;
    for (const [variable, elements] of values) {
      const old = olds?.get(variable);
      if (elements === old || variable.internal) continue;
      const { cells } = this.itemOf(kind, group, variable, variable.name, variable);
      const { type } = variable;
      for (let element = 0; element < Math.min(elements.length, MAX_ELEMENTS); element++) {
        const value = elements[element]!;
        cells[element] ??= newCell(type.show !== undefined || type.describe !== undefined);
        if (value !== old?.[element])
          this.set(cells[element]!, value, cells[element]!.texts && valueText(value, type, state));
      }
    }
  }

  private seeChannels(state: State): void {
    const { previous } = this;
    const cellOf = (name: string): Cell => this.itemOf("channels", "Channels", name, name).cells[0]!;
    for (const gone of previous?.channels.slice(state.channels.length) ?? [])
      if (gone.variable.channel!.capacity > 0) this.set(cellOf(channelText(gone, previous!)), null);
    for (const [index, channel] of state.channels.entries()) {
      if (channel === previous?.channels[index] || channel.variable.channel!.capacity === 0) continue;
      const lines = channel.messages.slice(0, MAX_MESSAGES).map((message) => messageText(message, channel, state));
      this.set(cellOf(channelText(channel, state)), channel.messages.length, lines.join("\n"));
    }
  }

  private set({ steps, values, texts }: Cell, value: number | null, text = ""): void {
    if (values.at(-1) === value && (!texts || texts.at(-1) === text)) return;
    steps.push(this.step);
    values.push(value);
    texts?.push(text);
  }

  private groupOf(kind: Group["kind"], name: string): { group: Group; items: Map<unknown, Item> } {
    let known = this.groupsByKey.get(name);
    if (!known) {
      known = {
        group: { kind, name, items: [], at: kind === "process" ? newCell(true) : undefined },
        items: new Map(),
      };
      this.groupsByKey.set(name, known);
    }
    return known;
  }

  private itemOf(kind: Group["kind"], groupName: string, key: unknown, name: string, variable?: Variable): Item {
    const { group, items } = this.groupOf(kind, groupName);
    let item = items.get(key);
    if (item) return item;
    item = { name, dimensions: variable?.dimensions ?? [], cells: variable ? [] : [newCell(true)] };
    items.set(key, item);
    // A variable that a channel was made for would only repeat its own name.
    if (!variable?.channel) group.items.push(item);
    for (const { show } of variable ? [variable.type, ...(variable.channel?.fields ?? [])] : [])
      if (typeof show === "object") for (const [value, member] of show) this.constants.set(member, value);
    return item;
  }
}
