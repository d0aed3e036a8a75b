/** Samples values at the end of each time step: for `sc_trace`, and for whoever asks for waveforms. */
import type { Probe, Recording, Sample, TimeScale, Track } from "../../../model/simulator.ts";
import type { Slot } from "../machine/memory.ts";
import type { Structure } from "../machine/structure.ts";

export interface Traced {
  readonly name: string;
  readonly width: number;
  readonly value: Slot;
  /** Where it is set, a bit is X if the value's is set too, and else Z. */
  readonly unknown?: Slot;
}

export function timeScaleOf({ resolution }: Structure): TimeScale {
  const units = ["fs", "ps", "ns", "us", "ms", "s"] as const;
  const at = Math.min(units.length - 1, Math.floor((resolution.toString().length - 1) / 3));
  return { scale: Number(resolution / 1000n ** BigInt(at)), unit: units[at]! };
}

class Recorder {
  readonly traced: Traced[] = [];
  private probe: Probe | undefined;
  private last: Sample[] | undefined;

  constructor(private readonly open: (tracks: readonly Track[]) => Probe | undefined) {}

  sample(time: number): void {
    if (!this.last) {
      this.last = this.traced.map(() => "");
      this.probe = this.open(this.traced.map(trackOf));
    }
    for (const [at, old] of this.last.entries()) {
      const value = sampleOf(this.traced[at]!);
      if (value !== old) this.probe?.sample(time, at, value);
      this.last[at] = value;
    }
  }

  end(time: number): void {
    if (!this.last) this.sample(time);
    this.probe?.end(time);
  }
}

function trackOf({ name, width, value }: Traced): Track {
  return value.type.kind === "double" ? { name, kind: "number" } : { name, kind: "bits", bits: width };
}

function sampleOf({ width, value, unknown }: Traced): Sample {
  if (value.type.kind === "double") return (value.value as number | undefined) ?? 0;
  if (value.value === undefined) return "x".repeat(width);
  const bits = BigInt.asUintN(width, value.value as bigint);
  if (!unknown?.value) return bits;
  const bit = (word: bigint, at: number): number => Number((word >> BigInt(width - 1 - at)) & 1n);
  return Array.from({ length: width }, (_, at) => "01zx"[bit(bits, at) + 2 * bit(unknown.value as bigint, at)]).join(
    "",
  );
}

export class Traces {
  private readonly recorders = new Map<bigint, Recorder>();
  private opened = 0n;

  constructor(
    private readonly dump: ((path: string, recording: Recording) => Probe | undefined) | undefined,
    private readonly structure: Structure,
  ) {}

  /** Gives a handle. */
  open(start: (recording: Recording) => Probe | undefined): bigint {
    this.recorders.set(++this.opened, new Recorder((tracks) => start({ time: timeScaleOf(this.structure), tracks })));
    return this.opened;
  }

  openFile(name: string): bigint {
    return this.open((recording) => this.dump?.(`${name}.vcd`, recording));
  }

  add(handle: bigint, traced: Traced): void {
    this.recorders.get(handle)?.traced.push(traced);
  }

  sample(time: bigint): void {
    for (const recorder of this.recorders.values()) recorder.sample(Number(time));
  }

  /** As in the reference kernel, a time step that has been cut short is not sampled. */
  close(handle: bigint, time: bigint): void {
    this.recorders.get(handle)?.end(Number(time));
    this.recorders.delete(handle);
  }

  closeAll(time: bigint): void {
    this.sample(time);
    for (const handle of this.recorders.keys()) this.close(handle, time);
  }
}
