/** Objects, modules and processes; elaboration and its callbacks. */
import { each, numbered, part } from "../part.ts";

const CALLBACKS = "before_end_of_elaboration end_of_elaboration start_of_simulation end_of_simulation";

/** Ports that one call can bind by position. */
const MAX_POSITIONS = 64;

const HIERARCHY = `
template <class T> struct __pile {
  __list<T> items;
  int size() const { return __list_size<int>(&items); }
  T& operator[](int index) const { return const_cast<T&>(items[index]); }
  T& top() const { return (*this)[size() - 1]; }
  void push(const T& item) { __list_insert(&items, size(), 1); top() = item; }
  void pop() { __list_erase(&items, size() - 1, 1); }
};
__pile<sc_object*> __objects;
__pile<sc_module_name*> __names;
__pile<sc_module*> __modules;
int __last_process = -1;
struct sc_object {
  sc_object(__text kind, __text name) { __object_new(this, kind, name); __objects.push(this); }
  sc_object() : sc_object("object", "") {}
  explicit sc_object(const char* name) : sc_object("object", name) {}
  sc_object(const sc_object&) = delete;
  void operator=(const sc_object&) = delete;
  virtual ~sc_object() {}
  const char* name() const { return __text_chars<const char*>(__object_name<__text>(this)); }
  const char* basename() const { return __text_chars<const char*>(__object_basename<__text>(this)); }
  virtual const char* kind() const { return "sc_object"; }
  virtual void print(std::ostream& out = std::cout) const { out << name(); }
  sc_object* get_parent_object() const { return __object_parent<sc_object*>(this); }
  const std::vector<sc_object*>& get_child_objects() const { return __children_of(this); }
${each(CALLBACKS, (name) => `  virtual void ${name}() {}`)}
  // For a channel with a method process of its own.
  void __react(const sc_event& event, __function body, __text suffix) {
    const int process = __process_new<int>(0, this, body, __format<__text>("%s_%s", basename(), suffix));
    __process_sensitive(process, &event);
    __process_dont_initialize(process);
  }
  virtual void __finish_binding() {}
};
const char* sc_gen_unique_name(const char* seed) { return __text_chars<const char*>(__unique_name<__text>(seed)); }
struct sc_interface {
  virtual ~sc_interface() {}
  virtual void register_port(sc_port_base&, const char*) {}
  virtual const sc_event& default_event() const { return __no_event(); }
  virtual const sc_event& __rising() const { return __no_event(); }
  virtual const sc_event& __falling() const { return __no_event(); }
  virtual const bool* __level() const { __assert(false, "a reset is not a signal of type bool"); return nullptr; }
  const sc_event& __no_event() const {
    __assert(false, "the channel lacks the event that the process is made sensitive to");
    return *new sc_event;
  }
  void __resets(int process, bool level, bool asynchronous) const {
    __process_reset(process, __level(), level, !asynchronous ? nullptr : level ? &__rising() : &__falling());
  }
};
struct sc_prim_channel : sc_object {
  sc_prim_channel(__text kind, __text name) : sc_object(kind, name) {
    __assert(__elaborating<bool>(), "a channel is made after elaboration");
  }
  sc_prim_channel() : sc_prim_channel("primitive_channel", "") {}
  explicit sc_prim_channel(const char* name) : sc_prim_channel("object", name) {}
  const char* kind() const { return "sc_prim_channel"; }
  void request_update() { __request_update(this, &sc_prim_channel::update); }
  virtual void update() {}
  using sc_core::wait;
  using sc_core::next_trigger;
};
// The module that takes this name is the current one until the name is destroyed, which is after its constructor.
struct sc_module_name {
  const char* text;
  bool is_first;
  sc_module* module = nullptr;
  sc_module_name(const char* name) : text(name), is_first(true) { __names.push(this); }
  sc_module_name(const sc_module_name& other) : text(other.text), is_first(false) {}
  ~sc_module_name() {
    if (is_first) __names.pop();
    if (module) { __modules.pop(); __module_leave(); }
  }
  operator const char*() const { return text; }
};
const char* __next_name() {
  __assert(__names.size() > 0 && !__names.top()->module, "a module's constructor takes no sc_module_name");
  return __names.top()->text;
}
struct sc_sensitive {
  sc_sensitive& operator<<(const sc_event& event) { __process_sensitive(__process_in_hand(), &event); return *this; }
  sc_sensitive& operator<<(const sc_interface& channel) { return *this << channel.default_event(); }
  sc_sensitive& operator<<(const sc_port_base& port) {
    return *this << sc_event_finder(port, &sc_interface::default_event);
  }
  sc_sensitive& operator<<(const sc_event_finder& finder) { finder.__wake(__process_in_hand()); return *this; }
  template <class T> sc_sensitive& operator<<(const sc_vector<T>& all) {
    for (const T& one : all) *this << one;
    return *this;
  }
  template <class T> sc_sensitive& operator()(const T& what) { return *this << what; }
};
int __process_in_hand() {
  __assert(__last_process >= 0, "a sensitivity is given before any process");
  return __last_process;
}
${each(
  "rising falling",
  (edge) => `struct __on_${edge} {
  __on_${edge}& operator<<(const sc_interface& channel) { sc_sensitive() << channel.__${edge}(); return *this; }
  __on_${edge}& operator<<(const sc_port_base& port) {
    sc_sensitive() << sc_event_finder(port, &sc_interface::__${edge});
    return *this;
  }
  template <class T> __on_${edge}& operator()(const T& what) { return *this << what; }
};`,
)}
struct sc_bind_proxy {
  sc_interface* channel = nullptr;
  sc_port_base* port = nullptr;
  sc_bind_proxy() {}
  sc_bind_proxy(sc_interface& to) : channel(&to) {}
  sc_bind_proxy(sc_port_base& to) : port(&to) {}
};
const sc_bind_proxy SC_BIND_PROXY_NIL;
struct sc_module : sc_object {
  sc_sensitive sensitive;
  __on_rising sensitive_pos;
  __on_falling sensitive_neg;
  __pile<sc_port_base*> __ports;
  int __positions = 0;
  sc_module() : sc_object("module", __next_name()) {
    __names.top()->module = this;
    __modules.push(this);
    __module_enter(this);
  }
  sc_module(const sc_module_name&) : sc_module() {}
  const char* kind() const { return "sc_module"; }
  void __process(int kind, __function body, __text name) {
    __last_process = __process_new<int>(kind, this, body, name);
  }
  void __clock_is(const sc_event_finder& edge) { sensitive << edge; }
  void __clock_is(const sc_event& edge) { sensitive << edge; }
  void __clock_is(const sc_port_base& clock) { sensitive_pos << clock; }
  void __clock_is(const sc_interface& clock) { sensitive_pos << clock; }
  void dont_initialize() { __process_dont_initialize(__process_in_hand()); }
  void set_stack_size(size_t) {}
  template <class S> void reset_signal_is(const S& signal, bool level) {
    signal.__resets(__process_in_hand(), level, false);
  }
  template <class S> void async_reset_signal_is(const S& signal, bool level) {
    signal.__resets(__process_in_hand(), level, true);
  }
  using sc_core::wait;
  using sc_core::next_trigger;
  sc_module& operator<<(const sc_bind_proxy& to) {
    if (!to.channel && !to.port) return *this;
    __assert(__positions < __ports.size(), "more ports are bound by position than the module has");
    __ports[__positions++]->__bind(to);
    return *this;
  }
  void operator()(${numbered(MAX_POSITIONS, (at) => `const sc_bind_proxy& p${at} = SC_BIND_PROXY_NIL`)}) {
    ${numbered(MAX_POSITIONS, (at) => `*this << p${at};`, " ")}
  }
};
using sc_channel = sc_module;
using sc_behavior = sc_module;
${each(
  CALLBACKS,
  (name) => `void __call_${name}() {
  if constexpr (__mentions("${name}")) {
    for (int modules = 0; modules < 2; modules++) {
      for (int i = 0; i < __objects.size(); i++) {
        sc_module* module = dynamic_cast<sc_module*>(__objects[i]);
        if ((module != nullptr) != modules) continue;
        ${name.startsWith("before") ? "if (module) { __modules.push(module); __module_enter(module); }" : ""}
        __objects[i]->${name}();
        ${name.startsWith("before") ? "if (module) { __modules.pop(); __module_leave(); }" : ""}
      }
    }
  }
}`,
)}
void __run(bool limited, uint64 ticks) {
  if (__elaborating<bool>()) {
    __call_before_end_of_elaboration();
    for (int i = __objects.size(); i-- > 0;) __objects[i]->__finish_binding();
    __call_end_of_elaboration();
    __call_start_of_simulation();
  }
  __start(limited, ticks);
  if constexpr (__mentions("end_of_simulation")) if (__stopped<bool>()) __call_end_of_simulation();
}
void sc_start() { __run(false, 0); }
void sc_start(const sc_time& time) { __run(true, time.ticks); }
template <class N> void sc_start(const N& n, sc_time_unit unit) { sc_start(sc_time(n, unit)); }
void sc_start(double units) { if (units == -1) sc_start(); else sc_start(sc_get_default_time_unit() * units); }
void sc_stop() { __stop(); }
bool sc_is_running() { return !__elaborating<bool>() && !__stopped<bool>(); }
bool sc_start_of_simulation_invoked() { return !__elaborating<bool>(); }
bool sc_end_of_simulation_invoked() { return __stopped<bool>(); }
// For a module by itself: each of its own ports that is not bound gets a signal.
void __run_alone(sc_module& top) {
  for (int i = 0; i < top.__ports.size(); i++) if (top.__ports[i]->size() == 0) top.__ports[i]->__bind_alone();
  sc_start();
}
`;

