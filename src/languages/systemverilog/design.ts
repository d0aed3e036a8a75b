/** From files and settings to a design for the event scheduler. */
import type { Cell, Design } from "../../kernel/design.ts";
import { substitute } from "../../logic/walk.ts";
import type { ReadSettings } from "../../model/reading.ts";
import type { Diagnostic } from "../../source/diagnostic.ts";
import type { Files } from "../../source/files.ts";
import type { SourceFile, Span } from "../../source/span.ts";
import type { Scope } from "./elaborate/scope.ts";
import { elaborate, hasInputs, topOf } from "./elaborate/top.ts";
import { World } from "./elaborate/world.ts";
import { evaluate } from "./expressions/analyse.ts";
import { Cursor } from "./parse/cursor.ts";
import { parseExpression } from "./parse/expressions.ts";
import { parseBareFormula, parseRequirements, type Requirement } from "./parse/formulas.ts";
import { parseFile } from "./parse/modules.ts";
import { Preprocessor } from "./parse/preprocess.ts";
import { fail } from "./problem.ts";
import type { Expression, Source } from "./syntax.ts";
import { isTrue } from "./values/bits.ts";
import { originOf } from "./walk.ts";

export interface Elaborated {
  readonly design: Design;
  /** The top module's unit of time, as a power of ten of a second. */
  readonly unit: number;
  /** The indices of the processes that are plain continuous assignments. */
  readonly wiring: ReadonlySet<number>;
  /** The inputs that are no ports, and stand for any value. */
  readonly free: readonly Cell[];
}

const startOf = (file: SourceFile): Span => ({ file, start: 0, end: 0 });

/** Nothing if an editor reads a file without modules. Throws a `Problem`. */
export function designOf(
  path: string,
  files: Files,
  settings: ReadSettings & { readonly preferredTop?: string },
  diagnostics: Diagnostic[],
): Elaborated | undefined {
  const {
    purpose = "edit",
    defines = [],
    sources = [],
    params = [],
    formulas = [],
    propertyFiles = [],
    ncl,
  } = settings;
  const isSimulated = purpose === "run" || purpose === "transcript";
  const preprocessor = new Preprocessor(files, isSimulated ? defines : ["FORMAL", ...defines]);
  const cursorOn = (file: SourceFile) => new Cursor(preprocessor.tokensOf(file));
  const opened = new Set([path, ...sources].map((each) => open(each, files)));
  const parsed = [...opened].map((file) => parseFile(preprocessor.tokensOf(file)));
  const source: Source = {
    modules: parsed.flatMap(({ modules }) => modules),
    items: parsed.flatMap(({ items }) => items),
  };
  if (purpose === "edit" && !source.modules.some(({ kind }) => kind === "module")) return undefined;
  const span = startOf(files.read[0]!);
  const preferred = source.modules.find(({ name }) => name === settings.preferredTop)?.name;
  const top = topOf(source, settings.top ?? preferred, purpose === "edit", span, diagnostics);
  const isOpen = hasInputs(top) && !isSimulated;
  if (!isOpen && !isSimulated && (ncl || settings.reset))
    fail(
      "bad-option",
      `${ncl ? "--ncl" : "--reset"} needs a top module with inputs, and ${top.name} has none`,
      top.span,
    );
  const requirements = [
    ...propertyFiles.flatMap((file) => parseRequirements(cursorOn(file))),
    ...formulas.map((file) => parseBareFormula(cursorOn(file))),
  ];
  const freesUnknowns = isOpen && !ncl;
  const world = new World(source, top, { isOpen, isSimulated, freesUnknowns }, files, diagnostics);
  const design = elaborate(world, top, {
    params: new Map(params.map((text) => parameterOf(text, cursorOn))),
    reset: settings.reset,
    more: (scope) => addFormulas(requirements, scope),
  });
  return { design, unit: top.timescale?.unit ?? 0, wiring: world.nets.wiring, free: world.freeInputs };
}

function open(path: string, files: Files): SourceFile {
  const file = files.open(path);
  return "text" in file ? file : fail(file.code, `cannot read '${path}': ${file.problem}`, startOf({ path, text: "" }));
}

function parameterOf(text: string, cursorOn: (file: SourceFile) => Cursor): [string, Expression] {
  const cursor = cursorOn({ path: "<parameter>", text });
  const { name } = cursor.ended(cursor.name("a parameter's name"), "=");
  const value = parseExpression(cursor);
  return cursor.token.kind === "end" ? [name, value] : cursor.unexpected("the end of the value");
}

function addFormulas(requirements: readonly Requirement[], scope: Scope): void {
  let unnamed = 0;
  for (const { name = `ltl_${unnamed++}`, formula: written, span } of requirements) {
    const formula = substitute(written, (atom) => ({
      kind: "atom",
      atom: { term: isTrue(evaluate(atom, { scope })), ...originOf(atom.span) },
    }));
    scope.world.checks.addFormula({ name, formula, span });
  }
}
