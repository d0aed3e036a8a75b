/** The state space of any Model in the Aldebaran format, which CADP and mCRL2 read. A step with no event is `i`. */

import { LimitReached, MEMORY_LIMIT } from "../compile/limit.ts";
import { Budget } from "../compile/store/store.ts";
import type { Task } from "../search/graph.ts";
import { Alphabet, CompiledLts, Reader } from "./behaviour.ts";
import type { Settings } from "./compare.ts";
import { type Lts, SILENT } from "./lts.ts";
import type { Observation } from "./observation.ts";
import { persistently, Recording } from "./recording.ts";

const CHUNK_LENGTH = 1 << 16;

/** Gives the text in pieces, or why not all states could be found. */
export async function autOf(observation: Observation, settings: Settings): Promise<Iterable<string> | { gap: string }> {
  const alphabet = new Alphabet();
  const recording = new Recording(observation.model, observation.patterns, false);
  let lts: CompiledLts;
  function* explore(): Task {
    const budget = Budget.of(settings.memory);
    yield* recording.begin({ budget, threads: 1, prepare: settings.prepare });
    lts = new CompiledLts(recording, new Reader(observation, alphabet), () => {
      if (lts.bytes > budget.left) throw new LimitReached(MEMORY_LIMIT);
    });
    yield* lts.complete();
  }
  const report = (): void =>
    settings.onProgress?.({ states: recording.graph?.size ?? 0, transitions: recording.transitions });
  const gap = (await settings.clock.run(persistently(explore), report)) ?? recording.gap;
  return gap === undefined ? chunksOf(lts!, alphabet) : { gap };
}

function* chunksOf(lts: Lts, alphabet: Alphabet): Generator<string> {
  const quoted = new Map([[SILENT, "i"]]);
  let text = `des (${lts.start}, ${lts.edgeCount}, ${lts.size})\n`;
  for (let node = 0; node < lts.size; node++) {
    for (const edge of lts.edgesOf(node)) {
      const label = lts.label(edge);
      // The format has no way to escape a quote.
      if (!quoted.has(label)) quoted.set(label, `"${alphabet.nameOf(label).replace(/^@/, "").replaceAll('"', "'")}"`);
      text += `(${node}, ${quoted.get(label)}, ${lts.target(edge)})\n`;
    }
    if (text.length < CHUNK_LENGTH) continue;
    yield text;
    text = "";
  }
  yield text;
}
