/** TLM-1's interfaces and fifo, and TLM-2.0's blocking transport. */
import { each, part } from "../part.ts";

const joined = (name: string, bases: string): string =>
  `template <class T> struct tlm_${name}_if : ${bases
    .split(" ")
    .map((base) => `virtual tlm_${base}_if<T>`)
    .join(", ")} {};`;

const FIFO = `
template <class T> struct tlm_tag {};
${each("get peek", (way) => {
  const constant = way === "peek" ? "const" : "";
  return `template <class T> struct tlm_blocking_${way}_if : virtual sc_interface {
  virtual T ${way}(tlm_tag<T>* = nullptr) ${constant} = 0;
  virtual void ${way}(T& value) ${constant} { value = ${way}(); }
};
template <class T> struct tlm_nonblocking_${way}_if : virtual sc_interface {
  virtual bool nb_${way}(T& value) ${constant} = 0;
  virtual bool nb_can_${way}(tlm_tag<T>* = nullptr) const = 0;
  virtual const sc_event& ok_to_${way}(tlm_tag<T>* = nullptr) const = 0;
};`;
})}
template <class T> struct tlm_blocking_put_if : virtual sc_interface { virtual void put(const T& value) = 0; };
template <class T> struct tlm_nonblocking_put_if : virtual sc_interface {
  virtual bool nb_put(const T& value) = 0;
  virtual bool nb_can_put(tlm_tag<T>* = nullptr) const = 0;
  virtual const sc_event& ok_to_put(tlm_tag<T>* = nullptr) const = 0;
};
${each("get put peek", (way) => joined(way, `blocking_${way} nonblocking_${way}`))}
${each("blocking nonblocking", (kind) => joined(`${kind}_get_peek`, `${kind}_get ${kind}_peek`))}
${joined("get_peek", "get peek blocking_get_peek nonblocking_get_peek")}
template <class T> struct tlm_fifo_debug_if : virtual sc_interface {
  virtual int used() const = 0;
  virtual int size() const = 0;
};
${joined("fifo_get", "get_peek fifo_debug")}
${joined("fifo_put", "put fifo_debug")}
template <class Request, class Response> struct tlm_transport_if : virtual sc_interface {
  virtual Response transport(const Request& request) = 0;
  virtual void transport(const Request& request, Response& response) { response = transport(request); }
};
template <class T> struct tlm_write_if : virtual sc_interface { virtual void write(const T& value) = 0; };
template <class T> struct tlm_analysis_if : virtual tlm_write_if<T> {};
template <class T> struct tlm_analysis_port : sc_object, virtual tlm_analysis_if<T> {
  __pile<tlm_analysis_if<T>*> __listeners;
  explicit tlm_analysis_port(const char* name = "") : sc_object("tlm_analysis_port", name) {}
  void bind(tlm_analysis_if<T>& listener) { __listeners.push(&listener); }
  void operator()(tlm_analysis_if<T>& listener) { bind(listener); }
  void write(const T& value) { for (int i = 0; i < __listeners.size(); i++) __listeners[i]->write(value); }
};
template <class T> struct tlm_fifo : virtual tlm_fifo_get_if<T>, virtual tlm_fifo_put_if<T>, __fifo<T> {
  explicit tlm_fifo(const char* name, int size = 1) : __fifo<T>(name, size) {}
  explicit tlm_fifo(int size = 1) : tlm_fifo("", size) {}
  const char* kind() const { return "tlm_fifo"; }
  using tlm_blocking_get_if<T>::get;
  using tlm_blocking_peek_if<T>::peek;
  T get(tlm_tag<T>* = nullptr) { this->__await_item(); T value = T(); this->__remove(value); return value; }
  T peek(tlm_tag<T>* = nullptr) const { this->__await_item(); return this->items[0]; }
  void put(const T& value) { this->__await_room(); this->__add(value); }
  bool nb_get(T& value) { return this->__remove(value); }
  bool nb_put(const T& value) { return this->__add(value); }
  bool nb_peek(T& value) const {
    if (used() > 0) value = this->items[0];
    return used() > 0;
  }
  bool nb_can_get(tlm_tag<T>* = nullptr) const { return used() > 0; }
  bool nb_can_peek(tlm_tag<T>* = nullptr) const { return used() > 0; }
  bool nb_can_put(tlm_tag<T>* = nullptr) const { return !this->__is_full(); }
  const sc_event& ok_to_get(tlm_tag<T>* = nullptr) const { return this->was_written; }
  const sc_event& ok_to_peek(tlm_tag<T>* = nullptr) const { return this->was_written; }
  const sc_event& ok_to_put(tlm_tag<T>* = nullptr) const { return this->was_read; }
  int used() const { return this->__available(); }
  int size() const { return this->capacity; }
};
`;

