module tree #(parameter N = 1) (input wire [N-1:0] bits, output wire [7:0] count);
  generate
    if (N == 1) assign count = bits;
    else begin : halves
      wire [7:0] low, high;
      tree #(N / 2) left (bits[N/2-1:0], low);
      tree #(.N(N - N / 2)) right (.bits(bits[N-1:N/2]), .count(high));
      assign count = low + high;
    end
  endgenerate
endmodule

module tb;
  localparam STYLE = 2;
  reg clk = 0;
  reg [6:0] bits = 7'b1011001;
  wire [7:0] count;
  wire [3:0] chain [0:3];
  tree #(7) counter (.*);
  assign chain[0] = count[3:0];
  for (genvar i = 1; i < 4; i = i + 1) begin : stage
    localparam STEP = i * i;
    reg [3:0] held = 0;
    always @(posedge clk) held <= chain[i-1] + STEP;
    assign chain[i] = held;
    initial #(20 + i) $display("%m %0d", held);
  end
  case (STYLE)
    0, 1: begin : style initial #30 $display("plain"); end
    default: begin : style initial #30 $display("%m"); end
  endcase
  initial begin
    repeat (6) #1 clk = !clk;
    $display("%0d %0d %0d", count, stage[2].held, counter.halves.low);
  end
endmodule
