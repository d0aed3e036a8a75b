// A stage of a pipeline that holds one word until the next stage takes it. Its properties are in handover.fdl.
//   weft check handover.cpp --top stage --props handover.fdl
#include <systemc.h>

SC_MODULE(stage) {
  sc_in_clk clk;
  sc_in<bool> offer, take;
  sc_in<unsigned> word;
  sc_out<bool> busy;
  sc_out<unsigned> held;

  SC_CTOR(stage) { SC_CTHREAD(run, clk.pos()); }

  void run() {
    sc_uint<2> age = 0;
    bool has = false;
    while (true) {
      if (has && take) has = false;
      if (!has && offer) {
        held = word.read();
        has = true;
        age = 0;
      } else if (has && ++age > 3) {
        has = false;  // meant to drop a word that nobody takes
      }
      busy = has;
      wait();
    }
  }
};
