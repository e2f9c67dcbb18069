-- GHDL 2.0's llvm back end lets the sum wrap around.
entity top is
  port (a : in natural; y : out boolean);
end;

architecture rtl of top is
begin
  y <= a + 2147483647 > 0;
end;
