/** Seeded SystemVerilog that any simulator must run alike: expressions, and clocked designs without races. */
import type { Random } from "../../support/random.ts";

const WIDTHS = [1, 1, 2, 3, 4, 5, 8, 8, 13, 16, 31, 32, 33, 40, 64, 70];
const UNARY = "+ - ! ~ & ~& | ~| ^ ~^".split(" ");
const BINARY = "+ - * / % & | ^ ~^ == != === !== < <= > >= && || + - & | ^".split(" ");
/** For variables only: of an expression, Icarus 11 writes a short first digit that is all x as `X`. */
const FORMATS = "%h %d %o %0d %0h %0b %0o %12d %12h".split(" ");

function literal(random: Random, width, unknowns) {
  const digits = unknowns && random.chance(0.2) ? "0011xz" : random.pick(["01", "01", "01", "0001", "0111", "0", "1"]);
  return `${width}'${random.chance(0.4) ? "s" : ""}b${random.list(width, width, () => random.pick([...digits])).join("")}`;
}

function variables(random: Random, prefix, count, widths = WIDTHS) {
  return random.list(count, count, (at) => {
    const [width, low, rises] = [random.pick(widths), random.pick([0, 0, 0, 3]), random.chance(0.2)];
    const range = rises ? [low, low + width - 1] : [low + width - 1, low];
    return { name: prefix + at, width, low, rises, type: `${random.chance(0.4) ? "signed " : ""}[${range.join(":")}]` };
  });
}

function select(random: Random, { name, width, low, rises }, index) {
  const [a, b] = [0, 1].map(() => random.between(low, low + width - 1)).sort((x, y) => (rises ? x - y : y - x));
  if (!index || random.chance(0.4)) return random.chance(0.5) ? `${name}[${a}]` : `${name}[${a}:${b}]`;
  return random.chance(0.5)
    ? `${name}[${index}]`
    : `${name}[${index} ${random.pick(["+:", "-:"])} ${random.between(1, width)}]`;
}

/** `index` is a small number without a sign. */
function expression(random: Random, names, depth, { unknowns = true, index = undefined, more = [] } = {}) {
  const next = (left) =>
    random.weighted(
      [4, () => random.pick(names).name],
      [1, () => literal(random, random.pick(WIDTHS), unknowns)],
      [2, () => select(random, random.pick(names), unknowns ? index : undefined)],
      [more.length > 0 && 1, () => random.pick(more)],
      [left > 0 && 4, () => `(${random.pick(UNARY)}${next(left - 1)})`],
      [
        left > 0 && 14,
        () =>
          `(${next(left - 1)} ${random.pick(BINARY.filter((sign) => unknowns || !"/%".includes(sign)))} ${next(left - 1)})`,
      ],
      [
        left > 0 && 3,
        () => `(${next(left - 1)} ${random.pick(["<<", ">>", "<<<", ">>>"])} ${index ?? random.between(0, 9)})`,
      ],
      [left > 0 && 2, () => `(${next(left - 1)} ? ${next(left - 1)} : ${next(left - 1)})`],
      [left > 0 && 2, () => `{${next(left - 1)}, ${next(left - 1)}}`],
      [left > 0 && 1, () => `{${random.between(1, 3)}{${next(left - 1)}}}`],
      [left > 0 && 2, () => `$${random.pick(["signed", "unsigned"])}(${next(left - 1)})`],
      [
        left > 0 && 1,
        () => `(${next(left - 1)} ${random.pick(["+", "<", "*"])} ${random.between(0, 20)} != ${next(0)})`,
      ],
    );
  return next(depth);
}

