/** The C++ front end and the built-in library. */
import { describe, expect, test } from "vitest";
import { Random, seeds } from "../../support/random.ts";
import { complaints, PROGRAMS, printed, read } from "./cpp-support.ts";

test.each(PROGRAMS)("$name prints what it does under g++", ({ text, output }) => {
  expect(printed(text)).toBe(output);
});

const inMain = (body, before = "") =>
  `#include <systemc.h>\n${before}\nint sc_main(int, char*[]) {\n${body}\nreturn 0; }`;

describe("what is outside the subset is refused by name, on its line", () => {
  test.each([
    ["try { } catch (...) { }", "exceptions"],
    ["throw 1;", "exceptions"],
    ["goto out; out: ;", "'goto'"],
    ["union U { int a; };", "unions"],
    ["struct S { int a : 3; };", "bit-fields"],
    ["struct S { int a; }; int S::* p;", "pointers to data members"],
    ["struct A {}; struct B : A {}; struct C : A {}; struct D : B, C {} d;", "the same base twice"],
    ["auto f = [](auto x) { return x; };", "'auto' in this place"],
    ["int a[2] = {}; auto [x, y] = a;", "structured bindings"],
    ["int i; long n = (long)&i;", "between pointers and integers"],
    ["struct __attribute__((packed)) S { char c; };", "'packed' attributes"],
    ["#pragma pack(1)", "'#pragma pack'"],
    ["long double x;", "'long double'"],
    ["switch (1) { case 0: if (1) { case 1: ; } }", "'case' labels"],
    ["sc_spawn(0);", "dynamic processes"],
    ["sc_fixed<8, 4> x;", "fixed-point"],
    ["sc_get_current_process_handle().kill();", "process control"],
    ["tlm::tlm_dmi dmi;", "direct memory access"],
    ["tlm::tlm_phase phase;", "non-blocking transport"],
    ['std::ofstream out("x");', "files"],
    ['FILE* f = fopen("x", "r");', "files"],
  ])("%s", (body, what) => {
    expect(complaints(inMain(body))).toEqual([expect.stringMatching(/^a\.cpp:4 unsupported: /)]);
    expect(complaints(inMain(body))[0]).toContain(what);
  });

  test("also in a function that nothing calls", () => {
    expect(complaints(inMain("", "void idle() { malloc(1); }"))).toEqual([
      "a.cpp:2 unsupported: 'malloc' is not supported (untyped storage)",
    ]);
  });
});

describe("mistakes are reported where they are", () => {
  test.each([
    ["int count = 0; coutn++;", "unknown-name: 'coutn' is not declared (did you mean 'count'?)"],
    ["sc_signl<bool> s;", "unknown-name: 'sc_signl' is not a known template (did you mean 'sc_signal'?)"],
    [
      "sc_signal<int> s; s.raed();",
      "unknown-name: the built-in 'sc_signal<int, 0>' has no 'raed' (did you mean 'read'?)",
    ],
    ["int a = 1 int b;", "syntax-error: unexpected 'int'"],
    ["int a = (1];", "syntax-error: unexpected ']'"],
    ["const int a = 1; a = 2;", "not-assignable: this is constant, and cannot be changed"],
    ["int* p = 1.5;", "type-mismatch: 'double' cannot be converted to 'int*'"],
    ["sc_event* e; e.notify();", "type-mismatch: 'sc_event*' has no member 'notify' (it is a pointer: write '->')"],
    ["sc_event a, b = a;", "deleted-function: an object of 'sc_event' cannot be copied"],
    ['wait("soon");', "no-overload: no 'wait' can be called with (const char[5])"],
    ["int n = rand(); sc_uint<n> x;", "not-constant: a template's argument must be a constant integer"],
    ["int a[1] = {1, 2};", "bad-initialiser: there are too many values for 'int[1]'"],
    ["int a; int a;", "redefinition: 'a' is defined twice"],
    ["struct S { void f(int) {} void f(double) = delete; } s; s.f(1.0);", "deleted-function: 'f' is deleted"],
    ["break;", "syntax-error: this 'break' is not in a loop"],
    ["int a; [] { return a; };", "bad-capture: 'a' is not captured (write [&])"],
    ["struct S { virtual void f() = 0; } s;", "abstract-class: 'S' is abstract: it does not define 'S::f'"],
    [
      "struct S { void f(int) {} void f(long) {} } s; s.f(1.0);",
      "ambiguous: the call of 'f' with (double) is ambiguous",
    ],
  ])("%s", (body, expected) => {
    expect(complaints(inMain(body))).toEqual([`a.cpp:4 ${expected}`]);
  });

  test("a name from a namespace that is not open", () => {
    expect(complaints("#include <systemc>\nsc_event e;")).toEqual([
      "a.cpp:2 unknown-name: 'sc_event' is not declared (did you mean 'sc_core::sc_event'?)",
    ]);
  });

  test("a misspelt type among parameters", () => {
    expect(complaints("struct packet {};\nvoid send(packte& p) {}")).toEqual([
      "a.cpp:2 unknown-name: 'packte' is not declared (did you mean 'packet'?)",
    ]);
  });

  test("an error inside the library is shown at the user's line", () => {
    expect(complaints(inMain("sc_uint<65> x;"))).toEqual([expect.stringMatching(/^a\.cpp:4 .*at most 64/)]);
    expect(complaints(inMain("sc_signal<P> s; s.write(P());", "struct P {};"))).toEqual([
      expect.stringMatching(/^a\.cpp:4 no-overload: in 'sc_signal<P, 0>::update': there is no '==' for 'P' and 'P'/),
    ]);
    expect(printed(inMain("sc_uint<4> x;\nx[4] = 1;"))).toMatch(/an index is outside the bits.*line 5/);
  });

  test("each function has its say", () => {
    expect(complaints("void f() { x; }\nvoid g() { y; }")).toHaveLength(2);
  });
});

