/** Variables that last as long as the program. */
import type { Span } from "../../../../source/span.ts";
import * as make from "../build.ts";
import type { Statement, Variable } from "../core.ts";
import { refuseTwice } from "../names/declare.ts";
import { variableDefinition } from "../names/definitions.ts";
import { resolveType } from "../names/resolve.ts";
import { type Global, type Local, Scope } from "../names/scope.ts";
import { coreType } from "../names/types.ts";
import { type Name, spellName } from "../parse/syntax.ts";
import { onBehalfOf, refuse } from "../refusal.ts";
import { Frame } from "./frame.ts";
import { localValue } from "./names.ts";
import { stored, type Value } from "./value.ts";
import { type Made, makeVariable } from "./variables.ts";

export class Globals {
  /** The values of constants, local ones too. */
  readonly known = new Map<Variable, bigint>();
  private readonly locals = new Map<Global, Local>();
  /** Those with a `name` are initialised in the order of the text, after the others. */
  private readonly made: (Made & { readonly name?: Name })[] = [];
  private readonly guards: Variable[] = [];

  value(declared: Global, from: Scope, span: Span): Value {
    const local = this.locals.get(declared) ?? this.define(declared, span);
    if (!local) {
      const { name, type } = declared.syntax;
      if (!from.frame?.unevaluated) refuse("undefined", `'${spellName(name)}' is declared but not defined`, span);
      const resolved = resolveType(type, declared.scope);
      return stored(resolved, make.variablePlace(make.temporary(coreType(resolved), span), span));
    }
    // The constants of classes and of the library need no storage.
    return local.known && hasNoStorage(declared) ? local.known : localValue(local, from, span);
  }

  /** Nothing, if it is only declared. */
  define(declared: Global, span: Span): Local | undefined {
    const definition = this.locals.has(declared) ? undefined : variableDefinition(declared);
    if (!definition) return this.locals.get(declared);
    const earlier = this.locals.get(definition);
    if (earlier) return earlier;
    const { syntax } = definition;
    const { world } = definition.scope;
    this.refuseRival(definition);
    const announce = (local: Local): void => void this.locals.set(declared, local).set(definition, local);
    const scope = Scope.inFrame(definition.scope, new Frame());
    const work = (): Made => world.deeper(span, () => makeVariable(syntax, scope, true, announce));
    const made = onBehalfOf(span, () => spellName(syntax.name), work);
    const value = this.known.get(made.local.variable);
    if (value !== undefined) world.noteConstant(syntax.name, [scope.prefix], value);
    const isEarly = syntax.name.unit === 0 || made.start.every(isConstantData);
    if (!made.local.known || !hasNoStorage(declared))
      this.made.push({ ...made, name: isEarly ? undefined : syntax.name });
    return made.local;
  }

  private refuseRival(global: Global): void {
    const { scope, syntax } = global;
    if (!scope.isNamespace) return;
    const rival = scope.entities.get(spellName(syntax.name))?.find((other) => {
      if (other.kind !== "global" || other === global || variableDefinition(other) !== other) return false;
      return (
        scope.world.isVisible(other, syntax.name, false) && scope.world.isVisible(global, other.syntax.name, false)
      );
    });
    if (rival?.kind === "global") refuseTwice(rival.syntax.name, syntax.name.span);
  }

  /** Gives what runs at the declaration of a static local. */
  addStatic(made: Made): Statement[] {
    const { local, start, end } = made;
    if (start.every(isConstantData) && end.length === 0) {
      this.made.push(made);
      return [];
    }
    const { span, name } = local.variable;
    const guard: Variable = { name: `${name} is made`, type: make.BIT, span, global: true, constant: false };
    const isMade = make.read(guard, span);
    this.guards.push(guard);
    // It is not constant to those who look before its declaration has run.
    Object.assign(local.variable, { constant: false });
    this.made.push({ local, start: [], end: end.length > 0 ? [make.when(isMade, end)] : [] });
    return [
      make.when(isMade, [], [...start, make.assign(make.variablePlace(guard, span), make.integer(1, make.BIT, span))]),
    ];
  }

  finish(): { variables: Variable[]; start: Statement[]; end: Statement[] } {
    const position = ({ name }: { name?: Name }): number => (name ? name.unit * 2 ** 32 + name.order : 0);
    const all = this.made.toSorted((a, b) => position(a) - position(b));
    return {
      variables: [...all.map(({ local }) => local.variable), ...this.guards],
      start: all.flatMap(({ start }) => start),
      end: all.toReversed().flatMap(({ end }) => end),
    };
  }
}

function hasNoStorage({ scope, syntax }: Global): boolean {
  return (scope.class !== undefined && syntax.initialiser !== undefined) || syntax.name.unit === 0;
}

function isConstantData(statement: Statement): boolean {
  if (statement.kind !== "assign") return statement.kind === "zero";
  return ["integer", "double", "text", "null", "function"].includes(statement.value.kind);
}
