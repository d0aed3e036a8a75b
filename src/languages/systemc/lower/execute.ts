/**
 * Follows all paths through a segment, always going on with the one that is furthest behind, and joining those that
 * meet (as bounded model checkers for C do; Clarke, Kroening and Lerda, 2004). Loops are unrolled while their tests
 * are constant.
 */
import { FALSE, isConstant, not } from "../../../model/bits/terms.ts";
import type { Func } from "../cpp/core.ts";
import { type Branch, type Call, type Instruction, isMain } from "../machine/code.ts";
import { FAULTS, Fault, Refusal } from "../machine/faults.ts";
import { evaluate, termFor } from "./evaluate.ts";
import { endOfActor, leaveSegment, setTrigger } from "./exits.ts";
import type { Frame } from "./frames.ts";
import type { Guard } from "./guards.ts";
import { act, targetsOf } from "./instructions.ts";
import { Path, Walk } from "./path.ts";
import { isValue } from "./ranges.ts";
import type { Segment } from "./segment.ts";
import { type Abstract, fromCases, merge, termOf } from "./values.ts";
import { kept, type World } from "./world.ts";

/** How often a loop is unrolled, by how many of these hold: it has a test; nothing that varies leaves it. */
const MAX_ROUNDS = [0, 64, 4200];
const MAX_DEPTH = 400;

export function follow(world: World, segment: Segment): void {
  segment.effects = [];
  segment.exits = [];
  const walk = new Walk(world, segment);
  const path = new Path(walk);
  try {
    const end = segment.at === "entry" ? begin(path, segment.frame) : resume(path, segment.frame, segment.at);
    if (end) endOfActor(end.path);
  } catch (error) {
    if (error instanceof Refusal) error.span ??= walk.someSpan;
    throw error;
  }
}

interface Return {
  readonly path: Path;
  readonly value: Abstract;
}

function begin(path: Path, frame: Frame): Return | undefined {
  const { receiver, kind } = frame.actor;
  if (kind === "method") setTrigger(path, path.world.awaited([], false, false), 0n);
  return enter(path, frame, [receiver]);
}

function resume(start: Path, innermost: Frame, at: number): Return | undefined {
  const { resumed } = start.walk;
  for (const frame of resumed.keys()) frame.isActive = true;
  let end = new Activation(innermost).run(start, at);
  for (let frame = innermost; end && frame.caller; frame = frame.caller) {
    const { result } = frame.caller.code.instructions[frame.call] as Call;
    end.path.walk.frame = frame.caller;
    if (result) end.path.set(frame.caller.local(result), end.value);
    end = new Activation(frame.caller).run(end.path, frame.call + 1);
  }
  for (const frame of resumed.keys()) frame.isActive = false;
  return end;
}

function enter(path: Path, frame: Frame, values: readonly Abstract[]): Return | undefined {
  frame.isActive = true;
  frame.entered = path.guard;
  for (const [at, parameter] of frame.code.function.parameters.entries()) path.set(frame.local(parameter), values[at]);
  return new Activation(frame).run(path, 0);
}

/** Later ones first, since those differ least. */
function joined(ends: readonly Return[], type: Func["result"]): Return | undefined {
  return ends.reduceRight<Return | undefined>((later, { path, value }) => {
    if (!later) return { path, value };
    return { path, value: merge(path.absorb(later.path), value, later.value, type) };
  }, undefined);
}

interface Rounds {
  readonly count: number;
  /** These two are as the last round began. */
  readonly guard: Guard;
  readonly exits: number;
  testVaries: boolean;
}

/** One call of a function, from some instruction to its return. */
class Activation {
  private readonly waiting = new Map<number, Path[]>();
  private readonly returns: Return[] = [];
  /** By the head of the loop. */
  private readonly rounds = new Map<number, Rounds>();

  constructor(private readonly frame: Frame) {}

  run(start: Path, from: number): Return | undefined {
    const { frame, waiting } = this;
    const { walk, guard } = start;
    const exits = walk.segment.exits.length;
    this.send(start, from);
    while (waiting.size > 0) {
      const at = Math.min(...waiting.keys());
      const path = waiting.get(at)!.reduceRight((later, earlier) => {
        earlier.absorb(later);
        return earlier;
      });
      waiting.delete(at);
      [walk.frame, walk.at] = [frame, at];
      walk.spend();
      for (const { head, end } of frame.code.loops) if (at > end || at < head) this.rounds.delete(head);
      if (frame.code.loops.some(({ head }) => head === at) && !this.beginRound(path, at)) continue;
      walk.hasMoved = true;
      path.attempt(() => this.step(path, frame.code.instructions[at]!, at));
    }
    frame.isActive = false;
    const end = joined(this.returns, frame.code.function.result);
    if (!end) return undefined;
    // Paths that have failed do not get here, so the guard need not exclude them.
    if (walk.segment.exits.length === exits) end.path.guard = guard;
    for (const slot of frame.written) end.path.stores.delete(slot);
    if (walk.resumed.has(frame)) end.path.set(frame.life, 0n);
    return end;
  }

