/** Values over model time: a strip for each. */
import { clipped } from "../../../../trace/style.ts";
import type { Plot, Strip } from "../../data/outcome.ts";
import { type Child, svg } from "../dom.ts";

const CHARACTER = 6.7;
const MAX_LETTERS = 22;
const AXIS = 24;
const GAP = 12;
const [LOW, TALL] = [14, 56];

const short = (level: number): string => String(Number(level.toPrecision(4)));

function rangeOf({ points }: Strip): [number, number] {
  const levels = points.map(({ level }) => level);
  return [Math.min(0, ...levels), Math.max(0, ...levels)];
}

function isAnalogue({ shape, points }: Strip): boolean {
  return shape === "curve" || (shape === "steps" && points.some(({ text }) => !/^[01xz]$/.test(text)));
}

function line(strip: Strip, xOf: (time: number) => number, height: number): Child {
  const [low, high] = isAnalogue(strip) ? rangeOf(strip) : [0, 1];
  const moves = strip.points.map(({ time, level }, at) => {
    const [x, y] = [xOf(time), height * (1 - (level - low) / (high - low || 1))].map((each) => each.toFixed(1));
    return at === 0 ? `M${x} ${y}` : strip.shape === "curve" ? `L${x} ${y}` : `H${x}V${y}`;
  });
  const label = (level: number, y: number): Child =>
    svg("text", { class: "number", x: xOf(0) - 4, y, "text-anchor": "end" }, short(level));
  return [
    moves.length > 0 && svg("path", { d: `${moves.join("")}H${xOf(1)}` }),
    isAnalogue(strip) && [label(high, 8), label(low, height)],
  ];
}

/** A text is shown where there is room for it. */
function band({ points }: Strip, xOf: (time: number) => number): Child {
  const bars = points.map(({ time }) => `M${xOf(time).toFixed(1)} 0V${LOW}`).join("");
  const texts = points.map(({ time, text }, at) => {
    const room = xOf(points[at + 1]?.time ?? 1) - xOf(time);
    return room >= text.length * CHARACTER + 4 && svg("text", { x: xOf(time) + 3, y: LOW - 3 }, text);
  });
  return [svg("path", { d: `M${xOf(0)} 0H${xOf(1)}M${xOf(0)} ${LOW}H${xOf(1)}${bars}` }), texts];
}

export function plotted({ ticks, strips }: Plot, width: number): SVGElement {
  const margin = 24 + CHARACTER * Math.min(MAX_LETTERS, Math.max(6, ...strips.map(({ name }) => name.length)));
  const xOf = (time: number): number => margin + time * Math.max(200, width - margin - 24);
  let top = AXIS;
  const rows = strips.map((strip) => {
    const height = isAnalogue(strip) ? TALL : LOW;
    const transform = `translate(0 ${top})`;
    top += height + GAP;
    return svg(
      "g",
      { transform },
      svg("text", { x: 8, y: height / 2 + 4 }, clipped(strip.name, MAX_LETTERS)),
      strip.shape === "band" ? band(strip, xOf) : line(strip, xOf, height),
    );
  });
  const axis = ticks.map(([time, label]) => [
    svg("line", { class: "tick", x1: xOf(time), x2: xOf(time), y1: 4, y2: top }),
    svg("text", { class: "number", x: xOf(time) + 3, y: AXIS - 10 }, label),
  ]);
  return svg("svg", { width: xOf(1) + 8, height: top }, axis, rows);
}
