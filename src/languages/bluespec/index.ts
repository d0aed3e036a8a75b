/** Reads Bluespec SystemVerilog: parse, elaborate, schedule, and lower to a Model. */

import { forgetTerms } from "../../model/bits/terms.ts";
import type { Model } from "../../model/model.ts";
import type { OwnProperty, Purpose, Transcript } from "../../model/own.ts";
import { decodeSource } from "../../source/decode.ts";
import type { Diagnostic } from "../../source/diagnostic.ts";
import type { Host } from "../../source/host.ts";
import { once } from "../../source/once.ts";
import type { SourceFile } from "../../source/span.ts";
import type { Design } from "./design.ts";
import { Context } from "./elaborate/context.ts";
import { evaluate } from "./elaborate/expressions.ts";
import { Packages, type Search, type Unit } from "./elaborate/packages.ts";
import { elaborate, topOf } from "./elaborate/top.ts";
import type { Value } from "./elaborate/values.ts";
import { NATIVES } from "./library/natives.ts";
import { LIBRARY } from "./library/text/index.ts";
import { atomicProcesses } from "./lower/atomic.ts";
import { assertionsOf, Builder } from "./lower/builder.ts";
import { claimsOf } from "./lower/claims.ts";
import { cycleProcess, departuresOf } from "./lower/cycles.ts";
import { deadlockOf } from "./lower/deadlock.ts";
import { offersOf, setsOf } from "./lower/offers.ts";
import { Cursor } from "./parse/cursor.ts";
import { parseExpression } from "./parse/expressions.ts";
import { parseBareFormula, parseRequirements } from "./parse/formulas.ts";
import { fail, Problem } from "./problem.ts";
import { cycleOf } from "./schedule/cycle.ts";
import { deriveSchedule } from "./schedule/derive.ts";
import { parseSchedule, type Schedule, scheduleText } from "./schedule/schedule.ts";
import { sharedWire } from "./schedule/uses.ts";
import { runsAlone, transcriptOf } from "./simulate.ts";
import type { Routine } from "./syntax.ts";

export interface BluespecOptions extends Search {
  readonly top?: string;
  readonly params?: readonly string[];
  /** `rules`, `derived`, or a file. */
  readonly schedule?: string;
  readonly ranges?: readonly string[];
  readonly purpose?: Purpose;
  readonly formulas?: readonly SourceFile[];
  readonly propertyFiles?: readonly SourceFile[];
}

export interface BluespecResult {
  model?: Model;
  transcript?: Transcript;
  schedule?: string;
  readonly files: SourceFile[];
  readonly diagnostics: Diagnostic[];
}

/** Never throws: what is wrong with the input is in the diagnostics. */
export function readBluespec(path: string, host: Host, options: BluespecOptions = {}): BluespecResult {
  const result: BluespecResult = { files: [], diagnostics: [] };
  try {
    new Reader(path, host, options, result).read();
  } catch (thrown) {
    const span = { file: result.files[0] ?? { path, text: "" }, start: 0, end: 0 };
    if (thrown instanceof Problem) {
      const { diagnostic } = thrown;
      result.diagnostics.push(diagnostic.span.file === LIBRARY_FILE ? { ...diagnostic, span } : diagnostic);
    } else if (thrown instanceof RangeError)
      result.diagnostics.push({
        severity: "error",
        code: "nesting-too-deep",
        message: "the design is nested too deeply to be read",
        span,
      });
    else throw thrown;
  } finally {
    forgetTerms();
  }
  return result;
}

const LIBRARY_FILE = { path: "<library>", text: LIBRARY };

const AT_RANDOM = "Methods were called at random. --table shows the rules too.";

class Reader {
  private readonly context = new Context(LIBRARY_FILE, NATIVES);
  private readonly packages: Packages;

  constructor(
    private readonly path: string,
    private readonly host: Host,
    private readonly options: BluespecOptions,
    private readonly result: BluespecResult,
  ) {
    this.packages = new Packages(host, options, this.context, result.files);
  }

