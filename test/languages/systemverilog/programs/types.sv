package shapes;
  parameter int SIDES = 4;
  typedef enum logic [2:0] {IDLE, BUSY = 3, DONE} state_t;
  typedef struct packed { logic [3:0] high; logic signed [3:0] low; } pair_t;
  typedef union packed { pair_t pair; logic [7:0] all; } either_t;
  function automatic int twice(int n); return 2 * n; endfunction
endpackage

module tb;
  import shapes::*;
  state_t state = IDLE;
  pair_t pair;
  either_t either;
  logic [1:0][3:0] nibbles = 8'ha5;
  logic [7:0] grid [2][1:3];
  byte small_number = -2;
  bit [3:0] two_state;
  int total;
  initial begin
    state = state.next;
    $display("%0d %0d %0d %0d", state, state.first, state.last, state.num);
    pair.high = 4'hc; pair.low = -1;
    either.all = pair;
    $display("%h %h %0d %0d", pair, either.pair.high, $bits(pair_t), shapes::twice(SIDES));
    nibbles[1] = nibbles[0] + 1;
    $display("%h %b", nibbles, nibbles[1][2]);
    for (int r = 0; r < 2; r++) for (int c = 1; c <= 3; c++) grid[r][c] = 10 * r + c;
    total = 0;
    do begin total += grid[1][total % 3 + 1]; end while (total < 30);
    $display("%0d %0d %0d", total, grid[0][2], grid[2][1]);
    two_state = 4'b1x0z;
    total = small_number >>> 1;
    $display("%b %0d %0d %0d %0d", two_state, total, 2 ** 10, (-2) ** 3, $clog2(17));
    $display("%b %b %0d %0d", $onehot(4'b0100), $isunknown(4'b01z0), $countones(8'hf1), $size(grid));
  end
endmodule
