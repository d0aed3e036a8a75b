/** The built-in library, and an index of its names. */
import { once } from "../../../source/once.ts";
import { parseUnit, wordsOf } from "../cpp/parse/index.ts";
import type { Declaration } from "../cpp/parse/syntax.ts";
import type { Vocabulary } from "../cpp/parse/vocabulary.ts";
import { OUTSIDE_TEMPLATES, OUTSIDE_TYPES } from "./outside.ts";
import type { PartText } from "./part.ts";
import { ALGORITHMS } from "./standard/algorithms.ts";
import { C } from "./standard/c.ts";
import { CONTAINERS } from "./standard/containers.ts";
import { NODES } from "./standard/nodes.ts";
import { TEXT } from "./standard/text.ts";
import { CHANNELS } from "./systemc/channels.ts";
import { MODULES } from "./systemc/modules.ts";
import { PORTS } from "./systemc/ports.ts";
import { SIGNALS } from "./systemc/signals.ts";
import { TIME } from "./systemc/time.ts";
import { TLM } from "./systemc/tlm.ts";
import { INTEGERS } from "./types/integers.ts";
import { SELECTIONS } from "./types/selections.ts";
import { VECTORS } from "./types/vectors.ts";

export interface Part {
  readonly namespace: string;
  readonly needs: readonly string[];
  declarations(): readonly Declaration[];
}

export class Library {
  readonly namespaces = ["__c", "std", "sc_core", "sc_dt", "tlm", "tlm_utils"];
  readonly vocabulary: Vocabulary = {
    types: new Set([...OUTSIDE_TYPES, ...OUTSIDE_TEMPLATES, "__self", "__text", "__function", "__bits"]),
    templates: new Set([...OUTSIDE_TEMPLATES, "__bits", "__list", "__if"]),
    functionTemplates: new Set(),
  };
  private readonly parts = new Map<string, Part[]>();

  constructor(texts: readonly PartText[]) {
    for (const { namespace, name, text, needs } of texts) {
      const file = { path: `<built-in ${name}>`, text };
      const part = { namespace, needs, declarations: once(() => parseUnit(wordsOf(file), this.vocabulary, 0)) };
      for (const declared of new Set(namesIn(text))) this.parts.set(declared, [...this.declaring(declared), part]);
      this.learn(text);
    }
  }

  get names(): string[] {
    return [...this.parts.keys()];
  }

  declaring(name: string): readonly Part[] {
    return this.parts.get(name) ?? [];
  }

  namespaceOf(name: string): string | undefined {
    return this.declaring(name)[0]?.namespace;
  }

  private learn(text: string): void {
    const { types, templates, functionTemplates } = this.vocabulary;
    for (const [, type, alias] of text.matchAll(/\b(?:struct|enum) (\w+)|\busing (\w+) =/g)) types.add(type ?? alias!);
    for (const [, name] of text.matchAll(/^template <.*>\s(?:struct|using) (\w+)/gm)) templates.add(name!);
    for (const [, name] of text.matchAll(/^template <.*?>\s(?!struct|using)[^(\n]*?(\w+)\(/gm))
      functionTemplates.add(name!);
  }
}

/** Operators are left out: they are declared with the classes that they are for. */
function namesIn(text: string): string[] {
  const enumerators = [...text.matchAll(/^enum [^{]*\{([^}]*)\}/gm)].flatMap(
    ([, list]) => list!.match(/\b[A-Za-z_]\w*/g)!,
  );
  const heads = text.match(/^\w.*/gm)!.map((line) => line.replace(/^template <.*?>( |$)(?=[a-zA-Z_]|$)/, ""));
  const names = heads.map((head) => /^(?:struct|enum|using) (\w+)|\boperator\b|(\w+)(?:\(| =|;)/.exec(head));
  return [...enumerators, ...names.flatMap((match) => match?.[1] ?? match?.[2] ?? [])];
}

const TEXTS = [
  C,
  ALGORITHMS,
  CONTAINERS,
  NODES,
  TEXT,
  TIME,
  MODULES,
  PORTS,
  SIGNALS,
  CHANNELS,
  TLM,
  SELECTIONS,
  INTEGERS,
  VECTORS,
];

export const library = once(() => new Library(TEXTS.flat()));
