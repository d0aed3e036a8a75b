/** Signals, clocks, their ports, and tracing. Only `update` may read a signal's `next`. */
import { each, part, SORTS } from "../part.ts";

const QUERIES = [
  ["const T&", "read"],
  ["const sc_event&", "default_event"],
  ["const sc_event&", "value_changed_event"],
  ["const sc_event&", "posedge_event"],
  ["const sc_event&", "negedge_event"],
  ["bool", "event"],
  ["bool", "posedge"],
  ["bool", "negedge"],
];

const assignments = (name: string, type = "T"): string => `
  ${name}& operator=(const ${type}& value) { this->write(value); return *this; }
  ${name}& operator=(const ${name}& other) { this->write(other.read()); return *this; }`;

const SIGNAL = `
enum sc_writer_policy { SC_ONE_WRITER, SC_MANY_WRITERS, SC_UNCHECKED_WRITERS = 3 };
template <class T> struct __is_bool { static const bool yes = false; };
template <> struct __is_bool<bool> { static const bool yes = true; };
template <class T> struct sc_signal_in_if : virtual sc_interface {
  virtual const T& read() const = 0;
  virtual const sc_event& value_changed_event() const = 0;
  virtual bool event() const = 0;
  virtual const sc_event& posedge_event() const { return this->__no_event(); }
  virtual const sc_event& negedge_event() const { return this->__no_event(); }
  virtual bool posedge() const { return false; }
  virtual bool negedge() const { return false; }
  const sc_event& __rising() const { return posedge_event(); }
  const sc_event& __falling() const { return negedge_event(); }
  const bool* __level() const {
    if constexpr (__is_bool<T>::yes) return &read();
    else return sc_interface::__level();
  }
};
template <class T> struct sc_signal_write_if : virtual sc_interface { virtual void write(const T& value) = 0; };
template <class T> struct sc_signal_inout_if : sc_signal_in_if<T>, sc_signal_write_if<T> {};
template <class T> using sc_signal_out_if = sc_signal_inout_if<T>;
template <class T, sc_writer_policy P = SC_ONE_WRITER> struct sc_signal : sc_signal_inout_if<T>, sc_prim_channel {
  T current, next;
  const bool shared = P != SC_ONE_WRITER, many = P == SC_MANY_WRITERS;
  sc_event changed, rose, fell;
  const sc_port_base* __driver = nullptr;
  sc_signal(__text kind, __text name, const T& first) : sc_prim_channel(kind, name), current(first), next(first) {}
  sc_signal() : sc_signal("signal", "", T()) {}
  explicit sc_signal(const char* name) : sc_signal("signal", name, T()) {}
  sc_signal(const char* name, const T& first) : sc_signal("signal", name, first) {}
  const char* kind() const { return "sc_signal"; }
  void register_port(sc_port_base& port, const char*) {
    if (!shared && __is_port_for<sc_signal_inout_if<T>>(port)) __claim(__driver, port, *this, "driver");
  }
  const T& read() const { return current; }
  const T& get_data_ref() const { return current; }
  const T& __value() const { return current; }
  operator const T&() const { return current; }
  void write(const T& value) { next = value; __request_update(this, &sc_prim_channel::update); }
${assignments("sc_signal")}
  void update() { if (!(next == current)) __change(); }
  void __change() {
    current = next;
    __notify_after(&changed, 0ull);
    if constexpr (__is_bool<T>::yes || __sort<T>() == ${SORTS.logic}) {
      if (current == true) __notify_after(&rose, 0ull);
      else if (current == false) __notify_after(&fell, 0ull);
    }
  }
  const sc_event& default_event() const { return changed; }
  const sc_event& value_changed_event() const { return changed; }
  const sc_event& posedge_event() const { return rose; }
  const sc_event& negedge_event() const { return fell; }
  bool event() const { return __triggered<bool>(&changed); }
  bool posedge() const { return __triggered<bool>(&rose); }
  bool negedge() const { return __triggered<bool>(&fell); }
  void print(std::ostream& out = std::cout) const { out << current; }
};
template <class T, sc_writer_policy P> std::ostream& operator<<(std::ostream& out, const sc_signal<T, P>& signal) {
  return out << signal.current;
}
template <class T, sc_writer_policy P = SC_ONE_WRITER> struct sc_buffer : sc_signal<T, P> {
  sc_buffer() : sc_signal<T, P>("buffer", "", T()) {}
  explicit sc_buffer(const char* name, const T& first = T()) : sc_signal<T, P>(name, first) {}
  const char* kind() const { return "sc_buffer"; }${assignments("sc_buffer")}
  void update() { this->__change(); }
};
struct sc_clock : sc_signal<bool> {
  const uint64 __period, __high, __first;
  const double __duty;
  const bool __rises_first;
  sc_event __edge;
  sc_clock(const char* name, const sc_time& period, double duty = 0.5, const sc_time& start = SC_ZERO_TIME,
           bool rises = true)
    : sc_signal<bool>("clock", name, !rises), __period(period.ticks), __high((period * duty).ticks),
      __first(start.ticks), __duty(duty), __rises_first(rises) {
    __assert(__high > 0 && __high < __period, "a clock is never high, or never low");
    __react(__edge, &sc_clock::__toggle, "edge");
    __notify_after(&__edge, __first);
  }
  sc_clock() : sc_clock("") {}
  explicit sc_clock(const char* name) : sc_clock(name, 1, SC_NS) {}
  sc_clock(const char* name, double n, sc_time_unit unit, double duty = 0.5) : sc_clock(name, sc_time(n, unit), duty) {}
  sc_clock(const char* name, double n, sc_time_unit unit, double duty, double start, sc_time_unit start_unit,
           bool rises = true)
    : sc_clock(name, sc_time(n, unit), duty, sc_time(start, start_unit), rises) {}
  sc_clock(const char* name, double units, double duty = 0.5, double start = 0, bool rises = true)
    : sc_clock(name, sc_get_default_time_unit() * units, duty, sc_get_default_time_unit() * start, rises) {}
  const char* kind() const { return "sc_clock"; }
  void register_port(sc_port_base& port, const char*) {
    __assert(!__is_port_for<sc_signal_inout_if<bool>>(port), "a clock is bound to an output port");
  }
  void write(const bool&) { __assert(false, "a clock is written to"); }
  void __toggle() {
    __notify_after(&__edge, current ? __period - __high : __high);
    sc_signal<bool>::write(!current);
  }
  sc_time period() const { return sc_time::from_value(__period); }
  sc_time start_time() const { return sc_time::from_value(__first); }
  double duty_cycle() const { return __duty; }
  bool posedge_first() const { return __rises_first; }
};
template <class T, class IF> struct __signal_port : sc_port<IF> {
  using sc_port<IF>::sc_port;
  using data_type = T;
${QUERIES.map(([type, name]) => `  ${type} ${name}() const { return (*this)->${name}(); }`).join("\n")}
  const T& __value() const { return (*this)->read(); }
  operator const T&() const { return (*this)->read(); }
  sc_event_finder pos() const { return sc_event_finder(*this, &sc_interface::__rising); }
  sc_event_finder neg() const { return sc_event_finder(*this, &sc_interface::__falling); }
  sc_event_finder value_changed() const { return sc_event_finder(*this, &sc_interface::default_event); }
  void __bind_alone() { this->bind(*new sc_signal<T>(this->basename())); }
};
template <class T, class IF> std::ostream& operator<<(std::ostream& out, const __signal_port<T, IF>& port) {
  return out << port.read();
}
template <class T> struct sc_in : __signal_port<T, sc_signal_in_if<T>> {
  using __signal_port<T, sc_signal_in_if<T>>::__signal_port;
  const char* kind() const { return "sc_in"; }
};
template <class T> struct __deferred_write : __deferred {
  T value;
  __deferred_write(const T& value) : value(value) {}
  void run(sc_interface& channel) { dynamic_cast<sc_signal_inout_if<T>&>(channel).write(value); }
};
template <class T> struct sc_inout : __signal_port<T, sc_signal_inout_if<T>> {
  using __signal_port<T, sc_signal_inout_if<T>>::__signal_port;
  const char* kind() const { return "sc_inout"; }
  void write(const T& value) { (*this)->write(value); }${assignments("sc_inout")}
  void initialize(const T& value) {
    if (this->channel) write(value);
    else if (__elaborating<bool>()) this->__defer(new __deferred_write<T>(value));
  }
};
template <class T> struct sc_out : sc_inout<T> {
  using sc_inout<T>::sc_inout;
  const char* kind() const { return "sc_out"; }${assignments("sc_out")}
};
${each("in out inout", (way) => `using sc_${way}_clk = sc_${way}<bool>;`)}
`;

