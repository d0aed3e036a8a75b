/** Reads Verilog and SystemVerilog: preprocess, parse, and elaborate into a design for the event scheduler. */
import type { Cell, Design, Input } from "../../kernel/design.ts";
import { lower } from "../../kernel/lower/index.ts";
import { product } from "../../kernel/product.ts";
import { simulatorOf } from "../../kernel/simulate/index.ts";
import { ticksOf } from "../../kernel/time.ts";
import { forgetTerms } from "../../model/bits/terms.ts";
import type { Reading, ReadSettings } from "../../model/reading.ts";
import type { Diagnostic } from "../../source/diagnostic.ts";
import { Files } from "../../source/files.ts";
import type { Host } from "../../source/host.ts";
import { ENGINES } from "../../symbolic/index.ts";
import { termsOf } from "../../terms/design/index.ts";
import { PAFSV } from "../../terms/notation.ts";
import { designOf, type Elaborated } from "./design.ts";
import { readCircuit } from "./ncl/index.ts";
import { fail, Problem } from "./problem.ts";

/** Never throws: what is wrong with the input is in the diagnostics. */
export function read(path: string, host: Host, settings: ReadSettings = {}): Reading {
  const files = new Files(host, settings.includeFolders ?? []);
  const diagnostics: Diagnostic[] = [];
  forgetTerms();
  try {
    const first = designOf(path, files, settings, diagnostics);
    const isComparison = settings.versus !== undefined || settings.versusTop !== undefined;
    const elaborated = first && isComparison ? compared(first, path, files, settings, diagnostics) : first;
    return { ...(elaborated && readingOf(elaborated, settings)), files: files.read, diagnostics };
  } catch (thrown) {
    const span = { file: files.read[0] ?? { path, text: "" }, start: 0, end: 0 };
    if (thrown instanceof Problem) diagnostics.push(thrown.diagnostic);
    else if (thrown instanceof RangeError)
      diagnostics.push({
        severity: "error",
        code: "nesting-too-deep",
        message: "the design is too deep or too large to be read",
        span,
      });
    else throw thrown;
    return { files: files.read, diagnostics };
  }
}

/** The design that asserts the equivalence of two. Nothing after an error. */
function compared(
  first: Elaborated,
  path: string,
  files: Files,
  settings: ReadSettings,
  diagnostics: Diagnostic[],
): Elaborated | undefined {
  const { versus = path, versusTop: top, ncl, formulas = [], propertyFiles = [] } = settings;
  const { name, span } = first.design;
  if (ncl || formulas.length + propertyFiles.length > 0)
    fail("bad-option", "a comparison takes neither --ncl nor formulas", span);
  const second = designOf(
    versus,
    files,
    { ...settings, top, preferredTop: versus === path ? undefined : name },
    diagnostics,
  );
  const design = second ? product(withFreeInputs(first, second), withFreeInputs(second, first)) : [];
  if (!Array.isArray(design)) return { ...first, design };
  diagnostics.push(...design);
  return undefined;
}

/** Free inputs are paired by width and order, so that like modules have like unknowns. Those left over are added. */
function withFreeInputs({ design, free }: Elaborated, other: Elaborated): Design {
  const named = (cells: readonly Cell[]) => {
    const counts = new Map<number, number>();
    return cells.map((cell): Input => {
      counts.set(cell.width, (counts.get(cell.width) ?? 0) + 1);
      return { direction: "input", name: `x_${counts.get(cell.width)}_of_${cell.width}_bits`, cell };
    });
  };
  const own = named(free);
  const more = named(other.free)
    .filter(({ name }) => !own.some((input) => input.name === name))
    .map((input) => ({ ...input, cell: { ...input.cell } }));
  const ports = design.ports.filter((port) => port.direction === "output" || !free.includes(port.cell));
  return { ...design, ports: [...ports, ...own, ...more], cells: [...design.cells, ...more.map(({ cell }) => cell)] };
}

function readingOf({ design, unit, wiring }: Elaborated, settings: ReadSettings): Partial<Reading> {
  const { purpose, interleave, engine, until: text } = settings;
  if (engine !== undefined && !ENGINES.some((each) => each === engine))
    fail("bad-option", `--engine is one of ${ENGINES.join(", ")}, and not '${engine}'`, design.span);
  const until =
    text === undefined
      ? undefined
      : (ticksOf(text, design.tick, unit) ??
        fail("bad-option", `--until needs a time such as 100 or 20ns, not '${text}'`, design.span));
  if (purpose === "run" || purpose === "transcript") return { simulator: simulatorOf(design, { until }) };
  if (settings.ncl) return readCircuit(design, wiring);
  const writers = interleave ? undefined : { terms: () => termsOf(design, PAFSV) };
  return { model: lower(design, { interleave, until, purpose, engine }), writers };
}
