/** Steps and endings, in words. */
import type { SimulatedStep } from "../../../model/simulator.ts";
import { positionOf, type Span } from "../../../source/span.ts";
import { textAt } from "../walk.ts";
import { show, showNumber } from "./data.ts";
import type { Offer } from "./location.ts";
import type { Machine, Option } from "./machine.ts";
import type { Cell } from "./store.ts";

const MOST_LISTED = 20;

export function quote(span: Span): string {
  const { file, line } = positionOf(span);
  return `${file}:${line}: ${textAt(span)}`;
}

function atomOf({ action: { process }, passage }: Offer): string {
  if (process.kind !== "while") return textAt(process.span);
  const test = passage.gates.findLast((gate) => gate.kind === "guard")!;
  return `${textAt(process.condition.span)} is ${test.wanted}`;
}

export function stepOf({ offer, receiver }: Option, time: number, written: Iterable<Cell> = []): SimulatedStep {
  const { actor, process } = offer.action;
  const text = receiver ? `${atomOf(offer)} to ${receiver.action.actor}: ${atomOf(receiver)}` : atomOf(offer);
  const effects = [...written].flatMap((cell) => {
    const { name, type } = cell.variable!;
    return type.kind === "distribution" ? [] : `${name} = ${show(cell.get(), type)}`;
  });
  return { time: showNumber(time), actor, text, span: process.span, effects };
}

/** Who waits for what. */
export function waitingIn({ agenda, actions }: Machine): string[] {
  const lines = agenda.locations.items
    .flatMap(({ offers }) => offers)
    .filter(({ action }) => action.kind !== "standing")
    .sort((one, other) => one.action.process.span.start - other.action.process.span.start)
    .map(({ action, passage, place, stopsTime }) => {
      if (place) return `${action.actor} ${stopsTime ? "stops time" : "waits"} at ${quote(action.process.span)}`;
      passage.open();
      const shut = passage.gates.find(
        (gate) => gate.kind === "guard" && actions.testOf(gate.condition)() !== gate.wanted,
      );
      passage.close();
      return `${action.actor} waits for ${quote(shut?.kind === "guard" ? shut.condition.span : action.process.span)}`;
    });
  return abridged([...new Set(lines)]);
}

export function abridged(lines: readonly string[]): string[] {
  return lines.length > MOST_LISTED
    ? [...lines.slice(0, MOST_LISTED), `and ${lines.length - MOST_LISTED} more`]
    : [...lines];
}
