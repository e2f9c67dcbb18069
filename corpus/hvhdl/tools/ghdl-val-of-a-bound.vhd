-- GHDL 2.0 crashes on 'val of the bound of an array whose length is a generic.
entity top is
  generic (n : natural := 0);
  port (a : in bit_vector(0 to n));
end;

architecture rtl of top is
  type one is (only);
  signal s : one;
begin
  s <= one'val(a'low);
end;
