-- VHDL would not evaluate the index, since no element is left for `others`.
entity top is
  port (a : in natural; y : out bit_vector(1 to 1));
end;

architecture rtl of top is
  signal v : bit_vector(1 to 2);
begin
  y <= ('1', others => v(a));
end;
