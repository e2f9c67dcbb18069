-- GHDL 2.0's llvm back end gives this port the value 255, which is no boolean.
entity inner is
  port (d : in boolean);
end;

architecture rtl of inner is
begin
end;

entity top is
  port (a : in boolean);
end;

architecture rtl of top is
begin
  u : entity work.inner port map (d => not a);
end;
