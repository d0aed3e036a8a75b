/** Utilities and algorithms. */
import { each, numbered, part } from "../part.ts";

const UTILITY = `
template <class T> struct __unreferenced { using __type = T; };
template <class T> struct __unreferenced<T&> { using __type = T; };
template <class T> typename __unreferenced<T>::__type&& move(T&& value) {
  return static_cast<typename __unreferenced<T>::__type&&>(value);
}
template <class T> T&& forward(typename __unreferenced<T>::__type& value) { return static_cast<T&&>(value); }
template <class T> void swap(T& a, T& b) { T kept = move(a); a = move(b); b = move(kept); }
template <class T> constexpr const T& min(const T& a, const T& b) { return b < a ? b : a; }
template <class T> constexpr const T& max(const T& a, const T& b) { return a < b ? b : a; }
template <class T> T min(initializer_list<T> list) { return *min_element(list.begin(), list.end()); }
template <class T> T max(initializer_list<T> list) { return *max_element(list.begin(), list.end()); }
template <class T> struct initializer_list {
  const T* first;
  size_t length;
  enum { __indexed };
  size_t size() const { return length; }
  const T& operator[](size_t index) const { return first[index]; }
  const T* begin() const { return first; }
  const T* end() const { return first + length; }
};
template <class A, class B> struct pair {
  A first;
  B second;
  pair() : first(), second() {}
  pair(const A& a, const B& b) : first(a), second(b) {}
  template <class C, class D> pair(const pair<C, D>& other) : first(other.first), second(other.second) {}
  bool operator==(const pair& other) const { return first == other.first && second == other.second; }
  bool operator!=(const pair& other) const { return !(*this == other); }
  bool operator<(const pair& other) const {
    return first < other.first || (!(other.first < first) && second < other.second);
  }
};
template <class A, class B> pair<A, B> make_pair(A a, B b) { return pair<A, B>(a, b); }
template <class T> struct numeric_limits {
  static_assert(__sort<T>() == 1, "only the limits of integers are built in");
  static const bool is_signed = T(-1) < T(0);
  static constexpr T max() { return is_signed ? T((1ull << (8 * sizeof(T) - 1)) - 1) : T(-1); }
  static constexpr T min() { return is_signed ? T(-max() - 1) : T(0); }
  static constexpr T lowest() { return min(); }
};
`;

const ALGORITHM = `
template <class T, int N> T* begin(T (&items)[N]) { return &items[0]; }
template <class T, int N> T* end(T (&items)[N]) { return &items[N]; }
template <class C, class = typename C::iterator> auto begin(C& items) { return items.begin(); }
template <class C, class = typename C::iterator> auto end(C& items) { return items.end(); }
template <class I> long distance(I first, I last) { return last - first; }
template <class I, class T> void fill(I at, I last, const T& value) { for (; at != last; ++at) *at = value; }
template <class I, class T> void fill_n(I at, long n, const T& value) { fill(at, at + n, value); }
template <class I, class T> void iota(I at, I last, T value) { for (; at != last; ++at) *at = value++; }
template <class I, class O> O copy(I at, I last, O to) { for (; at != last; ++at) *to++ = *at; return to; }
template <class I, class F> F for_each(I at, I last, F f) { for (; at != last; ++at) f(*at); return f; }
template <class I, class O, class F> O transform(I at, I last, O to, F f) {
  for (; at != last; ++at) *to++ = f(*at);
  return to;
}
template <class I, class T> I find(I at, I last, const T& value) {
  while (at != last && !(*at == value)) ++at;
  return at;
}
template <class I, class F> I find_if(I at, I last, F f) { while (at != last && !f(*at)) ++at; return at; }
template <class I, class F> bool any_of(I at, I last, F f) { return find_if(at, last, f) != last; }
template <class I, class F> bool none_of(I at, I last, F f) { return find_if(at, last, f) == last; }
template <class I, class F> bool all_of(I at, I last, F f) { while (at != last && f(*at)) ++at; return at == last; }
template <class I, class J> bool equal(I at, I last, J other) {
  for (; at != last; ++at) if (!(*at == *other++)) return false;
  return true;
}
template <class I, class F> long count_if(I at, I last, F f) {
  long n = 0;
  for (; at != last; ++at) if (f(*at)) n++;
  return n;
}
template <class I, class T> long count(I at, I last, const T& value) {
  long n = 0;
  for (; at != last; ++at) if (*at == value) n++;
  return n;
}
template <class I, class T> T accumulate(I at, I last, T sum) { for (; at != last; ++at) sum = sum + *at; return sum; }
template <class I, class T, class F> T accumulate(I at, I last, T sum, F f) {
  for (; at != last; ++at) sum = f(sum, *at);
  return sum;
}
${each(
  "min max",
  (name) => `template <class I> I ${name}_element(I at, I last) {
  I best = at;
  for (; at != last; ++at) if (${name === "min" ? "*at < *best" : "*best < *at"}) best = at;
  return best;
}`,
)}
template <class I, class F> I remove_if(I at, I last, F f) {
  I to = find_if(at, last, f);
  if (to != last) for (at = to; ++at != last;) if (!f(*at)) *to++ = move(*at);
  return to;
}
template <class I, class T> I remove(I at, I last, const T& value) {
  return remove_if(at, last, [&](const T& item) { return item == value; });
}
template <class I> void reverse(I at, I last) { while (at != last && at != --last) swap(*at++, *last); }
template <class I, class F> void stable_sort(I first, I last, F before) {
  for (I next = first; next != last; ++next)
    for (I at = next; at != first && before(*at, *(at - 1)); --at) swap(*at, *(at - 1));
}
template <class I> void stable_sort(I first, I last) {
  for (I next = first; next != last; ++next)
    for (I at = next; at != first && *at < *(at - 1); --at) swap(*at, *(at - 1));
}
template <class I, class F> void sort(I first, I last, F before) { stable_sort(first, last, before); }
template <class I> void sort(I first, I last) { stable_sort(first, last); }
`;

