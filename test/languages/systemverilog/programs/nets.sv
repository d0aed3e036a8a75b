module pad(inout wire pin, input wire drive, value, output wire seen);
  assign pin = drive ? value : 1'bz;
  assign seen = pin;
endmodule

module tb;
  reg a, b, enable;
  reg [1:0] drive = 0;
  wire [1:0] pins, seen;
  wand all; wor some; tri1 pulled; supply0 ground;
  wire floating, pulled_down;
  wire [3:0] carry, partly;
  wire #2 late = a;
  pad pads [1:0] (pins, drive, a, seen);
  assign pins[0] = enable ? b : 1'bz;
  assign all = a, all = b, some = a, some = b;
  assign partly[2:1] = {a, b};
  assign carry = {carry[2:0] & {3{b}}, a};
  bufif1 (pulled, a, enable);
  notif0 (pulled_down, a, enable);
  pulldown (pulled_down);
  nand #1 g1 (n, a, b);
  xnor (x, a, b, enable);
  not (i1, i2, a);
  initial
    for (int k = 0; k < 8; k++) begin
      {enable, a, b} = k;
      drive = k + 1;
      #3 $display("%b%b %b%b%b%b%b %b %b %b%b%b%b%b%b", pins, seen, all, some, pulled, ground, floating, partly, carry, late, n, x, i1, i2, pulled_down);
    end
endmodule
