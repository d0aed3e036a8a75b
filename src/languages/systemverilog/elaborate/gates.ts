/** Gate primitives (IEEE 1800 §28). */
import type { Site } from "../expressions/site.ts";
import { fail } from "../problem.ts";
import type { Instance } from "../syntax.ts";
import { allX, allZ, type Bits, bitAnd, bitOr, bitXor, choose, hasUnknown, invert, number } from "../values/bits.ts";
import { LOGIC } from "../values/types.ts";
import { type Connection, destinationThrough, valueThrough } from "./connections.ts";
import type { Scope } from "./scope.ts";

/** It turns z into x. */
const buffer = (a: Bits): Bits => invert(invert(a));

const JOINS: Record<string, (a: Bits, b: Bits) => Bits> = { and: bitAnd, or: bitOr, xor: bitXor };

function outputOf(kind: string, inputs: readonly Bits[]): Bits {
  const [first, control] = inputs as [Bits, Bits];
  if (kind.startsWith("pull")) return number(1, kind === "pullup" ? 1 : 0);
  const join = JOINS[kind.replace(/^n|(?<=x)n/, "")];
  const joined = join ? inputs.reduce(join) : first;
  const value = /^x?n/.test(kind) ? invert(joined) : buffer(joined);
  if (!kind.includes("if")) return value;
  const isOn = kind.endsWith("1") ? control : invert(control);
  return choose(hasUnknown(control), allX(1), choose(isOn.value, value, allZ(1)));
}

export function gate({ module, ports, parameters, span }: Instance, scope: Scope, share: Connection["share"]): void {
  const kind = module.name;
  const connections = ports.map(({ name, value, span }): Connection => {
    if (name || !value) fail("bad-connection", "a gate's terminals are all given, and by position", span);
    return { value, scope, share, span };
  });
  const isWeak = kind.startsWith("pull");
  const outputs = isWeak ? ports.length : kind === "buf" || kind === "not" ? ports.length - 1 : 1;
  if (kind.includes("if") ? ports.length !== 3 : ports.length < (isWeak ? 1 : 2))
    fail("bad-connection", `'${kind}' cannot have ${ports.length} terminals`, span);
  const value = (site: Site) =>
    outputOf(
      kind,
      connections.slice(outputs).map((each) => valueThrough(each, LOGIC, site)),
    );
  for (const output of connections.slice(0, outputs)) {
    const destination = () => {
      const found = destinationThrough(output, LOGIC);
      return found.type.width === 1 ? found : fail("type-mismatch", "a gate's output has one bit", output.span);
    };
    scope.world.nets.drive({ scope, destination, value, isWeak, isGate: true, delay: parameters[0]?.value, span });
  }
}
