/** What a check reports of SystemC programs. */
import { describe, expect, test } from "vitest";
import { design, errorsOf, findings, reading } from "./checking.ts";

const thread = (body, members = "") => design(`${members} void run() { int x = rand() % 4; wait(1, SC_NS); ${body} }`);
const matching = (patterns) =>
  Object.fromEntries(Object.entries(patterns).map(([name, each]) => [name, expect.stringMatching(each)]));

describe("an error is found for just the choice that has it", () => {
  test.for([
    ["sc_assert(x != N);", /x != /],
    ['if (x == N) SC_REPORT_ERROR("bus", "late");', /Error: bus: late/],
    ['if (x == N) SC_REPORT_FATAL("bus", "lost");', /Fatal: bus: lost/],
    ["exit(x == N);", /status other than 0/],
    ["int a[N] = {}; a[x] = 1;", /outside 'a'/],
    ["int a[4] = {}; int* p = a + (x == N); p[3] = 1;", /outside 'a'/],
    ["std::vector<int> v(N); cout << v[x];", /outside 'v'/],
    ["int* p = x == N ? nullptr : &x; cout << *p;", /null pointer/],
    ["int* p = new int(1); if (x == N) delete p; wait(1, SC_NS); cout << *p;", /life has ended/],
    ["int* p = new int(1); delete p; if (x == N) delete p;", /deleted already/],
    ["cout << 8 / (N - x);", /division by zero/],
    ["cout << 2147483649LL - N + 0 << int(2147483648LL - N) + x;", /overflow/],
    ["cout << (x == N) * 65536 * 65536;", /overflow/],
    ["cout << (1 << (32 - N + x));", /shift/],
    ["int y; if (x != N) y = 1; wait(1, SC_NS); cout << y;", /'y' is read before/],
    ["char a[4], b[4] = {}; memcpy(a, b, 5 - N + x);", /outside 'a'/],
  ])("%s", async ([body, message]) => {
    expect(await findings(thread(body.replaceAll(/\bN\b/g, "3")), { only: ["assertions"] })).toEqual(
      matching({ assertions: message }),
    );
    expect(await findings(thread(body.replaceAll(/\bN\b/g, "4")), { only: ["assertions"] })).toEqual({});
  });
});

test.for([
  ["an unbound port", design("sc_in<int> in; void run() {}"), { assertions: /m\.in is not bound/ }],
  ["a failing constructor", design("void run() {}", "int a[2]; a[2] = 0;"), { assertions: /outside 'a'/ }],
  [
    "an assertion of sc_main",
    design("int n = 0; void run() { n = rand() % 2; }", undefined, "sc_start(); sc_assert(m.n);"),
    { assertions: /m\.n/ },
  ],
  [
    "a wait in a method",
    design("void run() { wait(1, SC_NS); }", "SC_METHOD(run);"),
    { assertions: /outside a thread/ },
  ],
  [
    "two writers",
    design(
      "sc_signal<int> s; void a() { s = 1; } void b() { wait(1, SC_NS); if (rand() % 2) s = 2; }",
      "SC_THREAD(a); SC_THREAD(b);",
    ),
    { assertions: /m\.s has two writers/ },
  ],
  [
    "a pointer into another thread's finished call",
    design(
      "int* p = nullptr; void f() { int n = 1; p = &n; wait(2, SC_NS); } void a() { f(); } void b() { wait(1 + rand() % 2 * 2, SC_NS); cout << *p; }",
      "SC_THREAD(a); SC_THREAD(b);",
    ),
    { assertions: /'n' is used after/ },
  ],
  ["a thread that is never woken", design("sc_event e; void run() { wait(e); }"), { deadlock: /./ }],
  ["a server that is never woken", design("sc_event e; void run() { while (true) wait(e); }"), {}],
  [
    "a wait in a loop that should end",
    design("sc_event e; void run() { while (true) { wait(e); if (rand() % 2) break; } }"),
    { deadlock: /./ },
  ],
  [
    "a deadlock within a limited run",
    design("sc_event e; void run() { wait(e); }", undefined, "sc_start(9, SC_NS);"),
    { deadlock: /./ },
  ],
  [
    "a thread that sc_main wakes",
    design(
      "sc_event e; void run() { wait(e); }",
      undefined,
      "sc_start(1, SC_NS); m.e.notify(SC_ZERO_TIME); sc_start(1, SC_NS);",
    ),
    {},
  ],
  ["a stop", design("sc_event e; void run() { sc_stop(); wait(e); }"), {}],
  [
    "a race",
    design("int n = 1; void a() { n += 1; } void b() { n *= 2; }", "SC_THREAD(a); SC_THREAD(b);"),
    { race: /m\.n/ },
  ],
  [
    "orders that agree",
    design("int n = 1; void a() { n += 1; } void b() { n += 2; }", "SC_THREAD(a); SC_THREAD(b);"),
    {},
  ],
  [
    "endless delta cycles",
    design("sc_signal<bool> s; void run() { s = !s; }", "SC_METHOD(run); sensitive << s;"),
    { settles: /./ },
  ],
  ["a loop that never waits", thread("while (x == 2) {}"), { settles: /./ }],
])("%s", async ([, text, wanted]) => {
  expect(await findings(text)).toEqual(matching(wanted));
});

