/** An incremental solver for conditions over bit-vector terms. */
import { eq, FALSE, input, literal, type Term, TRUE } from "../model/bits/terms.ts";
import { substitution } from "../model/bits/walk.ts";
import { Definitions } from "./smtlib.ts";
import { Session, SolverFailure, type Z3 } from "./z3.ts";

/** Pauses now and then, so that other work can have a turn, or all of it can be stopped. */
export type Work<Result> = Generator<void, Result, void>;

/** The values of terms, given those of their inputs. */
export type Valuation = (term: Term) => bigint;

const FIRST_EFFORT = 2_000_000;
/** Each gets a tenth more, and the last nearly as much as the solver can count. */
const MAX_TRIES = 72;

export function valuationOf(values: ReadonlyMap<Term, bigint>): Valuation {
  const constantOf = substitution((each) => literal(each.width, values.get(each) ?? 0n));
  return (term) => constantOf(term).value;
}

export class Solver {
  private readonly session: Session;
  private readonly definitions: Definitions;
  private readonly switches = new Map<Term, string>();
  private assumed: readonly Term[] = [];

  constructor(z3: Z3) {
    this.session = new Session(z3);
    this.definitions = new Definitions((name, sort, body) =>
      this.session.tell(body ? `(define-fun ${name} () ${sort} ${body})` : `(declare-const ${name} ${sort})`),
    );
    // For finite domains Z3 goes straight to its SAT solver, which answers such questions two to ten times as fast.
    this.session.tell("(set-option :produce-unsat-cores true)(set-logic QF_FD)");
    // Otherwise each model would hold every definition.
    this.session.tell("(set-option :model.user_functions false)(set-option :model.compact false)");
  }

  /** How many different conditions have been assumed. Each makes later checks a little slower. */
  get clutter(): number {
    return this.switches.size;
  }

  assert(condition: Term): void {
    if (condition !== TRUE) this.session.tell(`(assert ${this.definitions.nameOf(condition)})`);
  }

  /** A new input that equals the term. What is built on it does not make the solver read the term again. */
  alias(term: Term): Term {
    if (term.operands.length === 0) return term;
    const alias = input(term.width);
    this.assert(eq(alias, term));
    return alias;
  }

  /** Whether the conditions can all hold, with what has been asserted. */
  *allows(conditions: readonly Term[]): Work<boolean> {
    const answer = yield* this.mayAllow(conditions, MAX_TRIES);
    if (answer === undefined) throw new SolverFailure("the solver gave up");
    return answer;
  }

  /** The same, or nothing after so many tries of about a second. */
  *mayAllow(conditions: readonly Term[], tries: number): Work<boolean | undefined> {
    this.assumed = conditions.filter((condition) => condition !== TRUE);
    if (conditions.includes(FALSE)) return false;
    const command = `(check-sat-assuming (${this.assumed.map((each) => this.switchFor(each)).join(" ")}))`;
    // What the solver has learnt stays for the next try.
    for (let tried = 0; tried < tries; tried++) {
      yield;
      const answer = this.session.check(command, Math.round(FIRST_EFFORT * 1.1 ** tried));
      if (answer !== "unknown") return answer === "sat";
    }
    return undefined;
  }

  /** After a yes: values for these inputs. */
  values(inputs: readonly Term[]): Map<Term, bigint> {
    const known = inputs.filter((each) => each.operator === "input" && this.definitions.has(each));
    if (known.length === 0) return new Map();
    const answer = this.session.ask(`(get-value (${known.map((each) => this.definitions.nameOf(each)).join(" ")}))`);
    const values = answer.match(/#[xb][0-9a-f]+|true|false/g)!;
    return new Map(known.map((each, at) => [each, numberOf(values[at]!)]));
  }

  /** After a no: some of the conditions that are already too many. */
  core(): Set<Term> {
    if (this.assumed.includes(FALSE)) return new Set([FALSE]);
    const names = new Set(this.session.ask("(get-unsat-core)").match(/a\d+/g));
    return new Set(this.assumed.filter((condition) => names.has(this.switches.get(condition)!)));
  }

  close(): void {
    this.session.close();
  }

  private switchFor(condition: Term): string {
    if (!this.switches.has(condition)) {
      const name = `a${this.switches.size}`;
      this.session.tell(`(declare-const ${name} Bool)(assert (=> ${name} ${this.definitions.nameOf(condition)}))`);
      this.switches.set(condition, name);
    }
    return this.switches.get(condition)!;
  }
}

function numberOf(text: string): bigint {
  return text.startsWith("#") ? BigInt(`0${text.slice(1)}`) : BigInt(text === "true");
}
