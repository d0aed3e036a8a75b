// A lift for two floors. It never moves with its door open, and it serves every call, if nobody holds the door for
// ever. Define KIND to assume that.
module lift (input logic clk, call, blocked, output logic floor = 0);
  typedef enum logic [1:0] {IDLE, MOVING, OPEN} state_t;
  state_t state = IDLE;
  logic called = 0;

  always_ff @(posedge clk) begin
    called <= call || (called && state != MOVING);
    unique case (state)
      IDLE:    if (called) state <= MOVING;
      MOVING:  begin floor <= !floor; state <= OPEN; end
      default: if (!blocked) state <= IDLE;
    endcase
  end

  default clocking @(posedge clk); endclocking

  stays:      assert property (state == OPEN |=> $stable(floor));
  opens:      assert property (state == IDLE && called |-> ##[1:2] state == OPEN);
  serves:     assert property (call |=> s_eventually state == MOVING);
  round_trip: cover property ($rose(floor) ##[1:$] $fell(floor));
`ifdef KIND
  assume property (s_eventually !blocked);
`endif
endmodule
