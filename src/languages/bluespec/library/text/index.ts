/**
 * The standard library, in Bluespec. All of it but List is visible without an import. A function or module without a
 * body is in `../natives.ts`. A module or variable named `_` adds nothing to the paths of what is in it.
 */
import { CONNECTIONS } from "./connections.ts";
import { LISTS } from "./lists.ts";
import { MACHINES } from "./machines.ts";
import { PRELUDE } from "./prelude.ts";
import { STATE } from "./state.ts";
import { VECTORS } from "./vectors.ts";

export const LIBRARY_PACKAGES = [
  ..."Prelude Vector Array FIFO FIFOF SpecialFIFOs GetPut Connectable ClientServer RegFile".split(" "),
  ..."ConfigReg DReg RWire StmtFSM Assert FShow BuildVector LFSR RevertingVirtualReg List Counter Cntrs".split(" "),
  // These may be imported, but what they define is refused where it is used.
  ..."BRAM BRAMCore BRAMFIFO ListN DefaultValue BuildList Probe Clocks Real".split(" "),
  ..."Randomizable Arbiter CompletionBuffer FIFOLevel FixedPoint Complex Math".split(" "),
  ..."BUtils Gray GrayCounter OInt Memory Reserved TieOff UniqueWrappers Printf".split(" "),
];

export const LIBRARY = [PRELUDE, VECTORS, LISTS, STATE, CONNECTIONS, MACHINES].join("\n");
