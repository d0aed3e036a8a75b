/** Tokens, after the directives `define, `ifdef and `include. */
import type { SourceFile, Span } from "../../../source/span.ts";
import { fail, LIMITS } from "../problem.ts";

export interface Token {
  readonly kind: "name" | "capital" | "keyword" | "number" | "string" | "sign" | "directive" | "end";
  readonly text: string;
  readonly span: Span;
}

const BLOCKS = "action actionvalue case function instance interface method module package par rule rules seq typeclass";
const KEYWORDS = new Set([
  ...BLOCKS.split(" ").flatMap((word) => [word, `end${word}`]),
  ..."begin end if else for while repeat return let match matches tagged default import export typedef".split(" "),
  ..."enum struct union deriving provisos type break continue clocked_by reset_by".split(" "),
]);
const KINDS = [undefined, "number", "name", "capital", "string", "directive", "sign", "sign"] as const;
const TOKEN = new RegExp(
  [
    /(\s+|\/\/.*|\/\*[\s\S]*?(?:\*\/|$))/,
    /((?:\d[\d_]*)?'[sS]?[bodhBODH] *[\w?]+|'[01]\b|\d\w*(?:\.\d\w*)?)/,
    /(\\?[a-z_$][\w$]*)/,
    /([A-Z][\w$]*)/,
    /("(?:\\.|[^"\\\n])*")/,
    /(`\w+)/,
    /(\\[-+*/%<>=!&|^~]+|\(\*(?!\))|(?<!\.)\*\))/,
    /(&&&|<->|<-|->|<=|>=|==|!=|&&|\|\||<<|>>|\*\*|::|\.\.|~\^|\^~|~&|~\||[\s\S])/,
  ]
    .map((part) => part.source)
    .join("|"),
  "gu",
);
const MAX_TOKENS = 2_000_000;

function scan(file: SourceFile): Token[] {
  const tokens: Token[] = [];
  for (const match of file.text.matchAll(TOKEN)) {
    const [text, start] = [match[0], match.index];
    const span = { file, start, end: start + text.length };
    const kind = KINDS[match.findIndex((group, index) => index > 0 && group !== undefined) - 1];
    if (text.startsWith("/*") && !text.includes("*/", 2))
      fail("syntax", "this comment has no closing */", { ...span, end: start + 2 });
    if (text === '"') fail("syntax", "this string is not closed on its line", span);
    // An escaped name is the same as the plain one, unless that is a keyword.
    const isEscaped = kind === "name" && text.startsWith("\\") && !KEYWORDS.has(text.slice(1));
    if (kind)
      tokens.push({ kind: KEYWORDS.has(text) ? "keyword" : kind, text: isEscaped ? text.slice(1) : text, span });
  }
  return tokens;
}

export interface Surroundings {
  /** Each is `NAME` or `NAME=VALUE`. */
  readonly defines: readonly string[];
  include(name: string, span: Span): SourceFile;
}

interface Macro {
  readonly parameters?: readonly string[];
  readonly body: readonly Token[];
}

/** The comma-separated lists in the brackets that the next token opens. */
function argumentsFrom(next: () => Token): Token[][] {
  const opener = next();
  if (opener.text !== "(") fail("syntax", "this macro needs its arguments, in brackets", opener.span);
  const lists: Token[][] = [[]];
  let depth = 0;
  for (let token = next(); token.text !== ")" || depth > 0; token = next()) {
    if (token.kind === "sign") depth += Number(/^[([{]$/.test(token.text)) - Number(/^[)\]}]$/.test(token.text));
    if (token.text === "," && depth === 0) lists.push([]);
    else lists.at(-1)!.push(token);
  }
  return lists;
}

function filled({ parameters, body }: Macro, next: () => Token, span: Span): readonly Token[] {
  if (!parameters) return body;
  const given = argumentsFrom(next);
  if (given.length !== parameters.length)
    fail("syntax", `this macro takes ${parameters.length} arguments, not ${given.length}`, span);
  const tokens: Token[] = [];
  for (const token of body) {
    for (const each of given[parameters.indexOf(token.text.replace(/^`/, ""))] ?? [token]) tokens.push(each);
    if (tokens.length > MAX_TOKENS) fail("too-large", "this expands to too much text", span);
  }
  return tokens;
}

export function lex(file: SourceFile, { defines, include }: Surroundings): Token[] {
  const macros = new Map<string, Macro>();
  for (const definition of defines) {
    const [name, ...value] = definition.split("=");
    macros.set(name!, { body: scan({ path: "<command line>", text: value.join("=") }) });
  }
  const output: Token[] = [];
  let work = 0;
  const expand = (tokens: readonly Token[], depth: number, use?: Span): void => {
    const branches: { isOn: boolean; wasOn: boolean; span: Span }[] = [];
    for (let at = 0; at < tokens.length; at++) {
      const token = tokens[at]!;
      const span = use ?? token.span;
      if (depth > LIMITS.nesting || ++work > MAX_TOKENS) fail("too-large", "this expands to too much text", span);
      const word = token.kind === "directive" ? token.text.slice(1) : undefined;
      const operand = (): Token => tokens[++at] ?? fail("syntax", `${token.text} needs something after it`, span);
      if (word === "ifdef" || word === "ifndef") {
        const isOn = macros.has(operand().text) === (word === "ifdef");
        branches.push({ isOn, wasOn: isOn, span });
      } else if (word === "else" || word === "elsif" || word === "endif") {
        const branch = branches.pop() ?? fail("syntax", `${token.text} has no \`ifdef before it`, span);
        const isOn = (word !== "elsif" || macros.has(operand().text)) && !branch.wasOn;
        if (word !== "endif") branches.push({ ...branch, isOn, wasOn: isOn || branch.wasOn });
      } else if (branches.some(({ isOn }) => !isOn)) continue;
      else if (word === undefined) output.push(use ? { ...token, span } : token);
      else if (word === "undef") macros.delete(operand().text);
      else if (word === "include") expand(scan(include(operand().text.slice(1, -1), span)), depth + 1);
      else if (word === "define") {
        const name = operand();
        const { text } = name.span.file;
        const lists = text[name.span.end] === "(" ? argumentsFrom(operand) : undefined;
        const parameters = lists?.map((list) => list[0]?.text ?? "");
        const end = name.span.end + /^(?:\\\n|.)*/.exec(text.slice(name.span.end))![0].length;
        const body: Token[] = [];
        while (at + 1 < tokens.length && tokens[at + 1]!.span.start < end) body.push(operand());
        macros.set(name.text, { parameters, body: body.filter((each) => each.text !== "\\") });
      } else {
        const macro = macros.get(word) ?? fail("unknown-name", `there is no macro ${token.text}`, span);
        expand(filled(macro, operand, span), depth + 1, span);
      }
    }
    if (branches[0]) fail("syntax", "this has no `endif", branches[0].span);
  };
  expand(scan(file), 0);
  const end = file.text.trimEnd().length;
  return [...output, { kind: "end", text: "", span: { file, start: end, end } }];
}
