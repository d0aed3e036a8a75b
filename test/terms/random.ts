/** Random files of terms, over three variables that stay small. */
import type { Random } from "../support/random.ts";

const NAMES = ["x", "y", "z"];
const OPERATORS = "+ - * / % & | ^ << >> == != < <= > >= && || ===".split(" ");
const ACTIONS = ["a", "b", "c"];

export function randomExpression(random: Random, depth: number, numbers = ["0", "1", "2"]): string {
  const inner = () => randomExpression(random, depth - 1, numbers);
  return random.weighted(
    [3, () => random.pick(NAMES)],
    [2, () => random.pick(numbers)],
    [depth > 0 && 6, () => `(${inner()} ${random.pick(OPERATORS)} ${inner()})`],
    [depth > 0 && 1, () => `${random.pick(["!", "~", "-"])}(${inner()})`],
    [depth > 0 && 1, () => `(${inner()} ? ${inner()} : ${inner()})`],
  );
}

export function randomFile(random: Random, isPafsv: boolean): string {
  const value = () => `${randomExpression(random, 1)} & 3`;
  const test = () =>
    random.chance(0.05) ? `(time > ${random.between(0, 3)})` : `(${randomExpression(random, random.between(0, 2))})`;
  const event = () => `${random.pick(["", "posedge ", "negedge "])}${random.pick(NAMES)}`;
  const duration = () => (random.chance(0.8) ? random.between(0, 3) : value());
  const plain = () => `${random.pick(["", "", "a: ", "b: "])}${random.pick(NAMES)} = ${value()}`;
  const term = (depth: number): string => {
    const inner = () => term(depth - 1);
    const [deep, first, second] = [depth > 0 ? 1 : 0, Number(isPafsv), Number(!isPafsv)];
    const joints = isPafsv
      ? [";", ";", "[]", "||", "||", "disrupt"]
      : [";", ";", "[]", "||", "||", "||_", "|", `timeout(${duration()})`, `watchdog(${duration()})`];
    return random.weighted(
      [3, () => (isPafsv ? `${random.pick(NAMES)} := ${value()}` : plain())],
      [2, () => `delay(${duration()})`],
      [0.5, () => random.pick(isPafsv ? ["skip", "skip", "deadlock"] : ["skip", "wait", "wait", "cancel"])],
      [first * 0.4, () => `assign ${random.pick(NAMES)} := ${value()}`],
      [deep * 12, () => `(${inner()} ${random.pick(joints)} ${inner()})`],
      [deep, () => `if ${test()} ${inner()} else ${inner()}`],
      [
        deep * 3,
        () =>
          `${random.pick(isPafsv ? ["wait", "while", "assert"] : ["watch", "emit", "assert"])} ${test()} ${inner()}`,
      ],
      [deep * 3, () => `(${random.pick(isPafsv ? ["any", "repeat"] : ["*", "urgent"])} ${inner()})`],
      [deep * first * 4, () => `@(${random.list(1, 2, event)}) ${inner()}`],
      [deep * second * 2, () => `${random.pick(["block", "hide"])} {${random.pick(ACTIONS)}} ${inner()}`],
      [deep * second, () => `group (${plain()}; watch ${test()} ${plain()} [] ${plain()})`],
      [depth === 1 && 1, () => "(delay(1); P)"],
    );
  };
  return [
    `var x = 0, y = 1, z${random.pick(["", " = 2"])}`,
    isPafsv ? "" : "comm a | b -> c",
    `proc P = ${term(0)}; ${random.pick(["P", "skip"])}`,
    `init ${random.list(1, 3, () => term(random.between(1, 3))).join(" || ")}`,
  ].join("\n");
}