const RESPONSES = "OK INCOMPLETE GENERIC_ERROR ADDRESS_ERROR COMMAND_ERROR BURST_ERROR BYTE_ENABLE_ERROR"
  .split(" ")
  .map((name) => `TLM_${name}_RESPONSE`);

const ATTRIBUTES = [
  ["tlm_command", "command", "TLM_IGNORE_COMMAND"],
  ["uint64", "address", "0"],
  ["unsigned char*", "data_ptr", "nullptr"],
  ["unsigned", "data_length", "0"],
  ["unsigned", "streaming_width", "0"],
  ["unsigned char*", "byte_enable_ptr", "nullptr"],
  ["unsigned", "byte_enable_length", "0"],
  ["tlm_response_status", "response_status", "TLM_INCOMPLETE_RESPONSE"],
];

const TRANSPORT = `
enum tlm_command { TLM_READ_COMMAND, TLM_WRITE_COMMAND, TLM_IGNORE_COMMAND };
enum tlm_response_status { ${RESPONSES.map((name, at) => `${name} = ${1 - at}`)} };
struct tlm_generic_payload {
${ATTRIBUTES.map(
  ([type, name, first]) => `  ${type} ${name} = ${first};
  ${type} get_${name}() const { return ${name}; }
  void set_${name}(${type} value) { ${name} = value; }`,
).join("\n")}
  bool dmi_allowed = false;
  tlm_generic_payload() {}
  void set_dmi_allowed(bool value) { dmi_allowed = value; }
  bool is_dmi_allowed() const { return dmi_allowed; }
  bool is_read() const { return command == TLM_READ_COMMAND; }
  bool is_write() const { return command == TLM_WRITE_COMMAND; }
  void set_read() { command = TLM_READ_COMMAND; }
  void set_write() { command = TLM_WRITE_COMMAND; }
  bool is_response_ok() const { return response_status > 0; }
  bool is_response_error() const { return response_status <= 0; }
  std::string get_response_string() const {
    ${RESPONSES.map((name) => `if (response_status == ${name}) return "${name}";`).join(" ")}
    return "TLM_UNKNOWN_RESPONSE";
  }
};
struct tlm_base_protocol_types { using tlm_payload_type = tlm_generic_payload; };
template <class P = tlm_generic_payload> struct tlm_blocking_transport_if : virtual sc_interface {
  virtual void b_transport(P& payload, sc_time& delay) = 0;
};
template <class Types = tlm_base_protocol_types>
struct tlm_fw_transport_if : virtual tlm_blocking_transport_if<typename Types::tlm_payload_type> {
  virtual unsigned transport_dbg(typename Types::tlm_payload_type&) { return 0; }
};
template <class Types = tlm_base_protocol_types> struct tlm_bw_transport_if : virtual sc_interface {};
template <unsigned Width = 32, class Types = tlm_base_protocol_types>
struct tlm_initiator_socket : sc_port<tlm_fw_transport_if<Types>> {
  explicit tlm_initiator_socket(const char* name = sc_gen_unique_name("tlm_base_initiator_socket"))
    : sc_port<tlm_fw_transport_if<Types>>(name) {}
  using sc_port<tlm_fw_transport_if<Types>>::bind;
  void bind(tlm_bw_transport_if<Types>&) {}
  template <class C> void operator()(C& to) { bind(to); }
  unsigned get_bus_width() const { return Width; }
};
template <unsigned Width = 32, class Types = tlm_base_protocol_types>
struct tlm_target_socket : sc_export<tlm_fw_transport_if<Types>> {
  explicit tlm_target_socket(const char* name = sc_gen_unique_name("tlm_base_target_socket"))
    : sc_export<tlm_fw_transport_if<Types>>(name) {}
  using sc_export<tlm_fw_transport_if<Types>>::bind;
  void bind(tlm_initiator_socket<Width, Types>& initiator) { initiator.bind(*this); }
  template <class C> void operator()(C& to) { bind(to); }
  unsigned get_bus_width() const { return Width; }
};
struct tlm_global_quantum {
  sc_time quantum;
  static tlm_global_quantum& instance() { return __quantum; }
  void set(const sc_time& time) { quantum = time; }
  const sc_time& get() const { return quantum; }
  sc_time compute_local_quantum() const {
    return quantum == SC_ZERO_TIME ? quantum : quantum - sc_time_stamp() % quantum;
  }
};
tlm_global_quantum __quantum;
`;

