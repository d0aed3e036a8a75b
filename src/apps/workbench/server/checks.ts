/** Runs each check and run in a process of its own, so that nothing a model does can stop the server. */
import { type ChildProcess, fork } from "node:child_process";
import type { ServerResponse } from "node:http";
import type { CheckOptions } from "../../../node/options.ts";
import type { RunAnswer, RunOrder } from "../data/experiment.ts";
import type { CheckEvent } from "../data/findings.ts";
import type { Project } from "../data/project.ts";

/** What only the command line may decide, and never a request. */
export type Powers = Pick<CheckOptions, "allowC" | "link">;

export type Order = { readonly request: Project; readonly powers: Powers } | { readonly run: RunOrder } | "cancel";

export class Checks {
  private readonly running = new Map<string | RunOrder, ChildProcess>();

  constructor(
    private readonly script: string,
    private readonly folder: string,
    private readonly powers: Powers,
  ) {}

  /** Answers with one line of JSON for each event. The check lasts no longer than the connection. */
  start(id: string, request: Project, response: ServerResponse): void {
    const child = this.fork();
    this.running.get(id)?.kill("SIGKILL");
    this.running.set(id, child);
    response.writeHead(200, { "Content-Type": "application/x-ndjson" }).flushHeaders();
    const tell = (event: CheckEvent): void => {
      if (response.writableEnded) return;
      response.write(`${JSON.stringify(event)}\n`);
      if (event.kind === "end" || event.kind === "crash") response.end();
    };
    child.on("message", tell);
    child.on("error", ({ message }) => tell({ kind: "crash", message }));
    child.on("close", (code, signal) =>
      tell({ kind: "crash", message: `its process ended with ${signal ?? `exit code ${code}`}` }),
    );
    response.on("close", () => {
      child.kill("SIGKILL");
      if (this.running.get(id) === child) this.running.delete(id);
    });
    child.send({ request, powers: this.powers } satisfies Order);
  }

  /** The run lasts no longer than the connection. */
  run(order: RunOrder, response: ServerResponse): Promise<RunAnswer> {
    const child = this.fork();
    this.running.set(order, child);
    response.on("close", () => {
      child.kill("SIGKILL");
      this.running.delete(order);
    });
    child.send({ run: order } satisfies Order);
    return new Promise((resolve) => {
      child.on("message", resolve);
      child.on("error", ({ message }) => resolve({ problem: message }));
      child.on("close", () => resolve({ problem: "The process of the run has ended without an answer." }));
    });
  }

  /** Asks the check to end with what it knows so far. */
  cancel(id: string): boolean {
    return this.running.get(id)?.send("cancel" satisfies Order) ?? false;
  }

  killAll(): void {
    for (const child of this.running.values()) child.kill("SIGKILL");
  }

  private fork(): ChildProcess {
    return fork(this.script, { cwd: this.folder, stdio: ["ignore", "ignore", "inherit", "ipc"] });
  }
}
