import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { printed, run } from "./support.ts";

const PROGRAMS = join(import.meta.dirname, "programs");
const textOf = (name) => readFileSync(join(PROGRAMS, name), "utf8");
const shows = (declarations, statements) =>
  printed(`module tb; ${declarations} initial begin ${statements} end endmodule`).trimEnd();

// Icarus Verilog 11 wrote these outputs.
test.each(readdirSync(PROGRAMS).filter((name) => name.endsWith(".sv")))("%s prints what is recorded", (name) => {
  expect(printed(textOf(name))).toBe(textOf(name.replace(".sv", ".out")));
});

test.each([
  [
    "inside",
    "int a [3] = '{1, 5, 9};",
    `$display("%b%b%b%b", 5 inside {a}, 4 inside {a, [6:$]}, 4'b1010 inside {4'b1?1?}, 1'bx inside {0});`,
    "101x",
  ],
  [
    "case inside",
    "",
    `for (int i = 0; i < 4; i++) case (i) inside [1:2]: $write("b"); 3: $write("c"); default: $write("a"); endcase`,
    "abbc",
  ],
  [
    "patterns",
    "typedef struct packed { logic [3:0] a, b; } t; t x = '{b: 1, default: '1}; t y [2] = '{2{'{3, 4}}};",
    `$display("%h %h %h", x, y[1], t'{1, 2});`,
    "f1 34 12",
  ],
  [
    "an unpacked struct",
    "struct { int n; logic [1:0] v [2]; } s;",
    `s.v[1] = 2; $display("%0d %b %b", s.n, s.v[0], s.v[1]);`,
    "0 xx 10",
  ],
  [
    "whole arrays",
    "byte a [1:3] = '{1, 2, 3}, b [2:0];",
    `b = a; $display("%0d %b", b[2], a == b); b[1:0] = a[1:2]; $display("%0d", b[0]);`,
    "1 1\n2",
  ],
  [
    "a table",
    "localparam logic [7:0] T [4] = '{3, 1, 4, 5};",
    `for (int i = 0; i < 5; i++) #1 $write("%0d", T[i]);`,
    "3145x",
  ],
  [
    "enumerations",
    "enum {A, B[2], C = 7} e = B1;",
    `$display("%s %s %0d", e.name(), e.next(2).name, e.prev);`,
    "B1 A 1",
  ],
  [
    "casts",
    "typedef logic signed [3:0] t;",
    `$display("%0d %0d %0d %0d", t'(8'hfe), 3'(13), signed'(2'b11), 5'(4'hf + 4'h1));`,
    "-2 -3 -1 16",
  ],
  ["streams", "", `$display("%b %h", {<<{4'b1100}}, {<<8{24'h010203}});`, "0011 030201"],
  [
    "foreach",
    "int a [2][3:1];",
    `foreach (a[i, j]) begin if (i == 1 && j == 2) break; if (j == 2) continue; $write("%0d%0d ", i, j); end`,
    "03 01 13",
  ],
  [
    "effects in expressions",
    "int i = 1, j;",
    `j = i++ * 10; if (0 && i++) ; j += ++i; $display("%0d %0d", i, j);`,
    "3 13",
  ],
  [
    "ref, default and named arguments",
    "int n = 1; task automatic add(ref int to, input int by = 2); to += by; endtask",
    `add(n); add(.by(10), .to(n)); $display("%0d", n);`,
    "13",
  ],
  [
    "strings",
    `string s = "on"; function string word(bit b); return b ? "yes" : "no"; endfunction`,
    `$display("[%s] [%s] %b", s, word(0), s == "on");`,
    "[on] [no] 1",
  ],
  [
    "strings that are made",
    `string s, t = "b"; localparam string P = {string'("x"), "y"};`,
    `s = $sformatf("%0d!", 4); s = {s, t, P}; $display({"is ", s});`,
    "is 4!bxy",
  ],
  [
    "%p",
    "typedef enum {A, B} e; struct { e k; byte v [2]; } s = '{B, '{1, -2}};",
    `$display("%p", s);`,
    "'{k:B, v:'{1, -2}}",
  ],
  [
    "a part that sticks out",
    "logic [1:0][3:0] v = 0; int i = 2;",
    `v[0][i +: 4] = 4'hf; $display("%h %b", v, v[0][i - 3 +: 4]);`,
    "0c 100x",
  ],
  [
    "delays to rise and fall",
    "reg a = 0; wire w; assign #(3, 1) w = a;",
    `#5 a = 1; @(w) $write("%0t ", $time); a = 0; @(w) $write("%0t", $time);`,
    "8 9",
  ],
  ["wait fork", "", `fork #2 $write("b"); join_none $write("a"); wait fork; $write("c");`, "abc"],
  [
    "let, and type parameters",
    "parameter type t = byte; let both(a, b = 1) = a && b;",
    `$display("%0d %b", $bits(t), both(2));`,
    "8 1",
  ],
  [
    "a threshold gate",
    "reg a = 0, b = 0, c = 0; TH23w2 g (z, a, b, c);",
    `#1 b = 1; #1 $write(z); c = 1; #1 $write(z); b = 0; #1 $write(z); c = 0; #1 $write(z); a = 1; #1 $write(z);`,
    "01101",
  ],
])("%s", (_, declarations, statements, expected) => {
  expect(shows(declarations, statements)).toBe(expected);
});

test("a design may be in several files, with includes, data and parameters", () => {
  const more = {
    "lib/sizes.svh": "`define SIZE 4\n",
    "old.v": "module old (bit, .out(new)); input bit; output new; assign new = !bit; endmodule",
    "data.hex": "// words\n0a @2 x_1 /* last */ ff\n",
  };
  const text = `\`include "sizes.svh"
    module tb #(parameter N = 0); reg [7:0] m [\`SIZE]; old o (.out(w), .\\bit (1'b0));
    initial #1 begin $readmemh("data.hex", m); $display("%h %h %h %h %b %0d %0d", m[0], m[1], m[2], m[3], w, N, \`EXTRA); end endmodule`;
  const settings = { sources: ["old.v"], includeFolders: ["lib"], params: ["N=8'd7"], defines: ["EXTRA=2+3"] };
  expect(printed(text, settings, more)).toBe("0a xx x1 ff 1 7 5\n");
});

test("a file reads alike however it was saved", () => {
  const text = '// für später\r\n`define A \\\r\n 1\r\nmodule tb; initial $display("é%0d", `A); endmodule\r\n';
  for (const bytes of [
    Buffer.from(`\ufeff${text}`),
    Buffer.from(text, "latin1"),
    Buffer.from(`\ufeff${text}`, "utf16le"),
  ])
    expect(printed(bytes)).toBe("é1\n");
});

test("a failed assertion is printed, and the run goes on to end as a fault", () => {
  const { output, ending } = run(
    `module tb; initial begin assert (0); $display("on"); $finish; end final $display("end"); endmodule`,
  );
  expect([output, ending]).toEqual(["ERROR: a.sv:1: \n       Time: 0 Scope: tb\non\nend\n", "fault"]);
});

test("endless recursion ends with a report", () => {
  const text =
    "module tb; int n; function automatic int f(int i); return f(i + 1); endfunction initial n = f(n); endmodule";
  expect(run(text)).toMatchObject({ ending: "fault", message: expect.stringContaining("nested more than 1000") });
});
