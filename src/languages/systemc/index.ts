/** SystemC: C++ is read and elaborated, and then simulated as it is, or lowered to a design for the kernel. */
import type { Design } from "../../kernel/design.ts";
import { lower } from "../../kernel/lower/index.ts";
import { product } from "../../kernel/product.ts";
import { ticksOf } from "../../kernel/time.ts";
import type { Model } from "../../model/model.ts";
import type { Reading, ReadSettings } from "../../model/reading.ts";
import { hasErrors } from "../../source/diagnostic.ts";
import type { Host } from "../../source/host.ts";
import { termsOf } from "../../terms/design/index.ts";
import { SYSTEMC_FL } from "../../terms/notation.ts";
import { aegisModelOf, isFdl } from "./aegis/index.ts";
import { loadParser } from "./cpp/index.ts";
import { noMain, Sources } from "./elaborate.ts";
import { temporalOf } from "./lower/formulas.ts";
import { Lowering } from "./lower/index.ts";
import { Refusal } from "./machine/faults.ts";
import { simulatorOf } from "./simulate/index.ts";

export const prepare = loadParser;

export function read(path: string, host: Host, settings: ReadSettings): Reading {
  const sources = new Sources(path, host, settings);
  const isRun = settings.purpose === "run" || settings.purpose === "transcript";
  const parts = sources.attempt(() => (isRun ? toSimulate(sources) : toVerify(sources)));
  return { ...parts, files: sources.files, diagnostics: sources.diagnostics };
}

function toSimulate(sources: Sources): Partial<Reading> | undefined {
  const program = sources.program(sources.settings.top);
  if (!program) return undefined;
  if (!program.main) throw noMain();
  horizonOf(sources.settings, -12);
  return { simulator: simulatorOf(program, sources.settings.until) };
}

function toVerify(sources: Sources): Partial<Reading> | undefined {
  const { settings } = sources;
  const isComparison = settings.versus !== undefined || settings.versusTop !== undefined;
  if (!isComparison && settings.propertyFiles?.some(isFdl)) return { model: aegisModelOf(sources) };
  const design = isComparison ? comparisonOf(sources) : designOf(sources);
  if (!design) return undefined;
  const { purpose, engine } = settings;
  const model = lower(design, { until: horizonOf(settings, design.tick), purpose, engine });
  return { model: withServers(model, design), writers: { terms: () => termsOf(design, SYSTEMC_FL) } };
}

/** A thread that waits in an endless loop is no deadlock, even where it waits for another such. So they are named. */
function withServers(model: Model, { processes }: Design): Model {
  const servers = processes.filter(({ nodes }) =>
    nodes.some((node) => node.kind === "wait" && node.origin && node.mustEnd === false && !node.delay),
  );
  const details = () => [
    `These wait in endless loops, which is never a deadlock: ${servers.map(({ name }) => name).join(", ")}`,
  ];
  const properties = model.properties?.map((each) =>
    each.name === "deadlock" && servers.length > 0 ? { ...each, details } : each,
  );
  return { ...model, properties };
}

function comparisonOf(sources: Sources): Design | undefined {
  const { top, versus = sources.path, versusTop = top } = sources.settings;
  if (top === undefined) throw new Refusal("bad-option", "name the modules to compare, with --top and --against");
  const one = designOf(sources);
  const second = one && new Sources(versus, sources.host, { ...sources.settings, top: versusTop });
  const other = second?.attempt(() => designOf(second));
  if (second) sources.add(second);
  const both = one && other && product(one, other);
  if (!Array.isArray(both)) return both;
  sources.diagnostics.push(...both);
  return undefined;
}

/** Nothing after an error in the sources. It throws a `Refusal`. */
export function designOf(sources: Sources): Design | undefined {
  const { propertyFiles = [], formulas = [], purpose } = sources.settings;
  const elaborated = sources.elaborate();
  if (!elaborated) return undefined;
  const { elaboration, options } = elaborated;
  const lowering = new Lowering(elaboration, { ...options, stepwise: purpose !== "export" });
  const constants = elaboration.run.program.enumerators;
  if (!elaboration.fault)
    lowering.builder.temporal.push(
      ...temporalOf(propertyFiles, formulas, lowering.names, constants, sources.diagnostics),
    );
  return hasErrors(sources.diagnostics) ? undefined : lowering.design();
}

function horizonOf({ until }: ReadSettings, tick: number): number | undefined {
  const ticks = until === undefined ? undefined : ticksOf(until, tick, -9);
  if (until !== undefined && ticks === undefined)
    throw new Refusal("bad-option", `--until takes a time such as 200ns, not '${until}'`);
  return ticks;
}
