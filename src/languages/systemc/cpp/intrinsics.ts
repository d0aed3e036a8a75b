/** What the built-in library cannot say in C++. In its text, `list_size` is called as `__list_size`. */
export const INTRINSICS = [
  // Lists, each given by a pointer to it. Elements are `element` places.
  "list_size",
  "list_insert",
  "list_erase",
] as const;

export type Intrinsic = (typeof INTRINSICS)[number];
