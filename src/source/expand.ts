import { MAX_NESTING } from "./limits.ts";
import { BUILT_IN, type Macro, type Macros } from "./macros.ts";
import type { Reporter } from "./reporter.ts";
import type { RawToken } from "./scan.ts";
import { type Edge, type Item, mergeEdges, startOf } from "./spacing.ts";
import { joinSpans, positionOf, type SourceFile, type Span } from "./span.ts";
import { substitute, trimEdges } from "./substitute.ts";

/** Hears of what leaves no token behind, for an editor. */
export interface Listener {
  expanded(macro: Macro, name: RawToken): void;
  included(file: SourceFile, span: Span): void;
}

export interface Header extends SourceFile {
  /** It is used even if a file of its name can be found. */
  readonly overrides: boolean;
}

/** What all expansions of one run share. */
export interface Environment {
  readonly macros: Macros;
  readonly reporter: Reporter;
  readonly listener?: Listener;
  /** Present if the language is C++: the header of this name that is built in, if any. */
  readonly cppHeader?: (name: string) => Header | undefined;
  /** The next value of `__COUNTER__`. */
  counter: number;
}

/** Where tokens come from once the pending expansions are used up. */
export interface TokenSource {
  /** Inside a macro's arguments, the end of an included file is the end. */
  next(inArguments: boolean): RawToken | undefined;
  nextIsBracket(): boolean;
}

interface Frame {
  readonly items: readonly Item[];
  at: number;
  readonly macro?: Macro;
}

/**
 * Expands macros and rescans the result (C99 6.10.3.4). The macros of the open frames are the hide set: a name read
 * while its macro is among them is frozen for good.
 */
export class Expander {
  private readonly frames: Frame[] = [];
  private readonly environment: Environment;
  private readonly source: TokenSource | undefined;
  private readonly depth: number;

  constructor(environment: Environment, input: TokenSource | readonly Item[], depth = 0) {
    this.environment = environment;
    this.depth = depth;
    if ("next" in input) this.source = input;
    else this.frames.push({ items: input, at: 0 });
  }

  /** The next item of fully expanded text. */
  next(): Item | undefined {
    const item = this.nextUnexpanded();
    if (typeof item !== "object" || item.kind !== "name" || item.frozen) return item;
    const macro = this.environment.macros.get(item.text);
    if (!macro) return BUILT_IN.has(item.text) ? this.enter([this.builtIn(item)], item) : item;
    if (!macro.parameters) return this.call(macro, item, item.span, []);
    if (!this.takeBracket()) return item;
    const { written, close } = this.readArguments(macro, item);
    const use = joinSpans(item.span, close.span);
    return this.checkCount(macro, written, use) ? this.call(macro, item, use, written) : "end";
  }

  nextUnexpanded(inArguments = false): Item | undefined {
    const frame = this.frames[this.frames.length - 1];
    if (!frame) return this.source?.next(inArguments);
    const item = frame.items[frame.at++];
    if (item === undefined) return this.leave();
    const hidden = typeof item === "object" && item.kind === "name" && this.environment.macros.get(item.text)?.active;
    return hidden ? { ...item, frozen: true } : item;
  }

  private enter(items: readonly Item[], name: RawToken, macro?: Macro): Edge {
    this.frames.push({ items, at: 0, macro });
    if (macro) macro.active = true;
    return startOf(name);
  }

  private leave(): Edge {
    const { macro } = this.frames.pop()!;
    if (macro) macro.active = false;
    return "end";
  }

  private call(macro: Macro, name: RawToken, use: Span, written: readonly Item[][]): Edge {
    this.environment.listener?.expanded(macro, name);
    const done: Item[][] = [];
    const expanded = (index: number): Item[] => {
      done[index] ??= this.expandArgument(written[index] ?? [], use);
      return done[index];
    };
    return this.enter(substitute({ macro, use, arguments: written, expanded }, this.environment.reporter), name, macro);
  }

  private expandArgument(written: readonly Item[], use: Span): Item[] {
    if (this.depth >= MAX_NESTING) {
      this.environment.reporter.fatal("nesting-too-deep", `macro calls are nested more than ${MAX_NESTING} deep`, use);
    }
    const inner = new Expander(this.environment, written, this.depth + 1);
    const items: Item[] = [];
    for (let item = inner.next(); item !== undefined; item = inner.next()) items.push(item);
    // The last item only marks the end of the argument itself.
    items.pop();
    return items;
  }

  /** Consumes the bracket that makes a name a call, if it comes next. */
  private takeBracket(): boolean {
    let skipped: Edge | undefined;
    let found: boolean | undefined;
    while (found === undefined) {
      const frame = this.frames[this.frames.length - 1];
      const item = frame?.items[frame.at];
      if (!frame) found = this.source?.nextIsBracket() ?? false;
      else if (typeof item === "object") found = item.text === "(";
      else skipped = mergeEdges(skipped, this.nextUnexpanded() as Edge);
    }
    if (found) this.nextUnexpanded(true);
    else if (skipped) this.frames.push({ items: [skipped], at: 0 });
    return found;
  }

  private readArguments(macro: Macro, name: RawToken): { written: Item[][]; close: RawToken } {
    const { reporter } = this.environment;
    const written: Item[][] = [[]];
    for (let depth = 0; ; ) {
      const item = this.nextUnexpanded(true);
      if (item === undefined) {
        return reporter.fatal("unterminated-macro-call", `this call of macro '${macro.name}' has no ')'`, name.span);
      }
      reporter.spend(1, name.span);
      if (typeof item === "object") {
        if (item.text === "(") depth++;
        else if (item.text === ")" && depth-- === 0) return { written: written.map(trimEdges), close: item };
        else if (item.text === "," && depth === 0 && !(macro.variadic && written.length === macro.parameters!.size)) {
          written.push([]);
          continue;
        }
      }
      written[written.length - 1]!.push(item);
    }
  }

  private checkCount(macro: Macro, written: readonly Item[][], use: Span): boolean {
    const wanted = macro.parameters!.size - Number(macro.variadic);
    const empty = written.length === 1 && written[0]!.length === 0;
    if (macro.variadic ? written.length >= wanted : written.length === wanted || (wanted === 0 && empty)) return true;
    const takes = `${macro.variadic ? "at least " : ""}${wanted} argument${wanted === 1 ? "" : "s"}`;
    const message = `macro '${macro.name}' takes ${takes}, but is given ${empty ? 0 : written.length}`;
    const notes = [{ message: `'${macro.name}' is defined here`, span: macro.span }];
    this.environment.reporter.error("macro-arguments", message, use, { notes });
    return false;
  }

  private builtIn(name: RawToken): RawToken {
    if (name.text === "__FILE__") return { ...name, kind: "string", text: JSON.stringify(name.span.file.path) };
    const value = name.text === "__LINE__" ? positionOf(name.span).line : this.environment.counter++;
    return { ...name, kind: "number", text: String(value) };
  }
}
