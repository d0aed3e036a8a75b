/** The net as Promela: a variable for each place and signal, and one loop with an atomic option for each transition. */
import type { Formula } from "../../logic/formula.ts";
import { fold } from "../../logic/walk.ts";
import { chain } from "../../model/build.ts";
import type { Atom, Claim, Expression, Variable } from "../../model/model.ts";
import type { Breach } from "../../model/rules.ts";
import { safety, triggerBreaches, whyNotMarkedGraph } from "./checks.ts";
import { changesOf, type NetTransition } from "./net.ts";
import type { Terms } from "./terms.ts";

/** Spin cannot read a much longer formula. */
const MAX_FORMULA = 1000;
const SMALL = 100;
const MARKS: Record<string, string> = { "+": "p", "-": "m", "~": "t", ",": "_", ".": "_" };
const OPERATORS = {
  not: "!",
  next: "X",
  always: "[]",
  eventually: "<>",
  and: "&&",
  or: "||",
  implies: "->",
  equivalent: "<->",
  until: "U",
  weakUntil: "W",
  release: "V",
};

function comment(text: string): string {
  return `/* ${text.replace(/[^ -~]|[*\\]/g, "?")} */`;
}

/** The prefixes keep them apart from the words of Promela and of C. */
function namesOf({ variables }: Terms): Map<Variable, string> {
  const taken = new Set<string>();
  return new Map(
    [...variables].map(([item, variable]) => {
      const plain = item.name.replace(/\W/g, (sign) => MARKS[sign] ?? "").slice(0, 60);
      const stem = `${"tokens" in item ? "p" : "s"}_${plain}`;
      let name = stem;
      for (let number = 2; taken.has(name); number++) name = `${stem}_${number}`;
      taken.add(name);
      return [variable, name];
    }),
  );
}

export function promelaOf(terms: Terms, claims: readonly Claim[]): string {
  const { net } = terms;
  const names = namesOf(terms);
  const text = (expression: Expression, outer = ""): string => {
    if (expression.kind === "constant") return String(expression.value);
    if (expression.kind === "load") return names.get(expression.place.variable)!;
    if (expression.kind === "unary") return `!(${text(expression.operand)})`;
    if (expression.kind !== "binary") throw new Error(`a net has no expression of the kind ${expression.kind}`);
    const { operator, left, right } = expression;
    const joined = `${text(left, operator)} ${operator} ${text(right, operator)}`;
    const isLoose = (sign: string): boolean => sign === "&&" || sign === "||";
    return outer === "" || (isLoose(outer) && (operator === outer || !isLoose(operator))) ? joined : `(${joined})`;
  };
  const isSmall = [...net.places.values()].every(
    (place) => place.tokens <= SMALL && place.producers.every(({ outputs }) => outputs.get(place)! <= SMALL),
  );
  const [counter, most] = isSmall ? ["byte", 255] : ["int", 2 ** 31 - 1];
  const declarations = [...terms.variables].map(([item, variable]) => {
    const [type, value] = "tokens" in item ? [counter, item.tokens] : ["bit", terms.initial.get(item)];
    const remark = comment("role" in item ? `${item.role} ${item.name}` : item.name);
    return `${type} ${names.get(variable)} = ${value}; ${remark}`;
  });
  const option = (transition: NetTransition): string => {
    const { guard, effects } = terms.steps.get(transition)!;
    // A counter that wrapped would hide that the net is unbounded.
    const room = [...changesOf(transition)].flatMap(([place, change]) =>
      change > 0 ? `${names.get(terms.variable(place))} <= ${most - change}` : [],
    );
    const stores = effects.flatMap((effect) =>
      effect.kind === "assign" ? `${names.get(effect.place.variable)} = ${text(effect.value)}` : [],
    );
    const body = [...(room.length > 0 ? [`assert(${room.join(" && ")})`] : []), ...stores].join("; ") || "skip";
    return `  :: atomic { ${text(guard!)} -> ${body} } ${comment(transition.name)}`;
  };
  const always = (name: string, breaches: readonly Breach[]): string => {
    const broken = text(
      chain(
        "||",
        breaches.map(({ condition }) => condition),
      ),
    );
    return broken.length <= MAX_FORMULA
      ? `ltl ${name} { [] !(${breaches.length > 0 ? broken : "false"}) }`
      : `never ${name} {\n  do\n  :: ${broken} -> break\n  :: else\n  od\n}`;
  };
  const formulaText = (formula: Formula<Atom>): string =>
    fold<Atom, string>(formula, (part, operands) => {
      if (part.kind === "atom") return `(${text(part.atom.expression)})`;
      if (operands.length === 0) return part.kind === "true" || part.kind === "and" ? "true" : "false";
      const operator = OPERATORS[part.kind as keyof typeof OPERATORS];
      return "operand" in part ? `(${operator} ${operands[0]})` : `(${operands.join(` ${operator} `)})`;
    });
  const options = [...net.transitions.values()].map(option);
  return [
    ...(net.title ? [comment(net.title)] : []),
    ...declarations,
    "",
    "active proctype net() {",
    ...(options.length > 0 ? ["  do", ...options, "  od"] : ["  false"]),
    "}",
    "",
    always("safe", safety(terms).breaches),
    ...(whyNotMarkedGraph(net) ? [] : [always("triggerPersistent", triggerBreaches(terms))]),
    ...claims.flatMap((claim) =>
      claim.kind === "formula" ? `ltl ${claim.name} { ${formulaText(claim.formula)} }` : [],
    ),
    "",
  ].join("\n");
}
