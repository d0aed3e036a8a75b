/** Queues, mutexes and semaphores. None keeps a time of day or a moving index, so equal contents are equal states. */
import { part } from "../part.ts";

const FIFO = `
template <class T> struct __fifo : sc_prim_channel {
  __list<T> items;
  const int capacity;
  int added = 0, removed = 0;
  sc_event was_written, was_read;
  __fifo(__text name, int capacity) : sc_prim_channel("fifo", name), capacity(capacity) {}
  int __held() const { return __list_size<int>(&items); }
  int __available() const { return __held() - added; }
  int __free() const { return capacity - __held() - removed; }
  bool __is_full() const { return capacity >= 0 && __free() == 0; }
  void __await_item() const { while (__available() == 0) __wait(false, false, 0ull, &was_written); }
  void __await_room() const { while (__is_full()) __wait(false, false, 0ull, &was_read); }
  bool __add(const T& value) {
    if (__is_full()) return false;
    const int index = __held();
    __list_insert(&items, index, 1);
    new (&items[index]) T(value);
    added++;
    request_update();
    return true;
  }
  bool __remove(T& value) {
    if (__available() == 0) return false;
    value = items[0];
    items[0].~T();
    __list_erase(&items, 0, 1);
    removed++;
    request_update();
    return true;
  }
  void update() {
    if (removed > 0) __notify_after(&was_read, 0ull);
    if (added > 0) __notify_after(&was_written, 0ull);
    added = 0;
    removed = 0;
  }
};
template <class T> struct sc_fifo_nonblocking_in_if : virtual sc_interface {
  virtual bool nb_read(T& value) = 0;
  virtual const sc_event& data_written_event() const = 0;
};
template <class T> struct sc_fifo_blocking_in_if : virtual sc_interface {
  virtual void read(T& value) = 0;
  virtual T read() = 0;
};
template <class T> struct sc_fifo_in_if : sc_fifo_nonblocking_in_if<T>, sc_fifo_blocking_in_if<T> {
  virtual int num_available() const = 0;
};
template <class T> struct sc_fifo_nonblocking_out_if : virtual sc_interface {
  virtual bool nb_write(const T& value) = 0;
  virtual const sc_event& data_read_event() const = 0;
};
template <class T> struct sc_fifo_blocking_out_if : virtual sc_interface { virtual void write(const T& value) = 0; };
template <class T> struct sc_fifo_out_if : sc_fifo_nonblocking_out_if<T>, sc_fifo_blocking_out_if<T> {
  virtual int num_free() const = 0;
};
template <class T> struct sc_fifo : sc_fifo_in_if<T>, sc_fifo_out_if<T>, __fifo<T> {
  const sc_port_base* __reader = nullptr;
  const sc_port_base* __writer = nullptr;
  explicit sc_fifo(const char* name, int size = 16) : __fifo<T>(name, size) {
    __assert(size > 0, "a fifo's size is not above 0");
  }
  explicit sc_fifo(int size = 16) : sc_fifo("", size) {}
  const char* kind() const { return "sc_fifo"; }
  void register_port(sc_port_base& port, const char*) {
    if (__is_port_for<sc_fifo_in_if<T>>(port) || __is_port_for<sc_fifo_blocking_in_if<T>>(port))
      __claim(__reader, port, *this, "reader");
    if (__is_port_for<sc_fifo_out_if<T>>(port) || __is_port_for<sc_fifo_blocking_out_if<T>>(port))
      __claim(__writer, port, *this, "writer");
  }
  void read(T& value) { this->__await_item(); this->__remove(value); }
  T read() { this->__await_item(); T value = T(); this->__remove(value); return value; }
  operator T() { return read(); }
  bool nb_read(T& value) { return this->__remove(value); }
  void write(const T& value) { this->__await_room(); this->__add(value); }
  sc_fifo& operator=(const T& value) { write(value); return *this; }
  bool nb_write(const T& value) { return this->__add(value); }
  int num_available() const { return this->__available(); }
  int num_free() const { return this->__free(); }
  const sc_event& data_written_event() const { return this->was_written; }
  const sc_event& data_read_event() const { return this->was_read; }
  void print(std::ostream& out = std::cout) const {
    for (int i = 0; i < this->__held(); i++) out << this->items[i] << std::endl;
  }
};
template <class T> std::ostream& operator<<(std::ostream& out, const sc_fifo<T>& fifo) { fifo.print(out); return out; }
template <class T> struct sc_fifo_in : sc_port<sc_fifo_in_if<T>, 0> {
  using sc_port<sc_fifo_in_if<T>, 0>::sc_port;
  const char* kind() const { return "sc_fifo_in"; }
  void read(T& value) { (*this)->read(value); }
  T read() { return (*this)->read(); }
  bool nb_read(T& value) { return (*this)->nb_read(value); }
  int num_available() const { return (*this)->num_available(); }
  const sc_event& data_written_event() const { return (*this)->data_written_event(); }
  sc_event_finder data_written() const {
    return sc_event_finder_t<sc_fifo_in_if<T>>(*this, &sc_fifo_in_if<T>::data_written_event);
  }
};
template <class T> struct sc_fifo_out : sc_port<sc_fifo_out_if<T>, 0> {
  using sc_port<sc_fifo_out_if<T>, 0>::sc_port;
  const char* kind() const { return "sc_fifo_out"; }
  void write(const T& value) { (*this)->write(value); }
  bool nb_write(const T& value) { return (*this)->nb_write(value); }
  int num_free() const { return (*this)->num_free(); }
  const sc_event& data_read_event() const { return (*this)->data_read_event(); }
  sc_event_finder data_read() const {
    return sc_event_finder_t<sc_fifo_out_if<T>>(*this, &sc_fifo_out_if<T>::data_read_event);
  }
};
`;

