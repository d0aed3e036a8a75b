// `node bench/chi-simulation.js`, after a build. Simulates a queue with one server, in runs of growing length.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { measure, race } from "./measure.js";

const QUEUE = `//@ throughput rate: leave
//@ flowtime stay: enter, leave
//@ mean waiting: len(Queue.lots)
proc Source(chan put!: real) = |[ var gap: -> real = exponential(1.0) :: *( put!time; delay sample gap ) ]|
proc Queue(chan put?, get!: real) =
|[ var lots: [real] = [], lot: real = 0.0
:: *( put?lot; lots := lots ++ [lot] | len(lots) > 0 -> get!hd(lots); lots := tl(lots) )
]|
proc Server(chan get?, put!: real) =
|[ var work: -> real = exponential(0.8), lot: real = 0.0 :: *( get?lot; delay sample work; put!lot ) ]|
proc Sink(chan get?: real) =
|[ var lot, total, longest: real = 0.0, count: nat = 0
:: *( get?lot; count := count + 1; total := total + time - lot
    ; ( time - lot > longest -> longest := time - lot | time - lot <= longest -> skip )
    )
]|
model Station() =
|[ chan enter, serve, leave: real
:: Source(enter) || Queue(enter, serve) || Server(serve, leave) || Sink(leave)
]|
`;

const weft = fileURLToPath(new URL("../dist/weft.js", import.meta.url));
const folder = mkdtempSync(join(tmpdir(), "weft-bench-"));
writeFileSync(join(folder, "queue.chi"), QUEUE);
console.log("| Lots | Time | Memory | Flow time (4 in theory) |\n| ---: | ---: | ---: | ---: |");
for (const lots of [100_000, 1_000_000, 4_000_000]) {
  const command = [process.execPath, weft, "simulate", "queue.chi", "--seed", "1", "--until", `${lots}`, "--json"];
  const [{ seconds, megabytes, output }] = race(3, () => measure(command, folder));
  const { mean, margin } = JSON.parse(output).measures[1];
  const cells = [lots.toLocaleString("en"), `${seconds.toFixed(2)} s`, `${Math.round(megabytes)} MB`];
  console.log(`| ${cells.join(" | ")} | ${mean.toFixed(2)} ± ${margin.toFixed(2)} |`);
}
rmSync(folder, { recursive: true });
