/** What the texts of the library are put together with. */

/** The head of a loop over the size `n`. */
export const EACH = "for (Integer i = 0; i < valueOf(n); i = i + 1)";

export function forEach<Item>(items: readonly Item[], text: (item: Item) => string): string {
  return items.map(text).join("\n");
}
