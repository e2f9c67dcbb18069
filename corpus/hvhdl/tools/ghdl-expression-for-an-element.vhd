-- GHDL 2.0 does not follow an expression that is the actual of one element.
entity inner is
  port (d : in bit_vector(0 to 1));
end;

architecture rtl of inner is
begin
end;

entity top is
  port (a : in bit);
end;

architecture rtl of top is
begin
  u : entity work.inner port map (d(0) => a, d(1) => a and a);
end;
