// A full adder in NULL Convention Logic, from four built-in threshold gates. In each port, bit 0 is the rail for 0.
module adder (input wire [1:0] a, b, c, output wire [1:0] sum, carry);
  for (genvar r = 0; r < 2; r++) begin : rail
    TH23   majority (carry[r], a[r], b[r], c[r]);
    TH34w2 parity   (sum[r], carry[1-r], a[r], b[r], c[r]);
  end
endmodule
