/** What the nodes of a process mention. */
import type { Term } from "../model/bits/terms.ts";
import type { Cell, Design, Event, Node, Region, Store, Trigger, Wait } from "./design.ts";
import { readsIn } from "./reads.ts";

export type WaitNode = Extract<Node, Wait>;

export const isDefined = <Item>(item: Item | undefined): item is Item => item !== undefined;

export const termsOfStore = ({ index, low, value }: Store): Term[] => [value, index, low].filter(isDefined);

/** Those that are evaluated when the node is reached, so not those of triggers. */
export function termsOf(node: Node): Term[] {
  switch (node.kind) {
    case "assign":
      return node.stores.flatMap(termsOfStore);
    case "defer":
      return [...node.stores.flatMap(termsOfStore), node.delay].filter(isDefined);
    case "choose":
      return [node.below].filter(isDefined);
    case "native":
    case "print":
      return [...node.values];
    case "check":
    case "assume":
    case "branch":
      return [node.condition];
    case "notify":
    case "wait":
      return [node.delay].filter(isDefined);
    default:
      return [];
  }
}

export function successorsOf(node: Node): number[] {
  if (node.kind === "branch") return [...new Set([node.next, node.otherwise])];
  if (node.kind === "wait") return [node.next, node.timedOut].filter(isDefined);
  return "next" in node ? [node.next] : [];
}

export function termsOfTrigger(trigger: Trigger): Term[] {
  if (trigger.kind === "event" || trigger.kind === "contents") return [];
  return trigger.kind === "change" ? [trigger.value] : [trigger.value, trigger.unknown].filter(isDefined);
}

/** A store to any other cell cannot set it off. */
export function cellsOfTrigger(trigger: Trigger): Cell[] {
  if (trigger.kind === "contents") return [trigger.cell];
  return [...new Set(readsIn(termsOfTrigger(trigger)).map(({ cell }) => cell))];
}

export const regionOf = (wait: Wait): Region => wait.region ?? "active";

/** Whether the process is ready again at once, in the wait's region. */
export const isYield = ({ triggers, all, delay, orIdle }: Wait): boolean => !triggers && !all && !delay && !orIdle;

export interface Waiter {
  readonly process: number;
  readonly at: number;
  readonly wait: WaitNode;
}

export function waitersOf({ processes }: Pick<Design, "processes">): Waiter[] {
  return processes.flatMap(({ nodes }, process) =>
    nodes.flatMap((wait, at) => (wait.kind === "wait" ? [{ process, at, wait }] : [])),
  );
}

/** Adds to the list under a key. */
export function file<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}

export function mapStore<Kind extends Store>(store: Kind, change: (term: Term) => Term): Kind {
  const { index, low, value } = store;
  return { ...store, index: index && change(index), low: low && change(low), value: change(value) };
}

export function eventsOf({ triggers = [], all = [] }: Wait): Event[] {
  return [...new Set([...triggers.flatMap((trigger) => (trigger.kind === "event" ? [trigger.event] : [])), ...all])];
}
