/** The named result: a local that every `return` gives is built where the result goes, and is never copied. */
import { plainText, type StatementSyntax, type VariableSyntax } from "../parse/syntax.ts";

/** As g++ finds it: one declared in the outermost block. */
export function namedResult(body: readonly StatementSyntax[]): VariableSyntax | undefined {
  const all = body.flatMap(within);
  const names = new Set(
    all.flatMap((one) => (one.kind === "return" ? [one.value?.kind === "name" && plainText(one.value.name)] : [])),
  );
  const named = (list: readonly StatementSyntax[]): VariableSyntax[] =>
    list
      .flatMap((one) => (one.kind === "declarations" ? one.declarations : one.kind === "range" ? one.variable : []))
      .filter((one): one is VariableSyntax => one.kind === "variable" && names.has(plainText(one.name)));
  const [variable] = named(body);
  if (names.size !== 1 || named(all).length !== 1 || !variable || variable.specifiers.length > 0) return undefined;
  // A `return` before the declaration means something else by the name.
  const start = all.findIndex((one) => named([one]).length > 0);
  return all.slice(0, start).some(({ kind }) => kind === "return") ? undefined : variable;
}

function within(statement: StatementSyntax | undefined): StatementSyntax[] {
  if (!statement) return [];
  const first = "test" in statement ? (statement.test?.first ?? []) : [];
  return [statement, ...[...first, ...partsOf(statement)].flatMap(within)];
}

function partsOf(statement: StatementSyntax): readonly (StatementSyntax | undefined)[] {
  switch (statement.kind) {
    case "block":
      return statement.body;
    case "if":
      return [statement.yes, statement.no];
    case "loop":
      return [statement.first, statement.body];
    case "range":
      return [statement.body];
    case "switch":
      return statement.cases.flatMap(({ body }) => body);
    default:
      return [];
  }
}
