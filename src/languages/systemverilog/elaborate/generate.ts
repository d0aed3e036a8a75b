/** Generate constructs (IEEE 1800 §27). */
import { TRUE } from "../../../model/bits/terms.ts";
import { constantOf, fixedAs, holds } from "../expressions/constants.ts";
import { constant } from "../expressions/site.ts";
import { fail } from "../problem.ts";
import { matcher } from "../statements/branches.ts";
import type { GenerateBlock, Item, ItemOf } from "../syntax.ts";
import type { Bits } from "../values/bits.ts";
import { INTEGER } from "../values/types.ts";
import { populate } from "./items.ts";
import { Scope } from "./scope.ts";

/** `unnamed` is the name of a block without a label. */
export function generate(item: Item, scope: Scope, unnamed: string, depth: number): void {
  if (item.kind === "generateFor") {
    loop(item, scope, item.body.label ?? unnamed, depth);
    return;
  }
  const block = chosen(item, scope);
  if (!block) return;
  const [first] = block.items;
  // An `else if` has no scope of its own.
  if (block.isBare && (first?.kind === "generateIf" || first?.kind === "generateCase"))
    generate(first, scope, unnamed, depth);
  else {
    const name = block.label ?? unnamed;
    const inner = new Scope(scope.world, `${scope.path}.${name}`, scope.module, scope);
    if (block.label || !scope.has(name)) scope.define(name, block.span, { kind: "scope", scope: inner });
    populate(inner, block.items, depth);
  }
}

function chosen(item: Item, scope: Scope): GenerateBlock | undefined {
  if (item.kind === "generateIf") return holds(item.condition, { scope }) ? item.body : item.otherwise;
  if (item.kind !== "generateCase") return item as GenerateBlock;
  const members = item.arms.flatMap((arm) => arm.members);
  for (const value of [item.value, ...members.map(({ low }) => low)]) constantOf(value, { scope });
  const { matches } = matcher("case", item.value, members, { scope, isConstant: true });
  return item.arms.find((arm) => arm.members.some((member) => matches(member) === TRUE))?.body ?? item.otherwise;
}

function loop(
  { name, first, condition, step, body, span }: ItemOf<"generateFor">,
  scope: Scope,
  label: string,
  depth: number,
): void {
  const scopes = new Map<number, Scope>();
  if (body.label || !scope.has(label)) scope.define(label, body.span, { kind: "scopes", scopes });
  for (let value: Bits = fixedAs(INTEGER, first, { scope }); ; ) {
    const index = Number(BigInt.asIntN(32, value.value.value));
    const inner = new Scope(scope.world, `${scope.path}.${label}[${index}]`, scope.module, scope);
    inner.define(name, span, { kind: "constant", operand: constant(INTEGER, value) });
    if (!holds(condition, { scope: inner })) return;
    if (scopes.has(index))
      fail("endless-elaboration", `this loop comes back to ${name} = ${index}, and so never ends`, span);
    scopes.set(index, inner);
    scope.world.spend(span, 25);
    value = fixedAs(INTEGER, step, { scope: inner });
    populate(inner, body.items, depth);
  }
}
