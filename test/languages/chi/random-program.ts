/** Small random programs that use every way of putting processes together. */
import type { Random } from "../../support/random.ts";

export interface Features {
  readonly timed: boolean;
  /** `star` and `empty`. */
  readonly stepless: boolean;
  readonly emission: boolean;
}

export function randomModel(random: Random, { timed, stepless, emission }: Features): string {
  let count = 0;
  const number = (names) =>
    random.weighted(
      [2, () => String(random.between(0, 2))],
      [3, () => random.pick(names.numbers)],
      [2, () => `(${random.pick(names.numbers)} + 1) mod 3`],
    );
  const condition = (names) =>
    random.weighted(
      [3, () => `${random.pick(["", "not "])}${random.pick(["p", "q"])}`],
      [3, () => `${random.pick(names.numbers)} ${random.pick(["=", "/=", "/=", "<"])} ${random.between(1, 2)}`],
      [1, () => "true"],
    );
  const atom = (names) =>
    random.weighted(
      [2, () => "skip"],
      [4, () => `${random.pick(["p", "q"])} := ${condition(names)}`],
      [5, () => `${random.pick(names.numbers)} := ${number(names)}`],
      [1, () => "p, q := q, p"],
      [3, () => `${random.pick(["a", "a", "b"])}${timed && random.chance(0.1) ? "!!" : "!"}${number(names)}`],
      [3, () => `${random.pick(["a", "a", "b"])}?${random.pick(names.numbers)}`],
      [timed && 7, () => `delay ${random.chance(0.7) ? random.between(1, 3) : number(names)}`],
      [stepless && 2, () => "empty"],
      [0.2, () => "deadlock"],
      [emission && 0.3, () => `inv ${condition(names)}`],
    );
  const process = (depth, names) => {
    const inner = () => process(depth - 1, names);
    const joined = (sign) => `(${random.list(2, depth > 2 ? 3 : 2, inner).join(` ${sign} `)})`;
    if (depth <= 0) return atom(names);
    return random.weighted(
      [1, () => atom(names)],
      [5, () => joined(";")],
      [4, () => joined("|")],
      [3, () => joined("||")],
      [3, () => `${condition(names)} -> ${inner()}`],
      [1.5, () => `*${inner()}`],
      [1, () => `${condition(names)} *> ${inner()}`],
      [stepless && 3, () => `star (${inner()})`],
      [timed && 1, () => `[ ${inner()} ] `],
      [emission && 1, () => `${condition(names)} ~> ${inner()}`],
      [3, () => scope(depth, names)],
      [0.5, () => modes(depth, names)],
    );
  };
  const scope = (depth, names) => {
    const name = `v${count++}`;
    const body = process(depth - random.between(0, 1), { numbers: [...names.numbers, name, name] });
    return ` |[ var ${name}: nat = ${number(names)} :: ${body} ]| `;
  };
  const modes = (depth, names) => {
    const [one, other] = [`M${count++}`, `M${count++}`];
    const way = () => `${process(depth - 2, names)}; skip; ${random.pick([one, other, "skip"])}`;
    return ` |[ mode ${one} = (${way()} | ${way()}), mode ${other} = (${way()}) :: ${one} ]| `;
  };
  const parts = random.list(
    1,
    3,
    () => `${random.pick(["", "*"])}${process(random.between(2, 3), { numbers: ["n"] })}`,
  );
  return `model M() = |[ var p: bool = false, q: bool = true, n: nat = 0, chan a, b: nat :: ${parts.join(" || ")} ]|`;
}

export function randomFeatures(random: Random): Features {
  const timed = random.chance(0.5);
  const stepless = !timed && random.chance(0.6);
  return { timed, stepless, emission: !stepless && random.chance(0.3) };
}

export function randomFormula(random: Random, { timed }: Features, depth = 3): string {
  const atoms = ["p", "q", "not p", "n = 0", "n = 1", "terminated", ...(random.chance(0.2) ? ["deadlocked"] : [])];
  const atom = () => random.pick(timed && random.chance(0.05) ? ["stable"] : atoms);
  const inner = () => `(${randomFormula(random, { timed } as Features, depth - 1)})`;
  if (depth === 0) return atom();
  return random.weighted(
    [1, atom],
    [5, () => `${random.pick(["always", "eventually", "always eventually", "not"])} ${inner()}`],
    [2, () => `${random.pick(["exists eventually", "exists always", "forall eventually"])} ${inner()}`],
    [3, () => `${inner()} ${random.pick(["and", "or", "=>", "until"])} ${inner()}`],
    [timed && 2, () => `within ${random.between(0, 3)} (${atom()})`],
    [timed && 2, () => `always (${atom()} => within ${random.between(0, 3)} (${atom()}))`],
  );
}
