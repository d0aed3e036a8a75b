/** Runs of a model with time and silent steps: here Promela, where `skip` is silent and all else takes 5 ns. */
import { expect, test, vi } from "vitest";
import { optionsFrom } from "../../src/apps/workbench/data/project.ts";
import { check } from "../../src/apps/workbench/worker/check.ts";
import { simulator } from "../../src/apps/workbench/worker/simulator.ts";
import { transitionsOf } from "../../src/model/walk.ts";

vi.mock("../../src/apps/workbench/worker/read.ts", async (original) => {
  const real = await original();
  const read = (project) => {
    const { model, ...rest } = real.read(project);
    for (const transition of model.processTypes.flatMap(transitionsOf)) {
      if (transition.statement.text === "skip") transition.statement.isSilent = true;
      else transition.duration = { kind: "constant", value: 5 };
    }
    return { ...rest, model: { ...model, time: { scale: 1, unit: "ns" } } };
  };
  return { ...real, read, readModel: read, readForSearch: read };
});

const text = "byte n; active proctype p() { skip; do :: n++; skip; skip; assert(n < 2); skip od }";
const project = { main: "m.pml", files: [{ path: "m.pml", text }], options: optionsFrom() };
const rowsOf = ({ rows, times, statements }) => rows.map(([step, , at]) => `${times[step]}: ${statements[at].text}`);

test("a trail has no rows for silent steps, and a simulation goes on from any of its rows", async () => {
  const events = [];
  await check(project, new AbortController().signal, (event) => events.push(event));
  const [{ recording, trail }] = events.find(({ kind }) => kind === "finding").finding.examples;
  const rows = ["5 ns: n++", "10 ns: assert(n < 2)", "15 ns: n++", "20 ns: assert(n < 2)"];
  expect(rowsOf(recording)).toEqual(rows);
  for (const step of [0, 1, 3, 4]) {
    const run = simulator.simulate(project, [], { trail: trail.slice(0, step).flat() });
    expect([rowsOf(run.recording), run.fault !== undefined]).toEqual([rows.slice(0, step), step === 4]);
  }
});