const resolvedPorts = (head: string, suffix: string, type: string): string =>
  each("in inout out", (way) => {
    const [name, base] = [`sc_${way}_${suffix}`, `sc_${way}<${type}>`];
    return `${head}struct ${name} : ${base} {
  using ${base}::sc_${way};
  const char* kind() const { return "${name}"; }${way === "in" ? "" : assignments(name, type)}
};`;
  });

const resolvedSignal = (head: string, name: string, type: string, width: string): string => `
${head}struct ${name} : __resolved<${type}, ${width}> {
  explicit ${name}(const char* name = "", const ${type}& first = ${type}())
    : __resolved<${type}, ${width}>("${name.slice("sc_".length)}", name, first) {}
  const char* kind() const { return "${name}"; }${assignments(name, type)}
};`;

/** Each process has its own place in `drives`, so the order in which they write makes no difference. */
const RESOLVED = `
template <int W> struct __drive { __bits<W> low = 0, high = 0; };
template <class T, int W> struct __resolved : sc_signal<T, SC_UNCHECKED_WRITERS> {
  __pile<__drive<W>> drives;
  __resolved(__text kind, __text name, const T& first) : sc_signal<T, SC_UNCHECKED_WRITERS>(kind, name, first) {
    drives.push(__drive<W>());
  }
  void __finish_binding() { while (drives.size() < __last_process + 2) drives.push(__drive<W>()); }
  void write(const T& value) {
    __drive<W>& mine = drives[__process_self<int>() + 1];
    mine.high = value.__get();
    mine.low = ~(value.__get() ^ value.__unknowns());
    this->request_update();
  }
  void update() {
    __bits<W> low = 0, high = 0;
    for (int i = 0; i < drives.size(); i++) { low |= drives[i].low; high |= drives[i].high; }
    this->next.__set(high, ~(low ^ high));
    sc_signal<T, SC_UNCHECKED_WRITERS>::update();
  }
};${resolvedSignal("", "sc_signal_resolved", "sc_logic", "1")}
${resolvedSignal("template <int W> ", "sc_signal_rv", "sc_lv<W>", "W")}
${resolvedPorts("", "resolved", "sc_logic")}
${resolvedPorts("template <int W> ", "rv", "sc_lv<W>")}
`;