const SUNDRY = `
enum sc_verbosity { SC_NONE = 0, SC_LOW = 100, SC_MEDIUM = 200, SC_HIGH = 300, SC_FULL = 400, SC_DEBUG = 500 };
template <class T> T sc_min(const T& a, const T& b) { return a <= b ? a : b; }
template <class T> T sc_max(const T& a, const T& b) { return a >= b ? a : b; }
template <class T> T sc_abs(const T& a) { return a >= 0 ? a : T(-a); }
enum { SC_DO_NOTHING = 1 };
const char* const SC_ID_IEEE_1666_DEPRECATION_ = "/IEEE_Std_1666/deprecated";
// Weft never warns of deprecated features, so to silence that is to do nothing.
struct sc_report_handler {
  static int get_verbosity_level() { return __verbosity; }
  static int set_verbosity_level(int level) { std::swap(level, __verbosity); return level; }
  static void set_actions(__text id, int) {
    __limit(id == __text(SC_ID_IEEE_1666_DEPRECATION_), "the actions for a kind of report are set");
  }
};
const std::vector<sc_object*>& __children_of(const sc_object* parent) {
  auto* children = new std::vector<sc_object*>;
  for (int i = 0; i < __objects.size(); i++)
    if (__objects[i]->get_parent_object() == parent) children->push_back(__objects[i]);
  return *children;
}
const std::vector<sc_object*>& sc_get_top_level_objects() { return __children_of(nullptr); }
sc_object* sc_find_object(const char* name) {
  for (int i = 0; i < __objects.size(); i++) if (strcmp(__objects[i]->name(), name) == 0) return __objects[i];
  return nullptr;
}
struct sc_process_handle {
  __text text;
  const char* name() const { return __text_chars<const char*>(text); }
  const char* basename() const {
    const std::string whole = text;
    return whole.substr(whole.rfind('.') + 1).c_str();
  }
};
sc_process_handle sc_get_current_process_handle() { return {__process_name<__text>()}; }
template <class T> struct sc_vector : sc_object {
  __pile<T*> __items;
  using size_type = size_t;
  enum { __indexed };
  sc_vector() : sc_object("vector", "") {}
  explicit sc_vector(const char* name) : sc_object(name) {}
  sc_vector(const char* name, size_t n) : sc_object(name) { init(n); }
  template <class C> sc_vector(const char* name, size_t n, C create) : sc_object(name) { init(n, create); }
  const char* kind() const { return "sc_vector"; }
  const char* __name_of(size_t i) const { return __text_chars<const char*>(__format<__text>("%s_%lu", basename(), i)); }
  void init(size_t n) { init(n, [](const char* name, size_t) { return new T(name); }); }
  template <class C> void init(size_t n, C create) {
    __assert(size() == 0, "an sc_vector is initialised twice");
    sc_object* parent = get_parent_object();
    if (parent) { __modules.push(dynamic_cast<sc_module*>(parent)); __module_enter(parent); }
    for (size_t i = 0; i < n; i++) __items.push(create(__name_of(i), i));
    if (parent) { __modules.pop(); __module_leave(); }
  }
  size_t size() const { return __items.size(); }
  T& operator[](size_t index) const { return *__items.items[index]; }
  T& at(size_t index) const { return *__items.items[index]; }
  struct iterator {
    T* const* at;
    T& operator*() const { return **at; }
    T* operator->() const { return *at; }
    iterator& operator++() { ++at; return *this; }
    iterator operator++(int) { return {at++}; }
    bool operator==(const iterator& other) const { return at == other.at; }
    bool operator!=(const iterator& other) const { return at != other.at; }
  };
  using const_iterator = iterator;
  iterator begin() const { return {&__items.items[0]}; }
  iterator end() const { return {&__items.items[size()]}; }
  template <class C> void bind(C& others) {
    for (size_t i = 0; i < size() && i < others.size(); i++) at(i).bind(others[i]);
  }
  template <class C> void operator()(C& others) { bind(others); }
};
`;

export const MODULES = [
  part("sc_core", "sc_module", HIERARCHY),
  part("sc_core", "sc_vector", SUNDRY),
  part("sc_core", "verbosity", "int __verbosity = 200;"),
];
