/** Which names are types and templates: what C++ must know before it can be parsed. */
import type { Word } from "./cursor.ts";

export interface Vocabulary {
  readonly types: Set<string>;
  /** Of classes and aliases. */
  readonly templates: Set<string>;
  readonly functionTemplates: Set<string>;
}

const CLASS_KEYS = new Set(["class", "struct", "union", "enum"]);

/** `known`, with all that the tokens declare in any scope. The parameters of templates are left to `Shadows`. */
export function learn(tokens: readonly Word[], known: Vocabulary): Vocabulary {
  const types = new Set(known.types);
  const templates = new Set(known.templates);
  const functionTemplates = new Set(known.functionTemplates);
  for (let at = 0; at + 2 < tokens.length; at++) {
    const { text } = tokens[at]!;
    const next = tokens[at + 1]!;
    if (text === "template" && next.text === "<") {
      at = endOfAngles(tokens, at + 1);
      const first = tokens[at + 1]?.text ?? "";
      if (CLASS_KEYS.has(first) || first === "using") templates.add(tokens[at + 2]?.text ?? "");
      else functionTemplates.add(functionName(tokens, at + 1));
    } else if (CLASS_KEYS.has(text) || (text === "using" && tokens[at + 2]!.text === "=")) types.add(next.text);
    else if (text === "typedef") for (const name of typedefNames(tokens, at + 1)) types.add(name);
  }
  return { types, templates, functionTemplates };
}

function endOfAngles(tokens: readonly Word[], open: number): number {
  let depth = 0;
  let brackets = 0;
  for (let at = open; at < tokens.length; at++) {
    const { text } = tokens[at]!;
    if (text === "(" || text === ")") brackets += text === "(" ? 1 : -1;
    else if (brackets === 0 && text === "<") depth++;
    else if (brackets === 0 && (text === ">" || text === ">>")) depth -= text.length;
    if (depth <= 0 || text === ";" || text === "{") return at;
  }
  return tokens.length;
}

function functionName(tokens: readonly Word[], start: number): string {
  for (let at = start; at < tokens.length && !/^([;{]|template)$/.test(tokens[at]!.text); at++) {
    if (tokens[at]!.text === "<") at = endOfAngles(tokens, at);
    else if (tokens[at]!.text === "(") return tokens[at - 1]!.text;
  }
  return "";
}

function typedefNames(tokens: readonly Word[], start: number): string[] {
  const names: string[] = [];
  let depth = 0;
  for (let at = start; at + 1 < tokens.length && depth >= 0; at++) {
    const { kind, text } = tokens[at]!;
    const next = tokens[at + 1]!.text;
    if (text === "typedef" || (depth === 0 && text === ";")) break;
    if (depth === 0 && text === "<") at = endOfAngles(tokens, at);
    else if ("{([".includes(text)) depth++;
    else if ("})]".includes(text)) depth--;
    else if (kind === "name" && depth === 0 && ";,[".includes(next)) names.push(text);
    else if (kind === "name" && next === ")" && tokens[at - 1]!.text === "*") names.push(text);
  }
  return names;
}

/** Names that mean something else for a while: variables that are called like types, and parameters of templates. */
export class Shadows {
  private readonly blocks = [new Map<string, boolean>()];
  /** Parameters, which belong to the next block if there is one. */
  private pending = new Map<string, boolean>();

  /** For a block that opens here. */
  copy(): Shadows {
    const copy = new Shadows();
    copy.blocks[0] = new Map([...this.blocks, this.pending].flatMap((block) => [...block]));
    return copy;
  }

  declare(name: string, isType: boolean, isParameter: boolean): void {
    (isParameter ? this.pending : this.blocks.at(-1)!).set(name, isType);
  }

  /** Whether the name is a type, if it is shadowed. */
  isType(name: string): boolean | undefined {
    return this.pending.get(name) ?? this.blocks.findLast((block) => block.has(name))?.get(name);
  }

  open(): void {
    this.blocks.push(this.pending);
    this.pending = new Map();
  }

  /** If `more`, the braces were only an initialiser before a constructor's body. */
  close(more: boolean): void {
    const block = this.blocks.length > 1 ? this.blocks.pop() : undefined;
    this.pending = (more && block) || new Map();
  }

  endDeclaration(): void {
    this.pending.clear();
  }
}
