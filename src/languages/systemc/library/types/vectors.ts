/** `sc_logic`, `sc_bv` and `sc_lv`. */
import { each, part } from "../part.ts";
import {
  ASSIGNING,
  CHARS,
  INTEGER,
  LOGIC,
  READING,
  SELECTING,
  SHIFT_ROOM,
  SOURCE,
  shape,
  updating,
  VECTOR,
  WORD,
} from "./common.ts";

/** For each operator: where the result is unknown, and so X, from the values a and b and the unknowns u and v. */
const UNKNOWN: Readonly<Record<string, string>> = {
  "&": "(u | v) & (a | u) & (b | v)",
  "|": "(u | v) & ~(a & ~u) & ~(b & ~v)",
  "^": "u | v",
};

const LOGICAL = "template <class A, class B, class = __if<__is_logic(__sort<A>(), __sort<B>())>>";

const BIT = `
struct __logic_bits { __bits<1> value, unknown; };
struct sc_logic : __logic_bits {${shape(LOGIC, "1")}
  sc_logic() : sc_logic(Log_X) {}
  sc_logic(sc_logic_value_t code) { __set(code & 1, code >> 1); }
  explicit sc_logic(bool bit) { __set(bit, 0); }
  explicit sc_logic(char c)
    : sc_logic(c == '0' || c == 0 ? Log_0 : c == '1' || c == 1 ? Log_1 : (c | 32) == 'z' || c == 2 ? Log_Z : Log_X) {}
  ${SOURCE} explicit sc_logic(const S& source) {
    if constexpr (__sort<S>() == ${INTEGER}) {
      __assert(source >= 0 && source <= 3, "a logic value is outside 0 to 3");
      __set(source & 1, source >> 1);
    } else __set(__values_of<1>(source), __unknowns_of<1>(source));
  }
  ${SOURCE} sc_logic& operator=(const S& source) { return *this = sc_logic(source); }
  int length() const { return 1; }
  __bits<1> __get() const { return __logic_bits::value; }
  __bits<1> __unknowns() const { return unknown; }
  void __set(__bits<1> bit, __bits<1> open) { __logic_bits::value = bit; unknown = open; }
  void __trace_in(int file, __text name) const { __trace(file, &this->__logic_bits::value, name, 1, &unknown); }
  sc_logic_value_t value() const { return sc_logic_value_t(int(__get()) + 2 * int(unknown)); }
  bool is_01() const { return unknown == 0; }
  bool to_bool() const { return is_01() ? __get() != 0 : __known<bool>(*this) || true; }
  explicit operator bool() const { return to_bool(); }
  char to_char() const { return unknown != 0 ? (__get() != 0 ? 'X' : 'Z') : (__get() != 0 ? '1' : '0'); }
  void print(std::ostream& out = std::cout) const { out << *this; }
${updating("& | ^")}
};
${each("0 1 Z X", (digit) => each("SC_LOGIC sc_logic", (name) => `const sc_logic ${name}_${digit}(Log_${digit});`))}
constexpr bool __is_logic(int a, int b) {
  return a == ${LOGIC} ? b == ${LOGIC} || b == ${INTEGER} || b == ${WORD} : b == ${LOGIC} && __is_logic(b, a);
}
${each(
  "& | ^",
  (sign) => `${LOGICAL} sc_logic operator${sign}(const A& first, const B& second) {
  const sc_logic x(first), y(second);
  const __bits<1> a = x.__get(), b = y.__get(), u = x.unknown, v = y.unknown, open = ${UNKNOWN[sign]};
  sc_logic result;
  result.__set((a ${sign} b) | open, open);
  return result;
}`,
)}
template <class A, class = __if<__sort<A>() == ${LOGIC}>> sc_logic operator~(const A& x) { return x ^ true; }
${LOGICAL} bool operator==(const A& x, const B& y) { return sc_logic(x).value() == sc_logic(y).value(); }
${LOGICAL} bool operator!=(const A& x, const B& y) { return sc_logic(x).value() != sc_logic(y).value(); }
`;

const OPERANDS = "template <class A, class B, class = __if<__is_vector(__sort<A>(), __sort<B>())>>";
const ONE = `template <class A, class = __if<__sort<A>() == ${VECTOR}>>`;

/** `start` is the value, and the unknown bits, of one that is given none. */
const vector = (name: string, fields: string, start: string): string => `
template <int W> struct ${name} {${shape(VECTOR, "W")}${fields}
  ${name}() { __set(${start}, ${start}); }
  ${SOURCE} ${name}(const S& source) { __assign(*this, source); }
${each("bool char sc_logic", (type) => `  explicit ${name}(${type} bit) { __fill_with(*this, sc_logic(bit)); }`)}
  int length() const { return W; }
  __bits<W> __get() const { return value; }
  sc_logic_value_t get_bit(int index) const { return (*this)[index].value(); }
  void set_bit(int index, int bit) { (*this)[index] = bit; }
  ${name}& b_not() { return *this = ~*this; }
  ${name}& reverse() { return *this = range(0, W - 1); }
  ${name}& lrotate(int n) { return *this = sc_dt::lrotate(*this, n); }
  ${name}& rrotate(int n) { return *this = sc_dt::rrotate(*this, n); }
  ${name}& operator<<=(int n) { __set(value << n, __unknowns() << n); return *this; }${READING}${SELECTING}${ASSIGNING}
${updating("& | ^ >>")}
};`;

