-- GHDL 2.0 finds this literal too large, though it takes greater ones.
entity top is
  port (y : out natural);
end;

architecture rtl of top is
begin
  y <= 2147483629;
end;
