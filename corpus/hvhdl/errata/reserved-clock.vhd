-- As printed, the clock could not be in a sensitivity list, since it is no signal of the design.
library ieee;
use ieee.std_logic_1164.all;
entity top is
  port (
    clock : in std_logic;
    y : out boolean
  );
end entity top;

architecture rtl of top is
begin
  process (clock)
  begin
    if rising_edge(clock) then
      y <= true;
    end if;
  end process;
end architecture rtl;
