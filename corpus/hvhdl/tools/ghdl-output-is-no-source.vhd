-- GHDL 2.0 does not count an output as a source of its actual unless a process drives it.
entity inner is
  port (y : out bit);
end;

architecture rtl of inner is
begin
end;

entity top is
end;

architecture rtl of top is
  signal s : bit;
begin
  u : entity work.inner port map (s);
  s <= '1';
end;
