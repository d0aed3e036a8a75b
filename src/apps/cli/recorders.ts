/** Where sampled values go: the files and streams of `--vcd`, `--csv`, `--plot` and `--wave`. */

import { closeSync, lstatSync, openSync, realpathSync } from "node:fs";
import { dirname, isAbsolute, relative, sep } from "node:path";
import type { Probe, Recording } from "../../model/simulator.ts";
import { problemOf } from "../../node/host.ts";
import { errorIn } from "../../node/load.ts";
import { clipped } from "../../trace/style.ts";
import { csvProbe } from "../../trace/timed/csv.ts";
import { plotProbe } from "../../trace/timed/plot.ts";
import { vcdProbe } from "../../trace/timed/vcd.ts";
import { waveProbe } from "../../trace/timed/wave.ts";
import type { Write } from "../../trace/views/view.ts";
import { EXIT_CODES, paint, printDiagnostics } from "./output.ts";
import { Output, out } from "./streams.ts";

/** `true` is standard output. */
export type Destination = string | true;

export interface RecordOptions {
  /** Patterns in which `*` stands for anything. */
  readonly signals?: readonly string[];
  readonly wave?: boolean;
  readonly vcd?: Destination;
  readonly csv?: Destination;
  readonly plot?: Destination;
}

export interface Sink {
  readonly write: Write;
  close(): void;
}

export function isRecorded({ wave, vcd, csv, plot }: RecordOptions): boolean {
  return Boolean(wave || vcd || csv || plot);
}

/** Then nothing else may go there. */
export function takesStandardOutput({ wave, vcd, csv, plot }: RecordOptions): boolean {
  return [wave, vcd, csv, plot].includes(true);
}

function fileSink(path: string): Sink {
  const descriptor = openSync(path, "w");
  const output = new Output(descriptor);
  return {
    write: output.write,
    close() {
      output.flush();
      closeSync(descriptor);
    },
  };
}

/** Ends the program if the file cannot be written. */
export function sinkFor(destination: Destination): Sink {
  if (destination === true) return { write: out.write, close: () => out.flush() };
  try {
    return fileSink(destination);
  } catch (error) {
    printDiagnostics([errorIn(destination, "unwritable-file", `cannot write '${destination}': ${problemOf(error)}`)]);
    process.exit(EXIT_CODES.error);
  }
}

function closing(probe: Probe, sink: Sink): Probe {
  return {
    sample: (time, track, value) => probe.sample(time, track, value),
    end(time) {
      probe.end(time);
      sink.close();
    },
  };
}

/** Those that `--signals` names: in full, or after a dot. Ends the program if a pattern names none. */
export function chosen<Named extends { name: string }>(
  all: readonly Named[],
  { signals }: RecordOptions,
): readonly Named[] {
  if (!signals) return all;
  const patterns = signals.map((text) => {
    const parts = text.split(/\*+/).map((part) => part.replace(/\W/g, "\\$&"));
    return new RegExp(`(^|\\.)${parts.join(".*")}$`);
  });
  const idle = signals.find((_, index) => !all.some(({ name }) => patterns[index]!.test(name)));
  if (idle === undefined) return all.filter(({ name }) => patterns.some((pattern) => pattern.test(name)));
  const known = `there are ${clipped(all.map(({ name }) => name).join(", "), 300)}`;
  printDiagnostics([errorIn("<signals>", "unknown-signal", `no signal is named '${idle}'`, known)]);
  process.exit(EXIT_CODES.error);
}

/** One probe for all that the options ask for. */
export function probeFor(options: RecordOptions, whole: Recording, axis = "time"): Probe {
  const recording = { ...whole, tracks: chosen(whole.tracks, options) };
  const places = new Map(recording.tracks.map((track, place) => [track, place]));
  const placeOf = whole.tracks.map((track) => places.get(track));
  const makers: [Destination | false | undefined, (write: Write) => Probe][] = [
    [options.vcd, (write) => vcdProbe(recording, write)],
    [options.csv, (write) => csvProbe(recording, write, axis)],
    [options.plot, (write) => plotProbe(recording, write, axis)],
    [options.wave, (write) => waveProbe(recording, write, paint, axis)],
  ];
  const probes = makers.flatMap(([destination, make]) => {
    const sink = destination ? sinkFor(destination) : undefined;
    return sink ? [closing(make(sink.write), sink)] : [];
  });
  return {
    sample(time, track, value) {
      const place = placeOf[track];
      if (place !== undefined) for (const probe of probes) probe.sample(time, place, value);
    },
    end(time) {
      for (const probe of probes) probe.end(time);
    },
  };
}

/**
 * For a file that a model names itself, or why it is not written. A model may come from anywhere, so it gets to write
 * only waveforms, and only under the working folder.
 */
export function dumpTo(path: string, recording: Recording): Probe | string {
  if (!/\.(vcd|dump)$/i.test(path)) return "its name does not end in .vcd";
  try {
    const inside = relative(realpathSync("."), realpathSync(dirname(path)));
    if (isAbsolute(inside) || inside.split(sep)[0] === "..") return "it is outside the working folder";
    if (lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return "it is a link";
    const sink = fileSink(path);
    return closing(vcdProbe(recording, sink.write), sink);
  } catch (error) {
    return problemOf(error);
  }
}