const LOCKS = `
struct sc_mutex_if : virtual sc_interface {
  virtual int lock() = 0;
  virtual int trylock() = 0;
  virtual int unlock() = 0;
};
struct sc_mutex : sc_mutex_if, sc_object {
  int holder = 0;
  sc_event freed;
  explicit sc_mutex(const char* name = "") : sc_object("mutex", name) {}
  const char* kind() const { return "sc_mutex"; }
  static int __caller() { return __process_self<int>() + 2; }
  bool in_use() const { return holder != 0; }
  int lock() {
    if (holder == __caller()) return 0;
    while (in_use()) wait(freed);
    holder = __caller();
    return 0;
  }
  int trylock() {
    if (in_use() && holder != __caller()) return -1;
    holder = __caller();
    return 0;
  }
  int unlock() {
    if (holder != __caller()) return -1;
    holder = 0;
    freed.notify();
    return 0;
  }
};
struct sc_semaphore_if : virtual sc_interface {
  virtual int wait() = 0;
  virtual int trywait() = 0;
  virtual int post() = 0;
  virtual int get_value() const = 0;
};
struct sc_semaphore : sc_semaphore_if, sc_object {
  int value;
  sc_event posted;
  sc_semaphore(const char* name, int value) : sc_object("semaphore", name), value(value) {
    __assert(value >= 0, "a semaphore starts below 0");
  }
  explicit sc_semaphore(int value) : sc_semaphore("", value) {}
  const char* kind() const { return "sc_semaphore"; }
  int wait() { while (value <= 0) sc_core::wait(posted); value--; return 0; }
  int trywait() { if (value <= 0) return -1; value--; return 0; }
  int post() { value++; posted.notify(); return 0; }
  int get_value() const { return value; }
};
`;

/** The first notification is the event's own. Each later one is kept as its distance from the one before. */
const EVENT_QUEUE = `
struct sc_event_queue_if : virtual sc_interface {
  virtual void notify(const sc_time& time) = 0;
  virtual void cancel_all() = 0;
  template <class N> void notify(const N& n, sc_time_unit unit) { notify(sc_time(n, unit)); }
};
struct sc_event_queue : sc_event_queue_if, sc_object {
  __list<uint64> gaps;
  bool is_pending = false;
  sc_event event;
  explicit sc_event_queue(const char* name = "") : sc_object("event_queue", name) {
    __react(event, &sc_event_queue::__advance, "next");
  }
  const char* kind() const { return "sc_event_queue"; }
  const sc_event& default_event() const { return event; }
  int __later() const { return __list_size<int>(&gaps); }
  using sc_event_queue_if::notify;
  void notify(const sc_time& time) {
    const uint64 first = __remaining<uint64>(&event);
    if (!is_pending || time.ticks < first) {
      if (is_pending) { __list_insert(&gaps, 0, 1); gaps[0] = first - time.ticks; }
      is_pending = true;
      return event.notify(time);
    }
    uint64 rest = time.ticks - first;
    int at = 0;
    for (; at < __later() && gaps[at] <= rest; at++) rest -= gaps[at];
    if (at < __later()) gaps[at] -= rest;
    __list_insert(&gaps, at, 1);
    gaps[at] = rest;
  }
  void cancel_all() { __list_erase(&gaps, 0, __later()); is_pending = false; event.cancel(); }
  void __advance() {
    if (__remaining<uint64>(&event) > 0) return;
    is_pending = __later() > 0;
    if (!is_pending) return;
    __notify_after(&event, gaps[0]);
    __list_erase(&gaps, 0, 1);
  }
};
using sc_event_queue_port = sc_port<sc_event_queue_if>;
`;

export const CHANNELS = [
  part("sc_core", "sc_fifo", FIFO),
  part("sc_core", "sc_mutex", LOCKS),
  part("sc_core", "sc_event_queue", EVENT_QUEUE),
];
