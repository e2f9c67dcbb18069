-- The trace holds the states before the failure.
library ieee;
use ieee.std_logic_1164.all;
entity top is
  port (
    clock : in std_logic
  );
end entity top;

architecture rtl of top is
  signal count : natural range 0 to 1;
begin
  count <= count + 1 when falling_edge(clock);
end architecture rtl;
