/** PAFSV, the process algebra for SystemVerilog. */
import type { Reading, ReadSettings } from "../../model/reading.ts";
import type { Host } from "../../source/host.ts";
import { readTerms } from "../../terms/index.ts";
import { PAFSV } from "../../terms/notation.ts";

/** Never throws. */
export function read(path: string, host: Host, settings: ReadSettings = {}): Reading {
  return readTerms(PAFSV, path, host, settings);
}
