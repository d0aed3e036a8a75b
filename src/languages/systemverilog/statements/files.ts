/** System tasks that name files: `$readmemh` (IEEE 1800 §21.4) and `$dumpvars` (§21.7). */
import type { Store, Wave } from "../../../kernel/design.ts";
import { literal } from "../../../model/bits/terms.ts";
import type { SourceFile } from "../../../source/span.ts";
import type { Scope } from "../elaborate/scope.ts";
import { wavesOf } from "../elaborate/waves.ts";
import { destinationOf, storesTo } from "../expressions/assign.ts";
import { integerOf, textOf } from "../expressions/constants.ts";
import { meaningOf } from "../expressions/names.ts";
import { operandOf } from "../expressions/system.ts";
import { bitsOf, planesOf } from "../parse/literals.ts";
import { fail, unsupported } from "../problem.ts";
import type { ExpressionOf } from "../syntax.ts";
import { number } from "../values/bits.ts";
import { partOf, type Target } from "../values/places.ts";
import { isMemory } from "../values/types.ts";
import type { ThreadSite } from "./thread.ts";

type Call = ExpressionOf<"system">;

/** The file is read during elaboration, from the working folder or from beside the source. */
function dataFile(call: Call, site: ThreadSite): SourceFile {
  const { files } = site.thread.world;
  const name = textOf(operandOf(call, 0), site);
  const here = files.open(name);
  const file = "text" in here || here.found ? here : files.find(name, call.span.file);
  return "text" in file ? file : fail(file.code, `cannot read '${name}': ${file.problem}`, call.span);
}

export function readMemory(call: Call, site: ThreadSite): void {
  const { name, operands, span } = call;
  const destination = destinationOf(operandOf(call, 1), site);
  const [memory] = destination.places as [Target];
  if (!isMemory(memory.type)) fail("bad-call", `${name} needs an unpacked array`, destination.span);
  const { left, right, element: type } = memory.type.array!;
  if (isMemory(type)) unsupported(`${name} into an array of several dimensions`, span);
  if (site.isDead) return;
  const file = dataFile(call, site);
  const first = operands[2] ? integerOf(operands[2], site) : Math.min(left, right);
  const last = operands[3] ? integerOf(operands[3], site) : Math.max(left, right);
  const stores: Store[] = [];
  let address = first;
  for (const found of file.text.matchAll(/\/\/.*|\/\*[\s\S]*?(?:\*\/|$)|(@?)([^\s/]+|\/)/g)) {
    const [text, isAddress, digits] = found;
    if (!digits) continue;
    const at = { file, start: found.index, end: found.index + text.length };
    const bits = bitsOf(digits.toLowerCase().replaceAll("_", ""), isAddress ? "h" : name.at(-1)!);
    if (!bits || (isAddress && /[xz]/.test(bits))) fail("bad-data", `this is not a number that ${name} reads`, at);
    if (isAddress) address = Number.parseInt(bits, 2);
    else if ((address - first) * (last - address) < 0)
      site.thread.world.warn("too-many-words", "the file has words for addresses outside the range", span);
    else {
      const { value, unknown } = planesOf(bits);
      const places = [partOf(memory, number(32, address), true) as Target];
      const word = { value: literal(type.width, value), unknown: literal(type.width, unknown) };
      stores.push(...storesTo({ ...destination, type, places }, word, site));
      address += last < first ? -1 : 1;
    }
  }
  site.thread.code.add({ kind: "assign", stores });
}

const dump = () => ({ path: "dump.vcd", waves: [] as Wave[], shown: new Set<object>() });

export function nameDump(call: Call, site: ThreadSite): void {
  if (!site.isDead && call.operands[0]) site.thread.world.single(dump).path = textOf(call.operands[0], site);
}

/** All calls together say what is in the file, and the first to run starts it. */
export function dumpVariables({ operands }: Call, site: ThreadSite): void {
  const { thread } = site;
  const { world } = thread;
  if (site.isDead) return;
  const [levels, ...written] = operands;
  const depth = (levels && integerOf(levels, site)) || Infinity;
  const meanings = written.flatMap((each) => (each && meaningOf(each, site, true)) || []);
  const isWithin = (scope: Scope | undefined, top: Scope, left: number): boolean =>
    scope !== undefined &&
    left > 0 &&
    (scope === top || isWithin(scope.above ?? scope.parent, top, left - Number(Boolean(scope.above))));
  const all = world.single(dump);
  world.later("links", () => {
    for (const shown of world.shown) {
      const isNamed = meanings.some(
        (each) => each === shown.variable || (each.kind === "scope" && isWithin(shown.scope, each.scope, depth)),
      );
      const isWanted = written.length === 0 ? isWithin(shown.scope, world.top, depth) : isNamed;
      if (isWanted && !all.shown.has(shown) && all.shown.add(shown)) all.waves.push(...wavesOf(shown, 0));
    }
  });
  if (world.mode.isSimulated && !thread.trial)
    thread.aside(() => thread.code.add({ kind: "dump", path: all.path, waves: all.waves }));
}
