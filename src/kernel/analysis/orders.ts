/**
 * When one order of the active processes stands for all. A ready process may go first if nothing that conflicts with
 * it can run before it does: it is then a persistent set by itself (Godefroid, Partial-Order Methods for the
 * Verification of Concurrent Systems, 1996). That keeps every state in which an active region ends, and every failure
 * of a check, provided that the region does end.
 *
 * A combinational process counts only while it is heard: while some other kind of process could see a passing value
 * of its outputs, or of what is computed from them.
 */
import type { Node } from "../design.ts";
import { eventsOf, file, isYield, regionOf } from "../nodes.ts";
import { Bits, bitsWatched } from "./bits.ts";
import { acyclic, type Idempotent } from "./combinational.ts";
import { conflictsOf, type Footprint, type Footprints, type Resource, type Sight } from "./footprints.ts";
import type { Point, Points } from "./points.ts";

/**
 * An `always @*` block that has never run could be started by a mere glitch, one that leaves its inputs as they began.
 * That is explored only behind this much logic, as it takes every order of all of it.
 */
const MAX_GATES_BEFORE_FIRST_RUN = 8;

export interface Listeners {
  /** Some process may yet read the outputs if one of these is ready. */
  readonly ready: ReadonlySet<Point>;
  /** Or if one waits at any of these. */
  readonly waiting: ReadonlySet<Point>;
}

type Index = Map<Resource, { readonly point: Point; readonly mask: bigint }[]>;

function lookUp(index: Index, bits: ReadonlyMap<Resource, bigint>): Point[] {
  return [...bits].flatMap(([key, mask]) => index.get(key)?.flatMap((e) => (e.mask & mask ? e.point : [])) ?? []);
}

function indexOf(points: readonly Point[], bitsOf: (point: Point) => ReadonlyMap<Resource, bigint>): Index {
  const index: Index = new Map();
  for (const point of points) for (const [key, mask] of bitsOf(point)) file(index, key, { point, mask });
  return index;
}

export class Orders {
  /** The processes that can be active, in an order in which most are woken only by earlier ones. */
  readonly sequence: readonly number[];
  /** By process. */
  readonly combinational = new Map<number, Listeners>();
  /** The points after which the region `first` may have work. */
  readonly preempting = new Set<Point>();
  /** The points that the question would miss if the run finished first. */
  readonly urgent: readonly Point[];
  /** Those of them that it looks at directly. */
  private readonly visible: readonly Point[];
  readonly active: readonly Point[];
  private readonly prints: ReadonlyMap<Point, Footprint>;
  private readonly accesses: Record<"reads" | "writes" | "adds", Index>;
  private readonly watchers: Index;
  private readonly wakers = new Map<Point, Point[]>();
  private readonly leaders = new Map<Point, Set<Point>>();

  constructor(
    private readonly points: readonly Points[],
    idempotent: readonly Idempotent[],
    private readonly footprints: Footprints,
    sight: Sight,
  ) {
    const all = points.flatMap((each) => each.all);
    this.active = all.filter(({ region }) => region === "active");
    this.prints = new Map(this.active.map((point) => [point, footprints.of(point)]));
    this.visible = this.active.filter((point) => this.prints.get(point)!.nodes.some(sight.sees));
    this.urgent = this.active.filter((point) => sight.precedesFinish(this.prints.get(point)!.nodes));
    const [reads, writes, adds] = (["reads", "writes", "adds"] as const).map((mode) =>
      indexOf(this.active, (point) => this.prints.get(point)![mode]),
    ) as [Index, Index, Index];
    this.accesses = { reads, writes, adds };
    this.watchers = indexOf(all, ({ wait }) => {
      const bits = new Bits<Resource>().addAll(bitsWatched(wait?.triggers));
      for (const event of wait ? eventsOf(wait) : []) bits.add(event);
      return bits;
    });
    for (const point of this.active)
      for (const woken of this.wokenBy(point)) {
        if (woken.region === "active") file(this.wakers, woken, point);
        if (woken.region === "first") this.preempting.add(point);
      }
    const matters = (node: Node): boolean => sight.sees(node) || (node.kind === "check" && node.fatal === true);
    const pure = idempotent.filter(({ wait, effects }) => regionOf(wait) === "active" && !effects.some(matters));
    const early = this.listen(acyclic(pure));
    const others = new Set(this.active.map(({ process }) => process).filter((each) => !this.combinational.has(each)));
    const logic = [...this.combinational.keys()].reverse();
    this.sequence = [
      ...logic.filter((each) => early.has(each)),
      ...others,
      ...logic.filter((each) => !early.has(each)),
    ];
  }

