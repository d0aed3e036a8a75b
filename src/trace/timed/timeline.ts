/**
 * A value against time, as a lane of stretches: what a process does, a signal's level, or a bus's value. Stretches too
 * short to see are merged into one that remembers how its time was shared, so a long run takes bounded memory.
 */
import { clipped } from "../style.ts";
import {
  BLUE,
  CHARACTER,
  escaped,
  FAINT,
  type Frame,
  INK,
  label,
  PLOT_WIDTH,
  pixels,
  type Strip,
} from "./plot-axes.ts";

const MOST_STRETCHES = 4 * PLOT_WIDTH;
const LANE = 16;
const MARGIN = 4;
const [RED, AMBER, BUSY] = ["#b4341c", "#b7791f", "#9dbde0"];

/** Okabe and Ito's colours, which the colour-blind can tell apart. */
const USUAL_COLOURS = { delay: "#009e73", send: "#e69f00", receive: "#56b4e9", flow: "#0072b2", wait: "#c4cbd3" };
const OTHER_COLOURS = ["#cc79a7", "#d55e00", "#f0e442", "#7b6fb0", "#8c6d46", "#66727f"];

/** It lasts until the next one starts. A merged one has the time of each activity in it. */
interface Stretch {
  readonly start: number;
  readonly value: string | ReadonlyMap<string, number>;
}

/** The colours of activities, given out as they are drawn. */
export class Legend {
  readonly colours = new Map<string, string>();
  private others = 0;

  colourOf(activity: string): string {
    if (!this.colours.has(activity)) {
      const usual = Object.entries(USUAL_COLOURS).find(([name]) => name === activity)?.[1];
      this.colours.set(activity, usual ?? OTHER_COLOURS[this.others++ % OTHER_COLOURS.length]!);
    }
    return this.colours.get(activity)!;
  }
}

export class Timeline implements Strip {
  readonly height = LANE + 2 * MARGIN;
  private stretches: Stretch[] = [];

  /** With a legend for its style, the values are activities. */
  constructor(private readonly style: "level" | "bus" | Legend) {}

  add(time: number, value: string): void {
    // A level's glitch is drawn as a line. Other values that last no time cannot be seen.
    if (this.style !== "level" && this.stretches.at(-1)?.start === time) this.stretches.pop();
    if (this.stretches.at(-1)?.value === value) return;
    if (this.stretches.push({ start: time, value }) > MOST_STRETCHES) this.merge(time);
  }

  draw({ top, end, xOf }: Frame): string {
    if (this.stretches.length > PLOT_WIDTH / 2) this.merge(end);
    const { style, stretches } = this;
    const y = top + MARGIN;
    const shapes = stretches.map(({ start, value }, index) => {
      const [from, to] = [xOf(start), xOf(stretches[index + 1]?.start ?? end)];
      if (style instanceof Legend) return activities(from, to, y, value, style);
      if (typeof value !== "string") return bar(from, to, y, LANE, BUSY);
      return style === "level" ? level(from, to, y, value, index > 0) : bus(from, to, y, value);
    });
    return shapes.filter(Boolean).join("\n");
  }

  /** The last stretch is still growing, and is left alone. */
  private merge(now: number): void {
    const visible = (2 * now) / PLOT_WIDTH;
    const { stretches } = this;
    const endOf = (index: number): number => stretches[index + 1]?.start ?? Infinity;
    const merged: Stretch[] = [];
    for (let first = 0, next = 1; first < stretches.length; first = next++) {
      const { start } = stretches[first]!;
      const takes = (index: number): boolean =>
        stretches[index]!.start - start <= visible && endOf(index) - stretches[index]!.start <= visible;
      while (next < stretches.length && takes(next)) next++;
      const shares = new Map<string, number>();
      for (let index = first; index < next && this.style instanceof Legend; index++) {
        const { start: from, value } = stretches[index]!;
        for (const [name, time] of typeof value === "string" ? [[value, endOf(index) - from] as const] : value) {
          shares.set(name, (shares.get(name) ?? 0) + time);
        }
      }
      merged.push(next - first === 1 ? stretches[first]! : { start, value: shares });
    }
    this.stretches = merged;
  }
}

function bar(from: number, to: number, y: number, height: number, colour: string, title = ""): string {
  const box = `x="${from}" y="${pixels(y)}" width="${pixels(to - from)}" height="${pixels(height)}" fill="${colour}"`;
  return title ? `<rect ${box}><title>${escaped(title)}</title></rect>` : `<rect ${box} shape-rendering="crispEdges"/>`;
}

/** Merged activities are stacked by their shares. */
function activities(from: number, to: number, y: number, value: Stretch["value"], legend: Legend): string {
  if (typeof value === "string") return value && to > from ? bar(from, to, y, LANE, legend.colourOf(value), value) : "";
  const total = [...value.values()].reduce((sum, time) => sum + time, 0);
  let bottom = y + LANE;
  const bars = [...value.keys()].sort().map((name) => {
    const height = (LANE * value.get(name)!) / total;
    bottom -= height;
    return name && height >= 0.1 ? bar(from, to, bottom, height, legend.colourOf(name)) : "";
  });
  return bars.join("");
}

function level(from: number, to: number, y: number, value: string, hasEdge: boolean): string {
  if (value === "x") return bar(from, to, y, LANE, "#f3c9c1", "x");
  const height = y + (value === "1" ? 0 : value === "0" ? LANE : LANE / 2);
  const edge = hasEdge ? `M${from} ${y}v${LANE}` : "";
  const colour = value === "z" ? AMBER : BLUE;
  const line = `<path d="${edge}M${from} ${height}H${to}" stroke="${colour}" stroke-width="1.4"/>`;
  return value === "1" ? bar(from, to, y, LANE, `${BLUE}1f`) + line : line;
}

function bus(from: number, to: number, y: number, value: string): string {
  const slant = Math.min(3, (to - from) / 2);
  const [left, right, middle] = [pixels(from + slant), pixels(to - slant), y + LANE / 2];
  const outline = `M${from} ${middle}L${left} ${y}H${right}L${to} ${middle}L${right} ${y + LANE}H${left}z`;
  const colour = /^(x|z|b[01xz]*[xz][01xz]*)$/.test(value) ? RED : INK;
  const room = Math.floor((to - from - 5) / CHARACTER);
  const fits = room >= Math.min(value.length, 3);
  const text = fits ? label((from + to) / 2, middle + 4, clipped(value, room), "middle", colour) : "";
  return `<g><title>${escaped(value)}</title><path d="${outline}" fill="#fff" stroke="${FAINT}"/>${text}</g>`;
}
