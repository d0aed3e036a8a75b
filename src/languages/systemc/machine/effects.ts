import type { Expression, Place } from "../cpp/core.ts";

const effects = new WeakMap<Expression, boolean>();

export function hasEffects(node: Expression): boolean {
  if (!effects.has(node)) effects.set(node, findEffects(node));
  return effects.get(node)!;
}

function findEffects(node: Expression): boolean {
  if ("place" in node) return placeHasEffects(node.place);
  if ("operand" in node) return hasEffects(node.operand);
  if ("left" in node) return hasEffects(node.left) || hasEffects(node.right);
  return "arguments" in node || node.kind === "choose" || node.kind === "allocate" || node.kind === "after";
}

export function placeHasEffects(place: Place): boolean {
  switch (place.kind) {
    case "variable":
      return false;
    case "field":
      return placeHasEffects(place.object);
    case "element":
      return placeHasEffects(place.array) || hasEffects(place.index);
    case "target":
      return hasEffects(place.pointer);
  }
}
