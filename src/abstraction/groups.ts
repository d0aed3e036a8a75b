/**
 * Decides which slots are abstract. Those of one type that copy from each other form a group, with common classes.
 * The model's tests cut each class into cells, and a slot holds one member of its cell, which stands for all of them.
 */
import type { Expression, Receive, Send, Type } from "../model/model.ts";
import { type Field, type Slot, type Slots, variableOf } from "../model/slots.ts";
import { arityOf, expressionsIn, forEachNode, transitionsOf } from "../model/walk.ts";
import { closest } from "../source/suggest.ts";
import { AUTO, type Class, CONCRETE, classesOf, type Domain, factorsOf, MAX_CLASSES, rangeText } from "./domains.ts";
import { fits, has, hullOf, INT, type Piece, plainestOf, sizeOf, type Values } from "./pieces.ts";
import { Refusal } from "./refusal.ts";
import type { Request } from "./requests.ts";
import { byLabel, dissect } from "./terms.ts";
import type { Unions } from "./unions.ts";

/** The domains that were asked for, or that refinement gave. */
export type Abstraction = ReadonlyMap<Slot, Domain>;

export interface Cell {
  readonly values: Values;
  /** Zero, if the cell holds it: that is what a variable holds before it is given anything. */
  readonly member: number;
  readonly class: Class;
}

const MAX_CELLS = 300;

export class Group {
  readonly type: Type;
  classes: readonly Class[];
  cells: readonly Cell[];
  /** All that a variable can hold, in the order of the members: cells, and any unions. */
  held: readonly Cell[] = [];
  /** The type, with a name for each member. */
  shown: Type;
  readonly isAuto: boolean;
  unions?: Unions;

  constructor(
    readonly slots: readonly Slot[],
    readonly domains: readonly Domain[],
    readonly name: string,
  ) {
    const { type, span } = slots[0]!;
    const factors = domains.flatMap((domain) => factorsOf(domain, type));
    const narrow = factors.find((factor) => factor.type && !fits(type, factor.type));
    if (narrow) {
      const message = `the domain '${narrow.text}' is for a type that does not hold every value of ${name}`;
      throw new Refusal("bad-abstraction", message, span);
    }
    const classes = classesOf(factors, type);
    if (!classes) throw new Refusal("bad-abstraction", `${name} would have more than ${MAX_CLASSES} classes`, span);
    this.type = this.shown = type;
    this.classes = classes;
    this.cells = classes.map((each) => cellOf(each.values, each));
    this.isAuto = factors.includes(AUTO);
  }

  /** None if the type does not hold the value. */
  cellOf(value: number): Cell | undefined {
    return this.cells.find(({ values }) => has(values, value));
  }

  /** Takes in the unions that are known. They need numbers of their own, which the type may have no room for. */
  settleUnions(): void {
    const unions = [...this.unions!.parts.keys()];
    const names = unions.map((union) => [union.member, union.class.name] as const);
    this.held = [...this.cells, ...unions].sort((a, b) => a.member - b.member);
    this.shown = { ...INT, show: new Map([...(this.shown.show as ReadonlyMap<number, string>), ...names]) };
  }

  /** Makes the label the same all over each cell, unless that takes too many cells. */
  split(modulus: number, labelOf: (piece: Piece) => number | undefined): void {
    const cells = this.cells.flatMap((cell) => {
      const parts = dissect(cell.values, modulus, labelOf);
      return parts ? [...byLabel(parts).values()].map((values) => cellOf(values, cell.class)) : cell;
    });
    if (cells.length <= this.classes.length + MAX_CELLS) this.cells = cells;
  }

  /** To be called once all tests have been seen. */
  settle(): void {
    const cells = this.cells.toSorted((a, b) => a.member - b.member);
    const classOf = (values: Values): Class => ({ name: valuesText(values), values });
    this.cells = this.isAuto ? cells.map(({ values }) => cellOf(values, classOf(values))) : cells;
    this.held = this.cells;
    if (this.isAuto) this.classes = this.cells.map((cell) => cell.class);
    const nameOf = ({ values, class: whole }: Cell): string =>
      sizeOf(values) === sizeOf(whole.values) ? whole.name : `${whole.name} (${valuesText(values)})`;
    this.shown = { ...this.type, show: new Map(this.cells.map((cell) => [cell.member, nameOf(cell)])) };
  }
}

function cellOf(values: Values, owner: Class): Cell {
  return { values, member: plainestOf(values), class: owner };
}

