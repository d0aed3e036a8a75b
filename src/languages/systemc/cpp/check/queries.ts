/** What the library may ask the compiler. The answers are constants. */
import type { Span } from "../../../../source/span.ts";
import { SORTS } from "../../library/part.ts";
import * as make from "../build.ts";
import { membersNamed } from "../names/lookup.ts";
import { resolveType } from "../names/resolve.ts";
import type { Scope } from "../names/scope.ts";
import { bare, CHAR, type CppType, coreType, decayed, INT, plain, same } from "../names/types.ts";
import { type ExpressionSyntax, lastOf, madeName, type Name } from "../parse/syntax.ts";
import { constantOf } from "./constants.ts";
import { isIdle } from "./lifetime.ts";
import { scalar, type Value } from "./value.ts";

export function query(
  name: Name,
  [argument]: readonly ExpressionSyntax[],
  scope: Scope,
  span: Span,
): Value | undefined {
  if (name.unit > 0) return undefined;
  const { text, arguments: written } = lastOf(name);
  const answer = (value: number | boolean): Value => scalar(INT, make.integer(Number(value), coreType(INT), span));
  const type = (): CppType => bare(resolveType(written![0]!.type(), scope));
  if (text === "__sort") return answer(sortOf(type(), span));
  if (text === "__has_destructor") return answer(!isIdle(type(), "destroy", span));
  // Whether the user's text has this word in it. If not, the library can leave out what would only serve it.
  if (text === "__mentions" && argument?.kind === "string")
    return answer(scope.world.words.has(argument.pieces[0]!.slice(1, -1)));
  return undefined;
}

function sortOf(type: CppType, span: Span): number {
  if (type.kind === "integer" || type.kind === "enum") return SORTS.integer;
  if (type.kind === "double") return SORTS.double;
  if (type.kind === "class") {
    if (!type.syntax || membersNamed(type, "__family", span).length === 0) return 0;
    return Number(constantOf({ kind: "name", name: madeName("__family", span), span }, type.scope, "a family"));
  }
  const pointer = decayed(type);
  return pointer.kind === "pointer" && same(plain(pointer.of), CHAR) ? SORTS.chars : 0;
}
