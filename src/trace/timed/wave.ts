/** Samples as a timing diagram in text, with a column for each time that has any. A long run is cut into bands. */
import type { Probe, Recording, Sample, Track } from "../../model/simulator.ts";
import { timeText } from "../../model/time.ts";
import { clipped, type Paint } from "../style.ts";
import type { Write } from "../views/view.ts";
import { sampleText } from "./samples.ts";

const LINE_WIDTH = 110;
const MAX_NAME = 32;
const MAX_CELL = 40;
const LEAST_COLUMN = 3;

interface Column {
  readonly label: string;
  readonly cells: readonly string[];
  readonly width: number;
  readonly changes: readonly boolean[];
}

/** With the heading `step`, the first column is the state before the steps, and has no number. */
export function waveProbe({ time, tracks }: Recording, write: Write, paint: Paint, heading = "time"): Probe {
  const names = tracks.map(({ name }) => clipped(name, MAX_NAME));
  const margin = names.reduce((widest, name) => Math.max(widest, name.length), heading.length);
  const values: (Sample | undefined)[] = [];
  let band: Column[] = [];
  let before: readonly string[] | undefined;
  let now: number | undefined;
  let [used, bands] = [0, 0];

  const drawBand = (): void => {
    if (band.length === 0) return;
    if (bands++ > 0) write("\n");
    const labels = band.map(({ label, width }) => label.padEnd(width)).join("");
    write(`  ${paint("dim", `${heading.padEnd(margin)}  ${labels}`.trimEnd())}\n`);
    for (const [row, name] of names.entries()) {
      const line = band.map((column, at) => cellText(tracks[row]!, column, row, at === 0)).join("");
      write(`  ${paint("cyan", name.padEnd(margin))}  ${paint("plain", line.trimEnd())}\n`);
    }
    [band, used] = [[], 0];
  };
  const closeColumn = (): void => {
    if (now === undefined) return;
    const label = heading === "step" && !before ? "" : timeText(now, time).replace(" ", "");
    const cells = tracks.map((track, row) => levelText(track, values[row]));
    const changes = cells.map((cell, row) => before !== undefined && cell !== before[row]);
    const width = cells.reduce(
      (most, cell) => Math.max(most, cell.length + 2),
      Math.max(LEAST_COLUMN, label.length + 1),
    );
    if (margin + used + width > LINE_WIDTH) drawBand();
    band.push({ label, cells, width, changes });
    used += width;
    before = cells;
  };
  return {
    sample(ticks, track, value) {
      if (ticks !== now) closeColumn();
      now = ticks;
      values[track] = value;
    },
    end() {
      closeColumn();
      drawBand();
    },
  };
}

function levelText(track: Track, value: Sample | undefined): string {
  if (value === undefined) return "x";
  const isLarge = track.kind === "bits" && !track.signed && typeof value === "bigint" && value >= 2n ** 32n;
  return clipped(isLarge ? `0x${value.toString(16)}` : sampleText(track, value), MAX_CELL);
}

function cellText({ kind, bits = 1 }: Track, { cells, width, changes }: Column, row: number, isFirst: boolean): string {
  const [cell, changed] = [cells[row]!, changes[row]!];
  if (kind !== "bits" || bits > 1) return (changed ? `|${cell}` : isFirst ? ` ${cell}` : "").padEnd(width);
  const [edge, level] = cell === "1" ? "/‾" : cell === "0" ? "\\_" : cell === "z" ? "zz" : "xx";
  return (changed ? edge! : "").padEnd(width, level);
}
