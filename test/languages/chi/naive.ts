/**
 * Chi's rules as plain rewriting of terms, for programs over booleans and small numbers with whole delays. It shares
 * nothing with the lowering: a scope carries its own values, and there are no program counters.
 */
const DONE = { kind: "done" };
const OPERATORS = {
  and: (a, b) => a && b,
  or: (a, b) => a || b,
  "=": (a, b) => a === b,
  "/=": (a, b) => a !== b,
  "<": (a, b) => a < b,
  "+": (a, b) => a + b,
  mod: (a, b) => a % b,
};

function value(expression, store) {
  const { kind, operator, left, right, operand, variable } = expression;
  if (kind === "constant") return expression.value;
  if (kind === "variable") return store[variable.index];
  if (kind === "not") return !value(operand, store);
  return OPERATORS[operator](value(left, store), value(right, store));
}

const later = (process) => ({ kind: "later", process });

/** The term for a process that has just been reached. */
function reach(process, store) {
  const { kind, body, parts, condition } = process;
  switch (kind) {
    case "scope": {
      const own = {};
      for (const { index, initial } of process.variables) own[index] = value(initial, { ...store, ...own });
      return { kind, own, body: reach(body, { ...store, ...own }) };
    }
    case "sequence":
      return { kind, first: reach(parts[0], store), rest: parts.slice(1) };
    case "choice":
    case "parallel":
      return { kind, parts: parts.map((part) => reach(part, store)) };
    case "loop":
      return { kind: "sequence", first: reach(body, store), rest: [process] };
    case "mode":
      return reach(process.mode.body, store);
    case "guard":
      return { kind, condition, body: later(body) };
    case "star":
    case "emit":
    case "delayable":
      return { kind, process, body: reach(body, store) };
    default:
      return { kind, process };
  }
}

const opened = (term, store) => (term.kind === "later" ? reach(term.process, store) : term);
const restOf = ({ rest }, store) => reach(rest.length > 1 ? { kind: "sequence", parts: rest } : rest[0], store);

/** After a step: what has ended makes way for what follows. */
function settle(term, store) {
  if (term.kind === "later") return reach(term.process, store);
  if (term.kind === "scope") {
    const body = settle(term.body, { ...store, ...term.own });
    return body === DONE ? DONE : { ...term, body };
  }
  if (term.kind === "sequence") {
    const first = settle(term.first, store);
    return first === DONE ? restOf(term, store) : { ...term, first };
  }
  if (term.kind !== "parallel") return term;
  const parts = term.parts.map((part) => settle(part, store));
  return parts.every((part) => part === DONE) ? DONE : { ...term, parts };
}

function canEnd(term, store) {
  const { kind, body, parts } = term;
  if (kind === "done" || kind === "empty" || kind === "star") return true;
  if (kind === "scope") return canEnd(body, { ...store, ...term.own });
  if (kind === "sequence") {
    const isLoop = term.rest[0].kind === "loop";
    return !isLoop && canEnd(term.first, store) && canEnd(restOf(term, store), store);
  }
  if (kind === "guard") return value(term.condition, store) && canEnd(opened(body, store), store);
  if (parts) return parts[kind === "choice" ? "some" : "every"]((part) => canEnd(part, store));
  return body !== undefined && canEnd(body, store);
}

/** Each has `writes`, or a `send` or `receive` that needs a partner; and `next`, which is given all the writes. */
function actions(term, store, looped = []) {
  const { kind, process, body, parts } = term;
  const inside = (list, wrap) => list.map((each) => ({ ...each, next: (writes) => wrap(each.next(writes), writes) }));
  const atom = (more, next = DONE) => [{ writes: {}, next: () => next, ...more }];
  switch (kind) {
    case "skip":
      return atom();
    case "assign":
      return atom({
        writes: Object.fromEntries(
          process.targets.map((to, at) => [to.variable.index, value(process.values[at], store)]),
        ),
      });
    case "send":
      return atom({ send: process.port.channels[0], message: value(process.value, store) });
    case "receive":
      return atom({ receive: process.port.channels[0], into: process.targets[0].variable.index });
    case "delay":
      return (term.left ?? value(process.length, store)) === 0 ? atom() : [];
    case "while":
      return atom(
        {},
        value(process.condition, store) ? { kind: "sequence", first: later(process.body), rest: [process] } : DONE,
      );
    case "guard":
      return value(term.condition, store) ? actions(opened(body, store), store, looped) : [];
    case "emit":
    case "delayable":
      return actions(body, store, looped);
    case "star":
      return inside(actions(body, store, looped), (first) => ({ kind: "sequence", first, rest: [process] }));
    case "scope":
      return inside(actions(body, { ...store, ...term.own }, looped), (next, writes) => ({
        kind,
        own: Object.fromEntries(Object.entries(term.own).map(([index, old]) => [index, writes[index] ?? old])),
        body: next,
      }));
    case "sequence": {
      const own = inside(actions(term.first, store, looped), (first) => ({ ...term, first }));
      if (looped.includes(term.rest[0]) || !canEnd(term.first, store)) return own;
      return [...own, ...actions(restOf(term, store), store, [...looped, term.rest[0]])];
    }
    case "choice":
      return parts.flatMap((part) => actions(part, store, looped));
    case "parallel":
      return together(
        term,
        parts.map((part) => actions(part, store, looped)),
      );
    default:
      return [];
  }
}

