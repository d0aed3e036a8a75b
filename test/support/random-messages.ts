/**
 * Random models that pass a few values around and look at them closely: matches in rendezvous and in `??`, and sorted
 * sends, among all that acts on a statement being disabled.
 */
import { Random } from "./random.ts";

export function randomMessages(seed: number): string {
  const random = new Random(seed + 2 ** 21);
  const fields = random.list(1, 2, () => random.pick(["byte", "byte", "int"]));
  const capacities = random.pick([[0], [0], [2], [3], [0, 2]]);
  const [hasPriorities, hasProvided] = [random.chance(0.2), random.chance(0.3)];
  const links = capacities.length > 1 && random.chance(0.4) ? ["link"] : [];
  const names = capacities.map((_, index) => `c${index}`);
  const buffers = names.filter((_, index) => capacities[index] > 0);

  const small = () => String(random.between(0, 3));
  const variable = () => random.pick(["x", "y", "v", "v"]);
  const value = () => random.weighted([3, variable], [2, small], [1, () => `((${variable()} + 1) % 4)`]);
  const wanted = () => random.weighted([4, () => `eval(${value()})`], [1, small], [1, () => "_"]);
  const patterns = () => {
    const bound = random.between(0, 2 * fields.length);
    return fields.map((_, index) => (index === bound ? variable() : wanted())).join(",");
  };
  const send = (name: string) => `${name}${random.chance(0.4) ? "!!" : "!"}${fields.map(value).join(",")}`;
  const receive = (name: string) => `${name}${name !== "c0" || capacities[0] ? random.pick(["?", "??", "??"]) : "?"}`;
  const exchange = (among = [...names, ...links]) =>
    random.chance(0.5) ? send(random.pick(among)) : receive(random.pick(among)) + patterns();
  const assignment = () => `${variable()} = ${value()}`;
  const test = () =>
    random.weighted(
      [2, () => `${variable()} ${random.pick(["==", "!=", "<"])} ${value()}`],
      [buffers.length, () => `${random.pick(buffers)}??[${fields.map(wanted).join(",")}]`],
    );
  const statement = (label: string) =>
    random.weighted(
      [8, () => exchange()],
      [2, assignment],
      [2, () => `if :: ${exchange()} :: ${exchange()} :: ${random.pick(["else", "timeout", test()])} fi`],
      [1.5, () => `{ ${exchange()}; ${label}b: ${exchange()} } unless { ${exchange()} }`],
      [1.5, () => `atomic { ${exchange()}; ${label}b: ${exchange()}; ${assignment()} }`],
      [buffers.length, () => `d_step { ${exchange(buffers)}; if :: ${exchange(buffers)} :: else fi }`],
      [1, () => `assert(x != ${small()} || ${test()})`],
    );
  const processes = random.list(2, 3, (index) => {
    const isEnd = random.chance(0.85);
    const labelled = (place: number) => {
      const label = `${isEnd ? "end" : "at"}${place}`;
      return `${label}: ${statement(label)}`;
    };
    const loop = () => `end: do ${random.list(2, 3, () => `:: ${exchange()}; ${assignment()}`).join(" ")} od`;
    const head = [
      `active proctype P${index}()`,
      hasPriorities ? ` priority ${random.between(1, 2)}` : "",
      hasProvided && random.chance(0.5) ? ` provided (${random.pick(["x", "y"])} != ${small()})` : "",
    ];
    const locals = [`byte v = ${small()}`, ...links.map(() => `chan link = ${random.pick(names)}`)];
    const body = [...locals, ...random.list(2, 3, labelled), ...(random.chance(0.25) ? [loop()] : [])];
    return `${head.join("")} {\n  ${body.join(";\n  ")}\n}`;
  });
  const channels = names.map((name, index) => `chan ${name} = [${capacities[index]}] of { ${fields.join(", ")} };`);
  const claim = `ltl f { ${random.pick(["[]", "<>", "[] <>"])} (x ${random.pick(["==", "!="])} ${small()}) }`;
  return [`byte x = ${small()}, y = ${small()};`, ...channels, ...processes, claim, ""].join("\n");
}
