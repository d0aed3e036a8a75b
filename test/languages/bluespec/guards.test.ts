/** A method's guard counts wherever its value is used, even if the result does not depend on it. */
import { expect, test } from "vitest";
import { output } from "./support.ts";

/** `f` and `unit` are empty in the first cycle, and hold an entry in the second. */
function firings(body) {
  const design = `module mkM();
    FIFO#(Bit#(4)) f <- mkFIFO; FIFO#(void) unit <- mkFIFO; FIFO#(Tuple2#(void, void)) units <- mkFIFO;
    Reg#(Bit#(4)) x <- mkReg(0); Reg#(Bool) b <- mkReg(False); Reg#(Bit#(4)) two <- mkReg(2);
    function Integer three = when(f.first > 0, 3);
    rule fill; f.enq(1); unit.enq(?); units.enq(?); endrule
    rule r; ${body} $write("%0t ", $time); endrule
  endmodule`;
  return output(design, 2);
}

test.each([
  "x <= f.first & 0;",
  "x <= 0 * f.first;",
  "x <= f.first | '1;",
  "let v = f.first; x <= v ^ v;",
  "let v = f.first; b <= v == v;",
  "b <= f.first < 0;",
  "x <= f.first << 4;",
  "x <= 0 >> f.first;",
  "x <= f.first ** 0;",
  "x <= truncate({f.first, two});",
  "Bit#(8) wide = zeroExtend(f.first); x <= wide[7:4];",
  "Bit#(4) zero = 0; b <= zero[f.first] == 1;",
  "let v = f.first; v[3:0] = 0; x <= v;",
  "b <= f.first == 1 && False;",
  "b <= f.first == 1 || True;",
  "b <= f.first == 1 &&& False;",
  "x <= f.first == 1 ? two : two;",
  "x <= f.first == 1 ? 3 : 3;",
  "x <= case (f.first) 1: 2; endcase;",
  "b <= f.first matches 4'b????;",
  "b <= tuple2(f.first, True) == tuple2(two, False);",
  "x <= fromInteger(three + 1);",
  "if (f.first == 1) noAction;",
  "Action a = f.first == 1 ? noAction : noAction; a;",
  "b <= unit.first == ?;",
  "b <= pack(units.first) == 0;",
])("%s waits for the FIFO", (body) => {
  expect(firings(body)).toBe("20 ");
});

test.each([
  "let unused = f.first;",
  "b <= False && f.first == 1;",
  "x <= tpl_2(tuple2(f.first, two));",
  "b <= isValid(tagged Valid f.first);",
  "if (two == 0) x <= f.first & 0;",
  "if (two == 0 &&& f.first == 1) noAction;",
])("%s does not wait", (body) => {
  expect(firings(body)).toBe("10 20 ");
});
