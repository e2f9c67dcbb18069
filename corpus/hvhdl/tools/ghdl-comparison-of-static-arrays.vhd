-- GHDL 2.0 crashes as it folds this comparison.
entity top is
  port (y : out boolean);
end;

architecture rtl of top is
  type rows is array (natural range <>) of bit_vector(2 downto 1);
  constant c : rows(0 downto 0) := (others => (others => '1'));
begin
  y <= c = c;
end;