describe("several files", () => {
  const files = {
    "main.cpp": `#include "lib/shape.h"
      static int secret() { return 1; }
      namespace { struct Own { int n = 2; }; }
      const char* pick(double) { return "double"; }
      int main() { total += secret() + Own().n; Shape<int>().grow(); printf("%d %d %s", report(), next(), pick(1)); }`,
    "lib/shape.cpp": `#include "shape.h"
      static int secret() { return 100; }
      namespace { struct Own { int n = 200; }; }
      const char* pick(int) { return "int"; }
      int total = STEP;
      int report() { next(); return total + secret() + Own().n; }`,
    "lib/shape.h": `#pragma once
      #include <cstdio>
      const int STEP = 10;
      enum { ONE = 1 };
      extern int total;
      int report();
      inline int next() { static int n; return n += ONE; }
      template <class T> struct Shape { void grow(); };
      template <class T> void Shape<T>::grow() { total += STEP; }`,
  };

  test("share what headers declare, and keep the rest to themselves", () => {
    expect(printed(files)).toBe("323 1 double");
    expect(read(files).files.map(({ path }) => path)).toEqual(["main.cpp", "lib/shape.h", "lib/shape.cpp"]);
  });

  test("each opens its own namespaces", () => {
    const own = `#include <systemc.h>
      int max(int a, int b) { return a > b ? a : b; }
      int main() { cout << max(1.5, 2.5); }`;
    expect(printed({ "a.cpp": "#include <vector>\nusing namespace std;", "b.cpp": own })).toBe("2");
  });

  test("one that is left out is missed", () => {
    expect(complaints({ "a.cpp": "int f();\nint main() { return f(); }" })).toEqual([
      "a.cpp:2 undefined: 'f' is declared but not defined (give all the program's .cpp files on the command line)",
    ]);
  });

  test("cannot both define a function", () => {
    expect(complaints({ "a.cpp": "void f() {}", "b.cpp": "void f() {}" })).toEqual([
      "b.cpp:1 redefinition: 'f' is defined twice",
    ]);
  });

  test("a user's header comes before a standard one, but not before SystemC's", () => {
    const given = {
      "a.cpp": '#include "memory.h"\n#include "systemc.h"\nsc_uint<SIZE> x;',
      "memory.h": "#define SIZE 2",
      "systemc.h": "#error",
    };
    expect(complaints(given)).toEqual([]);
  });
});

test("a file is read alike with a byte-order mark and CRLF, and as UTF-16", () => {
  const text = inMain('// grüße\n#define TEXT \\\n "é"\ncout << TEXT << 1.5e+1;').replaceAll("\n", "\r\n");
  expect(printed(`\ufeff${text}`)).toBe("é15");
  expect(printed({ "a.cpp": Buffer.from(`\ufeff${text}`, "utf16le") })).toBe("é15");
});

test("a bound of the library's own is no failed assertion", () => {
  const body = "sc_event all[17]; sc_event_or_list list; for (auto& one : all) list |= one;";
  expect(printed(inMain(body))).toBe("Error at 0 s: a list has more than 16 events, line 4");
});

