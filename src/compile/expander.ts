/** Runs compiled successor code on batches of states. It knows nothing of the model, so any thread can have one. */
import { Header, Trap } from "./generate/program.ts";
import type { SuccessorCode, SuccessorExports } from "./generate/successors.ts";
import { LimitReached } from "./limit.ts";
import type { Widths } from "./store/floorplan.ts";
import { Heap } from "./wasm/heap.ts";
import { instantiate } from "./wasm/module.ts";

/** The code and its addresses, as data that can be sent to a thread. */
export interface Blueprint extends Pick<SuccessorCode, "batchSize" | "sources" | "ends" | "reduced"> {
  readonly module: WebAssembly.Module;
  readonly widths: Widths;
  /** The length of the fixed part of memory. */
  readonly fixedBytes: number;
  /** Where each statement has a byte that says whether it was executed. */
  readonly executed: { readonly address: number; readonly length: number };
}

/** JavaScript engines limit the size of a function, and the number of its locals. Any other refusal is Weft's fault. */
function moduleOf(binary: SuccessorCode["binary"]): WebAssembly.Module {
  try {
    return new WebAssembly.Module(binary);
  } catch (error) {
    if (error instanceof WebAssembly.CompileError && /maximum|too large|limit/.test(error.message))
      throw new LimitReached("a step of the model is too large to compile");
    throw error;
  }
}

export function blueprintOf({ program, binary, ...addresses }: SuccessorCode): Blueprint {
  const { keyBytes, stateBytes, edgeBytes } = program.layout;
  return {
    ...addresses,
    module: moduleOf(binary),
    widths: { keyBytes, stateBytes, edgeBytes },
    fixedBytes: program.size,
    executed: { address: program.executed, length: program.statements.size },
  };
}

/** Thrown when a batch needs the interpreter, and there is none. */
export class Trapped extends Error {}

interface Outfit {
  /** The image of another expander with the same blueprint. */
  readonly image?: Uint8Array;
  /** Makes the function that the code calls, if it calls one. */
  readonly hostFor?: (heap: Heap) => Parameters<typeof instantiate>[2];
}

const MAX_REGION_BYTES = 2 ** 29;

export class Expander {
  readonly heap = new Heap();
  readonly widths: Widths;
  readonly batchSize: number;
  /** Word indices in the heap: of the source states, and of their successors. */
  readonly sources: number;
  successors = 0;
  /** How many more routes the last batch had than successors. */
  mergedRoutes = 0;
  protected readonly exports: SuccessorExports;
  protected regionBytes = 0;

  constructor(
    readonly blueprint: Blueprint,
    { image, hostFor }: Outfit,
  ) {
    this.widths = blueprint.widths;
    this.batchSize = blueprint.batchSize;
    this.sources = blueprint.sources / 4;
    this.heap.growTo(blueprint.fixedBytes);
    if (image) this.heap.bytes(0, image.length).set(image);
    this.resizeRegions(16 * this.batchSize * this.widths.edgeBytes + 4096);
    this.exports = instantiate(blueprint.module, this.heap.memory, hostFor?.(this.heap));
  }

  /** A copy of the fixed part of memory. */
  image(): Uint8Array {
    return this.heap.bytes(0, this.blueprint.fixedBytes).slice();
  }

  executedFlags(): Uint8Array {
    const { address, length } = this.blueprint.executed;
    return this.heap.bytes(address, length);
  }

  /** How many successors the sources up to and including this one have. */
  endOf(source: number): number {
    return (this.endAddress(source) - 4 * this.successors) / this.widths.edgeBytes;
  }

  /** Whether some of a source's steps were left out. */
  isReduced(source: number): boolean {
    return this.heap.words[this.blueprint.reduced / 4 + source] !== 0;
  }

  /** A copy of one successor of the last batch. */
  successor(index: number): Uint8Array<ArrayBuffer> {
    const { edgeBytes } = this.widths;
    return this.heap.bytes(4 * this.successors + index * edgeBytes, edgeBytes).slice();
  }

  source(index: number): Uint8Array {
    const { stateBytes } = this.widths;
    return this.heap.bytes(4 * this.sources + index * stateBytes, stateBytes);
  }

  /** Expands the first `count` sources, and returns how many successors they have. `fully` leaves no step out. */
  expand(count: number, fully = false): number {
    this.heap.words[Header.expandsAll / 4] = Number(fully);
    this.beginBatch();
    for (let first = 0; first < count; ) {
      try {
        this.exports.expand(first, count, this.endAddress(first - 1));
        break;
      } catch (error) {
        if (!(error instanceof WebAssembly.RuntimeError)) throw error;
        const { words } = this.heap;
        const reason = words[Header.trap / 4]!;
        words[Header.trap / 4] = Trap.unusual;
        first = reason === Trap.bufferFull ? this.growRegions() : this.recover(words[Header.source / 4]!, reason);
      }
    }
    return this.endOf(count - 1);
  }

  protected beginBatch(): void {
    this.mergedRoutes = 0;
  }

  /** Deals with a trap, and returns the source to go on from. */
  protected recover(_source: number, _reason: number): number {
    throw new Trapped();
  }

  protected endAddress(source: number): number {
    return source < 0 ? 4 * this.successors : this.heap.words[this.blueprint.ends / 4 + source]!;
  }

  /** This moves the successors, so the batch starts again. */
  protected growRegions(): number {
    if (this.regionBytes >= MAX_REGION_BYTES) throw new LimitReached("a state has too many successors");
    this.resizeRegions(Math.min(MAX_REGION_BYTES, 4 * this.regionBytes));
    this.beginBatch();
    return 0;
  }

  private resizeRegions(bytes: number): void {
    const start = this.blueprint.fixedBytes;
    this.heap.growTo(start + 3 * bytes);
    this.regionBytes = bytes;
    this.heap.words[Header.regions / 4] = start;
    this.heap.words[Header.regionBytes / 4] = bytes;
    this.successors = (start + 2 * bytes) / 4;
  }
}
