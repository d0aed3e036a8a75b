// A FIFO of eight 32-bit words, and several ways to say that it keeps their order. None gives a helper invariant.
module fifo #(parameter W = 32, D = 8) (
  input logic clk, rst_n, wr, rd, input logic [W-1:0] din,
  output logic [W-1:0] dout, output logic full, empty);
  localparam A = $clog2(D);
  logic [W-1:0] mem [D];
  logic [A:0] wp, rp;
  assign empty = wp == rp;
  assign full = (wp[A] != rp[A]) && (wp[A-1:0] == rp[A-1:0]);
  assign dout = mem[rp[A-1:0]];
  always_ff @(posedge clk or negedge rst_n)
    if (!rst_n) begin wp <= 0; rp <= 0; end
    else begin
      if (wr && !full) begin mem[wp[A-1:0]] <= din; wp <= wp + 1; end
      if (rd && !empty) rp <= rp + 1;
    end
endmodule

module shadow(input logic clk, rst_n, wr, rd, input logic [31:0] din);
  logic [31:0] dout; logic full, empty;
  fifo f(.*);
  logic [31:0] q [8]; int n;
  always_ff @(posedge clk or negedge rst_n)
    if (!rst_n) n <= 0;
    else begin
      if (rd && !empty) for (int i = 0; i < 7; i++) q[i] <= q[i+1];
      if (wr && !full) q[n - (rd && !empty)] <= din;
      n <= n + (wr && !full) - (rd && !empty);
    end
  order: assert property (@(posedge clk) disable iff (!rst_n) !empty |-> dout == q[0]);
  flags: assert property (@(posedge clk) disable iff (!rst_n) full == (n == 8) && empty == (n == 0));
endmodule

module seq(input logic clk, rst_n, wr, rd);
  logic [31:0] dout, din, expected; logic full, empty;
  fifo f(.*);
  always_ff @(posedge clk or negedge rst_n)
    if (!rst_n) begin din <= 0; expected <= 0; end
    else begin
      if (wr && !full) din <= din + 1;
      if (rd && !empty) expected <= expected + 1;
    end
  order: assert property (@(posedge clk) disable iff (!rst_n) !empty |-> dout == expected);
endmodule

module tag(input logic clk, rst_n, wr, rd, watch, input logic [31:0] din);
  logic [31:0] dout, saved; logic [15:0] ins, outs, id; logic full, empty, have;
  fifo f(.*);
  always_ff @(posedge clk or negedge rst_n)
    if (!rst_n) begin ins <= 0; outs <= 0; have <= 0; end
    else begin
      if (wr && !full) begin ins <= ins + 1; if (watch && !have) begin have <= 1; id <= ins; saved <= din; end end
      if (rd && !empty) begin outs <= outs + 1; if (have && outs == id) have <= 0; end
    end
  order: assert property (@(posedge clk) disable iff (!rst_n) have && rd && !empty && outs == id |-> dout == saved);
endmodule
