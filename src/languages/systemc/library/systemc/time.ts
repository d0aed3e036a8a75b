/** Time, events and waiting. Integers never pass through a double, so that a search can keep them symbolic. */
import { COMPARISONS, each, numbered, part } from "../part.ts";

/** Events in one list. */
const MAX_EVENTS = 16;

const CLOCK = `
enum sc_time_unit { SC_FS, SC_PS, SC_NS, SC_US, SC_MS, SC_SEC };
uint64 __resolution_in_fs = 1000;
uint64 __femtoseconds(sc_time_unit unit) {
  return unit == SC_NS ? 1000000 : unit == SC_PS ? 1000 : unit == SC_US ? 1000000000 : unit == SC_MS ? 1000000000000
    : unit == SC_SEC ? 1000000000000000 : 1;
}
uint64 __tick() {
  if constexpr (__mentions("sc_set_time_resolution")) return __resolution_in_fs;
  else return 1000;
}
template <class N> uint64 __scale(N n, uint64 times, uint64 over) {
  if constexpr (__sort<N>() == 2) return uint64(double(n) * (double(times) / double(over)) + 0.5);
  else return times >= over ? uint64(n) * (times / over) : (uint64(n) * times + over / 2) / over;
}
struct sc_time {
  uint64 ticks;
  sc_time() : ticks(0) {}
  template <class N> sc_time(const N& n, sc_time_unit unit) : ticks(__scale(+n, __femtoseconds(unit), __tick())) {}
  static sc_time from_value(uint64 ticks) { sc_time time; time.ticks = ticks; return time; }
  static sc_time from_seconds(double seconds) { return sc_time(seconds, SC_SEC); }
  uint64 value() const { return ticks; }
  double to_double() const { return ticks; }
  double to_seconds() const { return double(ticks) * double(__tick()) * 1e-15; }
  double to_default_time_units() const { return *this / sc_get_default_time_unit(); }
  std::string to_string() const { return __to_text<__text>("time", ticks, __tick()); }
  void print(std::ostream& out = std::cout) const { __print(&out, "time", ticks, __tick()); }
${each(COMPARISONS, (op) => `  bool operator${op}(const sc_time& other) const { return ticks ${op} other.ticks; }`)}
${each(
  "+ - %",
  (sign) => `  sc_time operator${sign}(const sc_time& other) const { return from_value(ticks ${sign} other.ticks); }
  sc_time& operator${sign}=(const sc_time& other) { ticks ${sign}= other.ticks; return *this; }`,
)}
  template <class N> sc_time operator*(const N& n) const { return from_value(__scale(+n, ticks, 1)); }
  template <class N> sc_time operator/(const N& n) const {
    if constexpr (__sort<N>() == 2) return from_value(uint64(double(ticks) / n + 0.5));
    else return from_value((ticks + uint64(n) / 2) / uint64(n));
  }
  double operator/(const sc_time& other) const { return double(ticks) / double(other.ticks); }
  template <class N> sc_time& operator*=(const N& n) { return *this = *this * n; }
  template <class N> sc_time& operator/=(const N& n) { return *this = *this / n; }
};
template <class N> sc_time operator*(const N& n, const sc_time& time) { return time * n; }
std::ostream& operator<<(std::ostream& out, const sc_time& time) { time.print(out); return out; }
const sc_time SC_ZERO_TIME;
uint64 __default_unit_in_fs = 1000000;
void sc_set_default_time_unit(double n, sc_time_unit unit) {
  __default_unit_in_fs = __scale(n, __femtoseconds(unit), 1);
}
sc_time sc_get_default_time_unit() { return sc_time::from_value(max(__default_unit_in_fs / __tick(), 1ull)); }
sc_time sc_time_stamp() { return sc_time::from_value(__now<uint64>()); }
double sc_simulation_time() { return sc_time_stamp().to_default_time_units(); }
uint64 sc_delta_count() { return __delta_count<uint64>(); }
sc_time sc_max_time() { return sc_time::from_value(-1); }
sc_time sc_get_time_resolution() { return sc_time::from_value(1); }
void sc_set_time_resolution(double n, sc_time_unit unit) {
  __resolution_in_fs = __scale(n, __femtoseconds(unit), 1);
  __resolution(__resolution_in_fs);
}
`;

const list = (kind: string, sign: string): string => `
struct sc_event_${kind}_list : __events {
  sc_event_${kind}_list() {}
  sc_event_${kind}_list(const sc_event& event) { __add(event); }
  sc_event_${kind}_list& operator${sign}=(const sc_event& event) { __add(event); return *this; }
  sc_event_${kind}_list& operator${sign}=(const sc_event_${kind}_list& more) {
    for (int i = 0; i < more.count; i++) __add(*more.events[i]);
    return *this;
  }
  template <class E> sc_event_${kind}_list operator${sign}(const E& more) const {
    sc_event_${kind}_list all = *this;
    return all ${sign}= more;
  }
};
template <class E> sc_event_${kind}_list operator${sign}(const sc_event& event, const E& more) {
  return sc_event_${kind}_list(event) ${sign} more;
}
using sc_event_${kind}_expr = sc_event_${kind}_list;`;

const LISTED = numbered(MAX_EVENTS, (at) => `on.events[${at}]`);

const TRIGGERS = [
  ["sc_event", false, "&on"],
  ["sc_event_or_list", false, LISTED],
  ["sc_event_and_list", true, LISTED],
];

const waiting = (name: string): string => `
void ${name}() { __${name}(false, false, 0ull); }
void ${name}(const sc_time& time) { __${name}(false, true, time.ticks); }
template <class N> void ${name}(const N& n, sc_time_unit unit) { ${name}(sc_time(n, unit)); }
template <class N, class E> void ${name}(const N& n, sc_time_unit unit, const E& on) { ${name}(sc_time(n, unit), on); }
${TRIGGERS.map(
  ([type, all, events]) => `void ${name}(const ${type}& on) { __${name}(${all}, false, 0ull, ${events}); }
void ${name}(const sc_time& time, const ${type}& on) { __${name}(${all}, true, time.ticks, ${events}); }`,
).join("\n")}`;

const EVENTS = `
struct sc_event {
  sc_event() = default;
  explicit sc_event(const char*) {}
  sc_event(const sc_event&) = delete;
  void operator=(const sc_event&) = delete;
  void notify() { __notify(this); }
  void notify(const sc_time& time) { __notify_after(this, time.ticks); }
  template <class N> void notify(const N& n, sc_time_unit unit) { notify(sc_time(n, unit)); }
  void notify_delayed() { __notify_after(this, 0ull); }
  void cancel() { __cancel(this); }
  bool triggered() const { return __triggered<bool>(this); }
};
struct __events {
  const sc_event* events[${MAX_EVENTS}] = {};
  int count = 0;
  int size() const { return count; }
  bool empty() const { return count == 0; }
  void __add(const sc_event& event) {
    for (int i = 0; i < count; i++) if (events[i] == &event) return;
    __limit(count < ${MAX_EVENTS}, "a list has more than ${MAX_EVENTS} events");
    events[count++] = &event;
  }
};${list("or", "|")}${list("and", "&")}${waiting("wait")}${waiting("next_trigger")}
void wait(int times) {
  __assert(times > 0, "wait(n) needs n > 0");
  for (; times > 0; times--) wait();
}
`;

export const TIME = [
  part("sc_dt", "int64", "using int64 = long long;\nusing uint64 = unsigned long long;"),
  part("sc_core", "sc_time", CLOCK),
  part("sc_core", "sc_event", EVENTS),
];
