import { expect, test } from "vitest";
import { builtProgram, folderWith } from "../../support/program.ts";

const weft = builtProgram();

function failing(text, ...args) {
  const { properties, diagnostics } = weft.json(folderWith({ "M.bsv": text }), "check", "M.bsv", ...args);
  expect(diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
  return properties
    .filter(({ verdict }) => verdict !== "holds")
    .map(({ name, violation }) => `${name}: ${violation.message}`);
}

const OPEN = `\ufeffinterface I; method Action set(UInt#(32) n); endinterface\r
module mkM(I); // größe\r
  Reg#(Bool) a <- mkReg(False); Reg#(Bool) b <- mkReg(False); Reg#(UInt#(40)) c <- mkReg(0);
  rule spin; a <= !a; endrule
  rule mark (!b); b <= True; endrule
  method Action set(n); c <= extend(n) << 31; endmethod
endmodule`;

test("fairness makes rules fire, and never forces the environment", () => {
  const args = ["--range", "set.n=3..4", "--ltl", "<> b", "--ltl", "<> (c > 0)", "--ltl", "[] (c <= 2 ** 33)"];
  const names = (...more) => failing(OPEN, ...args, ...more).map((line) => line.split(":")[0]);
  expect([names(), names("--fair", "weak")]).toEqual([["ltl_0", "ltl_1"], ["ltl_1"]]);
});

test("too many arguments are refused, with the way out", () => {
  const { status, stderr } = weft.run(folderWith({ "M.bsv": OPEN }), "check", "M.bsv");
  expect([status, stderr]).toEqual([2, expect.stringContaining("--range")]);
});

test.each(["rules", "derived"])(
  "under %s a stuck design deadlocks, a finished one does not, and a double write fails",
  (schedule) => {
    const design = (more) =>
      `module mkM(); Reg#(UInt#(2)) n <- mkReg(0); rule up (n < 3); n <= n + 1; ${more} endrule endmodule`;
    expect(failing(design("if (n == 2) $finish;"), "--schedule", schedule)).toEqual([]);
    expect(failing(design(""), "--schedule", schedule)).toEqual([expect.stringMatching(/^deadlock/)]);
    expect(failing(design("if (n == 2) n <= 0;"), "--schedule", schedule)).toEqual([
      "assertions: up calls n._write twice at once",
    ]);
  },
);

test.each(["rules", "derived"])("under %s a deadlock names the rules, and what their guards read", (schedule) => {
  const text = `module mkM(); FIFO#(Bool) f <- mkFIFO1; Reg#(Bool) open <- mkReg(False);
    rule fill; f.enq(True); endrule rule drain (open); f.deq; endrule endmodule`;
  const { stdout } = weft.run(folderWith({ "M.bsv": text }), "check", "M.bsv", "--schedule", schedule);
  expect(stdout).toContain("the rules fill, drain can never fire");
  expect(stdout).toMatch(/drain +waits for +its guard +line 2 +.*open = false/);
});

test("a design that waits for calls is simulated with random ones, unless a rule ends the run", () => {
  const simulate = (text) => weft.run(folderWith({ "M.bsv": text }), "simulate", "M.bsv", "--range", "set.n=3");
  expect(simulate(OPEN)).toMatchObject({ status: 0, stdout: expect.stringContaining("{set(3)}") });
  expect(simulate(OPEN.replace("b <= True;", '$write("over"); $finish;')).stdout).toBe("over");
});

test("--ignore never turns a property into one that holds", () => {
  const text = `module mkM(); Reg#(Bool) taken <- mkConfigReg(False);
    rule a (!taken); taken <= True; endrule rule b (!taken); taken <= True; endrule endmodule`;
  const args = ["check", "M.bsv", "--schedule", "derived", "--ignore", "assert,end"];
  const { properties } = weft.json(folderWith({ "M.bsv": text }), ...args);
  expect(properties.map(({ name, verdict }) => `${name} ${verdict}`)).toEqual([
    "deadlock not-applicable",
    "refinement violated",
  ]);
});

test("a function that a property calls sees the interfaces of its instances, and not what is inside them", () => {
  const text = `interface Tank; method UInt#(4) level; endinterface
    module mkTank(Tank); Reg#(UInt#(4)) level <- mkReg(0); method level = level + 5; endmodule
    module mkM(); Tank inner <- mkTank; function Bool above(UInt#(4) n) = inner.level > n; endmodule`;
  const found = failing(text, "--ltl", "[] (above(4) && inner.level == 0)", "--only", "ltl_0");
  expect(found).toEqual([]);
});

test("continuousAssert hides no deadlock", () => {
  const design = (most) => `module mkM(); Reg#(UInt#(2)) n <- mkReg(0);
    rule up (n < 3); n <= n + 1; endrule continuousAssert(n <= ${most}, "too many"); endmodule`;
  expect(failing(design(3))).toEqual([expect.stringMatching(/^deadlock/)]);
  expect(failing(design(2))).toEqual(["assertions: too many"]);
});

test("the environment passes only proper labels and tags, also inside a struct", () => {
  const text = `typedef enum { A = 0, B = 3 } E deriving (Bits, Eq);
    typedef struct { Maybe#(E) e; } S deriving (Bits);
    interface I; method Action set(S s); endinterface
    module mkM(I); Reg#(E) e <- mkReg(A); method Action set(s); e <= fromMaybe(A, s.e); endmethod endmodule`;
  const found = failing(text, "--ltl", "[] (e == A || e == B)", "--ltl", "[] (e == A)");
  expect(found).toEqual([expect.stringMatching(/^ltl_1/)]);
  const { status, stderr } = weft.run(folderWith({ "M.bsv": text }), "check", "M.bsv", "--range", "set.s=5..6");
  expect([status, stderr]).toEqual([2, expect.stringContaining("holds no value")]);
});
