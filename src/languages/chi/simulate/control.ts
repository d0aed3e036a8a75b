/**
 * Where a process stands, and where a step takes it: Chi's rules for actions, without data.
 *
 * A term is unfolded down to the atoms that could act first. Guards, choices and brackets are no steps, so they stay
 * in it until an action beneath them is taken. What can end without a step is followed at once by what comes next, as
 * one more alternative.
 */
import type { Expression, Process, Scope } from "../program.ts";

/** What must be passed on the way to an atom. */
export type Gate =
  | { readonly kind: "guard"; readonly condition: Expression; readonly wanted: boolean }
  /** A scope that gets its initial values only when something beneath it happens. */
  | { readonly kind: "entry"; readonly scope: Scope }
  /** `[p]`; and the way past something that may end without a step. */
  | { readonly kind: "lazy" | "ahead" };

export type Term =
  | { readonly kind: "done" }
  /** A `while` here is its test, an `emit` its predicate, and a scope the wish to be entered. */
  | { readonly kind: "atom"; readonly process: Process }
  /** After `first`, the sequence or loop `owner` goes on with its part number `next`. */
  | { readonly kind: "then"; readonly first: Term; readonly owner: Process; readonly next: number }
  | { readonly kind: "choice" | "parallel"; readonly parts: readonly Term[] }
  | { readonly kind: "gated"; readonly gate: Gate; readonly body: Term };

/** Whether a process is reached for certain, or only under a guard or past what may end without a step. */
type Way = "direct" | "tentative";

const DONE: Term = { kind: "done" };
const atom = (process: Process): Term => ({ kind: "atom", process });
const choice = (...parts: Term[]): Term => ({ kind: "choice", parts });
const gated = (gate: Gate, body: Term): Term => ({ kind: "gated", gate, body });
const guarded = (condition: Expression, wanted: boolean, body: Term): Term =>
  gated({ kind: "guard", condition, wanted }, body);

/** One change of control, and what must be done to the data with it. */
export class Change {
  /** Scopes that waited for the action, and are entered before it. */
  readonly released: Scope[] = [];
  /** Scopes that are reached, and entered after it. */
  readonly reached: Scope[] = [];
  /** Delays and waiting scopes that are reached, and so begin afresh. */
  readonly restarted: Process[] = [];

  arrive(process: Process, way: Way = "direct"): Term {
    switch (process.kind) {
      case "empty":
        return DONE;
      case "sequence":
        return this.resume(process, 0, way);
      case "choice":
        return { kind: "choice", parts: process.parts.map((part) => this.arrive(part, way)) };
      case "parallel":
        return parallel(process.parts.map((part) => this.arrive(part, way)));
      case "mode":
        return this.arrive(process.mode.body, way);
      case "delayable":
        return gated({ kind: "lazy" }, this.arrive(process.body, way));
      case "guard":
        return guarded(process.condition, true, this.arrive(process.body, "tentative"));
      case "emit":
        return choice(atom(process), this.arrive(process.body, way));
      case "loop":
        return { kind: "then", first: this.arrive(process.body, way), owner: process, next: 1 };
      case "star": {
        const first = gated({ kind: "ahead" }, this.arrive(process.body, "tentative"));
        return choice({ kind: "then", first, owner: process, next: 1 }, DONE);
      }
      case "while": {
        const round: Term = { kind: "then", first: atom(process), owner: process, next: 0 };
        return choice(guarded(process.condition, true, round), guarded(process.condition, false, atom(process)));
      }
      case "scope":
        return this.scope(process, way);
      case "delay":
        this.restarted.push(process);
        return atom(process);
      default:
        return atom(process);
    }
  }

  /** `acting` holds the atoms that act, and all terms above them. */
  after(term: Term, acting: ReadonlySet<Term>, wasGated = false): Term {
    switch (term.kind) {
      case "then":
        return this.follow(this.after(term.first, acting, wasGated), term.owner, term.next, "direct");
      case "choice":
        return this.after(term.parts.find((part) => acting.has(part))!, acting, wasGated);
      case "parallel":
        return parallel(
          term.parts.map((part) => {
            if (acting.has(part)) return this.after(part, acting, wasGated);
            return wasGated ? this.release(part) : part;
          }),
        );
      case "gated":
        if (term.gate.kind === "entry") this.released.push(term.gate.scope);
        return this.after(term.body, acting, true);
      default:
        return DONE;
    }
  }

  private scope(scope: Scope, way: Way): Term {
    if (scope.variables.length + scope.conditions.length + scope.hints.length === 0)
      return this.arrive(scope.body, way);
    (way === "direct" ? this.reached : this.restarted).push(scope);
    const body = this.arrive(scope.body, way);
    return way === "direct" ? body : gated({ kind: "entry", scope }, choice(atom(scope), body));
  }

