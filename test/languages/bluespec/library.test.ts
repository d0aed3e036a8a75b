import { expect, test } from "vitest";
import { output, read } from "./support.ts";

const inModule = (body) => `module mkM(); Reg#(UInt#(4)) n <- mkReg(0); ${body} endmodule`;
const refusal = (text) => read(text, { schedule: "derived" }).diagnostics.map(({ code }) => code);

test.each([
  ["UInt#(4) x = 12;", "satPlus(Sat_Bound, x, 9), satPlus(Sat_Zero, x, 9), satPlus(Sat_Wrap, x, 9)", "15 0 5"],
  ["UInt#(4) x = 2;", "boundedMinus(x, 3), satMinus(Sat_Symmetric, x, 3), boundedPlus(x, 3)", "0 0 5"],
  ["Int#(4) x = -6;", "boundedPlus(x, -5), satPlus(Sat_Symmetric, x, -2), boundedMinus(7, x)", "-8 -7 7"],
  ["Bit#(4) x = 14; Int#(8) y = extend(unpack(x));", "y, $signed(x), signum(y)", "-2 -2 -1"],
  ["Vector#(3, int) v = vec(4, 5, 6);", "foldr1(\\- , v), last(scanl(\\+ , 1, v)), countIf(\\< (4), v)", "5 16 2"],
  [
    "Vector#(2, Vector#(2, int)) v = vec(vec(1, 2), vec(3, 4)); let w = concat(transpose(v));",
    "w[1], validValue(find(\\< (1), w)), validValue(findIndex(\\== (4), w))",
    "3 3 3",
  ],
  ["Tuple2#(Int#(4), Bool) p = minBound;", "fst(p), signedLT(4'hf, 0), signedShiftRight(8'h80, 1)", "-8 1 192"],
  ["Vector#(2, Bit#(4)) v = toChunks(6'h2b);", "v[0], v[1], rotateBitsBy(v[0], 1)", "11 2 7"],
])("after %s, %s are %s", (setup, values, expected) => {
  expect(output(inModule(`rule r; ${setup} $write("%0d %0d %0d", ${values}); endrule`))).toBe(expected);
});

const say = (text) => `$write("${text}%0t ", $time);`;

test.each([
  [`while (True) seq n <= n + 1; if (n == 2) break; ${say("a")} endseq`, "a30 z50 "],
  [`for (n <= 0; n < 3; n <= n + 1) seq if (n == 1) continue; ${say("a")} endseq`, "a30 a60 z80 "],
  [`repeat (2) repeat (5) seq ${say("a")} break; endseq`, "a20 a30 z40 "],
  [`repeat (3) seq ${say("a")} continue; ${say("b")} endseq`, "a20 a30 a40 z50 "],
  [`while (True) seq if (n == 0) break; ${say("a")} endseq`, "z20 "],
  [`while (True) seq if (n == 1) break; n <= 1; endseq`, "z30 "],
])("a jump takes no cycle: %s", (loop, expected) => {
  expect(output(inModule(`mkAutoFSM(seq ${loop} ${say("z")} endseq);`), 20)).toBe(expected);
});

test.each(["break;", "while (True) par continue; noAction; endpar"])("%s has no loop of its own", (body) => {
  expect(refusal(inModule(`mkAutoFSM(seq ${body} endseq);`))).toEqual(["misplaced"]);
});

test("a machine with a predicate acts only while that holds", () => {
  const body = `FSM m <- mkFSMWithPred(seq ${say("a")} ${say("b")} endseq, n % 3 == 0);
    rule tick; n <= n + 1; endrule rule go (n == 0); m.start; endrule`;
  expect(output(inModule(body), 12)).toBe("a40 b70 ");
});

test("a virtual register orders its users, and keeps nothing", () => {
  const body = `Reg#(Bool) v <- mkRevertingVirtualReg(True);
    rule late; v <= False; $write("w"); endrule rule early (v); $write("r"); endrule`;
  expect(output(inModule(body), 2)).toBe("rwrw");
  expect(read(inModule(body)).diagnostics).toEqual([]);
});

