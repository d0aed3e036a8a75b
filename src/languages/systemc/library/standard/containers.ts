/** Sequences. Their iterators are pointers. */
import { each, part } from "../part.ts";
import { forwarding } from "./algorithms.ts";

/** For a class whose elements are in `items`. */
const ACCESS = `
  using value_type = T;
  using size_type = size_t;
  using iterator = T*;
  using const_iterator = const T*;
  using reverse_iterator = __backwards<T>;
  enum { __indexed };
  bool empty() const { return size() == 0; }
${each(
  "const, ",
  (constant) => `  ${constant} T& operator[](size_t index) ${constant} { return items[index]; }
  ${constant} T& at(size_t index) ${constant} { return items[index]; }
  ${constant} T& front() ${constant} { return items[0]; }
  ${constant} T& back() ${constant} { return items[size() - 1]; }
  ${constant} T* data() ${constant} { return &items[0]; }
  ${constant} T* begin() ${constant} { return &items[0]; }
  ${constant} T* end() ${constant} { return &items[size()]; }`,
)}
  __backwards<T> rbegin() const { return {const_cast<T*>(end())}; }
  __backwards<T> rend() const { return {const_cast<T*>(begin())}; }
  const T* cbegin() const { return begin(); }
  const T* cend() const { return end(); }
  bool operator==(const __self& other) const {
    if (size() != other.size()) return false;
    for (size_t i = 0; i < size(); i++) if (!(items[i] == other.items[i])) return false;
    return true;
  }
  bool operator!=(const __self& other) const { return !(*this == other); }`;

const ARRAY = `
template <class T> struct __backwards {
  T* after;
  T& operator*() const { return after[-1]; }
  T* operator->() const { return after - 1; }
  __backwards& operator++() { --after; return *this; }
  __backwards operator++(int) { return {after--}; }
  bool operator==(const __backwards& other) const { return after == other.after; }
  bool operator!=(const __backwards& other) const { return after != other.after; }
};
template <class T, size_t N> struct array {
  T items[N];
  constexpr size_t size() const { return N; }
  void fill(const T& value) { for (size_t i = 0; i < N; i++) items[i] = value; }${ACCESS}
};
`;

function emplacing(name: string, index: string): string {
  const method = (parameters: string, values: string): string =>
    `T& ${name}(${parameters}) { return *new (this->__room(${index})) T(${values}); }`;
  return `  ${method("", "")}\n${forwarding((types, ...rest) => `  template <${types}> ${method(...rest)}`)}`;
}

const VECTOR = `
template <class T> struct vector {
  __list<T> items;
  vector() = default;
  explicit vector(size_t n) { resize(n); }
  vector(size_t n, const T& value) { resize(n, value); }
  vector(initializer_list<T> list) { for (size_t i = 0; i < list.size(); i++) push_back(list[i]); }
  template <class U> vector(const U* first, const U* last) { assign(first, last); }
  size_t size() const { return __list_size<size_t>(&items); }${ACCESS}
  T* __room(size_t index) { __list_insert(&items, index, 1); return &items[index]; }
  void __remove(size_t index, size_t n) {
    __assert(index <= size() && n <= size() - index, "an element is removed that the container does not have");
    if constexpr (__has_destructor<T>()) for (size_t i = 0; i < n; i++) items[index + i].~T();
    __list_erase(&items, index, n);
  }
  void push_back(const T& value) { new (__room(size())) T(value); }
  void push_back(T&& value) { new (__room(size())) T(static_cast<T&&>(value)); }
${emplacing("emplace_back", "size()")}
  void pop_back() { __remove(size() - 1, 1); }
  void clear() { __remove(0, size()); }
  void reserve(size_t) {}
  void shrink_to_fit() {}
  void resize(size_t n) {
    if (n < size()) __remove(n, size() - n);
    for (size_t i = size(); i < n; i++) new (__room(i)) T();
  }
  void resize(size_t n, const T& value) {
    if (n < size()) __remove(n, size() - n);
    for (size_t i = size(); i < n; i++) new (__room(i)) T(value);
  }
  void assign(size_t n, T value) { clear(); resize(n, value); }
  template <class U> void assign(const U* first, const U* last) { clear(); insert(end(), first, last); }
  T* insert(const T* before, T value) { return new (__room(before - begin())) T(static_cast<T&&>(value)); }
  template <class U> void insert(const T* before, const U* first, const U* last) {
    for (size_t i = before - begin(); first != last; ++first) new (__room(i++)) T(*first);
  }
  T* erase(const T* one) { return erase(one, one + 1); }
  T* erase(const T* first, const T* last) {
    const size_t index = first - begin();
    __remove(index, last - first);
    return &items[index];
  }
  void swap(vector& other) { std::swap(*this, other); }
};
template <class T> struct deque : vector<T> {
  using vector<T>::vector;
  void push_front(T value) { new (this->__room(0)) T(static_cast<T&&>(value)); }
${emplacing("emplace_front", "0")}
  void pop_front() { this->__remove(0, 1); }
};
template <class T> struct queue : vector<T> {
  void push(const T& value) { this->push_back(value); }
${emplacing("emplace", "this->size()")}
  void pop() { this->__remove(0, 1); }
};
template <class T> struct stack : vector<T> {
  void push(const T& value) { this->push_back(value); }
${emplacing("emplace", "this->size()")}
  void pop() { this->pop_back(); }
  T& top() { return this->back(); }
  const T& top() const { return this->back(); }
};
`;

export const CONTAINERS = [part("std", "array", ARRAY), part("std", "vector", VECTOR)];