  read(): void {
    const { options, result, context } = this;
    const { purpose = "edit", formulas = [], propertyFiles = [] } = options;
    const unit = this.packages.main(this.path);
    const span = { file: result.files[0]!, start: 0, end: 0 };
    if (unit.modules.length === 0 && purpose === "edit") {
      result.diagnostics.push({
        severity: "warning",
        code: "unknown-top",
        message: "the file has no module, so it is only parsed",
        span,
      });
      return;
    }
    const top = topOf(unit, options.top, span, result.diagnostics);
    const { design, scope } = elaborate(top, this.parametersOf(top, unit), unit, context);
    const schedule = this.scheduleOf(design);
    if (schedule && purpose === "schedule") result.schedule = scheduleText(schedule);
    else if (schedule && purpose === "transcript" && runsAlone(design))
      result.transcript = transcriptOf(design, schedule);
    else {
      const blocks = propertyFiles.flatMap((file) => {
        const found = parseRequirements(this.cursorOn(file));
        if (found.length === 0)
          result.diagnostics.push({
            severity: "warning",
            code: "no-properties",
            message: "this file adds no property",
            span: { file, start: 0, end: 0 },
          });
        return found;
      });
      const builder = new Builder(design, purpose);
      const claims = claimsOf(
        [...blocks, ...formulas.map((file) => parseBareFormula(this.cursorOn(file)))],
        builder,
        scope,
        context,
      );
      // A design that waits for its environment has no transcript, so its run is shown as steps and a waveform.
      const summarise = purpose === "transcript" ? (): string => AT_RANDOM : undefined;
      result.model = { ...this.lower(builder, schedule), claims, summarise };
    }
  }

  private cursorOn(file: SourceFile): Cursor {
    return new Cursor(this.packages.tokensOf(file));
  }

  private parametersOf({ name: module, parameters, span }: Routine, { scope }: Unit): Value[] {
    const given = new Map(this.options.params?.map((each) => [each.split("=")[0]!, each.slice(each.indexOf("=") + 1)]));
    for (const name of given.keys())
      if (!parameters.some((each) => each.name === name))
        fail("unknown-name", `${module} has no parameter '${name}'`, span);
    return parameters.map(({ name, span: at }) => {
      const text =
        given.get(name) ??
        fail("no-value", `the top module needs a value for '${name}'`, at, `give --param ${name}=VALUE`);
      const cursor = this.cursorOn({ path: "<parameter>", text });
      const expression = parseExpression(cursor);
      return cursor.token.kind === "end"
        ? evaluate(expression, scope, this.context)
        : cursor.unexpected("the end of the value");
    });
  }

  /** Nothing for atomic rules. */
  private scheduleOf(design: Design): Schedule | undefined {
    const { purpose = "edit" } = this.options;
    const { diagnostics, files } = this.result;
    const shared = sharedWire(design);
    // Unless an editor is told otherwise, it reads a design with wires in the only way that it can be read.
    const isClocked = purpose === "edit" ? shared !== undefined : !["check", "export", "compare"].includes(purpose);
    const { schedule: name = isClocked ? "derived" : "rules" } = this.options;
    if (purpose === "edit" && shared && !this.options.schedule) {
      const message = `rules share the wire '${shared.wire.name}', so the design is read under its derived schedule`;
      diagnostics.push({ severity: "warning", code: "wire-between-rules", message, span: shared.wire.cells[0]!.span });
    }
    if (name === "derived") return deriveSchedule(design, diagnostics);
    if (name !== "rules") {
      const bytes = this.host.readFile(name);
      if ("problem" in bytes)
        fail(
          "unreadable-file",
          `cannot read '${name}': ${bytes.problem}`,
          { file: { path: name, text: "" }, start: 0, end: 0 },
          "give rules, derived, or a file",
        );
      files.push(decodeSource(name, bytes));
      return parseSchedule(files.at(-1)!, design);
    }
    if (purpose === "schedule" || purpose === "inputs")
      fail("bad-schedule", "this needs a schedule, and atomic rules have none", design.span);
    if (!shared) return undefined;
    const { wire, writer, reader } = shared;
    const users = `which ${writer.name} writes and ${reader.name} reads`;
    const message = `atomic rules give no meaning to the wire '${wire.name}', ${users}`;
    fail("wire-between-rules", message, wire.cells[0]!.span, "check it under a schedule, with --schedule derived");
  }

  private lower(builder: Builder, schedule: Schedule | undefined): Model {
    const { design } = builder;
    const offers = offersOf(design, this.options.ranges ?? []);
    const property = (name: string, more: Partial<OwnProperty>): OwnProperty => ({
      kind: "safety",
      name,
      span: design.span,
      assertions: true,
      endStates: false,
      ...more,
    });
    const asserts = design.actions.some(({ effects }) => effects.some(({ kind }) => kind === "assert"));
    const properties = [
      property("deadlock", { assertions: false, endStates: true, explain: deadlockOf(design) }),
      ...(asserts ? [property("assertions", { explain: builder.explain })] : []),
    ];
    if (!schedule) return { ...builder.model(atomicProcesses(builder, offers)), properties };
    const [cycle, sets] = [cycleOf(schedule), setsOf(offers, schedule)];
    const model = builder.model([cycleProcess(builder, cycle, sets, assertionsOf(cycle.firings))]);
    const other = new Builder(design);
    const variant = once(() => other.model([cycleProcess(other, cycle, sets, departuresOf(design, cycle))]));
    return { ...model, properties: [...properties, property("refinement", { variant, explain: other.explain })] };
  }
}
