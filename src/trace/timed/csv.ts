/** Samples as CSV (RFC 4180): a row for each time, and another if a value changes twice in it. */
import type { Probe, Recording, Sample } from "../../model/simulator.ts";
import { timeValue } from "../../model/time.ts";
import type { Write } from "../views/view.ts";
import { sampleText } from "./samples.ts";

/** A spreadsheet would run text that starts like a formula. */
export function csvLine(values: readonly (string | number)[]): string {
  const fields = values.map((value) => {
    const text = String(value).replace(/^(?!-\d*(\.\d+)?(e[+-]\d+)?$)[=+\-@\t\r]/, "'$&");
    return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  });
  return `${fields.join(",")}\r\n`;
}

export function csvProbe({ time, tracks }: Recording, write: Write, heading = "time"): Probe {
  write(csvLine([time.unit ? `${heading} (${time.unit})` : heading, ...tracks.map(({ name }) => name)]));
  const values: (Sample | undefined)[] = [];
  const fresh = new Set<number>();
  let now = 0;
  const flush = (): void => {
    if (fresh.size === 0) return;
    const cells = tracks.map((track, index) => (values[index] === undefined ? "" : sampleText(track, values[index])));
    write(csvLine([timeValue(now, time), ...cells]));
    fresh.clear();
  };
  return {
    sample(ticks, track, value) {
      if (ticks !== now || (fresh.has(track) && values[track] !== value)) flush();
      now = ticks;
      values[track] = value;
      fresh.add(track);
    },
    end: flush,
  };
}
