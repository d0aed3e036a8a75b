/** What a language makes of a file. */
import type { Diagnostic } from "../source/diagnostic.ts";
import type { Host } from "../source/host.ts";
import type { SourceFile } from "../source/span.ts";
import type { Model } from "./model.ts";
import type { Purpose, Transcript } from "./own.ts";
import type { Settings } from "./settings.ts";
import type { Simulator } from "./simulator.ts";

/** `formulas` are more properties, as bare texts; their claims come last. `propertyFiles` are in the language itself. */
export interface ReadSettings extends Settings {
  readonly formulas?: readonly SourceFile[];
  readonly propertyFiles?: readonly SourceFile[];
  readonly purpose?: Purpose;
}

export interface Reading {
  /** Absent if there is an error. If it has `foreign` code, it cannot run until that has been linked. */
  readonly model?: Model;
  /** The main file first. */
  readonly files: readonly SourceFile[];
  readonly diagnostics: readonly Diagnostic[];
  /** In place of the model, if the purpose was `transcript` or `run`, and the language runs its own way. */
  readonly simulator?: Simulator;
  /** In place of the model, if the purpose was one of these. */
  readonly transcript?: Transcript;
  readonly schedule?: string;
  /** The formats of `weft export` that the language writes in its own way. One may give errors in place of its text. */
  readonly writers?: Partial<Record<string, () => string | readonly Diagnostic[]>>;
}

/** What the index file of a language exports. */
export interface Front {
  /** Never throws. */
  read(path: string, host: Host, settings: ReadSettings): Reading;
  /** Loads what `read` needs. */
  prepare?(): Promise<void>;
}
