/** Ports and exports. What needs a port's channel waits in the port until binding is finished. */
import { part } from "../part.ts";

const TEXT = `
enum sc_port_policy { SC_ONE_OR_MORE_BOUND, SC_ZERO_OR_MORE_BOUND, SC_ALL_BOUND };
using __event_of = const sc_event& (sc_interface::*)() const;
struct __deferred {
  virtual void run(sc_interface& channel) = 0;
};
struct __deferred_wake : __deferred {
  int process;
  __event_of event;
  __deferred_wake(int process, __event_of event) : process(process), event(event) {}
  void run(sc_interface& channel) { __process_sensitive(process, &(channel.*event)()); }
};
struct __deferred_reset : __deferred {
  int process;
  bool level, asynchronous;
  __deferred_reset(int process, bool level, bool asynchronous)
    : process(process), level(level), asynchronous(asynchronous) {}
  void run(sc_interface& channel) { channel.__resets(process, level, asynchronous); }
};
struct sc_event_finder {
  const sc_port_base* port;
  __event_of event;
  sc_event_finder(const sc_port_base& port, __event_of event) : port(&port), event(event) {}
  void __wake(int process) const { port->__defer(new __deferred_wake(process, event)); }
};
template <class IF> struct sc_event_finder_t : sc_event_finder {
  sc_event_finder_t(const sc_port_base& port, const sc_event& (IF::*event)() const)
    : sc_event_finder(port, static_cast<__event_of>(event)) {}
};
struct sc_port_base : sc_object {
  __pile<sc_bind_proxy> __bindings;
  __pile<sc_interface*> __channels;
  __pile<__deferred*> __waiting;
  const int __most;
  int __least;
  bool __is_finished = false, __is_leaf = true;
  sc_port_base(__text name, int most, sc_port_policy policy)
    : sc_object("port", name), __most(most),
      __least(policy == SC_ZERO_OR_MORE_BOUND ? 0 : policy == SC_ALL_BOUND && most ? most : 1) {
    __assert(__modules.size() > 0, "a port is made outside any module");
    __modules.top()->__ports.push(this);
  }
  const char* kind() const { return "sc_port"; }
  virtual void __take(sc_interface* channel) = 0;
  void __bind(const sc_bind_proxy& to) {
    __assert(!__is_finished, "a port is bound after elaboration");
    if (to.channel && __bindings.size() == 0) __take(to.channel);
    if (to.port) to.port->__is_leaf = false;
    __bindings.push(to);
  }
  void __defer(__deferred* work) const {
    if (__is_finished) for (int i = 0; i < __channels.size(); i++) work->run(*__channels[i]);
    else const_cast<sc_port_base*>(this)->__waiting.push(work);
  }
  void __resets(int process, bool level, bool asynchronous) const {
    __defer(new __deferred_reset(process, level, asynchronous));
  }
  void __finish_binding() {
    if (__is_finished) return;
    __is_finished = true;
    for (int i = 0; i < __bindings.size(); i++) {
      sc_port_base* outer = __bindings[i].port;
      if (!outer) __channels.push(__bindings[i].channel);
      else {
        outer->__finish_binding();
        for (int j = 0; j < outer->__channels.size(); j++) __channels.push(outer->__channels[j]);
      }
    }
    if (__channels.size() < __least) __unbound(this, __object_name<__text>(this));
    if (__most > 0 && __channels.size() > __most)
      __assert(false, __format<__text>("port %s is bound more often than it allows", name()));
    if (__channels.size() > 0) __take(__channels[0]);
    // A port that only passes its channel on to a submodule is not one of the channel's users.
    for (int i = 0; __is_leaf && i < __channels.size(); i++) __channels[i]->register_port(*this, "");
    for (int i = 0; i < __waiting.size(); i++) __defer(__waiting[i]);
  }
  // Only a signal can be made up. Any other port stays open, for the check to refuse: it is no error of the design.
  virtual void __bind_alone() { __least = 0; }
  int size() const { return __is_finished ? __channels.size() : __bindings.size(); }
  int bind_count() const { return __bindings.size(); }
};
template <class IF> bool __is_port_for(sc_port_base& port) { return dynamic_cast<sc_port_b<IF>*>(&port) != nullptr; }
// For a channel that takes one port in some role.
void __claim(const sc_port_base*& holder, const sc_port_base& port, const sc_object& channel, __text role) {
  if (holder)
    __assert(false, __format<__text>("%s has two %ss: %s and %s", channel.name(), role, holder->name(), port.name()));
  holder = &port;
}
template <class IF> struct sc_port_b : sc_port_base {
  IF* channel = nullptr;
  sc_port_b(__text name, int most, sc_port_policy policy) : sc_port_base(name, most, policy) {}
  void __take(sc_interface* first) {
    channel = dynamic_cast<IF*>(first);
    __assert(channel != nullptr, "the channel lacks the port's interface");
  }
  void bind(IF& to) { __bind(static_cast<sc_interface&>(to)); }
  template <class I> void bind(sc_port_b<I>& outer) { __bind(static_cast<sc_port_base&>(outer)); }
  template <class I> void bind(sc_export<I>& to) { bind(*to.operator->()); }
  template <class C> void operator()(C& to) { bind(to); }
  IF* operator->() const {
    if (!channel) __unbound(this, __object_name<__text>(this));
    return channel;
  }
  IF* operator[](int index) const { return static_cast<IF*>(__channels.items[index]); }
  IF* get_interface() const { return channel; }
  IF* get_interface(int index) const { return (*this)[index]; }
};
template <class IF, int N = 1, sc_port_policy P = SC_ONE_OR_MORE_BOUND> struct sc_port : sc_port_b<IF> {
  sc_port() : sc_port_b<IF>("", N, P) {}
  explicit sc_port(const char* name) : sc_port_b<IF>(name, N, P) {}
  explicit sc_port(IF& to) : sc_port() { this->bind(to); }
  sc_port(const char* name, IF& to) : sc_port(name) { this->bind(to); }
};
template <class IF> struct sc_export : sc_object {
  IF* channel = nullptr;
  sc_export() : sc_object("export", "") {}
  explicit sc_export(const char* name) : sc_object(name) {}
  const char* kind() const { return "sc_export"; }
  void bind(IF& to) {
    __assert(!channel, "an export is bound twice");
    channel = &to;
  }
  void operator()(IF& to) { bind(to); }
  IF* operator->() const {
    if (!channel) __unbound(this, __object_name<__text>(this));
    return channel;
  }
  operator IF&() const { return *operator->(); }
  IF* get_interface() const { return channel; }
  void __finish_binding() { operator->(); }
};
`;

export const PORTS = [part("sc_core", "sc_port", TEXT)];
