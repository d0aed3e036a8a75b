/**
 * A piece of the library's C++ text, which is parsed when a program first names something in it. So that its names can
 * be found without parsing, whatever is declared at namespace level starts a line, and nothing else does.
 */
export interface PartText {
  readonly namespace: string;
  readonly name: string;
  readonly text: string;
  /** Names from the parts that have operators for its classes. */
  readonly needs: readonly string[];
}

export function part(namespace: string, name: string, text: string, needs: readonly string[] = []): PartText {
  return { namespace, name, text, needs };
}

/** The text for each of some words, which are separated by spaces, or by commas if there are any. */
export function each(words: string, text: (word: string) => string): string {
  return words
    .split(words.includes(", ") ? ", " : " ")
    .map(text)
    .join("\n");
}

export function numbered(count: number, text: (index: number) => string, separator = ", "): string {
  return Array.from({ length: count }, (_, index) => text(index)).join(separator);
}

export const COMPARISONS = "== != < <= > >=";

/** What `__sort<T>()` gives. A class says which it is by its member `__family`; anything else is 0. */
export const SORTS = { integer: 1, double: 2, chars: 3, word: 4, big: 5, vector: 6, logic: 7 } as const;
