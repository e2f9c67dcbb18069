-- VHDL would resolve the two drivers.
library ieee;
use ieee.std_logic_1164.all;
entity top is
  port (a, b : in std_logic; y : out std_logic);
end;

architecture rtl of top is
begin
  y <= a;
  y <= b;
end;
