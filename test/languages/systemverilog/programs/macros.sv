`timescale 1 ns / 10 ps // the unit
`default_nettype none
`define WIDTH 8
`define MAX(a, b = 3) ((a) > (b) ? (a) : (b))
`define SHOW(x) $display(`"x is %0d`", x)
`define REGISTER(name) reg [`WIDTH-1:0] name``_q = `WIDTH'd7;
`define TWICE(statement) begin \
  statement; /* once */ \
  statement; \
end
`ifdef MISSING
  `define WIDTH 9
  `ifndef MISSING nonsense `else more nonsense `endif
`elsif WIDTH
  `define CHOSEN 2
`else
  `define CHOSEN 3
`endif
module tb;
  `REGISTER(count)
  (* keep = "true", other *) reg \odd+name = 1;
  initial begin
    `SHOW(count_q);
    `TWICE(count_q = `MAX(count_q + 1, `MAX(1)))
    $display("%0d %0d %0d %b", count_q, `CHOSEN, `__LINE__, \odd+name );
    $display("%b %b %h %d", 4 'b 1_0, 8'hx1, 'hff, 6'sd 63);
    #1.234 $display("%t %0d %0.3f \"quoted\" \\ \101\t|", $time, $time, $realtime);
    #2ns $timeformat(-9, 1, " ns", 8);
    $display("[%t] [%5s] [%-4d] [%04d] [%c] [%e]", $realtime, "ab", 4'd7, -8'sd3, 8'h41, 1.5);
  end
endmodule
