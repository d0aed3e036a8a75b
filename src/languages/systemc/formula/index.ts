/** Logical formulae for the functions of a program in C++ or SystemC. */
import type { Diagnostic } from "../../../source/diagnostic.ts";
import type { Host } from "../../../source/host.ts";
import { closest } from "../../../source/suggest.ts";
import { loadZ3 } from "../../../symbolic/z3.ts";
import type { Func, Program } from "../cpp/core.ts";
import { type CppOptions, loadParser, readCpp } from "../cpp/index.ts";
import { Refusal } from "../machine/faults.ts";
import { type Formula, formulaeOf } from "./derive.ts";
import type { Context } from "./machine.ts";
import { Prover } from "./prover.ts";

export interface Request extends CppOptions {
  /** Functions by their names, with or without their classes. All that `top` has if absent, or else all there are. */
  readonly only?: readonly string[];
}

export interface Derivation {
  readonly formulae: readonly Formula[];
  readonly diagnostics: readonly Diagnostic[];
  /** Frees the solver, which postconditions need too. */
  close(): void;
}

export function diagnosticOf({ code, message, span, suggestion }: Refusal, path: string): Diagnostic {
  return { severity: "error", code, message, span: span ?? { file: { path, text: "" }, start: 0, end: 0 }, suggestion };
}

/** A function that has no formula gets an error, and the others are still derived. May throw a `SolverFailure`. */
export async function derive(paths: readonly string[], host: Host, request: Request): Promise<Derivation> {
  const [z3] = await Promise.all([loadZ3(), loadParser()]);
  const { program, diagnostics: found } = programOf(paths, host, request);
  const diagnostics = [...found];
  const prover = new Prover(z3);
  const attempt = <Result>(work: () => Result[]): Result[] => {
    try {
      return work();
    } catch (error) {
      const isTooDeep = error instanceof RangeError && /stack/i.test(error.message);
      if (!(error instanceof Refusal) && !isTooDeep) throw error;
      const refusal =
        error instanceof Refusal ? error : new Refusal("nesting-too-deep", "a formula is nested too deeply");
      diagnostics.push(diagnosticOf(refusal, paths[0]!));
      return [];
    }
  };
  const context: Context | undefined = program && { program, prover, summaries: new Map() };
  const functions = program ? attempt(() => chosen(program, request)) : [];
  const formulae = functions.flatMap((func) => attempt(() => formulaeOf(context!, func)));
  return { formulae, diagnostics, close: () => prover.close() };
}

const classNameOf = (top: string): string => top.replace(/\s*<.*/s, "").replace(/.*::/, "");

/** A module that the program does not make itself is made alone, so that its templates and channels exist. */
function programOf(paths: readonly string[], host: Host, { top, ...options }: Request): ReturnType<typeof readCpp> {
  const whole = readCpp(paths, host, options);
  if (top === undefined || !whole.program || (whole.program.main && !top.includes("<"))) return whole;
  const alone = readCpp(paths, host, { ...options, top });
  return alone.program || top.includes("<") ? alone : whole;
}

function chosen({ functions }: Program, { top, only }: Request): Func[] {
  const own = functions.filter((func) => !func.library).sort((a, b) => a.span.start - b.span.start);
  const members = own.filter(({ owner }) => top === undefined || owner?.plainName === classNameOf(top));
  const missing = (what: string, name: string, names: readonly string[]): Refusal => {
    const near = closest(name, names);
    return new Refusal("unknown-name", `there is no ${what} '${name}'`, undefined, near && `did you mean '${near}'?`);
  };
  if (top !== undefined && members.length === 0)
    throw missing(
      "module or class",
      top,
      own.flatMap(({ owner }) => owner?.plainName ?? []),
    );
  if (!only) return members.filter(isWritten);
  return only.flatMap((wanted) => {
    const named = members.filter(({ name, plainName, owner }) =>
      [name, plainName, `${owner?.plainName}::${plainName}`].includes(wanted),
    );
    if (named.length === 0)
      throw missing(
        "function",
        wanted,
        members.map(({ plainName }) => plainName),
      );
    return named;
  });
}

/** Whether the user has written it as an ordinary function. Lambdas, and what the compiler supplies, are not. */
function isWritten({ role, plainName, body, span, owner }: Func): boolean {
  const isOrdinary = (role === "function" || role === "method") && body.length > 0 && !span.file.path.startsWith("<");
  const isImplicit = owner !== undefined && (owner.span === span || owner.plainName.includes("lambda"));
  return isOrdinary && !isImplicit && plainName !== "sc_main" && plainName !== "main";
}
