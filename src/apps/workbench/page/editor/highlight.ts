/** Colours for any language that is spelt like C. A `.g` file has its own. */
import { HighlightStyle, StreamLanguage, type StringStream, syntaxHighlighting } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { tags } from "@lezer/highlight";
import { type Dialect, dialectOf } from "./dialects.ts";

interface Mode {
  inComment: boolean;
}

function token(stream: StringStream, mode: Mode, dialect: Dialect): string | null {
  if (mode.inComment || stream.match("/*")) {
    mode.inComment = !stream.match(/^.*?\*\//);
    if (mode.inComment) stream.skipToEnd();
    return "comment";
  }
  if (stream.eatSpace()) return null;
  if (stream.match(/^\/\/.*/)) return "comment";
  if (stream.match(/^"(?:[^"\\]|\\.)*"?|^'(?:[^'\\]|\\.)'/)) return "string";
  const sign = dialect.signs.find(([pattern]) => stream.match(pattern));
  if (sign) return sign[1];
  if (stream.match(/^\d\w*/)) return "number";
  const isFirst = stream.column() === stream.indentation();
  if (!stream.match(/^[A-Za-z_]\w*/)) stream.next();
  const word = stream.current();
  const isLabel = dialect.hasLabels && isFirst && /\w/.test(word) && stream.match(/^\s*:(?!:)/, false);
  return dialect.kindOf(word) ?? (isLabel ? "labelName" : null);
}

function languageOf(dialect: Dialect): Extension {
  return StreamLanguage.define<Mode>({
    startState: () => ({ inComment: false }),
    token: (stream, mode) => token(stream, mode, dialect),
    languageData: { commentTokens: { line: "//", block: { open: "/*", close: "*/" } } },
  });
}

const graphLanguage = StreamLanguage.define({
  token(stream) {
    if (stream.eatSpace()) return null;
    if (stream.match(/^#.*/)) return "comment";
    if (stream.match(/^\.\w+/)) return "keyword";
    if (!stream.match(/^[^\s#<>{}(),=]+/)) stream.next();
    return /^\d+$/.test(stream.current()) ? "number" : /[-+~/]/.test(stream.current()) ? "typeName" : null;
  },
  languageData: { commentTokens: { line: "#" } },
});

const KINDS = ["comment", "meta", "string", "number", "keyword", "typeName", "labelName"] as const;

const colours = syntaxHighlighting(
  HighlightStyle.define(KINDS.map((kind) => ({ tag: tags[kind], class: `code-${kind}` }))),
);

export function highlightingFor(path: string): Extension {
  return [/\.g$/i.test(path) ? graphLanguage : languageOf(dialectOf(path)), colours];
}
