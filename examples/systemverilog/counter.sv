// A counter and its testbench. The testbench changes "enable" with a blocking assignment
// at the very edge at which the counter reads it. Define FIXED to use a non-blocking one.
`timescale 1ns / 1ns
module counter (input logic clk, enable, output logic [3:0] count = 0);
  always_ff @(posedge clk) if (enable) count <= count + 1;
endmodule

module tb;
  logic clk = 0, enable = 0;
  logic [3:0] count;
  counter dut (.*);

  always #5 clk = !clk;

  initial begin : stimulus
    @(posedge clk);
`ifdef FIXED
    enable <= 1;
`else
    enable = 1;
`endif
    repeat (2) @(negedge clk) $display("%0t: count = %0d", $time, count);
    $finish;
  end
endmodule
