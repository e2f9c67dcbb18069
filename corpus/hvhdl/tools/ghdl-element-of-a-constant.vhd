-- GHDL 2.0 indexes a constant by the bounds of its value, and not by its own.
entity top is
end;

architecture rtl of top is
  constant c : bit_vector(2 to 3) := "01";
  constant d : bit_vector(3 to 4) := c;
  signal s : bit := d(4);
begin
end;
