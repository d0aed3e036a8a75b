// Two jobs need both the scanner and the printer, and take them in opposite orders. A simulation
// ends well, since the jobs happen not to overlap. Define ORDERED for the cure.
//   weft simulate printers.cpp
//   weft check printers.cpp
#include <systemc.h>

SC_MODULE(office) {
  sc_mutex scanner, printer;
  int done = 0;

  SC_CTOR(office) {
    SC_THREAD(copy);
    SC_THREAD(fax);
  }

  void use(sc_mutex& first, sc_mutex& second, const char* job) {
    first.lock();
    wait(2, SC_NS);
    second.lock();
    cout << sc_time_stamp() << ": " << job << endl;
    done++;
    second.unlock();
    first.unlock();
  }

  void copy() { use(scanner, printer, "copy"); }

  void fax() {
    wait(1 + 4 * (rand() % 2), SC_NS);
#ifdef ORDERED
    use(scanner, printer, "fax");
#else
    use(printer, scanner, "fax");
#endif
  }
};

int sc_main(int, char*[]) {
  office o("office");
  sc_start();
  return 0;
}
