/**
 * What SystemC's integers, vectors and their selections share. Each has a `__family`, a greatest `__size` in bits,
 * `__signed`, `length()`, and `__get()` and `__unknowns()`, which have zeros above the length. One that can be written
 * has `__set(value, unknown)`. Where a bit is unknown, its value says which: 0 is Z, and 1 is X.
 */
import { each, SORTS } from "../part.ts";

export const {
  integer: INTEGER,
  double: DOUBLE,
  chars: CHARS,
  word: WORD,
  big: BIG,
  vector: VECTOR,
  logic: LOGIC,
} = SORTS;

/** For a template whose parameter `S` is anything that holds bits or a number. */
export const SOURCE = "template <class S, class = __if<__sort<S>()>>";

export function shape(family: string | number, size: string, signed = "false"): string {
  return `
  static const int __family = ${family}, __size = ${size};
  static const bool __signed = ${signed};`;
}

const CONVERSIONS = {
  int: "int",
  uint: "unsigned",
  long: "long",
  ulong: "unsigned long",
  int64: "int64",
  uint64: "uint64",
};

export const REDUCTIONS = "and_reduce or_reduce xor_reduce nand_reduce nor_reduce xnor_reduce";

function reduction(name: string): string {
  const plain = name.replace(/^(x?)n/, "$1");
  const whole = plain.replace("reduce", "of");
  return `  auto ${name}() const { return __reduced<__family>(__${whole}(*this), ${plain !== name}); }`;
}

export const READING = `
${Object.entries(CONVERSIONS)
  .map(([name, type]) => `  ${type} to_${name}() const { return __as<${type}>(*this); }`)
  .join("\n")}
  double to_double() const { return double(__number<__bits<__size + 1, true>>(*this)); }
  bool is_01() const { return __unknowns() == 0; }
  std::string to_string() const { return __plain_text(*this); }
  std::string to_string(sc_numrep base) const { return __digits(*this, base, __family == ${VECTOR} ? 1 : -1); }
  std::string to_string(sc_numrep base, bool prefix) const { return __digits(*this, base, prefix); }
  void print(std::ostream& out = std::cout) const { out << *this; }
${each(REDUCTIONS, reduction)}`;

/** A selection from a constant can be written to as well: a program that compiles does not try. */
export const SELECTING = `
  __part<__self> range(int high, int low) const { return __part<__self>(const_cast<__self*>(this), high, low); }
  __part<__self> range() const { return range(length() - 1, 0); }
  __part<__self> operator()(int high, int low) const { return range(high, low); }
  __bit<__self> operator[](int index) const { return __bit<__self>(const_cast<__self*>(this), index); }
  __bit<__self> bit(int index) const { return (*this)[index]; }`;

export const ASSIGNING = `
  ${SOURCE} __self& operator=(const S& source) { __assign(*this, source); return *this; }`;

/** For a class that only points to bits, so that assigning one of its own kind does not merely copy the pointer. */
export const ASSIGNING_THROUGH = `${ASSIGNING}
  __self& operator=(const __self& source) { __assign(*this, source); return *this; }`;

export function updating(signs: string): string {
  return each(
    signs,
    (sign) => `  template <class S> __self& operator${sign}=(const S& s) { return *this = *this ${sign} s; }`,
  );
}

/** A left shift makes room for this many more bits, or for as many again as it has, if that is more. */
export const SHIFT_ROOM = 256;