test("the warnings about deprecated features may be silenced", () => {
  expect(printed(inMain('sc_report_handler::set_actions("/IEEE_Std_1666/deprecated", SC_DO_NOTHING);'))).toBe("");
});

describe("what grows without end is refused", () => {
  test.each([
    ["brackets", `int a = ${"(".repeat(5000)}1${")".repeat(5000)};`],
    ["operators", `int a = 1${" + 1".repeat(5000)};`],
    ["template arguments", `template <class T> struct A {}; ${"A<".repeat(5000)}int${">".repeat(5000)} a;`],
    ["classes", "template <int N> struct A : A<N + 1> {}; A<0> a;"],
    [
      "types",
      "template <class A, class B> struct P {}; template <class T> void f(T) { f(P<T, T>()); } void g() { f(1); }",
    ],
    ["instances", "template <int N> void f() { f<N + 1>(); } void g() { f<0>(); }"],
    ["a constant", "constexpr int f() { while (true) {} } int a[f()];"],
  ])("%s", (_, text) => {
    expect(complaints(text)).toEqual([expect.stringContaining("a.cpp:1 nesting-too-deep")]);
  });
});

test.each(seeds(20))("a damaged program is read or refused at a place in it, seed %i", (seed) => {
  const random = new Random(seed);
  const words = random.pick(PROGRAMS).text.match(/#.*\n|\/\/.*\n|"(?:[^"\\\n]|\\.)*"|\w+\s*|[^\w]\s*/g);
  const at = random.between(0, words.length - 1);
  // A word for a word keeps the syntax, and so reaches the checks behind the parser.
  const alike = words.filter((word) => /^\w/.test(word) === /^\w/.test(words[at]));
  words.splice(at, random.pick([0, 1, 1, 1, 2]), ...random.list(random.chance(0.8), 1, () => `${random.pick(alike)} `));
  const { program, diagnostics } = read(words.join(""));
  expect(program === undefined).toBe(diagnostics.some(({ severity }) => severity === "error"));
  for (const { span } of diagnostics) expect(span.file.path).toBe("a.cpp");
});

describe("what SystemC's kernel rejects in a structure is an error", () => {
  const modules = `SC_MODULE(A) { sc_out<bool> o{"o"}; sc_fifo_in<int> i{"i"}; SC_CTOR(A) {} };
    SC_MODULE(B) { sc_out<bool> o; sc_fifo_in<int> i; A a{"a"}; SC_CTOR(B) { a(o, i); } };`.replace("\n", "");
  const parts = 'sc_signal<bool> s("s"), t; sc_fifo<int> f("f"), g; A a("a"); B b("b");';

  test.each([
    ["a(s, f); b(t, g);", /^$/],
    ["sc_signal<bool, SC_MANY_WRITERS> m; a(m, f); b(m, g);", /^$/],
    ["a(s, f); b(s, g);", /s has two drivers: b.a.o and a.o/],
    ["a(s, f); b(t, f);", /f has two readers: b.a.i and a.i/],
    ["sc_clock c; a(c, f); b(t, g);", /a clock is bound to an output port/],
    ["a(s, f); b(t, g); sc_clock c; c.write(true);", /a clock is written to/],
    ["a(s, f); b(t, g); sc_start(1, SC_NS); sc_signal<int> late;", /a channel is made after elaboration/],
  ])("%s", (binding, said) => {
    expect(printed(inMain(`${parts} ${binding} sc_start(1, SC_NS);`, modules))).toMatch(said);
  });
});

test("information is printed up to the level of verbosity", () => {
  const report = 'SC_REPORT_INFO("a", "plain"); SC_REPORT_INFO_VERB("a", "deep", SC_HIGH);';
  const at = (level) => printed(inMain(`cout << sc_report_handler::set_verbosity_level(${level}); ${report}`));
  expect(at("SC_LOW")).toBe("200");
  expect(at("SC_HIGH")).toBe("200\nInfo: a: plain\n\nInfo: a: deep\n");
});

test("a character of a string can be updated", () => {
  expect(printed(inMain('std::string s = "ab"; s[0] -= 32; s[1] ^= 1; cout << s;'))).toBe("Ac");
});

test("a mistake in the name of the top module is shown in that name", () => {
  const [{ span }] = read("#include <systemc.h>\nSC_MODULE(cell) { SC_CTOR(cell) {} };", { top: "cel" }).diagnostics;
  expect(span.file.text).toBe("cel");
});
