/** From a file of classic Chi to its checked program. */
import type { ReadSettings } from "../../../model/reading.ts";
import { type Diagnostic, hasErrors } from "../../../source/diagnostic.ts";
import { Files } from "../../../source/files.ts";
import type { Host } from "../../../source/host.ts";
import type { SourceFile, Span } from "../../../source/span.ts";
import type { Channel, Program, Variable } from "../program.ts";
import { didYouMean, Refusal } from "../refusal.ts";
import { isChi3 } from "../syntax/lex.ts";
import { parseFile, parseProperties, parseTerm } from "../syntax/parse.ts";
import type * as Tree from "../syntax/tree.ts";
import { Work } from "./context.ts";
import { doubtsAbout } from "./doubts.ts";
import { checkCount } from "./expressions.ts";
import { declareItems, rootContext } from "./items.ts";
import { Names } from "./names.ts";
import { checkProperties, checkShape } from "./properties.ts";
import { Frame, parametersOf } from "./scopes.ts";

export interface Checked {
  /** Absent if there is an error, or if the file only compares processes. */
  readonly program?: Open;
  /** One for each `//@ compare`. */
  readonly pairs?: readonly Pair[];
  readonly files: SourceFile[];
  readonly diagnostics: Diagnostic[];
}

/** A program with the parameters by which it meets its environment. */
export interface Open extends Program {
  readonly isModel: boolean;
  readonly shared: readonly Variable[];
  readonly ports: readonly (readonly Channel[])[];
}

export interface Pair {
  readonly name: string;
  readonly sides: readonly [Open, Open];
  readonly span: Span;
}

/** Never throws. If it is one side of a comparison, the properties of the file are left aside. */
export function checkedProgram(path: string, host: Host, settings: ReadSettings = {}, isSide = false): Checked {
  const [files, diagnostics]: [SourceFile[], Diagnostic[]] = [[], []];
  const file = new Files(host, []).open(path);
  const span = { file: "text" in file ? file : { path, text: "" }, start: 0, end: 0 };
  try {
    if (!("text" in file)) throw new Refusal(file.code, `cannot read '${path}': ${file.problem}`, span);
    files.push(file);
    if (isChi3(file)) {
      const suggestion = "Weft reads classic Chi, in which a process is written 'proc P() = |[ ... ]|'";
      throw new Refusal("chi-3", "this is Chi 3, which Weft does not read yet", span, suggestion);
    }
    const found = new FileChecker(span, settings, diagnostics).all(isSide);
    return hasErrors(diagnostics) ? { files, diagnostics } : { ...found, files, diagnostics };
  } catch (thrown) {
    return { files, diagnostics: [...diagnostics, diagnosticOf(thrown, span)] };
  }
}

/** For what stops the whole work: a refusal, or a program that outgrows a limit or the stack. */
export function diagnosticOf(thrown: unknown, span: Span): Diagnostic {
  if (thrown instanceof Refusal) return thrown.diagnostic;
  if (!(thrown instanceof RangeError)) throw thrown;
  const why = /stack/.test(thrown.message) ? "it is nested too deeply" : thrown.message;
  return new Refusal("too-large", `the model is too large: ${why}`, span).diagnostic;
}

class FileChecker {
  private readonly work: Work;
  private readonly items: readonly Tree.Item[];
  private readonly annotations: readonly Tree.Annotation[];
  private readonly given = new Map<string, Tree.Term>();

  constructor(
    private readonly span: Span,
    private readonly settings: ReadSettings,
    diagnostics: Diagnostic[],
  ) {
    const { formulas = [], propertyFiles = [], params = [] } = settings;
    const [items, annotations] = parseFile(span.file, diagnostics);
    const bare = formulas.map((file, at): Tree.Annotation => {
      const term = parseTerm(file, true);
      return { kind: "check", name: { text: `ltl_${at}`, span: term.span }, terms: [term], span: term.span };
    });
    this.work = new Work(new Names(), diagnostics);
    this.items = items;
    this.annotations = [...annotations, ...propertyFiles.flatMap(parseProperties), ...bare];
    for (const param of params) {
      const [, name, text] = /^([^=]*)=(.*)$/s.exec(param) ?? [];
      if (!name) throw new Refusal("bad-parameter", `--param needs NAME=VALUE, not '${param}'`, span);
      this.given.set(name.trim(), parseTerm({ path: `--param ${name}`, text: text! }, false));
    }
  }

  all(isSide: boolean): Pick<Checked, "program" | "pairs"> {
    const { work } = this;
    const annotations = isSide ? [] : this.annotations;
    declareItems(this.items, this.given, work);
    this.checkPropertyNames();
    const comparisons = annotations.filter(({ kind }) => kind === "compare");
    const top = work.attempt(() => this.top(comparisons.length === 0 || comparisons.length < annotations.length));
    const pairs = comparisons.flatMap((each) => work.attempt(() => this.pair(each)) ?? []);
    const program = top && work.attempt(() => this.expand(top, isSide ? "open" : "closed"));
    work.attempt(() => this.checkGivenNames());
    work.isTrial = true;
    for (const each of this.definitions) if (!work.used.has(each)) work.attempt(() => this.expand(each, "trial"));
    return { program, pairs };
  }

