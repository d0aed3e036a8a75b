import type { Diagnostic } from "../../../source/diagnostic.ts";
import { MAX_DIAGNOSTICS } from "../../../source/limits.ts";
import type { Channel, Mode, Type, Variable } from "../program.ts";
import { Refusal } from "../refusal.ts";
import type { Definition } from "../syntax/tree.ts";
import type { Typer } from "./expressions.ts";
import { type Instance, type ModeEntity, type Names, Reported } from "./names.ts";

/** Where a process is being checked. */
export interface Context {
  readonly work: Work;
  readonly typer: Typer;
  readonly instance: Instance;
  /** Those of the program or the function, so far. */
  readonly variables: Variable[];
  readonly channels: Channel[];
  /** The definitions and modes that are being expanded. */
  readonly open: readonly (Definition | ModeEntity)[];
  /** Present in the tail position of a mode. */
  readonly tail?: Map<ModeEntity, Mode>;
  /** Present in a function. */
  readonly result?: Type;
}

/** What all of one check shares. */
export class Work {
  processes = 0;
  /** Whether a process is being checked without its arguments, so that its constants are not known. */
  isTrial = false;
  readonly used = new Set<Definition>();
  private readonly seen = new Set<string>();
  private readonly counts = { error: 0, warning: 0 };

  constructor(
    readonly globals: Names,
    private readonly diagnostics: Diagnostic[],
  ) {}

  /** The instances of a process share its faults, which are reported once. */
  report(diagnostic: Diagnostic): void {
    const { code, span, severity } = diagnostic;
    const key = `${code} ${span.start} ${span.file.path}`;
    if (this.seen.has(key) || (this.isTrial && code === "not-constant")) return;
    this.seen.add(key);
    if (this.counts[severity]++ < MAX_DIAGNOSTICS) this.diagnostics.push(diagnostic);
  }

  /** Gives nothing, after reporting why, if the action is refused. */
  attempt<Result>(action: () => Result): Result | undefined {
    try {
      return action();
    } catch (thrown) {
      if (thrown instanceof Refusal) this.report(thrown.diagnostic);
      else if (!(thrown instanceof Reported)) throw thrown;
      return undefined;
    }
  }
}
