/** Small random models of one process, whose steps are exclusive sequences without loops. */
import { binary, constant, plainLocation, plainTransition } from "../../src/model/build.ts";
import { Random } from "../support/random.ts";

const span = { file: { path: "model", text: "" }, start: 0, end: 0 };
const OPERATORS = "+ - * / % & | ^ << >> == != < <= > >= && || + == & |".split(" ");

export function randomModel(seed: number) {
  const random = new Random(seed);
  const variable = (name, dimensions = []) => ({
    name,
    type: { bits: random.between(1, 3), signed: random.chance(0.25) },
    dimensions,
    initial: constant(random.between(0, 2)),
    span,
  });
  const globals = [...random.list(2, 3, (at) => variable(`v${at}`)), variable("m[]", [2])];
  const risksFaults = random.chance(0.15);
  const place = () => {
    const chosen = random.pick(globals);
    const index = () => (risksFaults ? value(0) : binary("&", value(0), constant(1)));
    return { variable: chosen, indices: chosen.dimensions.map(index) };
  };
  const value = (depth) =>
    random.weighted(
      [3, () => ({ kind: "load", place: place() })],
      [1.5, () => constant(random.pick([0, 1, 2, 3, 7, 31, -1, -(2 ** 31)]))],
      [depth > 0 && 1, () => ({ kind: "unary", operator: random.pick(["-", "!", "~"]), operand: value(depth - 1) })],
      [depth > 0 && 1, () => ({ kind: "conditional", condition: value(0), whenTrue: value(0), whenFalse: value(0) })],
      [
        depth > 0 && 8,
        () => {
          const operator = random.pick(OPERATORS);
          const right = value(depth - 1);
          const isSafe = risksFaults || !"/%".includes(operator);
          return binary(operator, value(depth - 1), isSafe ? right : binary("|", right, constant(1)));
        },
      ],
    );
  const differs = () => binary("!=", { kind: "load", place: place() }, constant(random.between(0, 3)));
  const rare = () => binary("||", differs(), binary("||", differs(), differs()));
  const effect = () =>
    random.weighted(
      [10, () => ({ kind: "assign", place: place(), value: value(2) })],
      [2, () => ({ kind: "assert", condition: rare() })],
      [0.2, () => ({ kind: "limit", value: { kind: "unary", operator: "!", operand: rare() }, reason: "cut" })],
    );
  const count = random.between(2, 5);
  const locations = Array.from({ length: count }, (_, from) => {
    const transitions = random.list(1, 3, (at) => {
      const target = random.between(0, count - 1);
      return plainTransition(target, span, {
        guard: random.chance(0.4) ? value(1) : undefined,
        effects: random.list(0, 3, effect),
        yieldsTo: random.chance(0.3) ? random.between(0, at) : 0,
        control: target > from && random.chance(0.7) ? "exclusive" : "free",
      });
    });
    return { ...plainLocation(transitions, span), validEnd: true };
  });
  const type = { name: "p", locals: [], parameters: 0, locations, start: 0, span };
  return {
    globals,
    processTypes: [type],
    initial: [{ type, priority: 1 }],
    prioritised: false,
    monitors: [],
    claims: [],
  };
}
