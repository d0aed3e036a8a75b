/** Views: what matters about a value where it is used. Values that a view does not tell apart have one outcome. */
import type { Type } from "../model/model.ts";
import type { Cell, Group } from "./groups.ts";
import { allOf, between, intersection, membersOf, overlap, sizeOf, truncated, type Values } from "./pieces.ts";

export interface View {
  readonly key: string;
  /** Each outcome is a value that can stand in for those that have it. Nothing if there are too many. */
  outcomes(values: Values): number[] | undefined;
  /** Whether any value can stand for its outcome. */
  readonly isLenient: boolean;
  /** The group whose members the outcomes are. */
  readonly group?: Group;
  /** Whether an outcome may be a union of cells. */
  readonly joins?: boolean;
}

export const MAX_OUTCOMES = 256;

function listed(values: Values): number[] | undefined {
  if (values.some((piece) => sizeOf([piece]) > MAX_OUTCOMES)) return undefined;
  const members = [...new Set(membersOf(values))];
  return members.length > MAX_OUTCOMES ? undefined : members;
}

export const WHOLE: View = { key: "whole", outcomes: listed, isLenient: true };
export const UNUSED: View = { key: "unused", outcomes: (values) => (values.length > 0 ? [0] : []), isLenient: true };

export function storedAs(type: Type): View {
  return { key: `${type.bits}${type.signed}`, outcomes: (values) => listed(truncated(values, type)), isLenient: true };
}

export function indexBelow(length: number): View {
  const outcomes = (values: Values): number[] | undefined => {
    const inside = listed(intersection(values, between(0, length - 1)));
    return inside && values.some(({ low, high }) => low < 0 || high >= length) ? [...inside, -1] : inside;
  };
  return { key: `index${length}`, outcomes, isLenient: true };
}

function cellsReached(group: Group, values: Values): Cell[] {
  const stored = truncated(values, group.type);
  const reached = new Set(group.classes.filter((each) => overlap(each.values, stored)));
  return group.cells.filter((cell) => reached.has(cell.class));
}

/** A store keeps only the class, so it may end in any cell of that. */
export function classIn(group: Group): View {
  const outcomes = (values: Values): number[] => cellsReached(group, values).map(({ member }) => member);
  return { key: `class ${group.name}`, outcomes, isLenient: false, group };
}

export function unionIn(group: Group): View {
  const outcomes = (values: Values): number[] =>
    values.length > 0 ? [group.unions!.covering(cellsReached(group, values)).member] : [];
  return { key: `union ${group.name}`, outcomes, isLenient: false, group, joins: true };
}

export function cellIn(group: Group): View {
  const outcomes = (values: Values): number[] =>
    group.cells.filter((cell) => overlap(cell.values, truncated(values, group.type))).map(({ member }) => member);
  return { key: `cell ${group.name}`, outcomes, isLenient: false, group };
}

/**
 * A pattern equals the member of its cell, or nothing at all: it may not fit the field, and unless a tag settles that,
 * a field in its cell may still differ.
 */
export function matchIn(group: Group, hasTag: boolean): View {
  const outcomes = (values: Values): number[] => {
    const { low, high } = allOf(group.type);
    const cells = group.cells.filter((cell) => overlap(cell.values, values));
    const members = cells.map(({ member }) => member);
    const isSettled = hasTag || cells.every((cell) => sizeOf(cell.values) === 1);
    if (isSettled && values.every((piece) => piece.low >= low && piece.high <= high)) return members;
    let stranger = -1;
    while (group.cells.some(({ member }) => member === stranger)) stranger--;
    return [...members, stranger];
  };
  return { key: `match ${hasTag} ${group.name}`, outcomes, isLenient: false, group };
}
