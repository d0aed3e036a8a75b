module adder(sum, carry, a, b);
  parameter N = 2, BIAS = 0;
  output [N-1:0] sum;
  output carry;
  input [N-1:0] a, b;
  reg [N-1:0] sum;
  reg carry;
  always @(a or b) {carry, sum} = a + b + BIAS;
endmodule

module tb;
  reg [3:0] a, b;
  wire [3:0] sum, other;
  integer i;
  adder #(4) first (sum, carry, a, b), second (other, , a, b);
  defparam second.BIAS = 1;

  function integer log2;
    input integer value;
    begin
      for (log2 = 0; value > 1; log2 = log2 + 1) value = value >> 1;
    end
  endfunction
  localparam BITS = log2(300);

  task swap;
    inout [3:0] x, y;
    output same;
    reg [3:0] kept;
    begin
      kept = x; #1 x = y; y = kept;
      same = x == y;
    end
  endtask
  reg same;

  initial begin
    #1 a = 9; b = 8;
    swap(a, b, same);
    #1 $display(a,, b,, same,, carry,, sum,, other,, BITS,, log2(a));
    begin : search
      for (i = 0; i < 8; i = i + 1) if (a[i]) disable search;
    end
    $display("%m %0d %0d", i, first.N);
  end
endmodule
