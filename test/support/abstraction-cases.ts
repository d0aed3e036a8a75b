/** The table of ../shared/cases/abstraction/README.md. */
import { join } from "node:path";
import { ROOT } from "./program.ts";

export const CASES = join(ROOT, "..", "shared", "cases", "abstraction");
export const PARITIES = "i=parity, j=parity";
export const LIFT = "pos=ranges(0,1..N-2,N-1)";
export const RING = "ptr=ranges(0..SIZE-1,SIZE)";
export const STOCK = "stock=ranges(0,1..N-1,N)";
const [BOUNDED, TANK] = ["i=parity*ranges(0..N-1), j=parity", "level=ranges(0..N-1,N)"];
const [N10, N5] = [10, 5].map((least) => [least, 1000, 1e9].map((size) => `N=${size}`));
const SIZES = ["SIZE=16", "SIZE=4000", "SIZE=1000000000"];

/**
 * The model and its macros; the sizes to try; the abstraction; and for each property `holds`, `spurious` (which holds
 * once refined) or the kind of violation.
 */
export const ROWS: [string, string[], string, Record<string, string>][] = [
  ["evenodd", N10, PARITIES, { safety: "holds", filter: "holds", always_even: "holds", odd_again: "spurious" }],
  ["evenodd START=0", N10, PARITIES, { always_even: "spurious" }],
  ["evenodd START=0", N10, BOUNDED, { always_even: "holds" }],
  ["evenodd", N10, BOUNDED, { odd_again: "holds" }],
  ["evenodd START=0", ["N=0"], PARITIES, { always_even: "acceptance-cycle" }],
  ["lift", N5, LIFT, { in_shaft: "holds", door_shut: "holds" }],
  ["lift", ["N=5"], LIFT, { reaches_top: "spurious" }],
  ["seqno", ["BITS=3", "BITS=10", "BITS=30"], "seq=mod(4), expect=mod(4)", { safety: "holds" }],
  ["stock", N5, STOCK, { safety: "assertion" }],
  ["stock FIXED=1", N5, STOCK, { safety: "holds" }],
  ["dma", SIZES, RING, { safety: "spurious" }],
  ["dma", SIZES, `${RING}*mod(4)`, { safety: "holds" }],
  ["dma", ["SIZE=18", "SIZE=4002"], RING, { safety: "assertion" }],
  ["dma", ["SIZE=18", "SIZE=4002"], `${RING}*mod(4)`, { safety: "assertion" }],
  ["batch", N5, TANK, { safety: "holds" }],
  ["batch EXTRA=1", ["N=5", "N=1000"], TANK, { safety: "invalid-end" }],
  ["batch EXTRA=1", ["N=5", "N=1000"], "level=sign", { safety: "invalid-end" }],
  ...[1, 2, 3, 4, 5, 6, 7].flatMap((number) => [
    [
      `control CASE=${number}`,
      ["X=5"],
      "x=sign",
      number < 6 ? { safety: "assertion" } : { finishes: "acceptance-cycle" },
    ],
    [`control CASE=${number}`, ["X=20"], "x=sign", { [number < 6 ? "safety" : "finishes"]: "spurious" }],
  ]),
];

/** The file, and the options to check it with. */
export function optionsFor(words: string, domains: string, only: string[]) {
  const [name, ...defines] = words.split(" ");
  const fair = defines.includes("CASE=7") ? "weak" : "none";
  return [join(CASES, `${name}.pml`), { defines, abstract: [domains], only, fair, threads: 1 }] as const;
}
