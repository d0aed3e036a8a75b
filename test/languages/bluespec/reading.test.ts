import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readBluespec } from "../../../src/languages/bluespec/index.ts";
import { ROOT } from "../../support/program.ts";
import { Random, seeds } from "../../support/random.ts";
import { output, read } from "./support.ts";

const TYPES = `
typedef enum { Red, Green = 5, Blue } Colour deriving (Bits, Eq);
typedef struct { t low; Bool flag; } Pair#(type t) deriving (Bits, Eq);
typedef union tagged { void None; UInt#(3) Some; struct { Bit#(2) a; Bit#(4) b; } Both; } Item deriving (Bits, Eq);
function Bit#(m) widen(Bit#(n) x) provisos (Add#(n, 4, m)) = {x, 4'hf};
function Integer factorial(Integer n) = n == 0 ? 1 : n * factorial(n - 1);
function add(a, b) = a + b;`;
const inModule = (body) => `${TYPES} module mkM(); Reg#(UInt#(2)) two <- mkReg(2); ${body} endmodule`;

test.each([
  ['Int#(4) x = -8; $write("%d %0d %h", x, x / 3, x >> 1);', "-8 -2 c"],
  ['Action a = two == 2 ? action $write("yes"); endaction : noAction; a;', "yes"],
  ["UInt#(8) x = 200; $write(x + 100, x);", " 44200"],
  ['$write("%b", widen(2\'b01));', "011111"],
  ['$write("%0d", factorial(20));', "2432902008176640000"],
  ['Bit#(12) x = ?; x[3:0] = 0; x[two] = 1; $write("%h", x);', "aa4"],
  ['let p = Pair { low: two, flag: True }; p.low = 1; $write("%b", p);', "011"],
  ['$write("%0d ", Blue, fshow(two == 2 ? Green : Red));', "6 Green"],
  ['Item i = tagged Both { a: 1, b: 9 }; if (i matches tagged Both { b: .b } &&& b > 8) $write("%b", i);', "10011001"],
  ["Item i = unpack(8'b01111010); $write(i == tagged Some 2, i == None);", "10"],
  [
    'Vector#(3, UInt#(4)) v = genWith(fromInteger); v[two] = 9; $write("%h %0d", v, fold(add, map(add(1), v)));',
    "910 13",
  ],
  ['$write(case (pack(two)) matches 2\'b0?: "low"; default: "high"; endcase);', "high"],
  ['Integer n = 0; if (two > 1) n = 7; Bit#(4) x = fromInteger(n + 1); $write("%0d", x);', "8"],
  ['Bit#(8) x = {0, pack(two), 1\'b1}; match {.a, .*} = tuple2(x, False); $write("%0d", a);', "5"],
  ['Maybe#(int) m = two == 2 ? tagged Valid 4 : tagged Invalid; $write("%0d", fromMaybe(0, m));', "4"],
  [
    'Bit#(8) x = 8\'h5a; Int#(3) top = maxBound; $write("%0d %0d %h", countOnes(x), top, reverseBits(x + 1));',
    "4 3 da",
  ],
  ['Vector#(3, int) v = replicate(2); $write("%0d", fold(\\+ , zipWith(\\* , v, v)));', "12"],
  ["Vector#(2, Bool) \\v = replicate(True); v[1] = False; $write(fold(\\&& , v), foldl(\\|| , False, v));", "01"],
  [
    'Bit#(8) x = 8\'h14; Bit#(8) z = 0; $write("%0d %0d %0d", countZerosMSB(x), countZerosLSB(x), countZerosMSB(z));',
    "3 2 8",
  ],
  ['Int#(4) a = -8; Int#(3) b = 3; $write("%0d %0d", signedMul(a, b), unsignedMul(two, two));', "-24 4"],
  [
    'Vector#(3, UInt#(2)) v = replicate(2); v[0] = 1; $write("%0d %b ", countElem(two, v), findElem(two, v), isValid(findElem(0, v)));',
    "2 101 0",
  ],
  ['Vector#(4, UInt#(4)) v = genWith(fromInteger); $write("%h %h", rotateBy(v, 1), rotateBy(v, two));', "2103 1032"],
  ['int a = 1; int b = 2; if (two == 2) {a, b} = tuple2(b, a); $write("%0d%0d", a, b);', "21"],
  [
    'let p = tuple2(two, True); match {.a, .*} = p; $write("%b %0d %0d", p, a, tpl_1(p), p == tuple2(two, True));',
    "101 2 21",
  ],
])("%s prints %s", (body, expected) => {
  expect(output(inModule(`rule r; ${body} endrule`))).toBe(expected);
});