export function randomExpressions(random: Random, count = 40) {
  const [given, results] = [variables(random, "v", 8), variables(random, "r", 4)];
  const lines = random.list(count, count, (at) => {
    const value = expression(random, given, 3, { index: "i" });
    const [change, result] = [random.pick(given), random.pick(results)];
    const target = random.chance(0.3) ? select(random, result, "i") : result.name;
    const show = random.chance(0.5)
      ? `$display("${at} ${random.pick(["%b", "%d"])}", ${value});`
      : `${target} = ${value}; $display("${at} %b ${random.pick(FORMATS)}", ${result.name}, ${result.name});`;
    return `i = ${random.between(0, 15)}; ${change.name} = ${literal(random, change.width, true)}; ${show}`;
  });
  return `module tb;
  reg [3:0] i;
  ${[...given, ...results].map(({ name, type, width }) => `reg ${type} ${name} = ${literal(random, width, true)};`).join("\n  ")}
  initial begin
    ${lines.join("\n    ")}
  end
endmodule\n`;
}

function statement(random: Random, depth, value, assignment) {
  const next = () => statement(random, depth - 1, value, assignment);
  const item = () => `2'b${random.pick([..."01?"])}${random.pick([..."01"])}: ${next()}`;
  return random.weighted(
    [4, assignment],
    [depth > 0 && 2, () => `begin ${next()} ${next()} end`],
    [depth > 0 && 2, () => `if (${value()}) ${next()}${random.chance(0.5) ? ` else ${next()}` : ""}`],
    [
      depth > 0 && 1,
      () => `${random.pick(["case", "casez", "casex"])} (in[1:0]) ${item()} ${item()} default: ${next()} endcase`,
    ],
    [depth > 0 && 1, () => `for (int k = 0; k < in[2:1]; k++) ${next()}`],
  );
}

/** The module `dut`, with the inputs `clk` and `in`. Its values all have two states unless `unknowns` is set. */
export function randomModule(random: Random, { unknowns = true, widths = WIDTHS, assertions = (_value) => "" } = {}) {
  const [registers, wires, logics] = [
    variables(random, "q", 3, widths),
    variables(random, "w", 2, widths),
    variables(random, "c", 1, widths),
  ];
  const known = [{ name: "in", width: 3, low: 0 }, ...registers];
  const more = ["memory[in[1:0]]", "mix(in, 3'd5)"];
  const value = () => expression(random, known, 2, { unknowns, more });
  const assigns = wires.map((wire) => {
    const line = `wire ${wire.type} ${wire.name} = ${value()};`;
    known.push(wire);
    return line;
  });
  const combinational = `always @* begin c0 = ${value()} ^ in; ${statement(random, 2, value, () => `c0 = ${value()};`)} end`;
  known.push(...logics);
  const clocked = registers.map((register) => {
    const target = () => (random.chance(0.3) ? select(random, register) : register.name);
    return `always @(posedge clk) ${statement(random, 2, value, () => `${target()} <= ${value()};`)}`;
  });
  const text = `module dut (input wire clk, input wire [2:0] in);
  ${[...registers, ...logics].map(({ name, type, width }) => `reg ${type} ${name} = ${literal(random, width, false)};`).join("\n  ")}
  reg [1:0] memory [0:3];
  initial for (int k = 0; k < 4; k++) memory[k] = k;
  function automatic [2:0] mix(input [2:0] a, b);
    mix = b;
    for (int k = 0; k < 3; k++) if (a[k]) mix = mix + (b << k);
  endfunction
  ${[...assigns, combinational, ...clocked].join("\n  ")}
  always @(posedge clk) if (in[2]) memory[in[1:0]] <= ${value()};
  ${assertions(value)}
endmodule\n`;
  return { text, names: known.map(({ name }) => name) };
}

export function randomDesign(random: Random) {
  const { text, names } = randomModule(random, { unknowns: random.chance(0.3) });
  const inputs = random.list(12, 12, () => `#1 in = ${random.between(0, 7)}; #1 clk = 1; #1 clk = 0;`);
  return `${text}module tb;
  reg clk = 0;
  reg [2:0] in;
  dut u (.clk, .in);
  initial begin
    ${inputs.join("\n    ")}
  end
  always @(posedge clk) $strobe("%0t${" %b".repeat(names.length)}", $time, ${names.map((name) => `u.${name}`).join(", ")});
endmodule\n`;
}
