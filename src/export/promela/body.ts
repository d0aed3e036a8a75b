/** Writes a graph as labelled statements and jumps, with a step for each of the Model's wherever others can tell. */
import type { Expression, Statement, Transition } from "../../model/model.ts";
import { positionOf } from "../../source/span.ts";
import { refuse } from "./data.ts";
import type { Printer } from "./expressions.ts";
import { guardOf, isElse, needsEscape, type Option, optionsOf } from "./options.ts";
import type { Block, Outline } from "./outline.ts";
import { restOfRegion } from "./region.ts";
import type { Statements } from "./statements.ts";

interface Setting {
  readonly isHeld: boolean;
  /** Whether it is the body of an `unless`, whose escape is tested before each statement. */
  readonly isEscapable: boolean;
  /** The block that control falls into without a jump. */
  readonly next?: Block | "end";
}

export function indented(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`);
}

export function inComment(text: string): string {
  return text.replace(/\*\/|\/\*|\s/g, " ");
}

function braced(keyword: string, parts: readonly string[]): string {
  return parts.length > 1 ? `${keyword} { ${parts.join("; ")} }` : parts[0]!;
}

function labelled(labels: readonly string[], lines: readonly string[]): string[] {
  return [...labels.map((label) => `${label}:`), ...indented(lines)];
}

export class Body {
  /** The blocks that are jumped to, and so must be written with their label. */
  private readonly wanted = new Set<Block>();
  private readonly inlined = new Set<Block>();
  private readonly extras: string[] = [];
  private readonly fair = new Set<Statement>();
  private breaks = false;

  /** With `isStrict`, even a guard that is a step of its own could be noticed. */
  constructor(
    private readonly outline: Outline,
    private readonly printer: Printer,
    private readonly statements: Statements,
    private readonly isStrict: boolean,
  ) {}

  lines(): string[] {
    const { outline } = this;
    const all = outline.blocks;
    for (const { at } of all) {
      const isEscapable = needsEscape(this.statements, this.optionsAt(at));
      for (const each of isEscapable ? [] : outline.locations[at]!.transitions) {
        const last = outline.lastOf(each);
        if (last === each && outline.sequelOf(last)) this.inlined.add(outline.blockAt(last.target, true)!);
      }
    }
    const blocks = all.filter((block) => !this.inlined.has(block));
    const start = outline.blockAt(outline.type.start, false);
    if (!start) return indented(["skip"]);
    const written = blocks.map((block, index) => this.block(block, blocks[index + 1] ?? "end"));
    const opening = this.breaks || start !== blocks[0] ? [`  ${this.jumpTo(start)};`] : [];
    const lines = blocks.flatMap((block, index) => {
      const labels = block.isOptional && !this.wanted.has(block) ? [] : block.labels;
      const { inner, after } = written[index]!;
      // A label on the first statement of a sequence would be outside it.
      return block.isHeld
        ? indented(["atomic { skip;", ...labelled(labels, inner), `};${after}`])
        : labelled(labels, inner);
    });
    const body = [...this.extras, ...lines];
    if (!this.breaks)
      return [...(opening.length + this.extras.length > 0 ? [`  ${this.jumpTo(start)};`] : []), ...body];
    // Only `break` reaches the closing brace without a step.
    return [...opening, "  do :: skip;", ...body, "  break", "  od"];
  }

  private jumpTo(block: Block | undefined): string {
    if (block) this.wanted.add(block);
    else this.breaks = true;
    return block ? `goto ${block.labels[0]}` : "break";
  }

  private block({ at, isHeld }: Block, following: Block | "end"): { inner: string[]; after: string } {
    const options = this.optionsAt(at);
    const next = following === "end" || !following.isHeld ? following : undefined;
    const [only, second] = options;
    if (!only) return { inner: ["false;"], after: "" };
    if (second || only.transitions.length > 1) {
      const lines = this.choice(options, 0, options.length, {
        isHeld,
        isEscapable: false,
        next: next === "end" ? next : undefined,
      });
      return { inner: [...lines.slice(0, -1), `${lines.at(-1)};`], after: "" };
    }
    const { steps, jump, note, isFree } = this.option(
      only,
      only.transitions[0]!.guard,
      { isHeld, isEscapable: false, next },
      true,
    );
    // Spin takes a jump to a label on a d_step for a jump into it.
    const text = /^(atomic \{ )?d_step/.test(steps) ? `if :: ${steps} fi` : steps;
    const leaves = isHeld && isFree && this.mustStopAtOnce(only.transitions[0]!);
    return {
      inner: [`${text};${jump && !leaves ? ` ${jump};` : ""}${note}`],
      after: jump && leaves ? ` ${jump};` : "",
    };
  }

  /** Whether a jump after it, inside the atomic sequence, would be a place to rest. */
  private mustStopAtOnce(first: Transition): boolean {
    return this.outline.isInterruptible || this.statements.mayBeHandshake(this.runFrom(first).at(-1)!, "send");
  }

  private runFrom(first: Transition): Transition[] {
    const run = [first];
    for (;;) {
      const last = run.at(-1)!;
      const isInlined = last.control === "exclusive" && this.inlined.has(this.outline.blockAt(last.target, true)!);
      if (!isInlined) return run;
      run.push(this.outline.sequelOf(last)!);
    }
  }

  private optionsAt(at: number): Option[] {
    const { locations, isInterruptible } = this.outline;
    return optionsOf(locations[at]!.transitions, !this.isStrict && !isInterruptible);
  }

  /** The options from `from` to `to`. Those before are escapes. */
  private choice(options: readonly Option[], from: number, to: number, setting: Setting): string[] {
    if (needsEscape(this.statements, options, from, to)) {
      const cut = options.findIndex(
        (_, at) => at > from && at < to && options.slice(at, to).every(({ yieldsTo }) => yieldsTo >= at),
      );
      if (cut < 0) refuse("the priorities among these rendezvous", options[from]!.transitions[0]!.statement.span);
      const main = this.choice(options, cut, to, { ...setting, isEscapable: true, next: undefined });
      const handler = this.choice(options, from, cut, { ...setting, isEscapable: true, next: undefined });
      return ["{", ...indented(main), "} unless {", ...indented(handler), "}"];
    }
    const guards = options.map((_, index) =>
      index >= from && index < to ? guardOf(this.statements, options, index, from) : {},
    );
    const isPlain =
      guards.every(Boolean) &&
      !setting.isEscapable &&
      options.every(({ transitions }) => !transitions[0]!.communication);
    let lines: string[] = [];
    for (let index = from; index < to; index++) {
      const saysElse = !guards[index] || (isPlain && index === to - 1 && isElse(options, index) && !this.isStrict);
      const { steps, jump, note } = this.option(
        options[index]!,
        saysElse ? "else" : guards[index]!.guard,
        setting,
        false,
      );
      lines.push(`:: ${steps}${jump ? `; ${jump}` : ""}${note}`);
      if (saysElse && index < to - 1) lines = [":: if", ...lines.map((line) => `   ${line}`), "   fi"];
    }
    return ["if", ...lines, "fi"];
  }

  private option(
    { transitions }: Option,
    guard: Expression | "else" | undefined,
    { isHeld, isEscapable, next }: Setting,
    isAlone: boolean,
  ): { steps: string; jump?: string; note: string; isFree: boolean } {
    const { outline } = this;
    const first = transitions[0]!;
    const run = this.runFrom(first);
    const alternatives = transitions.map((each) => `:: ${this.parts(each, undefined, isEscapable).join("; ")}`);
    const opening =
      transitions.length > 1
        ? [...this.parts({ ...first, effects: [] }, guard, false), `if ${alternatives.join(" ")} fi`]
        : this.parts(first, guard, isEscapable);
    const parts = [...opening, ...run.slice(1).flatMap((each) => this.parts(each, each.guard, false))];
    const { target, control } = outline.lastOf(run.at(-1)!);
    const block = outline.blockAt(target, control !== "free");
    // The process would be seen at a jump inside the sequence, and not at its target. A sender gives up control
    // anyway, so its jump can stand outside.
    const isSeen = block?.isHeld === true && outline.isObserved(target) && this.mustStopAtOnce(first);
    const last = run.at(-1)!;
    if (isSeen && (isEscapable || last.communication?.kind !== "send" || !this.statements.isHandshake(last)))
      refuse("a label that can be seen in the middle of this atomic sequence", first.statement.span);
    const isFree = !block?.isHeld || isSeen;
    let jump = (block ?? "end") === next ? undefined : this.jumpTo(block);
    if (isHeld && isFree && !isAlone && this.statements.mayBeHandshake(last, "send"))
      refuse("a choice that ends an atomic sequence with a rendezvous", first.statement.span);
    if (isHeld && isFree && isEscapable) {
      // The escape would be tested once more at a jump out of the sequence.
      const label = outline.names.take("out");
      this.extras.push(`  atomic { skip; ${label}: skip; ${jump} };`);
      jump = `goto ${label}`;
    }
    const mark = first.fair === undefined ? "" : "/* fair */ ";
    const isRepeated = first.fair !== undefined && this.fair.size === this.fair.add(first.statement).size;
    if (isRepeated || run.slice(1).some(({ fair }) => fair !== undefined))
      refuse("this fair choice as one statement", first.statement.span);
    const note = this.note(first.statement, parts);
    if (isHeld) return { steps: mark + parts.join("; "), jump, note, isFree };
    return {
      steps: mark + braced("atomic", isFree ? parts : [...parts, jump!]),
      jump: isFree ? jump : undefined,
      note,
      isFree,
    };
  }

  private note({ text, span }: Statement, parts: readonly string[]): string {
    const bare = (words: string): string => words.replace(/[\s()]/g, "");
    const isSame = text === "" || bare(text) === bare(parts[0]!) || text.length > 80;
    return `  /* line ${positionOf(span).line}${isSame ? "" : `: ${inComment(text)}`} */`;
  }

  /** The statements of one transition, to be run atomically. */
  private parts(transition: Transition, guard: Expression | "else" | undefined, isEscapable: boolean): string[] {
    const { printer, statements, outline } = this;
    const { communication, control, statement } = transition;
    printer.span = statement.span;
    const isHandshake = statements.mayBeHandshake(transition);
    if (guard && isHandshake) refuse("a rendezvous with a condition", statement.span);
    const whole = guard && guard !== "else" && communication ? statements.readiness({ ...transition, guard }) : guard;
    const test = whole === undefined ? [] : [whole === "else" ? whole : printer.condition(whole)];
    const own = statements.of(transition);
    const acts = [...own, ...(control === "indivisible" ? restOfRegion(transition, outline, printer, statements) : [])];
    const isFragile = isEscapable || outline.isInterruptible || this.isStrict;
    if (isHandshake && acts.length > 1 && (communication!.kind === "send" || (isFragile && control !== "indivisible")))
      refuse("a rendezvous that has other effects in the same step", statement.span);
    const mustFuse = control === "indivisible" || (isFragile && acts.length + (this.isStrict ? test.length : 0) > 1);
    if (!mustFuse) return test.length + acts.length > 0 ? [...test, ...acts] : ["skip"];
    if (whole === "else") return [whole, `d_step { ${acts.join("; ")} }`];
    // Otherwise the second statement of the sequence would decide whether it can begin.
    const opening = test.length + own.length > 0 ? test : ["skip"];
    return [`d_step { ${[...opening, ...acts].join("; ")} }`];
  }
}
