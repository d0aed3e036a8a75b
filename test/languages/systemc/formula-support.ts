/** Formulae of programs that a test gives as text. */
import { onTestFinished } from "vitest";
import { derive } from "../../../src/languages/systemc/formula/index.ts";
import { answerTo } from "../../../src/languages/systemc/formula/post.ts";

export const hostWith = (files) => ({
  readFile: (path) =>
    Object.hasOwn(files, path) ? new TextEncoder().encode(files[path]) : { problem: "no such file" },
});

export async function derived(text, request = {}) {
  const derivation = await derive(["a.cpp"], hostWith({ "a.cpp": text }), request);
  onTestFinished(derivation.close);
  return derivation;
}

export const verdictOn = (formula, text, effort?) => answerTo({ path: "--post", text }, formula, effort).verdict;