function valuesText(values: Values): string {
  const hull = hullOf(values);
  if (sizeOf([hull]) > sizeOf(values)) return `like ${plainestOf(values)}`;
  if (hull.step && hull.low - hull.step < -(2 ** 31)) return `up to ${hull.high}`;
  return hull.step && hull.high + hull.step >= 2 ** 31 ? `from ${hull.low}` : rangeText(hull);
}

export function isConcrete(domain: Domain | undefined): boolean {
  return domain?.factors[0] === CONCRETE;
}

/** A later request for a slot takes the place of an earlier one. */
export function abstractionOf(slots: Slots, requests: readonly Request[]): Abstraction {
  const abstraction = new Map<Slot, Domain>();
  for (const { target, domain, span } of requests) {
    const named = [...slots.names].filter(([, name]) => name === target).map(([slot]) => slot);
    if (named.length === 0) {
      const names = [...slots.names.values()];
      const near =
        names.find((name) => name.endsWith(`:${target}`) || name.startsWith(`${target}.`)) ?? closest(target, names);
      const suggestion = near ? `did you mean '${near}'?` : "name a local as 'process:x', and a field as 'channel.1'";
      throw new Refusal("unknown-target", `the model has no variable or field '${target}'`, span, suggestion);
    }
    if (named.some(({ type }) => type.show === "channel")) {
      const message = `'${target}' holds channels, which cannot be abstracted`;
      throw new Refusal("bad-abstraction", message, span, `to abstract a field of its messages, name '${target}.1'`);
    }
    for (const slot of named) abstraction.set(slot, domain);
  }
  return abstraction;
}

function sourcesOf(source: Expression | Field): Slot[] {
  if (!("kind" in source)) return [source];
  if (source.kind === "conditional") return [source.whenTrue, source.whenFalse].flatMap(sourcesOf);
  const variable = variableOf(source);
  return variable ? [variable] : [];
}

/** With the polls, also those in some further expressions. */
export function communicationsIn({ automata }: Slots, further: readonly Expression[] = []): (Send | Receive)[] {
  const communications = automata.flatMap(transitionsOf).flatMap(({ communication }) => communication ?? []);
  for (const root of [...automata.flatMap(expressionsIn), ...further])
    forEachNode(root, (node) => node.kind === "poll" && communications.push(node.receive));
  return communications;
}

/** Pairs along which a domain is passed on. Fields that one statement may use must be alike, so they count too. */
function copiesIn(slots: Slots): [Slot, Slot][] {
  const copies: [Slot, Slot][] = [];
  slots.forEachStore((source, target) => {
    for (const slot of sourcesOf(source)) copies.push([slot, target]);
  });
  for (const communication of communicationsIn(slots)) {
    for (let index = 0; index < arityOf(communication); index++) {
      const [first, ...others] = slots.fieldsAt(communication, index);
      for (const other of others) copies.push([first!, other], [other, first!]);
      const pattern = communication.kind === "receive" ? communication.patterns[index] : undefined;
      for (const slot of first && pattern?.kind === "match" ? sourcesOf(pattern.value) : [])
        copies.push([slot, first!]);
    }
  }
  return copies;
}

export function groupsOf(slots: Slots, abstraction: Abstraction): Map<Slot, Group> {
  const copies = copiesIn(slots);
  const domains = new Map<Slot, Set<Domain>>();
  for (const [slot, domain] of abstraction) if (!isConcrete(domain)) domains.set(slot, new Set([domain]));
  for (let grew = true; grew; ) {
    grew = false;
    for (const [from, to] of copies) {
      if (abstraction.has(to) || to.type.show === "channel" || to.type.bits === 1) continue;
      for (const domain of domains.get(from) ?? []) {
        if (domains.get(to)?.has(domain)) continue;
        domains.set(to, (domains.get(to) ?? new Set()).add(domain));
        grew = true;
      }
    }
  }
  const members = new Map([...domains.keys()].map((slot) => [slot, [slot]]));
  for (const [from, to] of copies) {
    const [these, those] = [members.get(from), members.get(to)];
    if (!these || !those || these === those || !fits(from.type, to.type) || !fits(to.type, from.type)) continue;
    these.push(...those);
    for (const slot of those) members.set(slot, these);
  }
  const groups = new Map<Slot, Group>();
  for (const own of new Set(members.values())) {
    const sorted = own.toSorted((a, b) => Number(abstraction.has(b)) - Number(abstraction.has(a)));
    const all = new Set(sorted.flatMap((slot) => [...domains.get(slot)!]));
    const group = new Group(sorted, [...all], slots.names.get(sorted[0]!)!);
    for (const slot of own) groups.set(slot, group);
  }
  return groups;
}