function together(term, offered) {
  const moved = (movers) => (writes) => ({
    ...term,
    parts: term.parts.map((part, at) => movers[at]?.next(writes) ?? part),
  });
  const all = offered.flatMap((list, at) => list.map((action) => ({ action, at })));
  const handshakes = all.flatMap((one) =>
    all
      .filter((other) => other.at !== one.at && one.action.send && other.action.receive === one.action.send)
      .map((other) => ({
        isHandshake: true,
        writes: { [other.action.into]: one.action.message },
        next: moved({ [one.at]: one.action, [other.at]: other.action }),
      })),
  );
  return [...all.map(({ action, at }) => ({ ...action, next: moved({ [at]: action }) })), ...handshakes];
}

function isConsistent(term, store, looped = []) {
  const { kind, body, parts, process } = term;
  if (kind === "inconsistent") return false;
  if (kind === "predicates") return process.invariants.every((each) => value(each, store));
  if (kind === "emit" && !value(process.condition, store)) return false;
  if (kind === "guard") return !value(term.condition, store) || isConsistent(opened(body, store), store, looped);
  if (kind === "sequence") return isConsistent(term.first, store);
  return (parts ?? (body ? [body] : [])).every((part) => isConsistent(part, { ...store, ...term.own }));
}

/** The term one tick later, or nothing if it cannot wait. `timers.ran` is set if a delay has got shorter. */
function wait(term, store, timers) {
  const { kind, process, body, parts } = term;
  const withPart = (key, part) => part && { ...term, [key]: part };
  if (kind === "send" || kind === "receive") return process.urgent ? undefined : term;
  if (["done", "delayable", "predicates", "inconsistent"].includes(kind)) return term;
  if (kind === "delay") {
    const left = term.left ?? value(process.length, store);
    timers.ran = true;
    return left > 0 ? { ...term, left: left - 1 } : undefined;
  }
  if (kind === "guard")
    return value(term.condition, store) ? withPart("body", wait(opened(body, store), store, timers)) : term;
  if (kind === "scope" || kind === "emit") return withPart("body", wait(body, { ...store, ...term.own }, timers));
  if (kind === "sequence") return withPart("first", wait(term.first, store, timers));
  const waited = parts?.map((part) => wait(part, store, timers));
  return waited?.every((part) => part) ? { ...term, parts: waited } : undefined;
}

/** The reachable states, each with what can be seen of it and its labelled edges; nothing if there are too many. */
export function naiveGraph(program, limit) {
  const ids = new Map();
  const idOf = (node) => ids.get(node) ?? ids.set(node, ids.size).size - 1;
  const keyOf = (state) => JSON.stringify(state, (_, part) => (part?.span ? `#${idOf(part)}` : part));
  const { own, body } = reach(program.body, {});
  const states = [{ store: own, term: body }];
  const numbers = new Map([[keyOf(states[0]), 0]]);
  const numberOf = (state) => numbers.get(keyOf(state)) ?? numbers.set(keyOf(state), states.push(state) - 1).size - 1;
  const nodes = [];
  if (!isConsistent(body, own)) return undefined;
  for (const { store, term } of states) {
    if (states.length > limit) return undefined;
    const steps = actions(term, store).flatMap(({ send, receive, writes, next, isHandshake }) => {
      if (send || receive) return [];
      const after = Object.fromEntries(Object.entries(store).map(([index, old]) => [index, writes[index] ?? old]));
      const state = { store: after, term: settle(next(writes), after) };
      return isConsistent(state.term, after) ? { state, isHandshake } : [];
    });
    const timers = { ran: false };
    const waited = steps.some(({ isHandshake }) => isHandshake) ? undefined : wait(term, store, timers);
    const edges = steps.map(({ state }) => ["step", numberOf(state)]);
    if (waited && (timers.ran || steps.length > 0)) edges.push(["tick", numberOf({ store, term: waited })]);
    const terminated = canEnd(term, store);
    const seen = {
      values: Object.values(store),
      terminated,
      deadlocked: !terminated && edges.length === 0,
      stable: !!waited,
    };
    nodes.push({ seen, edges });
  }
  return nodes;
}
