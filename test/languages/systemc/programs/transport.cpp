// Blocking transport through a bus and a hierarchy, under a coarse time resolution.
#include <systemc.h>
#include <tlm.h>
#include <tlm_utils/simple_initiator_socket.h>
#include <tlm_utils/simple_target_socket.h>
#include <tlm_utils/tlm_quantumkeeper.h>
using namespace tlm;
using namespace tlm_utils;

SC_MODULE(memory) {
  simple_target_socket<memory> socket{"socket"};
  int words[4] = {};
  SC_CTOR(memory) {
    socket.register_b_transport(this, &memory::transport);
    socket.register_transport_dbg(this, &memory::peek);
  }
  void transport(tlm_generic_payload& payload, sc_time& delay) {
    if (payload.is_write()) words[payload.get_address()] = *reinterpret_cast<int*>(payload.get_data_ptr());
    delay += sc_time(7, SC_NS);
    payload.set_response_status(TLM_OK_RESPONSE);
  }
  unsigned peek(tlm_generic_payload& payload) { return words[payload.get_address()]; }
};

SC_MODULE(board) {
  tlm_target_socket<> socket;
  memory inner{"inner"};
  SC_CTOR(board) { socket.bind(inner.socket); }
};

SC_MODULE(bus) {
  simple_target_socket_tagged<bus> in[2];
  simple_initiator_socket<bus> out;
  SC_CTOR(bus) { for (int i = 0; i < 2; i++) in[i].register_b_transport(this, &bus::pass, i); }
  void pass(int id, tlm_generic_payload& payload, sc_time& delay) {
    cout << "via " << id << " ";
    out->b_transport(payload, delay);
  }
};

SC_MODULE(cpu) {
  simple_initiator_socket<cpu> socket;
  tlm_quantumkeeper keeper;
  const int first;
  SC_HAS_PROCESS(cpu);
  cpu(sc_module_name, int first) : first(first) { SC_THREAD(run); }
  void run() {
    wait(first, SC_NS);
    keeper.reset();
    for (int i = 0; i < 4; i++) {
      tlm_generic_payload payload;
      int word = first + i;
      sc_time delay = keeper.get_local_time();
      payload.set_write();
      payload.set_address(i);
      payload.set_data_ptr((unsigned char*)&word);
      socket->b_transport(payload, delay);
      keeper.set_and_sync(delay);
      cout << payload.get_response_string() << " " << keeper.get_current_time() << " " << sc_time_stamp() << endl;
    }
  }
};

int sc_main(int, char*[]) {
  sc_set_time_resolution(10, SC_PS);
  tlm_quantumkeeper::set_global_quantum(sc_time(20, SC_NS));
  cpu a("a", 2), b("b", 4);
  bus middle("bus");
  board end("board");
  a.socket.bind(middle.in[0]);
  middle.in[1].bind(b.socket);
  middle.out(end.socket);
  sc_start();
  tlm_generic_payload question;
  question.set_address(1);
  cout << middle.out->transport_dbg(question) << " " << sc_time(1234, SC_PS) << endl;
  cout << middle.out.name() << " " << middle.in[1].name() << " " << end.socket.name() << endl;
  return 0;
}
