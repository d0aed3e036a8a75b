/**
 * A number against time, as steps or as a curve. A long run is thinned to the first, lowest, highest and last sample
 * of each column of pixels, which draws the same line (M4: Jugel, Jerzak, Hackenbroich and Markl, VLDB 2014).
 */
import {
  BLUE,
  FAINT,
  type Frame,
  GRID,
  label,
  PLOT_WIDTH,
  pixels,
  type Strip,
  ticksOf,
  tickText,
} from "./plot-axes.ts";

const MOST_POINTS = 8 * PLOT_WIDTH;
const PADDING = 9;

interface Point {
  readonly time: number;
  readonly value: number;
}

export class Series implements Strip {
  readonly height: number;
  private points: Point[] = [];

  constructor(private readonly isCurve: boolean) {
    this.height = isCurve ? 130 : 76;
  }

  /** The one value that it has ever had, if so. */
  get constant(): number | undefined {
    const first = this.points[0]?.value;
    return this.points.every(({ value }) => value === first) ? first : undefined;
  }

  add(time: number, value: number): void {
    if (Number.isFinite(value) && this.points.push({ time, value }) > MOST_POINTS) this.thin(time);
  }

  draw({ top, end, xOf }: Frame): string {
    this.thin(end);
    const values = this.points.map(({ value }) => value);
    if (values.length === 0) return "";
    const [low, high] = [Math.min(...values), Math.max(...values)];
    const inner = this.height - 2 * PADDING;
    const yOf = (value: number): number => pixels(top + PADDING + inner * ((high - value) / (high - low) || 0));
    const ticks = ticksOf(low, high, this.isCurve ? 5 : 3, values.every(Number.isInteger) ? 1 : 0);
    const grid = ticks.map((tick) => `M${xOf(0)} ${yOf(tick)}H${xOf(end)}`).join("");
    const moves = this.points.map(({ time, value }, index) => {
      const [x, y] = [xOf(time), yOf(value)];
      return index === 0 ? `M${x} ${y}` : this.isCurve ? `L${x} ${y}` : `H${x}V${y}`;
    });
    const line = moves.filter((move, index) => move !== moves[index - 1]).join("");
    return [
      `<path d="${grid}" stroke="${GRID}"/>`,
      ...ticks.map((tick) => label(xOf(end) + 6, yOf(tick) + 4, tickText(tick), "start", FAINT)),
      `<path d="${line}H${xOf(end)}" fill="none" stroke="${BLUE}" stroke-width="1.4" stroke-linejoin="round"/>`,
    ].join("\n");
  }

  private thin(end: number): void {
    const columns: Point[][] = [];
    for (const point of this.points) {
      const column = Math.floor((PLOT_WIDTH * point.time) / end) || 0;
      columns[column] ??= [];
      columns[column].push(point);
    }
    this.points = columns.flatMap((points) => {
      const lowest = points.reduce((best, point) => (point.value < best.value ? point : best));
      const highest = points.reduce((best, point) => (point.value > best.value ? point : best));
      return points.filter(
        (point, at) => at === 0 || at === points.length - 1 || point === lowest || point === highest,
      );
    });
  }
}
