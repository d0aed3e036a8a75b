// Packets on the heap go through a FIFO to a receiver, which keeps a short history. The sender looks
// at a packet after it has handed it on, when the receiver may have deleted it. Define CAREFUL for the cure.
//   weft simulate packets.cpp
//   weft check packets.cpp
#include <systemc.h>
#include <deque>

struct packet {
  int number;
  bool urgent;
};

SC_MODULE(sender) {
  sc_fifo_out<packet*> out;
  SC_CTOR(sender) { SC_THREAD(run); }

  void run() {
    for (int number = 0; number < 4; number++) {
      packet* p = new packet{number, rand() % 4 == 0};
      const bool urgent = p->urgent;
      out.write(p);
      wait(urgent ? 3 : 1, SC_NS);
#ifndef CAREFUL
      if (urgent) cout << "sent " << p->number << endl;
#endif
    }
  }
};

SC_MODULE(receiver) {
  sc_fifo_in<packet*> in;
  std::deque<int> history;
  SC_CTOR(receiver) { SC_THREAD(run); }

  void run() {
    while (true) {
      packet* p = in.read();
      sc_assert(history.empty() || history.back() + 1 == p->number);
      history.push_back(p->number);
      if (history.size() > 2) history.pop_front();
      wait(2, SC_NS);
      cout << sc_time_stamp() << ": packet " << p->number << endl;
      delete p;
    }
  }
};

int sc_main(int, char*[]) {
  sc_fifo<packet*> link(2);
  sender tx("tx");
  receiver rx("rx");
  tx.out(link);
  rx.in(link);
  sc_start();
  return 0;
}