/** There are no variadic templates, so a function that passes its arguments on is written for each number of them. */
export function forwarding(write: (types: string, parameters: string, values: string) => string): string {
  return each("1 2 3 4 5", (text) => {
    const list = (one: (index: number) => string): string => numbered(Number(text), one);
    return write(
      list((at) => `class A${at}`),
      list((at) => `A${at}&& a${at}`),
      list((at) => `static_cast<A${at}&&>(a${at})`),
    );
  });
}

const POINTING = `
  T* get() const { return pointer; }
  T* operator->() const { return pointer; }
  T& operator*() const { return *pointer; }
  explicit operator bool() const { return pointer != nullptr; }
  bool operator==(nullptr_t) const { return pointer == nullptr; }
  bool operator!=(nullptr_t) const { return pointer != nullptr; }`;

function making(kind: string): string {
  const make = (types: string, parameters: string, values: string): string =>
    `template <${types}> ${kind}_ptr<T> make_${kind}(${parameters}) { return ${kind}_ptr<T>(new T(${values})); }`;
  return `${make("class T", "", "")}\n${forwarding((types, ...rest) => make(`class T, ${types}`, ...rest))}`;
}

const MEMORY = `
template <class T> struct unique_ptr {
  T* pointer = nullptr;
  unique_ptr() {}
  unique_ptr(nullptr_t) {}
  explicit unique_ptr(T* owned) : pointer(owned) {}
  unique_ptr(unique_ptr&& other) : pointer(other.release()) {}
  template <class U> unique_ptr(unique_ptr<U>&& other) : pointer(other.release()) {}
  ~unique_ptr() { delete pointer; }
  unique_ptr& operator=(unique_ptr&& other) { reset(other.release()); return *this; }${POINTING}
  T* release() { T* owned = pointer; pointer = nullptr; return owned; }
  void reset(T* owned = nullptr) { T* old = pointer; pointer = owned; delete old; }
};
${making("unique")}
`;

const SHARED = `
struct __owners {
  int count = 1;
  virtual ~__owners() {}
};
template <class T> struct __owners_of : __owners {
  T* const owned;
  explicit __owners_of(T* owned) : owned(owned) {}
  ~__owners_of() { delete owned; }
};
template <class T> struct shared_ptr {
  T* pointer = nullptr;
  __owners* owners = nullptr;
  shared_ptr() {}
  shared_ptr(nullptr_t) {}
  template <class U> explicit shared_ptr(U* owned) : pointer(owned), owners(new __owners_of<U>(owned)) {}
  shared_ptr(T* pointer, __owners* owners) : pointer(pointer), owners(owners) { if (owners) owners->count++; }
  shared_ptr(const shared_ptr& other) : shared_ptr(other.pointer, other.owners) {}
  template <class U> shared_ptr(const shared_ptr<U>& other) : shared_ptr(other.pointer, other.owners) {}
  shared_ptr(shared_ptr&& other) { swap(other); }
  ~shared_ptr() { if (owners && --owners->count == 0) delete owners; }
  shared_ptr& operator=(const shared_ptr& other) { shared_ptr(other).swap(*this); return *this; }
  shared_ptr& operator=(shared_ptr&& other) { shared_ptr(std::move(other)).swap(*this); return *this; }
  void swap(shared_ptr& other) { std::swap(pointer, other.pointer); std::swap(owners, other.owners); }
  void reset() { shared_ptr().swap(*this); }
  template <class U> void reset(U* owned) { shared_ptr(owned).swap(*this); }
  long use_count() const { return owners ? owners->count : 0; }${POINTING}
  bool operator==(const shared_ptr& other) const { return pointer == other.pointer; }
  bool operator!=(const shared_ptr& other) const { return pointer != other.pointer; }
};
${making("shared")}
`;

export const ALGORITHMS = [
  part("std", "utility", UTILITY),
  part("std", "algorithm", ALGORITHM),
  part("std", "memory", MEMORY),
  part("std", "shared_ptr", SHARED),
];