const SOCKET = "template <class M, unsigned Width = 32, class Types = tlm_base_protocol_types>";

/** A tagged socket passes its number first. */
const target = (suffix: string, type: string, tag: string): string => `
${SOCKET}
struct simple_target_socket${suffix} : tlm_target_socket<Width, Types>, tlm_fw_transport_if<Types> {
  using __payload = typename Types::tlm_payload_type;
  M* module = nullptr;
  int id = 0;
  void (M::*transport)(${type} __payload&, sc_time&) = nullptr;
  unsigned (M::*debug)(${type} __payload&) = nullptr;
  explicit simple_target_socket${suffix}(const char* name = sc_gen_unique_name("simple_target_socket${suffix}"))
    : tlm_target_socket<Width, Types>(name) {
    this->channel = this;
  }
  void register_b_transport(M* m, void (M::*f)(${type} __payload&, sc_time&), int n = 0) {
    module = m;
    transport = f;
    id = n;
  }
  void register_transport_dbg(M* m, unsigned (M::*f)(${type} __payload&), int n = 0) { module = m; debug = f; id = n; }
  void b_transport(__payload& payload, sc_time& delay) {
    __assert(transport != nullptr, "no b_transport is registered with the socket");
    (module->*transport)(${tag} payload, delay);
  }
  unsigned transport_dbg(__payload& payload) { return debug ? (module->*debug)(${tag} payload) : 0; }
};
${SOCKET}
struct simple_initiator_socket${suffix} : tlm_initiator_socket<Width, Types> {
  explicit simple_initiator_socket${suffix}(const char* name = sc_gen_unique_name("simple_initiator_socket${suffix}"))
    : tlm_initiator_socket<Width, Types>(name) {}
};`;

const UTILITIES = `${target("", "", "")}${target("_tagged", "int,", "id,")}
struct tlm_quantumkeeper {
  sc_time next_sync, local;
  static void set_global_quantum(const sc_time& time) { tlm_global_quantum::instance().set(time); }
  static const sc_time& get_global_quantum() { return tlm_global_quantum::instance().get(); }
  void inc(const sc_time& time) { local += time; }
  void set(const sc_time& time) { local = time; }
  sc_time get_local_time() const { return local; }
  sc_time get_current_time() const { return sc_time_stamp() + local; }
  bool need_sync() const { return get_current_time() >= next_sync; }
  void reset() {
    local = SC_ZERO_TIME;
    next_sync = sc_time_stamp() + tlm_global_quantum::instance().compute_local_quantum();
  }
  void sync() { wait(local); reset(); }
  void set_and_sync(const sc_time& time) { set(time); if (need_sync()) sync(); }
};
`;

export const TLM = [
  part("tlm", "tlm_fifo", FIFO),
  part("tlm", "tlm", TRANSPORT),
  part("tlm_utils", "tlm_utils", UTILITIES),
];
