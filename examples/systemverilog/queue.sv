// A first-in, first-out queue with eight slots of 32 bits. Its inputs are too wide to enumerate, so a solver decides it.
module queue #(parameter int WIDTH = 32, SLOTS = 8) (
  input  logic             clk, clear,
  input  logic             put, take,
  input  logic [WIDTH-1:0] data_in,
  output logic [WIDTH-1:0] data_out,
  output logic             is_full, is_empty
);
  localparam int BITS = $clog2(SLOTS);

  logic [WIDTH-1:0] slots [SLOTS];
  logic [BITS-1:0]  head = 0, tail = 0;
  logic [BITS:0]    used = 0;

  wire puts  = put && !is_full;
  wire takes = take && !is_empty;

  assign is_full  = used == SLOTS;
  assign is_empty = used == 0;
  assign data_out = slots[head];

  always_ff @(posedge clk)
    if (clear) {head, tail, used} <= '0;
    else begin
      if (puts) slots[tail] <= data_in;
      tail <= tail + puts;
      head <= head + takes;
      used <= used + puts - takes;
    end

`ifdef FORMAL
  // Follow any one item: it must come out when as many have been taken as were ahead of it.
  (* anyseq *) logic pick;
  logic             following = 0;
  logic [BITS:0]    ahead = 0;
  logic [WIDTH-1:0] item = 0;

  always_ff @(posedge clk)
    if (clear) following <= 0;
    else if (!following) begin
      following <= puts && pick;
      ahead <= used - takes;
      item <= data_in;
    end else if (takes) begin
      following <= ahead != 0;
      ahead <= ahead - 1;
    end

  default clocking @(posedge clk); endclocking

  in_order:   assert property (following && ahead == 0 |-> !is_empty && data_out == item);
  in_bounds:  assert property (used <= SLOTS && BITS'(tail - head) == BITS'(used));
  flags:      assert property (is_full || is_empty |-> head == tail && is_full != is_empty);
  stays_full: assert property (disable iff (clear) is_full && !take |=> is_full);
  fills:      cover property (is_full);
`endif
endmodule
