/** Checks the `//@` comments of a model. */
import type { Check, Formula, Measure } from "../program.ts";
import { didYouMean, Refusal } from "../refusal.ts";
import type { Annotation, Term } from "../syntax/tree.ts";
import { BOOL, REAL } from "../types.ts";
import { textAt } from "../walk.ts";
import type { Context } from "./context.ts";
import { mistyped, Typer } from "./expressions.ts";
import { type Entity, type Names, Reported } from "./names.ts";
import { endsOf } from "./processes.ts";

const TEMPORAL = ["always", "eventually", "exists", "forall", "until"];
const COUNTS = { check: 1, compare: 2, throughput: 1, flowtime: 2, mean: 1 };

export function checkShape({ kind, terms, span }: Annotation): void {
  if (terms.length === COUNTS[kind]) return;
  throw new Refusal(
    "syntax",
    `'${kind}' takes ${COUNTS[kind] === 1 ? "one thing" : "two things"} after its name`,
    span,
  );
}

/** The context is that of the model's own scope. */
export function checkProperties(annotations: readonly Annotation[], context: Context): [Check[], Measure[]] {
  const { names } = context.typer;
  const members = context.instance.everything();
  const typer = new Typer(names, { member: (term) => memberOf(term, names, members) });
  const [checks, measures]: [Check[], Measure[]] = [[], []];
  for (const annotation of annotations) {
    context.work.attempt(() => {
      const { kind, terms, span } = annotation;
      const [name, first] = [annotation.name.text, terms[0]!];
      checkShape(annotation);
      if (kind === "check") checks.push({ name, formula: formulaOf(first, typer), span });
      if (kind === "throughput") measures.push({ kind, name, channel: channelOf(first, typer), span });
      if (kind === "flowtime")
        measures.push({ kind, name, entry: channelOf(first, typer), exit: channelOf(terms[1]!, typer), span });
      if (kind !== "mean") return;
      const value = typer.expression(first);
      measures.push({ kind, name, value: value.type.kind === "bool" ? value : typer.fitted(value, REAL), span });
    });
  }
  return [checks, measures];
}

function channelOf(term: Term, typer: Typer): (Measure & { kind: "throughput" })["channel"] {
  const { channels, isBundle, index } = endsOf(term, typer);
  if (isBundle || index) throw mistyped(`'${textAt(term.span)}' is not one channel`, term.span);
  return channels[0]!;
}

function dottedName(term: Term): string | undefined {
  if (term.kind === "name") return term.name;
  if (term.kind !== "dot") return undefined;
  const start = dottedName(term.of);
  const end = term.index.kind === "number" ? term.index.value : dottedName(term.index);
  return start === undefined || end === undefined ? undefined : `${start}.${end}`;
}

/** A member is known by its full name, or by any ending of it that names an instance and fits no other. */
function memberOf(term: Term, names: Names, members: readonly [string, Entity][]): Entity | undefined {
  const name = dottedName(term);
  if (name === undefined) return undefined;
  const head = names.find(name.split(".")[0]!);
  if (head && (head.kind === "variable" || head.kind === "constant" || !name.includes("."))) return undefined;
  const matching = (text: string): [string, Entity][] => {
    const exact = members.filter(([full]) => full === text);
    return exact.length > 0 || !text.includes(".") ? exact : members.filter(([full]) => full.endsWith(`.${text}`));
  };
  const [found, other] = matching(name);
  if (other) throw new Refusal("ambiguous-name", `'${name}' could be '${found![0]}' or '${other[0]}'`, term.span);
  if (found?.[1].kind === "broken") throw new Reported();
  const parts = name.split(".");
  if (found || parts.length === 1) return found?.[1];
  if (parts.some((_, count) => matching(parts.slice(0, count).join(".")).length > 0)) return undefined;
  const all = members.map(([full]) => full);
  const numbered = all.find((full) => `.${full.replace(/\.\d+\./g, ".")}`.endsWith(`.${name}`));
  const suggestion = numbered ? `there are several: write '${numbered}', or use a label` : didYouMean(name, all);
  throw new Refusal("unknown-name", `no instance has '${name}'`, term.span, suggestion);
}

function isTemporal(term: Term): boolean {
  if (term.kind === "within" || ("operator" in term && TEMPORAL.includes(term.operator))) return true;
  if (term.kind === "unary") return isTemporal(term.operand);
  return term.kind === "binary" && (isTemporal(term.left) || isTemporal(term.right));
}

function formulaOf(term: Term, typer: Typer): Formula {
  const { span } = term;
  if (term.kind === "within") {
    const time = typer.constant(term.time, REAL).value as number;
    if (time < 0) throw mistyped("a time cannot be negative", term.time.span);
    return { kind: "within", time, operand: formulaOf(term.operand, typer), span };
  }
  if (isTemporal(term) && term.kind === "unary" && ["not", ...TEMPORAL].includes(term.operator))
    return { kind: term.operator as "not", operand: formulaOf(term.operand, typer), span };
  if (isTemporal(term) && term.kind === "binary" && ["and", "or", "=>", "until"].includes(term.operator))
    return {
      kind: term.operator as "and",
      left: formulaOf(term.left, typer),
      right: formulaOf(term.right, typer),
      span,
    };
  return { kind: "atom", condition: typer.as(term, BOOL), span };
}
