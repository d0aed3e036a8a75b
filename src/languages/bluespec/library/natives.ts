/** The functions of the library that cannot be written in Bluespec. */
import { resize } from "../../../model/bits/derived.ts";
import { concat, FALSE, literal, slice, TRUE } from "../../../model/bits/terms.ts";
import type { RelationKind } from "../design.ts";
import { across, when } from "../elaborate/choose.ts";
import type { Native } from "../elaborate/context.ts";
import { conditionOf, convert, expect, settled } from "../elaborate/convert.ts";
import { described } from "../elaborate/display.ts";
import { repetition } from "../elaborate/expressions.ts";
import { keeping } from "../elaborate/guards.ts";
import { numberIn } from "../elaborate/operators.ts";
import { bitsFor, isNumber, membersOf, sized, type Type, typeText, widthOf } from "../elaborate/types.ts";
import {
  action,
  ambiguous,
  bits,
  integer,
  mapped,
  mismatch,
  type Of,
  pack,
  typeOf,
  unpack,
  type Value,
  vector,
} from "../elaborate/values.ts";
import { fail } from "../problem.ts";
import { mkFSMWithPred } from "./machines.ts";
import { PRIMITIVES } from "./primitives.ts";

const resizing =
  (name: string, grows: boolean, isSigned?: boolean): Native =>
  ([value], { type, span }) => {
    const known = value!.kind === "open" && isNumber(type) ? value!.width : undefined;
    const typed = known === undefined ? value! : convert(value!, sized(type.name as "Bit", known), span);
    const from = numberIn(typed, span);
    if (type.isOpen) ambiguous(`the result of ${name}`, span);
    if (type.name !== from.type.name) mismatch(type, `${from.type.name} of some size`, span);
    const [width, { term }] = [widthOf(type, span), from];
    if (width !== term.width && width > term.width !== grows)
      fail("type-mismatch", `${name} cannot make ${typeText(type)} of ${typeText(from.type)}`, span);
    const signed = isSigned ?? type.name === "Int";
    const resized = name === "truncateLSB" ? slice(term, term.width - width, width) : resize(term, width, signed);
    return bits(type, keeping([term], resized));
  };

const joining =
  (kind?: RelationKind): Native =>
  (values, { span }) => {
    const parts = values.map((value) => expect("rules", "Rules", value, span));
    const own = kind ? [{ kind, groups: parts.map(({ rules }) => rules), span }] : [];
    return {
      kind: "rules",
      rules: parts.flatMap(({ rules }) => rules),
      relations: [...parts.flatMap(({ relations }) => relations), ...own],
    };
  };

const bound =
  (isHighest: boolean): Native =>
  (_, site) => {
    const { type, span } = site;
    const width = widthOf(type, span);
    const { definition } = type;
    const ofPart = (part: Type): Value => bound(isHighest)([], { ...site, type: part });
    if (definition?.kind === "struct") return { kind: "struct", type, fields: mapped(membersOf(type), ofPart) };
    if (type.name === "Vector") return vector(new Array(type.parameters[0]!.number).fill(ofPart(type.parameters[1]!)));
    if (definition?.kind === "enum")
      return bits(
        type,
        literal(
          width,
          [...definition.labels.values()].reduce((a, b) => (a > b === isHighest ? a : b)),
        ),
      );
    if (!isNumber(type)) mismatch("a number or an enumeration", typeText(type), span);
    const ones = literal(width, -Number(isHighest));
    return bits(
      type,
      type.name === "Int" && width > 0 ? concat([isHighest ? FALSE : TRUE, slice(ones, 0, width - 1)]) : ones,
    );
  };

/** Of `toGet` and the like, which take several kinds of interface: the first of these members that it has. */
function memberAmong(value: Value, names: readonly string[]): string {
  return (value.kind === "interface" && names.find((name) => value.members.has(name))) || "";
}

const text = (value: string): Of<"string"> => ({ kind: "string", text: value });

export const NATIVES: Record<string, Native> = {
  ...PRIMITIVES,
  mkFSMWithPred,
  pack: ([value], { type, span }) => bits(type, pack(value!, span)),
  unpack: ([value], { type, span }) =>
    type.isOpen ? ambiguous("the result of unpack", span) : unpack(type, pack(value!, span)),
  extend: resizing("extend", true),
  zeroExtend: resizing("zeroExtend", true, false),
  signExtend: resizing("signExtend", true, true),
  truncate: resizing("truncate", false),
  truncateLSB: resizing("truncateLSB", false),
  fromInteger: ([value], { type, span }) => convert(value!, type, span),
  minBound: bound(false),
  maxBound: bound(true),
  log2: ([value], { span }) => integer(bitsFor(expect("integer", "an Integer", value!, span).value - 1n)),
  integerToString: ([value], { span }) =>
    across(value!, span, (each) => text(String(expect("integer", "an Integer", each, span).value))),
  arrayLength: ([value], { span }) => integer(expect("vector", "an array", value!, span).items.length),
  primitiveVector: ([value], { span }) => ({ ...expect("vector", "a List", value!, span), isArray: false }),
  asIfc: ([value], { span }) => ({ ...expect("interface", "an interface", value!, span), isKept: true }),
  when: ([guard, value], { span }) => when(conditionOf(guard!, span), value!, span),
  fshow: ([value], { span }) => ({ kind: "format", phrases: described(value!, span) }),
  error: ([message], { span }) => fail("design-error", expect("string", "a String", message!, span).text, span),
  dynamicAssert([condition, message], { span }) {
    const { text: said } = expect("string", "a String", message!, span);
    return action([{ kind: "assert", condition: TRUE, values: [conditionOf(condition!, span)], message: said, span }]);
  },
  delay: ([count], { span }) => ({
    kind: "program",
    program: repetition(count!, { kind: "do", effects: [], span }, span),
  }),
  addRules([rules], { context, path, type, span }) {
    context.addRules(expect("rules", "Rules", rules!, span), path, span);
    return { kind: "interface", type, members: new Map() };
  },
  rJoin: joining(),
  rJoinPreempts: joining("preempts"),
  rJoinDescendingUrgency: joining("descending_urgency"),
  rJoinExecutionOrder: joining("execution_order"),
  rJoinConflictFree: joining("conflict_free"),
  rJoinMutuallyExclusive: joining("mutually_exclusive"),
  /** Stands in for the library's own typeclasses. */
  primitiveKind([given]) {
    const value = settled(given!);
    const member = memberAmong(value, ["get", "put", "first", "wget", "_write", "_read", "request"]);
    return text(
      member === "request" ? typeOf(value).name : member || (value.kind === "struct" ? typeOf(value).name : value.kind),
    );
  },
};
