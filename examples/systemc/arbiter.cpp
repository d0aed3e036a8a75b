// Two arbiters for two requests, and a testbench. One takes turns; the other can starve a request.
//   weft check arbiter.cpp --top fair --ltl '[] !(grant0 && grant1)' --ltl '[] <> (!want1 || grant1)'
//   weft check arbiter.cpp --top greedy --ltl '[] <> (!want1 || grant1)'
#include <systemc.h>

template <bool TAKES_TURNS>
SC_MODULE(arbiter) {
  sc_in<bool> clk, want0, want1;
  sc_out<bool> grant0, grant1;
  bool owed = false;  // the second request goes first

  SC_CTOR(arbiter) {
    SC_METHOD(decide);
    sensitive << clk.pos();
    dont_initialize();
  }

  void decide() {
    const bool first = want0 && !(want1 && owed);
    grant0 = first;
    grant1 = want1 && !first;
    owed = TAKES_TURNS && first;
  }
};

typedef arbiter<true> fair;
typedef arbiter<false> greedy;

int sc_main(int, char*[]) {
  sc_clock clk("clk", 10, SC_NS);
  sc_signal<bool> want0("want0", true), want1("want1", true), grant0, grant1;
  fair dut("dut");
  dut(clk, want0, want1, grant0, grant1);
  for (int cycle = 0; cycle < 4; cycle++) {
    sc_start(10, SC_NS);
    cout << sc_time_stamp() << ": " << grant0 << grant1 << endl;
    sc_assert(grant0 != grant1);
  }
  return 0;
}
