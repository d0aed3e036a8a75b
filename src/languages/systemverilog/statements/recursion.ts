/** A routine that calls itself: it saves its automatic variables on stacks, and jumps to its own start. */
import type { Label } from "../../../kernel/code.ts";
import type { Cell, Store } from "../../../kernel/design.ts";
import { read } from "../../../kernel/reads.ts";
import { equals } from "../../../model/bits/derived.ts";
import { arithmetic, literal } from "../../../model/bits/terms.ts";
import type { Span } from "../../../source/span.ts";
import { unsupported } from "../problem.ts";
import type { Bits } from "../values/bits.ts";
import type { Thread } from "./thread.ts";

export class Recursion {
  private readonly returns: Label[] = [];
  /** Filled in when the routine has been written, and all its cells are known. */
  private readonly saves: Store[] = [];
  private readonly restores: Store[] = [];
  private readonly unsaved = new Set<Cell>();
  private readonly firstCell: number;
  private readonly limit: number;
  private state?: { readonly depth: Cell; readonly caller: Cell };

  constructor(private readonly thread: Thread) {
    this.firstCell = thread.cells.length;
    this.limit = thread.world.mode.isSimulated || thread.trial ? 1000 : 32;
  }

  /** `pass` stores the arguments. Gives what `results` reads when the call has returned. */
  call(entry: Label, pass: () => void, results: () => Bits[]): Bits[] {
    const { thread } = this;
    const { code } = thread;
    thread.isOpaque = true;
    this.state ??= { depth: thread.temporary("depth", 10), caller: thread.temporary("caller", 16) };
    const { depth, caller } = this.state;
    const move = (operator: "add" | "sub") =>
      code.set(depth, arithmetic(operator, read(depth), literal(depth.width, 1)));
    code.when(equals(read(depth), this.limit), () => code.limit(`calls are nested more than ${this.limit} deep`));
    code.add({ kind: "assign", stores: this.saves });
    move("add");
    pass();
    code.set(caller, literal(caller.width, this.returns.length + 1));
    code.jump(entry);
    this.returns.push(code.place());
    const before = thread.cells.length;
    const carried = results().map((bits) => thread.hold(bits));
    for (const cell of [depth, ...thread.cells.slice(before)]) this.unsaved.add(cell);
    move("sub");
    code.add({ kind: "assign", stores: this.restores });
    return carried.map((bits) => thread.hold(bits));
  }

  /** At the end of the routine's code. */
  close(span: Span): void {
    if (!this.state) return;
    const { thread } = this;
    const index = read(this.state.depth);
    for (const cell of thread.cells.slice(this.firstCell)) {
      if (this.unsaved.has(cell)) continue;
      if (cell.length !== undefined) unsupported("recursion with local arrays, or inside other recursion", span);
      const stack = thread.temporary(`${cell.name}.stack`, cell.width, this.limit);
      this.saves.push({ cell: stack, index, value: read(cell) });
      this.restores.push({ cell, value: read(stack, index) }, { cell: stack, index, value: literal(cell.width, 0) });
    }
    for (const [at, label] of this.returns.entries())
      thread.code.jumpIf(equals(read(this.state.caller), at + 1), label);
  }
}
