/** The rules of `../rules.ts` for actions, for all values at once: each step comes with the condition for it. */
import {
  all,
  binary,
  type Expression,
  FALSE,
  holds,
  load,
  not,
  some,
  substituted,
  TRUE,
  type Variable,
} from "../expression.ts";
import { edgesBetween } from "../facts.ts";
import { hidden, isBlocked, isCancel, type Mark, soleName, uncancelled } from "../marks.ts";
import { fail } from "../problem.ts";
import { around, continued, DONE, merged, rebuilt, resultOf, type Term } from "../term.ts";
import { wakings } from "./wakings.ts";

const MAX_GROUP_LENGTH = 200;
const MAX_GROUPED = 10_000;

export type Writes = ReadonlyMap<Variable, Expression>;

export interface Action {
  /** Never undefined. */
  readonly guard: Expression;
  readonly marks: readonly Mark<Expression>[];
  /** All at once, from the values before the step. */
  readonly writes: Writes;
  readonly sources: readonly Term[];
  readonly failure?: Term;
}

export interface Offer extends Action {
  readonly next: Term;
}

export function when<Item extends { readonly guard: Expression }>(guard: Expression, items: readonly Item[]): Item[] {
  return guard === FALSE ? [] : items.map((item) => ({ ...item, guard: all(guard, item.guard) }));
}

export const anyOf = (items: readonly { readonly guard: Expression }[]): Expression =>
  some(items.map(({ guard }) => guard));

/** Whether some of a duration is left. */
export function isRunning({ value }: Term): Expression {
  if (value!.kind === "constant") return value!.value! > 0 ? TRUE : FALSE;
  return holds(binary(">", value!, FALSE));
}

export const isSettled = ({ target, value }: Term): Expression => binary("===", load(target!), value!);

/** One list or the other, neither of which is made in vain. */
export function either<Item extends { readonly guard: Expression }>(
  condition: Expression,
  then: () => Item[],
  otherwise: () => Item[] = () => [],
): Item[] {
  return [
    ...(condition === FALSE ? [] : when(condition, then())),
    ...(condition === TRUE ? [] : when(not(condition), otherwise())),
  ];
}

const silent = (source: Term, next = DONE): Offer => ({
  guard: TRUE,
  marks: [],
  writes: new Map(),
  next,
  sources: [source],
});

export function offersOf(term: Term): Offer[] {
  const condition = term.value ? holds(term.value) : TRUE;
  const [first, second] = [() => offersOf(term.first!), () => offersOf(term.second!)];
  const inside = (wrap: typeof around): Offer[] => first().map((each) => ({ ...each, next: wrap(term, each.next) }));
  const ending = (): Offer[] => [silent(term)];
  switch (term.kind) {
    case "done":
    case "deadlock":
    case "event":
      return [];
    case "skip":
    case "idle":
      return ending();
    case "cancel":
      return [{ ...silent(term), marks: [{ name: "cancel" }] }];
    case "assign":
      return [assignment(term, DONE)];
    case "follow":
      return when(not(isSettled(term)), [assignment(term, term)]);
    case "delay":
      return when(not(isRunning(term)), ending());
    case "call":
      return offersOf(term.callee!.body);
    case "any":
      return first();
    case "if":
      return either(condition, first, second);
    case "wait":
      return either(condition, first);
    case "assert":
      return either(condition, first, () => [{ ...silent(term, term.first), failure: term }]);
    case "while":
      return either(condition, () => inside(continued), ending);
    case "sequence":
    case "repeat":
      return inside(continued);
    case "star":
      return [...inside(continued), ...ending()];
    case "choice":
      return [...first(), ...second()];
    case "emit":
    case "urgent":
      return when(condition, inside(around));
    case "block":
      return inside(around).filter((offer) => !isBlocked(term, offer));
    case "hide":
      return inside(around).map((offer) => hidden(term, offer));
    case "group":
      return grouped(term);
    case "timeout":
      return either(isRunning(term), first, second);
    case "watchdog": {
      const watched = (offer: Offer): Offer =>
        isCancel(offer) || offer.next === DONE ? uncancelled(offer) : { ...offer, next: rebuilt(term, offer.next) };
      return either(isRunning(term), () => first().map(watched), second);
    }
    default:
      return interleaved(term, first(), second());
  }
}

