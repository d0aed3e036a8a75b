/**
 * The model computes what a simulation does. Each function is run for all arguments by the constructor, which is
 * interpreted, and then by a thread for an argument that is chosen freely.
 */
import { expect, test } from "vitest";
import { design, findings } from "./checking.ts";

const FUNCTIONS = {
  "signed arithmetic":
    "int y = x - 4; return y * 7 / 3 + y % 3 + (y >> 1) + (-y) / (x + 1) + (y < 0) + (char)(y * 100);",
  "unsigned and wide arithmetic": `unsigned u = 0xfffffffdu + x; uint64_t w = uint64_t(u) * u + (1ull << (8 * x));
    return (w >> 29) % 1000003 + u / 7 + (short)u + (u > 5);`,
  "SystemC's integers": `sc_uint<5> a = x * 5; sc_int<4> b = x + 3; a[0] = b[3]; a.range(4, 3) = x; sc_biguint<80> c = x;
    c = (c << 70) + a; sc_bv<6> v = a; return a + b + (a, b).to_uint() + (c >> 69).to_int() + v.xor_reduce();`,
  "loops that vary": `int sum = 0; for (int i = 0; i < x; i++) { if (i == 2) continue; for (int j = i; j; j /= 2) sum += j; }
    do { sum++; } while (sum % 3); while (true) { if (++sum > 2 * x) break; } return sum;`,
  "a switch":
    "int r = 0; switch (x) { case 1: r += 1; case 2: r += 2; break; default: r = 9; case 5: r++; break; case 6: return -1; } return r;",
  "waits in loops":
    "int a[4] = {}; for (int i = 0; i < 6; i++) { a[(i + x) % 4] += i; if ((i + x) % 3 == 0) pause(); } return a[0] * 100 + a[3];",
  "arrays of structures": `struct P { short a; int b[2]; } p[3] = {{1, {2, 3}}, {4, {5, 6}}, {7, {8, 9}}}; P q = p[x % 3];
    pause(); q.b[x % 2] = x; p[(x + 1) % 3] = q; return p[0].a + 10 * p[1].b[0] + 100 * p[2].b[1];`,
  "pointers that walk": `const char* s = "abcdefghij"; const char* p = s + x; int n = 0; for (; *p; p++) { n += *p; pause(); }
    int a = 1, b = 2; int* r = x & 1 ? &a : &b; pause(); *r += 5; return n + (p - s) + 100 * a + b;`,
  bytes: `uint32_t w[3] = {0x04030201, 0x08070605, 0x0c0b0a09}; unsigned char* p = (unsigned char*)w; p[x] = 0xff; pause();
    uint16_t h = 0; memcpy(&h, p + x / 2, 1 + x % 2); memset(p + 8, x, x / 2); return h + w[1] % 9973 + w[2] % 997;`,
  "virtual calls": `struct A { virtual int f(int v) { return v; } virtual ~A() {} };
    struct B : A { int k = 3; int f(int v) override { return k += v; } }; A a; B b, c; A* all[] = {&a, &b, &c};
    A* p = all[x % 3]; pause(); return p->f(x) + 10 * b.k + 100 * (dynamic_cast<B*>(p) != nullptr);`,
  "a linked list": `struct N { int v; N* next; }; N* head = nullptr; for (int i = 0; i < x % 4; i++) head = new N{i + x, head};
    pause(); int r = 0; while (head) { N* old = head; r = r * 10 + old->v; head = old->next; delete old; } return r;`,
  vectors: `std::vector<int> v; for (int i = 0; i <= x; i++) v.push_back(i * i); pause(); v.erase(v.begin() + x / 2);
    v.insert(v.begin() + x / 3, 7); std::vector<int> w = v; w.resize(x / 2 + 1, 5); int r = w.back(); for (int e : v) r = r * 3 + e; return r;`,
  deques: `std::deque<short> d; for (int i = 0; i < 5; i++) { if (x >> i % 3 & 1) d.push_back(i); else d.push_front(i);
    if (d.size() > 3) d.pop_front(); pause(); } return d[0] + 10 * d.at(1) + 100 * d.back();`,
  "a few doubles and strings": `double d = x * 0.75; std::string s = x > 3 ? "long" : "no"; pause(); s += "!";
    return int(d * 2) + 100 * s.size() + (s == "no!");`,
  recursion: "return x < 2 ? 1 : x + 2 * f(x - 2);",
  destructors: `struct G { int& n; ~G() { n = n * 2 + 1; } }; int n = x; for (int i = 0; i < 3; i++) { G g{n};
    if (i == x % 4) break; pause(); } return n;`,
};

test.for(Object.keys(FUNCTIONS))("%s", async (name) => {
  const members = `long long known[8]; bool running = false;
    void pause() { if (running) wait(1, SC_NS); }
    long long f(int x) { ${FUNCTIONS[name]} }
    void run() { running = true; int x = rand() % 8; pause(); sc_assert(f(x) == known[x]); last = x; }
    int last = 0;`;
  const text = design(members, "for (int x = 0; x < 8; x++) known[x] = f(x); SC_THREAD(run);");
  const found = await findings(text, { bound: "9", formulas: ["[] (m.last != 7)"], only: ["assertions", "ltl_0"] });
  expect(Object.keys(found)).toEqual(["ltl_0"]);
});
