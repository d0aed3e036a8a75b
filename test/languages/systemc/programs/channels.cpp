// Hierarchy, ports and the standard channels.
#include <systemc.h>
#include <tlm.h>

struct packet {
  int id = 0;
  sc_uint<4> load;
  bool operator==(const packet& other) const { return id == other.id && load == other.load; }
};
ostream& operator<<(ostream& out, const packet& p) { return out << "#" << p.id << ":" << p.load; }
void sc_trace(sc_trace_file* file, const packet& p, const std::string& name) { sc_trace(file, p.id, name + ".id"); }

struct count_if_ : virtual sc_interface { virtual void add(int) = 0; };
struct tally : sc_prim_channel, count_if_ {
  int sum = 0, pending = 0;
  sc_event changed;
  explicit tally(const char* name) : sc_prim_channel(name) {}
  void add(int n) { pending += n; request_update(); }
  void update() { sum += pending; pending = 0; changed.notify(SC_ZERO_TIME); }
  const sc_event& default_event() const { return changed; }
};

SC_MODULE(stage) {
  sc_in<packet> in;
  sc_out<packet> out{"out"};
  sc_port<count_if_, 0> counts;
  sc_port<count_if_, 1, SC_ZERO_OR_MORE_BOUND> spare;
  SC_CTOR(stage) { SC_METHOD(pass); sensitive << in; dont_initialize(); }
  void pass() {
    packet p = in;
    p.load += 5;
    out = p;
    for (int i = 0; i < counts.size(); i++) counts[i]->add(i + 1);
  }
  void end_of_elaboration() { cout << in.name() << " " << out.basename() << " " << counts.size() << spare.size() << " " << kind() << endl; }
};

SC_MODULE(line) {
  sc_in<packet> in;
  sc_export<sc_signal_in_if<packet>> last;
  sc_vector<stage> stages{"stage"};
  sc_vector<sc_signal<packet>> links{"link", 2};
  tally first{"first"}, second{"second"};
  SC_CTOR(line) {
    stages.init(2);
    stages[0].in(in); stages[1].in(links[0]);
    for (unsigned i = 0; i < stages.size(); i++) stages[i].out.bind(links[i]);
    for (auto& s : stages) { s.counts(first); s.counts(second); }
    last(links[1]);
  }
};

SC_MODULE(bench) {
  sc_in<packet> result;
  sc_out<packet> source;
  sc_out<bool> ready;
  sc_fifo<int> fifo{2};
  tlm::tlm_fifo<packet> box{"box", 1};
  sc_mutex mutex;
  sc_semaphore seats{1};
  sc_event_queue alarms;
  sc_signal<sc_logic> wire;
  SC_CTOR(bench) {
    ready.initialize(true);
    SC_THREAD(drive); SC_THREAD(drain);
    SC_METHOD(ring); sensitive << alarms; dont_initialize();
    SC_METHOD(rise); sensitive << wire.posedge_event(); dont_initialize();
  }
  void say(const char* what) { cout << sc_time_stamp() << " " << what << endl; }
  void ring() { say("ring"); }
  void rise() { say(wire.posedge() ? "rise" : "?"); }
  void drive() {
    source = packet{1, 9};
    wait(result.value_changed_event());
    cout << result << " " << result.event() << ready << endl;
    for (int t : {30, 10, 20, 10}) alarms.notify(t + 100, SC_NS);
    mutex.lock(); seats.wait();
    for (int i = 0; i < 4; i++) fifo.write(i);
    cout << fifo.num_free() << fifo.nb_write(9) << endl;
    wait(5, SC_NS);
    mutex.unlock();
    box.put(result); box.put(packet());
    say("put");
    wait(1, SC_NS);
    seats.post();
    wait(1, SC_NS);
    wire = SC_LOGIC_1;
  }
  void drain() {
    for (int i = 0; i < 2; i++) { wait(2, SC_NS); cout << fifo.num_available() << fifo.read() << endl; }
    wait(1, SC_NS);
    cout << mutex.trylock() << mutex.unlock() << seats.trywait() << endl;
    mutex.lock(); say("locked");
    wait(1, SC_NS);
    cout << box.peek() << box.used() << box.nb_can_put();
    cout << box.get() << endl;
    seats.wait(); say("seated");
    wait(1, SC_US);
    SC_REPORT_INFO("bench", "done");
    sc_stop();
  }
  void end_of_simulation() { say("end"); }
};

int sc_main(int, char*[]) {
  sc_signal<packet> source;
  sc_signal<bool> ready;
  line l("line");
  bench b("bench");
  l.in(source);
  b.result(l.last); b.source(source); b.ready(ready);
  sc_start();
  cout << l.first.sum << l.second.sum << " " << ready.name() << " " << l.links[1].name() << " " << b.fifo.name() << " " << l.stages[1].get_parent_object()->name() << endl;
  return 0;
}