  /** What must not be able to run if the point is to go first, each with the points of others that lead to it. */
  rivalsOf(point: Point, via?: number): { readonly rival: Point; readonly leaders: readonly Point[] }[] {
    const print = via === undefined ? this.prints.get(point)! : this.footprints.of(point, via);
    const first = print.nodes.some(({ kind }) => kind === "finish") ? this.urgent : print.mayHang ? this.visible : [];
    const isOther = ({ process }: Point): boolean => process !== point.process;
    return [...new Set([...this.conflicting(point, print), ...first.filter(isOther)])].map((rival) => ({
      rival,
      leaders: [...this.leadersOf(rival)].filter(isOther),
    }));
  }

  /** The points of other processes that do not commute with it. */
  conflicting(point: Point, { reads, writes, adds } = this.prints.get(point)!): Point[] {
    const { accesses } = this;
    const found = [
      ...[accesses.reads, accesses.writes, accesses.adds].flatMap((index) => lookUp(index, writes)),
      ...[accesses.writes, accesses.adds].flatMap((index) => lookUp(index, reads)),
      ...[accesses.writes, accesses.reads].flatMap((index) => lookUp(index, adds)),
      ...(this.preempting.has(point) ? this.active : this.preempting),
    ];
    return [...new Set(found)].filter(({ process }) => process !== point.process);
  }

  /** What the two disagree about, with what the user declared first. */
  subjectsOf(one: Point, other: Point): Resource[] {
    const subjects = conflictsOf(this.prints.get(one)!, this.prints.get(other)!);
    return subjects.sort((a, b) => Number(a.internal ?? false) - Number(b.internal ?? false));
  }

  private wokenBy(point: Point): Set<Point> {
    const { writes, adds, nodes } = this.prints.get(point)!;
    const woken = [...lookUp(this.watchers, writes), ...lookUp(this.watchers, adds)];
    // A process does not wait while it runs.
    const found = new Set(woken.filter(({ process }) => process !== point.process));
    for (const node of nodes) {
      if (node.kind === "divert") found.add(this.points[node.process]!.before(node.to, "active"));
      if (node.kind === "wait" && isYield(node) && node.region !== "inactive")
        found.add(this.points[point.process]!.at(node));
    }
    return found;
  }

  /** The point, and all from which it can come to run in the same active region. */
  leadersOf(point: Point): Set<Point> {
    if (!this.leaders.has(point)) {
      const found = new Set([point]);
      for (const each of found) for (const waker of this.wakers.get(each) ?? []) found.add(waker);
      this.leaders.set(point, found);
    }
    return this.leaders.get(point)!;
  }

  /** Fills `combinational`, last first. Gives those that can wake another kind of process. */
  private listen(logic: ReadonlyMap<Idempotent, readonly Idempotent[]>): Set<number> {
    const processes = new Set([...logic.keys()].map(({ process }) => process));
    const waits = new Set([...logic.keys()].map(({ wait }) => wait));
    const mute = new Set([...logic.keys()].filter(({ outputs }) => outputs.size === 0).map(({ process }) => process));
    for (const process of processes) {
      const gates = new Set([...this.leadersOf(this.points[process]!.start!)].map((point) => point.process));
      if ([...gates].filter((each) => processes.has(each)).length > MAX_GATES_BEFORE_FIRST_RUN) mute.add(process);
    }
    const early = new Set<number>();
    for (const [{ process, outputs }, users] of [...logic].reverse()) {
      const readers = lookUp(this.accesses.reads, outputs).filter((point) => !processes.has(point.process));
      const ready = new Set(readers.flatMap((point) => [...this.leadersOf(point)]));
      const hears = ({ wait, region, process: other }: Point): boolean =>
        region !== "postponed" && !waits.has(wait!) && !mute.has(other);
      const waiting = new Set(lookUp(this.watchers, outputs).filter(hears));
      for (const further of users.map((user) => this.combinational.get(user.process)!)) {
        for (const point of further.ready) ready.add(point);
        for (const point of further.waiting) waiting.add(point);
      }
      this.combinational.set(process, { ready, waiting });
      if (waiting.size > 0) early.add(process);
    }
    return early;
  }
}