test.each([
  ["mkFIFO1", "- 0 - 1 "],
  ["mkPipelineFIFO", "- 0 1 2 "],
  ["mkBypassFIFO", "0 1 2 3 "],
])("%s passes values on at its own pace", (kind, expected) => {
  const body = `FIFO#(int) f <- ${kind}; Reg#(int) n <- mkReg(0); RWire#(int) got <- mkRWire;
    rule put; f.enq(n); n <= n + 1; endrule
    rule get; f.deq; got.wset(f.first); endrule
    rule show; if (got.wget matches tagged Valid .x) $write("%0d ", x); else $write("- "); endrule`;
  expect(output(inModule(body), 4)).toBe(expected);
});

test("only the guards on the branch that is taken count", () => {
  const rule = (test) =>
    `FIFO#(Bool) f <- mkFIFO; rule r; if (${test} ? f.first : False) f.deq; $write("fires"); endrule`;
  expect([output(inModule(rule("two == 1"))), output(inModule(rule("two == 2")))]).toEqual(["fires", ""]);
});

test("a DReg holds a value for one cycle", () => {
  const body =
    'Reg#(int) d <- mkDReg(0); rule a (two == 2); d <= 5; two <= 0; endrule rule b; $write("%0d", d); endrule';
  expect(output(inModule(body), 4)).toBe("0500");
});

test("the branches of par run side by side, also when a loop starts them again", () => {
  const say = (text) => `$write("${text}%0t ", $time);`;
  const machine = `mkAutoFSM(seq repeat (2) par seq ${say("a")} ${say("b")} endseq ${say("c")} endpar delay(2); ${say("d")} endseq);`;
  expect(output(inModule(machine), 20)).toBe("a20 c20 b30 a40 c40 b50 d80 ");
});

test.each([
  ["rule r; two <= 4; endrule", "out-of-range", "4"],
  ["rule r; two <= True; endrule", "type-mismatch", "two <= True"],
  ["rule r; two <= twoo; endrule", "unknown-name", "twoo"],
  ["rule r; two <= 1; two <= 2; endrule", "double-write", "two <= 2"],
  ["rule r; while (two > 0) noAction; endrule", "not-static", "two > 0"],
  ["Reg#(Real) x <- mkRegU;", "unsupported", "Real"],
  ['rule r; $fopen("x"); endrule', "unsupported", '$fopen("x")'],
  ["Integer n = factorial(-1);", "endless-elaboration", expect.any(String)],
  ["while (True) begin end", "endless-elaboration", expect.any(String)],
  ["PulseWire w <- mkPulseWire; rule a; w.send; endrule rule b (w); endrule", "wire-between-rules", "mkPulseWire"],
  ["function f(x); return x; two <= 1; endfunction", "misplaced", "two <= 1"],
  ["rule r; two <= 1 endrule", "syntax", "endrule"],
  ["function \\+ (a, b) = a;", "syntax", "\\+"],
  [
    "ReadOnly#(int) p = interface ReadOnly; method _read = 1; method _read = 2; endinterface;",
    "duplicate-name",
    "_read",
  ],
])("%s is refused", (body, code, text) => {
  const { model, diagnostics } = read(inModule(body));
  const found = diagnostics.map(({ code, span }) => [code, span.file.text.slice(span.start, span.end)]);
  expect([model, found]).toEqual([undefined, [[code, text]]]);
});

test("rules conflict unless their guards exclude each other, and attributes set the urgency", () => {
  const conflicts = (attribute, guard) => {
    const body = `${attribute} rule a (two < 2); two <= two + 1; endrule rule b (${guard}); two <= two - 1; endrule`;
    const { schedule, diagnostics } = read(inModule(body), { purpose: "schedule" });
    return [JSON.parse(schedule).conflicts, diagnostics.map(({ code }) => code)];
  };
  expect(conflicts("", "two == 3")).toEqual([[], []]);
  expect(conflicts("", "two > 0")).toEqual([[["a", "b"]], ["urgency-chosen"]]);
  expect(conflicts('(* descending_urgency = "b, a" *)', "two > 0")).toEqual([[["b", "a"]], []]);
});

const [RULE_A, RULE_B, PREEMPTS] = ["rule a; endrule", "rule b; endrule", '(* preempts = "b, a" *)'];

test.each([
  `begin ${PREEMPTS} ${RULE_A} ${RULE_B} end`,
  `begin ${RULE_A} ${PREEMPTS} ${RULE_B} end`,
  `addRules(rules ${RULE_A} ${PREEMPTS} ${RULE_B} endrules);`,
  `all = rJoin(all, rules ${RULE_A} ${PREEMPTS} ${RULE_B} endrules);`,
])("an attribute is about the rules of its own round: %s", (round) => {
  const body = `Rules all = emptyRules; for (Integer i = 0; i < 2; i = i + 1) ${round} addRules(all);`;
  const { conflicts } = JSON.parse(read(inModule(body), { purpose: "schedule" }).schedule);
  expect(conflicts.map(String)).toEqual(["b,a", "b_1,a_1"]);
});

