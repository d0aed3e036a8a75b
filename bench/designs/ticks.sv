// The least that a design can do in a million clock cycles, so that starting up and scheduling are all that count.
module tb;
  logic clk = 0;
  logic [31:0] count = 0;
  always #5 clk = ~clk;
  always @(posedge clk) count <= count + 1;
  initial begin
    #10000000 $display("%0d", count);
    $finish;
  end
endmodule
