/**
 * Z3 (de Moura and Bjørner, TACAS 2008) as WebAssembly, spoken to in SMT-LIB. It runs on the calling thread and starts
 * no other, so nothing keeps the program from ending. Its work is bounded by its own count of steps, and not by a
 * timer: the same question gets the same answer on every machine.
 */
export interface Z3 {
  _Z3_global_param_reset_all(): void;
  _Z3_mk_config(): number;
  _Z3_del_config(config: number): void;
  _Z3_mk_context(config: number): number;
  _Z3_del_context(context: number): void;
  _set_noop_error_handler(context: number): void;
  _Z3_eval_smtlib2_string(context: number, text: number): number;
  _malloc(bytes: number): number;
  _free(address: number): void;
  UTF8ToString(address: number): string;
  readonly HEAPU8: Uint8Array;
}

export type Answer = "sat" | "unsat" | "unknown";

/** The solver cannot be had, or cannot go on. The message is the reason of an inconclusive verdict. */
export class SolverFailure extends Error {}

/** Bundlers follow only literal names, and so leave the package out of the workbench. */
const PACKAGE = ["z3-solver", "build", "z3-built.js"].join("/");

let loading: Promise<Z3> | undefined;

export function loadZ3(): Promise<Z3> {
  loading ??= load();
  return loading;
}

async function load(): Promise<Z3> {
  if (!globalThis.process?.versions?.node)
    throw new SolverFailure("this needs the solver, which does not run in a browser; use the command line");
  try {
    const { default: start } = await import(/* @vite-ignore */ PACKAGE);
    return await start({ printErr: () => undefined });
  } catch (error) {
    throw new SolverFailure(`the solver could not be loaded: ${String(error).split("\n")[0]}`);
  }
}

/** One context of the solver. It must be closed. */
export class Session {
  private context: number;
  private effort = 0;
  private pending: string[] = [];

  constructor(private readonly z3: Z3) {
    z3._Z3_global_param_reset_all();
    const config = z3._Z3_mk_config();
    this.context = z3._Z3_mk_context(config);
    z3._Z3_del_config(config);
    z3._set_noop_error_handler(this.context);
  }

  /** Commands that have no answer. */
  tell(commands: string): void {
    this.pending.push(commands);
  }

  /** `effort` is in the solver's steps, of which it takes a few million in a second. */
  check(command: string, effort: number): Answer {
    if (effort !== this.effort) this.tell(`(set-option :rlimit ${effort})`);
    this.effort = effort;
    const answer = this.send(command).trim();
    if (answer === "sat" || answer === "unsat" || answer === "unknown") return answer;
    if (/^\(error "[^"]*(resource limit|canceled)[^"]*"\)\s*(unknown)?$/.test(answer)) return "unknown";
    throw rejection(answer);
  }

  ask(command: string): string {
    const answer = this.send(command);
    if (/^\(error /m.test(answer)) throw rejection(answer);
    return answer;
  }

  close(): void {
    if (this.context !== 0) this.z3._Z3_del_context(this.context);
    this.context = 0;
  }

  private send(command: string): string {
    const { z3 } = this;
    const bytes = new TextEncoder().encode(`${this.pending.join("\n")}\n${command}\0`);
    this.pending = [];
    try {
      const address = z3._malloc(bytes.length);
      z3.HEAPU8.set(bytes, address);
      const answer = z3.UTF8ToString(z3._Z3_eval_smtlib2_string(this.context, address));
      z3._free(address);
      return answer;
    } catch (error) {
      // An instance that has aborted is of no more use.
      loading = undefined;
      this.context = 0;
      throw new SolverFailure(/OOM|memory/i.test(String(error)) ? "the solver ran out of memory" : "the solver failed");
    }
  }
}

function rejection(answer: string): Error {
  if (/memory/.test(answer)) return new SolverFailure("the solver ran out of memory");
  return new Error(`the solver answers ${answer.slice(0, 300)}`);
}