test("a wire carries its value between rules that are conflict_free", () => {
  const body = `Wire#(UInt#(2)) w <- mkDWire(0); Reg#(Bool) on <- mkReg(True); (* conflict_free = "a, b" *)
    rule b; $write(on ? w : two); endrule
    rule a; if (on) w <= 3; else two <= 1; endrule`;
  expect(output(inModule(body))).toBe("3");
});

test("a method keeps the values that outer variables had where it was defined", () => {
  const body = `Integer k = 1;
    ReadOnly#(int) p = k > 0 ? interface ReadOnly; method _read = fromInteger(k); endinterface : ?;
    k = 2; rule r; $write("%0d", p); endrule`;
  expect(output(inModule(body))).toBe("1");
});

test("an editor reads a design with a shared wire under its schedule, and says so", () => {
  const text = inModule("PulseWire w <- mkPulseWire; rule a; w.send; endrule rule b (w); endrule");
  const { model, diagnostics } = read(text, { purpose: "edit" });
  expect(model.properties.map(({ name }) => name)).toEqual(["deadlock", "refinement"]);
  expect(diagnostics).toMatchObject([{ severity: "warning", code: "wire-between-rules" }]);
});

test("the top module is one that nothing instantiates, with a warning if there are several", () => {
  const inner = '(* synthesize *) module mkInner(); rule r; $write("in"); endrule endmodule';
  const outer = 'module mkOuter(); let i <- mkInner; rule r; $write("out"); endrule endmodule';
  expect(output(`${outer} ${inner}`)).toContain("out");
  expect(read(`${outer} ${inner}`).diagnostics).toEqual([]);
  const two = `${inner} module mkOther(); rule r; endrule endmodule`;
  expect(read(two).diagnostics).toMatchObject([
    { code: "top-chosen", message: "mkInner is taken as the top module, rather than mkOther" },
  ]);
  expect(read(two, { top: "mkOther" }).diagnostics).toEqual([]);
});

test("an unsupported library is refused only where it is used", () => {
  const design = (body) =>
    `import BRAM::*; import BUtils::*; import Probe::*; module mkM(); ${body} rule r; $write("ok"); endrule endmodule`;
  expect(output(design(""))).toBe("ok");
  for (const body of ["let l <- mkProbe;", "Probe#(Bit#(8)) l <- mkProbe;"])
    expect(read(design(body)).diagnostics).toMatchObject([{ message: expect.stringMatching(/Probe.*not supported/) }]);
});

test("the name of a package may be in lower case", () => {
  const files = {
    "lib.bsv": "package lib; typedef Bit#(2) T; T k = 3; endpackage: lib",
    "m.bsv": "package m; import lib::*; module mkM(); Reg#(lib::T) r <- mkReg(lib::k); endmodule endpackage",
  };
  const host = { readFile: (path) => new TextEncoder().encode(files[path]) };
  expect(readBluespec("m.bsv", host)).toMatchObject({ model: expect.anything(), diagnostics: [] });
});

test("a tuple holds a register where its type says so", () => {
  const body = `Tuple2#(Reg#(UInt#(2)), UInt#(2)) p = tuple2(two, two); match {.r, .v} = p;
    rule step; r <= v + 1; $write(two); endrule`;
  expect(output(inModule(body), 2)).toBe("23");
});

test("damaged designs give a model or a located error", () => {
  const examples = ["Lock", "Squares"].map((name) =>
    readFileSync(join(ROOT, "examples", "bluespec", `${name}.bsv`), "utf8"),
  );
  const texts = [
    ...examples,
    inModule("rule r; Item i = Some(1); if (i matches tagged Some .n) two <= truncate(add(n, 1)); endrule"),
  ];
  const words = texts.map((text) => text.replace(/\/\/.*/g, "").match(/[\w$']+|"[^"]*"|<[=-]|::|&&|\S/g));
  for (const seed of seeds(200)) {
    const random = new Random(seed);
    const damaged = [...random.pick(words)];
    const at = random.between(0, damaged.length - 1);
    const alike = words.flat().filter((word) => random.chance(0.02) || /^\w/.test(word) === /^\w/.test(damaged[at]));
    damaged.splice(at, random.pick([0, 1, 1, 1, 2]), ...random.list(0, 1, () => random.pick(alike)));
    const { model, diagnostics } = read(damaged.join(" "), { schedule: random.pick(["rules", "derived"]) });
    const errors = diagnostics.filter(({ severity, span }) => severity === "error" && span.file.path === "M.bsv");
    expect(errors.length, `seed ${seed}`).toBe(model ? 0 : 1);
  }
});