const TWO_VALUED = `
  __bits<W> value;
  __bits<W> __unknowns() const { return 0; }
  void __set(__bits<W> bits, __bits<W> open) {
    if (open != 0) __report(1, "sc_bv cannot contain values X and Z", "", "", 0);
    value = bits;
  }
  void __trace_in(int file, __text name) const { __trace(file, &value, name, W); }`;

const FOUR_VALUED = `
  __bits<W> value, unknown;
  __bits<W> __unknowns() const { return unknown; }
  void __set(__bits<W> bits, __bits<W> open) { value = bits; unknown = open; }
  void __trace_in(int file, __text name) const { __trace(file, &value, name, W, &unknown); }`;

const VECTOR_TEXT = `${vector("sc_bv", TWO_VALUED, "0")}${vector("sc_lv", FOUR_VALUED, "-1")}
template <class X> void __fill_with(X& x, const sc_logic& bit) {
  x.__set(-__bits<X::__size>(bit.__get()), -__bits<X::__size>(bit.unknown));
}
// What an operator gives: its length is known only when it runs.
template <int W> struct __loose {${shape(VECTOR, "W")}
  __bits<W> value, unknown;
  int count;
  __loose(__bits<W> bits, __bits<W> open, int count)
    : value(bits & __ones<W>(count)), unknown(open & __ones<W>(count)), count(count) {}
  int length() const { return count; }
  __bits<W> __get() const { return value; }
  __bits<W> __unknowns() const { return unknown; }${READING}${SELECTING}
};
constexpr bool __is_vector(int a, int b) {
  return a == ${VECTOR} ? b == ${INTEGER} || (b >= ${CHARS} && b <= ${VECTOR}) : b == ${VECTOR} && __is_vector(b, a);
}
template <class A, class B> auto __like(const A& x, const B& other) {
  if constexpr (__sort<A>() == ${VECTOR}) return __loose<A::__size>(x.__get(), x.__unknowns(), x.length());
  else return __loose<B::__size>(__values_of<B::__size>(x), __unknowns_of<B::__size>(x), other.length());
}
${each(
  "& | ^",
  (sign) => `${OPERANDS} auto operator${sign}(const A& first, const B& second) {
  const auto x = __like(first, second);
  const auto y = __like(second, first);
  __assert(x.count == y.count, "the vectors differ in length");
  const decltype(x.value) a = x.value, b = y.value, u = x.unknown, v = y.unknown, open = ${UNKNOWN[sign]};
  return __loose<x.__size>((a ${sign} b) | open, open, x.count);
}`,
)}
${OPERANDS} bool operator==(const A& first, const B& second) {
  const auto x = __like(first, second);
  const auto y = __like(second, first);
  return x.count == y.count && x.value == y.value && x.unknown == y.unknown;
}
${OPERANDS} bool operator!=(const A& x, const B& y) { return !(x == y); }
${ONE} __loose<A::__size> operator~(const A& x) {
  return __loose<A::__size>(~x.__get() | x.__unknowns(), x.__unknowns(), x.length());
}
${ONE} auto operator<<(const A& x, int n) {
  const int more = __shift_room(A::__size), room = A::__size + more;
  __assert(n >= 0, "a shift is negative");
  __limit(n <= more, "a vector is shifted by more than ${SHIFT_ROOM} places and its own width");
  return __loose<room>(__bits<room>(x.__get()) << n, __bits<room>(x.__unknowns()) << n, x.length() + n);
}
${ONE} __loose<A::__size> operator>>(const A& x, int n) {
  __assert(n >= 0, "a shift is negative");
  return __loose<A::__size>(x.__get() >> n, x.__unknowns() >> n, x.length());
}
${ONE} __loose<A::__size> lrotate(const A& x, int n) {
  __assert(n >= 0, "a rotation is negative");
  const int left = n % x.length(), right = x.length() - left;
  return __loose<A::__size>(x.__get() << left | x.__get() >> right,
    x.__unknowns() << left | x.__unknowns() >> right, x.length());
}
${ONE} __loose<A::__size> rrotate(const A& x, int n) { return lrotate(x, x.length() - n % x.length()); }
${ONE} __loose<A::__size> reverse(const A& x) { return __like(x.range(0, x.length() - 1), x); }
`;

export const VECTORS = [
  part("sc_dt", "sc_logic", BIT, ["sc_bv"]),
  part("sc_dt", "sc_bv", VECTOR_TEXT, ["concat", "sc_logic"]),
];
