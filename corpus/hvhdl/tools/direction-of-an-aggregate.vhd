-- The index subtype of `pair` descends, so this aggregate does, and its element 2 is the leftmost.
-- GHDL 2.0 and NVC 1.22 make it ascend.
entity top is
end;

architecture rtl of top is
  type pair is array (2 downto 1) of boolean;
  signal s : pair;
begin
  s <= not (2 => true, 1 => false);
end;
