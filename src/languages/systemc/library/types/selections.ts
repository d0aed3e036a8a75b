/** Bits, ranges and concatenations, and the conversions between all the types that hold bits. */
import { each, part } from "../part.ts";
import {
  ASSIGNING_THROUGH,
  BIG,
  CHARS,
  DOUBLE,
  INTEGER,
  LOGIC,
  READING,
  REDUCTIONS,
  SELECTING,
  SHIFT_ROOM,
  shape,
  updating,
  VECTOR,
  WORD,
} from "./common.ts";

/** As in the reference, a vector made signed has its top bit for a sign, and a big integer made unsigned has none. */
const CONVERSIONS = `
enum sc_numrep {
  SC_NOBASE = 0, SC_BIN = 2, SC_OCT = 8, SC_DEC = 10, SC_HEX = 16,
  SC_BIN_US, SC_BIN_SM, SC_OCT_US, SC_OCT_SM, SC_HEX_US, SC_HEX_SM
};
enum sc_logic_value_t { Log_0, Log_1, Log_Z, Log_X };
constexpr int __larger(int a, int b) { return a > b ? a : b; }
constexpr int __shift_room(int size) { return __larger(size, ${SHIFT_ROOM}); }
template <int N> __bits<N> __ones(int length) { return ~(~__bits<N>(0) << length); }
template <class R, class S> R __number(const S& source) {
  if constexpr (__sort<S>() == ${INTEGER}) return R(source);
  else if constexpr (__sort<S>() == ${DOUBLE}) return R(__bits<1025, true>(source));
  else if constexpr (__sort<S>() == ${CHARS}) return __text_number<R>(source);
  else if constexpr (S::__signed) return R(__bits<S::__size, true>(source.__get()));
  else return R(source.__get());
}
template <class R, class S> R __known(const S& source) {
  if constexpr (__sort<S>() >= ${VECTOR}) {
    if (source.__unknowns() != 0) __report(1, "a value of X or Z is used as 0 or 1", "", "", 0);
  }
  return __number<R>(source);
}
template <class R, class X> R __as(const X& x) {
  if constexpr (X::__family == ${VECTOR} && R(-1) < R(0)) {
    const R sign = x.length() < 8 * sizeof(R) ? R(1) << (x.length() - 1) : 0;
    return sign == 0 ? __known<R>(x) : (__known<R>(x) ^ sign) - sign;
  } else if constexpr (X::__family == ${BIG} && R(-1) > R(0)) return R(x.__get());
  else return __known<R>(x);
}
template <int N, class S> __bits<N> __values_of(const S& source) {
  if constexpr (__sort<S>() == ${CHARS}) return __text_bits<__bits<N>>(source, false);
  else return __number<__bits<N>>(source);
}
template <int N, class S> __bits<N> __unknowns_of(const S& source) {
  if constexpr (__sort<S>() == ${CHARS}) return __text_bits<__bits<N>>(source, true);
  else if constexpr (__sort<S>() >= ${VECTOR}) return __bits<N>(source.__unknowns());
  else return 0;
}
template <class X, class S> void __assign(X& to, const S& source) {
  if constexpr (X::__family == ${LOGIC}) { const sc_logic bit(source); to.__set(bit.__get(), bit.__unknowns()); }
  else if constexpr (X::__family == ${VECTOR})
    to.__set(__values_of<X::__size>(source), __unknowns_of<X::__size>(source));
  else to.__set(__known<__bits<X::__size>>(source), 0);
}
template <class X> std::string __digits(const X& x, int base, int prefix) {
  return __to_digits<__text>(__known<__bits<X::__size + 1, true>>(x), x.length(), X::__signed, base, prefix);
}
template <class X> std::string __plain_text(const X& x) {
  if constexpr (X::__family >= ${VECTOR}) return __to_text<__text>("bits", x.__get(), x.__unknowns(), x.length());
  else return __digits(x, SC_DEC, -1);
}
template <class X, class = __if<(__sort<X>() >= ${WORD})>> std::ostream& operator<<(std::ostream& out, const X& x) {
  if constexpr (X::__family == ${LOGIC}) __print(&out, "bits", x.__get(), x.__unknowns(), 1);
  else if constexpr (X::__family == ${VECTOR}) __print(&out, "vector", x.__get(), x.__unknowns(), x.length());
  else __print(&out, "digits", __number<__bits<X::__size, X::__signed>>(x), x.length(), X::__signed);
  return out;
}
template <class X> int __and_of(const X& x) {
  return (x.__get() | x.__unknowns()) != __ones<X::__size>(x.length()) ? Log_0 : x.__unknowns() != 0 ? Log_X : Log_1;
}
template <class X> int __or_of(const X& x) {
  return (x.__get() & ~x.__unknowns()) != 0 ? Log_1 : x.__unknowns() != 0 ? Log_X : Log_0;
}
template <int N> bool __parity(__bits<N> bits) {
  if constexpr (N == 1) return bits != 0;
  else return __parity<(N + 1) / 2>(__bits<(N + 1) / 2>(bits) ^ __bits<(N + 1) / 2>(bits >> (N + 1) / 2));
}
template <class X> int __xor_of(const X& x) { return x.__unknowns() != 0 ? Log_X : __parity<X::__size>(x.__get()); }
template <int Family> auto __reduced(int value, bool negated) {
  if constexpr (Family >= ${VECTOR}) return sc_logic_value_t(value == Log_X ? value : value ^ negated);
  else return value != negated;
}
${each(REDUCTIONS, (name) => `template <class X> auto ${name}(const X& x) { return x.${name}(); }`)}
template <int N> __bits<N> __reversed(__bits<N> bits, int length) {
  __bits<N> result = 0;
  for (int i = 0; i < N; i++) result = result << 1 | (bits >> i & 1);
  return result >> (N - length);
}
template <class X> void __replace(X& x, __bits<X::__size> mask, __bits<X::__size> value, __bits<X::__size> unknown) {
  x.__set((x.__get() & ~mask) | (value & mask), (x.__unknowns() & ~mask) | (unknown & mask));
}
`;

