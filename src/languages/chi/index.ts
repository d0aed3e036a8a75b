/** Reads classic Chi: to a Model for a search, or to a simulator. */
import type { Reading, ReadSettings } from "../../model/reading.ts";
import type { Host } from "../../source/host.ts";
import { boundsOf } from "./bounds.ts";
import { checkedProgram, diagnosticOf } from "./check/index.ts";
import { lower } from "./lower/index.ts";
import { simulatorOf } from "./simulate/index.ts";

export function read(path: string, host: Host, settings: ReadSettings = {}): Reading {
  const { program, files, diagnostics } = checkedProgram(path, host, settings);
  if (!program) return { files, diagnostics };
  const { purpose } = settings;
  try {
    const bounds = boundsOf(settings, [program], program.span);
    if (purpose === "transcript" || purpose === "run")
      return { simulator: simulatorOf(program, bounds.horizon), files, diagnostics };
    return { model: lower(program, bounds, diagnostics), files, diagnostics };
  } catch (thrown) {
    return { files, diagnostics: [...diagnostics, diagnosticOf(thrown, program.span)] };
  }
}