describe("the scheduler's rules", () => {
  const at = (time) => `sc_assert(sc_time_stamp() == sc_time(${time}, SC_NS));`;
  test.for([
    [
      "the earliest notification wins",
      `sc_event e; void run() { e.notify(5, SC_NS); e.notify(2, SC_NS); e.notify(4, SC_NS); wait(e); ${at(2)} }`,
    ],
    [
      "all of a list",
      `sc_event e; sc_signal<int> s; void run() { e.notify(2, SC_NS); s = 1; wait(e & s.value_changed_event()); ${at(2)} }`,
    ],
    [
      "a buffer wakes on each write",
      "sc_buffer<int> b; void run() { b = 0; wait(b.value_changed_event()); sc_assert(b.event()); }",
    ],
    [
      "an event of a signal lasts one delta",
      `sc_signal<bool> s; void run() { s = true; wait(SC_ZERO_TIME); sc_assert(s.posedge() && !s.negedge());
      wait(SC_ZERO_TIME); sc_assert(!s.event()); }`,
    ],
    [
      "a queue keeps all notifications",
      `sc_event_queue q; void run() { q.notify(3, SC_NS); q.notify(1, SC_NS);
      wait(q.default_event()); ${at(1)} wait(q.default_event()); ${at(3)} }`,
    ],
    [
      "a signal of doubles",
      "sc_signal<double> s; void run() { s = 1.5; sc_assert(s == 0); wait(s.value_changed_event()); sc_assert(s == 1.5); }",
    ],
    [
      "a signal of logic",
      "sc_signal<sc_logic> s; void run() { s = SC_LOGIC_1; wait(s.posedge_event()); s = SC_LOGIC_0; wait(s.negedge_event()); }",
    ],
  ])("%s", async ([, members]) => {
    expect(await findings(design(members))).toEqual({});
  });

  test("an asynchronous reset restarts a thread between edges", async () => {
    const members = "sc_signal<bool> rst; int starts = 0; void run() { starts++; while (true) wait(100, SC_NS); }";
    const main = "sc_start(1, SC_NS); m.rst = true; sc_start(1, SC_NS); sc_assert(m.starts == 2);";
    expect(await findings(design(members, "SC_THREAD(run); async_reset_signal_is(rst, true);", main))).toEqual({});
  });
});

test("a random number that is kept for its remainders has all their combinations", async () => {
  const text = design(
    "void run() { int r = rand(); sc_assert(r % 3 != 2 || r % 4 != 3); sc_assert(r % 6 % 3 == r % 3); }",
  );
  expect(await findings(text, { only: ["assertions"] })).toEqual(matching({ assertions: /r % 4/ }));
  expect(await findings(text.replace("% 4 != 3", "% 6 != 3"), { only: ["assertions"] })).toEqual({});
});

test("a formula reaches through vectors, pointers and containers", async () => {
  const members = `sc_vector<sc_signal<int>> s{"s", 2}; std::deque<char> d; int* p = new int(3);
    void run() { s[1] = 4; d.push_back(5); wait(1, SC_NS); }`;
  const formulas = ["<> (m.s[1] == 4 && m.d[0] == 5 && m.d.size == 1 && m.p == 3)", "<> (m.s[0] == 4)"];
  expect(Object.keys(await findings(design(members), { formulas, only: ["ltl_0", "ltl_1"] }))).toEqual(["ltl_1"]);
});

test("a stale pointer is found although its block could be used again", async () => {
  const program = (use) =>
    design(
      `void run() { int* old = nullptr; while (true) { int* p = new int(1); wait(1, SC_NS); ${use} delete p; old = p; } }`,
    );
  const settings = { only: ["assertions"], bound: "2" };
  expect(await findings(program("if (old) cout << *old;"), settings)).toEqual(
    matching({ assertions: /life has ended/ }),
  );
  expect(await findings(program("cout << *p;"), settings)).toEqual({});
});

test("a failure that sc_main returns is a violation", async () => {
  const text = design("int n = 0; void run() { n = rand() % 2; }", undefined, "sc_start(); if (m.n) return 1;");
  expect(await findings(text, { only: ["assertions"] })).toEqual(matching({ assertions: /status/ }));
});

test("which block a new takes is no race", async () => {
  const members = `sc_fifo<int*> f{1}; void a() { for (int i = 0; i < 4; i++) { f.write(new int(i)); wait(1, SC_NS); } }
    void b() { while (true) { int* p = f.read(); wait(1, SC_NS); delete p; } }`;
  expect(await findings(design(members, "SC_THREAD(a); SC_THREAD(b);"), { bound: "3", only: ["race"] })).toEqual({});
});

