/** The threshold gates of NULL Convention Logic, for designs that use them without defining them. */
import { Files } from "../../../source/files.ts";
import type { Span } from "../../../source/span.ts";
import { parseFile } from "../parse/modules.ts";
import { Preprocessor } from "../parse/preprocess.ts";
import { fail } from "../problem.ts";
import type { Module } from "../syntax.ts";

const INPUTS = [..."abcdefghi"];

/** The three of the 27 basic gates that are no weighted sums. */
const OTHERS = new Map([
  ["thxor0", "a & b | c & d"],
  ["thand0", "a & b | b & c | a & d"],
  ["th24comp", "(a | b) & (c | d)"],
]);

/** `THmn` has n inputs and the threshold m, and `THmnWxy` gives the first inputs the weights x and y. */
function settingOf(name: string, span: Span): { inputs: string[]; condition: string } | undefined {
  const other = OTHERS.get(name.toLowerCase());
  if (other) return { inputs: INPUTS.slice(0, 4), condition: other };
  const [, threshold, count, weights = ""] = /^th([1-9])([1-9])(?:w([1-9]+))?$/i.exec(name) ?? [];
  if (!threshold) return undefined;
  const inputs = INPUTS.slice(0, Number(count));
  const weighted = inputs.map((input, at) => [input, Number(weights[at] ?? 1)] as const);
  if (weights.length > inputs.length || weighted.reduce((sum, [, weight]) => sum + weight, 0) < Number(threshold))
    fail("bad-gate", `${name} has more weights than inputs, or can never reach its threshold`, span);
  const sum = weighted.map(([input, weight]) => `(${input} === 1'b1 ? 7'd${weight} : 7'd0)`).join(" + ");
  return { inputs, condition: `${sum} >= 7'd${threshold}` };
}

/** The output is set when the gate's condition is met, and cleared only when all inputs are 0. */
export function thresholdModule(name: string, span: Span): Module | undefined {
  const { inputs, condition } = settingOf(name, span) ?? {};
  if (!inputs) return undefined;
  const text = `module ${name} (output logic z = 0, input wire ${inputs.join(", ")});
  always_latch
    if (${condition}) z = 1;
    else if ({${inputs.join(", ")}} == '0) z = 0;
endmodule`;
  const files = new Files({ readFile: () => ({ problem: "no such file" }) }, []);
  const source = parseFile(new Preprocessor(files, []).tokensOf({ path: `<${name}>`, text }));
  return { ...source.modules[0]!, isBuiltIn: true };
}
