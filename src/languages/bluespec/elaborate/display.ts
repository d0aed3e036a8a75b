/** `$display` and the other system tasks. */
import { and, FALSE, not, slice, type Term, TRUE } from "../../../model/bits/terms.ts";
import type { Span } from "../../../source/span.ts";
import type { Effect, Piece } from "../design.ts";
import { fail, LIMITS, unsupported } from "../problem.ts";
import type { Context } from "./context.ts";
import { convert, plain } from "./convert.ts";
import { numberIn } from "./operators.ts";
import type { Scope } from "./scope.ts";
import { INTEGER, membersOf, sized, VOID } from "./types.ts";
import { hasTag, payloadOf } from "./unions.ts";
import { action, bits, bool, type Of, type Phrase, pack, typeOf, type Value } from "./values.ts";

const RADIXES: Record<string, string> = { "": "d", b: "b", o: "o", h: "h" };
const IGNORED = new Set(["$dumpvars", "$dumpon", "$dumpoff", "$dumpfile", "$dumpflush", "$dumpall", "$fflush"]);

const words = (text: string): Phrase => ({ condition: TRUE, pieces: [text], values: [] });
const only = (condition: Term, phrases: readonly Phrase[]): Phrase[] =>
  condition === FALSE ? [] : phrases.map((phrase) => ({ ...phrase, condition: and(condition, phrase.condition) }));

/** The variable that holds a module's name for `%m`. */
export const INSTANCE = "%m";

export function systemTask(name: string, given: readonly Value[], scope: Scope, context: Context, span: Span): Value {
  const { time } = context;
  const bound = scope.binding(INSTANCE)?.value;
  const text = (radix: string): Phrase[] =>
    formatted(given, { radix, instance: bound?.kind === "string" ? bound.text : context.instanceName }, span);
  const [, task, radix] = /^\$(display|write)([boh]?)$/.exec(name) ?? [];
  if (task) {
    const phrases = [...text(RADIXES[radix!]!), ...(task === "display" ? [words("\n")] : [])];
    return action(merged(phrases).map((phrase): Effect => ({ kind: "print", ...phrase, span })));
  }
  if (name === "$format") return { kind: "format", phrases: text("d") };
  if ((name === "$signed" || name === "$unsigned") && given.length === 1) {
    const { term } = numberIn(given[0]!, span);
    return bits(sized(name === "$signed" ? "Int" : "UInt", term.width), term);
  }
  if (name === "$finish" || name === "$stop") return action([{ kind: "finish", condition: TRUE, values: [], span }]);
  if (name === "$test$plusargs") return action([], bool(FALSE));
  if (name === "$time") return action([], bits(sized("Bit", 64), time));
  if (name === "$stime") return action([], bits(sized("Bit", 32), slice(time, 0, 32)));
  return IGNORED.has(name) ? action([]) : unsupported(`the system task ${name}`, span);
}

function merged(phrases: readonly Phrase[]): Phrase[] {
  const runs: { condition: Term; pieces: Piece[]; values: Term[] }[] = [];
  for (const { condition, pieces, values } of phrases) {
    if (runs.at(-1)?.condition !== condition) runs.push({ condition, pieces: [], values: [] });
    runs.at(-1)!.pieces.push(...pieces);
    runs.at(-1)!.values.push(...values);
  }
  return runs;
}

export function joined(values: readonly Value[], span: Span): Of<"format"> {
  return {
    kind: "format",
    phrases: values.flatMap((value) => formatted([value], { radix: "d", instance: "top" }, span)),
  };
}

const isIdle = ({ kind, condition, values }: Effect): boolean =>
  kind === "require" && condition === TRUE && values[0] === TRUE;

/** A string is a format for the values after it. */
function formatted(values: readonly Value[], style: { radix: string; instance: string }, span: Span): Phrase[] {
  const rest = values.map((value) =>
    plain(value.kind === "action" && value.effects.every(isIdle) ? value.result : value),
  );
  const phrases: Phrase[] = [];
  for (let value = rest.shift(); value; value = rest.shift()) {
    if (value.kind === "choice" && typeOf(value) !== INTEGER) {
      const after = (head: Value): Phrase[] => formatted([head, ...rest], style, span);
      return [...phrases, ...only(value.condition, after(value.yes)), ...only(not(value.condition), after(value.no))];
    }
    if (value.kind !== "string") {
      phrases.push(...shown(value, style.radix, undefined, span));
      continue;
    }
    for (const [text, digits, sign] of value.text.matchAll(/%(\d*)(.?)|[^%]+/gs)) {
      const letter = sign?.toLowerCase().replace("x", "h");
      if (letter === undefined || letter === "%") phrases.push(words(letter ?? text));
      else if (letter === "m") phrases.push(words(style.instance));
      else if (!/^[dbhostc]$/.test(letter) || Number(digits) > LIMITS.width) unsupported(`the format '${text}'`, span);
      else {
        const next = rest.shift() ?? fail("type-mismatch", `there is no value for '${text}'`, span);
        phrases.push(...shown(next, letter, digits ? Number(digits) : undefined, span));
      }
    }
  }
  return phrases;
}

function shown(value: Value, letter: string, width: number | undefined, span: Span): readonly Phrase[] {
  if (value.kind === "format") return value.phrases;
  if (value.kind === "string") return [words(value.text.padStart(width ?? 0))];
  if (value.kind === "choice")
    return [value.yes, value.no].flatMap((each, index) =>
      only(index ? not(value.condition) : value.condition, shown(each, letter, width, span)),
    );
  const digits = value.kind === "integer" ? value.value.toString(2).length + 1 : 0;
  const typed = value.kind === "integer" ? convert(value, sized("Int", Math.max(32, digits)), span) : value;
  return [
    { condition: TRUE, pieces: [{ letter, width, signed: typeOf(typed).name === "Int" }], values: [pack(typed, span)] },
  ];
}

/** What a derived `fshow` gives. */
export function described(given: Value, span: Span): readonly Phrase[] {
  const value = plain(given);
  const type = typeOf(value);
  const { definition } = type;
  const list = (parts: readonly (readonly Phrase[])[], between: string): Phrase[] =>
    parts.flatMap((part, index) => (index > 0 ? [words(between), ...part] : part));
  if (value.kind === "vector")
    return [words("<V "), ...value.items.flatMap((item) => [...described(item, span), words(" ")]), words(" >")];
  if (value.kind === "struct") {
    const isTuple = /^Tuple\d$/.test(type.name);
    const fields = [...value.fields].map(([name, field]) => [
      words(isTuple ? "" : `${name}: `),
      ...described(field, span),
    ]);
    return isTuple
      ? [words("<"), ...list(fields, ","), words(">")]
      : [words(`${type.name} { `), ...list(fields, ", "), words(" }")];
  }
  if (definition?.kind === "enum")
    return [...definition.labels.keys()].flatMap((label) => only(hasTag(value, label, span), [words(label)]));
  if (definition?.kind === "union")
    return [...membersOf(type)].flatMap(([tag, member]) =>
      only(hasTag(value, tag, span), [
        words(`tagged ${tag} `),
        ...(member === VOID ? [] : described(payloadOf(value, tag, span), span)),
      ]),
    );
  return type.name === "Bit"
    ? [words("'h"), ...shown(value, "h", undefined, span)]
    : shown(value, "d", undefined, span);
}