test("a race on a variable that the check leaves out is not ruled out", async () => {
  const members = "int x = 0; void a() { x = 1; } void b() { x = rand(); }";
  const { race } = await findings(design(members, "SC_THREAD(a); SC_THREAD(b);"), { only: ["race"] });
  expect(race).toContain("m.x has too many values");
});

describe("limits", () => {
  const growing = design(
    "std::vector<int> v; void run() { for (int i = 0; i < 20; i++) { v.push_back(i); wait(1, SC_NS); } }",
  );

  test("a container beyond the bound leaves the verdict open", async () => {
    expect((await findings(growing)).assertions).toMatch(/inconclusive: 'm.v' grows beyond 16/);
    expect(await findings(growing, { bound: "20" })).toEqual({});
  });

  test("so does a leak, and a choice during elaboration", async () => {
    const leak = design("void run() { while (true) { new int; wait(1, SC_NS); } }");
    expect((await findings(leak, { bound: "3" })).assertions).toMatch(/inconclusive: more than 3 results of new/);
    expect((await findings(design("int n = rand() % 2; void run() {}"))).assertions).toMatch(/inconclusive: rand/);
  });

  test("a double with many values may be printed, but not tested", async () => {
    const program = (use) => design(`double d = 1; void run() { while (true) { d *= 1.5; wait(1, SC_NS);\n${use} } }`);
    expect(await findings(program("cout << d << sc_time_stamp();"))).toEqual({});
    expect(errorsOf(reading(program("sc_assert(d > 0);")))).toEqual([
      expect.stringMatching(/^7: this cannot be verified.*'m\.d'/),
    ]);
  });
});

describe("a module alone", () => {
  const text = `#include <systemc.h>
    SC_MODULE(counter) { enum mode { REST, RUN }; mode now = REST;
      sc_in<bool> clk, rst, go; sc_out<sc_uint<3>> n;
      SC_CTOR(counter) { SC_CTHREAD(run, clk.pos()); reset_signal_is(rst, true); }
      void run() { n = 0; wait(); while (true) { now = go ? RUN : REST; if (go) n = n.read() + 1; sc_assert(n.read() != LAST); wait(); } }
    };`;

  test("has free inputs", async () => {
    expect(await findings(text, { top: "counter", defines: ["LAST=6"] })).toEqual(matching({ assertions: /!= / }));
  });

  test("has formulas over its own names", async () => {
    const formulas = ["[] (rst -> X (n == 0))", "[] (n < 7)", "[] (now == REST || now == RUN)"];
    expect(Object.keys(await findings(text, { top: "counter", defines: ["LAST=9"], formulas }))).toEqual(["ltl_1"]);
  });

  test("is refused where its inputs would not be free", () => {
    const module = (ports, bind) => `#include <systemc.h>
      SC_MODULE(m) { ${ports} SC_CTOR(m) {} };
      int sc_main(int, char*[]) { sc_signal<bool> s; m dut("dut"); dut(${bind}); sc_start(); return 0; }`;
    expect(errorsOf(reading(module("sc_in<bool> a, b;", "s, s"), { top: "m" }))[0]).toMatch(
      /'a' and 'b' to one signal/,
    );
    expect(errorsOf(reading(module("sc_inout<bool> io;", "s"), { top: "m" }))[0]).toMatch(/'io' is an sc_inout/);
  });

  test("has one clock, though it takes other edges too", async () => {
    const edged = (clock) => `#include <systemc.h>
      SC_MODULE(flop) { sc_in<bool> ${clock}, clear, d; sc_out<bool> q;
        SC_CTOR(flop) { SC_METHOD(run); sensitive << ${clock}.pos() << clear.neg(); }
        void run() { q = clear && d; }
      };`;
    const settings = { top: "flop", formulas: ["[] !q", "[] (!clear -> !q)"] };
    expect(Object.keys(await findings(edged("clk"), settings))).toEqual(["ltl_0"]);
    expect(Object.keys(await findings(edged("phi"), { ...settings, reset: "!clear" }))).toEqual(["ltl_0"]);
    expect(errorsOf(reading(edged("phi"), settings))).toEqual([expect.stringMatching(/edges of 'phi' and 'clear'/)]);
  });

  test("is refused with a delay beside its clock", () => {
    const timed = text.replace("n = 0; wait();", "n = 0; wait(45, SC_NS);");
    expect(errorsOf(reading(timed, { top: "counter", defines: ["LAST=9"] }))[0]).toMatch(/^5: .*a clock and a delay/);
  });

  test("is refused with a wrong name", () => {
    const settings = { top: "counter", defines: ["LAST=9"] };
    expect(reading(text, { ...settings, formulas: ["[] goo"] }).diagnostics).toMatchObject([
      { suggestion: "did you mean 'go'?" },
    ]);
    expect(errorsOf(reading(text, { ...settings, reset: "reset" }))).toEqual([
      expect.stringMatching(/no input 'reset'/),
    ]);
    expect(errorsOf(reading(text, { defines: ["LAST=9"] }))).toEqual(["1: there is no sc_main"]);
  });
});
