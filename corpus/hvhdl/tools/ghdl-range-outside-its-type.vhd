-- GHDL 2.0 accepts this range, though 0 is not positive.
entity top is
end;

architecture rtl of top is
  signal s : positive range 1 - 1 to 3;
begin
end;
