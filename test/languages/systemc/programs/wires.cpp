// Resolved signals, shared pointers, and what an event says of itself.
#include <systemc.h>
#include <algorithm>
#include <deque>
#include <memory>
#include <queue>
#include <vector>

struct Driver : sc_module {
  sc_out_resolved wire;
  sc_inout_rv<4> bus;
  const int pace;
  const char* word;
  SC_HAS_PROCESS(Driver);
  Driver(sc_module_name, int pace, const char* word) : pace(pace), word(word) { SC_THREAD(run); }
  void run() {
    bus = word;
    for (int i = 0; i < 16; i++) {
      wire.write(sc_logic("01ZX"[i / pace % 4]));
      wait(2, SC_NS);
    }
    bus.write("ZZZZ");
  }
};

SC_MODULE(Watcher) {
  sc_in_resolved wire;
  sc_in_rv<4> bus;
  sc_event early, late;
  SC_CTOR(Watcher) { SC_THREAD(run); }
  void run() {
    early.notify(1, SC_NS);
    wait(early | late);
    cout << early.triggered() << late.triggered() << " " << bus << " ";
    for (int i = 0; i < 16; i++, wait(2, SC_NS)) cout << wire;
    cout << " " << bus << " " << early.triggered() << endl;
  }
};

struct Base { int n = 0; };
struct Loud : Base {
  explicit Loud(int first) { n = first; }
  ~Loud() { cout << "~" << n << " "; }
};

int sc_main(int, char*[]) {
  sc_signal_resolved wire;
  sc_signal_rv<4> bus;
  Driver fast("fast", 1, "01Z1"), slow("slow", 4, "ZZZ0");
  Watcher watcher("watcher");
  fast(wire, bus);
  slow(wire, bus);
  watcher(wire, bus);
  sc_start();

  std::queue<std::shared_ptr<Base>> line;
  auto kept = std::make_shared<Loud>(1);
  line.emplace(kept);
  line.emplace(new Loud(2));
  cout << kept.use_count() << " ";
  kept = nullptr;
  while (!line.empty()) line.pop();

  std::deque<int> numbers{1, 2, 1, 3};
  numbers.emplace_front(4);
  numbers.erase(std::remove(numbers.begin(), numbers.end(), 1), numbers.end());
  for (int n : numbers) cout << sc_max(n, sc_abs(-3));
  cout << endl;
  return 0;
}
