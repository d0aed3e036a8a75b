/** Samples as a value change dump (IEEE 1364-2005, clause 18). Of several at one time, the last counts. */
import type { Probe, Recording, Sample, TimeScale, Track } from "../../model/simulator.ts";
import type { Write } from "../views/view.ts";
import { digitsOf } from "./samples.ts";

export interface VcdProbe extends Probe {
  /** Goes before the next time. */
  comment(text: string): void;
}

/** With `isFlat`, dots in names are not scopes. */
export function vcdProbe({ time, tracks }: Recording, write: Write, isFlat = false): VcdProbe {
  const { timescale, perTick } = scaleOf(time, tracks);
  const codes = tracks.map((_, index) => codeOf(index));
  write(
    `$version Weft $end\n$timescale ${timescale} $end\n${declarations(tracks, codes, isFlat)}$enddefinitions $end\n`,
  );
  const shown: (Sample | undefined)[] = [];
  const pending = new Map<number, Sample>();
  let now: number | undefined;
  let [isFirst, notes] = [true, ""];
  const flush = (): void => {
    let changes = "";
    for (const [track, value] of pending) {
      if (shown[track] !== value) changes += `${valueText(tracks[track]!, value)}${codes[track]}\n`;
      shown[track] = value;
    }
    pending.clear();
    if (now !== undefined && (changes || isFirst || isFlat))
      write(isFirst ? `#${now}\n$dumpvars\n${changes}$end\n` : `#${now}\n${changes}`);
    isFirst &&= now === undefined;
  };
  return {
    sample(ticks, track, value) {
      const at = Math.round(ticks * perTick);
      if (at !== now) {
        flush();
        write(notes);
        [now, notes] = [at, ""];
      }
      pending.set(track, value);
    },
    comment(text) {
      notes += `$comment ${text} $end\n`;
    },
    end(ticks) {
      flush();
      // Viewers draw nothing after the last time.
      write(`#${Math.max(Math.round(ticks * perTick), (now ?? 0) + 1)}\n`);
    },
  };
}

/** VCD counts whole multiples of 1, 10 or 100 of a unit. A time without a unit is taken as seconds, if it can be a fraction. */
function scaleOf({ scale, unit }: TimeScale, tracks: readonly Track[]): { timescale: string; perTick: number } {
  if (unit !== "") {
    const step = [100, 10, 1].find((each) => scale % each === 0) ?? 1;
    return { timescale: `${step} ${unit}`, perTick: scale / step };
  }
  const isWhole = Number.isInteger(scale) && tracks.every(({ kind }) => kind === "bits");
  return isWhole ? { timescale: "1 ns", perTick: scale } : { timescale: "1 us", perTick: scale * 1e6 };
}

/** Letters only, so that no reader takes a code for a keyword or a time. */
function codeOf(index: number): string {
  return (index >= 26 ? codeOf(Math.floor(index / 26) - 1) : "") + String.fromCharCode(97 + (index % 26));
}

function wordOf(text: string): string {
  return text.replace(/[^!-~]|^\$|^$/g, "_");
}

interface Scope {
  readonly variables: string[];
  readonly scopes: Map<string, Scope>;
}

function declarations(tracks: readonly Track[], codes: readonly string[], isFlat: boolean): string {
  const root: Scope = { variables: [], scopes: new Map() };
  for (const [index, { name, kind, bits = 1 }] of tracks.entries()) {
    const path = isFlat || !name.includes(".") ? ["top", name] : name.split(".");
    let scope = root;
    for (const part of path.slice(0, -1)) {
      if (!scope.scopes.has(part)) scope.scopes.set(part, { variables: [], scopes: new Map() });
      scope = scope.scopes.get(part)!;
    }
    const type = kind === "bits" ? `wire ${bits}` : kind === "number" || kind === "curve" ? "real 64" : "string 1";
    scope.variables.push(`$var ${type} ${codes[index]} ${wordOf(path.at(-1)!)} $end\n`);
  }
  const text = ({ variables, scopes }: Scope): string =>
    variables.join("") +
    [...scopes].map(([name, inner]) => `$scope module ${wordOf(name)} $end\n${text(inner)}$upscope $end\n`).join("");
  return text(root);
}

function valueText({ kind, bits = 1 }: Track, value: Sample): string {
  if (kind === "bits") return bits === 1 ? digitsOf(value) : `b${digitsOf(value)} `;
  return kind === "number" || kind === "curve" ? `r${value} ` : `s${wordOf(String(value))} `;
}
