-- In VHDL, seven more values need a choice.
library ieee;
use ieee.std_logic_1164.all;
entity top is
  port (a : in std_logic; y : out natural);
end;

architecture rtl of top is
begin
  with a select y <= 4 when '0', 5 when '1';
end;
