-- GHDL 2.0 crashes as it folds this operator.
entity top is
end;

architecture rtl of top is
  signal s : bit_vector(2 downto 1);
begin
  s <= (2 downto 1 => '0') xnor (2 downto 1 => '0');
end;
