/** The page's Web Worker. Every call brings the project first, so a worker that is lost loses nothing. */
import { openLanguage } from "../../../service/languages.ts";
import type { CheckEvent } from "../data/findings.ts";
import type { Project } from "../data/project.ts";
import { check } from "./check.ts";
import { language } from "./language.ts";
import { problemOf } from "./read.ts";
import { runs } from "./runs.ts";
import { simulator } from "./simulator.ts";
import { teacher } from "./teacher.ts";

const interrupt = new AbortController();

const engine = {
  ...language,
  ...simulator,
  ...teacher,
  ...runs,
  /** A worker runs one check at most. */
  check: (request: Project) => check(request, interrupt.signal, (event) => post({ event })),
  cancel: () => interrupt.abort(),
};

export type Engine = typeof engine;

export interface Call {
  readonly id: number;
  readonly name: keyof Engine;
  readonly parameters: readonly unknown[];
}

export type Reply =
  { readonly id: number; readonly value?: unknown; readonly error?: string } | { readonly event: CheckEvent };

function post(reply: Reply): void {
  postMessage(reply);
}

addEventListener("message", async ({ data: { id, name, parameters } }: MessageEvent<Call>) => {
  try {
    const { main } = Object(parameters[0]) as Partial<Project>;
    if (main) await openLanguage(main);
    post({ id, value: await Reflect.apply(engine[name], engine, parameters) });
  } catch (error) {
    post({ id, error: problemOf(error) });
  }
});
