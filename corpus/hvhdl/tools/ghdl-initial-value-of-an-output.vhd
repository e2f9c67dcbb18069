-- GHDL 2.0 does not check this initial value.
entity inner is
  generic (n : natural := 3);
  port (y : out natural range 0 to n := n + 1);
end;

architecture rtl of inner is
begin
end;

entity top is
end;

architecture rtl of top is
begin
  u : entity work.inner;
end;
