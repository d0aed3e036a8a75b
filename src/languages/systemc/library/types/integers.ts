/** `sc_int` and `sc_uint` compute as 64-bit integers. The big ones compute exactly, in a type that has the room. */
import { COMPARISONS, each, part } from "../part.ts";
import { ASSIGNING, BIG, INTEGER, READING, SELECTING, SHIFT_ROOM, SOURCE, shape, updating, WORD } from "./common.ts";

/** Holds the field, which the classes that derive from it hide behind their function `value()`. */
const STORAGE = `
template <int W, bool Signed, int Family> struct __integer {${shape("Family", "W", "Signed")}
  __bits<W, Signed> value;
  __integer(__bits<W, Signed> first) : value(first) {}
  int length() const { return W; }
  __bits<W> __get() const { return __bits<W>(value); }
  __bits<W> __unknowns() const { return 0; }
  void __set(__bits<W> bits, __bits<W>) { value = bits; }
  void __trace_in(int file, __text name) const { __trace(file, &value, name, W); }
  bool test(int index) const { return (*this)[index].to_bool(); }
  void set(int index, bool bit = true) { (*this)[index] = bit; }${READING}${SELECTING}
};
`;

const COUNTING = each(
  "++ --",
  (sign) => `  __self& operator${sign}() { this->__integer::value ${sign[0]}= 1; return *this; }
  __self operator${sign}(int) { __self old = *this; ${sign}*this; return old; }`,
);

/** The overloads for plain integers only save a call or two. */
function making(name: string, signed: boolean, family: number): string {
  const base = `__integer<W, ${signed}, ${family}>`;
  return `template <int W> struct ${name} : ${base} {
  ${name}() : ${base}(0) {}
  ${SOURCE} ${name}(const S& source) : ${base}(__known<__bits<W, ${signed}>>(source)) {}
${each(
  "int, unsigned, int64, uint64",
  (type) => `  ${name}(${type} n) : ${base}(n) {}
  ${name}& operator=(${type} n) { this->__integer::value = n; return *this; }`,
)}${ASSIGNING}
${COUNTING}`;
}

const word = (name: string, native: string): string => `
${making(name, native === "int64", WORD)}
  static_assert(W <= 64, "the width is at most 64; beyond that there are sc_bigint and sc_biguint");
  operator ${native}() const { return this->__integer::value; }
  ${native} value() const { return this->__integer::value; }
${each(
  "+ - * & | ^",
  (sign) => `  ${name}& operator${sign}=(${native} n) { this->__integer::value ${sign}= n; return *this; }`,
)}
${each("/ % << >>", (sign) => `  ${name}& operator${sign}=(${native} n) { return *this = value() ${sign} n; }`)}
};`;

const big = (name: string, signed: boolean): string => `
${making(name, signed, BIG)}
  bool iszero() const { return this->value == 0; }
  bool sign() const { return this->value < 0; }
${updating("+ - * / % & | ^ >>")}
  template <class S> ${name}& operator<<=(const S& n) { this->value <<= __count(n); return *this; }
};`;

const OPERANDS = "template <class A, class B, class = __if<__is_big(__sort<A>(), __sort<B>())>>";
const ONE = `template <class A, class = __if<__sort<A>() == ${BIG}>>`;
const SHIFTED = `template <class A, class B, class = __if<__sort<A>() == ${BIG} && __is_big(${BIG}, __sort<B>())>>`;

/** The bits that a result needs, from those of its operands as signed numbers. */
const ROOM: Readonly<Record<string, string>> = {
  "+": "__larger(a, b) + 1",
  "-": "__larger(a, b) + 1",
  "*": "a + b",
  "/": "__larger(a, b) + 1",
};

/** As in the reference, `~` gives an unsigned integer one bit more. */
const BIG_OPERATORS = `
constexpr bool __is_big(int a, int b) {
  return a == ${BIG} ? b == ${INTEGER} || b == ${WORD} || b == ${BIG} : b == ${BIG} && __is_big(b, a);
}
template <class T, bool IsClass = (__sort<T>() >= ${WORD})> struct __operand {
  static const bool is_signed = T::__signed;
  static const int room = T::__size + !is_signed;
};
template <class T> struct __operand<T, false> {
  static const bool is_signed = T(-1) < T(0);
  static const int room = 8 * sizeof(T) + !is_signed;
};
template <int Room, bool Signed> auto __big(__bits<Room, true> n) {
  if constexpr (Signed) { sc_bigint<Room> result; result.value = n; return result; }
  else { sc_biguint<Room - 1> result; result.value = n; return result; }
}
template <class S> uint64 __count(const S& n) { return n < 0 ? 0 : __number<uint64>(n); }
${each(
  "+ - * / % & | ^",
  (sign) => `${OPERANDS} auto operator${sign}(const A& x, const B& y) {
  const int a = __operand<A>::room, b = __operand<B>::room, room = ${ROOM[sign] ?? "__larger(a, b)"};
  return __big<room, ${sign === "-" || "__operand<A>::is_signed || __operand<B>::is_signed"}>(
    __number<__bits<room, true>>(x) ${sign} __number<__bits<room, true>>(y));
}`,
)}
${each(
  COMPARISONS,
  (sign) => `${OPERANDS} bool operator${sign}(const A& x, const B& y) {
  const int room = __larger(__operand<A>::room, __operand<B>::room);
  return __number<__bits<room, true>>(x) ${sign} __number<__bits<room, true>>(y);
}`,
)}
${SHIFTED} auto operator<<(const A& x, const B& n) {
  const int more = __shift_room(A::__size), room = __operand<A>::room + more;
  __limit(__count(n) <= more, "a big integer is shifted by more than ${SHIFT_ROOM} places and its own width");
  return __big<room, A::__signed>(__number<__bits<room, true>>(x) << __count(n));
}
${SHIFTED} auto operator>>(const A& x, const B& n) {
  return __big<__operand<A>::room, A::__signed>(__number<__bits<__operand<A>::room, true>>(x) >> __count(n));
}
${ONE} auto operator+(const A& x) { return x >> 0; }
${ONE} auto operator-(const A& x) { return __big<A::__size + 1, true>(-__number<__bits<A::__size + 1, true>>(x)); }
${ONE} auto operator~(const A& x) {
  if constexpr (A::__signed) return __big<A::__size, true>(~x.__get());
  else return __big<A::__size + 2, false>(~__bits<A::__size + 1>(x.__get()) & __ones<A::__size + 1>(x.length() + 1));
}
`;

export const INTEGERS = [
  part("sc_dt", "sc_int", STORAGE + word("sc_int", "int64") + word("sc_uint", "uint64"), ["concat"]),
  part("sc_dt", "sc_bigint", big("sc_bigint", true) + big("sc_biguint", false) + BIG_OPERATORS),
];
