/** SystemC-FL, the process algebra for SystemC. */
import type { Reading, ReadSettings } from "../../model/reading.ts";
import type { Host } from "../../source/host.ts";
import { readTerms } from "../../terms/index.ts";
import { SYSTEMC_FL } from "../../terms/notation.ts";

/** Never throws. */
export function read(path: string, host: Host, settings: ReadSettings = {}): Reading {
  return readTerms(SYSTEMC_FL, path, host, settings);
}
