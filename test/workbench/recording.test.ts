import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { optionsFrom } from "../../src/apps/workbench/data/project.ts";
import { Recorder } from "../../src/apps/workbench/data/record.ts";
import { readCell } from "../../src/apps/workbench/data/recording.ts";
import { compileWatch, WatchError } from "../../src/apps/workbench/data/watch.ts";
import { drawingOf } from "../../src/apps/workbench/worker/layout.ts";
import { readModel } from "../../src/apps/workbench/worker/read.ts";
import { simulator } from "../../src/apps/workbench/worker/simulator.ts";
import { Simulation } from "../../src/simulate/simulation.ts";
import { channelText, messageText, processName, valueText } from "../../src/trace/names.ts";
import { ROOT } from "../support/program.ts";
import { RACE } from "./support.ts";

const projectOf = (text) => ({ main: "m.pml", files: [{ path: "m.pml", text }], options: optionsFrom() });

function recorded(text, steps = 200) {
  const simulation = new Simulation(readModel(projectOf(text)).model, { seed: 1 });
  const states = [simulation.point.state];
  const recorder = new Recorder(simulation.interpreter.system.model, states[0]);
  while (states.length <= steps && simulation.moves.length > 0) {
    const taken = simulation.take();
    recorder.add(taken);
    states.push(taken.outcome.state ?? taken.before);
  }
  return { states, recording: JSON.parse(JSON.stringify(recorder.recording())) };
}

/** Process numbers are used again, by the same type and by another, and local channels come and go. */
const COMINGS_AND_GOINGS = `proctype a(byte n) { chan own = [2] of { byte }; byte x = n; own!x; x++ }
proctype b() { chan mine = [1] of { bool }; bool y; y = true; mine!y }
init { byte i; do :: _nr_pr < 3 -> i++; if :: run a(i) :: run b() fi od }`;

const models = readdirSync(join(ROOT, "examples"))
  .filter((name) => name.endsWith(".pml"))
  .map((name) => [name, readFileSync(join(ROOT, "examples", name), "utf8")])
  .filter(([, text]) => !/c_code|#include/.test(text));

test.each([["comings and goings", COMINGS_AND_GOINGS], ...models])("the recording of %s has every state", (_, text) => {
  const { states, recording } = recorded(text);
  for (const [step, state] of states.entries()) {
    const listed = (owner, values) =>
      [...values].flatMap(([{ name, type, channel }, elements]) =>
        channel ? [] : `${owner} ${name} ${Array.from(elements, (value) => valueText(value, type, state))}`,
      );
    const expected = [
      ...listed("Globals", state.globals),
      ...state.processes.flatMap(({ locals }, number) => [
        processName(state, number),
        ...listed(processName(state, number), locals),
      ]),
      ...state.channels
        .filter(({ variable }) => variable.channel.capacity > 0)
        .map(
          (each) =>
            `Channels ${channelText(each, state)} ${each.messages.map((one) => messageText(one, each, state)).join("\n")}`,
        ),
    ];
    const actual = recording.groups.flatMap(({ name: owner, items, at }) => [
      ...(at && readCell(at, step) ? [owner] : []),
      ...items
        .filter(({ cells }) => readCell(cells[0], step))
        .map(({ name, cells }) => `${owner} ${name} ${cells.map((cell) => readCell(cell, step).text)}`),
    ]);
    expect(actual.sort()).toEqual(expected.sort());
  }
});

describe("a watch", () => {
  const { recording } = recorded(`mtype = { red, green };
    typedef Pair { byte part[2] }
    Pair pairs[2]; mtype light = green; byte i = 1; chan q[2] = [2] of { mtype, byte }; chan alias;
    active proctype p() { byte own = 7, both; pairs[1].part[1] = 5; q[1]!red,3; alias = q[1]; here: false }
    active proctype r() { byte both = 2; chan mine = [1] of { bit }; chan copy = mine; false }`);
  const valueAt = (text, step = 3) =>
    compileWatch(
      text,
      recording,
      new Map([
        ["N", "(i + M)"],
        ["M", "2"],
        ["SELF", "SELF"],
      ]),
    )(step).text;

  test.each([
    ["1 + 2 * 3 - 8 / 2 / 2", "5"],
    ["6 & 3 | 8 << 1", "18"],
    ["-i < 0 && !0", "true"],
    ["i == 1 || 1 / 0", "true"],
    ["(i -> own : 0) * N", "21"],
    ["pairs[i].part[i]", "5"],
    ["light", "green"],
    ["light != red", "true"],
    ["r[1]:both + p:both", "2"],
    ["p[0]@here", "true"],
    ["r[1]:mine", "empty"],
    ["len(r:copy)", "0"],
    ["q[i]", "[red,3]"],
    ["len(alias) + len(q[0])", "1"],
    ["empty(q[0]) && nempty(q[1])", "true"],
  ])("%s is %s", (text, value) => expect(valueAt(text)).toBe(value));

  test("follows the steps", () =>
    expect([0, 1, 2, 3].map((step) => valueAt("len(q[1]) + p@here", step))).toEqual(["0", "0", "1", "2"]));

  test.each([
    ["ligth", "did you mean 'light'?"],
    ["both", "say whose: p[0]:both"],
    ["pairs[2].part[0]", "index 2 is outside"],
    ["i %", "expected a name or a number at the end"],
    ["p@hear", "p[0] has no label 'hear'"],
    ["i = 1", "unexpected '='"],
    ["i / 0", "division by zero"],
    ["SELF", "no 'SELF'"],
    ["(".repeat(5000), "too long"],
  ])("says what is wrong, case %#", (text, message) => expect(() => valueAt(text)).toThrow(message));

  test("fails in no other way", () => {
    const word = fc.constantFrom(
      ..."p r q i own pairs part len alias here red N 0 1 [ ] ( ) . : @ -> - ! / && <".split(" "),
    );
    const holds = (words) => {
      try {
        return typeof valueAt(words.join(" ")) === "string";
      } catch (error) {
        return error instanceof WatchError;
      }
    };
    fc.assert(fc.property(fc.array(word, { maxLength: 8 }), holds), { seed: 1, numRuns: 5000 });
  });
});

test("a simulation gives the same run for a script, whatever was asked before", () => {
  const project = projectOf(RACE);
  const first = structuredClone(simulator.simulate(project, [], { random: 100 }));
  expect(simulator.offer(project, first.script).ending).toMatch(/finished|fault/);
  expect(simulator.offer(project, []).moves.map(([{ process }]) => process)).toEqual(["adder[1]", "adder[0]"]);
  simulator.simulate(project, [1 - first.script[0]], {});
  expect(simulator.simulate(project, first.script, {})).toEqual(first);
});

test("a drawing is cut to a size that can be read, and says so", () => {
  const nodes = Array.from({ length: 500 }, (_, id) => ({ id, lines: [String(id)], marks: [] }));
  const edges = nodes.flatMap(({ id }) =>
    [id, id, (id + 1) % 500].map((to) => ({ from: id, to, lines: ["step"], marks: [] })),
  );
  const drawing = drawingOf({ title: "ring", nodes, edges });
  expect(drawing.notice).toBe("only 120 of 500 states are shown, and only 300 of 359 edges are shown");
  const points = [...drawing.nodes, ...drawing.edges.flatMap((edge) => edge.points)];
  const isInside = ({ x, y }) => x > drawing.left && x < drawing.left + drawing.width && y > 0 && y < drawing.height;
  expect(points.filter((point) => !isInside(point))).toEqual([]);
});