  private send(path: Path, to: number): void {
    kept(this.waiting, to, () => []).push(path);
  }

  private step(path: Path, instruction: Instruction, at: number): void {
    if (instruction.kind === "branch") this.branch(path, instruction, at);
    else if (instruction.kind === "jump") this.send(path, instruction.to);
    else if (instruction.kind === "return") {
      const { result, name } = this.frame.code.function;
      if (!instruction.value && result.kind !== "void") throw new Fault(FAULTS.noResult(name));
      const value = instruction.value && evaluate(path, instruction.value);
      if (result.kind === "integer" && isMain(this.frame.code.function))
        path.require(isValue(termOf(value, result), 0), FAULTS.status);
      this.returns.push({ path, value });
    } else if (instruction.kind === "call") {
      const end = this.call(path, instruction, at);
      [path.walk.frame, path.walk.at] = [this.frame, at];
      if (end && instruction.result) end.path.set(this.frame.local(instruction.result), end.value);
      if (end) this.send(end.path, at + 1);
    } else {
      act(path, instruction);
      this.send(path, at + 1);
    }
  }

  private branch(path: Path, branch: Branch, at: number): void {
    const { code } = this.frame;
    const condition = path.guard.decide(termFor(path, branch.test));
    if (!code.function.library) path.emit({ kind: "test", branch, condition });
    if (!isConstant(condition)) {
      const loop = branch.of === "loop" ? code.loops.find(({ end }) => end + 1 === branch.otherwise) : undefined;
      const rounds = loop && this.rounds.get(loop.head);
      if (rounds) rounds.testVaries = true;
      this.send(path.fork(not(condition)), branch.otherwise);
      path.guard = path.guard.and(condition);
    }
    this.send(path, condition === FALSE ? branch.otherwise : at + 1);
  }

  /** Tells whether the path goes on in this segment. */
  private beginRound(path: Path, head: number): boolean {
    const { frame } = this;
    const { walk, guard } = path;
    const last = this.rounds.get(head);
    const exits = walk.segment.exits.length;
    if (last && !frame.rolled.has(head) && !this.isWorthUnrolling(head, last, path)) {
      frame.rolled.add(head);
      walk.world.revisitAll(frame.actor);
    }
    this.rounds.set(head, { count: (last?.count ?? 0) + 1, guard, exits, testVaries: false });
    const isStart = !walk.hasMoved && walk.segment.at === head;
    if (isStart || !frame.rolled.has(head)) return true;
    leaveSegment(path, head);
    return false;
  }

  /** Not if a round may wait, since each would be written again after that wait. */
  private isWorthUnrolling(head: number, last: Rounds, { guard, walk }: Path): boolean {
    const hasTest = this.frame.code.loops.some((loop) => loop.head === head && loop.hasTest);
    const most = MAX_ROUNDS[Number(hasTest) + Number(last.guard === guard)]!;
    return !last.testVaries && last.count <= most && !walk.segment.exits.slice(last.exits).some(({ wait }) => wait);
  }

  private call(path: Path, call: Call, at: number): Return | undefined {
    const named = "kind" in call.callee ? evaluate(path, call.callee) : call.callee;
    const values = call.arguments.map((argument) => evaluate(path, argument));
    if (!call.virtual) return this.inline(path, at, named as Func, values);
    const targets = [...targetsOf(path, named, values[0])];
    const [{ guard }, exits] = [path, path.walk.segment.exits.length];
    const ends = targets.flatMap(([func, { when, receivers }]) => {
      const given = receivers.size > 0 ? [fromCases(receivers), ...values.slice(1)] : values;
      return this.inline(targets.length === 1 ? path : path.fork(when), at, func, given) ?? [];
    });
    const end = joined(ends, targets[0]![0].result);
    if (end && path.walk.segment.exits.length === exits) end.path.guard = guard;
    return end;
  }

  private inline(path: Path, at: number, func: Func, values: readonly Abstract[]): Return | undefined {
    const { world, walk } = path;
    [walk.frame, walk.at] = [this.frame, at];
    const stack = [...this.frame.stack(at)].map(([frame]) => frame);
    const outer = stack.filter((frame) => frame.code.function === func);
    const uncertain = outer.filter((frame) => frame.entered !== path.guard || walk.resumed.has(frame));
    if (stack.length > MAX_DEPTH || uncertain.length > world.bounds.calls) {
      const most = stack.length > MAX_DEPTH ? `${MAX_DEPTH} deep` : `${world.bounds.calls} deep; --bound raises that`;
      path.end("limit", `calls of '${func.name}' are nested more than ${most}`);
      return undefined;
    }
    return enter(path, this.frame.callee(at, func), values);
  }
}
