-- GHDL 2.0 does not give the target's direction to an aggregate in parentheses.
entity top is
  port (y : out bit_vector(1 downto 0));
end;

architecture rtl of top is
begin
  y <= ((0 => '1', 1 => '0'));
end;
