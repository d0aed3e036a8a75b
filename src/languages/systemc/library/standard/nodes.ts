/** Containers whose elements never move: each is in a node of its own, on a ring. */
import { part } from "../part.ts";

const TEXT = `
struct __link { __link* next; __link* previous; };
template <class T> struct __node : __link {
  T item;
  __node(const T& item) : item(item) {}
};
template <class T> struct __place {
  __link* link;
  T& operator*() const { return static_cast<__node<T>*>(link)->item; }
  T* operator->() const { return &**this; }
  __place& operator++() { link = link->next; return *this; }
  __place& operator--() { link = link->previous; return *this; }
  __place operator++(int) { __place old = *this; ++*this; return old; }
  __place operator--(int) { __place old = *this; --*this; return old; }
  bool operator==(const __place& other) const { return link == other.link; }
  bool operator!=(const __place& other) const { return link != other.link; }
};
// The ring is closed by a link that holds nothing, and stands for the end.
template <class T> struct __ring {
  __link* const rim = new __link;
  size_t length = 0;
  using value_type = T;
  using size_type = size_t;
  using iterator = __place<T>;
  using const_iterator = __place<T>;
  __ring() { rim->next = rim->previous = rim; }
  __ring(const __ring& other) : __ring() { *this = other; }
  ~__ring() { clear(); delete rim; }
  __ring& operator=(const __ring& other) {
    if (this == &other) return *this;
    clear();
    for (const T& item : other) __add(end(), item);
    return *this;
  }
  size_t size() const { return length; }
  bool empty() const { return length == 0; }
  iterator begin() const { return {rim->next}; }
  iterator end() const { return {rim}; }
  iterator __add(iterator before, const T& item) {
    __link* link = new __node<T>(item);
    link->next = before.link;
    link->previous = before.link->previous;
    link->previous->next = before.link->previous = link;
    length++;
    return {link};
  }
  iterator erase(iterator at) {
    __assert(at != end(), "an element is removed that the container does not have");
    __link* next = at.link->previous->next = at.link->next;
    next->previous = at.link->previous;
    delete static_cast<__node<T>*>(at.link);
    length--;
    return {next};
  }
  void clear() { while (!empty()) erase(begin()); }
};
template <class T> struct list : __ring<T> {
  list() {}
  list(initializer_list<T> items) { for (const T& item : items) push_back(item); }
  T& front() const { return *this->begin(); }
  T& back() const { return *--this->end(); }
  void push_back(const T& item) { this->__add(this->end(), item); }
  void push_front(const T& item) { this->__add(this->begin(), item); }
  void pop_back() { this->erase(--this->end()); }
  void pop_front() { this->erase(this->begin()); }
  __place<T> insert(__place<T> before, const T& item) { return this->__add(before, item); }
  void remove(T item) { for (auto at = this->begin(); at != this->end();) at = *at == item ? this->erase(at) : ++at; }
};
template <class K, class T, bool IsMap> struct __sorted : __ring<T> {
  using key_type = K;
  __sorted() {}
  __sorted(initializer_list<T> items) { for (const T& item : items) insert(item); }
  static const K& __key(const T& item) {
    if constexpr (IsMap) return item.first;
    else return item;
  }
  // Keys often come in rising order, so the last is looked at first.
  __place<T> lower_bound(const K& key) const {
    if (this->empty() || __key(*--this->end()) < key) return this->end();
    __place<T> at = this->begin();
    while (__key(*at) < key) ++at;
    return at;
  }
  bool __holds(__place<T> at, const K& key) const { return at != this->end() && !(key < __key(*at)); }
  __place<T> find(const K& key) const {
    const __place<T> at = lower_bound(key);
    return __holds(at, key) ? at : this->end();
  }
  size_t count(const K& key) const { return find(key) != this->end(); }
  pair<__place<T>, bool> insert(const T& item) {
    const __place<T> at = lower_bound(__key(item));
    if (__holds(at, __key(item))) return {at, false};
    return {this->__add(at, item), true};
  }
  using __ring<T>::erase;
  size_t erase(const K& key) {
    const __place<T> at = find(key);
    if (at == this->end()) return 0;
    erase(at);
    return 1;
  }
};
template <class K> struct set : __sorted<K, K, false> { using __sorted<K, K, false>::__sorted; };
template <class K, class V> struct map : __sorted<K, pair<const K, V>, true> {
  using __sorted<K, pair<const K, V>, true>::__sorted;
  using mapped_type = V;
  V& operator[](const K& key) {
    auto at = this->lower_bound(key);
    if (!this->__holds(at, key)) at = this->__add(at, pair<const K, V>(key, V()));
    return at->second;
  }
  V& at(const K& key) const {
    const auto found = this->find(key);
    __assert(found != this->end(), "the map lacks the key");
    return found->second;
  }
  auto emplace(const K& key, const V& value) { return this->insert(pair<const K, V>(key, value)); }
};
`;

export const NODES = [part("std", "map", TEXT)];