const TRACING = `
struct sc_trace_file {
  int handle;
  void set_time_unit(double, sc_time_unit) {}
  void delta_cycles(bool) {}
};
sc_trace_file* sc_create_vcd_trace_file(const char* name) { return new sc_trace_file{__trace_open<int>(name)}; }
void sc_close_vcd_trace_file(sc_trace_file* file) { if (file) __trace_close(file->handle); }
void sc_write_comment(sc_trace_file*, const std::string&) {}
template <class T, class = __if<__sort<T>()>>
void sc_trace(sc_trace_file* file, const T& what, const std::string& name, int width = 0) {
  if (!file) return;
  if constexpr (__sort<T>() >= ${SORTS.word}) what.__trace_in(file->handle, name.text);
  else __trace(file->handle, &what, name.text, __is_bool<T>::yes ? 1 : width ? width : int(8 * sizeof what));
}
template <class T> void sc_trace(sc_trace_file* file, const sc_signal_in_if<T>& signal, const std::string& name) {
  sc_trace(file, signal.read(), name);
}
template <class T> void sc_trace(sc_trace_file* file, const T* what, const std::string& name) {
  if (what) sc_trace(file, *what, name);
}
using vcd_trace_file = sc_trace_file;
template <class T> struct __deferred_trace : __deferred {
  sc_trace_file* file;
  std::string name;
  __deferred_trace(sc_trace_file* file, const std::string& name) : file(file), name(name) {}
  void run(sc_interface& channel) { sc_trace(file, dynamic_cast<sc_signal_in_if<T>&>(channel).read(), name); }
};
template <class T, class IF>
void sc_trace(sc_trace_file* file, const __signal_port<T, IF>& port, const std::string& name) {
  port.__defer(new __deferred_trace<T>(file, name));
}
`;

export const SIGNALS = [
  part("sc_core", "sc_signal", SIGNAL),
  part("sc_core", "sc_signal_rv", RESOLVED),
  part("sc_core", "sc_trace", TRACING),
];