  private resume(owner: Process, next: number, way: Way): Term {
    if (owner.kind === "while" && next === 0) return this.follow(this.arrive(owner.body, way), owner, 1, way);
    if (owner.kind !== "sequence") return this.arrive(owner, way);
    const first = this.arrive(owner.parts[next]!, way);
    return next + 1 < owner.parts.length ? this.follow(first, owner, next + 1, way) : first;
  }

  private follow(first: Term, owner: Process, next: number, way: Way): Term {
    if (first === DONE) return this.resume(owner, next, way);
    const then: Term = { kind: "then", first, owner, next };
    const beyond = endingsOf(first).map((gates) => {
      const rest = gated({ kind: "ahead" }, this.resume(owner, next, "tentative"));
      return gates.reduceRight((body, gate) => gated(gate, body), rest);
    });
    return beyond.length > 0 ? choice(then, ...beyond) : then;
  }

  /** The guards above this term have been passed by a part beside it, so its scopes wait no longer. */
  private release(term: Term): Term {
    if (term.kind === "then") return { ...term, first: this.release(term.first) };
    if ("parts" in term) return { ...term, parts: term.parts.map((part) => this.release(part)) };
    if (term.kind !== "gated" || term.gate.kind === "guard" || term.gate.kind === "ahead") return term;
    if (term.gate.kind !== "entry") return gated(term.gate, this.release(term.body));
    this.released.push(term.gate.scope);
    return this.release((term.body as Term & { kind: "choice" }).parts[1]!);
  }
}

function parallel(all: readonly Term[]): Term {
  const parts = all.flatMap((part) => (part.kind === "parallel" ? part.parts : part === DONE ? [] : part));
  return parts.length > 1 ? { kind: "parallel", parts } : (parts[0] ?? DONE);
}

/** The parts that go their own ways. */
export const threadsOf = (term: Term): readonly Term[] =>
  term.kind === "parallel" ? term.parts : term === DONE ? [] : [term];

/** If parallel parts come first in the term: those, and what is left when they have all ended. */
export function forkOf(term: Term): { parts: readonly Term[]; rest: Term } | undefined {
  if (term.kind === "parallel") return { parts: term.parts, rest: DONE };
  const fork = term.kind === "then" ? forkOf(term.first) : undefined;
  return fork && { parts: fork.parts, rest: { ...(term as Term & { kind: "then" }), first: fork.rest } };
}

/** The ways in which a term can end without a step, each as the guards and entries that it passes. */
export function endingsOf(term: Term): Gate[][] {
  switch (term.kind) {
    case "done":
      return [[]];
    case "gated": {
      const endings = endingsOf(term.body);
      return term.gate.kind === "lazy" || term.gate.kind === "ahead"
        ? endings
        : endings.map((gates) => [term.gate, ...gates]);
    }
    case "choice": {
      const endings = term.parts.flatMap(endingsOf);
      return endings.some((gates) => gates.length === 0) ? [[]] : endings;
    }
    case "parallel":
      return term.parts
        .map(endingsOf)
        .reduce((all, endings) => all.flatMap((first) => endings.map((second) => [...first, ...second])));
    default:
      return [];
  }
}

/** For each atom, the terms from the top down to it. */
export function pathsOf(term: Term, above: readonly Term[] = []): Term[][] {
  const path = [...above, term];
  if (term.kind === "atom") return [path];
  if (term.kind === "then") return pathsOf(term.first, path);
  if (term.kind === "gated") return pathsOf(term.body, path);
  return term.kind === "done" ? [] : term.parts.flatMap((part) => pathsOf(part, path));
}

/** Equal for equal terms. `idOf` numbers the nodes of the program. */
export function keyOf(term: Term, idOf: (node: object) => number): string {
  switch (term.kind) {
    case "done":
      return "";
    case "atom":
      return `${idOf(term.process)}`;
    case "then":
      return `(${keyOf(term.first, idOf)};${idOf(term.owner)}.${term.next})`;
    case "gated": {
      const { gate } = term;
      const detail = gate.kind === "guard" ? `${gate.wanted}${idOf(gate.condition)}` : gate.kind;
      return `${detail}${gate.kind === "entry" ? idOf(gate.scope) : ""}>${keyOf(term.body, idOf)}`;
    }
    default:
      return `(${term.parts.map((part) => keyOf(part, idOf)).join(term.kind === "choice" ? "|" : "&")})`;
  }
}
