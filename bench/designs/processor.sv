// A small accumulator machine that sums and scrambles its memory for CYCLES clock cycles.
module alu (input logic [2:0] operation, input logic [31:0] a, b, output logic [31:0] y);
  always @*
    case (operation)
      0: y = a + b;
      1: y = a - b;
      2: y = a ^ b;
      3: y = {a[30:0], a[31]} + 1;
      4: y = a * b[7:0];
      5: y = a >> b[2:0];
      default: y = a | (b & 32'h00ff00ff);
    endcase
endmodule

module processor (input logic clk, reset, output logic [31:0] sum);
  logic [31:0] memory [0:63];
  logic [15:0] noise;
  logic [5:0] address;
  wire [31:0] operand = memory[address];
  wire [31:0] result;
  alu alu (.operation(noise[2:0]), .a(sum), .b(operand), .y(result));

  initial for (int i = 0; i < 64; i++) memory[i] = i * 32'h9e3779b1;

  always @(posedge clk)
    if (reset) begin
      noise <= 1;
      address <= 0;
      sum <= 0;
    end else begin
      noise <= {noise[14:0], noise[15] ^ noise[13] ^ noise[12] ^ noise[10]};
      address <= address + noise[4:3] + 1;
      sum <= result;
      if (noise[7:5] == 0) memory[address] <= result + operand;
    end
endmodule

module tb #(parameter CYCLES = 1000000);
  logic clk = 0, reset = 1;
  wire [31:0] sum;
  processor dut (.*);
  always #5 clk = ~clk;
  initial begin
    @(negedge clk) reset = 0;
    repeat (CYCLES) @(negedge clk);
    $display("%h", sum);
    $finish;
  end
endmodule