  private get definitions(): Tree.Definition[] {
    return this.items.flatMap((item) => (item.kind === "model" || item.kind === "proc" ? item : []));
  }

  private definition(name: string, span: Span): Tree.Definition {
    const found = this.definitions.find((each) => each.name.text === name);
    if (found) return found;
    const all = this.definitions.map((each) => each.name.text);
    throw new Refusal("unknown-name", `there is no model or process '${name}'`, span, didYouMean(name, all));
  }

  private top(isNeeded: boolean): Tree.Definition | undefined {
    const run = this.items.find(({ kind }) => kind === "xper");
    if (this.settings.top !== undefined) return this.definition(this.settings.top, this.span);
    if (run) return this.definition(run.name.text, run.name.span);
    const [model, other] = this.definitions.filter(({ kind }) => kind === "model");
    if (model && !other) return model;
    if (!isNeeded) return undefined;
    if (other) throw new Refusal("no-top", "the file has several models", other.name.span, "choose one with --top");
    throw new Refusal("no-top", "the file has no model", this.span, "write 'model M() = |[ ... ]|', or use --top");
  }

  private checkPropertyNames(): void {
    const taken = new Set(["deadlock", "assertions"]);
    for (const { name } of this.annotations) {
      const message = `there is already a property named '${name.text}'`;
      if (taken.has(name.text)) this.work.report(new Refusal("duplicate-name", message, name.span).diagnostic);
      taken.add(name.text);
    }
  }

  private checkGivenNames(): void {
    const roots = this.definitions.filter((each) => this.roots.has(each));
    const declared = [...this.items.filter(({ kind }) => kind === "const"), ...roots.flatMap(parametersOf)];
    const known = declared.flatMap(({ kind, name }) => (kind === "chan" ? [] : name.text));
    const unknown = roots.length > 0 ? [...this.given.keys()].find((name) => !known.includes(name)) : undefined;
    if (unknown === undefined) return;
    const message = `--param names '${unknown}', which is no parameter of the model and no constant`;
    throw new Refusal("bad-parameter", message, this.span, didYouMean(unknown, known));
  }

  private readonly roots = new Set<Tree.Definition>();

  private pair(annotation: Tree.Annotation): Pair {
    checkShape(annotation);
    const [left, right] = annotation.terms.map((term) => {
      if (term.kind === "name") return this.expand(this.definition(term.name, term.span), "open");
      if (term.kind === "call") return this.expand(this.definition(term.name.text, term.span), "open", term.values);
      throw new Refusal("syntax", "expected the name of a process", term.span);
    });
    return { name: annotation.name.text, sides: [left!, right!], span: annotation.span };
  }

  /** The values of its parameters, by name. `listed` are those of the `val` parameters, in order. */
  private argumentsOf(definition: Tree.Definition, listed?: readonly Tree.Term[]): Map<string, Tree.Term> {
    const { name } = definition;
    const run = this.items.find((item) => item.kind === "xper" && item.name.text === name.text);
    const values = listed ?? (run?.kind === "xper" ? run.values : undefined);
    const takers = parametersOf(definition).filter(({ kind }) => (listed ? kind === "val" : kind !== "chan"));
    if (values) checkCount(name.text, values.length, takers.length, values[0]?.span ?? (run ?? name).span);
    return new Map([...(values ?? []).map((value, at) => [takers[at]!.name.text, value] as const), ...this.given]);
  }

  /** A `trial` only looks for errors in a process that nothing uses. */
  private expand(definition: Tree.Definition, use: "closed" | "open" | "trial", listed?: readonly Tree.Term[]): Open {
    const { work } = this;
    const frame = new Frame({ ...rootContext(work), open: [definition] }, work.globals);
    const { typer, variables, channels, instance } = frame.context;
    const values = use === "trial" ? undefined : this.argumentsOf(definition, listed);
    const [shared, ports]: [Variable[], (readonly Channel[])[]] = [[], []];
    work.used.add(definition);
    if (values) this.roots.add(definition);
    for (const parameter of parametersOf(definition)) {
      const { text, span } = parameter.name;
      frame.bind(parameter.name, (name) => {
        if (parameter.kind === "chan") {
          const ends = frame.channels(parameter, name);
          ports.push(ends.channels);
          return ends;
        }
        const [type, term] = [typer.dataType(parameter.type), values?.get(text) ?? parameter.value];
        if (parameter.kind === "val" && term)
          return frame.copy(parameter, name, type, typer.as(term, type), definition.body);
        if (parameter.kind === "val" && values)
          throw new Refusal("bad-parameter", `'${text}' has no value`, span, `give it one with --param ${text}=VALUE`);
        const entity = frame.variable(parameter, name, type, term && typer.as(term, type));
        if (!term) shared.push(variables.at(-1)!);
        return entity;
      });
    }
    const body = frame.finish(definition.body);
    instance.assignNames();
    const [checks, measures] = checkProperties(use === "closed" ? this.annotations : [], frame.context);
    const { name } = definition;
    const program = { name: name.text, variables, channels, body, checks, measures, span: name.span, shared, ports };
    for (const doubt of values ? doubtsAbout(program, shared) : []) work.report(doubt);
    return { ...program, isModel: definition.kind === "model" };
  }
}
