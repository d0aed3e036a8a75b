/** Compiles Chi's functions. A call keeps the values that its cells had, and puts them back, so it can recurse. */
import type { Func, Process } from "../program.ts";
import { type Datum, Fault, zeroOf } from "./data.ts";
import type { Compiler } from "./expressions.ts";

type Call = (values: readonly Datum[]) => Datum;

interface Statement {
  canStart(): boolean;
  /** Gives a value if it returns. */
  run(): Datum | undefined;
}

const always = (): boolean => true;

export class Functions {
  private readonly calls = new Map<Func, Call>();
  private depth = 0;
  private rounds = 0;

  constructor(
    private readonly compiler: Compiler,
    private readonly patience: number,
  ) {}

  callOf(func: Func): Call {
    const known = this.calls.get(func);
    if (known) return known;
    const cells = func.variables.map((variable) => this.compiler.store.cellOf(variable));
    const call: Call = (values) => {
      if (this.depth === 0) this.rounds = 0;
      const kept = this.depth++ > 0 ? cells.map(({ value }) => value) : undefined;
      try {
        this.count(func.body);
        for (let index = 0; index < values.length; index++) cells[index]!.value = values[index]!;
        const result = body.run();
        if (result === undefined) throw new Fault(`${func.name} ends without ret`, func.span);
        return result;
      } catch (error) {
        throw error instanceof RangeError ? new Fault(`calls of ${func.name} nest too deeply`, func.span) : error;
      } finally {
        this.depth--;
        if (kept) for (const [index, cell] of cells.entries()) cell.value = kept[index]!;
      }
    };
    this.calls.set(func, call);
    const body = this.statement(func.body, func);
    return call;
  }

  private count({ span }: Process): void {
    if (++this.rounds <= this.patience) return;
    throw new Fault(`a function has not returned after ${this.patience.toLocaleString("en")} steps`, span);
  }

  private statement(process: Process, func: Func): Statement {
    const { compiler } = this;
    const stuck = (): never => {
      throw new Fault(`${func.name} cannot go on: no guard holds`, process.span);
    };
    switch (process.kind) {
      case "assign": {
        const assign = compiler.assignment(process.targets, process.values);
        return { canStart: always, run: () => void assign() };
      }
      case "return":
        return { canStart: always, run: compiler.value(process.value) };
      case "guard": {
        const holds = compiler.test(process.condition);
        const body = this.statement(process.body, func);
        return { canStart: () => holds() && body.canStart(), run: () => (holds() ? body.run() : stuck()) };
      }
      case "choice": {
        const parts = process.parts.map((part) => this.statement(part, func));
        const first = (): Statement | undefined => parts.find((part) => part.canStart());
        return { canStart: () => first() !== undefined, run: () => (first() ?? stuck()).run() };
      }
      case "sequence":
        return sequence(process.parts.map((part) => this.statement(part, func)));
      case "while":
        return this.loop(process, compiler.test(process.condition), this.statement(process.body, func));
      case "loop":
        return this.loop(process, always, this.statement(process.body, func));
      case "scope":
        return this.scope(process, func);
      case "skip":
        return { canStart: always, run: () => undefined };
      default:
        throw new Error(`a function cannot hold ${process.kind}`);
    }
  }

  private loop(process: Process, holds: () => boolean, body: Statement): Statement {
    const run = (): Datum | undefined => {
      while (holds()) {
        this.count(process);
        const result = body.run();
        if (result !== undefined) return result;
      }
      return undefined;
    };
    return { canStart: always, run };
  }

  private scope(scope: Process & { kind: "scope" }, func: Func): Statement {
    const body = this.statement(scope.body, func);
    const locals = scope.variables
      .filter(({ index }) => index >= func.parameters)
      .map((variable) => ({
        cell: this.compiler.store.cellOf(variable),
        initial: variable.initial ? this.compiler.value(variable.initial) : () => zeroOf(variable.type, variable.span),
      }));
    if (locals.length === 0) return body;
    const entered = (): Statement => {
      for (const { cell, initial } of locals) cell.value = initial();
      return body;
    };
    return { canStart: () => entered().canStart(), run: () => entered().run() };
  }
}

function sequence(parts: readonly Statement[]): Statement {
  const run = (): Datum | undefined => {
    for (const part of parts) {
      const result = part.run();
      if (result !== undefined) return result;
    }
    return undefined;
  };
  return { canStart: parts[0]!.canStart, run };
}
