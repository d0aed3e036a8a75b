/** A formula as text, and in SMT-LIB. */
import { positionOf, type Span } from "../../../source/span.ts";
import { escaped } from "../../../symbolic/smtlib.ts";
import type { IntegerType, Type } from "../cpp/core.ts";
import { type Case, type Equation, type Formula, termOfCase, termOfEquation } from "./derive.ts";
import { and, apply, conjuncts, equal, number, or, partsOf, substitution, type Term, variable, ZERO } from "./logic.ts";
import type { LoopNote } from "./machine.ts";
import { parametersOf, type Shape } from "./shapes.ts";
import { Writer } from "./smtlib.ts";
import { Printer } from "./text.ts";
import { numberOf } from "./values.ts";

const lineOf = (span: Span): number => positionOf(span).line;
const integerIn = (type: Type | undefined): IntegerType | undefined => (type?.kind === "integer" ? type : undefined);

export function titleOf({ func, from, cases }: Formula): string {
  const isProcess = cases.some(({ exit }) => exit.kind === "wait");
  return `${func.name}${from ? `, from the wait at line ${lineOf(from)}` : isProcess ? ", from its start" : ""}`;
}

export function endingOf({ exit: { kind, span, message } }: Case, { func }: Formula): string {
  if (kind === "error") return `error at line ${lineOf(span)}: ${message}`;
  if (kind === "return") return span === func.span ? "returns at its end" : `returns at line ${lineOf(span)}`;
  return `${kind === "wait" ? "waits" : "exits"} at line ${lineOf(span)}`;
}

export const printerFor = ({ cases }: Formula): Printer =>
  new Printer(cases.flatMap(({ condition, equations }) => [condition, ...equations.map(({ right }) => right)]));

export function linesOfCase({ condition, equations }: Case, { func }: Formula, printer: Printer): string[] {
  const equationText = ({ indices, left, right, shape }: Equation): string => {
    const prefix = indices.map(
      ({ bound, end }) => `forall ${printer.text(bound)}${end ? ` in ${printer.range(ZERO, end)}` : ""}: `,
    );
    return `${prefix.join("")}${printer.text(left)} = ${printer.text(right, integerIn(shape?.type ?? func.result))}`;
  };
  const some = partsOf([condition, ...equations.map(({ right }) => right)]).flatMap(({ name }) =>
    name?.role === "some" ? name : [],
  );
  const labelled = (first: string, texts: readonly string[]): string[] =>
    texts.map((text, at) => `${(at === 0 ? first : "and").padEnd(5)}${text}`);
  return [
    ...(some.length > 0 ? [`for some ${[...new Set(some)].map((name) => printer.nameOf(name)).join(", ")}`] : []),
    ...labelled(
      "if",
      conjuncts(condition).map((each) => printer.text(each)),
    ),
    ...labelled("then", equations.map(equationText)),
  ];
}

export function linesOfLoop({ round, first, values, invariants }: LoopNote, printer: Printer): string[] {
  const valueText = (shape: Shape, value: Term): string[] => {
    const bounds = parametersOf(shape).map((_, at) => variable("xyz"[at] ?? `x${at}`));
    const shown = printer.text(
      substitution(parametersOf(shape).map((each, at) => [each, bounds[at]!]))(value),
      integerIn(shape.type),
    );
    const name = shape.title.replaceAll("[]", () => `[${bounds.shift()!.name!.text}]`);
    return name === shown || name.startsWith("(") ? [] : [`${name} = ${shown}`];
  };
  return [
    `in round ${printer.text(round)}, from ${printer.text(first)} on`,
    ...[...values].flatMap(([shape, value]) => valueText(shape, numberOf(value))),
    ...invariants.map((each) => `where ${printer.text(each)}`),
  ];
}

function remarksOn({ assumptions, gaps }: Formula): string[] {
  return [...[...gaps].map((gap) => `approximate: ${gap}`), ...[...assumptions].map((each) => `assuming that ${each}`)];
}

export function textOf(formula: Formula): string[] {
  const printer = printerFor(formula);
  const block = ([head, ...rest]: readonly string[]): string[] => [`  ${head}`, ...rest.map((line) => `    ${line}`)];
  const loops = [...formula.loops.values()].flatMap((loop) => {
    const [rounds, ...facts] = linesOfLoop(loop, printer);
    return facts.length > 0 ? block([`invariant of the loop at line ${lineOf(loop.span)}, ${rounds}`, ...facts]) : [];
  });
  const cases = formula.cases.flatMap((each, at) =>
    block([`case ${at + 1}: ${endingOf(each, formula)}`, ...linesOfCase(each, formula, printer)]),
  );
  return [
    titleOf(formula),
    ...remarksOn(formula).map((remark) => `  ${remark}`),
    ...loops,
    ...(cases.length > 0 ? cases : ["  it never ends"]),
    ...(printer.definitions.length > 0 ? block(["where", ...printer.definitions]) : []),
  ];
}

/** Each case also says which it is, and that what only other cases change stays as it was. */
export function smtOf(formula: Formula): string[] {
  const writer = new Writer();
  const which = apply({ text: "case", role: "output", sort: "int" });
  const cases = formula.cases.map((each, at) =>
    and(equal(which, number(at + 1)), termOfCase(each), ...each.kept.map(termOfEquation)),
  );
  const whole = or(...cases);
  return [
    ...[titleOf(formula), ...remarksOn(formula)].map((line) => `; ${escaped(line)}`),
    "(set-logic ALL)",
    ...writer.declarations([whole]),
    ...addressAxioms(whole, writer),
    ...formula.cases.flatMap((each, at) => [
      `; ${escaped(endingOf(each, formula))}`,
      `(define-fun case${at + 1} () Bool ${writer.write(cases[at]!)})`,
    ]),
    `(define-fun formula () Bool (or false${cases.map((_, at) => ` case${at + 1}`).join("")}))`,
    "(assert formula)",
  ];
}

/** Different places have different addresses, and none is null: the address tells which place it is. */
function addressAxioms(whole: Term, writer: Writer): string[] {
  const arities = new Map(
    partsOf([whole]).flatMap(({ name, operands }) =>
      name?.role === "address" ? [[name, operands.length] as const] : [],
    ),
  );
  if (arities.size === 0) return [];
  const axioms = [...arities].map(([name, arity], at) => {
    const indices = Array.from({ length: arity }, (_, index) => `x${index}`);
    const address = arity > 0 ? `(${writer.symbolOf(name)} ${indices.join(" ")})` : writer.symbolOf(name);
    const tells = [at + 1, ...indices].map((value, part) => `(= (place ${address} ${part}) ${value})`).join(" ");
    const body = `(and (not (= ${address} 0)) ${tells})`;
    return `(assert ${arity > 0 ? `(forall (${indices.map((x) => `(${x} Int)`).join(" ")}) ${body})` : body})`;
  });
  return ["(declare-fun place (Int Int) Int)", ...axioms];
}
