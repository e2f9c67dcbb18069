-- H-VHDL has one clock.
library ieee;
use ieee.std_logic_1164.all;
entity top is
  port (
    fast, slow, a : in std_logic;
    y, z : out std_logic
  );
end entity top;

architecture rtl of top is
begin
  y <= a when rising_edge(fast);
  z <= a when rising_edge(slow);
end architecture rtl;
