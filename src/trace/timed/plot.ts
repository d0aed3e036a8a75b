/** Samples as an SVG picture: curves, step plots, waveforms and the timelines of processes, on one time axis. */
import type { Probe, Recording, Track } from "../../model/simulator.ts";
import { clipped, counted } from "../style.ts";
import type { Write } from "../views/view.ts";
import { CHARACTER, escaped, FAINT, GRID, label, PLOT_WIDTH, pixels, type Strip, timeAxis } from "./plot-axes.ts";
import { Series } from "./plot-series.ts";
import { sampleText } from "./samples.ts";
import { Legend, Timeline } from "./timeline.ts";

const MOST_TRACKS = 200;
const MOST_NAME = 40;
/** In pixels: the time axis, above and below; and the values on the right. */
const AXIS = 26;
const RIGHT = 84;
const KINDS: readonly Track["kind"][] = ["curve", "activity", "number", "bits", "text"];

/** The picture is written at the end. */
export function plotProbe({ time, tracks }: Recording, write: Write, heading = "time"): Probe {
  const legend = new Legend();
  const isLane = ({ kind }: Track): boolean => kind === "bits" || kind === "text";
  const rankOf = (track: Track): number => KINDS.indexOf(isLane(track) ? "bits" : track.kind);
  const shown = tracks.toSorted((one, other) => rankOf(one) - rankOf(other)).slice(0, MOST_TRACKS);
  const stripOf = new Map(shown.map((track) => [track, emptyStrip(track, legend)]));
  const strips = tracks.map((track) => stripOf.get(track));
  return {
    sample(ticks, index, value) {
      const strip = strips[index];
      if (strip instanceof Series) strip.add(ticks, Number(value));
      else strip?.add(ticks, sampleText(tracks[index]!, value));
    },
    end(ticks) {
      const rows = [...stripOf].map(([track, strip]) => ({ name: track.name, strip: compact(track, strip) }));
      rows.sort((one, other) => Number(one.strip.isConstant) - Number(other.strip.isConstant));
      const left = tracks.length - shown.length;
      const note = left > 0 ? `${counted(left, "more track")} not drawn` : "";
      write(picture(rows, ticks || 1, timeAxis(ticks || 1, time, heading), legend, note));
    },
  };
}

function emptyStrip({ kind, bits = 1 }: Track, legend: Legend): Series | Timeline {
  if (kind === "curve" || kind === "number") return new Series(kind === "curve");
  return new Timeline(kind === "activity" ? legend : kind === "bits" && bits === 1 ? "level" : "bus");
}

/** A number that never changes needs no more than a lane. */
function compact(track: Track, strip: Series | Timeline): Strip & { isConstant: boolean } {
  const constant = strip instanceof Series ? strip.constant : undefined;
  const lane = constant === undefined ? strip : new Timeline("bus");
  if (constant !== undefined) (lane as Timeline).add(0, sampleText(track, constant));
  return { height: lane.height, draw: (frame) => lane.draw(frame), isConstant: constant !== undefined };
}

function picture(
  rows: readonly { name: string; strip: Strip }[],
  end: number,
  { marks, title }: ReturnType<typeof timeAxis>,
  legend: Legend,
  note: string,
): string {
  const longest = Math.min(MOST_NAME, Math.max(title.length, ...rows.map(({ name }) => name.length)));
  const left = Math.ceil(longest * CHARACTER) + 28;
  const width = left + PLOT_WIDTH + RIGHT;
  const xOf = (time: number): number => pixels(left + (PLOT_WIDTH * time) / end);
  let top = AXIS;
  const drawn = rows.map(({ name, strip }) => {
    const rule = strip.height > AXIS ? `<path d="M8 ${top + strip.height}H${width - 8}" stroke="#c4cbd3"/>` : "";
    const caption = label(10, top + strip.height / 2 + 4, clipped(name, MOST_NAME));
    const group = `<g aria-label="${escaped(name)}">${rule}${caption}\n${strip.draw({ top, end, xOf })}</g>`;
    top += strip.height;
    return group;
  });
  const axis = (y: number): string[] => [
    label(10, y, title, "start", FAINT),
    ...marks.map(({ time, text }) => label(xOf(time), y, text, "middle", FAINT)),
  ];
  const footer = legendOf(legend, note, left, top + AXIS + 14);
  const height = top + AXIS + (footer.length > 0 ? AXIS : 0);
  const size = `width="${width}" height="${height}" viewBox="0 0 ${width} ${height}"`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="monospace" font-size="11">`,
    "<title>Values against time</title>",
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    `<path d="${marks.map(({ time }) => `M${xOf(time)} ${AXIS - 4}V${top + 4}`).join("")}" stroke="${GRID}"/>`,
    ...axis(AXIS - 9),
    ...drawn,
    ...axis(top + 17),
    ...footer,
    "</svg>\n",
  ].join("\n");
}

function legendOf({ colours }: Legend, note: string, left: number, y: number): string[] {
  let x = left;
  const keys = [...colours].map(([activity, colour]) => {
    const swatch = `<rect x="${pixels(x)}" y="${y - 9}" width="10" height="10" fill="${colour}"/>`;
    const key = swatch + label(x + 15, y, activity);
    x += 32 + activity.length * CHARACTER;
    return key;
  });
  return note ? [...keys, label(x, y, note, "start", FAINT)] : keys;
}
