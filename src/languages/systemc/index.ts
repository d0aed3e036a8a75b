import type { Reading } from "../../model/reading.ts";

export function read(path: string): Reading {
  const span = { file: { path, text: "" }, start: 0, end: 0 };
  return {
    files: [],
    diagnostics: [{ severity: "error", code: "unsupported", message: "SystemC is not read yet", span }],
  };
}
