module tb;
  event go;
  reg clk = 0;
  reg [7:0] value = 0, copy;
  integer seed = 5;
  always #5 clk = ~clk;

  function automatic integer fibonacci(input integer n);
    if (n < 2) fibonacci = n;
    else fibonacci = fibonacci(n - 1) + fibonacci(n - 2);
  endfunction
  localparam TENTH = fibonacci(10);

  function integer ticket(input unused);
    integer last;
    begin
      if (last === 'bx) last = 0;
      last = last + 1;
      ticket = last;
    end
  endfunction

  task automatic pulse(input integer delay, input [7:0] to);
    #delay value = to;
  endtask

  initial begin : ticker
    forever @(posedge clk) $display("%0t tick", $time);
  end
  initial @go $display("%0t go", $time);

  initial begin
    #1 fork pulse(3, 1); pulse(1, 2); join
    $display("%0t %0d %0d %0d", $time, value, TENTH, fibonacci(value + 6));
    copy = #2 value;
    value <= #1 9;
    -> go;
    fork : watchdog
      begin wait (value == 9); $display("%0t seen", $time); disable watchdog; end
      #50 $display("too late");
    join
    fork #4 $display("%0t first", $time); #40 $display("never"); join_any
    disable fork;
    #10 disable ticker;
    copy = repeat (2) @(negedge clk) ticket(0);
    $display("%0t %0d %0d", $time, copy, ticket(0));
    $display("%0d %0d %0d", $random, $urandom_range(9, 2), $random(seed));
    $monitor("%0t value=%0d", $time, value);
    #1 value = 3; value = 4;
    #1 $monitoroff; value = 5;
    #1 $monitoron;
    #60 $finish;
  end
endmodule
