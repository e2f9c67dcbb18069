-- GHDL 2.0 crashes on a list of choices in an aggregate that is not static.
entity top is
  port (a : in bit);
end;

architecture rtl of top is
  signal s : bit_vector(3 to 6);
begin
  s <= (3 | 4 => '1', others => a);
end;