test("only an unsafe wire shows a rule what it wrote, and never to decide that write", () => {
  const design = (kind, rule) => inModule(`Wire#(int) w <- ${kind}(1); rule r ${rule} endrule`);
  const shows = '; if (n == 1) w <= 7; n <= n + 1; $write("%0d", w);';
  expect(output(design("mkUnsafeDWire", shows), 3)).toBe("171");
  const loops = [
    design("mkDWire", shows),
    design("mkUnsafeDWire", "; w <= w + 1;"),
    design("mkUnsafeDWire", "(w == 1); w <= 2;"),
  ];
  expect(loops.flatMap(refusal)).toEqual(["wire-loop", "wire-loop", "wire-loop"]);
});

test("a shift register steps through its sequence, and an empty DFIFOF shows its default", () => {
  const body = `let l <- mkLFSR_8; FIFOF#(Bit#(8)) f <- mkDFIFOF(9);
    rule put; l.next; f.enq(l.value); endrule rule get; f.deq; $write("%0d ", f.first); endrule`;
  expect(output(inModule(body), 5)).toBe("9 1 142 71 173 ");
});

test("%m names the separately compiled module", () => {
  const text = `interface I; method Action hello; endinterface
    (* synthesize *) module mkInner(I); method hello = $write("%m "); endmodule
    module mkM(); I inner <- mkInner; rule r; inner.hello; $write("%m"); endrule endmodule`;
  expect(output(text)).toBe("top.inner top");
});

test("attributes before a method are read", () => {
  const design = (attribute) => `interface I; method Bool on; endinterface
    module mkM(I); rule a; endrule rule b; endrule (* ${attribute} *) method on = True; endmodule`;
  const { schedule } = read(design('preempts = "b, a"'), { purpose: "schedule" });
  expect(JSON.parse(schedule).conflicts).toEqual([["b", "a"]]);
  expect(refusal(design("always_redy"))).toEqual(["unsupported"]);
});

test("an instance that a module returns has that module's interface", () => {
  const maker = "module mkLoose(Reg#(t)) provisos (Bits#(t, n)); let inner <- mkReg(?); return inner; endmodule ";
  expect(output(maker + inModule('Reg#(Bit#(8)) r <- mkLoose; rule say; $write("%h", r); endrule'))).toBe("aa");
});

test("List gives its own meaning to the names of Vector, unless both are imported", () => {
  const design = (imports, from) =>
    imports +
    inModule(`List#(Reg#(int)) rs <- ${from}replicateM(3, mkReg(4));
      List#(Integer) xs = ${from}append(Cons(7, Nil), upto(1, 3));
      rule r; rs[1] <= 5;
        $write("%0d %0d %0d;", length(rs), ${from}foldr(\\+ , 0, xs), ${from}map(readReg, rs)[1]);
      endrule`);
  expect(output(design("import List::*;", ""), 2)).toBe("3 13 4;3 13 5;");
  expect(output(design("import List::*; import Vector::*;", "List::"), 2)).toBe("3 13 4;3 13 5;");
});

test("two rules count up and down in one cycle, and a third overrides both", () => {
  const body = `Counter#(4) c <- mkCounter(1);
    rule reset (c.value > 4); c.clear; endrule
    rule show; $write("%0d", c.value); endrule rule up; c.inc(3); endrule rule down; c.down; endrule`;
  expect(output(inModule(body), 5)).toBe("13513");
});

test("a constant may get its type first and its value later", () => {
  expect(output(`Bit#(2) k; k = 3; ${inModule("rule r; $write(k); endrule")}`)).toBe("3");
  expect(refusal(`Bit#(2) k; ${inModule("")}`)).toEqual(["no-value"]);
});

test("a macro takes arguments", () => {
  const macros = '`define MAX(a, b) ((a) > (b) ? (a) : (b))\n`define SAY(x) $write("%0d", `x)\n';
  expect(output(macros + inModule("rule r; `SAY(`MAX(min(3, 4), n)); endrule"))).toBe("3");
  expect(refusal(macros + inModule("rule r; `SAY(1, 2); endrule"))).toEqual(["syntax"]);
});
