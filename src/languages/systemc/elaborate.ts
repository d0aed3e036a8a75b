/** Reads a program and runs it as far as its first `sc_start`, for all that is not a simulation. */
import type { ReadSettings } from "../../model/reading.ts";
import type { Diagnostic } from "../../source/diagnostic.ts";
import type { Host } from "../../source/host.ts";
import type { SourceFile, Span } from "../../source/span.ts";
import type { Program } from "./cpp/core.ts";
import { readCpp } from "./cpp/index.ts";
import type { Elaboration, Options } from "./lower/index.ts";
import { instanceNamed } from "./lower/open.ts";
import { Fault, Refusal } from "./machine/faults.ts";
import { Rand } from "./simulate/rand.ts";
import { Halt, Run } from "./simulate/run.ts";

const MAX_BOUND = 1024;

/** What has been read so far, and what is wrong with it. */
export class Sources {
  files: readonly SourceFile[] = [];
  diagnostics: Diagnostic[] = [];

  constructor(
    readonly path: string,
    readonly host: Host,
    readonly settings: ReadSettings,
  ) {}

  /** The start of the main file. */
  get span(): Span {
    return { file: this.files[0] ?? { path: this.path, text: "" }, start: 0, end: 0 };
  }

  /** With `top`, its `main` makes just that module. */
  program(top?: string): Program | undefined {
    const { defines, includeFolders, sources = [] } = this.settings;
    const { program, files, diagnostics } = readCpp([this.path, ...sources], this.host, {
      defines,
      includeFolders,
      top,
    });
    this.files = files;
    this.diagnostics = [...diagnostics];
    return program;
  }

  add({ files, diagnostics }: Sources): void {
    this.files = [...this.files, ...files.filter(({ path }) => !this.files.some((file) => file.path === path))];
    this.diagnostics.push(...diagnostics);
  }

  /** Gives nothing after a refusal, which becomes a diagnostic. */
  attempt<Result>(work: () => Result): Result | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      const { code, message, span = this.span, suggestion } = error;
      this.diagnostics.push({ severity: "error", code, message, span, suggestion });
      return undefined;
    }
  }

  /** A module named by `--top` is taken as `sc_main` makes it, if it does, with its parameters and initial values. */
  elaborate(): { readonly elaboration: Elaboration; readonly options: Omit<Options, "stepwise"> } | undefined {
    const { top: name, reset, ranges } = this.settings;
    const bound = this.bound();
    if (name === undefined && (reset || ranges?.length))
      throw new Refusal("bad-option", "--reset and --range are for the inputs of a module, which --top names");
    for (const made of name === undefined ? [undefined] : [undefined, name]) {
      const program = this.program(made);
      if (!program) return undefined;
      if (!program.main && name === undefined) throw noMain();
      if (!program.main) continue;
      const elaboration = this.runToStart(program);
      const top = name === undefined ? undefined : instanceNamed(elaboration.run.structure, name);
      if (name === undefined || (top && elaboration.run.request) || (made && elaboration.fault))
        return { elaboration, options: { top, bound, reset, ranges } };
    }
    throw new Refusal("unknown-top", `there is no module '${name}'`);
  }

  private bound(): number | undefined {
    const { bound } = this.settings;
    if (bound === undefined) return undefined;
    if (/^[1-9]\d*$/.test(bound) && Number(bound) <= MAX_BOUND) return Number(bound);
    throw new Refusal("bad-option", `--bound takes a number from 1 to ${MAX_BOUND}, not '${bound}'`);
  }

  private runToStart(program: Program): Elaboration {
    const generator = new Rand();
    let drew: Span | undefined;
    const run = new Run(program, {
      write: () => undefined,
      breathe: () => undefined,
      complain(message) {
        throw new Fault(message);
      },
      rand: (span) => {
        drew ??= span ?? this.span;
        return BigInt(generator.next());
      },
      srand: (seed) => generator.seed(Number(BigInt.asIntN(32, seed))),
    });
    const name = this.path.replace(/^.*[\\/]|\.\w*$/g, "");
    try {
      run.elaborate();
    } catch (error) {
      if (error instanceof Fault) return { run, name, span: this.span, fault: error };
      if (!(error instanceof Halt)) throw error;
    }
    return { run, name, span: this.span, drew };
  }
}

export function noMain(): Refusal {
  return new Refusal(
    "no-main",
    "there is no sc_main",
    undefined,
    "name all source files, or check a module alone with --top",
  );
}
