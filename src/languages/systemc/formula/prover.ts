/** Asks Z3 about terms, each time with a fixed effort. */
import { type Answer, Session, type Z3 } from "../../../symbolic/z3.ts";
import { and, conjuncts, FALSE, isQuantifier, mentions, not, type Term, TRUE } from "./logic.ts";
import { Writer } from "./smtlib.ts";

/** In the solver's steps: for tidying a formula, for a step of an induction, and for a user's question. */
export const EFFORT = { tidy: 30_000, induction: 1_500_000, question: 20_000_000 };

export class Prover {
  private readonly session: Session;
  private readonly writer = new Writer();
  private readonly answers = new Map<Term, boolean>();

  constructor(z3: Z3) {
    this.session = new Session(z3);
  }

  /** If it is satisfiable, with values for the terms to `show`. */
  check(condition: Term, effort: number, show: readonly Term[] = []): { answer: Answer; values: string[] } {
    const { session, writer } = this;
    if (condition === FALSE) return { answer: "unsat", values: [] };
    session.tell(
      `(push)\n${writer.declarations([condition, ...show]).join("\n")}\n(assert ${writer.write(condition)})`,
    );
    const answer = session.check("(check-sat)", effort);
    const values = (answer === "sat" ? show : []).map((term) =>
      session.ask(`(eval ${writer.write(term)} :completion true)`).replace(/[\s()]/g, ""),
    );
    session.tell("(pop)");
    return { answer, values };
  }

  /** Cheaply, from the facts without quantifiers. False says nothing. */
  entails(facts: readonly Term[], claim: Term): boolean {
    if (claim === TRUE) return true;
    const doubt = and(...facts.flatMap(conjuncts).filter((fact) => !mentions(fact, isQuantifier)), not(claim));
    if (!this.answers.has(doubt)) this.answers.set(doubt, this.check(doubt, EFFORT.tidy).answer === "unsat");
    return this.answers.get(doubt)!;
  }

  close(): void {
    this.session.close();
  }
}
