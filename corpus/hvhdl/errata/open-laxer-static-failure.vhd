-- A VHDL tool may reject the 7, though it is never assigned.
entity top is
  port (a : in boolean; y : out natural range 0 to 3);
end;

architecture rtl of top is
begin
  y <= 7 when a else 2;
end;
