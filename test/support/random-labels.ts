/** Random models whose verdicts depend on labels inside atomic sequences: watched ones, marks, and targets of jumps. */
import { Random } from "./random.ts";

export function randomLabels(seed: number): string {
  const random = new Random(seed + 2 ** 23);
  const capacity = random.pick([0, 0, 1]);
  const marks = random.pick([["end"], ["end"], ["end", "accept"], ["end", "progress"]]);
  const watched: string[] = [];
  const small = () => random.between(0, 2);
  const guard = () => `x ${random.pick(["==", "!=", "!="])} ${small()}`;
  const assignment = () => random.pick([`x = ${small()}`, "x = (x + 1) % 3"]);

  const process = (index: number): string => {
    const labels: string[] = [];
    const label = (chance: number): string => {
      if (!random.chance(chance)) return "";
      labels.push(`${random.pick(["at", ...marks])}${labels.length}`);
      return `${labels.at(-1)}: `;
    };
    const simple = () => random.weighted([4, assignment], [3, guard], [2, () => (index % 2 ? "c?x" : `c!${small()}`)]);
    const choice = () => `if :: ${simple()}; ${label(0.5)}${simple()} :: ${guard()} -> goto JUMP fi`;
    const inner = () => label(0.6) + random.weighted([5, simple], [1, choice]);
    const atomic = () => `atomic { ${simple()}; ${random.list(1, 3, inner).join("; ")} }`;
    const parts = random.list(1, 2, () => label(0.4) + random.weighted([4, atomic], [1, simple]));
    const ending = random.chance(0.6) ? "goto again" : "end: false";
    watched.push(...labels.map((name) => `P${index}@${name}`));
    const body = [`again: ${assignment()}`, ...parts, ending].join(";\n  ");
    return `active proctype P${index}() {\n  ${body.replaceAll("JUMP", () => random.pick(["again", ...labels]))}\n}`;
  };
  const processes = random.list(2, 2, process);
  const atom = () => random.pick([...watched, ...watched, "P0@again"]);
  const formula = random.pick([`[] !${atom()}`, `<> ${atom()}`, `[] (${atom()} -> ${guard()})`, `<> [] !${atom()}`]);
  return ["byte x;", `chan c = [${capacity}] of { byte };`, ...processes, `ltl f0 { ${formula} }`, ""].join("\n");
}
