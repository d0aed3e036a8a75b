/** Variables as lines of a waveform. */
import type { Wave } from "../../../kernel/design.ts";
import { isZero, number } from "../values/bits.ts";
import { load, type Place, partOf } from "../values/places.ts";
import { indicesOf, isMemory, leafOf } from "../values/types.ts";
import type { Scope, Variable } from "./scope.ts";

export interface Shown {
  readonly name: string;
  readonly scope: Scope;
  readonly variable: Variable;
}

/** An array has a line for each element, or none if there are more than `most`. */
export function wavesOf({ name, scope, variable: { place } }: Shown, most: number): Wave[] {
  if (isMemory(place.type) && place.type.width / leafOf(place.type).width > most) return [];
  const linesOf = (path: string, part: Place): Wave[] => {
    const { type } = part;
    if (isMemory(type))
      return indicesOf(type.array!).flatMap((index) =>
        linesOf(`${path}[${index}]`, partOf(part, number(32, index), true)),
      );
    const { value, unknown } = load(part, scope.world.missing, scope.module.span);
    const names = type.members && new Map([...type.members].map(([member, bits]) => [bits.value.value, member]));
    return [{ name: path, value, unknown: isZero(unknown) ? undefined : unknown, signed: type.signed, names }];
  };
  return linesOf(`${scope.path}.${name}`, place);
}
