/** The tree-sitter grammar, and its trees as plain data. */
import type { Parser, TreeCursor } from "web-tree-sitter";
import { joinSpans, type Span } from "../../../../source/span.ts";
import { closest } from "../../../../source/suggest.ts";
import { MAX_DEPTH, refuse, tooDeep } from "../refusal.ts";
import { NAME, type Piece, VALUE, verbatim } from "./pieces.ts";

/** The build ships the grammar, and says where. */
declare const WEFT_CPP_GRAMMAR: string | undefined;

let parser: Parser | undefined;
let loading: Promise<void> | undefined;

/** Must have finished before anything is read. */
export function loadParser(): Promise<void> {
  loading ??= load();
  return loading;
}

async function load(): Promise<void> {
  const { Language, Parser } = await import("web-tree-sitter");
  const grammar =
    typeof WEFT_CPP_GRAMMAR === "string"
      ? WEFT_CPP_GRAMMAR
      : import.meta.resolve("tree-sitter-cpp/tree-sitter-cpp.wasm");
  await Parser.init();
  parser = new Parser().setLanguage(await Language.load(new URL(grammar, import.meta.url)));
}

/** A node with no children is one piece. */
export class Node {
  readonly type: string;
  /** Its role in its parent, if the grammar names one. */
  readonly field: string | null;
  readonly named: boolean;
  readonly children: Node[] = [];
  first!: Piece;
  last!: Piece;

  constructor(type: string, field: string | null, named: boolean) {
    this.type = type;
    this.field = field;
    this.named = named;
  }

  get span(): Span {
    return joinSpans(this.first.span, this.last.span);
  }

  /** The children that are not punctuation or keywords. */
  get parts(): Node[] {
    return this.children.filter((child) => child.named);
  }

  get(field: string): Node | undefined {
    return this.children.find((child) => child.field === field);
  }

  find(type: string): Node | undefined {
    return this.children.find((child) => child.type === type);
  }
}

export function parse(pieces: readonly Piece[], templates: Iterable<string> = []): Node {
  if (!parser) throw new Error("the C++ grammar has not been loaded");
  const text = pieces.map(({ spelling }) => spelling).join("\n");
  // A misspelt type was taken for a value. If all else is well, it is better reported as an unknown name.
  const root = treeOf(text, pieces) ?? treeOf(text.replaceAll(VALUE, NAME), pieces);
  if (root) return root;
  const at = faultIn(text);
  refuseUnknownTemplate(pieces.slice(Math.max(0, at - 6), at + 2), templates);
  const piece = pieces[at];
  if (!piece) refuse("syntax-error", "unexpected end of the text", pieces.at(-1)!.span);
  const before = pieces[at - 1]?.span;
  const newLine =
    before?.file === piece.span.file && before.file.text.slice(before.end, piece.span.start).includes("\n");
  const extra = newLine ? { suggestion: "is a ';' missing before it?" } : {};
  return refuse("syntax-error", `unexpected '${piece.text}'`, piece.span, extra);
}

/** Parses the pieces between some spellings that make one declaration of them. */
export function parseBetween(before: string, pieces: readonly Piece[], after: string, span: Span): Node {
  const made = (words: string): Piece[] => words.split(" ").map((text) => verbatim({ text, span }));
  return parse([...made(before), ...pieces, ...made(after)]).parts[0]!;
}

/** The body of a class or a function, with what may have been left out of it. */
export function filledIn(body: Node): Node {
  const pieces = body.first.inside?.();
  if (!pieces?.length) return body;
  const [before, after] = body.type === "compound_statement" ? [`int ${NAME} ( ) {`, "}"] : [`struct ${NAME} {`, "} ;"];
  return parseBetween(before, pieces, after, body.span).get("body")!;
}

/** The `<` after a misspelt template was taken for less-than. */
function refuseUnknownTemplate(near: readonly Piece[], templates: Iterable<string>): void {
  const at = near.findLastIndex(({ name }, index) => name && near[index + 1]?.text === "<");
  if (at < 0 || !near.slice(at + 2).some(({ text, isType }) => isType || text === ">")) return;
  const { text, span } = near[at]!;
  const meant = closest(text, templates);
  refuse(
    "unknown-name",
    `'${text}' is not a known template`,
    span,
    meant ? { suggestion: `did you mean '${meant}'?` } : {},
  );
}

function treeOf(text: string, pieces: readonly Piece[]): Node | undefined {
  parser!.reset();
  const tree = parser!.parse(text, null, { progressCallback: ({ hasError }) => hasError });
  if (!tree) return undefined;
  const cursor = tree.walk();
  try {
    const progress = { taken: 0 };
    const root = tree.rootNode.hasError ? undefined : copy(cursor, pieces, progress, 0);
    // A tree whose leaves are not the pieces, one for one, would put the wrong names in them.
    return progress.taken === pieces.length ? root : undefined;
  } finally {
    cursor.delete();
    tree.delete();
  }
}

/** The nodes whose own leaves are not pieces, and how many pieces they are. */
const WHOLES = new Map([
  ["user_defined_literal", 1],
  ["string_literal", 1],
  ["pure_virtual_clause", 3],
]);

function copy(cursor: TreeCursor, pieces: readonly Piece[], progress: { taken: number }, depth: number): Node {
  const { language } = parser!;
  const id = cursor.nodeTypeId;
  const type = language!.types[id] ?? "";
  const node = new Node(type, cursor.currentFieldName, cursor.nodeIsNamed);
  node.first = pieces[progress.taken]!;
  if (depth > 2 * MAX_DEPTH) tooDeep(node.first.span);
  if (WHOLES.has(type) || !cursor.gotoFirstChild()) progress.taken += WHOLES.get(type) ?? 1;
  else {
    do node.children.push(copy(cursor, pieces, progress, depth + 1));
    while (cursor.gotoNextSibling());
    cursor.gotoParent();
  }
  node.last = pieces[progress.taken - 1]!;
  return node;
}

/** The first piece that no reading can take. The tree only shows how the parser recovered, so its log is followed. */
function faultIn(text: string): number {
  let furthest = 0;
  let stuck = false;
  parser!.reset();
  parser!.setLogger((message) => {
    stuck ||= message.startsWith("resume");
    const [, row, column] = (!stuck && /^process .*row:(\d+), col:(\d+)/.exec(message)) || [];
    if (row) furthest = Math.max(furthest, Number(row) + Math.sign(Number(column)));
  });
  parser!.parse(text, null, { progressCallback: () => stuck })?.delete();
  parser!.setLogger(null);
  return furthest;
}