const PROXIES = `
template <class X> struct __part {${shape("X::__family", "X::__size")}
  X* of;
  int high, low;
  __part(X* of, int high, int low) : of(of), high(high), low(low) {
    __assert(low >= 0 && high >= 0 && high < of->length() && low < of->length() && (low <= high || __family != ${WORD}),
      "a range is outside the bits");
  }
  bool __is_reversed() const { return __family != ${WORD} && high < low; }
  int length() const { return (__is_reversed() ? low - high : high - low) + 1; }
  __bits<__size> __from(__bits<__size> all) const {
    if constexpr (__family != ${WORD}) if (high < low) return __reversed<__size>(all >> high, length());
    return all >> low & __ones<__size>(length());
  }
  __bits<__size> __into(__bits<__size> own) const {
    if constexpr (__family != ${WORD}) if (high < low) return __reversed<__size>(own, length()) << high;
    return own << low;
  }
  __bits<__size> __get() const { return __from(of->__get()); }
  __bits<__size> __unknowns() const {
    if constexpr (__family == ${VECTOR}) return __from(of->__unknowns());
    else return 0;
  }
  void __set(__bits<__size> value, __bits<__size> unknown) {
    __replace(*of, __into(__ones<__size>(length())), __into(value), __into(unknown));
  }
  operator uint64() const { return __known<uint64>(*this); }${READING}${SELECTING}${ASSIGNING_THROUGH}
${updating("& | ^")}
};
template <class X> struct __bit_base {
  X* of;
  int index;
  __bit_base(X* of, int index) : of(of), index(index) {
    __assert(index >= 0 && index < of->length(), "an index is outside the bits");
  }
  int length() const { return 1; }
  __bits<1> __get() const { return __bits<1>(of->__get() >> index); }
  __bits<1> __unknowns() const { return __bits<1>(of->__unknowns() >> index); }
  void __set(__bits<1> value, __bits<1> unknown) {
    using All = __bits<X::__size>;
    __replace(*of, All(1) << index, All(value) << index, All(unknown) << index);
  }
};
template <class X, bool IsLogic = X::__family == ${VECTOR}> struct __bit : __bit_base<X> {${shape(WORD, "1")}
  using __bit_base<X>::__bit_base;
  bool to_bool() const { return this->__get() != 0; }
  operator uint64() const { return to_bool(); }
  bool operator~() const { return !to_bool(); }
  __bit& operator=(bool bit) { this->__set(bit, 0); return *this; }
  __bit& operator=(const __bit& other) { return *this = other.to_bool(); }
${each("& | ^", (sign) => `  __bit& operator${sign}=(bool other) { return *this = to_bool() ${sign} other; }`)}
};
template <class X> std::ostream& operator<<(std::ostream& out, const __bit<X, false>& bit) {
  return out << bit.to_bool();
}
template <class X> struct __bit<X, true> : __bit_base<X> {${shape(LOGIC, "1")}
  using __bit_base<X>::__bit_base;
  bool to_bool() const { return __known<bool>(*this); }
  operator bool() const { return to_bool(); }
  operator sc_logic() const { return sc_logic(*this); }
  char to_char() const { return sc_logic(*this).to_char(); }
  sc_logic_value_t value() const { return sc_logic(*this).value(); }
  bool is_01() const { return this->__unknowns() == 0; }${ASSIGNING_THROUGH}
${updating("& | ^")}
};
// An operand of a concatenation. A bool or a string has no bits to point to, and so is copied.
template <class X, int Sort = __sort<X>()> struct __held {${shape("X::__family", "X::__size")}
  X* of;
  __held(const X& x) : of(const_cast<X*>(&x)) {}
  X& operator*() const { return *of; }
};
template <class X> struct __held<X, ${INTEGER}> {${shape(WORD, "1")}
  sc_uint<1> bit;
  __held(bool value) : bit(value) {}
  const sc_uint<1>& operator*() const { return bit; }
};
template <class X> struct __held<X, ${CHARS}> {${shape(VECTOR, `${SHIFT_ROOM}`)}
  __loose<__size> bits;
  __held(const char* text) : bits(__values_of<__size>(text), __unknowns_of<__size>(text), strlen(text)) {
    __limit(bits.count <= __size, "a string of more than ${SHIFT_ROOM} bits is concatenated");
  }
  const __loose<__size>& operator*() const { return bits; }
};
template <class A, class B> struct __join {
  static const int __widest = __larger(__held<A>::__family, __held<B>::__family);
  static const int __family = __widest > ${VECTOR} ? ${VECTOR} : __widest;
  static const int __size = __held<A>::__size + __held<B>::__size;
  static const bool __signed = false;
  __held<A> high;
  __held<B> low;
  __join(const A& a, const B& b) : high(a), low(b) {}
  int length() const { return (*high).length() + (*low).length(); }
  __bits<__size> __joined(__bits<__size> upper, __bits<__size> lower) const { return upper << (*low).length() | lower; }
  __bits<__size> __get() const { return __joined((*high).__get(), (*low).__get()); }
  __bits<__size> __unknowns() const { return __joined((*high).__unknowns(), (*low).__unknowns()); }
  void __set(__bits<__size> value, __bits<__size> unknown) {
    (*low).__set(value, unknown);
    (*high).__set(value >> (*low).length(), unknown >> (*low).length());
  }
  operator uint64() const { return __known<uint64>(*this); }${READING}${SELECTING}${ASSIGNING_THROUGH}
};
// As in the reference, a plain integer joins as a bool.
constexpr bool __joins(int a, int b) {
  return a < ${WORD} ? b >= ${WORD} && __joins(b, a) : b == ${CHARS} ? a >= ${VECTOR} : b == ${INTEGER} || b >= ${WORD};
}
template <class A, class B, class = __if<__joins(__sort<A>(), __sort<B>())>>
__join<A, B> operator,(const A& a, const B& b) { return __join<A, B>(a, b); }
template <class A, class B, class = __if<__joins(__sort<A>(), __sort<B>())>>
__join<A, B> concat(const A& a, const B& b) { return __join<A, B>(a, b); }
template <class T> const T& sc_min(const T& a, const T& b) { return a <= b ? a : b; }
template <class T> const T& sc_max(const T& a, const T& b) { return a >= b ? a : b; }
template <class T> T sc_abs(const T& a) { return a >= 0 ? a : T(-a); }
`;

export const SELECTIONS = [part("sc_dt", "selections", CONVERSIONS + PROXIES)];