function assignment(source: Term, next: Term): Offer {
  const [variable, value, name] = [source.target!, source.value!, source.name];
  const marks = [name ? { name } : { variable, value }];
  return { ...silent(source, next), marks, writes: new Map([[variable, value]]) };
}

function interleaved(term: Term, left: readonly Offer[], right: readonly Offer[]): Offer[] {
  const { kind } = term;
  const beside = (offer: Offer, other: Term, join: (rest: Term) => Term): Offer[] =>
    told(other, offer.writes).map(({ guard, next }) => ({
      ...offer,
      guard: all(offer.guard, guard),
      next: join(next),
    }));
  const lefts = left.flatMap((offer) => beside(offer, term.second!, (rest) => merged(term, offer.next, rest)));
  if (kind === "leftMerge") return lefts;
  const pairs = communications(term, left, right).map(({ action, one, other }) => ({
    ...action,
    next: merged(term, one.next, other.next),
  }));
  if (kind === "communicate") return pairs;
  const rights = right.flatMap((offer) => beside(offer, term.first!, (rest) => merged(term, rest, offer.next)));
  return [...lefts, ...when(kind === "disrupt" ? not(anyOf(left)) : TRUE, rights), ...pairs];
}

export function communications<Each extends Action>(
  term: Term,
  left: readonly Each[],
  right: readonly Each[],
): { action: Each; one: Each; other: Each }[] {
  const together = (a: Each, b: Each): Each[] => {
    const name = resultOf(term, soleName(a), soleName(b));
    if (!name) return [];
    const [guard, writes] = [all(a.guard, b.guard), new Map([...a.writes, ...b.writes])];
    return [{ ...a, guard, marks: [{ name }], writes, sources: [...a.sources, ...b.sources] }];
  };
  const partners = term.communications?.length ? right.filter(soleName) : [];
  return left
    .filter(soleName)
    .flatMap((one) =>
      partners.flatMap((other) =>
        [...together(one, other), ...together(other, one)].map((action) => ({ action, one, other })),
      ),
    );
}

/** Only PAFSV has `@`, and its steps write one variable at most. */
function told(term: Term, writes: Writes): { guard: Expression; next: Term }[] {
  const [variable, value] = [...writes].find(([each]) => each.isAwaited) ?? [];
  const edges = variable ? edgesBetween(load(variable), value!) : [];
  const changes = edges.flatMap(([edge, guard]) => when(guard, wakings(term, variable!, edge)));
  return [...changes, { guard: not(anyOf(changes)), next: term }];
}

function grouped(term: Term): Offer[] {
  const [open, complete]: [Offer[], Offer[]] = [offersOf(term.first!), []];
  for (const before of open) {
    if (open.length > MAX_GROUPED || before.sources.length > MAX_GROUP_LENGTH) {
      const message = `a group that is verified has no loop, and up to ${MAX_GROUPED} ways of ${MAX_GROUP_LENGTH} steps`;
      fail("not-verifiable", message, term.span);
    }
    if (before.next === DONE) complete.push(before);
    const earlier = (value: Expression): Expression => substituted(value, before.writes);
    for (const { guard, marks, writes, sources, next, failure } of offersOf(before.next))
      open.push({
        guard: all(before.guard, earlier(guard)),
        marks: [...before.marks, ...marks],
        writes: new Map([...before.writes, ...Array.from(writes, ([each, value]) => [each, earlier(value)] as const)]),
        sources: [...before.sources, ...sources],
        next,
        failure: before.failure ?? failure,
      });
  }
  return complete;
}
