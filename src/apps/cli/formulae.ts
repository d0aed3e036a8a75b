/** `weft formula`. */
import type { Formula } from "../../languages/systemc/formula/derive.ts";
import { dotOf } from "../../languages/systemc/formula/dot.ts";
import { derive, diagnosticOf, type Request } from "../../languages/systemc/formula/index.ts";
import { type Answer, answerTo } from "../../languages/systemc/formula/post.ts";
import { smtOf, textOf, titleOf } from "../../languages/systemc/formula/report.ts";
import { Refusal } from "../../languages/systemc/machine/faults.ts";
import { nodeHost } from "../../node/host.ts";
import { errorIn } from "../../node/load.ts";
import { reportOf } from "../../node/report.ts";
import { type Diagnostic, hasErrors } from "../../source/diagnostic.ts";
import { SolverFailure } from "../../symbolic/z3.ts";
import { EXIT_CODES, paint, print, printDiagnostics } from "./output.ts";

export interface FormulaOptions extends Request {
  readonly to?: string;
  readonly post?: readonly string[];
  readonly json?: boolean;
}

interface Entry {
  readonly formula: Formula;
  readonly answers: readonly (Answer & { readonly condition: string })[];
}

export async function runFormula(files: readonly string[], options: FormulaOptions): Promise<number> {
  const { to = "text", post = [], json } = options;
  const diagnostics: Diagnostic[] = [];
  const entries: Entry[] = [];
  try {
    if (post.length > 0 && to !== "text")
      throw new Refusal("idle-option", `--post has no answer in the format '${to}'`);
    const derivation = await derive(files, nodeHost, options);
    diagnostics.push(...derivation.diagnostics);
    if (derivation.formulae.length === 0 && !hasErrors(diagnostics))
      diagnostics.push(errorIn(files[0]!, "no-formula", "there is no function to derive a formula from"));
    for (const formula of derivation.formulae) {
      const answers = post.map((text) => ({ condition: text, ...answerTo({ path: "--post", text }, formula) }));
      entries.push({ formula, answers });
    }
  } catch (error) {
    if (error instanceof SolverFailure) diagnostics.push(errorIn(files[0]!, "solver", error.message));
    else if (error instanceof Refusal) diagnostics.push(diagnosticOf(error, files[0]!));
    else throw error;
  }
  const verdicts = entries.flatMap(({ answers }) => answers.map(({ verdict }) => verdict));
  const worst = (["violated", "inconclusive"] as const).find((each) => verdicts.includes(each)) ?? "holds";
  const verdict = hasErrors(diagnostics) ? "error" : worst;
  if (json) {
    const report = {
      ...reportOf({ diagnostics, results: [], trails: new Map() }),
      verdict,
      formulae: entries.map(dataOf),
    };
    print([JSON.stringify(report, null, 2)]);
  } else {
    printDiagnostics(diagnostics);
    print(linesOf(entries, to));
  }
  return EXIT_CODES[verdict];
}

function dataOf({ formula, answers }: Entry): object {
  return {
    name: titleOf(formula),
    approximate: formula.gaps.size > 0,
    assumptions: [...formula.assumptions],
    text: textOf(formula).join("\n"),
    smt: smtOf(formula).join("\n"),
    postconditions: answers,
  };
}

function linesOf(entries: readonly Entry[], to: string): string[] {
  if (to === "dot") return entries.length > 0 ? dotOf(entries.map(({ formula }) => formula)) : [];
  return entries.flatMap(({ formula, answers }, at) => {
    if (to === "smt") return [...(at > 0 ? ["", "(reset)"] : []), ...smtOf(formula)];
    const verdicts = answers.map(
      ({ condition, verdict, reason }) => `  ${verdict}: ${condition}${reason ? `\n    ${reason}` : ""}`,
    );
    const [title, ...rest] = [...textOf(formula), ...verdicts.flatMap((text) => text.split("\n"))];
    return [...(at > 0 ? [""] : []), paint("bold", title!), ...rest.map((line) => paint("plain", line))];
  });
}
