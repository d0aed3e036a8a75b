/** Threads and memory, as Node gives them. */
import { createRequire } from "node:module";
import { hasWideMemory } from "../compile/store/site.ts";
import type { Helper, Job, Letter, Machine } from "../search/job.ts";

/** Only large searches need these, so small ones do not pay for loading them. */
function builtin<Name extends keyof Builtins>(name: Name): Builtins[Name] {
  return createRequire(import.meta.url)(`node:${name}`);
}

interface Builtins {
  v8: typeof import("node:v8");
  vm: typeof import("node:vm");
  worker_threads: typeof import("node:worker_threads");
}

/** The build puts `helper.ts` beside this file's chunk. */
const HELPER = new URL("helper.cjs", import.meta.url);

let hasReserved = false;

export const nodeMachine: Machine = {
  start(job: Job): Helper | undefined {
    const { MessageChannel, Worker, receiveMessageOnPort } = builtin("worker_threads");
    const { port1: inbox, port2: port } = new MessageChannel();
    let ending: string | undefined;
    try {
      const worker = new Worker(HELPER, { workerData: { job, port }, transferList: [port] });
      worker.on("error", (error: Error) => {
        ending = error.message;
      });
      worker.on("exit", (code) => {
        ending ??= `it exited with code ${code}`;
      });
      return {
        get ending() {
          return ending;
        },
        receive: () => receiveMessageOnPort(inbox)?.message as Letter | undefined,
        release() {
          inbox.close();
          void worker.terminate();
        },
      };
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code?.startsWith("ERR_")) return undefined;
      throw error;
    }
  },

  prepare(): void {
    if (!hasWideMemory()) builtin("v8").setFlagsFromString("--experimental-wasm-memory64");
    // The collector does not see how large a shared memory is, so it would be in no hurry.
    if (hasReserved) collectGarbage();
    hasReserved = true;
  },
};

let collect: (() => void) | undefined;

function collectGarbage(): void {
  if (!collect) builtin("v8").setFlagsFromString("--expose-gc");
  collect ??= builtin("vm").runInNewContext("gc");
  collect!();
}

/**
 * Keeps V8 from optimising the WebAssembly that is loaded or first run until the result is called. Optimising the C++
 * grammar takes longer than all its work, and a quarter of a small check.
 */
export function pauseOptimiser(): () => void {
  const set = (prefix: string): void => {
    for (const flag of ["wasm-tier-up", "wasm-dynamic-tiering"]) builtin("v8").setFlagsFromString(prefix + flag);
  };
  set("--no-");
  return () => set("--");
}
