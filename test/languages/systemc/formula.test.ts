import { expect, test } from "vitest";
import { claimOf } from "../../../src/languages/systemc/formula/claims.ts";
import { dotOf } from "../../../src/languages/systemc/formula/dot.ts";
import { and } from "../../../src/languages/systemc/formula/logic.ts";
import { smtOf, textOf, titleOf } from "../../../src/languages/systemc/formula/report.ts";
import { loadZ3, Session } from "../../../src/symbolic/z3.ts";
import { derived, verdictOn } from "./formula-support.ts";

const FUNCTIONS = `#include <vector>
struct node { int key; node* next; };
int total;
void add(int& to, int& n) { to += n; to += n; }
int twice(int a) { add(total, a); add(a, a); return a; }
void copy(int* d, const int* s, unsigned n) { while (n--) *d++ = *s++; }
void drop(std::vector<int>& v) { for (size_t i = 0; i + 1 < v.size(); i++) v[i] = v[i + 1]; v.pop_back(); }
void smear(std::vector<int>& v) { for (size_t i = 1; i < v.size(); i++) v[i] = v[i - 1]; }
node* best(std::vector<node*>& v) { node* b = nullptr; for (node* n : v) if (!b || n->key < b->key) b = n; return b; }
int key(node* p) { return p ? p->key : -1; }
unsigned char next(unsigned char c) { return c + 1; }
int fact(int n) { return n <= 1 ? 1 : n * fact(n - 1); }
int six() { return fact(3); }
node made(int k) { node n; n.key = k; return n; }
const int PRIMES[] = {2, 3, 5};
int prime(int k) { return PRIMES[k]; }
int half(int n) { return n / 2; }`;

test("formulae imply what their functions do, and nothing else", async () => {
  const { formulae, diagnostics } = await derived(FUNCTIONS);
  expect(diagnostics).toEqual([]);
  const rows = [
    ["twice", "total' == total + 2 * a && result == 4 * a", "holds"],
    ["copy", "forall k in 0 .. n - 1: d[k]' == s[k]", "holds"],
    ["copy", "d[n]' == d[n]", "holds"],
    ["drop", "v.size()' == v.size() - 1 && (v.size() > 1 ==> v[0]' == v[1])", "holds"],
    ["smear", "v.size() > 2 ==> v[2]' == v[1]", "inconclusive"],
    ["best", "forall k in 0 .. v.size() - 1: result != nullptr && result->key <= v[k]->key", "holds"],
    ["best", "result != nullptr", "violated"],
    ["key", "p == nullptr ? result == -1 : result == p->key", "holds"],
    ["key", "p != nullptr", "violated"],
    ["next", "result > c", "violated"],
    ["fact", "n == 3 ==> result == 6", "inconclusive"],
    ["six", "result == 6", "holds"],
    ["made", "result.key == k", "holds"],
    ["prime", "result >= 2 && k < 3", "holds"],
    ["half", "n == -3 ==> result == -1", "holds"],
  ];
  const formulaOf = (name) => formulae.find(({ func }) => func.name === name);
  expect(rows.map(([name, post]) => [name, post, verdictOn(formulaOf(name), post)])).toEqual(rows);
  expect(formulae.filter(({ gaps }) => gaps.size > 0).map(titleOf)).toEqual(["smear", "fact"]);
  expect(textOf(formulaOf("half")).at(-1)).toBe("    then result = n >= 0 ? n div 2 : -((-n) div 2)");
  expect(() => verdictOn(formulaOf("half"), "reslt > 0")).toThrow("there is no 'reslt' here");
  expect(() => verdictOn(formulaOf("half"), "n +")).toThrow("expected a name or a number");

  for (const formula of formulae) {
    const session = new Session(await loadZ3());
    session.tell(smtOf(formula).join("\n"));
    expect(session.check("(check-sat)", 100_000), formula.func.name).not.toBe("unsat");
    session.close();
  }
  const graph = dotOf([formulaOf("drop")]).join("\n");
  expect(graph).toMatch(/subgraph cluster\d+ \{\s+label="drop\\l";[\s\S]+label="loop\\l";[\s\S]+in round i/);
});

test("a process has a formula for each step, and carries its locals over", async () => {
  const { formulae } = await derived(
    `#include <systemc.h>
    SC_MODULE(m) {
      sc_in_clk clk; sc_in<sc_uint<4>> a; sc_out<int> o;
      SC_CTOR(m) { SC_CTHREAD(run, clk.pos()); }
      void idle() { while (a.read() == 0) wait(); }
      void run() {
        int n = 0;
        while (true) {
          idle();
          o = n++;
          wait();
        }
      }
    };`,
    { top: "m", only: ["run"] },
  );
  expect(formulae.map(titleOf)).toEqual([
    "m::run, from its start",
    "m::run, from the wait at line 5",
    "m::run, from the wait at line 11",
  ]);
  expect(
    textOf(formulae[1])
      .filter((line) => !line.includes("assuming"))
      .slice(1),
  ).toEqual([
    "  case 1: waits at line 5",
    "    if   a == 0",
    "  case 2: waits at line 11",
    "    if   a != 0",
    "    then n' = n + 1",
    "    and  o.next' = n",
  ]);
  expect(verdictOn(formulae[0], "a != 0 ==> o' == 0")).toBe("holds");
});

test("an error in the test of a loop is a case, also if the loop has no round", async () => {
  const { formulae } = await derived("int f(int a, int b) { int i = 0; while (i < a / b) i++; return i; }");
  const [error] = formulae[0].cases.filter(({ exit }) => exit.kind === "error");
  const isAllowed = (text) => and(error.condition, claimOf({ path: "", text }, formulae[0], error.exit));
  expect(formulae[0].machine.context.prover.check(isAllowed("a == 0 && b == 0 && a / b == 0"), 1e6).answer).toBe("sat");
});

test("a function without a formula is refused, and the others keep theirs", async () => {
  const { formulae, diagnostics } = await derived(`struct node { int key; node* next; };
    int mean(int a) { return a * 0.5; }
    void clear(node* p) { for (; p; p = p->next) p->key = 0; }
    int one() { return 1; }`);
  expect(formulae.map(titleOf)).toEqual(["one"]);
  expect(diagnostics.map(({ message }) => message)).toEqual([
    "there is no formula for floating-point arithmetic",
    "there is no formula for a store through a pointer that a loop has changed",
  ]);
});
