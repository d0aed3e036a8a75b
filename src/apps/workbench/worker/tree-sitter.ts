/** Stands in for web-tree-sitter in the page, which loads nothing: its WebAssembly and the C++ grammar are inside. */
import * as real from "web-tree-sitter";

/** Put in by the build: gzip, in base64. */
declare const WEFT_TREE_SITTER: string;
declare const WEFT_CPP_BYTES: string;

async function unpacked(text: string): Promise<ArrayBuffer> {
  const packed = new Blob([Uint8Array.from(atob(text), (character) => character.charCodeAt(0))]);
  return new Response(packed.stream().pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
}

export class Parser extends real.Parser {
  static override async init(): Promise<void> {
    await real.Parser.init({ wasmBinary: await unpacked(WEFT_TREE_SITTER), locateFile: (name: string) => name });
  }
}

export const Language = { load: async () => real.Language.load(new Uint8Array(await unpacked(WEFT_CPP_BYTES))) };
